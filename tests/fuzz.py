"""Fuzz a parser with atheris: `make fuzz PARSERS=csv FUZZ_SECONDS=60`.

Any input may be refused with a message. Any other exception is a finding, and so is a damaged
result that verifies with another optimum. Keep each as a test of its reader or checker.
"""

import contextlib
import copy
import io
import json
import pkgutil
import random
import sys
import tempfile
import warnings
from importlib import import_module
from pathlib import Path

import atheris

ARCHIVE = Path(__file__).parent / "formats" / "archive" / "1"
PROBLEMS = [None, "arborescence", "frustration", "path", "postman", "closure"]
OPTIONS = [
    *[{}] * 6,
    *({"header": flag} for flag in (True, False)),
    *({"directed": flag} for flag in (True, False)),
    {"format": "matrix", "zeros": "edge"},
    {"zeros": "absent"},
    {"decimal": ","},
    {"unweighted": True},
    {"negative": "0"},
    {"columns": "weight=3"},
    {"merge_pairs": True, "ignore_case": True, "missing": "1"},
    {"layer": "2"},
]
BLOCKS = [{"slope": 45}, {"slope": 45, "block_size": "2,2,1"}, {"slope": 45, "grid": "2,1,2"}]

with atheris.instrument_imports(include=["graphcert"]):
    import graphcert

    for module in pkgutil.walk_packages(graphcert.__path__, "graphcert."):
        if module.name.split(".")[1] not in ("__main__", "cli", "plot", "nx_backend"):
            import_module(module.name)
    from graphcert.app.lessons.service import respond_to_json


def _file(contents, name):
    file = io.BytesIO(contents)
    file.name = name
    return file


def reader(name, texts):
    """The first byte picks the problem and the options."""

    def read(data):
        problem, choice = divmod(data[0] if data else 0, len(OPTIONS))
        file, options = _file(data[1:], name), OPTIONS[choice]
        if name.startswith("blocks"):
            graphcert.read_graph(file, **BLOCKS[problem % len(BLOCKS)], **options)
        elif name.startswith("nodes"):
            arcs, problem = _file(b"u,v\nS\xc3\xa9,007\n", "a.csv"), PROBLEMS[4 + problem % 2]
            graphcert.read_graph(arcs, problem=problem, nodes=file, **options)
        else:
            graph = graphcert.read_graph(file, problem=PROBLEMS[problem % len(PROBLEMS)], **options)
            assert len(graph.source) == len(graph.target) == len(graph.weight)

    texts = [text if isinstance(text, bytes) else text.encode() for text in texts]
    return read, [bytes([len(OPTIONS) * problem]) + text for text in texts for problem in range(6)]


def map_reader(name, seeds):
    return lambda data: graphcert.read_graph(_file(data, name), problem="postman"), seeds


def economics():
    blocks = b"x,y,z,DENSITY,AU\n5,5,5,2.5,1.5\n5,5,15,2.5,0\n"

    def read(data):
        graphcert.read_graph(
            _file(blocks, "a.csv"), slope=45, block_size=10, economics=_file(data, "a.toml")
        )

    return read, [(Path(__file__).parents[1] / "examples" / "mine.toml").read_bytes()]


def results():
    graphs, optima = {}, {}
    for path in ARCHIVE.glob("*.json"):
        result, kind = graphcert.load_result(path), path.stem.partition("-")[0]
        file = ARCHIVE / f"{kind if (ARCHIVE / f'{kind}.csv').exists() else 'graph'}.csv"
        options = {"problem": result.problem, **result._input["options"]}
        nodes = ARCHIVE / "nodes.csv" if kind == "arcs" else None
        digest = result._input["digest"]
        graphs[digest] = graphcert.read_graph(file, nodes=nodes, **options)
        optima[digest, repr(result.question)] = result.status, result.exact

    def check(data):
        result = graphcert.load_result(io.BytesIO(data))
        digest = str(result._input.get("digest"))
        proof = graphcert.verify(graphs.get(digest, next(iter(graphs.values()))), result)
        known = optima.get((digest, repr(result.question)))
        if known and proof.certified and "stopped" not in (known[0], proof.status):
            assert (result.status, result.exact) == known
        str(proof)

    return with_edits(check, [path.read_bytes() for path in sorted(ARCHIVE.glob("*.json"))])


def lessons():
    from tests.app.library import EXAMPLES, static_json

    seeds = [{"lesson": name, "graph": static_json(f"examples/{e}.json")} for name, e in EXAMPLES]
    return with_edits(respond_to_json, [json.dumps(seed).encode() for seed in seeds])


