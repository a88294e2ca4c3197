"""DIMACS, counted lists, DOT, DL and bnet; layers and archives; and what is refused by name."""

import gzip
import io
import itertools
import pickle
import random
import zipfile

import networkx as nx
import numpy as np
import pytest

from graphcert import InputError, InputWarning, read_graph
from graphcert.formats.known import FORMATS, part_of
from tests.conventions.rows import rows

READ = {
    "DIMACS": ("c a note\np sp 3 2\na 1 2 7\nc more\na 2 1 0.5\n", "123", ["1>2 7", "2>1 1/2"]),
    "DIMACS, colouring": ("p edge 3 4\nn 1 5\ne 1 2\ne 2 3\n", "123", ["1-2 1", "2-3 1"]),
    "DIMACS, flow": ("p min 2 1\nn 1 4\nn 2 -4\na 1 2 0 9 3\n", "12", ["1>2 3"]),
    "PACE": ("p tw 2 1\n1 2\n", "12", ["1-2 1"]),
    "counts": ("4 2\n1 2 5\n3 2 -1\n", "1234", ["1>2 5", "3>2 -1"]),
    "counts from 0": ("# a note\n3\n1\n0 1 0.5\n", "012", ["0>1 1/2"]),
    "count of nodes": ("3\n1 2\n", "123", ["1>2 1"]),
    "count of edges": ("2\n7 9\n9 8\n", "798", ["7>9 1", "9>8 1"]),
    "three sizes": ("2 2 1\n2 1\n", "12", ["2>1 1"]),
    "DOT": (
        '/* a */ digraph "g" { rankdir=LR; edge [weight=2]\n'
        'a:n -> {b "c"} -> <d> [weight="0." + "5"]; e # f\n subgraph s { edge [dir=back] d -> a }\n'
        "b -> a [dir=none] }",
        "abcde",
        ["a>b 1/2", "a>c 1/2", "b>d 1/2", "c>d 1/2", "a>d 2", "b-a 2"],
    ),
    "DOT, tees": ("digraph { a -> b [arrowhead=tee]; b -> a }", "ab", ["a>b -1", "b>a +1"]),
    "bnet without a header": ("A, !B\nB, A\n", "AB", ["B>A -1", "A>B +1"]),
    "DOT, strict": ("strict graph { a -- b [w=1]; b -- a [w=-.5] }", "ab", ["a-b -1/2"]),
    "DL": ('DL N=3\nLABELS:\na,b\n"c"\nDATA:\n9 1 0\n0 0\n2 0 0 0', "abc", ["a>b 1", "b>c 2"]),
    "DL, half": (
        "dl n 3 format = lowerhalf diagonal absent data: 1 0 2",
        "123",
        ["2-1 1", "3-2 2"],
    ),
    "DL, embedded": ("dl n=2\nlabels embedded\ndata:\na b\nB 3 0\nA 0 0", "ab", ["b>a 3"]),
    "DL, edges": (
        "dl n=3 format=edgelist1\nlabels embedded:\ndata:\na b\nb c 2",
        "abc",
        ["a>b 1", "b>c 2"],
    ),
    "DL, neighbours": ("dl n=3, format=nodelist1\ndata:\n1 2 3\n2", "123", ["1>2 1", "1>3 1"]),
    "DL, two modes": (
        "dl nr=1 nc=2\nrow labels:\nx\ncolumn labels:\np q\ndata:\n0 4",
        "xpq",
        ["x-q 4"],
    ),
    "bnet": (
        "targets, factors\nA, !(B & !C) | B # why\nB, 1\nC, sumlt(A, D[-1], 1) & C & C, 0.5\n",
        "ABCD",
        ["B>A -1", "C>A +1", "B>A +1", "A>C -1", "D>C -1", "C>C +1"],
    ),
    "Pajek under a title": ("Pipes, 1999\n*Title x\n*Vertices 2\n*Arcs\n1 2 3\n", "12", ["1>2 3"]),
}


@pytest.mark.parametrize("name", READ)
def test_a_format_is_told_by_its_contents(write, name):
    text, nodes, expected = READ[name]
    for contents in (
        text,
        text.replace("\n", "\r\n").encode("utf-16"),
        gzip.compress(text.encode()),
    ):
        graph = read_graph(write(contents))
        assert (graph.nodes, rows(graph)) == (tuple(nodes), expected)


def test_every_row_of_the_table_has_its_parts():
    for row in FORMATS:
        assert (row.advice is None) == (row.module is not None and ":" not in row.module), row.name
        assert row.advice or callable(part_of(row, "read"))
        assert not row.confirms or callable(part_of(row, "recognises"))


