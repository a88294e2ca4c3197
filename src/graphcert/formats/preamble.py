"""What the opening comments of SNAP's and KONECT's edge lists say about the graph."""

import re
from typing import NamedTuple

from graphcert.formats.options import ReadOptions
from graphcert.formats.source import Source

_KONECT = re.compile(rb"%[ \t]*(sym|asym|bip)\b")
_SNAP = re.compile(rb"#[ \t]*(Undirected|Directed) graph\b")


class Preamble(NamedTuple):
    directed: bool | None
    is_bipartite: bool

    @classmethod
    def of(cls, source: Source, options: ReadOptions) -> "Preamble":
        found = _KONECT.match(source.text) or _SNAP.match(source.text)
        # Saved results of the directed problems take these files as plain tables.
        if found is None or not (options.defaults.two_way or options.defaults.signs):
            return cls(None, False)
        return cls(found[1] in (b"asym", b"Directed"), found[1] == b"bip")
