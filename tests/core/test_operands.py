import math
import operator
import pickle
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

from graphcert import Graph, InputError
from graphcert.core.exact import to_numbers

ENTRIES = [1, Fraction(-1, 10), 2**70, 3]
OTHERS = [2, -2.5, Fraction(1, 3), Decimal("0.1"), 10**400, [3, 1, 2**70, -4], range(1, 5)]


def each(other):
    return map(Fraction, other if isinstance(other, list | range) else [other] * len(ENTRIES))


@pytest.mark.parametrize("operation", [operator.add, operator.sub, operator.mul, operator.truediv])
def test_arithmetic_is_exact_from_either_side(operation):
    weight = to_numbers(ENTRIES)
    for other in OTHERS:
        assert operation(weight, other).tolist() == list(map(operation, ENTRIES, each(other)))
        assert operation(other, weight).tolist() == list(map(operation, each(other), ENTRIES))
    for other in (np.uint8(2), np.float32(2), np.full(4, 2), np.array(2)):
        assert operation(weight, other).tolist() == list(map(operation, ENTRIES, each(2)))


@pytest.mark.parametrize("operation", [operator.lt, operator.le, operator.gt, operator.ge])
def test_comparisons_give_a_flag_for_each_entry(operation):
    entries = [math.inf, -math.inf, 2**70 + 1, Fraction(1, 10)]
    for other in OTHERS:
        expected = list(map(operation, entries, each(other)))
        assert operation(to_numbers(entries), other).tolist() == expected
    for other in (entries, entries[::-1], [-math.inf, math.inf, 2**70, 0]):
        expected = list(map(operation, entries, other))
        assert operation(to_numbers(entries), to_numbers(other)).tolist() == expected


def test_weights_equal_what_they_were_made_from():
    weight = Graph("ab", "bc", weight=["0.1", 2]).weight
    for same in (
        [0.1, 2],
        (Fraction(1, 10), 2.0),
        weight * 10 / 10,
        pickle.loads(pickle.dumps(weight)),
    ):
        assert (weight == same, same == weight, weight != same) == (True, True, False)
    for different in ([0.1, 3], [0.1], ["a", None], weight + Fraction(1, 10**30), None, "ab"):
        assert (weight == different, weight != different) == (False, True)
    assert len({weight, weight * 10 / 10, weight + 1}) == 2
    assert (weight == 0.1).tolist() == (weight != 2).tolist() == [True, False]
    assert (weight == np.array([0.1, 3])).tolist() == [True, False]


def test_infinities_are_carried_along():
    weight = to_numbers([math.inf, 2])
    assert weight + 10**400 == [math.inf, 10**400 + 2]
    assert weight + weight == weight * weight == weight * 2.0 == [math.inf, 4]
    assert weight * -1 == 0 - weight == [-math.inf, -2]
    assert 1 / weight == [0, 0.5]


@pytest.mark.parametrize(
    ("attempt", "error", "words"),
    [
        (lambda weight: weight - weight, InputError, "entry 0 has no value"),
        (lambda weight: weight * 0, InputError, "entry 0 has no value"),
        (lambda weight: weight + math.nan, InputError, "NaN"),
        (lambda weight: weight * [1, 2, 3], InputError, "differ in length: 2 and 3"),
        (lambda weight: weight / [1, 0], ZeroDivisionError, "entry 1 is divided by zero"),
        (lambda weight: weight + "1", TypeError, "unsupported operand"),
    ],
)
def test_what_has_no_answer_is_refused_plainly(attempt, error, words):
    with pytest.raises(error, match=words):
        attempt(to_numbers([math.inf, 2]))


def test_what_only_an_array_can_do_points_to_numpy():
    weight = Graph("ab", "ba", weight=[1, "2.5"]).weight
    assert (np.sum(weight), np.max(weight)) == (3.5, 2.5)
    for attempt in (lambda: weight.max(), lambda: weight**2, lambda: round(weight)):
        with pytest.raises((AttributeError, TypeError), match=r"numpy\.asarray"):
            attempt()
    with pytest.raises(TypeError, match="make a new Graph"):
        weight[0] = 3
