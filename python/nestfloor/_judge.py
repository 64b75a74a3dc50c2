"""Calls a user's function, and compares what it gives with exact terms."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from ._arguments import INT64, UINT64
from ._errors import InputError

#: The most characters of a wrong value that a verdict shows.
SHOWN = 200


@dataclass(frozen=True)
class Failure:
    """An input at which the function is wrong, and the value that it gave or the exception that it raised."""

    n: int
    want: int
    got: Any


class Judge:
    """The native search calls it with each batch of inputs and their terms. Each failure is smaller than the last."""

    def __init__(self, function: Callable[[Any], Any], vectorized: bool | None, ends: Sequence[int]) -> None:
        self.function = function
        self.vectorized = vectorized
        self.failure: Failure | None = None
        self.has_begun = False
        # One type for the whole range, so that a verdict does not depend on the batch.
        types = {"int64": INT64, "uint64": UINT64}
        self.dtype = next((name for name, held in types.items() if all(end in held for end in ends)), "object")

    def __call__(self, inputs: list[int], wants: list[int]) -> tuple[int, str] | None:
        is_first, self.has_begun = not self.has_begun, True
        if self.vectorized is None:
            self.vectorized = self._takes_arrays(inputs)
        wrong = self._first_in_array(inputs, wants) if self.vectorized else self._first_alone(inputs, wants)
        if wrong is None:
            return None
        index, got = wrong
        # A function that cannot even be called so has shown nothing about its floors.
        if isinstance(got, TypeError | AttributeError | NameError) and index == 0 and is_first:
            raise got
        self.failure = Failure(inputs[index], wants[index], got)
        return index, described(got)

    def _takes_arrays(self, inputs: list[int]) -> bool:
        """Whether it is written for arrays: given an integer, it fails or answers with an array library's type."""
        try:
            got = self.function(inputs[0])
            if not hasattr(got, "dtype") and not isinstance(got, list):
                return False
        except Exception:
            pass
        # One input would not do: `math.sqrt` may take an array of one. The last is the least likely to be a pole.
        for n in (inputs[0], inputs[-1]):
            try:
                self._on_array([n, n])
            except Exception:
                continue
            return True
        return False

    def _first_alone(self, inputs: list[int], wants: list[int]) -> tuple[int, Any] | None:
        function = self.function
        for index, (n, want) in enumerate(zip(inputs, wants, strict=True)):
            try:
                got = function(n)
            except Exception as error:
                return index, error
            if not (type(got) is int and got == want) and not is_exactly(got, want):
                return index, got
        return None

    def _on_array(self, inputs: list[int]) -> list[Any]:
        import numpy as np

        got = self.function(np.array(inputs, dtype=self.dtype))
        values = got.tolist() if hasattr(got, "tolist") else got if isinstance(got, list) else np.asarray(got).tolist()
        if not isinstance(values, list) or len(values) != len(inputs):
            raise InputError("a vectorised function must give one value for each input: see `vectorized`")
        # A column of a table holds one value for each input too.
        return [row[0] for row in values] if isinstance(values[0], list) and len(values[0]) == 1 else values

    def _first_in_array(self, inputs: list[int], wants: list[int]) -> tuple[int, Any] | None:
        try:
            # A lone input goes twice, since code that squeezes its result would give no array for it.
            values = self._on_array(inputs * 2 if len(inputs) == 1 else inputs)
        except InputError:
            raise
        except Exception as error:
            return (0, error) if len(inputs) == 1 else self._first_to_raise(inputs, wants, error)
        for index, (got, want) in enumerate(zip(values, wants, strict=False)):
            if not (type(got) in (int, float) and got == want) and not is_exactly(got, want):
                return index, got
        return None

    def _first_to_raise(self, inputs: list[int], wants: list[int], error: Exception) -> tuple[int, Any]:
        """Halves a batch that raised `error`. If no input is to blame, that is raised again."""
        half = len(inputs) // 2
        for part in (slice(0, half), slice(half, None)):
            if wrong := self._first_in_array(inputs[part], wants[part]):
                return part.start + wrong[0], wrong[1]
        raise error


def is_exactly(got: Any, want: int) -> bool:
    """Whether `got` is the number `want`. NumPy's own `==` would first round `want` to the type of `got`."""
    try:
        value = got.item() if hasattr(got, "item") else got
        if hasattr(value, "dtype"):
            return bool(value.as_integer_ratio() == (want, 1))
        return bool(value == want)
    except (ValueError, TypeError, ArithmeticError, RuntimeError):
        return False


def described(got: Any) -> str:
    """A wrong value or an exception, in a few words."""
    try:
        text = repr(got)
    except ValueError:  # An integer with more digits than Python will write.
        text = f"a long {type(got).__name__}"
    text = text if len(text) <= SHOWN else text[:SHOWN] + "…"
    return f"the exception {text}" if isinstance(got, Exception) else text
