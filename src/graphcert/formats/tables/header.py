"""Whether the first row of an edge list names its columns or is an edge."""

from graphcert.conventions.mines.roles import names_dependency
from graphcert.core.columns import role_of
from graphcert.core.errors import place, warn
from graphcert.core.signs import is_sign_word
from graphcert.core.wording import quoted
from graphcert.formats import cells
from graphcert.formats.options import ReadOptions
from graphcert.formats.tables.dialect import filled, looks_numeric, names_ends
from graphcert.formats.tables.table import Table

_OPEN_SIGNS = ("+-", "-+", "?")
_SETTLE = "say which with --header or --no-header"


def has_header(table: Table, options: ReadOptions) -> bool:
    if table.header is not None:
        return table.header
    row = table.dialect.first_cells[: filled(table.dialect.first_cells)]
    if any(not name.isdigit() for name in options.named_columns.values()):
        return True
    if len(row) < 2 or (len(row) > 2 and (looks_numeric(row[2]) or row[2] in _OPEN_SIGNS)):
        return False
    if len(row) > 2 and is_sign_word(row[2]) and not names_ends(row, options):
        if not options.defaults.signs and options.problem is not None:
            return not _recurs(table, row)
        return row[2] not in table.sample(2) and all(map(looks_numeric, table.sample(2) or [""]))
    over_numbers = [
        _is_numeric(table, at) and not looks_numeric(cell) for at, cell in enumerate(row)
    ]
    if names_ends(row, options):
        # Nodes may well be called u and v.
        if len(row) == 2 and max(map(len, row)) == 1 and _recurs(table, row):
            raise table.error_in_first_row(_doubt(table))
        return True
    if options.defaults.precedences and options.is_current and any(map(names_dependency, row)):
        return True
    if len(row) > 2:
        # Ends that come again make this an edge with a bad weight, not a header.
        return bool(row[2]) and (any(map(role_of, row[2:])) or not _recurs(table, row))
    if _recurs(table, row) or any(map(looks_numeric, row)):
        return False
    if all(over_numbers) or any(role_of(cell) and len(cell) > 1 for cell in row):
        return True
    if len(table.lines):
        warn(f"{place(table.file, table.dialect.first.number)}: {_doubt(table)}; read as an edge")
    return False


def _doubt(table: Table) -> str:
    return f"{quoted(table.dialect.first.text)} may be a header or an edge; {_SETTLE}"


def _is_numeric(table: Table, column: int) -> bool:
    sample = table.sample(column)
    return bool(sample) and all(map(looks_numeric, sample))


def _recurs(table: Table, row: list[str]) -> bool:
    """Whether one of the row's first two cells names a node further down."""
    return any(cells.holds_any(column, row[:2]) for column in table.columns[:2])
