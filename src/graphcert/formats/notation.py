"""Decimal commas and thousands marks, rewritten as plain decimals."""

import pyarrow.compute as compute

from graphcert.core.arrays import Flags, first
from graphcert.core.errors import RowError
from graphcert.core.wording import quoted
from graphcert.formats import cells
from graphcert.formats.cells import Cells

_OTHER_GROUP_MARKS = " '\u2019\u00a0\u202f\u2009"
_MINUS_SIGNS = "^[\u2212\u2013]"


def _notation(decimal: str) -> tuple[str, str]:
    """Patterns for a number with this decimal mark, and for its thousands marks."""
    group = f"[{',' if decimal == '.' else '.'}{_OTHER_GROUP_MARKS}]"
    whole = rf"([1-9]\d?\d?({group}\d{{3}})+|[1-9]\d?(,\d\d)+,\d{{3}}|\d*)"
    return rf"^[+-]?{whole}([{decimal}]\d*)?([eE][+-]?\d+)?$", group


def plain_decimals(column: Cells, name: str, decimal: str | None, commas_likely: bool) -> Cells:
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
