"""Records: the columns of a file or an object as they were stored, on their way to a `Graph`."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Literal, TypeAlias

import numpy as np

from graphcert.conventions.column import Column
from graphcert.core.arrays import Array, Flags, Positions
from graphcert.core.columns import bare
from graphcert.core.errors import InputError, RowError, place, warn
from graphcert.core.graph import picked, simplest_direction, turns_among
from graphcert.core.labels import Label, Labels
from graphcert.core.matrices import listed_cells
from graphcert.core.numbers import Numbers

# "markup" is a file of nodes and edges with attributes, such as GraphML; "network" is another
# library's graph; "fixed" has no columns of the user's own, as a matrix or a Pajek file.
Container: TypeAlias = Literal["table", "frame", "markup", "json", "network", "fixed"]


@dataclass(frozen=True, eq=False, repr=False)
class Places:
    """Where each row stands, for messages."""

    file: str | None  # None for an object that went straight to a solver.
    lines: Sequence[int] | Array
    header: int | None = None  # The line that names the columns.
    unit: str = "line"
    sheet: str = ""  # In words.
    item: Callable[[int], str] | None = None  # What to call a row, where its line says too little.

    def take(self, rows: Array) -> "Places":
        item = self.item
        moved = None if item is None else lambda row: item(int(rows[row]))
        return replace(self, lines=picked(self.lines, rows), item=moved)

    def error(self, cause: str, row: int | None = None) -> InputError:
        if row is None:
            return InputError(self._said(cause, None))
        cause = cause if self.item is None else f"{self.item(row)}: {cause}"
        line = int(self.lines[row])
        return RowError(line, cause) if self.file is None else InputError(self._said(cause, line))

    def header_error(self, cause: str) -> InputError:
        return InputError(self._said(cause, self.header))

    def warn(self, doubt: str, row: int | None = None) -> None:
        warn(self._said(doubt, None if row is None else int(self.lines[row])))

    @contextmanager
    def blamed(self) -> Iterator[None]:
        """Gives the place to a `RowError` that is raised within."""
        try:
            yield
        except RowError as error:
            raise self.error(error.cause, error.row) from None

    def _said(self, words: str, line: int | None) -> str:
        if self.file is None:
            return words
        file = f"{self.file}, {self.sheet}" if self.sheet else self.file
        return f"{place(file, line, self.unit)}: {words}"


@dataclass(frozen=True, eq=False, repr=False)
class Ends:
    """The nodes, and the two of them at each row: listed, or as the true `cells` of a matrix."""

    labels: Labels
    listed: tuple[Positions, Positions] | None = None
    cells: Flags | None = None

    @cached_property
    def _both(self) -> tuple[Positions, Positions]:
        if self.listed is not None:
            return self.listed
        assert self.cells is not None
        return listed_cells(self.cells)

    @property
    def source(self) -> Positions:
        return self._both[0]

    @property
    def target(self) -> Positions:
        return self._both[1]

    def take(self, rows: Array) -> "Ends":
        return Ends(self.labels, (self.source[rows], self.target[rows]))

    def turned(self, backwards: Flags) -> "Ends":
        """With the two ends of these rows swapped."""
        source, target = self.source, self.target
        swapped = np.where(backwards, target, source), np.where(backwards, source, target)
        return Ends(self.labels, swapped)


@dataclass(frozen=True, eq=False, repr=False)
class Records:
    """A reader fills in what its format states. Conventions, and then `build`, add the meaning."""

    form: str  # The format, in words.
    container: Container
    places: Places
    count: int  # Of the rows.
    names: Sequence[Any] = ()
    columns: Sequence[Column] = ()  # One for each name; after those, what conventions derive.
    has_header: bool = True  # Otherwise the names are the columns' numbers.
    ends: Ends | None = None  # None while two of the columns hold them.
    weight: Numbers | None = None  # None while a column holds it.
    has_own_weights: bool = False  # The format gave `weight`, as a matrix does.
    directed: bool | Flags | None = None  # None where nothing says.
    node_columns: Mapping[str, Column] = field(default_factory=dict)
    comment: str = ""  # What stands above the first row.
    lists_nodes: bool = True  # Where there are `ends`: each node is declared, not just named.
    is_matrix: bool = False
    layer: str | None = None  # Which of several networks these are the rows of.
    crs: str | None = None
    length_unit: str | None = None
    planning: Any = None  # As in `Origin`.
    other_files: tuple[str, ...] = ()
    banned_turns: Positions | None = None

    # The position of each role's column; None where no column is to have the role.
    roles: Mapping[str, int | None] = field(default_factory=dict)
    consulted: Mapping[int, str] = field(default_factory=dict)  # Columns that a role came from.
    derived_from: Mapping[str, tuple[int, ...]] = field(default_factory=dict)  # And by role.
    backwards: Flags | None = None  # The rows that run from their target to their source.
    sign: Array | None = None  # 1, -1, or 0 where it is unknown.
    aliases: Mapping[Any, Label] = field(default_factory=dict)  # Other names for some labels.
    tools: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()  # More words for the first line.
    direction_by: str | None = None  # Who settled the direction, if not the file.

    def find(self, *names: str) -> int | None:
        """The column with the first of these names that is there. They are given `bare`."""
        return next((self._by_name[name] for name in names if name in self._by_name), None)

    @cached_property
    def _by_name(self) -> dict[str, int]:
        return {bare(name): at for at, name in reversed(list(enumerate(self.names)))}

    def column(self, role: str) -> Column | None:
        return None if (at := self.roles.get(role)) is None else self.columns[at]

    def free(self) -> list[int]:
        """The columns that have no role so far."""
        taken = {*self.roles.values(), *self.consulted}
        return [at for at in range(len(self.names)) if at not in taken]

    def with_roles(self, **roles: int | None) -> "Records":
        """A role that is settled already, as by the user, stays as it is; so does its column."""
        taken = set(self.roles.values()) - {None}
        new = {role: at for role, at in roles.items() if at not in taken}
        return replace(self, roles={**new, **self.roles})

    def with_derived(self, role: str, column: Column, consulted: Sequence[int] = ()) -> "Records":
        """With a new column in this role, which was worked out from the `consulted` ones."""
        return replace(
            self,
            columns=[*self.columns, column],
            roles={**self.roles, role: len(self.columns)},
            consulted={**dict.fromkeys(consulted, role), **self.consulted},
            derived_from={**self.derived_from, role: tuple(consulted)},
        )

    def with_direction(self, directed: bool) -> "Records":
        """For all rows, unless the file states its own."""
        return self if self.directed is not None else replace(self, directed=directed)

    def with_ways(self, ways: Array, consulted: Sequence[int] = ()) -> "Records":
        """With each row's direction settled: 1, 0 for both ways, or -1 for backwards."""
        return replace(
            self,
            directed=simplest_direction(ways != 0),
            backwards=ways < 0 if (ways < 0).any() else None,
            roles={**self.roles, "oneway": None},
            consulted={**dict.fromkeys(consulted, "oneway"), **self.consulted},
            derived_from={**self.derived_from, "oneway": tuple(consulted)},
        )

    def with_note(self, note: str) -> "Records":
        return replace(self, notes=(*self.notes, note))

    def take(self, rows: Array) -> "Records":
        """Only these rows, in this order. One may come twice."""
        directed, turns = self.directed, self.banned_turns
        if isinstance(directed, np.ndarray):
            directed = simplest_direction(directed[rows])
        return replace(
            self,
            places=self.places.take(rows),
            count=len(rows),
            columns=[column.take(rows) for column in self.columns],
            ends=None if self.ends is None else self.ends.take(rows),
            weight=None if self.weight is None else self.weight[rows],
            directed=directed,
            banned_turns=None if turns is None else turns_among(turns, rows, self.count),
            backwards=None if self.backwards is None else self.backwards[rows],
            sign=None if self.sign is None else self.sign[rows],
        )

    def repeated(self, twice: Flags) -> tuple["Records", Array, Flags]:
        """With the flagged rows twice; the row that each came from; and which are the copies."""
        rows = np.arange(self.count).repeat(1 + twice)
        is_copy = np.diff(rows, prepend=-1) == 0
        return (self.take(rows) if twice.any() else self), rows, is_copy

    def numbered(self) -> tuple[Ends, Numbers]:
        """For the steps that come after the ends and the weights are read."""
        assert self.ends is not None
        assert self.weight is not None
        return self.ends, self.weight
