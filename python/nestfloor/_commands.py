"""The commands as functions.

`n` is a range, or text such as `"1..1e6"`, whose ends are both included. `inputs` gives other variables their values,
as `--for` does, and `from_` names the language of code. Any other flag is a keyword, with `_` for `-`.
"""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from ._result import Flag, Number, Result, Values, run


def compare(
    formula: str,
    n: Values | None = None,
    *,
    inputs: Mapping[str, Values] | None = None,
    from_: str | None = None,
    backends: str | Sequence[str] | None = None,
    **flags: Flag,
) -> Result:
    """Finds which backends get a formula or some code right, and what each costs."""
    return run("compare", [formula], n=n, inputs=inputs, from_=from_, backends=backends, **flags)


def explain(
    formula: str,
    n: Values | None = None,
    *,
    inputs: Mapping[str, Values] | None = None,
    from_: str | None = None,
    backend: str | None = None,
    **flags: Flag,
) -> Result:
    """Shows one term floor by floor, beside the exact values."""
    return run("explain", [formula], n=n, inputs=inputs, from_=from_, backend=backend, **flags)


def hunt(
    formula: str | None = None,
    n: Values | None = None,
    *,
    inputs: Mapping[str, Values] | None = None,
    from_: str | None = None,
    backend: str | None = None,
    **flags: Flag,
) -> Result:
    """Searches for inputs that a backend gets wrong."""
    return run("hunt", [] if formula is None else [formula], n=n, inputs=inputs, from_=from_, backend=backend, **flags)


def prove(
    formula: str,
    n: Values | None = None,
    *,
    inputs: Mapping[str, Values] | None = None,
    from_: str | None = None,
    backend: str | None = None,
    **flags: Flag,
) -> Result:
    """Counts the wrong terms of a linear floor, a root or a logarithm, on ranges too long to scan."""
    return run("prove", [formula], n=n, inputs=inputs, from_=from_, backend=backend, **flags)


def fix(
    formula: str,
    n: Values | None = None,
    *,
    inputs: Mapping[str, Values] | None = None,
    from_: str | None = None,
    lang: str | None = None,
    **flags: Flag,
) -> Result:
    """Writes a function that is exact on these inputs, in "c", "rust", "python" or "js"."""
    return run("fix", [formula], n=n, inputs=inputs, from_=from_, lang=lang, **flags)


def seq(
    formula: str,
    n: Values | None = None,
    *,
    inputs: Mapping[str, Values] | None = None,
    from_: str | None = None,
    sum: bool = False,
    **flags: Flag,
) -> Result:
    """Lists the terms, or takes their `sum`, or compares them with the b-file that `check` names."""
    return run("seq", [formula], n=n, inputs=inputs, from_=from_, sum=sum, **flags)


def dist(
    formula: str,
    n: Values | None = None,
    *,
    inputs: Mapping[str, Values] | None = None,
    from_: str | None = None,
    bins: int | None = None,
    **flags: Flag,
) -> Result:
    """Measures how a formula's fractional parts are distributed."""
    return run("dist", [formula], n=n, inputs=inputs, from_=from_, bins=bins, **flags)


def shift(formula: str, n: Values | None = None, *, lang: str | None = None, **flags: Flag) -> Result:
    """Finds multiply-and-shift constants for a linear floor, or checks those in `check=(M, A, S)`."""
    return run("shift", [formula], n=n, lang=lang, **flags)


def identity(*factors: Number | Iterable[Number], backends: str | Sequence[str] | None = None, **flags: Flag) -> Result:
    """Adds up the paper's 2^(n+1)-term sum for the product of `factors`, or for a `power`, on each backend."""
    return run("identity", _spread(factors), backends=backends, **flags)


def expand(n: int, **flags: Flag) -> Result:
    """Writes out the identity for a product of `n` factors, or with `power=True` for a power."""
    return run("expand", [n], **flags)


def theorem(alpha: Number, k: int, n: Values | None = None, **flags: Flag) -> Result:
    """Sets the paper's prediction for nest(alpha*n, k) beside a measurement."""
    return run("theorem", [alpha, k], n=n, **flags)


def survey(*alphas: Number | Iterable[Number], n: Values | None = None, **flags: Flag) -> Result:
    """Gathers evidence on the paper's conjecture."""
    return run("survey", _spread(alphas), n=n, **flags)


def merge(*files: str | os.PathLike[str] | Iterable[str | os.PathLike[str]], **flags: Flag) -> Result:
    """Joins the JSON results of runs with `shard`, from files or folders."""
    return run("merge", _spread(files), **flags)


def _spread(items: Iterable[Any]) -> list[Any]:
    """`items`, with each list among them written out."""
    return [
        one for item in items for one in (item if isinstance(item, Iterable) and not isinstance(item, str) else [item])
    ]
