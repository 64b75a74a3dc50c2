"""Checks and conversions of the arguments that several functions take.

NumPy is imported only where it is needed, here and elsewhere, so that the command starts without it.
"""

from __future__ import annotations

import operator
from collections.abc import Iterator, Set
from typing import TYPE_CHECKING, Any

from ._errors import InputError

if TYPE_CHECKING:
    from numpy.typing import ArrayLike, NDArray

INT64 = range(-(2**63), 2**63)
UINT64 = range(2**64)
MOST_THREADS = 1024


def count_within(value: int, name: str, most: int) -> int:
    """`value`, if it is an integer from 1 to `most`."""
    count = operator.index(value)
    if not 1 <= count <= most:
        raise InputError(f"give `{name}` from 1 to the limit of {most}")
    return count


def thread_count(threads: int | None) -> int | None:
    """`threads`, if it is a number of threads. `None` stands for one on each core."""
    return None if threads is None else count_within(threads, "threads", MOST_THREADS)


def integer_array(n: ArrayLike) -> NDArray[Any]:
    """`n` as an array of machine integers, or else of Python's."""
    import numpy as np

    if isinstance(n, str | Set | Iterator):
        raise TypeError(f"`n` must be a range, or an array or list of integers, and not a {type(n).__name__}")
    if np.ma.is_masked(n):
        raise InputError("some of `n` is masked: give `n.compressed()`, or fill it")
    array = np.asarray(n)
    if array.dtype.kind in "iu":
        return array
    # NumPy makes floats of an empty list, and of integers that no one type holds.
    if array.dtype.kind == "O" or (array.dtype.kind == "f" and not hasattr(n, "dtype")):
        objects = np.asarray(n, dtype=object)
        if all(hasattr(value, "__index__") for value in objects.flat):
            return np.array([operator.index(value) for value in objects.flat], dtype=object).reshape(objects.shape)
    raise TypeError(f"`n` must be a range or hold integers, and this holds {array.dtype}: convert it first")
