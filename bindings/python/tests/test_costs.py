"""Fractional costs and compiled ones, against the plain dynamic programme."""

import ctypes
import math
import subprocess
from ctypes import CFUNCTYPE, c_double, c_int, c_int64, c_size_t, c_uint64, c_void_p

import numba
import numpy as np
import pytest

import optpart

SOURCE = """
#include <stddef.h>
#include <stdint.h>

int64_t packed(void *user, uint64_t start, uint64_t end) {
    uint8_t widest = 0, *widths = user;
    for (uint64_t at = start; at < end; at++) widest = widths[at] > widest ? widths[at] : widest;
    return end - start > 40 ? INT64_MAX : 16 + (end - start) * widest;
}
double in_bytes(void *user, uint64_t start, uint64_t end) {
    return end - start > 40 ? 1.0 / 0.0 : packed(user, start, end) / 8.0;
}
int64_t grow(void *user, size_t slot, uint64_t start, uint64_t done, uint64_t end) {
    return slot < 50 && start <= done && done < end ? packed(user, start, end) : -1;
}
int64_t without_user(uint64_t start, uint64_t end) { return end - start == 3 ? 1 : 99; }
"""
COST = [c_void_p, c_uint64, c_uint64]
WIDTHS = np.random.default_rng(1).geometric(0.3, 200).astype(np.uint8)


def packed(start, end):
    return None if end - start > 40 else 16 + (end - start) * int(WIDTHS[start:end].max())


def is_best(ends):
    best = [0]
    for end in range(1, len(WIDTHS) + 1):
        best.append(min(best[at] + packed(at, end) for at in range(max(0, end - 40), end)))
    return ends[-1] == len(WIDTHS) and sum(map(packed, [0, *ends], ends)) == best[-1]


def best_plan(cost, **keywords):
    return optpart.partition(len(WIDTHS), cost, epsilon_ppm=0, **keywords)


@pytest.fixture(scope="module")
def load(tmp_path_factory):
    path = tmp_path_factory.mktemp("costs") / "costs.so"
    compiler = ["cc", "-shared", "-fPIC", "-xc", "-", "-o", path]
    subprocess.run(compiler, input=SOURCE, text=True, check=True)

    def load(name, restype=c_int64, argtypes=COST, kind=ctypes.CDLL):
        function = kind(path)[name]
        function.restype, function.argtypes = restype, argtypes
        return function

    return load


def test_fractions_need_a_scale():
    def tiny(start, end):
        return math.inf if end - start > 40 else packed(start, end) / 1e4

    assert is_best(best_plan(tiny, scale=1e9))
    assert is_best(best_plan(packed, scale=0.5e3))
    for fraction in 0.5, np.float32(0.5), 2.0:
        with pytest.raises(TypeError, match=r"cost\(\d+, \d+\) returned .* give a scale"):
            optpart.partition(9, lambda *_, answer=fraction: answer)
    assert optpart.partition_growing(9, lambda *_: 0.25, scale=100) == [9]


@pytest.mark.parametrize(
    ("answer", "scale", "error", "message"),
    [
        (math.nan, 1, ValueError, "out of range: NaN"),
        (-0.5, 10, ValueError, "out of range: -0.5"),
        (10**400, 1, ValueError, "out of range"),
        (1e30, 1, ValueError, "2\\^60"),
        (math.inf, 1, ValueError, "no plan"),
        (optpart.DOES_NOT_FIT, None, ValueError, "no plan"),
        ("1", 1, TypeError, "str"),
        (1, 0, ValueError, "scale must be"),
        (1, math.nan, ValueError, "scale must be"),
    ],
)
def test_bad_fractions(answer, scale, error, message):
    with pytest.raises(error, match=message):
        optpart.partition(9, lambda *_: answer, scale=scale)