def with_edits(attempt, documents):
    """Few changes of bytes leave JSON that reaches a checker, so short inputs spell edits."""

    def edit_and_attempt(data):
        if len(data) > 25 or not data:
            return attempt(data)
        document = json.loads(documents[data[0] % len(documents)])
        for at in range(1, len(data), 4):
            edit(document, random.Random(data[at : at + 4]))
        return attempt(json.dumps(document).encode())

    return edit_and_attempt, [*documents, *(bytes([at, 0]) for at in range(len(documents)))]


def edit(holder, draws):
    from tests.damage import JUNK, _places

    places = list(_places(holder))
    (*above, key), value = draws.choice(places)
    for step in above:
        holder = holder[step]
    choices = [draws.choice(JUNK), draws.choice(places)[1]]
    if type(value) is int:
        choices += [value + 1, value - 1, -value, draws.randrange(-3, 30), 2**31 - 1] * 2
    if isinstance(value, list):
        cut, more = draws.randint(0, len(value)), draws.randint(0, len(value))
        choices += [value[:cut] + value[more:], draws.sample(value, len(value))] * 3
    holder[key] = copy.deepcopy(draws.choice(choices))


def target(name):
    from tests.conventions.test_matrices import TEXTS as MATRICES
    from tests.conventions.test_tools import TOOLS
    from tests.formats.test_as_saved import TABLES, TEXTS
    from tests.formats.test_edge_list import SAME_GRAPH
    from tests.formats.test_exported_models import CPIT, EXPORTS, SHEET
    from tests.formats.test_gml_gexf import gexf
    from tests.formats.test_other_formats import LAYERS, READ
    from tests.maps.seeds import SEEDS as MAPS

    if name == "economics":
        return economics()
    if name in MAPS:
        return map_reader(*MAPS[name])
    if name in ("results", "lessons"):
        return results() if name == "results" else lessons()
    more = {
        "csv": [SHEET, *SAME_GRAPH.values(), *(text for text, _ in TABLES.values())],
        "nodes": [
            CPIT,
            TABLES["nodes"][0],
            "id,lon,lat\nSé,1,2\n",
            "TYPE: UPIT\nOBJECTIVE_FUNCTION:\n0 1",
        ],
        "blocks": [
            *EXPORTS.values(),
            TABLES["blocks"][0],
            "1\n2\n3\n4\n",
            "id xc yc zc ebv\n0 2.5 2.5 5 1\n1 7.5 2.5 5 1",
        ],
        "net": ["*Vertices 2 1\n*Matrix\n1\n*Edgeslist\n1 -2\n*Partition\n*Vertices 2\n1\n1"],
        "mtx": ["%%MatrixMarket matrix array integer skew-symmetric\n3 3\n1\n2\n3"],
        "gexf": [gexf('<edge source="0" target="1"><attvalue for="0" value="1"/></edge>')],
        "gml": ["graph [ directed 1 node [ id 0 value 1.5 ] edge [ source 0 target 0 oneway 0 ] ]"],
        "json": ['{"nodes":[{"id":[1],"value":1.5}],"edges":[{"source":[1],"target":2,"w":1}]}'],
        "graphml": [
            '<graphml><key id="w" attr.name="weight" attr.type="double"><default>1</default></key>'
            '<graph edgedefault="undirected"><node id="a"><data key="value">1</data></node>'
            '<edge source="a" target="a"><data key="oneway">no</data></edge></graph></graphml>'
        ],
    }
    own = [TEXTS[f"a.{name}"]] if f"a.{name}" in TEXTS else []
    own += [text for text, *_ in (*TOOLS.values(), *MATRICES.values()) if name == "csv"]
    titled = [*((title, text) for title, (text, *_) in READ.items()), *LAYERS.items()]
    starts = {"dimacs": ("dimacs", "pace"), "counted": ("count", "three"), "net": "pajek"}
    own += [text for title, text in titled if title.lower().startswith(starts.get(name, name))]
    return reader(f"{name}.{name}", own + more.get(name, []))


def main():
    warnings.simplefilter("error", RuntimeWarning)
    warnings.simplefilter("ignore", graphcert.InputWarning)
    attempt, seeds = target(sys.argv[1])

    def one_input(data):
        with contextlib.suppress(graphcert.InputError, graphcert.CertificateError):
            attempt(data)

    with tempfile.TemporaryDirectory() as corpus:
        for at, seed in enumerate(seeds):
            Path(corpus, str(at)).write_bytes(seed)
        arguments = [sys.argv[0], corpus, "-timeout=20", "-rss_limit_mb=4096", *sys.argv[2:]]
        atheris.Setup(arguments, one_input)
        atheris.Fuzz()


if __name__ == "__main__":
    main()