def test_counts_that_may_be_an_edge_are_read_with_a_warning(write):
    path = write("3 4\n1 2\n2 3\n3 1\n1 3\n")
    with pytest.warns(InputWarning, match="line 1: '3 4' may count .* read as counts"):
        assert len(read_graph(path).weight) == 4
    assert [len(read_graph(path, header=flag).weight) for flag in (True, False)] == [4, 5]
    with pytest.warns(InputWarning, match="read as an edge"):
        assert len(read_graph(write("3 2 5\n1 2 4\n2 3 1\n")).weight) == 3
    for text in ("3 3 0\n0 1 5\n1 2 6\n0 2 9\n", "4 4 3\n1 2 5\n2 3 6\n1 3 9\n"):
        with pytest.warns(InputWarning, match="read as counts"):
            assert read_graph(write(text)).weight.tolist() == [5, 6, 9]
    assert len(read_graph(write("3 5\n1 2\n2 3\n")).weight) == 3


def test_dot_reads_back_what_graphcert_writes(run, write, tmp_path):
    run("branching", write('u,v,w\n"a ""\\",b,1.5\n'), "--output", tmp_path / "tree.dot")
    assert rows(read_graph(tmp_path / "tree.dot")) == ['a "\\>b 3/2']


@pytest.mark.parametrize("seed", range(30))
def test_a_literal_has_the_sign_that_the_truth_table_shows(seed):
    draws, genes = random.Random(seed), [*"ABCD"]

    def expression(genes):
        cut = draws.randrange(1, len(genes)) if len(genes) > 1 else 0
        inner = (
            f"({expression(genes[:cut])} {draws.choice('&|')} {expression(genes[cut:])})"
            if cut
            else genes[0]
        )
        return "!" * draws.randrange(3) + inner

    rule = expression(genes)
    python = rule.replace("!", "~")
    value = {
        bits: eval(python, dict(zip(genes, bits, strict=True))) & 1
        for bits in itertools.product((0, 1), repeat=4)
    }
    effects = [sum(out * (2 * bits[at] - 1) for bits, out in value.items()) for at in range(4)]
    graph = read_graph(io.StringIO(f"T, {rule}"), format="bnet", problem="path")
    assert graph.sign.tolist() == np.sign(effects).tolist()


LAYERS = {
    "Pajek": "*Network a\n*Vertices 2\n*Arcs\n1 2 4\n*Network b (2)\n*Vertices 2\n*Arcs\n2 1 5\n",
    "DL": "dl n=2 nm=2\nmatrix labels:\na b\ndata:\n0 4 0 0\n0 0 5 0",
    "DL, lists": "dl n=2 nm=2 format=el1\nlevel labels:\na b\ndata:\n1 2 4\n!\n2 1 5",
    "DOT": "digraph a {1 -> 2 [w=4]} digraph b {2 -> 1 [w=5]}",
    "GML": 'graph [ name "a" ] graph [ name "b" directed 1 edge [ source 2 target 1 w 5 ] ]',
    "GraphML": '<graphml><graph id="a"><edge source="1" target="2"><data key="x">4</data></edge>'
    '</graph><graph id="b">'
    '<edge source="2" target="1"><data key="w">5</data></edge></graph></graphml>',
}


@pytest.mark.parametrize("name", LAYERS)
def test_one_of_several_networks_must_be_chosen(write, name):
    path = write(LAYERS[name])
    assert rows(read_graph(path, layer="B")) == rows(read_graph(path, layer=2)) == ["2>1 5"]
    with pytest.raises(InputError, match=r"2 networks: a, b.*--layer"):
        read_graph(path)
    with pytest.raises(InputError, match="no layer 'c'"):
        read_graph(path, layer="c")


def test_pajeks_relations_are_read_together_unless_one_is_chosen(write):
    path = write('*Vertices 2\n*Arcs :1 "likes"\n1 2\n*Arcs :2 "owes"\n2 1 5\n1: 2 2\n')
    assert rows(read_graph(path)) == ["1>2 1", "2>1 5", "2>2 1"]
    assert rows(read_graph(path, layer="likes")) == ["1>2 1", "2>2 1"]
    assert rows(read_graph(path, layer=2)) == ["2>1 5"]


def test_pajek_and_dimacs_of_many_blocks_keep_their_lines(write):
    pairs = [f"{row % 9 + 1} {row % 7 + 1} {row}" for row in range(150_000)]
    for head, letter in (("*Vertices 9\n*Arcs\n", ""), ("c\np sp 9 150000\n", "a ")):
        text = head + "".join(f"{letter}{pair}\n" for pair in pairs)
        assert read_graph(write(text)).weight.tolist() == list(range(150_000))
        with pytest.raises(InputError, match="line 150003: '10' is not a"):
            read_graph(write(f"{text}{letter}1 10 1"))


def zipped(**members):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, contents in members.items():
            archive.writestr(name, contents)
    return packed.getvalue()


