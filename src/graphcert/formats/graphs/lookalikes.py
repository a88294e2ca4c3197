"""Formats that we do not read, and that would pass for a list of edges."""

import re
from collections import Counter

from graphcert.formats.options import ReadOptions
from graphcert.formats.source import Source

_TGF_DIVIDER = re.compile(rb"\n#[ \t]*\n")
_METIS_HEADER = re.compile(
    rb"(?:\s*+%.*+)*+\s*+(\d{1,18})[ \t]+(\d{1,18})"
    rb"(?:[ \t]+([01]{1,3})(?:[ \t]+(\d{1,3}))?)?[ \t]*\n"
)


def tgf(source: Source, options: ReadOptions) -> bool:
    """A line for each node, a line with only #, and then edges between those nodes."""
    if b"#" not in source.text or (divider := _TGF_DIVIDER.search(source.text)) is None:
        return False
    ids = [line.split()[0] for line in source.text[: divider.start()].split(b"\n") if line.strip()]
    rows = [line.split()[:2] for line in source.text[divider.end() :].split(b"\n") if line.strip()]
    known = set(ids)
    fits = all(len(ends) == 2 and known.issuperset(ends) for ends in rows)
    return fits and bool(rows) and len(known) == len(ids)


def metis(source: Source, options: ReadOptions) -> bool:
    """Under the counts, line i lists the neighbours of node i, so each edge comes twice."""
    if (header := _METIS_HEADER.match(source.text)) is None:
        return False
    nodes, edges = int(header[1]), int(header[2])
    breaks = source.text.count(b"\n", header.end())
    if not nodes <= breaks + 1 <= nodes + 2 + source.text.count(b"%", header.end()):
        return False
    has_sizes, has_node_weights, has_weights = (
        digit == ord("1") for digit in (header[3] or b"").zfill(3)
    )
    skipped = has_sizes + has_node_weights * int(header[4] or 1)
    lines = [line for line in source.text[header.end() :].split(b"\n") if not line.startswith(b"%")]
    arcs = Counter(
        (b"%d" % node, neighbour)
        for node, line in enumerate(lines, 1)
        for neighbour in line.split()[skipped :: 1 + has_weights]
    )
    is_mutual = all(arcs[other, node] == count for (node, other), count in arcs.items())
    return is_mutual and arcs.total() == 2 * edges > 0
