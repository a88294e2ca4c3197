"""Each tool's table means the same in every container."""

import io

import networkx as nx
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

from graphcert import InputError, InputWarning, frustration_index, read_graph, signed_path, verify
from graphcert.conventions.known import CONVENTIONS
from graphcert.core.instance import file_origin
from tests.conventions.rows import rows

pytestmark = pytest.mark.filterwarnings("ignore:.*left out")

# The table, the two columns that are a graph's ends, and the edges that `path` reads.
TOOLS = {
    "SIGNOR": (
        "ENTITYA,TYPEA,ENTITYB,TYPEB,EFFECT,SCORE\n"
        "K1,protein,K2,protein,up-regulates activity,0.4\n"
        "K2,protein,Cx,complex,form complex,0.9\n"
        "P1,protein,K2,protein,down-regulates quantity by destabilization,0.7\n",
        ("ENTITYA", "ENTITYB"),
        ["K1>K2 +1", "P1>K2 -1"],
    ),
    "RegulonDB": (
        "2)regulatorName,3)RegulatorGeneName,5)regulatedName,6)function\n"
        "PqrR,pqrR,stuR,-\nPqrR,pqrR,vwxA,-+\nStuR,stuR,vwxA,?\nStuR,stuR,yzB,+\n",
        ("3)RegulatorGeneName", "5)regulatedName"),
        ["pqrR>stuR -1", "pqrR>vwxA +1", "pqrR>vwxA -1", "stuR>yzB +1"],
    ),
    "Reactome": (
        "Gene1,Gene2,Annotation,Direction,Score\n"
        "A,B,activate,->,0.9\nA,C,complex,-,1\nA,D,inhibit,-|,1\n"
        "B,C,inhibited by,|-,1\nB,D,activated by,<-,1\nC,D,both,<-|,1\n",
        ("Gene1", "Gene2"),
        ["A>B +1", "A>D -1", "C>B -1", "D>B +1", "C>D -1", "D>C +1"],
    ),
    "OmniPath": (
        "source,target,is_directed,is_stimulation,is_inhibition\n"
        "a,b,True,True,True\nb,c,False,False,True\nc,d,True,False,False\n",
        ("source", "target"),
        ["a>b +1", "a>b -1", "b-c -1"],
    ),
    "Cytoscape": (
        "SUID,interaction,name\n7,activates,A (long) (activates) B\n"
        "8,inhibits,B (inhibits) C (x)\n",
        None,
        ["A (long)>B +1", "B>C (x) -1"],
    ),
    "Gephi": (
        "Source,Target,Type,Weight\na,b,Directed,2\nb,c,Undirected,-3\n",
        ("Source", "Target"),
        ["a>b +2", "b-c -3"],
    ),
    "R": ("Unnamed: 0,V1,V2,V3\n1,a,b,2\n2,b,c,-3\n", None, ["a-b +2", "b-c -3"]),
    "polarity": ("from,to,polarity\na,b,+\nb,c,-\n", ("from", "to"), ["a-b +1", "b-c -1"]),
    "regulation": ("tf,target,mor\na,b,1\nb,c,-1\n", ("tf", "target"), ["a>b +1", "b>c -1"]),
}


def containers(text, ends, is_directed, folder):
    frame = pd.read_csv(io.StringIO(text))
    yield "CSV", io.StringIO(text)
    frame.to_parquet(folder / "edges.parquet")
    yield "Parquet", folder / "edges.parquet"
    yield "pandas", frame
    yield "Polars", pl.read_csv(io.StringIO(text))
    yield "Arrow", pa.Table.from_pandas(frame)
    if ends is not None:
        kind = nx.MultiDiGraph if is_directed else nx.MultiGraph
        network = nx.from_pandas_edgelist(frame, *ends, edge_attr=True, create_using=kind)
        yield "networkx", network
        for write in (nx.write_graphml, nx.write_gexf):
            write(network, folder / write.__name__)
            yield write.__name__, folder / write.__name__


@pytest.mark.parametrize("tool", TOOLS)
def test_the_same_data_gives_the_same_graph_in_every_container(tool, tmp_path):
    text, ends, expected = TOOLS[tool]
    for name, given in containers(text, ends, ">" in "".join(expected), tmp_path):
        graph = read_graph(given, problem="path")
        assert sorted(rows(graph)) == sorted(expected), name
        assert file_origin(graph).tools == ((tool,) if tool[0].isupper() else ()), name


def test_every_tool_of_this_package_has_a_test():
    elsewhere = {"", "KONECT", "SNAP", "TRRUST", "Graphviz"}  # Each is bound to one kind of file.
    own = [row for row in CONVENTIONS if (row.columns or row.edges).__module__.count(".") == 2]
    assert {row.tool for row in own} - elsewhere <= set(TOOLS)


@pytest.mark.parametrize("tool", ["SIGNOR", "RegulonDB", "Reactome", "OmniPath", "Cytoscape"])
def test_a_solver_reads_a_frame_as_the_command_reads_its_file(tool):
    text = TOOLS[tool][0]
    frame, graph = pd.read_csv(io.StringIO(text)), read_graph(io.StringIO(text), problem="path")
    unasked = read_graph(io.StringIO(text))
    assert frustration_index(frame).value == frustration_index(graph).value
    for source in graph.nodes:
        for target in graph.nodes:
            result = signed_path(frame, source, target, -1)
            assert result.value == signed_path(graph, source, target, -1).value
            assert result.value == signed_path(unasked, source, target, -1).value
            assert verify(frame, result).certified


