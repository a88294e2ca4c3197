"""The table of formats: one row for each, in the order in which they are tried."""

import re
from collections.abc import Iterable
from importlib import import_module
from typing import TYPE_CHECKING, Any

from graphcert.core.errors import error_at
from graphcert.formats.format import Format
from graphcert.formats.maps import rows as maps
from graphcert.formats.mines import rows as mines

if TYPE_CHECKING:
    from graphcert.formats.options import ReadOptions
    from graphcert.formats.source import Source

_XML = rb"(?s)(\s*+(<\?.*?\?>|<!--.*?-->|<!DOCTYPE[^>]*>))*+\s*<(\w+:)?"
_COUNTS = rb"(\s*+[#%].*+)*+\s*+\d+(?=[ \t,\n])"
_AS_GRAPHML = "open it in %s and export the network as GraphML"
_AS_TABLE = "save its edges as a table, with a source and a target on each row"
_FROM_R = "in R, save the table or the matrix with write.csv, or a graph with igraph's write_graph"
_FROM_PYTHON = "load it in Python with %s, and pass that to read_graph or to a solver"

FORMATS = (
    *maps.FORMATS,
    *mines.FORMATS,
    Format("edges", "tables.edge_list", aliases=("edgelist", "snap", "konect"), since=1),
    Format("matrix", "tables.matrix", since=1),
    Format(
        "json",
        "graphs.node_link",
        ("json",),
        rb'\s*(\{\s*["}]|\[\s*[{\[])',
        aliases=("node-link",),
        has_node_data=True,
        since=1,
    ),
    Format(
        "pajek",
        "graphs.pajek",
        ("paj",),
        rb"(?i)(\s*+%.*+)*+\s*\*(vertices|network|arcs|edges)(?![^ \t\n])"
        rb"|(\s*+(%.*+\s*+)*+[^\n]++){1,20}?(\s*+%.*+)*+\s*\*vertices[ \t]+\d",
        aliases=("net",),
        since=1,
    ),
    Format("sif", "graphs.sif", ("sif",), since=1),
    Format(
        "mtx",
        "graphs.matrix_market",
        ("mtx",),
        rb"(?i)\s*%%?MatrixMarket\s",
        aliases=("matrixmarket", "matrix-market"),
        since=1,
    ),
    Format(
        "gml",
        "graphs.gml",
        ("gml",),
        rb"(?i)(\s*+(#|Creator\s|Version\s).*+)*+\s*graph\s*\[\s",
        has_node_data=True,
        since=1,
    ),
    Format("gexf", "graphs.gexf", ("gexf",), _XML + rb"gexf[\s>]", has_node_data=True, since=1),
    Format("SBML", start=_XML + rb"sbml[\s>]", advice=_AS_GRAPHML % "Cytoscape (with cy3sbml)"),
    Format("KGML", start=_XML + rb"pathway\s", advice=_AS_GRAPHML % "Cytoscape (with KEGGscape)"),
    Format("BioPAX or other RDF", start=_XML + rb"RDF\s", advice=_AS_GRAPHML % "Cytoscape"),
    Format(
        "XGMML", None, ("xgmml",), _XML + rb"graph\s[^>]*XGMML", advice=_AS_GRAPHML % "Cytoscape"
    ),
    Format(
        "graphml",
        "graphs.graphml",
        ("graphml",),
        rb"\s*<(\?xml\s|graphml[\s>]|!DOCTYPE|!--)",
        has_node_data=True,
        since=1,
    ),
    Format(
        "dot",
        "graphs.dot",
        ("dot", "gv"),
        rb'(?i)(\s*+(//.*+|#.*+|/\*(?s:.*?)\*/))*+\s*(strict\s+)?(di)?graph(\s*"[^"]*"|\s+[^\s{]+)?\s*\{',
        aliases=("gv", "graphviz"),
        has_node_data=True,
    ),
    Format(
        "dimacs",
        "graphs.dimacs",
        start=rb"(\s*+c.*+)*+\s*(p[ \t]+([a-z]{2,6}[ \t]+){1,3}\d+([ \t]+\d+|\s+v\s)"
        rb"|(a \d+ \d+ -?\d+\n){2})",
    ),
    Format(
        "dl", "graphs.ucinet", ("dl",), rb"(?i)\s*dl[\s,:]+(n[rcm]?|format)\s*[=\s]\s*(\d|[a-z]{8})"
    ),
    Format(
        "bnet",
        "graphs.bnet",
        ("bnet",),
        rb"(?i)(\s*+#.*+)*+\s*targets[ \t]*,[ \t]*f(actors|unctions)"
        # Without the header: a negation near the top, and nothing but rules.
        rb"|(?=(?s:.{0,4000}?)[,&|(][ \t]*![\w(])(\s*+(#.*+|\w+[ \t]*,[\w \t()!&|]++))*+\s*\Z",
    ),
    Format(
        "TGF", "graphs.lookalikes:tgf", ("tgf",), rb"\s*+[^#]", True, advice=_AS_GRAPHML % "yEd"
    ),
    Format("METIS", "graphs.lookalikes:metis", ("metis",), _COUNTS, True, advice=_AS_TABLE),
    Format("counted", "tables.counted", start=_COUNTS, confirms=True),
    Format(
        "TSPLIB",
        suffixes=("tsp", "atsp", "hcp", "sop"),
        start=rb"(\s*+[A-Z_]+[ \t]*:.*+)*?\s*+DIMENSION[ \t]*:",
        advice="load it with the package tsplib95, and pass problem.get_graph() to a solver",
    ),
    Format("SteinLib's STP", start=rb"(?i)\s*33D32945", advice=_AS_TABLE),
    Format("GDF", start=rb"(?i)\s*nodedef>", advice=_AS_GRAPHML % "Gephi"),
    Format("VNA", start=rb"(?i)\s*\*(node|tie) (data|properties)", advice=_AS_GRAPHML % "Gephi"),
    Format(
        "LEDA", start=rb"(\s*+#.*+)*+\s*LEDA\.GRAPH", advice=_FROM_PYTHON % "networkx.read_leda"
    ),
    Format(
        "graph6 or sparse6",
        suffixes=("g6", "s6"),
        start=rb">>(graph|sparse)6<<",
        advice=_FROM_PYTHON % "networkx.read_graph6 or read_sparse6",
    ),
    Format(
        "R's data",
        start=rb"RD[ABX][23]\n|[XB]\n\0|A\n[23]\n\d{5,}\n",
        is_binary=True,
        advice=_FROM_R,
    ),
    Format("NumPy's .npy", start=rb"\x93NUMPY", is_binary=True, advice=_FROM_PYTHON % "numpy.load"),
    Format(
        "NumPy's .npz",
        start=rb"(?s)PK\x03\x04.{26}[\w.-]{1,200}\.npy",
        is_binary=True,
        advice=_FROM_PYTHON % "numpy.load or scipy.sparse.load_npz",
    ),
    Format(
        "MATLAB's .mat",
        start=rb"MATLAB \d\.\d MAT",
        is_binary=True,
        advice=_FROM_PYTHON % "scipy.io.loadmat",
    ),
    Format(
        "Feather", start=rb"ARROW1\0", is_binary=True, advice=_FROM_PYTHON % "pandas.read_feather"
    ),
    Format(
        "pickle",
        start=rb"\x80[\x02-\x05][\x95c}\]]",
        is_binary=True,
        advice=_FROM_PYTHON % "pickle",
    ),
)
# The kinds of table tell themselves apart, so their names choose nothing.
TABLE_NAMES = ("csv", "tsv", "xlsx", "excel", "parquet")
READABLE = {row.name: row for row in FORMATS if row.advice is None}


