"""A column of text as exact numbers, with a decimal point or comma and any thousands marks."""

import numpy as np
import pyarrow.compute as compute

from graphcert.core import integers
from graphcert.core.arrays import Flags, first
from graphcert.core.errors import RowError
from graphcert.core.exact import to_numbers
from graphcert.core.numbers import Numbers
from graphcert.core.wording import quoted
from graphcert.formats import _text, cells
from graphcert.formats.cells import Cells

_OTHER_GROUP_MARKS = " '\u2019\u00a0\u202f\u2009"
_MINUS_SIGNS = "^[\u2212\u2013]"


def read_numbers(
    column: Cells, name: str, decimal: str | None = None, *, commas_likely: bool = False
) -> Numbers:
    """A bad cell raises `RowError`. Where `commas_likely`, 1.234 too may be in thousands."""
    odd, before, after = _survey(column)
    if odd.any() or decimal == "," or commas_likely:
        column = _plain(column, name, decimal, commas_likely)
        odd, before, after = _survey(column)
    width = integers.width_for((10 ** (before + after)).bit_length())
    rows = np.flatnonzero(odd)
    try:
        others = to_numbers(cells.take(column, rows).to_pylist() if len(rows) else [], name)
    except RowError as error:
        raise RowError(int(rows[error.row]), error.cause) from None
    only_infinities = not len(rows) or (others.infinite is not None and others.infinite.all())
    if width == integers.UNBOUNDED or not only_infinities:
        return to_numbers(column.to_pylist(), name)

    numerators = np.empty(len(column), width)
    for chunk, offsets, text in cells.buffers(column):
        _text.scale(offsets, text, after, numerators[chunk])
    infinite = None
    if others.infinite is not None:
        infinite = np.zeros(len(column), np.int8)
        infinite[rows] = others.infinite
    return Numbers(numerators, 10**after, infinite)


def _survey(column: Cells) -> tuple[Flags, int, int]:
    odd = np.empty(len(column), np.uint8)
    sizes = [
        _text.survey(offsets, text, odd[rows]) for rows, offsets, text in cells.buffers(column)
    ]
    before, after = map(max, zip((0, 0), *sizes, strict=True))
    return odd.view(bool), before, after


def _notation(decimal: str) -> tuple[str, str]:
    """Patterns for a number with this decimal mark, and for its thousands marks."""
    group = f"[{',' if decimal == '.' else '.'}{_OTHER_GROUP_MARKS}]"
    whole = rf"([1-9]\d?\d?({group}\d{{3}})+|[1-9]\d?(,\d\d)+,\d{{3}}|\d*)"
    return rf"^[+-]?{whole}([{decimal}]\d*)?([eE][+-]?\d+)?$", group


def _plain(column: Cells, name: str, decimal: str | None, commas_likely: bool) -> Cells:
    """The column with a decimal point and no thousands marks. Other cells stay as they are."""
    column = compute.replace_substring_regex(column, _MINUS_SIGNS, "-")
    matches = {mark: compute.match_substring_regex(column, _notation(mark)[0]) for mark in ".,"}
    fits = {mark: cells.as_flags(match) for mark, match in matches.items()}
    only = {".": fits["."] & ~fits[","], ",": fits[","] & ~fits["."]}
    if decimal is None:
        decimal = "," if only[","].sum() > only["."].sum() else "."
        if not only[decimal].any():
            _refuse_ambiguity(column, name, fits["."], "[.,]" if commas_likely else ",")
    if (row := first(only["," if decimal == "." else "."])) is not None:
        mark = "point" if decimal == "." else "comma"
        cause = f"does not fit a column of numbers with a decimal {mark}"
        raise RowError(row, f"the {name} {quoted(column[row].as_py())} {cause}")
    ungrouped = compute.replace_substring_regex(column, _notation(decimal)[1], "")
    plain = compute.replace_substring(ungrouped, decimal, ".")
    return compute.if_else(matches[decimal], plain, column)


def _refuse_ambiguity(column: Cells, name: str, is_number: Flags, marks: str) -> None:
    row = first(cells.as_flags(compute.match_substring_regex(column, marks)) & is_number)
    if row is not None:
        raise RowError(
            row,
            f"the {name} {quoted(column[row].as_py())} is ambiguous: its mark may set off "
            "decimals or thousands; say which with --decimal , or --decimal .",
        )
