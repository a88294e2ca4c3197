"""The names by which a column announces its role, in files, data frames and attributes alike."""

import re
from collections.abc import Mapping
from typing import Any, TypeAlias

Names: TypeAlias = Mapping[str, tuple[str, ...]]
ROLE_NAMES = {
    "source": (
        *("source", "from", "tail", "src", "u", "node1", "before", "tf", "regulator"),
        *("parent", "origin", "fromnode", "fromnodeid", "fromid", "sourcenode", "sourceid"),
    ),
    "target": (
        *("target", "to", "head", "dst", "v", "node2", "after"),
        *("child", "destination", "dest", "tonode", "tonodeid", "toid", "targetnode", "targetid"),
    ),
    "weight": ("weight", "w", "cost", "length", "distance", "rating", "score", "weights"),
    "sign": ("sign", "interaction", "regulation", "effect", "mor"),
    "oneway": ("oneway", "directed"),
}

# 1: one way; 0: both ways; -1: one way, against the order of the row's ends.
ONE_WAY_WORDS = {
    **dict.fromkeys(("yes", "y", "true", "t", "1", "1.0", "directed"), 1),
    **dict.fromkeys(("no", "n", "false", "f", "0", "0.0", "undirected", "mutual"), 0),
    **dict.fromkeys(("-1", "-1.0"), -1),
}


def role_of(name: Any, known: Names = ROLE_NAMES) -> str | None:
    """The role that a column's name announces, whatever its case, spacing or unit.

    >>> role_of("Node 1"), role_of("Length (km)"), role_of("pubmed")
    ('source', 'weight', None)
    """
    plain = bare(name)
    return next((role for role, names in known.items() if plain in names), None)


def bare(name: Any) -> str:
    return re.sub(r"\([^()]*\)$|\[[^][]*\]$|[\s_.-]", "", str(name).strip()).casefold()
