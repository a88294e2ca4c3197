"""OmniPath's full tables, which have a flag for each sign."""

from dataclasses import replace

import numpy as np

from graphcert.core.arrays import Flags
from graphcert.core.columns import bare, role_of
from graphcert.core.convert import one_way_codes
from graphcert.core.errors import RowError
from graphcert.formats import cells
from graphcert.formats.options import ReadOptions
from graphcert.formats.table import Table


def with_one_sign_column(
    table: Table, names: list[str], options: ReadOptions
) -> tuple[Table, list[str]]:
    """A row that both stimulates and inhibits becomes two. Other tables stay as they are."""
    plain = list(map(bare, names))
    has_signs = "sign" in (options.columns or {}) or "sign" in map(role_of, names)
    if has_signs or not {"isstimulation", "isinhibition"} <= set(plain) or not len(table.lines):
        return table, names
    up, down = (
        _flags(table, plain.index(name), names) for name in ("isstimulation", "isinhibition")
    )
    rows = np.arange(len(up)).repeat(1 + (up & down))
    is_second = np.append(False, rows[1:] == rows[:-1])
    signs = np.where(up[rows] & ~is_second, "+", np.where(down[rows], "-", "unknown"))
    columns = [cells.take(column, rows) for column in table.columns[: len(names)]]
    columns.append(cells.from_strings(signs.tolist()))
    renamed = ["directed" if bare(name) == "isdirected" else name for name in names]
    return replace(table, columns=columns, lines=np.asarray(table.lines)[rows]), [*renamed, "sign"]


def _flags(table: Table, column: int, names: list[str]) -> Flags:
    if column >= len(table.columns):
        raise table.error(0, f"the row is too short to have {names[column]}")
    try:
        flags: Flags = one_way_codes(table.columns[column].to_pylist()) > 0
    except RowError as error:
        raise table.error(error.row, f"{names[column]} must be 1, 0, True or False") from None
    return flags
