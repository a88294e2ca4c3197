"""From the first lines of a delimited file: its delimiter, its comments, and where it starts."""

import csv
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

from graphcert.conventions.known import is_header_of_tool
from graphcert.conventions.mines.roles import NODE_ROLE_NAMES
from graphcert.conventions.streets.shapes import SHAPE_NAMES
from graphcert.core.columns import bare, role_of
from graphcert.core.errors import place, warn
from graphcert.core.signs import is_sign_word
from graphcert.formats.options import ReadOptions
from graphcert.formats.source import Source

SPACES = " "  # As a delimiter: any run of spaces and tabs.
DELIMITER_NAMES = {"\t": "tabs", ";": "semicolons", ",": "commas", "|": "bars", SPACES: "spaces"}
_SAMPLE_LINES, _SAMPLE_BYTES = 200, 1 << 20
_NEARBY_BYTES = 1 << 12  # More would find more rows among the comments, at a cost for each.
_COMMENT_MARKS = ("#", "%", "//")
_NUMBER = re.compile(
    r"[-+\u2212]?([.,]?\d([\d.,' \u00a0\u202f/]*\d)?\.?(e[-+]?\d+)?|inf|nan)", re.I
)


@dataclass(frozen=True)
class Line:
    number: int
    text: str
    end: int  # The offset of the next line.


@dataclass(frozen=True)
class Dialect:
    delimiter: str  # Empty for a file that is not text.
    comment: re.Pattern[bytes] | None  # None if the file has no comment mark at all.
    first: Line  # The header, or the first row.
    first_cells: list[str]
    width: int  # The usual number of cells in the rows after it.
    title: Line | None  # A lone cell that was skipped, which is right only above a header.


def looks_numeric(cell: str) -> bool:
    return _NUMBER.fullmatch(cell) is not None


def split(text: str, delimiter: str) -> list[str]:
    if '"' not in text:
        pieces = re.split("[ \t]+", text.strip()) if delimiter == SPACES else text.split(delimiter)
    else:
        text = text.replace("\t", " ").strip() if delimiter == SPACES else text
        try:
            pieces = next(csv.reader([text], delimiter=delimiter, skipinitialspace=True))
        except csv.Error:
            pieces = [text]
    return [piece.strip() for piece in pieces]


def filled(cells: list[str]) -> int:
    """The number of cells up to the last that holds something."""
    return max((at + 1 for at, cell in enumerate(cells) if cell), default=0)


def names_ends(cells: list[str], options: ReadOptions) -> bool:
    """Whether these cells name a source and a target, a shape, or a node table's columns."""
    chosen = {name.casefold(): role for role, name in options.named_columns.items()}
    names = [cell for cell in cells[:1000] if not looks_numeric(cell)]
    if options.is_current and is_header_of_tool(names):
        return True
    has_shapes = options.defaults.streets and options.is_current and len(names) == filled(cells)
    if has_shapes and any(bare(name) in SHAPE_NAMES for name in names):
        return True
    roles = {chosen.get(name.casefold()) or role_of(name) for name in names}
    node_roles = {chosen.get(name.casefold()) or role_of(name, NODE_ROLE_NAMES) for name in names}
    if len(names) == filled(cells) > 1 and node_roles & {"value", "income"}:
        return bool(node_roles & {"id", "x", "cost"}) or {"source", "target"} <= roles
    return {"source", "target"} <= roles and not (len(cells) > 2 and looks_numeric(cells[2]))


def detect(source: Source, options: ReadOptions) -> Dialect | None:
    """None for a file without rows."""
    lines = list(_sample(source.text))
    delimiter = options.delimiter
    if lines and (declared := re.fullmatch(r'"?sep=([ -~\t])"?', lines[0].text)):  # Excel's hint.
        delimiter, lines = delimiter or declared[1], lines[1:]
    plain = [line for line in lines if not _is_comment(line)] or lines
    delimiter = delimiter or max(DELIMITER_NAMES, key=lambda mark: _merit(plain, mark, options))
    present = [mark for mark in _COMMENT_MARKS if mark[:1].encode() in source.text]
    marks = tuple(mark for mark in present if not _starts_names(source, mark, delimiter))
    pattern = _comment_pattern(marks) if present else None
    comments = [line for line in lines if pattern and pattern.match(line.text.encode())]
    skipped = {line.number for line in comments}
    rows = [(line, split(line.text, delimiter)) for line in lines if line.number not in skipped]
    rows = [(line, cells) for line, cells in rows if any(cells)]
    if not rows:
        return None

    start, title = _start(rows, options)
    first, cells = rows[start]
    widths = Counter(len(cells) for _, cells in rows[start + 1 :] or rows[start:])
    width = max(widths, key=lambda width: (widths[width], width))
    above = [line for line in comments if line.number < first.number]
    if above and options.header is not False and not names_ends(cells, options):
        text = above[-1].text.lstrip("#%/ \t")
        for names in (split(text, delimiter), split(text, SPACES)):
            if len(names) == width and names_ends(names, options):  # As NumPy and SNAP write it.
                return Dialect(delimiter, pattern, above[-1], names, width, None)
    if rowlike := [
        line for line in above if looks_like_row(line.text, delimiter, width, source.text)
    ]:
        warn_of_skipped_row(source.name, rowlike[0].number)
    return Dialect(delimiter, pattern, first, cells, width, title)


def of_cells(rows: list[tuple[Line, list[str]]], options: ReadOptions) -> Dialect:
    """For the first rows of a sheet, which need no splitting."""
    start, title = _start([(line, cells[: filled(cells)]) for line, cells in rows], options)
    return Dialect("", None, *rows[start], len(rows[start][1]), title)


