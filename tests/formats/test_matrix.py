import pytest

from graphcert import InputError, min_arborescence, read_graph, verify
from tests.core.test_graph import edges

EDGES = [("a", "b", 2), ("b", "c", 3), ("c", "a", 4)]


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (",a,b,c\na,,2,\nb,,,3\nc,4,,\n", {}),
        ("Distances\nfrom/to;a;b;c\na;-;2,0;inf\nb;inf;-;3\nc;4;inf;-\n", {}),
        ("city,c,b,a,\na,,2,0,\nb,3,0,,\nc,0,,4,\n", {"zeros": "absent"}),
        ("   a b c\na  0 2 0\nb  0 0 3\nc  4 0 0\n", {"zeros": "absent"}),
        ("\ta\tb\tc\na\t\t2\t\nb\t\t\t3\nc\t4\t\t\n", {}),
        ("a,b,c\n0,2,\n,0,3\n4,,0\n", {"format": "matrix"}),
    ],
)
def test_labelled_matrices(write, text, options):
    assert edges(read_graph(write(text), **options)) == EDGES


def test_numbers_can_be_labels_and_labels_can_be_missing(write):
    assert edges(read_graph(write(",1,2\n1,,5\n2,6,\n"))) == [("1", "2", 5), ("2", "1", 6)]
    for text in ("0,5\n6,0\n", ",5\n6,\n"):
        assert edges(read_graph(write(text), format="matrix")) == [("0", "1", 5), ("1", "0", 6)]


def test_nodes_may_be_called_like_columns(write):
    graph = read_graph(write(",u,v,w\nu,,1,\nv,,,2\nw,,,\n"))
    assert edges(graph) == [("u", "v", 1), ("v", "w", 2)]


def test_an_undirected_matrix_is_solved_as_one(write):
    graph = read_graph(write(",A,B\na,,9\nb,2,\n"), directed=False)
    assert verify(graph, min_arborescence(graph, "a")).value == 2


def test_three_edges_are_no_matrix(write):
    assert len(read_graph(write("0 1 5\n1 2 3\n0 2 9\n")).weight) == 3
    assert len(read_graph(write("0 1 2\n1 2 5\n2 1 7\n")).weight) == 3


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (",a,b\na,0,1\nb,0,0\n", "line 3: row 'b', column 'a': .*--zeros"),
        (",a,b\na,,far\nb,1,\n", "line 2: row 'a', column 'b': the weight 'far'"),
        (",a,b\na,,1\nb,nan,\n", "line 3: .*NaN"),
        (",a,b\na,,1\nx,1,\n", "line 3: the matrix's row 'x' has no column"),
        (",a,b\na,,1\na,1,\n", "line 3: .*'a' comes twice"),
        (",a,a\na,,1\nb,1,\n", "line 1: .*two columns named 'a'"),
        (",a,b,c\na,,1,1\nb,1,,1\n", "line 1: .*2 rows and 3 columns"),
        (",a,b,c\na,,1,1\nb,1\nc,1,1,\n", "line 3: the row is too short"),
        ("0,1,2\n3,0,4\n5,6,0\n", "line 1: .*--format matrix"),
        ("1 2 3 4\n" * 4, "line 1: .*--format edges"),
    ],
)
def test_a_bad_matrix_gets_its_line_and_cause(write, text, cause):
    with pytest.raises(InputError, match=cause):
        read_graph(write(text))
