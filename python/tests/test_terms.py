"""`floor` and `terms`, against Python's own integers."""

import math
import pickle

import numpy as np
import pandas as pd
import pytest

import nestfloor

CHAIN = "floor(nest(sqrt(2)*n,2))"


def times_root_two(m):
    return math.isqrt(2 * m * m) if m >= 0 else -math.isqrt(2 * m * m) - 1


def chain(n):
    return times_root_two(n * times_root_two(n))


def assert_terms(n, dtype):
    got, inputs = nestfloor.terms(CHAIN, n), np.array(list(n) if isinstance(n, range) else n, dtype=object)
    assert (got.dtype, got.shape) == (dtype, inputs.shape)
    assert got.reshape(-1).tolist() == [chain(int(value)) for value in inputs.flat]


def test_a_constant_has_its_exact_floor():
    assert nestfloor.floor("0.29*100") == 29
    assert nestfloor.floor("-sqrt(2)*10^5000") == times_root_two(-(10**5000))


@pytest.mark.parametrize(
    ("n", "dtype"),
    [
        (range(-5000, 70_000), np.int64),
        (range(10**9, -(10**9), -7_654_321), np.int64),
        (range(5, 5), np.int64),
        (range(5, 4, 3), np.int64),
        (range(7, 8, 10**30), np.int64),
        (range(2_147_483_000, 2_147_484_000), object),
        (range(-(2**63), 2**63, 2**62 + 1), object),
        (range(10**50, 10**50 + 20), object),
        (range(10**50, 10**50 + 200, 7), object),
    ],
)
def test_any_range(n, dtype):
    assert_terms(n, dtype)


def test_any_shape_strides_and_order():
    cube = np.random.default_rng(1).integers(-(10**7), 10**7, (6, 7, 900))
    unaligned = np.frombuffer(b"\0" + cube.tobytes(), np.int64, offset=1)
    views = [cube, cube.T, np.asfortranarray(cube), cube[::-1, 1::2, ::-3], cube[:, :0], cube[1, 2, 3], unaligned]
    for n in [*views, np.broadcast_to(cube[0, 0], (2, 900)), cube.astype(">i8"), cube.astype(object), 11_482]:
        assert_terms(n, np.int64)
    assert_terms(cube.T[:50] * 10**9, object)


@pytest.mark.parametrize("dtype", ["i1", "i2", "i4", "i8", "u1", "u2", "u4", "u8", ">u8"])
def test_the_ends_of_each_integer_type(dtype):
    ends = np.iinfo(dtype)
    assert_terms(np.array([ends.max, 3, ends.min, ends.max - 1], dtype), np.int64 if ends.bits < 32 else object)


def test_lists_and_series():
    assert_terms([0] * 4096 + [1, 2, 3], np.int64)
    assert_terms([[2**63, -1], [0, 5]], object)
    assert_terms([], np.int64)
    assert_terms(pd.Series([11_482, 3]), np.int64)


def test_a_term_is_int64_just_while_it_fits():
    assert nestfloor.terms("n", [2**63 - 1, -(2**63)]).dtype == np.int64
    assert nestfloor.terms("n+1", [2**63 - 1]).tolist() == [2**63]
    assert nestfloor.terms("n-1", [-(2**63)]).tolist() == [-(2**63) - 1]


def test_threads_change_nothing():
    n = np.random.default_rng(2).integers(0, 10**7, 300_000)
    assert np.array_equal(nestfloor.terms(CHAIN, n, threads=1), nestfloor.terms(CHAIN, n, threads=5))


@pytest.mark.parametrize(
    ("call", "kind", "words", "n"),
    [
        (lambda: nestfloor.floor("floor("), nestfloor.InputError, "column", None),
        (lambda: nestfloor.floor("n/2"), nestfloor.InputError, "not a constant", None),
        (lambda: nestfloor.floor("10^10^10"), nestfloor.LimitError, "too large", None),
        (lambda: nestfloor.terms("floor(1/n)", [3, 0]), nestfloor.NoValueError, "division by zero", 0),
        (lambda: nestfloor.terms("n/2", range(2, 9)), nestfloor.InputError, "not an integer", 3),
        (lambda: nestfloor.terms("n", range(2**70)), nestfloor.LimitError, "memory", None),
        (lambda: nestfloor.terms("n", range(3), threads=0), nestfloor.InputError, "threads", None),
        (lambda: nestfloor.terms("n", np.ma.array([1, 2], mask=[0, 1])), nestfloor.InputError, "masked", None),
    ],
)
def test_errors_are_typed_and_name_their_term(call, kind, words, n):
    with pytest.raises(kind, match=words) as raised:
        call()
    copy = pickle.loads(pickle.dumps(raised.value))
    assert isinstance(copy, nestfloor.Error) and copy.n == n


@pytest.mark.parametrize("n", [np.array([1.0]), [1, 2.5], ["1"], np.array([True]), None])
def test_only_integers_are_inputs(n):
    with pytest.raises(TypeError, match="integers"):
        nestfloor.terms("n", n)
