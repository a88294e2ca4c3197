import json

import networkx
import pytest

from graphcert import InputError, InputWarning, frustration_index, read_graph, save_result
from graphcert.core.graph import labels_at
from graphcert.core.instance import origin_of


def rows(graph):
    ends = (labels_at(graph, graph.source), labels_at(graph, graph.target))
    return list(zip(*ends, graph.sign.tolist(), graph.weight.tolist(), strict=True))


def read(path, problem="frustration", **options):
    return read_graph(path, problem=problem, **options)


PAIR = [("a", "b", 1, 1), ("c", "d", -1, 1)]
SPELLINGS = [
    *("1 -1", "+1 -1.0", "+ -", "+ \u2212", "1 \u22121", "Positive NEGATIVE", "pos neg"),
    *("activation repression", "activates inhibits", "Activator Repressor", "'+ '-"),
    *("up-regulates down-regulates", "activation inactivation"),
]


@pytest.mark.parametrize("header", ["", "source,target,sign\n", "From,To,Effect\n", "u,v,weight\n"])
@pytest.mark.parametrize("words", SPELLINGS)
def test_signs_as_people_write_them(write, header, words):
    plus, minus = words.split()
    assert rows(read(write(f"{header}a,b,{plus}\nc,d,{minus}\n"))) == PAIR


def test_ratings_give_sign_and_size_unless_unweighted(write):
    path = write("a,b,10,1407470400\nc,d,-2.5,1407470401\n")
    assert rows(read(path)) == [("a", "b", 1, 10), ("c", "d", -1, 2.5)]
    assert rows(read(path, unweighted=True)) == PAIR


def test_a_sign_column_gives_the_sign_alone(write):
    graph = read(write("source,target,sign,score\na,b,7,2\nc,d,-3,0\n"))
    assert rows(graph) == [("a", "b", 1, 2), ("c", "d", -1, 0)]


def test_unknown_signs_are_left_out_and_counted(write):
    text = "tf,target,regulation,pmid\nx,y,Unknown,1\na,b,+,2\nx,z,,3\nc,d,-,4\nx,a,0,5\n"
    text += "y,z,not activating,6\n"
    with pytest.warns(InputWarning, match=r"left out 4 rows .*'Unknown'"):
        graph = read(write(text))
    assert (rows(graph), list(graph.edge_data["pmid"])) == (PAIR, ["2", "4"])
    assert ("x" in graph.nodes, list(origin_of(graph).lines)) == (True, [3, 5])


@pytest.mark.parametrize("header", ["", "source,target,sign\n"])
def test_zeros_and_ones_must_be_declared(write, header):
    path = write(f"{header}a,b,1\nc,d,0\n")
    with pytest.raises(InputError, match=r"graph.csv: .*only 0 and 1.*--negative 0"):
        read(path)
    assert rows(read(path, negative=0)) == PAIR
    assert read(path, negative="1").sign.tolist() == [-1, 1]
    with pytest.warns(InputWarning, match="left out 1 row"):
        assert rows(read(path, negative=-1)) == PAIR[:1]


def test_foreign_words_can_be_declared(write):
    path = write("source,target,sign\na,b,amigo\nc,d,rival\n")
    with pytest.raises(InputError, match="no row has a sign that is known"):
        read(path)
    with pytest.raises(InputError, match="no sign is 'rivals'"):
        read(path, negative="rivals")
    assert rows(read(path, negative="Rival")) == PAIR


def test_a_file_without_signs_points_to_the_likely_column(write):
    path = write("source,target,kind\na,b,friend\nc,d,foe\n")
    with pytest.warns(InputWarning, match="--columns sign=kind"):
        read(path)
    assert rows(read(path, columns="sign=kind")) == PAIR


def test_without_a_problem_no_row_is_dropped_and_the_result_still_verifies(write, run, tmp_path):
    path = write("source,target,sign\nx,y,?\na,b,1\nb,c,1\nc,a,-1\n")
    graph = read_graph(path)
    assert list(graph.edge_data["sign"]) == ["?", "1", "1", "-1"]
    with pytest.warns(InputWarning, match="left out 1 row"):
        save_result(frustration_index(graph), tmp_path / "result.json")
    assert run("verify", tmp_path / "result.json", path).exit_code == 0


@pytest.mark.parametrize(
    ("text", "directed"),
    [
        ("# Directed graph: x.txt\n# Nodes: 4 Edges: 2\n# FromNodeId\tToNodeId\tSign\n{}", True),
        ("% sym signed\n% 2 4 4\n{}", False),
        ("% asym signed\n{}", True),
        ("# 4\n{}", False),
    ],
)
def test_snap_and_konect_lists_keep_their_direction(write, text, directed):
    graph = read(write(text.format("a\tb\t1\nc\td\t-1\n"), "out.net-x"))
    assert (rows(graph), graph.directed) == (PAIR, directed)


def test_konect_numbers_the_two_sides_of_a_bipartite_graph_apart(write):
    assert rows(read(write("% bip signed\n1 1 -1 5\n2 1  1 6\n"))) == [
        ("L1", "R1", -1, 1),
        ("L2", "R1", 1, 1),
    ]


def test_node_link_json_has_signs(write):
    edges = [{"source": u, "target": v, "sign": s} for u, v, s, _ in PAIR]
    assert rows(read(write(json.dumps({"edges": edges}), "graph.json"))) == PAIR


def test_a_signed_matrix_needs_no_word_on_its_zeros(write):
    graph = read(write(",a,b,c,d\na,0,3,0,0\nb,0,0,0,0\nc,0,0,0,-2\nd,0,0,0,0\n"), unweighted=True)
    assert rows(graph) == PAIR


