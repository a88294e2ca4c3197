"""What each kind of problem makes of data that does not say how it is meant."""

from typing import Literal, NamedTuple

# The rules of reading go by the result format that they came with. An old result is checked
# against its file as that was read at the time.
EDITION = 2


class ReadDefaults(NamedTuple):
    two_way: bool = False  # A plain table, and a symmetric matrix, are undirected.
    signs: Literal["balance", "paths"] | None = None
    streets: bool = False  # OSMnx's two records of a two-way street are one edge.
    precedences: bool = False  # An arc says which node comes first, and the nodes hold the values.


ARCS = ReadDefaults()
PRECEDENCES = ReadDefaults(precedences=True)
CAMPS = ReadDefaults(two_way=True, signs="balance")
SIGNED_PATHS = ReadDefaults(two_way=True, signs="paths")
PARITY_PATHS = ReadDefaults(two_way=True)
INFLUENCE = ReadDefaults(signs="paths")
STREETS = ReadDefaults(two_way=True, streets=True)
