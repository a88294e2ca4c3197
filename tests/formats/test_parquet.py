from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet
import pytest

from graphcert import InputError, InputWarning, max_closure, read_graph
from tests.core.test_graph import edges

ENDS = {"To": ["007", "NA"], "From": ["Sé", "007"]}


@pytest.fixture
def path(tmp_path):
    return tmp_path / "graph.parquet"


@pytest.mark.parametrize(
    ("weights", "expected"),
    [
        ([0.1, 1e-30], ["0.1", "1e-30"]),
        (np.array([0.1, 1.234], np.float32), ["0.1", "1.234"]),
        ([2**63 - 1, -1], [2**63 - 1, -1]),
        ([Decimal("12345678901234567890.125"), Decimal(0)], ["12345678901234567890.125", 0]),
        (["1,5", " 2 "], ["1.5", 2]),
    ],
)
def test_parquet_as_pandas_writes_it(path, weights, expected):
    frame = pd.DataFrame({**ENDS, "cost": weights, "tags": [[1], []]}, index=[7, 3])
    frame.astype({"To": "category"}).to_parquet(path)
    graph = read_graph(path)
    assert edges(graph) == list(zip(ENDS["From"], ENDS["To"], map(Fraction, expected), strict=True))
    assert list(graph.edge_data["tags"]) == ["[1]", "[]"]


def test_parquet_as_polars_writes_it(path):
    columns = {"u": [1, 2], "v": [2, 3], "oneway": [True, False], "shape": [b"\xff", b""]}
    pl.DataFrame(columns).write_parquet(path)
    with pytest.warns(InputWarning, match="'shape' is neither"):
        graph = read_graph(path)
    assert (graph.nodes, graph.directed.tolist()) == (("1", "2", "3"), [True, False])


def test_the_index_labels_a_matrix_or_a_table_of_nodes(path, write):
    pd.DataFrame([[0, 2], [1, 0]], [*"ab"], [*"ab"]).to_parquet(path)
    assert edges(read_graph(path)) == [("a", "b", 2), ("b", "a", 1)]
    pd.DataFrame({"value": [-0.1, 0.3]}, [*"ab"]).to_parquet(path)
    graph = read_graph(write("before,after\na,b\n"), problem="closure", nodes=path)
    assert max_closure(graph).exact == Fraction(1, 5)


def test_columns_named_by_numbers_are_no_edge(path):
    pd.DataFrame([[5, 6, 7]], columns=[*"012"]).to_parquet(path)
    assert edges(read_graph(path)) == [("5", "6", 7)]


def test_a_block_model(path, example):
    pit = example.with_name("pit.csv")
    pd.read_csv(pit, comment="#").to_parquet(path)
    assert len({max_closure(read_graph(file, slope=45)).exact for file in (pit, path)}) == 1


def test_bad_files(path, write):
    pyarrow.parquet.write_table(pa.table({**ENDS, "w": [1, None]}), path)
    with pytest.raises(InputError, match=r"graph\.parquet, row 2: the weight is empty"):
        read_graph(path)
    with pytest.raises(InputError, match="holds a table, not pajek"):
        read_graph(path, format="pajek")
    with pytest.raises(InputError, match="the Parquet file is damaged"):
        read_graph(write(path.read_bytes()[:-9]))


def test_a_file_that_unpacks_without_end_is_refused(path):
    block = pa.table(dict.fromkeys("uvw", pa.nulls(1 << 22)))
    pyarrow.parquet.write_table(pa.concat_tables([block] * 6), path)
    with pytest.raises(InputError, match="unpacks to more than 256 MiB"):
        read_graph(path)