@pytest.mark.filterwarnings("ignore:.*differ only by case")
def test_the_users_columns_come_before_the_tools():
    graph = read_graph(io.StringIO(TOOLS["SIGNOR"][0]), problem="path", columns="weight=score")
    assert rows(graph) == ["K1>K2 +2/5", "P1>K2 -7/10"]
    text = TOOLS["RegulonDB"][0]
    assert (
        rows(read_graph(io.StringIO(text), problem="path", columns="source=1"))[0] == "PqrR>stuR -1"
    )


def test_a_complex_acts_from_each_gene_and_a_regulator_is_still_found_by_its_name():
    text = "1)regulatorName\t2)regulatorGeneName\t3)regulatedName\t4)function\n"
    text += "AB\tabA;abB\tcdR\t+\nCdR\tcdR\tef\t-\nppGpp\t\tef\t+\n"
    graph = read_graph(io.StringIO(text), problem="path")
    assert rows(graph) == ["abA>cdR +1", "abB>cdR +1", "cdR>ef -1", "ppGpp>ef +1"]
    assert signed_path(graph, "CdR", "ef", -1).nodes == ("cdR", "ef")


def test_regulondb_without_a_header():
    text = "# RegulonDB, made up\nA-BC\tdeR\t+-\t[X]\tWeak\nDeR\tabc\trepressor\t[X]\tWeak\n"
    assert rows(read_graph(io.StringIO(text), problem="path")) == [
        *("abc>deR +1", "abc>deR -1", "deR>abc -1")
    ]


def test_trrust_as_a_file_and_as_pandas_reads_it():
    text = "a\tb\tActivation\t1\nb\tc\tRepression\t2;3\n"
    for given in (io.StringIO(text), pd.read_csv(io.StringIO(text), sep="\t", header=None)):
        assert rows(read_graph(given, problem="path")) == ["a>b +1", "b>c -1"]


def test_a_comment_of_snap_holds_for_trees_but_not_for_precedences(write):
    path = write("# Undirected graph: x\na\tb\t2\n")
    assert rows(read_graph(path, problem="arborescence")) == ["a-b 2"]
    assert rows(read_graph(path, nodes=write("id,value\na,1\nb,1\n", "nodes.csv"))) == ["a>b 1"]


def test_a_sentence_with_stray_quotes_stays_in_its_row():
    text = 'ENTITYA\tENTITYB\tEFFECT\tSENTENCE\na\tb\tup-regulates\t"It binds\n'
    text += 'b\tc\tdown-regulates\tso they say"\n'
    assert rows(read_graph(io.StringIO(text), problem="path")) == ["a>b +1", "b>c -1"]


def test_sentences_do_not_make_a_table_one_of_spaces():
    text = "ENTITYA;ENTITYB;EFFECT;SENTENCE\na;b;up-regulates;It moves from here to there\n"
    text += "b;c;down-regulates;It goes from this to that\n"
    assert rows(read_graph(io.StringIO(text), problem="path")) == ["a>b +1", "b>c -1"]


def test_another_name_of_the_sign_comes_before_polarity():
    graph = read_graph(io.StringIO("u,v,polarity,sign\na,b,+,-\n"), problem="path")
    assert rows(graph) == ["a-b -1"]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Gene1,Gene2,Direction\na,b,->\nb,c,=>\n", "line 3: the direction '=>' is no arrow"),
        ("name,interaction\na (pp) b,pp\nb c,pp\n", "line 3: the name 'b c' is not of the form"),
        ("u,v,is_stimulation,is_inhibition\na,b,1,0\nb,c,0,2\n", "line 3: is_inhibition must be"),
    ],
)
def test_a_bad_row_of_a_tool_gets_its_line(write, text, cause):
    with pytest.raises(InputError, match=cause):
        read_graph(write(text), problem="path")


def test_a_row_without_an_arrowhead_is_counted_in_a_warning():
    with pytest.warns(InputWarning, match="left out 1 row .*no arrowhead"):
        read_graph(io.StringIO(TOOLS["Reactome"][0]), problem="path")


@pytest.mark.parametrize("tool", ["SIGNOR", "RegulonDB", "Reactome", "Cytoscape"])
@pytest.mark.parametrize("above", ["#", "Exported in May,by us\n\n"])
def test_a_tools_header_is_found_in_a_comment_or_under_a_title(tool, above):
    text, _, expected = TOOLS[tool]
    assert sorted(rows(read_graph(io.StringIO(above + text), problem="path"))) == sorted(expected)


def test_a_flag_that_an_edge_lacks_is_not_set():
    network = nx.DiGraph(
        [("a", "b", {"is_stimulation": True}), ("b", "c", {"is_inhibition": True})]
    )
    assert rows(read_graph(network, problem="path")) == ["a>b +1", "b>c -1"]