VERTICES = '% a note\n*Network x\n*Vertices 4\n1 "a" 0.1 0.2\n2 b\n3 "c" ic Red\n4 "d"\n'


@pytest.mark.parametrize(
    ("body", "directed"),
    [
        ("*Arcs\n1 2 1 c Black\n3 4 -1 c Red\n*Edges\n", True),
        (
            '*edges :1 "likes"\n1 2 c Blue\n\n3 4 -1.0\n*Partition p\n*Vertices 4\n1\n1\n2\n2\n',
            False,
        ),
        ("*Arcslist\n1 2\n2\n3 -4\n", True),
        ("*Matrix\n0 1 0 0\n0 0 0 0\n0 0 0.0 -1\n0 0 0 0\n", True),
    ],
)
def test_pajek_sections(write, body, directed):
    graph = read(write(VERTICES + body, "graph.net"))
    assert (rows(graph), graph.directed) == (PAIR, directed)


def test_pajek_as_networkx_writes_it(tmp_path):
    network = networkx.MultiGraph([("São Paulo", "b", {"weight": -2.5}), ("b", "b")])
    networkx.write_pajek(network, tmp_path / "graph.net")
    assert rows(read(tmp_path / "graph.net")) == [("São Paulo", "b", -1, 2.5), ("b", "b", 1, 1)]


def test_pajek_vertices_that_share_a_label_stay_apart(write):
    with pytest.warns(InputWarning, match="share a label"):
        graph = read(write('*Vertices 3\n1 "x"\n2 "x"\n*Edges\n1 2 -1\n*Arcs\n2 3 1\n'))
    assert (graph.nodes, graph.directed.tolist()) == (("x (1)", "x (2)", "3"), [False, True])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("*Vertices 1000000000000\n", "line 1: .* too many"),
        ("*Vertices 2\n*Arcs\n1 3 1\n", "line 3: '3' is not a vertex"),
        ("*Vertices 2\n*Arcs\n1 2 1\n2 1 x\n", "line 4: the weight 'x'"),
        ("*Vertices 2\n*Arcs\n1\n", "line 3: an edge needs two"),
        ("*Vertices 2\n*Matrix\n0 1\n1\n", "line 4: the matrix has 3 cells"),
        ("*Vertices 2\n*Matrix\n0 1\n1 0 1\n", "line 4: the matrix has more"),
        ("*Vertices 2\n*Arks\n", "line 2: .* no section"),
        ('*Vertices 2\n1 "a b\n', "line 2: .* never closed"),
        ("*Vertices 2\n*Vertices 2\n", "2 networks: 1, 2; choose with --layer"),
        ("*Arcs\n1 2\n", "line 1: .* must come before"),
    ],
)
def test_bad_pajek_names_its_line(write, text, cause):
    with pytest.raises(InputError, match=cause):
        read(write(text, "graph.net"))


@pytest.mark.parametrize(
    ("text", "arcs"),
    [
        ("a 1 b c\nd\nb\t-1\tc\nc  -1\ta d\n", ["a>b", "a>c", "b>c", "c>a", "c>d"]),
        ("a b\tactivates\tc d\tx\nlone node\n", ["a b>c d", "a b>x"]),
        ("a\t1\tb\nb\t-1\tc\nx\t1\tb c\n", ["a>b", "b>c", "x>b", "x>c"]),
        ("source\tinteraction\ttarget\n# note\na\t-1\tb\n", ["a>b"]),
    ],
)
def test_sif_with_tabs_spaces_and_several_targets(write, text, arcs):
    graph = read(write(text, "net.sif"), "path")
    assert ([f"{u}>{v}" for u, v, *_ in rows(graph)], graph.directed) == (arcs, True)


def test_sif_keeps_lone_nodes_and_refuses_half_an_edge(write):
    assert read(write("a 1 b\nc\n", "net.sif"), "path").nodes == ("a", "b", "c")
    with pytest.raises(InputError, match=r"line 2: .* two words"):
        read(write("a 1 b\nc 1\n", "net.sif"), "path")


@pytest.mark.parametrize(
    ("text", "problem", "directed"),
    [
        ("source,target,sign\na,b,1\nc,d,-1\n", "path", False),
        ("source,target,sign\na,b,1\nc,d,-1\n", "influence", True),
        ("source\tinteraction\ttarget\na\t1\tb\nc\t-1\td\n", "path", True),
        (
            "TF\tTarget\tRegulation\tReference\na\tb\tActivation\t1\nc\td\tRepression\t2;3\n",
            "path",
            True,
        ),
        ("a\tb\tActivation\t1\nc\td\tRepression\t2;3\n", "path", True),
    ],
)
def test_regulatory_tables_are_directed(write, text, problem, directed):
    graph = read(write(text), problem)
    assert (rows(graph), graph.directed) == (PAIR, directed)
    assert read(write(text), problem, directed=not directed).directed is not directed


def test_omnipath_flags_become_signs(write):
    text = "source\ttarget\tis_directed\tis_stimulation\tis_inhibition\n"
    text += "a\tb\t1\t1\t1\nb\tc\t0\t0\t1\nc\td\t1\t0\t0\n"
    with pytest.warns(InputWarning, match="left out 1 row"):
        graph = read(write(text), "path")
    assert rows(graph) == [("a", "b", 1, 1), ("a", "b", -1, 1), ("b", "c", -1, 1)]
    assert graph.directed.tolist() == [True, True, False]
