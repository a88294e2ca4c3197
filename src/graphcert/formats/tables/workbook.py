"""A sheet of an Excel or OpenDocument workbook as a table of text."""

import datetime
import io
import re
import zipfile
from dataclasses import replace
from importlib.util import find_spec
from typing import Any

import numpy as np

from graphcert.conventions.mines.roles import NODE_ROLE_NAMES
from graphcert.core.columns import role_of
from graphcert.core.errors import error_at
from graphcert.core.wording import quoted, some
from graphcert.formats import cells
from graphcert.formats.options import ReadOptions
from graphcert.formats.source import Source, is_workbook, unpacking_limit, unpacks_too_far
from graphcert.formats.tables import dialect
from graphcert.formats.tables.calamine import Sheet, read_sheets
from graphcert.formats.tables.dialect import Line, looks_numeric
from graphcert.formats.tables.table import Table

_LIKE_THOUSANDS = re.compile(r"-?[1-9]\d{0,2}[.,]\d{3}")
_COMMENT = re.compile(r"#|%|//")
_TOP_ROWS = 20


def read(source: Source, options: ReadOptions, *, of_nodes: bool) -> Table:
    _require_workbook(source)
    options = replace(options, sheet=options.sheet or options.layer)
    sheet = _choose(source, read_sheets(source, options.sheet), options, of_nodes)
    columns = [_texts(column, options.decimal) for column in zip(*sheet.rows, strict=True)]
    if any(name.isdigit() for name in (options.columns or {}).values()):  # They count from A.
        columns[:0] = [[""] * len(sheet.rows)] * sheet.corner[1]
    rows = [
        (number, list(row))
        for number, row in enumerate(zip(*columns, strict=True), sheet.corner[0] + 1)
        if any(row[1:]) or (row[0] and not _COMMENT.match(row[0]))
    ]
    if not rows:
        raise error_at(source.name, None, f"the sheet {quoted(sheet.name)} has no rows")
    top = [(Line(number, ",".join(row).strip(","), 0), row) for number, row in rows[:_TOP_ROWS]]
    found = dialect.of_cells(top, options)
    body = [(number, row) for number, row in rows if number > found.first.number]
    columns = [cells.from_strings([row[at] for _, row in body]) for at in range(len(columns))]
    lines = np.array([number for number, _ in body], np.int64)
    return Table(source.name, found, columns, lines, options.header, sheet.name)


def _require_workbook(source: Source) -> None:
    if source.text.startswith(b"PK"):
        try:
            members = zipfile.ZipFile(io.BytesIO(source.text)).infolist()
        except (zipfile.BadZipFile, OSError, ValueError, NotImplementedError):
            cause = "this zip archive or Excel workbook is damaged"
            raise error_at(source.name, None, cause) from None
        if not is_workbook(members):
            listed = some((member.filename for member in members), len(members))
            raise source.error(f"this zip archive holds {listed}; unpack it, and give one file")
        if sum(member.file_size for member in members) > unpacking_limit(len(source.text)):
            raise unpacks_too_far(source.name, len(source.text), "save it as CSV")
    if find_spec("python_calamine") is None:
        cause = "a workbook needs the excel extra: pip install python-calamine"
        raise error_at(source.name, None, cause)


def _choose(source: Source, sheets: list[Sheet], options: ReadOptions, of_nodes: bool) -> Sheet:
    """The one sheet that holds anything or, of several, the one with the header that is needed."""
    names = [sheet.name for sheet in sheets]
    if options.sheet is not None and options.sheet.casefold() not in map(str.casefold, names):
        cause = f"there is no sheet {quoted(options.sheet)}; there are {some(names, len(names), 8)}"
        raise error_at(source.name, None, cause)
    used = [sheet for sheet in sheets if sheet.rows]
    if not used:
        raise error_at(source.name, None, "the graph is empty: the sheet has no rows")
    fitting = [
        sheet
        for sheet in used
        if any(_is_header(row, options, of_nodes) for row in sheet.rows[:_TOP_ROWS])
    ] or used
    if len(fitting) > 1:
        listed = some([sheet.name for sheet in fitting], len(fitting), 8)
        advice = "choose with --sheet NAME" + " (for --nodes, save it on its own)" * of_nodes
        raise error_at(source.name, None, f"the table may be on the sheets {listed}; {advice}")
    return fitting[0]


def _is_header(row: list[Any], options: ReadOptions, of_nodes: bool) -> bool:
    chosen = {name.casefold(): role for role, name in options.named_columns.items()}
    names = [cell.strip() for cell in row if isinstance(cell, str)]
    has_ends = {"source", "target"} <= {chosen.get(n.casefold()) or role_of(n) for n in names}
    roles = {chosen.get(name.casefold()) or role_of(name, NODE_ROLE_NAMES) for name in names}
    return not has_ends and bool(roles & {"id", "x", "value", "income"}) if of_nodes else has_ends


def _texts(column: tuple[Any, ...], decimal: str | None) -> list[str]:
    texts = [_text(cell, decimal or ".") for cell in column]
    if any(isinstance(cell, str) and "," in cell and looks_numeric(cell) for cell in column):
        # Beside the text 1,5 the number 1.234 must not pass for a thousand.
        return [
            text + "0" * (isinstance(cell, float) and bool(_LIKE_THOUSANDS.fullmatch(text)))
            for cell, text in zip(column, texts, strict=True)
        ]
    return texts


def _text(cell: Any, decimal: str) -> str:
    """A number becomes the shortest decimal that stands for it, which is what was typed."""
    if isinstance(cell, float):
        return repr(cell).removesuffix(".0").replace(".", decimal)
    if isinstance(cell, datetime.date | datetime.time):
        return cell.isoformat()
    return str(cell).strip()
