"""Exact floors, and checks of whether your code gets its floors right.

>>> import math, nestfloor
>>> nestfloor.floor("0.29*100")
29
>>> nestfloor.terms("floor(phi*n)", range(1, 6))
array([1, 3, 4, 6, 8])
>>> nestfloor.check(lambda n: int(math.sqrt(n)), "floor(sqrt(n))", n=range(2**62)).n
4503599761588224
"""

from ._check import Check, check
from ._commands import compare, dist, expand, explain, fix, hunt, identity, merge, prove, seq, shift, survey, theorem
from ._errors import Error, InputError, LimitError, NoValueError, UndecidedError
from ._native import VERSION as _VERSION
from ._result import Result
from ._terms import floor, terms

__version__ = _VERSION

__all__ = [
    "Check",
    "Error",
    "InputError",
    "LimitError",
    "NoValueError",
    "Result",
    "UndecidedError",
    "check",
    "compare",
    "dist",
    "expand",
    "explain",
    "fix",
    "floor",
    "hunt",
    "identity",
    "merge",
    "prove",
    "seq",
    "shift",
    "survey",
    "terms",
    "theorem",
]
