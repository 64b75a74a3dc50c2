"""Checks a function against a formula."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from . import _native
from ._arguments import count_within, integer_array
from ._errors import InputError
from ._judge import Judge

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

MOST_TRIALS = 10**12


@dataclass(frozen=True, repr=False)
class Check:
    """The outcome of `check`. It prints as a verdict, and is true if `ok` is."""

    #: Whether no failure was found. That proves nothing about the inputs that were not tried.
    ok: bool
    #: The failing input nearest to 0 that was found, the exact term there, and what the function gave or raised.
    n: int | None
    want: int | None
    got: Any
    #: How many different inputs were tried, and how many were left out because the formula has no term there.
    tried: int
    skipped: int
    #: Whether every input was looked at: of the whole range, or with a failure, of those that are smaller.
    exhaustive: bool
    #: Whether the function was given arrays.
    vectorized: bool
    #: All that, in words.
    verdict: str

    def __bool__(self) -> bool:
        return self.ok

    def __repr__(self) -> str:
        return self.verdict

    def to_dict(self) -> dict[str, Any]:
        """Its fields by name."""
        return dict(vars(self))


def check(
    function: Callable[[Any], Any],
    formula: str,
    n: range | ArrayLike,
    *,
    trials: int = _native.TRIALS,
    vectorized: bool | None = None,
) -> Check:
    """Looks for the smallest input at which `function` differs from the exact terms of `formula`.

    In a range it tries about `trials` inputs: the smallest, then those near the formula's ties and jumps, and random
    ones. A range that has no more is tried whole, and so is an array. An exception in `function` is a failure too.

    `function` is given NumPy arrays if `vectorized` is true, and Python's integers if it is false. By default it is
    given arrays if it takes them, unless it answers an integer with a plain number.
    """
    if not callable(function):
        raise TypeError("give the function first, and then the formula")
    trials = count_within(trials, "trials", MOST_TRIALS)
    inputs = n if isinstance(n, range) else integer_array(n).reshape(-1).tolist()
    if not inputs:
        raise InputError("there are no inputs to try: give at least one")
    if isinstance(inputs, range):
        first, last = sorted((inputs[0], inputs[-1]))
        judge = Judge(function, vectorized, (first, last))
        report = _native.check_range(judge, formula, first, last, abs(inputs.step), trials)
    else:
        judge = Judge(function, vectorized, (min(inputs), max(inputs)))
        report = _native.check_each(judge, formula, inputs)
    failure = judge.failure
    given = f"arrays of {judge.dtype}" if judge.vectorized else "Python's integers"
    return Check(
        ok=failure is None,
        n=failure.n if failure else None,
        want=failure.want if failure else None,
        got=failure.got if failure else None,
        tried=report.tried,
        skipped=report.skipped,
        exhaustive=report.exhaustive,
        vectorized=bool(judge.vectorized),
        verdict=f"{report} The function was given {given}.",
    )
