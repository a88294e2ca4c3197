"""Adjacency matrices, in any container: which column is whose, and which cells are edges."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from graphcert.conventions import r
from graphcert.conventions.choices import Choices
from graphcert.conventions.records import Ends, Places, Records
from graphcert.core.arrays import where
from graphcert.core.errors import RowError
from graphcert.core.exact import to_numbers
from graphcert.core.labels import look, spelling
from graphcert.core.numbers import Numbers

EDGE_LIST_WIDTH = 3  # A square table of at most this many columns may well be a list of edges.


def looks_like_matrix(size: int, has_blank_diagonal: bool, is_symmetric: bool) -> bool:
    """For a square table of numbers without row names. Any one of the signs may be chance."""
    signs = size > EDGE_LIST_WIDTH, has_blank_diagonal, is_symmetric
    return size >= EDGE_LIST_WIDTH and sum(signs) > 1


def column_labels(rows: Sequence[Any], columns: Sequence[Any]) -> list[Any]:
    """The label that each column of a matrix stands for, though its name be another spelling.

    >>> column_labels(["New York", "Oslo"], ["OSLO", "New.York"])
    ['Oslo', 'New York']
    >>> column_labels(["1", "2"], ["V1", "V2"])
    ['1', '2']
    """
    if set(rows) == set(columns):
        return list(columns)
    in_order = [r.column_name(spelling(label)) for label in rows]
    is_unnamed = r.are_column_numbers(columns) and not set(in_order) & set(columns)
    if len(rows) == len(columns) and (is_unnamed or in_order == list(columns)):
        return list(rows)
    row_named = dict(zip(map(str.casefold, in_order), rows, strict=True))
    row_named |= {look(label).casefold(): label for label in rows}
    return [row_named.get(look(name).casefold(), name) for name in columns]


def matrix_records(
    form: str, places: Places, ends: Ends, weight: Numbers, choices: Choices
) -> Records:
    """The cells that are edges, but for those that --missing names."""
    records = Records(form, "fixed", places, len(weight), ends=ends, weight=weight, is_matrix=True)
    with suppress(RowError):
        if choices.missing is not None:
            mark = to_numbers([choices.missing])[[0] * len(weight)]
            return records.take(where(weight.differs(mark)))
    return records
