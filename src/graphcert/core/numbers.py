"""`Numbers`: a column of exact values, stored as integers over one denominator."""

import math
import operator
import sys
from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import TYPE_CHECKING, Any, TypeAlias, TypeGuard, overload

import numpy as np

from graphcert.core import integers
from graphcert.core.arrays import Array, frozen

Entry: TypeAlias = int | Fraction | float  # Only an infinity is a float.
Operand: TypeAlias = "Numbers | Entry | Decimal | Sequence[Any] | Array"
_HASHED_ENTRIES = 8  # More would tell more columns apart, and take longer.
_WIDEST_SCALE_BITS = 800  # Times a numerator of 128 bits, such a scale still fits a float.
_USE_NUMPY = "numpy.asarray(column) gives a NumPy array of the nearest plain numbers"


def plain(number: Entry) -> int | float:
    """An `int` if the number is whole, else the nearest `float`.

    >>> plain(Fraction(6, 2)), plain(Fraction(1, 4))
    (3, 0.25)
    """
    if isinstance(number, float):
        return number
    if number.denominator == 1:
        return number.numerator
    try:
        return float(number)
    except OverflowError:
        return round(number)


class Numbers:
    """An immutable array of exact values. Entries read as `int`, `Fraction` or ±`inf`.

    >>> tenths = Numbers(np.array([5, 20, -1]), 10)
    >>> tenths[0], tenths[1], tenths.sum()
    (Fraction(1, 2), 2, Fraction(12, 5))
    >>> np.asarray(tenths[:2])
    array([0.5, 2. ])

    `+`, `-`, `*` and `/` work entry by entry, exactly, with a number, a list or an array. `==` with
    a list or another column gives one answer. Other comparisons give a flag for each entry.

    >>> tenths * 2.0 + 1
    Numbers([2, 5, 0.8])
    >>> tenths == [0.5, 2, -0.1], tenths > 0
    (True, array([ True,  True, False]))

    `numerators` is in one of the widths of `integers`, and its magnitudes are below 2**`bits`.
    `infinite` is None, or holds +1 or -1 for each infinite entry (whose numerator is 0) and 0 for
    the others. Arithmetic widens by itself. Totals are for finite entries.
    """

    __slots__ = ("bits", "denominator", "infinite", "numerators")

    def __init__(
        self,
        numerators: Array,
        denominator: int = 1,
        infinite: Array | None = None,
        bits: int | None = None,
    ) -> None:
        """Takes over `numerators`. Give `bits` only if they are in a width that holds as many."""
        numerators = np.ascontiguousarray(numerators)
        if bits is None:
            bits = integers.bit_length(numerators)
            numerators = integers.convert(numerators, integers.width_for(bits))
        self.numerators: Array = frozen(numerators)
        self.denominator: int = denominator
        self.infinite = frozen(infinite) if infinite is not None and infinite.any() else None
        self.bits: int = bits

    @classmethod
    def repeat(cls, value: int, count: int) -> "Numbers":
        return cls(np.full(count, value, np.int64), bits=value.bit_length())

    @classmethod
    def join(cls, parts: Sequence["Numbers"]) -> "Numbers":
        arrays, denominator, bits = _aligned(parts)
        infinite = None
        if any(part.infinite is not None for part in parts):
            infinite = np.concatenate([part._infinities() for part in parts])
        return cls(np.concatenate(arrays), denominator, infinite, bits)

    def __reduce__(self) -> tuple[Any, ...]:
        return Numbers, (self.numerators, self.denominator, self.infinite)

    def __len__(self) -> int:
        return len(self.numerators)

    @overload
    def __getitem__(self, index: int | np.integer[Any]) -> Entry: ...
    @overload
    def __getitem__(self, index: slice | Array | Sequence[int]) -> "Numbers": ...
    def __getitem__(self, index: Any) -> "Entry | Numbers":
        if isinstance(index, int | np.integer):
            return self[[int(index)]].tolist()[0]
        if isinstance(index, slice):
            picked = self.numerators[index]
        else:
            index = np.asarray(index) if len(index) else np.empty(0, np.intp)
            index = np.flatnonzero(index) if index.dtype == bool else index
            picked = self.numerators.take(index)
        infinite = None if self.infinite is None else self.infinite[index]
        return Numbers(picked, self.denominator, infinite, self.bits)

    def __iter__(self) -> Iterator[Entry]:
        return iter(self.tolist())

    def __repr__(self) -> str:
        first = ", ".join(str(plain(entry)) for entry in self[:6])
        return f"Numbers([{first}{', ...' if len(self) > 6 else ''}])"

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Array:
        """Integers where all are whole and fit 64 bits, else the nearest floats."""
        if self.denominator == 1 and self.infinite is None and self.bits <= 63:
            return np.array(integers.convert(self.numerators, integers.INT64), dtype, copy=copy)
        return np.array([float(entry) for entry in self], dtype)

    def to_floats(self) -> Array:
        """The nearest floats, or one beside them. What is finite stays so."""
        if self.bits <= 53 and self.denominator <= 2**53:
            floats = integers.convert(self.numerators, integers.INT64) / self.denominator
        elif self.bits <= 125 and self.denominator.bit_count() == 1 and self.denominator < 2**800:
            floats = integers.to_floats(self.numerators) / float(self.denominator)
        else:
            most = int(sys.float_info.max) * self.denominator
            wholes = (min(max(whole, -most), most) for whole in self.whole_numerators())
            floats = np.array([whole / self.denominator for whole in wholes], np.float64)
        if self.infinite is not None:
            floats[self.infinite > 0], floats[self.infinite < 0] = math.inf, -math.inf
        return floats

    def tolist(self) -> list[Entry]:
        entries: list[Any] = self.whole_numerators()
        if (denominator := self.denominator) != 1:
            entries = [
                Fraction(top, denominator) if top % denominator else top // denominator
                for top in entries
            ]
        if self.infinite is not None:
            for position in np.flatnonzero(self.infinite):
                entries[position] = math.copysign(math.inf, self.infinite[position])
        return entries

    def fractions(self) -> list[Fraction]:
        return [Fraction(top, self.denominator) for top in self.whole_numerators()]

    def whole_numerators(self) -> list[int]:
        """The numerators as Python's integers."""
        whole: list[int] = integers.convert(self.numerators, integers.UNBOUNDED).tolist()
        return whole

    def sum(self, axis: None = None, out: None = None) -> Fraction:
        """`numpy.sum` passes the two arguments."""
        if self.infinite is not None:
            raise ValueError("an infinite entry has no exact sum")
        return Fraction(integers.total(self.numerators), self.denominator)

    def signs(self) -> Array:
        signs = integers.signs(self.numerators)
        return signs if self.infinite is None else signs + self.infinite.astype(np.int8)

    def zeros(self) -> Array:
        flags = integers.zeros(self.numerators)
        return flags if self.infinite is None else flags & (self.infinite == 0)

    def finite(self) -> Array:
        flags: Array = self._infinities() == 0
        return flags

    def finite_part(self) -> "Numbers":
        """With 0 in place of each infinity."""
        return Numbers(self.numerators, self.denominator, bits=self.bits)

    def differs(self, other: "Numbers") -> Array:
        (left, right), _, _ = _aligned((self, other))
        flags: Array = (left != right) | (self._infinities() != other._infinities())
        return flags

    def _infinities(self) -> Array:
        return np.zeros(len(self), np.int8) if self.infinite is None else self.infinite

    def argmax(self) -> int:
        return integers.argmax(self.numerators)

    def __neg__(self) -> "Numbers":
        negated = integers.add_multiple(np.zeros_like(self.numerators), self.numerators, -1)
        infinite = None if self.infinite is None else -self.infinite
        return Numbers(negated, self.denominator, infinite, self.bits)

    def __abs__(self) -> "Numbers":
        return self.negated_at(self.signs() < 0)

    def negated_at(self, flags: Array) -> "Numbers":
        if not flags.any():
            return self
        numerators = np.where(flags, (-self).numerators, self.numerators)
        infinite = None if self.infinite is None else np.where(flags, -1, 1) * self.infinite
        return Numbers(numerators, self.denominator, infinite, self.bits)

    def __add__(self, other: "Operand") -> "Numbers":
        if not self._is_finite_with(other):
            return self._combined(operator.add, other)
        return self._add_multiple(other, 1)

    def __sub__(self, other: "Operand") -> "Numbers":
        if not self._is_finite_with(other):
            return self._combined(operator.sub, other)
        return self._add_multiple(other, -1)

    def _add_multiple(self, other: "Numbers", sign: int) -> "Numbers":
        if len(self) != len(other):
            raise ValueError("the two columns differ in length")
        (left, right), denominator, _ = _aligned((self, other))
        return Numbers(integers.add_multiple(left, right, sign), denominator)

    def __mul__(self, other: "Operand") -> "Numbers":
        if isinstance(other, int) and (self.infinite is None or other > 0):
            return self._times(other, self.denominator)
        if not self._is_finite_with(other):
            return self._combined(operator.mul, other)
        if len(self) != len(other):
            raise ValueError("the two columns differ in length")
        width = integers.width_for(self.bits + other.bits)
        left, right = (integers.convert(column.numerators, width) for column in (self, other))
        return Numbers(integers.multiply(left, right), self.denominator * other.denominator)

    __radd__, __rmul__ = __add__, __mul__

    def __rsub__(self, other: "Operand") -> "Numbers":
        return (-self).__add__(other)

    def __truediv__(self, other: "Operand") -> "Numbers":
        return self._combined(operator.truediv, other)

    def __rtruediv__(self, other: "Operand") -> "Numbers":
        return self._combined(lambda own, theirs: theirs / own, other)

    def _is_finite_with(self, other: object) -> TypeGuard["Numbers"]:
        return isinstance(other, Numbers) and self.infinite is None and other.infinite is None

    def _combined(self, operation: Callable[[Any, Any], Any], other: object) -> "Numbers":
        from graphcert.core.operands import combined

        answer: Numbers = combined(operation, self, other)
        return answer

    def _compared(self, operation: Callable[[Any, Any], Any], other: object) -> Any:
        from graphcert.core.operands import compared

        return compared(operation, self, other)

    def __eq__(self, other: object) -> Any:
        if isinstance(other, Numbers | list | tuple | range):
            return len(self) == len(other) and bool(self._compared(operator.eq, other).all())
        return self._compared(operator.eq, other)

    def __ne__(self, other: object) -> Any:
        if isinstance(other, Numbers | list | tuple | range):
            return not self == other
        return self._compared(operator.ne, other)

    def __hash__(self) -> int:
        return hash((len(self), *self[:_HASHED_ENTRIES]))

    def __lt__(self, other: "Operand") -> Any:
        return self._compared(operator.lt, other)

    def __le__(self, other: "Operand") -> Any:
        return self._compared(operator.le, other)

    def __gt__(self, other: "Operand") -> Any:
        return self._compared(operator.gt, other)

    def __ge__(self, other: "Operand") -> Any:
        return self._compared(operator.ge, other)

    if not TYPE_CHECKING:  # These only explain an error, which a type checker should still find.

        def __getattr__(self, name):
            advice = f"; {_USE_NUMPY}" * hasattr(np.ndarray, name)
            raise AttributeError(f"a column of exact numbers has no attribute {name!r}{advice}")

        def __setitem__(self, index, value):
            raise TypeError("a column of exact numbers cannot be changed; make a new Graph")

        def _refuse(self, *_):
            raise TypeError(f"a column of exact numbers has only +, -, * and /; {_USE_NUMPY}")

        __pow__ = __floordiv__ = __mod__ = __round__ = _refuse

    def where(self, keep: Array) -> "Numbers":
        """With 0 in place of the entries that are not flagged."""
        zero = np.zeros(1, self.numerators.dtype)
        return Numbers(np.where(keep, self.numerators, zero), self.denominator, bits=self.bits)

    def totals_by(self, groups: Array, count: int) -> "Numbers":
        """The sum in each of `count` groups. `groups` holds a valid int32 for each entry."""
        width = integers.width_for(self.bits + len(self).bit_length())
        totals = integers.totals_by(groups, integers.convert(self.numerators, width), count)
        return Numbers(totals, self.denominator)

    def gcd(self) -> Fraction:
        """The largest number of which every entry is a whole multiple; 0 if all are 0."""
        if self.numerators.dtype == integers.INT64:
            return Fraction(int(np.gcd.reduce(self.numerators)), self.denominator)
        return Fraction(math.gcd(*self.whole_numerators()), self.denominator)

    def floats(self, unit: Fraction | int = 1) -> Array:
        """Roughly, in multiples of `unit`: for guidance, never for an answer."""
        bottom, top = Fraction(self.denominator * unit).as_integer_ratio()
        is_in_range = abs(top.bit_length() - bottom.bit_length()) < _WIDEST_SCALE_BITS
        if self.numerators.dtype != integers.UNBOUNDED and is_in_range:
            return integers.to_floats(self.numerators) * (top / bottom)
        return np.array([whole * top / bottom for whole in self.whole_numerators()], np.float64)

    def running_totals(self) -> "Numbers":
        width = integers.width_for(self.bits + len(self).bit_length())
        totals = integers.running_totals(integers.convert(self.numerators, width))
        return Numbers(totals, self.denominator)

    def over(self, denominator: int) -> "Numbers":
        """The same values over a multiple of the denominator."""
        factor = denominator // self.denominator
        return self if factor == 1 else self._times(factor, denominator)

    def _times(self, factor: int, denominator: int) -> "Numbers":
        width = integers.width_for(self.bits + factor.bit_length())
        numerators = integers.convert(self.numerators, width)
        factors = integers.convert(np.array([factor], object), width)
        if width == integers.INT128:
            factors = factors.repeat(len(self))
        return Numbers(integers.multiply(numerators, factors), denominator, self.infinite)


def _aligned(columns: Sequence[Numbers]) -> tuple[list[Array], int, int]:
    """The numerators over one denominator and in one width; that denominator; their bits."""
    denominator = math.lcm(*(column.denominator for column in columns))
    scaled = [column.over(denominator) for column in columns]
    bits = max(column.bits for column in scaled)
    width = integers.width_for(bits)
    return [integers.convert(column.numerators, width) for column in scaled], denominator, bits
