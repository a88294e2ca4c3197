"""A column of text as exact numbers."""

import numpy as np

from graphcert.core import integers
from graphcert.core.arrays import Array
from graphcert.core.errors import RowError
from graphcert.core.exact import to_numbers
from graphcert.core.numbers import Numbers
from graphcert.formats import _decimals, cells
from graphcert.formats.cells import Cells

_MOST_DIGITS_IN_64_BITS = 18


def read_numbers(
    column: Cells, name: str, decimal: str | None = None, *, commas_likely: bool = False
) -> Numbers:
    """A bad cell raises `RowError`. Where `commas_likely`, 1.234 too may be in thousands."""
    plain = _PlainDecimals(column)
    if len(plain.odd_rows) or decimal == "," or (commas_likely and plain.places):
        from graphcert.formats.notation import plain_decimals

        column = plain_decimals(column, name, decimal, commas_likely)
        plain = _PlainDecimals(column)
    if plain.width == integers.UNBOUNDED:
        return to_numbers(column.to_pylist(), name)
    if not len(rows := plain.odd_rows):
        return plain.numbers()
    try:
        others = to_numbers(cells.take(column, rows).to_pylist(), name)
    except RowError as error:
        raise RowError(int(rows[error.row]), error.cause) from None
    if others.infinite is None or not others.infinite.all():
        return to_numbers(column.to_pylist(), name)
    infinite = np.zeros(len(column), np.int8)
    infinite[rows] = others.infinite
    return plain.numbers(infinite)


def read_counts(column: Cells) -> Array:
    """The value of each cell that is at most 18 digits, and -1 for any other."""
    counts, exponents = np.empty(len(column), np.int64), np.empty(len(column), np.int16)
    odd = np.empty(len(column), np.uint8)
    for rows, offsets, text in cells.buffers(column):
        _decimals.read(offsets, text, counts[rows], exponents[rows], odd[rows])
        odd[rows] |= np.diff(offsets) > _MOST_DIGITS_IN_64_BITS
    counts[(odd != 0) | (exponents != 0) | (counts < 0)] = -1
    return counts


class _PlainDecimals:
    """The cells that the compiled parser reads. The others, in `odd_rows`, count as 0."""

    def __init__(self, column: Cells) -> None:
        self._exponents = np.empty(len(column), np.int16)
        odd = np.empty(len(column), np.uint8)
        for width in (integers.INT64, integers.INT128):
            self._digits = np.empty(len(column), width)
            sizes = [
                _decimals.read(offsets, text, self._digits[rows], self._exponents[rows], odd[rows])
                for rows, offsets, text in cells.buffers(column)
            ]
            longest, before, self.places = map(max, zip((0, 0, 0), *sizes, (0, 0, 0), strict=True))
            if longest <= _MOST_DIGITS_IN_64_BITS:
                break
        self.width = integers.width_for((10 ** (before + self.places)).bit_length())
        self.odd_rows = np.flatnonzero(odd.view(bool))

    def numbers(self, infinite: Array | None = None) -> Numbers:
        scaled = digits = self._digits
        if digits.dtype != self.width or self._exponents.any():
            scaled = digits if digits.dtype == self.width else np.empty(len(digits), self.width)
            _decimals.scale(digits, self._exponents, self.places, scaled)
        return Numbers(scaled, 10**self.places, infinite)
