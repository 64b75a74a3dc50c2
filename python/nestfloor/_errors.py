"""The exceptions."""


class Error(Exception):
    """The base of nestfloor's exceptions. `n` is the input at which it arose, if it is that of one term."""

    def __init__(self, message: str, n: int | None = None) -> None:
        super().__init__(message)
        self.n = n


class InputError(Error, ValueError):
    """A formula, a range, an option or a file cannot be used. The message names the cause and the mend."""


class NoValueError(Error, ArithmeticError):
    """A term has no value, as `1/n` at 0."""


class UndecidedError(Error, ArithmeticError):
    """A value is too close to a tie to tell its floor."""


class LimitError(Error, OverflowError):
    """A number, or the work on one term, is past a limit."""


for _class in (Error, *Error.__subclasses__()):
    _class.__module__ = "nestfloor"
