"""Exact floors and terms."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from . import _native
from ._arguments import INT64, integer_array, thread_count
from ._errors import LimitError

if TYPE_CHECKING:
    from numpy.typing import ArrayLike, NDArray


def floor(text: str) -> int:
    """The exact floor of a constant, such as `"0.29*100"` or `"exp(pi*sqrt(163))"`."""
    return _native.floor(text)


def terms(formula: str, n: range | ArrayLike, threads: int | None = None) -> NDArray[Any]:
    """The exact terms of a formula in n, such as `"floor(sqrt(2)*n)"`.

    `n` is a range, or integers in an array of any shape, which the result then has. The result holds int64 if every
    term fits that, and otherwise Python's integers. `threads` is by default one for each core.
    """
    import numpy as np

    threads = thread_count(threads)
    if isinstance(n, range):
        out = _room_for(n)
        inputs = n.start if n.step == 1 else _flat(_listed(n))
    else:
        array = integer_array(n)
        out, inputs = np.empty(array.shape, np.int64), _flat(array)
    if _native.fill(formula, inputs, out.reshape(-1), threads):
        return out
    return np.array(_native.long_terms(formula, inputs, out.size, threads), dtype=object).reshape(out.shape)


def _room_for(n: range) -> NDArray[Any]:
    import numpy as np

    try:
        return np.empty(len(n), np.int64)
    except (OverflowError, ValueError, MemoryError):
        raise LimitError("the terms of this range do not fit in memory: ask for a part at a time") from None


def _listed(n: range) -> NDArray[Any]:
    import numpy as np

    if n and all(value in INT64 for value in (n.start, n[-1], n.step)):
        # Each true value fits, so wrapping on the way does no harm. `arange` counts a range's length in floats.
        return np.arange(len(n), dtype=np.int64) * n.step + n.start
    return np.array(list(n), dtype=object)


def _flat(array: NDArray[Any]) -> Any:
    """Its values in C's order, as the native module takes them. An array that is so already is not copied."""
    import numpy as np

    if array.dtype.kind == "O":
        return array.reshape(-1).tolist()
    word = np.int64 if np.can_cast(array.dtype, np.int64) else np.uint64
    return np.require(array, word, ["C_CONTIGUOUS", "ALIGNED"]).reshape(-1)
