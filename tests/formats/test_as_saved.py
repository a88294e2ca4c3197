"""Every reader gives the same answer for a file however it was saved."""

import bz2
import gzip
import lzma

import pytest

from graphcert import BlockModel, read_graph
from tests.core.test_graph import edges

pytestmark = pytest.mark.filterwarnings("ignore:.*Windows-1252")

TABLES = {
    "edges": ("from,to,cost\nSé,007,1.5\n007,NA,2000\nNA,1e5,3\n", {}),
    "signed": ("source,target,sign,weight\nSé,007,-,1.5\n007,NA,+,2000\n", {"problem": "path"}),
    "streets": ("u,v,length,oneway\nSé,007,1.5,yes\n007,NA,2000,no\n", {"problem": "postman"}),
    "matrix": (",Sé,007,NA\nSé,,1.5,2000\n007,2,,3\nNA,4,5,\n", {}),
    "named matrix": ("town,Sé,007,NA\nSé,,1.5,2000\n007,2,,3\nNA,4,5,\n", {}),
    "nodes": ("id,cost,income\nSé,3,1.5\n007,3,2000\n", None),
    "blocks": ("x,y,z,value\n0,0,0,2000\n0,0,1,-1.5\n1,0,1,-3\n", {"slope": 45}),
}
TEXTS = {
    "a.json": '{"nodes": [],\n"links": [{"source": "Sé", "target": "007"}]}',
    "a.net": '*Vertices 2\n1 "Sé"\n2 007\n*Arcs\n1 2 1.5\n',
    "a.sif": "Sé\tactivates\t007\n007\tinhibits\tNA\n",
    "a.prec": "% Sé\n0 0\n1 1 0\n",
    "a.graphml": '<?xml version="1.0"?>\n<graphml><graph>\n'
    '<edge source="Sé" target="007"/></graph></graphml>',
    "a.gexf": '<gexf><graph>\n<edge source="Sé" target="007" weight="1.5"/></graph></gexf>',
    "a.gml": 'graph [\nnode [ id 0 label "Sé" ]\nedge [ source 0 target 0 weight 1.5 ]\n]\n',
    "a.mtx": "%%MatrixMarket matrix coordinate real general\n% Sé\n2 2 1\n1 2 1.5\n",
}
BYTES = {
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 unmarked": lambda text: text.encode("utf-16-le"),
    "code page": lambda text: text.encode("cp1252"),
    "windows line ends": lambda text: text.replace("\n", "\r\n"),
    "old mac line ends": lambda text: text.replace("\n", "\r"),
    "empty lines": lambda text: "\n" + text.replace("\n", "\n\n"),
    "gzip": lambda text: gzip.compress(text.encode("utf-16")),
    "bzip2": lambda text: bz2.compress(text.encode()),
    "xz": lambda text: lzma.compress(text.encode()),
}


def by_row(change, mark=","):
    return lambda text: "".join(
        mark.join(change(row.split(","))) + "\n" for row in text.splitlines()
    )


LAYOUTS = {
    "tabs": by_row(list, "\t"),
    "semicolons": lambda text: by_row(list, ";")(text).replace(".", ",").replace("2000", "2.000"),
    "spaces": by_row(lambda row: [cell or '""' for cell in row], "   "),
    "quotes": by_row(lambda row: [f'"{cell}"' for cell in row]),
    "padding": by_row(lambda row: [f" {cell}  " for cell in row]),
    "title": lambda text: "Survey of May\n\n" + text,
    "title from a spreadsheet": lambda text: "Survey of May,,,\n,,,\n" + text,
    "two titles": lambda text: "Survey of May\nExported,2020-05-01\n" + text,
    "empty rows": lambda text: text.replace("\n", "\n,,\n"),
    "trailing columns": by_row(lambda row: [*row, "", ""]),
    "thousands": lambda text: text.replace("2000", '"2,000.0"'),
    "exponents": lambda text: text.replace("2000", "2E+03").replace("1.5", "15e-1"),
    "upper case": lambda text: text.replace(top := text.partition("\n")[0], top.upper()),
    "an empty first column": by_row(lambda row: ["", *row]),
}
NAMED_COLUMNS = {
    "any order": by_row(reversed),
    "extra columns": by_row(lambda row: ["note", *row, "remark"]),
}


@pytest.fixture
def answer(write, tmp_path):
    (tmp_path / "meus dados é").mkdir()

    def answer(contents, options, name="a.csv"):
        path = write(contents, f"meus dados é/ção {name}")
        if options is None:
            graph = read_graph(write("before,after\nSé,007\n"), problem="closure", nodes=path)
            return graph.nodes, [list(graph.node_data[name]) for name in ("cost", "income")]
        graph = read_graph(path, **options)
        if isinstance(graph, BlockModel):
            return graph.shape, graph.node_data["value"].tolist()
        return edges(graph), str(graph.directed), str(graph.sign)

    return answer


@pytest.mark.parametrize("name", TEXTS)
def test_a_graph_format(answer, name):
    clean = answer(TEXTS[name], {}, name)
    for way, save in BYTES.items():
        assert answer(save(TEXTS[name]), {}, name) == clean, way


@pytest.mark.parametrize("name", TABLES)
def test_a_table(answer, name):
    text, options = TABLES[name]
    clean = answer(text, options)
    for way, save in (BYTES | LAYOUTS | ({} if "matrix" in name else NAMED_COLUMNS)).items():
        assert answer(save(text), options) == clean, way
