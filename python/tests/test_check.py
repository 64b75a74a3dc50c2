"""`check`, on faults whose first input is known."""

import decimal
import math

import numpy as np
import pandas as pd
import pytest

import nestfloor

ROOT = "floor(sqrt(n))"
FIRST_WRONG_ROOT = (2**26 + 1) ** 2 - 1


@pytest.mark.parametrize(
    ("function", "vectorized"),
    [
        (lambda n: int(math.sqrt(n)), False),
        (lambda n: np.floor(np.sqrt(n)), True),
        (lambda n: (n**0.5).astype(np.int64), True),
        (lambda n: pd.Series(n).pow(0.5).astype("int64"), True),
        (lambda n: [int(math.sqrt(k)) for k in n], True),
        (lambda n: np.int64(math.sqrt(n)), False),
    ],
)
def test_it_finds_the_first_wrong_root(function, vectorized):
    found = nestfloor.check(function, ROOT, n=range(2**62), trials=10_000)
    assert not found and not found.ok and found.vectorized == vectorized
    assert (found.n, found.got, found.want) == (FIRST_WRONG_ROOT, 2**26 + 1, 2**26)
    assert str(FIRST_WRONG_ROOT) in str(found)


def test_finding_nothing_is_no_proof():
    seen = []
    found = nestfloor.check(lambda n: seen.append(n) or math.isqrt(n), ROOT, range(10**40, 0, -3), trials=5000)
    assert found.ok and found.n is None and not found.exhaustive
    assert found.tried == len(set(seen)) > 4000 and all(n in range(10**40, 0, -3) for n in seen)
    assert f"{found.tried:,} inputs" in str(found) and "no proof" in str(found)


def test_an_array_is_tried_whole():
    found = nestfloor.check(lambda n: int(n / 100 * 100), "n", np.array([[58, 57], [3, 30]]))
    assert (found.n, found.got, found.tried, found.exhaustive) == (57, 56, 3, True)


@pytest.mark.parametrize("kind", [np.float64, np.longdouble, decimal.Decimal])
@pytest.mark.parametrize("vectorized", [False, True])
def test_a_value_is_compared_without_rounding(kind, vectorized):
    function = np.vectorize(lambda n: kind(float(n))) if vectorized else lambda n: kind(float(n))
    assert nestfloor.check(function, "n", range(2**53 - 9, 2**53 + 9), vectorized=vectorized).n == 2**53 + 1


def test_arrays_wrap_where_integers_do_not():
    assert nestfloor.check(lambda n: n * n, "n^2", range(2**40), trials=2000).ok
    assert nestfloor.check(lambda n: n * n, "n^2", range(2**40), trials=2000, vectorized=True).n == 3_037_000_500


def test_an_exception_or_a_nan_is_a_failure():
    def fragile(n):
        if np.any(np.asarray(n) >= 777):
            raise OverflowError("too far")
        return n

    for vectorized in (False, True):
        found = nestfloor.check(fragile, "n", range(10**6), vectorized=vectorized)
        assert found.n == 777 and isinstance(found.got, OverflowError) and "too far" in str(found)
    assert nestfloor.check(lambda n: math.nan, "n", range(9)).n == 0
    assert nestfloor.check(lambda n: None, "n", range(9)).n == 0


def test_the_function_runs_with_the_callers_settings():
    def third(n):
        return int(decimal.Decimal(3 * n) / 3)

    assert nestfloor.check(third, "n", range(2000)).ok
    with decimal.localcontext(decimal.Context(prec=3)):
        assert nestfloor.check(third, "n", range(2000)).n == 1001


def test_a_check_of_nothing_does_not_pass():
    assert nestfloor.check(lambda n: int(math.log2(n)), "floor(log2(n))", range(-3, 99)).skipped == 4
    with pytest.raises(nestfloor.NoValueError):
        nestfloor.check(abs, "floor(log2(n))", range(-3, 1))
    with pytest.raises(nestfloor.InputError, match="no inputs"):
        nestfloor.check(abs, "n", range(0))
    with pytest.raises(nestfloor.InputError, match="each input"):
        nestfloor.check(np.sum, "n", range(9), vectorized=True)


def test_a_function_that_cannot_be_called_gets_no_verdict():
    with pytest.raises(AttributeError, match="floordiv"):
        nestfloor.check(lambda series: series.floordiv(3), "floor(n/3)", range(9))
    assert nestfloor.check(lambda n: pd.DataFrame(n).floordiv(3), "floor(n/3)", range(9)).ok
