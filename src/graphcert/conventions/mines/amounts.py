"""Columns of money, tonnes and grades, with their empty cells."""

import re
from typing import Any

import numpy as np

from graphcert.conventions.column import Column, Values
from graphcert.core.arrays import Flags, first, where
from graphcert.core.errors import RowError
from graphcert.core.exact import to_numbers
from graphcert.core.numbers import Numbers
from graphcert.core.wording import quoted

_BLANKS = ("", "-", "\u2013", "\u2014")
_CURRENCY = re.compile(r"(?:US|AU|NZ|[ACR])?\$|[€£¥₹]")
_NEGATIVE = re.compile(r"[-\u2212](.+)|\((.+)\)")
_MOST_PLACES = 18
_SENTINELS = (-99, -999, -9999, -99999)


def amounts(column: Column, name: str, missing: str | None) -> tuple[Numbers, Flags]:
    """Finite numbers, and the cells that are blank, a dash, or `missing`. Those count as 0."""
    try:
        numbers, is_empty = column.numbers(name), np.zeros(len(column), bool)
    except RowError:
        is_empty = column.mapped(lambda cell: cell is None or _is_blank(cell, missing), bool)
        if missing is not None:
            is_empty |= column.holds(missing)
        rows = where(~is_empty)
        try:
            known = _numbers_or_money(column.take(rows), name)
        except RowError as error:
            raise RowError(int(rows[error.row]), error.cause) from None
        places = np.where(is_empty, len(rows), (~is_empty).cumsum() - 1)
        numbers = Numbers.join([known, Numbers.repeat(0, 1)])[places]
    if (mark := _as_number(missing)) is not None:
        is_empty |= ~numbers.differs(mark[np.zeros(len(numbers), np.intp)])
    if (row := first(~numbers.finite() & ~is_empty)) is not None:
        raise RowError(row, f"the {name} is infinite")
    return numbers.where(~is_empty) if is_empty.any() else numbers, is_empty


def as_written(column: Column) -> Column:
    """Floats as the short decimals that they were parsed from, so a frame reads as its file."""
    floats = column.stored() if isinstance(column, Values) else None
    if not isinstance(floats, np.ndarray) or floats.dtype != np.float64:
        return column
    floats = np.where(np.isnan(floats), 0, floats)
    for places in range(_MOST_PLACES):
        if not np.abs(floats).max() * 10**places < 2**53:
            break
        if (np.rint(floats * 10**places) / 10**places == floats).all():
            return Values(Numbers(np.rint(floats * 10**places).astype(np.int64), 10**places))
    return column


def likely_sentinel(numbers: Numbers) -> tuple[int, Flags] | None:
    """A number such as -99 that stands apart from the others, and the cells that hold it."""
    if numbers.bits - numbers.denominator.bit_length() > 900:
        return None
    rough = numbers.floats()
    for mark in _SENTINELS:
        is_near = np.abs(rough - mark) < abs(mark) / 10
        if is_near.any() and np.abs(rough[is_near] - mark).max() < 1e-9:
            return mark, is_near
    return None


def _as_number(text: str | None) -> Numbers | None:
    try:
        return None if text is None else to_numbers([text.replace(",", ".")])
    except RowError:
        return None


def _is_blank(cell: Any, missing: str | None) -> bool:
    return isinstance(cell, str) and (cell == missing or _CURRENCY.sub("", cell).strip() in _BLANKS)


def _numbers_or_money(column: Column, name: str) -> Numbers:
    try:
        return column.numbers(name)
    except RowError:
        cells = list(map(str, column.values()))
        marks = [(row, found[0]) for row, c in enumerate(cells) if (found := _CURRENCY.search(c))]
        if not marks:
            raise
    for row, mark in marks:
        if mark != marks[0][1]:
            raise RowError(
                row, f"the {name} {quoted(cells[row])} is not in {marks[0][1]}, as others are"
            )
    has_decimal_point = marks[0][1] not in ("€", "R$")
    return to_numbers([_plain_money(cell, has_decimal_point) for cell in cells], name)


def _plain_money(cell: str, has_decimal_point: bool) -> str:
    """A cell that is not understood stays as it is, for the message.

    >>> _plain_money("($5,000.50)", True), _plain_money("5.000 €", False)
    ('-5000.50', '5000')
    """
    text = re.sub(r"[\s'\u2019]", "", _CURRENCY.sub("", cell))
    negative = _NEGATIVE.fullmatch(text)
    text = negative[1] or negative[2] if negative else text
    # Money has no three decimals, unless its currency is never written with a decimal comma.
    grouped = re.fullmatch(r"(\d+|[1-9]\d{0,2}([.,])\d{3}(?:\2\d{3})*)(?:(?!\2)[.,](\d\d?))?", text)
    if has_decimal_point and re.fullmatch(r"(\d+|[1-9]\d{0,2}(,\d{2,3})*,\d{3})(\.\d+)?", text):
        plain = text.replace(",", "")
    elif grouped:
        plain = re.sub("[.,]", "", grouped[1]) + (f".{grouped[3]}" if grouped[3] else "")
    else:
        return cell
    return f"-{plain}" if negative else plain
