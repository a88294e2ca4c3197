from fractions import Fraction

import numpy as np
import pytest
import scipy.io
import scipy.sparse

from graphcert import InputError, read_graph
from tests.core.test_graph import edges

LOWER = np.array([[0, 0, 0], [0.1, 0, 0], [0, -7, 0]])
MATRICES = {
    "general": LOWER + 3 * np.eye(3, k=2),
    "symmetric": LOWER + LOWER.T,
    "skew-symmetric": LOWER - LOWER.T,
}


@pytest.mark.parametrize("symmetry", MATRICES)
@pytest.mark.parametrize("stored", [np.array, scipy.sparse.coo_array])
def test_files_as_scipy_writes_them(tmp_path, symmetry, stored):
    matrix, path = MATRICES[symmetry], tmp_path / "a.mtx"
    scipy.io.mmwrite(path, stored(matrix), comment="a %note", symmetry=symmetry)
    arcs = {
        (str(row + 1), str(column + 1), Fraction(str(matrix[row, column])))
        for row, column in np.argwhere(matrix)
    }
    assert set(edges(read_graph(path, zeros="absent", directed=True))) == arcs
    graph = read_graph(path, zeros="absent")
    is_general = symmetry != "symmetric"
    assert (graph.directed, len(graph.weight)) == (is_general, len(arcs) if is_general else 2)


def test_a_pattern_keeps_its_loops_and_its_lone_nodes(write):
    graph = read_graph(write("%%MatrixMarket matrix coordinate pattern general\n3 3 2\n2 1\n 2  2"))
    assert (graph.nodes, edges(graph)) == (("1", "2", "3"), [("2", "1", 1), ("2", "2", 1)])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("coordinate complex general\n1 1 0", "line 1: .* complex numbers"),
        ("coordinate real general\n%\n", "size is missing"),
        ("coordinate real general\n2 2", "line 2: expected the numbers of"),
        ("coordinate real general\n2 3 0", "line 2: a matrix must be square"),
        (f"coordinate real general\n{10**12} {10**12} 0", "line 2: .* too many"),
        (f"coordinate real general\n2 2 {10**12}\n1 2 1", "line 2: .* but the file has 1"),
        ("array real general\n4000000 4000000\n1", "line 2: .* but the file has 1"),
        ("coordinate real general\n2 2 1\n%\n0 1 1", "line 4: '0' is not an index"),
        ("coordinate real general\n2 2 1\n1 b 1", "line 3: 'b' is not an index"),
        ("coordinate real general\n2 2 1\n1 2", "line 3: the row is too short"),
        ("coordinate pattern general\n2 2 1\n1 2 5", "line 3: the row is too long"),
        ("coordinate real general\n2 2 1\n1 2 far", "line 3: the weight 'far'"),
        ("array real general\n2 2\n0\n0\n1\n0", "row '2', column '1': .*--zeros"),
    ],
)
def test_a_bad_file_gets_its_line_and_cause(write, text, cause):
    with pytest.raises(InputError, match=cause):
        read_graph(write(f"%%MatrixMarket matrix {text}"))
