"""The tables and columns that a `Gatherer` makes of a nested document."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypeVar

import numpy as np
import pyarrow as pa

from graphcert.core.arrays import Array, where
from graphcert.formats import cells
from graphcert.formats.cells import Cells
from graphcert.formats.graphs import _gather
from graphcert.formats.source import Source

DOCUMENT, TEXT = "document", ""
_FEW_KEYS = 8  # Up to here, a pass for each key is as quick as sorting, and takes less memory.
_Outcome = TypeVar("_Outcome")


class Kind(NamedTuple):
    """A kind of element. `holds` names the kind that each element within it is, or None."""

    holds: Mapping[str, str | None] = {}
    has_text: bool = False
    sees_through: bool = False
    is_placed: bool = False


class Sparse(NamedTuple):
    """The values that some of the rows have. A row may have several."""

    rows: Array | None  # None if value i is that of row i.
    cells: Cells

    def listed_rows(self) -> Array:
        return np.arange(len(self.cells), dtype=np.int32) if self.rows is None else self.rows

    def spread(self, count: int, default: str | None = None) -> Cells:
        """A cell for each row: its last value."""
        if len(self.cells) == count and (self.rows is None or _is_range(self.rows)):
            return self.cells
        if not len(self.cells) and default is None:
            return pa.chunked_array([pa.nulls(count, pa.string())])
        value_of = np.full(count, -1, np.int32)
        value_of[self.listed_rows()] = np.arange(len(self.cells), dtype=np.int32)
        return cells.take_or(self.cells, value_of, default)

    def repeated(self) -> Array:
        """The values whose row has the one before them too."""
        return np.empty(0, np.int32) if self.rows is None else where(np.diff(self.rows) == 0) + 1

    def among(self, place: Array) -> "Sparse":
        """For other rows: `place` has the new number of each, or -1."""
        rows = place[self.listed_rows()]
        return Sparse(rows[rows >= 0], cells.take(self.cells, where(rows >= 0)))

    def joined(self) -> "Sparse":
        """With one text for all the different values of a row."""
        if not len(self.repeated()):
            return self
        texts: dict[int, dict[str, None]] = {}
        for row, text in zip(self.listed_rows().tolist(), self.cells.to_pylist(), strict=True):
            texts.setdefault(row, {})[text] = None
        joined = cells.from_strings(["; ".join(own) for own in texts.values()])
        return Sparse(np.array(list(texts), np.int32), joined)


NO_VALUES = Sparse(None, cells.from_strings([]))


@dataclass(frozen=True)
class Elements:
    """All the elements of one kind, in the order of the document."""

    count: int
    owners: Array  # The row of the element around each.
    owner_kinds: Array  # That one's kind, by its position in the schema. Only if `is_placed`.
    lines: Array  # Only if `is_placed`.
    values: dict[str, Sparse] = field(default_factory=dict)

    def cells(self, name: str, default: str | None = None) -> Cells:
        return self.values.get(name, NO_VALUES).spread(self.count, default)

    def texts(self, name: str) -> list[Any]:
        return list(self.cells(name).to_pylist())

    def only(self, is_kept: Array) -> "Elements":
        if is_kept.all():
            return self
        place = places_among(is_kept)
        values = {name: column.among(place) for name, column in self.values.items()}
        kinds, lines = (
            part[is_kept] if len(part) else part for part in (self.owner_kinds, self.lines)
        )
        kept = {name: column for name, column in values.items() if len(column.cells)}
        return Elements(int(is_kept.sum()), self.owners[is_kept], kinds, lines, kept)

    def by_key(self, keys: Cells, values: Cells) -> dict[str, Sparse]:
        """Where each element is one value of its owner: the owners' values for each key."""
        codes, _, names = cells.numbered(keys, keys)
        if len(names) == 1:
            return {names[0]: Sparse(self.owners, values)}
        if len(names) <= _FEW_KEYS:
            picks = (where(codes == code) for code in range(len(names)))
            return {
                name: Sparse(self.owners[rows], cells.take(values, rows))
                for name, rows in zip(names, picks, strict=True)
            }
        order = np.argsort(codes.astype(np.min_scalar_type(len(names))), kind="stable")
        ends = np.append(0, np.bincount(codes).cumsum()).tolist()
        owners, ordered = self.owners[order], cells.take(values, order)
        return {
            name: Sparse(owners[start:end], ordered[start:end])
            for name, start, end in zip(names, ends, ends[1:], strict=False)
        }


def _is_range(rows: Array) -> bool:
    return np.array_equal(rows, np.arange(len(rows), dtype=rows.dtype))


def places_among(is_kept: Array) -> Array:
    return np.where(is_kept, is_kept.cumsum() - 1, -1).astype(np.int32)


def gather(
    source: Source, schema: Mapping[str, Kind], scan: Callable[[Any, Any], _Outcome]
) -> tuple[dict[str, Elements], _Outcome]:
    """The first kind of the `schema` is the DOCUMENT."""
    text = source.text or b" "
    gatherer, kinds = _gather.Gatherer(text), list(schema)
    for kind in list(schema.values())[1:]:
        gatherer.add_table(kind.has_text, kind.sees_through, kind.is_placed)
    for table, kind in enumerate(schema.values()):
        for name, held in kind.holds.items():
            gatherer.add_rule(table, name.encode(), None if held is None else kinds.index(held))
    try:
        outcome = scan(text, gatherer)
    except OverflowError as error:
        raise source.error(str(error)) from None
    tables, columns = gatherer.harvest(pa.foreign_buffer)
    found = [
        Elements(count, _ints(owners), np.frombuffer(owner_kinds, np.uint8), _ints(lines))
        for count, owners, owner_kinds, lines in tables
    ]
    for table, key, rows, ends, data in columns:
        column = pa.chunked_array([cells.chunk_of(_ints(ends), data)])
        name = key.decode(errors="replace")
        found[table].values[name] = Sparse(_ints(rows) if len(rows) else None, column)
    return dict(zip(kinds, found, strict=True)), outcome


def _ints(buffer: Any) -> Array:
    return np.frombuffer(buffer, np.int32)
