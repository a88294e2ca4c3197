"""MineLib's .prec files: on each line a block, the count of its predecessors, and those."""

import re

import numpy as np

from graphcert.conventions.records import Ends, Places, Records
from graphcert.core.arrays import Array, first
from graphcert.core.errors import error_at
from graphcert.core.labels import number_ends
from graphcert.core.wording import counted, quoted
from graphcert.formats.options import ReadOptions
from graphcert.formats.source import Source

_NO_ID = re.compile(rb"(?<!\S)(?!\d{1,9}(?!\S))\S+")


def looks_like_prec(source: Source) -> bool:
    """Rows of several lengths, each of which counts its own further cells."""
    lines = re.sub(rb"%.*", b"", source.text[: 1 << 16]).splitlines()[:-1]
    rows = [line.split() for line in lines if line.strip()]
    fits = all(len(row) > 1 and row[1] == b"%d" % (len(row) - 2) for row in rows)
    return fits and len(set(map(len, rows))) > 1


def read(source: Source, options: ReadOptions) -> Records:
    before, after, lines, blocks = _arcs(source)
    tails, heads, labels = number_ends(np.append(blocks, before), np.append(blocks, after), None)
    ends = Ends(tuple(map(str, labels)), (tails[len(blocks) :], heads[len(blocks) :]))
    places = Places(source.name, lines)
    return Records("MineLib precedences", "fixed", places, len(lines), ends=ends, directed=True)


def _arcs(source: Source) -> tuple[Array, Array, Array, Array]:
    """Each arc's predecessor, block and line; and the block of each row."""
    text = re.sub(rb"%.*", b"", source.text) if b"%" in source.text else source.text
    text = text.rstrip().removesuffix(b"EOF")
    characters = np.frombuffer(text, np.uint8)
    changes = np.flatnonzero(np.diff(characters > ord(" "), prepend=False, append=False))
    starts = changes[::2]
    is_bad = text.translate(None, b"0123456789 \t\n") or (changes[1::2] - starts > 9).any()
    if is_bad:
        bad = _NO_ID.search(text) or re.search(rb"[^\d \t\n]", text)
        assert bad is not None
        line = text.count(b"\n", 0, bad.start()) + 1
        cause = f"{quoted(bad[0].decode(errors='replace'))} is not a block's number or a count"
        raise error_at(source.name, line, cause)
    numbers = np.fromstring(text, np.int64, sep=" ") if len(starts) else np.empty(0, np.int64)
    bounds = np.r_[0, starts.searchsorted(np.flatnonzero(characters == ord("\n"))), len(starts)]
    lines = np.flatnonzero(np.diff(bounds))
    heads, sizes = bounds[lines], np.diff(bounds)[lines] - 2
    declared = numbers[np.minimum(heads + 1, len(numbers) - 1)]
    if (row := first(declared != sizes)) is not None:
        cause = f"the row counts {counted(declared[row], 'predecessor')}, but lists {sizes[row]}"
        raise error_at(
            source.name, lines[row] + 1, cause if sizes[row] >= 0 else "the row is too short"
        )
    before = np.delete(numbers, np.append(heads, heads + 1))
    return (
        before,
        numbers[heads].repeat(sizes),
        (lines + 1).astype(np.int32).repeat(sizes),
        numbers[heads],
    )