def is_binary_format(data: bytes) -> bool:
    return any(row.is_binary and row.start and re.match(row.start, data) for row in FORMATS)


def format_of(source: "Source", options: "ReadOptions") -> Format | None:
    """None for a table, which may be a list of edges or a matrix. Refuses what we only know."""
    if options.format is not None:
        row = READABLE[options.format]
        is_table = row.name in ("edges", "matrix")
        if source.container in ("workbook", "parquet") and not (is_table or row.is_binary):
            raise error_at(source.name, None, f"this file holds a table, not {row.name}")
        if source.container != "binary" or row.is_binary:
            return row
    is_binary = source.container is not None
    rows = [row for row in FORMATS if row.is_binary == is_binary]
    rows = [row for row in rows if options.is_current or row.since == 1]
    found = next(_matches(rows, source, options), None)
    if found is not None and found.advice is not None:
        cause = f"graphcert does not read {found.name} files; {found.advice}"
        raise error_at(source.name, None, cause)
    if found is None and source.container == "binary":
        raise error_at(source.name, None, "this is binary data, not text")
    return found


def _matches(rows: Iterable[Format], source: "Source", options: "ReadOptions") -> Any:
    """By the contents, and only then by the name of the file."""
    is_xml = re.match(_XML, source.text) is not None  # Spares compiling each such pattern.
    for row in rows:
        if row.start is None or (row.start.startswith(_XML) and not is_xml):
            continue
        is_by_name = source.has_suffix("sif", "prec") and row.confirms and not row.is_binary
        if is_by_name or not re.match(row.start, source.text):
            continue
        if not row.confirms or part_of(row, "recognises")(source, options):
            yield row
    yield from (row for row in rows if row.suffixes and source.has_suffix(*row.suffixes))


def part_of(row: Format, name: str) -> Any:
    """`read` or `recognises`. A module that serves several rows is named with the function."""
    module, _, own_name = (row.module or "").partition(":")
    return getattr(import_module(f"graphcert.formats.{module}"), own_name or name)
