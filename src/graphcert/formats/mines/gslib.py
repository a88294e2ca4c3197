"""GSLIB's Geo-EAS files: a title, the number of variables, their names, and then the rows."""

import re
from dataclasses import replace

from graphcert.formats.source import Source
from graphcert.formats.tables.dialect import looks_numeric

_START = re.compile(rb"(.*)\n[ \t]*([1-9]\d{0,2})((?:[ \t]+[-+.\deE]+)*)[ \t]*\n")


def as_table(source: Source) -> Source | None:
    """The same rows on the same lines, under a header. None for a file of another kind."""
    start = None if source.container else _START.match(source.text[: 1 << 12])
    if start is None:
        return None
    count = int(start[2])
    *lines, body = source.text[start.end() :].split(b"\n", count)
    names = [line.decode().strip() for line in lines]
    first_row = body[: 1 << 16].partition(b"\n")[0].decode(errors="replace").split()
    are_names = all(name and not looks_numeric(name.split()[0]) for name in names)
    if len(names) != count or not are_names or len(first_row) != count:
        return None
    header = " ".join("_".join(name.replace('"', "").split()) for name in names)
    return replace(source, text=b"\n" * (count + 1) + header.encode() + b"\n" + body)


def title_of(source: Source) -> str:
    """With what follows the number of variables. Either may give the grid."""
    start = _START.match(source.text[: 1 << 12])
    assert start is not None
    return f"{start[3].decode()}\n{start[1].decode()}"


def stated_grid(title: str, rows: int) -> tuple[tuple[int, ...], tuple[float, ...] | None] | None:
    """Three counts that multiply to the rows; and the block size, if an origin and it follow."""
    for line in title.splitlines():
        numbers = re.findall(r"(?<![\d.])-?\d{1,9}(?:\.\d*(?:[eE][-+]?\d\d?)?)?(?![\d.])", line)
        for at in range(len(numbers) - 2):
            shape = tuple(int(text) if text.isdigit() else 0 for text in numbers[at : at + 3])
            if shape[0] * shape[1] * shape[2] == rows:
                size = tuple(map(float, numbers[at + 6 : at + 9]))
                return shape, size if len(size) == 3 and min(size) > 0 else None
    return None
