"""A column whose cells are JSON, as they stand in the file."""

import json
from collections.abc import Callable
from contextlib import suppress
from decimal import Decimal
from typing import Any

import numpy as np

from graphcert.conventions.column import SAMPLE_ROWS, Values
from graphcert.core.arrays import Flags, Positions, first
from graphcert.core.errors import RowError
from graphcert.core.exact import to_numbers
from graphcert.core.numbers import Numbers
from graphcert.formats import cells
from graphcert.formats.cells import Cells
from graphcert.formats.decimals import read_numbers
from graphcert.formats.graphs.attribute import Attribute

_NUMBER_INITIALS = list(b"-0123456789")


def decoded(column: Cells, parse_float: Callable[[str], Any] = float) -> list[Any]:
    """A cell that its row lacks is None."""
    listed = ",".join([text or "null" for text in column.to_pylist()])
    try:
        return list(json.loads(f"[{listed}]", parse_float=parse_float))
    except (ValueError, ArithmeticError, RecursionError):  # Too many digits, or too deep.
        return [_decoded_or_text(text or "null", parse_float) for text in column.to_pylist()]


def _decoded_or_text(text: str, parse_float: Callable[[str], Any]) -> Any:
    try:
        return json.loads(text, parse_float=parse_float)
    except (ValueError, ArithmeticError, RecursionError):
        return text


class JsonValues(Attribute):
    def sample(self) -> list[str]:
        return Values(decoded(self._column[:SAMPLE_ROWS])).sample()

    def distinct(self) -> tuple[Positions, list[Any]]:
        codes, texts = super().distinct()
        own, values = Values(decoded(cells.from_strings(texts))).distinct()
        return own[codes], values

    def absent(self) -> Flags:
        return np.isin(cells.initials(self.cells), [0, ord("n")])

    def is_numeric(self) -> bool:
        return _are_numerals(self._column)

    def numbers(self, name: str) -> Numbers:
        column = self.cells
        if _are_numerals(column):
            return read_numbers(column, name)
        if (row := first(np.isin(cells.initials(column), list(b"tf")))) is not None:
            raise RowError(row, f"the {name} {column[row].as_py()} is not a number")
        return to_numbers(decoded(column, str), name)

    def _typed(self, exact: bool) -> Any:
        """Only weights and values need every digit; any other decimal is its writer's float."""
        column = self.cells
        if exact and _are_numerals(column):
            with suppress(RowError):
                return to_numbers(decoded(column, Decimal))
        return tuple(decoded(column))


def _are_numerals(column: Cells) -> bool:
    return bool(np.isin(cells.initials(column), _NUMBER_INITIALS).all())
