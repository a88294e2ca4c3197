"""The cells of a workbook, fetched by a process of their own.

Calamine fills the whole rectangle around a sheet's cells, and aborts if that does not fit. One
stray cell far away is enough. So its memory is capped, and the abort ends only that process.
"""

import io
import pickle
import resource
import subprocess
import sys
from contextlib import suppress
from typing import Any, NamedTuple

from graphcert.core.errors import error_at
from graphcert.core.wording import printable
from graphcert.formats.source import Source, unpacking_limit

_SPARE_BYTES = 768 << 20
_TOO_LARGE = "it is damaged, or too large for memory, as when one cell lies far from the others"


class Sheet(NamedTuple):
    name: str
    corner: tuple[int, int]  # The empty rows above, and the empty columns to the left.
    rows: list[list[Any]]


def read_sheets(source: Source, only: str | None) -> list[Sheet]:
    """Every sheet. Rows come with the one called `only` or, without that, with the visible ones."""
    command = [sys.executable, "-P", "-m", __name__]
    request = pickle.dumps((source.text, only))
    done = subprocess.run(command, input=request, capture_output=True, check=False)
    answer = pickle.loads(done.stdout) if done.returncode == 0 else _TOO_LARGE
    if isinstance(answer, str):
        raise error_at(source.name, None, f"the workbook cannot be read: {printable(answer)}")
    return [Sheet(*sheet) for sheet in answer]


def _fetch(contents: bytes, only: str | None) -> list[tuple[Any, ...]] | str:
    from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    sheets: list[tuple[Any, ...]] = []
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(contents))
        for about in book.sheets_metadata:
            is_wanted = about.visible == SheetVisibleEnum.Visible
            if only is not None:
                is_wanted = about.name.casefold() == only.casefold()
            if is_wanted and about.typ == SheetTypeEnum.WorkSheet:
                sheet = book.get_sheet_by_name(about.name)
                sheets.append((about.name, sheet.start or (0, 0), sheet.to_python()))
            else:
                sheets.append((about.name, (0, 0), []))
    except CalamineError as error:
        return _TOO_LARGE if "Cell limit" in str(error) else str(error)[:200]
    return sheets


def _serve() -> None:
    contents, only = pickle.load(sys.stdin.buffer)
    most = _SPARE_BYTES + unpacking_limit(len(contents))
    for kind, limit in ((resource.RLIMIT_AS, most), (resource.RLIMIT_CORE, 0)):
        with suppress(ValueError, OSError):  # A lower cap is in force, or the system has none.
            resource.setrlimit(kind, (limit, limit))
    pickle.dump(_fetch(contents, only), sys.stdout.buffer)


if __name__ == "__main__":
    _serve()
