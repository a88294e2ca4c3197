"""Tables with a row for each node or block: where or which it is, and what it is worth."""

import re
from dataclasses import dataclass, replace

from graphcert.closure.model import ECONOMIC_COLUMNS
from graphcert.conventions.mines.roles import NODE_ROLE_NAMES
from graphcert.conventions.roles import chosen_roles, named_roles
from graphcert.core.arrays import first
from graphcert.core.columns import role_of
from graphcert.core.errors import InputError, RowError, error_at
from graphcert.core.numbers import Numbers
from graphcert.core.wording import counted, number_text, quoted
from graphcert.formats import cells
from graphcert.formats.cells import TextColumn
from graphcert.formats.options import ReadOptions
from graphcert.formats.source import Source
from graphcert.formats.tables.any_table import read_table
from graphcert.formats.tables.dialect import filled, looks_numeric
from graphcert.formats.tables.table import Table
from graphcert.formats.writers.spreadsheet import unguarded

AXES = ("x", "y", "z")
_UPIT_START = re.compile(
    rb"\A(?:[ \t]*(?:%.*|[A-Z_]+[ \t]*:.*)?\n)*?[ \t]*OBJECTIVE_FUNCTION[ \t]*:.*"
)
_WITHOUT_HEADER = {
    (False, 2): ("id", "value"),
    (False, 3): ("id", "cost", "income"),
    (True, 4): (*AXES, "value"),
}


@dataclass(frozen=True)
class NodeTable:
    table: Table
    names: list[str]
    roles: dict[str, int]
    decimal: str | None

    def numbers(self, role: str) -> Numbers:
        """A finite number in each row."""
        try:
            numbers = self.table.numbers(self.table.columns[self.roles[role]], role, self.decimal)
        except RowError as error:
            raise self.table.error(error.row, error.cause) from None
        if numbers.infinite is not None:
            raise self.table.error(int(abs(numbers.infinite).argmax()), f"the {role} is infinite")
        return numbers

    def economics(self) -> dict[str, Numbers]:
        columns = {role: self.numbers(role) for role in ECONOMIC_COLUMNS if role in self.roles}
        if "value" not in columns and len(columns) < 2:
            raise self.table.error_in_first_row(
                "no column is named value, nor are there cost and income; "
                "choose with --columns value=NAME (or its number, from 1)"
            )
        if "income" in columns and (row := first(columns["income"].signs() < 0)) is not None:
            amount = number_text(columns["income"][[row]].sum())
            raise self.table.error(row, f"the income {amount} is negative; count it as a cost")
        return columns

    def ids(self) -> tuple[str, ...]:
        if "id" not in self.roles:
            raise self.table.error_in_first_row(
                "no column is named id; choose with --columns id=NAME"
            )
        column = self.table.columns[self.roles["id"]]
        if (row := first(cells.empty(column))) is not None:
            raise self.table.error(row, "the id is empty")
        codes, _, names = cells.numbered(column, column)
        if len(names) < len(codes):
            row = int((codes != range(len(codes))).argmax())
            earlier = self.table.lines[codes[row]]
            raise self.table.error(
                row, f"the id {quoted(names[codes[row]])} is on line {earlier} too"
            )
        return tuple(map(unguarded, names))

    def text(self, at: int) -> TextColumn:
        return TextColumn(self.table.columns[at])

    def layout(self, roles: tuple[str, ...] = (*AXES, *ECONOMIC_COLUMNS)) -> str:
        names = {role: self.names[self.roles[role]] for role in roles if role in self.roles}
        return ", ".join(
            f"{role} in {f'column {name}' if name.isdigit() else quoted(name)}"
            for role, name in names.items()
        )


def read_node_table(
    source: Source, options: ReadOptions, *, blocks: bool = False, by_position: tuple[str, ...] = ()
) -> NodeTable:
    """Without a header, `by_position` or else the number of columns tells their roles."""
    source, declared = _without_minelib_frame(source)
    table = read_table(source, options, of_nodes=True)
    top = table.dialect.first_cells[: filled(table.dialect.first_cells)]
    has_header = table.header
    if has_header is None:
        known = any(role_of(name, NODE_ROLE_NAMES) for name in top[1:])
        has_header = known or not any(map(looks_numeric, top[1:] or top))
    if has_header:
        table, names = table.narrowed(min(len(table.dialect.first_cells), len(table.columns))), top
    else:
        table, names = table.with_first_row(), [str(at + 1) for at in range(len(top))]
    if not len(table.lines):
        raise table.error_in_first_row("there is a header, but no row")
    if declared is not None and declared != len(table.lines):
        cause = f"NBLOCKS is {declared:,}, but there are {counted(len(table.lines), 'value')}"
        raise error_at(source.name, None, cause)
    chosen = {
        role: name for role, name in (options.columns or {}).items() if role in NODE_ROLE_NAMES
    }
    if declared is not None:
        chosen = {}
    wanted = [role for role in NODE_ROLE_NAMES if role not in chosen]
    try:
        roles = named_roles(names, chosen_roles(names, chosen), wanted, NODE_ROLE_NAMES)
    except InputError as error:
        raise table.error_in_first_row(str(error)) from None
    if not has_header or (len(names) <= 2 and not roles):
        usual = _WITHOUT_HEADER.get((blocks, len(names)), AXES if blocks else ("id",))
        usual = ("id", *AXES) if source.has_suffix("blocks") else by_position or usual
        for at, role in enumerate(usual[: len(names)]):
            is_settled = role in ECONOMIC_COLUMNS and set(chosen) & set(ECONOMIC_COLUMNS)
            if at not in roles.values() and not is_settled and role in wanted:
                roles.setdefault(role, at)
    if not blocks and 0 not in roles.values():
        roles.setdefault("id", 0)
    table.require_cells(max(roles.values(), default=0) + 1)
    return NodeTable(table, names, roles, options.decimal)


def _without_minelib_frame(source: Source) -> tuple[Source, int | None]:
    """A .upit file without its `KEY: value` lines and its EOF, and the rows that it declares."""
    start = _UPIT_START.match(source.text[: 1 << 16])
    if start is None:
        return source, None
    kind = re.search(rb"(?m)^\s*TYPE\s*:\s*(\w+)", start[0])
    if kind and kind[1].upper() != b"UPIT":
        raise error_at(source.name, None, f"this is a {kind[1].decode()} problem, not a UPIT one")
    count = re.search(rb"(?m)^\s*NBLOCKS\s*:\s*(\d{1,18})", start[0])
    body = source.text[start.end() :].rstrip().removesuffix(b"EOF")
    return replace(source, text=b"\n" * start[0].count(b"\n") + body), count and int(count[1])
