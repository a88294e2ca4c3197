"""A file's cells as the column of records that conventions take."""

from typing import Any

import numpy as np

from graphcert.conventions.column import SAMPLE_ROWS, Column, Values
from graphcert.core.arrays import Array, Flags, Positions, first
from graphcert.core.errors import RowError
from graphcert.core.labels import Labels
from graphcert.core.numbers import Numbers
from graphcert.formats import cells
from graphcert.formats.cells import Cells, TextColumn
from graphcert.formats.decimals import read_numbers
from graphcert.formats.tables.dialect import looks_numeric
from graphcert.formats.writers.spreadsheet import unguarded


class TextCells(Column):
    """`decimal` and `commas_likely` are as for `read_numbers`."""

    def __init__(self, column: Cells, decimal: str | None = None, commas_likely: bool = False):
        self._column, self._decimal, self._commas_likely = column, decimal, commas_likely

    @property
    def cells(self) -> Cells:
        return self._column

    def __len__(self) -> int:
        return len(self._column)

    def take(self, rows: Array) -> Column:
        return TextCells(cells.take(self._column, rows), self._decimal, self._commas_likely)

    def sample(self) -> list[str]:
        return [cell or "" for cell in self._column[:SAMPLE_ROWS].to_pylist()]

    def distinct(self) -> tuple[Positions, list[Any]]:
        codes, _, texts = cells.numbered(self.cells, self.cells)
        return codes, [text or None for text in texts]

    def absent(self) -> Flags:
        return cells.absent(self.cells)

    def is_numeric(self) -> bool:
        return bool(sample := self.sample()) and all(map(looks_numeric, sample))

    def numbers(self, name: str) -> Numbers:
        return read_numbers(self.cells, name, self._decimal, commas_likely=self._commas_likely)

    def stored(self, *, exact: bool = False) -> Any:
        return TextColumn(self.cells)

    def number_with(self, target: Column) -> tuple[Positions, Positions, Labels]:
        if not isinstance(target, TextCells):
            return Values(self.values()).number_with(target)
        no_source = cells.empty(self.cells)
        if (row := first(no_source | cells.empty(target.cells))) is not None:
            raise RowError(row, f"the {'source' if no_source[row] else 'target'} is empty")
        tails, heads, names = cells.numbered(self.cells, target.cells)
        if "\0'" not in "\0".join(["", *names]):
            return tails, heads, tuple(names)
        position: dict[str, int] = {}
        plain = (position.setdefault(unguarded(name), len(position)) for name in names)
        merged = np.fromiter(plain, np.int32, len(names))
        return merged[tails], merged[heads], tuple(position)
