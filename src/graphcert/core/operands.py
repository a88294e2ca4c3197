"""What `Numbers` does with a user's operand: one number, a list, or an array."""

import operator
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from numbers import Real
from typing import Any

import numpy as np

from graphcert.core.arrays import Array
from graphcert.core.errors import InputError
from graphcert.core.exact import to_numbers
from graphcert.core.numbers import Numbers, plain

_ONE_NUMBER = Real | Decimal | np.bool_
_OPERAND = (_ONE_NUMBER, Numbers, list, tuple, range, np.ndarray)
_ON_ARRAYS = (operator.add, operator.sub, operator.mul)
_Operation = Callable[[Any, Any], Any]


def combined(operation: _Operation, numbers: Numbers, other: Any) -> Any:
    if not isinstance(other, _OPERAND):
        return NotImplemented
    column = _column_like(numbers, other)
    if operation in _ON_ARRAYS and numbers.infinite is None and column.infinite is None:
        return operation(numbers, column)
    return _entry_by_entry(operation, numbers, column)


def _column_like(numbers: Numbers, other: Any) -> Numbers:
    """The operand, exactly, with an entry for each of `numbers`."""
    if isinstance(other, np.ndarray) and other.ndim == 0:
        other = other.item()
    if isinstance(other, _ONE_NUMBER):
        return to_numbers([other], "operand")[np.zeros(len(numbers), np.intp)]
    if len(other) != len(numbers):
        raise InputError(f"the two columns differ in length: {len(numbers):,} and {len(other):,}")
    return to_numbers(other, "operand")


def _entry_by_entry(operation: _Operation, left: Numbers, right: Numbers) -> Numbers:
    """The slow way, for quotients and infinities."""
    entries = []
    for row, (one, other) in enumerate(zip(left, right, strict=True)):
        try:
            if isinstance(one, float) or isinstance(other, float):
                entry = _beside_infinity(operation, one, other)
            else:
                entry = operation(Fraction(one), Fraction(other))
        except ZeroDivisionError:
            raise ZeroDivisionError(f"entry {row} is divided by zero") from None
        if entry != entry:
            raise InputError(f"entry {row} has no value: it is inf - inf, 0 * inf or inf / inf")
        entries.append(entry)
    return to_numbers(entries, "result")


def _beside_infinity(operation: _Operation, *pair: Any) -> Any:
    """Only the sign of a finite number matters here, and it may be too large for a float."""
    return operation(*(n if isinstance(n, float) else (n > 0) - (n < 0) for n in pair))


def compared(operation: _Operation, numbers: Numbers, other: Any) -> Any:
    """A flag for each entry. Against a float, the entry counts as its nearest float.

    So the 0.1 of a file, which is exactly a tenth, equals Python's 0.1, which is not.
    """
    if not isinstance(other, _OPERAND):
        return NotImplemented
    if isinstance(other, float | np.floating | np.ndarray):
        return operation(np.asarray(numbers), other)
    if isinstance(other, list | tuple) and len(other) == len(numbers):
        pairs = zip(numbers, other, strict=True)
        return np.array([operation(_as_precise_as(b, a), b) for a, b in pairs], bool)
    return operation(_order(numbers, _column_like(numbers, other)), 0)


def _as_precise_as(other: Any, entry: Any) -> Any:
    return plain(entry) if isinstance(other, float | np.floating) else entry


def _order(left: Numbers, right: Numbers) -> Array:
    """The sign of each difference. Two like infinities are equal."""
    if left.infinite is None and right.infinite is None:
        return (left - right).signs()
    one, other = (np.where(side.finite(), 0, side.signs()) for side in (left, right))
    is_finite = (one == 0) & (other == 0)
    finite_order = (left.where(is_finite) - right.where(is_finite)).signs()
    return np.where(is_finite, finite_order, np.sign(one - other))