def test_a_zip_of_one_file_is_that_file(write):
    members = {"data/": "", "data/net.sif": "a inhibits b", "__MACOSX/._net.sif": "x"}
    assert rows(read_graph(write(zipped(**members), "net.zip"))) == ["a>b -1"]
    with pytest.raises(InputError, match="damaged"):
        read_graph(write(zipped(a="a,b,1\n" * 99).replace(b"KT", b"XX")[:-1]))


def saved(save, *arguments):
    file = io.BytesIO()
    save(file, *arguments)
    return file.getvalue()


@pytest.mark.parametrize(
    ("contents", "name"),
    [
        ("1 well\n2 mill\n#\n1 2 pipe\n", "TGF"),
        ("% a triangle\n3 3\n2 3\n1 3\n1 2\n", "METIS"),
        ("3 2 1\n2 7\n1 7 3 4\n2 4\n", "METIS"),
        ("NAME: x\nTYPE: TSP\nDIMENSION: 2\nNODE_COORD_SECTION\n1 0 0\n2 1 1\n", "TSPLIB"),
        ('<?xml version="1.0"?>\n<!-- x -->\n<sbml level="3"/>', "SBML"),
        ("nodedef>name VARCHAR\na\n", "GDF"),
        (gzip.compress(b"X\n\0\0\0\3\0\4\3\1", mtime=0), "R's data"),
        (b"RDX3\nX\n\0\0\0\3", "R's data"),
        (saved(np.save, np.eye(2)), r"NumPy's \.npy"),
        (saved(np.savez, np.eye(2)), r"NumPy's \.npz"),
        (pickle.dumps(nx.path_graph(2)), "pickle"),
    ],
    ids=lambda value: value if len(value) < 15 and isinstance(value, str) else "",
)
def test_what_we_do_not_read_is_refused_by_name(write, contents, name):
    with pytest.raises(InputError, match=f"graph.csv: graphcert does not read {name} files; "):
        read_graph(write(contents))


def test_an_edge_list_is_not_taken_for_one_of_those(write):
    assert len(read_graph(write("a b 1\nb c 2\n#\nc d 3\n")).weight) == 3
    assert len(read_graph(write("p q 3\nc d 4\n")).weight) == 2
    assert len(read_graph(write("1 2\n2 1\n#\n1 2\n"), format="edges").weight) == 3


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("p sp 2 1\na 1 3 1\n", "line 2: '3' is not a node from 1 to 2"),
        ("p sp 2 1\na 1\n", "line 2: the line is too short"),
        ("p sp 2 1\nx 1 2\n", "line 2: a line of DIMACS starts with"),
        ("p sp 2 1\na 1 2 far\n", "line 2: the weight 'far'"),
        (f"p sp {10**15} 0\n", "line 1: .* too many"),
        ("a 1 2 3\na 2 3 4\n", "DIMACS needs a line such as"),
        ("p cnf 2 1\n1 -2 0\n", "line 1: .* a formula"),
        ("3 5\n1 2 1\n", "line 1: this line counts 5 edges, but 1 follow"),
        ("3 1\n1 4 1\n", "line 2: the counts above call for nodes from 1 to 3"),
        ("digraph {\na -- b }", "line 2: the edges of a digraph are written ->"),
        ('digraph {\na -> "b }', "line 2: a quote is never closed"),
        ("digraph {\na -> b [w=1 }", "line 2: '}' stands where DOT needs a name"),
        ("digraph {\na -> b", "line 2: the end of the file"),
        ("digraph " + "{" * 500, "nested more than"),
        (
            "graph {" + " -- ".join(["{" + " ".join(map(str, range(3000))) + "}"] * 2),
            "far more edges",
        ),
        ("dl n=2\ndata:\n0 1\n1", "line 4: the header calls for 4 cells, but the data has 3"),
        ("dl n=2\ndata:\n0 x\n1 0", "line 3: the weight 'x'"),
        ("dl n=2\n0 1 1 0", "needs DATA:"),
        ("dl n=2\nformat=blockmatrix\ndata:\n", "line 2: .* 'blockmatrix'"),
        (f"dl n={10**15} format=el1 data:", "too many"),
        ("dl n=1 format=el1 labels embedded data:\na b", "line 2: 'b' is one label more"),
        ("targets, factors\nA, B &\n", "line 2: in the rule for 'A', a gene is missing"),
        ("targets, factors\nA, (B\n", r"line 2: .* a \( is never closed"),
        ("targets, factors\nA, B C\n", "line 2: .*'C' stands where"),
        ("targets, factors\nA\n", "line 2: expected a gene, a comma"),
    ],
    ids=lambda value: value[:24],
)
def test_a_bad_file_gets_its_line_and_cause(write, text, cause):
    with pytest.raises(InputError, match=cause):
        read_graph(write(text))


def test_a_dimacs_file_that_was_cut_short_is_pointed_out(write):
    with pytest.warns(
        InputWarning, match="line 1: this line announces 2 edges, but the file has 1"
    ):
        read_graph(write("p sp 2 2\na 1 2 1\n"))