def test_a_function_from_c(load):
    assert is_best(best_plan(load("packed"), user=WIDTHS))
    assert is_best(best_plan(load("packed"), user=WIDTHS, scale=3))
    assert is_best(best_plan(load("in_bytes", c_double), user=WIDTHS, scale=8))
    grow = load("grow", argtypes=[c_void_p, c_size_t, c_uint64, c_uint64, c_uint64])
    assert is_best(optpart.partition_growing(len(WIDTHS), grow, "exact", user=WIDTHS, max_block=40))


def test_a_function_from_numba():
    @numba.cfunc("int64(CPointer(uint8), int64, int64)")
    def cost(widths, start, end):
        if end - start > 40:
            return optpart.DOES_NOT_FIT
        return 16 + (end - start) * numba.carray(widths, end)[start:].max()

    assert is_best(best_plan(cost, user=WIDTHS))
    assert is_best(best_plan(cost.ctypes, user=WIDTHS))


def test_numbers_of_another_type_are_not_misread():
    @numba.cfunc("float64(CPointer(float64), int64, int64)")
    def cost(sums, start, end):
        return 1 + (sums[end] - sums[start]) ** 2

    sums = np.arange(4.0) * 9
    for user in sums, sums.tobytes(), (c_double * 4)(*sums):
        assert optpart.partition(3, cost, scale=1, user=user) == [1, 2, 3]
    for kind, name in (
        ("i8", "int64"),
        ("f4", "float32"),
        (sums.dtype.newbyteorder(), "byte-swapped"),
    ):
        with pytest.raises(TypeError, match=f"pointer to float64, but user has {name}"):
            optpart.partition(3, cost, scale=1, user=sums.astype(kind))
    with pytest.raises(TypeError, match="needs user="):
        optpart.partition(3, cost, scale=1)


def test_user_is_any_buffer_or_pointer(load):
    array = (ctypes.c_uint8 * len(WIDTHS))(*WIDTHS)
    for user in [
        WIDTHS.tobytes(),
        np.frombuffer(WIDTHS.tobytes(), np.uint8).reshape(2, -1),
        memoryview(b"\xff" + WIDTHS.tobytes())[1:],
        array,
        ctypes.byref(array),
        ctypes.pointer(array),
        c_void_p(WIDTHS.ctypes.data),
        WIDTHS.ctypes.data,
    ]:
        assert is_best(best_plan(load("packed"), user=user))
    growing = bytearray(WIDTHS)
    best_plan(load("packed"), user=growing)
    growing.append(0)


def test_a_c_function_without_user_is_called_as_any_other(load):
    for argtypes in None, [c_uint64, c_uint64]:
        assert optpart.partition(9, load("without_user", argtypes=argtypes), "exact") == [3, 6, 9]


def test_what_cannot_be_called_safely_is_refused(load):
    for function, user, error, message in [
        (load("packed", c_int), WIDTHS, TypeError, r"must have the type int64_t \(void \*user"),
        (load("packed", None), WIDTHS, TypeError, "not void"),
        (load("packed", argtypes=[c_void_p, c_int, c_int]), WIDTHS, TypeError, "c_int, c_int"),
        (load("packed", argtypes=None), WIDTHS, TypeError, "argtypes"),
        (load("packed", kind=ctypes.PyDLL), WIDTHS, TypeError, "without the GIL"),
        (load("in_bytes", c_double), WIDTHS, TypeError, "needs a scale"),
        (load("packed"), WIDTHS[::2], ValueError, "contiguous"),
        (load("packed"), list(WIDTHS), TypeError, "user must be a buffer"),
        (packed, WIDTHS, TypeError, "user is for a compiled cost"),
        (CFUNCTYPE(c_int64, *COST)(), None, ValueError, "null"),
        (CFUNCTYPE(c_int64, *COST)(lambda *_: -3), None, ValueError, "out of range: -3"),
    ]:
        with pytest.raises(error, match=message):
            optpart.partition(9, function, user=user)
