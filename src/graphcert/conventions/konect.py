"""What the opening comments of KONECT's and SNAP's edge lists say about the graph."""

import re
from dataclasses import replace

import numpy as np

from graphcert.conventions.choices import Choices
from graphcert.conventions.defaults import ARCS
from graphcert.conventions.records import Ends, Records

_KONECT = re.compile(r"%[ \t]*(sym|asym|bip)\b")
_SNAP = re.compile(r"#[ \t]*(Undirected|Directed) graph\b")


def _stated(pattern: re.Pattern[str], records: Records, choices: Choices) -> str | None:
    # A precedence has a direction whatever the comment says. So had every arc, for format 1.
    if choices.defaults.precedences or (choices.defaults == ARCS and not choices.is_current):
        return None
    found = pattern.match(records.comment)
    return found[1] if found else None


def direction(records: Records, choices: Choices) -> Records | None:
    kind = _stated(_KONECT, records, choices)
    return None if kind is None else records.with_direction(kind == "asym")


def snap_direction(records: Records, choices: Choices) -> Records | None:
    kind = _stated(_SNAP, records, choices)
    return None if kind is None else records.with_direction(kind == "Directed")


def two_sides(records: Records, choices: Choices) -> Records | None:
    """In a bipartite list each column numbers its own kind of node."""
    if _stated(_KONECT, records, choices) != "bip":
        return None
    ends, _ = records.numbered()
    size, count = len(ends.labels), records.count
    used, places = np.unique(np.append(ends.source, ends.target + size), return_inverse=True)
    sides, nodes = np.divmod(used, size)
    labels = tuple(f"{'LR'[side]}{ends.labels[at]}" for side, at in zip(sides, nodes, strict=True))
    listed = places[:count].astype(np.int32), places[count:].astype(np.int32)
    return replace(records, ends=Ends(labels, listed))