def _start(rows: list[tuple[Line, list[str]]], options: ReadOptions) -> tuple[int, Line | None]:
    """The place of the header or the first row, and any lone cell that was skipped above it."""
    if (start := _header_place(rows, options)) is not None:
        return start, None
    start = next((at for at, (_, cells) in enumerate(rows) if filled(cells) > 1), 0)
    return start, rows[0][0] if start else None


def _comment_pattern(marks: tuple[str, ...]) -> re.Pattern[bytes]:
    """A line that starts with one of `marks`, or with any mark and a space."""
    starts = [*marks, *(rf"{mark}+[ \t]" for mark in _COMMENT_MARKS)]
    return re.compile(rf"^[ \t]*(?:{'|'.join(starts)}).*".encode(), re.MULTILINE)


def looks_like_row(comment: str, delimiter: str, width: int, text: bytes) -> bool:
    cells = split(comment, delimiter)
    if len(cells) != width or not re.match(r"(#|%|//)[^#%/=*_\s-]|[#%]-\d", cells[0]):
        return False
    if any(looks_numeric(cell) or is_sign_word(cell) for cell in cells[2:]):
        return not names_a_role(cells[1:])
    if delimiter == SPACES:  # Words have spaces too, so the second must be a node's name.
        name = cells[1].encode() if width == 2 and not looks_numeric(cells[1]) else None
        return name is not None and text[:_NEARBY_BYTES].split().count(name) > 1
    return not names_a_role([cells[0].lstrip("#%/"), *cells[1:]])


def names_a_role(cells: list[str]) -> bool:
    return any(len(cell) > 1 and role_of(cell) for cell in cells)


def warn_of_skipped_row(file: str, line: int) -> None:
    warn(
        f"{place(file, line)}: skipped as a comment, like every line that starts with # or %; "
        "if that mark is part of a name, put the name in double quotes"
    )


def _sample(text: bytes) -> Iterator[Line]:
    """The lines that hold something, until enough of them are no comments."""
    number = offset = rows = size = 0
    for match in re.finditer(rb"^[ \t]*[^ \t\n].*", text, re.MULTILINE):
        number += text.count(b"\n", offset, match.start())
        offset = match.start()
        line = Line(number + 1, match[0].decode(), match.end() + 1)
        yield line
        if not _is_comment(line):
            rows, size = rows + 1, size + len(line.text)
        if rows >= _SAMPLE_LINES or (size > _SAMPLE_BYTES and rows > 3):
            return


def _is_comment(line: Line) -> bool:
    return line.text.lstrip().startswith(_COMMENT_MARKS)


def _starts_names(source: Source, mark: str, delimiter: str) -> bool:
    """Whether the mark starts a name in some second column, as in a network of hashtags."""
    gap = r" \t" if delimiter == SPACES else re.escape(delimiter)
    glued = re.finditer(rf"{mark}(?<=[{gap}]{mark})\w".encode(), source.text)
    for match in islice(glued, 1000):
        before = source.text[source.text.rfind(b"\n", 0, match.start()) + 1 : match.start()]
        if re.fullmatch(rf"[^{gap}]*\w[{gap}]".encode(), before):
            return True
    return False


def _merit(lines: list[Line], delimiter: str, options: ReadOptions) -> tuple[bool, ...]:
    """Of equally good delimiters, the earliest of `DELIMITER_NAMES` is taken."""
    rows = [split(line.text, delimiter) for line in lines]
    widths = Counter(len(cells) for cells in rows if len(cells) > 1)
    usual = max(widths.values(), default=0)
    weighted = sum(len(cells) > 2 and looks_numeric(cells[2]) for cells in rows)
    splits_most = 2 * widths.total() >= len(rows) > 0
    # A title such as "Flights from Oslo to Rome", or a sentence in some cell, must not pass for a
    # header split by spaces.
    is_usual = usual > 1 and 3 * usual >= len(rows) and not any(map(_is_delimited, lines[:1]))
    headed = any(
        names_ends(cells, options)
        and (delimiter != SPACES or (is_usual and widths[len(cells)] == usual))
        for cells in islice(rows, 20)
    )
    all_tabs = delimiter == "\t" and usual == len(rows)
    return splits_most, headed, all_tabs, 2 * weighted >= len(rows), 5 * usual >= 4 * len(rows)


def _is_delimited(line: Line) -> bool:
    """Whether a line is several words with a mark between them, and no space at all."""
    return re.fullmatch(r"[^\s,;|]+([,;|][^\s,;|]*){2,}", line.text) is not None


def _header_place(rows: list[tuple[Line, list[str]]], options: ReadOptions) -> int | None:
    """Where the column names stand, unless something that may be an edge comes before them."""
    if options.header is False:
        return None
    top = [cells for _, cells in rows[:20]]
    named = [names_ends(cells, options) for cells in top]
    for at, cells in enumerate(top):
        following = top[at + 1] if at + 1 < len(top) else cells
        is_title = filled(cells) > len(following) and any(named[at + 1 :])
        may_be_edge = at > 0 and len(cells) == 2 and max(map(len, cells)) == 1
        if named[at] and not is_title and not may_be_edge:
            return at
        if at and max(map(filled, top[:at])) < filled(cells) and _heads_matrix(cells, following):
            return at
        if len(cells) == len(following) > 2 and looks_numeric(cells[2]) and all(cells[:2]):
            return None
    return None


def _heads_matrix(cells: list[str], following: list[str]) -> bool:
    """Whether these are labels, and the next row is one of them with its numbers."""
    labels = cells[1 : filled(cells)]
    are_labels = not cells[0] or not all(map(looks_numeric, labels))
    has_numbers = all(looks_numeric(cell) for cell in following[1:] if cell)
    return len(labels) > 1 and are_labels and following[0] in labels and has_numbers
