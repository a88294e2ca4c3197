"""The types of `read_graph`'s arguments, so that a type checker catches a wrong word."""

from collections.abc import Mapping
from typing import Any, Literal, TypeAlias, TypedDict

from graphcert.core.matrices import Zeros

ProblemName: TypeAlias = Literal[
    "arborescence", "branching", "disjoint",
    "closure", "optimal-closures", "shells", "select", "schedule",
    "balance", "frustration",
    "path", "parity", "distances", "influence", "cycle", "loops",
    "euler", "postman",
]  # fmt: skip
FormatName: TypeAlias = Literal[
    "edges", "matrix", "counted", "csv", "tsv", "xlsx", "excel", "parquet",
    "edgelist", "snap", "konect", "prec",
    "json", "node-link", "graphml", "gexf", "gml", "dot", "gv", "graphviz",
    "pajek", "net", "sif", "dimacs", "dl", "bnet", "mtx", "matrixmarket", "matrix-market",
    "osm", "pbf", "overpass", "geojson", "wkt", "geopackage", "gpkg", "shapefile", "shp",
    "geoparquet",
]  # fmt: skip
DecimalMark: TypeAlias = Literal[".", ","]
StreetNetwork: TypeAlias = Literal["drive", "bike", "walk", "all"]


class ReadArguments(TypedDict, total=False):
    """Those that do not decide between a `Graph` and a `BlockModel`."""

    problem: ProblemName | None
    format: FormatName | None
    columns: Mapping[str, str | int] | str | None
    directed: bool | None
    unweighted: bool
    zeros: Zeros | None
    header: bool | None
    delimiter: str | None
    decimal: DecimalMark | None
    encoding: str | None
    sheet: str | None
    layer: str | int | None
    merge_pairs: bool
    ignore_case: bool
    missing: Any
    negative: Any
    nodes: Any
    economics: Any
    area: Any
    network: StreetNetwork | None
    no_turn_bans: bool
