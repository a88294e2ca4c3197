import itertools
import math
import pickle
import random
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

from graphcert import InputError
from graphcert.core.exact import to_numbers
from graphcert.core.numbers import Numbers, plain

BITS = (1, 30, 60, 61, 62, 63, 64, 65, 124, 125, 126, 127, 128, 300)


def column(draws, bits):
    top, denominator = 2**bits - 1, draws.choice((1, 1, 3, 10**12, 2**70))
    tops = [top, -top, 0, *(draws.randint(-top, top) for _ in range(9))]
    draws.shuffle(tops)
    return [Fraction(top, denominator) for top in tops]


@pytest.mark.parametrize("bits", BITS)
def test_arithmetic_is_exact_across_all_widths(bits):
    draws = random.Random(bits)
    for other_bits in BITS * 3:
        left, right = column(draws, bits), column(draws, other_bits)
        a, b = to_numbers(left), to_numbers(right)
        assert (a + b).tolist() == [x + y for x, y in zip(left, right, strict=True)]
        assert (a - b).tolist() == [x - y for x, y in zip(left, right, strict=True)]
        assert (-a).tolist() == [-x for x in left]
        assert a.running_totals().tolist() == list(itertools.accumulate(left))
        assert (a.sum(), a[a.argmax()]) == (sum(left), max(left))
        assert a.signs().tolist() == [(x > 0) - (x < 0) for x in left]
        assert a.zeros().tolist() == [x == 0 for x in left]
        assert Numbers.join([a[::2], b]).tolist() == left[::2] + right
        assert pickle.loads(pickle.dumps(a)).tolist() == left


@pytest.mark.parametrize("kind", [np.float16, np.float32, np.float64, np.longdouble])
@pytest.mark.parametrize("spread", [0, 3, 9, 40, 72, 73, 200])
def test_binary_floats_keep_every_bit(kind, spread):
    generator = np.random.default_rng(spread)
    limits = np.finfo(np.float64 if kind is np.longdouble else kind)
    for centre in (limits.minexp - limits.nmant, limits.minexp, -spread, 0, 62, limits.maxexp - 1):
        exponents = np.minimum(centre + generator.integers(0, spread + 1, 30), limits.maxexp - 1)
        values = np.ldexp(generator.uniform(-1, 1, 30), exponents).astype(kind)
        assert to_numbers(values).tolist() == [Fraction(*x.as_integer_ratio()) for x in values]


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        ([2**53 + 1, 0.5], [2**53 + 1, Fraction(1, 2)]),
        (np.array([2**64 - 1], np.uint64), [2**64 - 1]),
        (np.array([-(2**63)]), [-(2**63)]),
        (np.array([5], ">i8"), [5]),
        (
            ["0.1", " 1e-3", "2/6", Decimal("1E+2"), np.int8(3)],
            [*map(Fraction, (".1", ".001", "1/3")), 100, 3],
        ),
        ([math.inf, "-Infinity", Decimal("inf"), 1], [math.inf, -math.inf, math.inf, 1]),
        (np.array([True, False]), [1, 0]),
        ([-0.0], [0]),
        ([], []),
    ],
)
def test_every_kind_of_number_is_taken_exactly(given, expected):
    assert to_numbers(given).tolist() == expected


@pytest.mark.parametrize(
    "bad",
    [
        math.nan,
        "NaN",
        Decimal("NaN"),
        "",
        "five",
        "1_0",
        "0x10",
        "1/0",
        None,
        1j,
        [1],
        "1e999999999",
        Decimal("1e-999999999"),
        "9" * 10**5,
        pytest.param(10**5000, id="huge"),
    ],
    ids=lambda bad: str(bad)[:12],
)
def test_a_bad_number_names_its_row(bad):
    with pytest.raises(InputError, match=r"^row 1: the weight"):
        to_numbers([1, bad])


def test_a_masked_entry_is_not_read_as_the_number_under_it():
    with pytest.raises(InputError, match=r"row 1: .* masked"):
        to_numbers(np.ma.array([1, 2], mask=[False, True]))


def test_a_runaway_common_denominator_is_refused():
    with pytest.raises(InputError, match="common denominator"):
        to_numbers([Fraction(1, k) for k in range(1, 10**4)])


def test_a_value_past_the_floats_is_given_as_an_integer():
    assert plain(10**400 + Fraction(1, 3)) == 10**400
