"""Tables from every library: columns of vectors, missing cells, and containers that hold more than one table."""

from decimal import Decimal

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pytest

from nx_spmap import agent_layout, coupling_graph, distance_matrix, rpm_layout, triplet_graph
from nx_spmap._inputs.tables import read_table
from nx_spmap._runtime import memory

VECTORS = np.random.default_rng(0).normal(size=(12, 3))


def arrow():
    return pytest.importorskip("pyarrow")


def query(table):
    return pytest.importorskip("duckdb").from_arrow(table)


def fixed_size_lists(vectors):
    return arrow().array(vectors, arrow().list_(arrow().float64(), 3))


# Each makes one column from a list of vectors.
VECTOR_COLUMNS = {
    "list": list,
    "object array": lambda vectors: pd.Series(vectors).to_numpy(),
    "pandas series": pd.Series,
    "pandas frame": lambda vectors: pd.DataFrame({"v": vectors}),
    "pandas over arrow": lambda vectors: pd.Series(vectors, dtype=pd.ArrowDtype(arrow().list_(arrow().float64()))),
    "polars lists": pl.Series,
    "polars arrays": lambda vectors: pl.Series(vectors, dtype=pl.Array(pl.Float64, 3)),
    "polars frame": lambda vectors: pl.DataFrame({"v": vectors}),
    "arrow lists": lambda vectors: arrow().array(vectors),
    "arrow fixed-size lists": fixed_size_lists,
    "arrow slice": lambda vectors: fixed_size_lists([[9.0, 9.0, 9.0], *vectors])[1:],
    "arrow chunks": lambda vectors: arrow().chunked_array([vectors[:5], vectors[5:]]),
    "arrow table": lambda vectors: arrow().table({"v": vectors}),
    "duckdb": lambda vectors: query(arrow().table({"v": fixed_size_lists(vectors)})),
    "duckdb to pandas": lambda vectors: query(arrow().table({"v": vectors})).df(),
}
# Each makes a frame from a dict of columns.
FRAMES = {
    "pandas": pd.DataFrame,
    "polars": pl.DataFrame,
    "polars query": pl.LazyFrame,
    "arrow table": lambda columns: arrow().table(columns),
    "arrow batch": lambda columns: arrow().RecordBatch.from_pydict(columns),
    "arrow stream": lambda columns: arrow().table(columns).to_reader(),
    "duckdb": lambda columns: query(arrow().table(columns)),
}


@pytest.mark.parametrize("form", VECTOR_COLUMNS)
def test_a_column_of_vectors_is_as_many_columns(form):
    assert np.array_equal(read_table(VECTOR_COLUMNS[form](VECTORS.tolist())).cells, VECTORS)


@pytest.mark.parametrize("form", VECTOR_COLUMNS)
@pytest.mark.parametrize("row", [0, 7])
@pytest.mark.parametrize("gap", [None, [0.5, None, 0.5]], ids=["vector", "number"])
def test_a_missing_vector_or_number_is_named_by_its_row(form, row, gap):
    vectors = VECTORS.tolist()
    vectors[row] = gap
    with pytest.raises(ValueError, match=rf"row {row}\b.*fill such cells"):
        read_table(VECTOR_COLUMNS[form](vectors))


@pytest.mark.parametrize("form", ["list", "object array", "pandas frame", "polars lists", "arrow table"])
@pytest.mark.parametrize("row", [0, 7])
def test_a_vector_of_another_length_is_named_by_its_row(form, row):
    vectors = VECTORS.tolist()
    vectors[row] = [1.0, 2.0]
    with pytest.raises(ValueError, match=f"row {row} has length 2, where most have 3"):
        read_table(VECTOR_COLUMNS[form](vectors))


def test_a_masked_cell_in_a_list_of_rows_is_missing():
    with pytest.raises(ValueError, match="row 1, column 0 is NaN"):
        read_table([np.ma.array([1, 2]), np.ma.array([3, 4], mask=[True, False])])


@pytest.mark.parametrize("library", FRAMES)
def test_columns_beside_a_vector_keep_their_names(library):
    columns = {"embedding": VECTORS[:, :2].tolist(), "age": VECTORS[:, 2].tolist()}
    for weights, factors in [({"age": 2}, [1, 1, 2]), ({"embedding": 3}, [3, 3, 1]), ({1: 0}, [1, 0, 1])]:
        found = distance_matrix(FRAMES[library](columns), feature_weights=weights)
        assert np.array_equal(found, distance_matrix(VECTORS * factors))
    columns["age"][4] = None
    with pytest.raises(ValueError, match="row 4, column 'age' is NaN"):
        distance_matrix(FRAMES[library](columns))


@pytest.mark.parametrize("library", FRAMES)
@pytest.mark.parametrize("value", [1, 1.0, True, Decimal(1), "1"])
def test_a_missing_cell_of_any_type_is_named(library, value):
    complete = FRAMES[library]({"a": [0.5, 2.0], "b": [value, value]})
    assert read_table(complete).cells.tolist() == [[0.5, 1], [2, 1]]
    with pytest.raises(ValueError, match="row 1, column 'b' is NaN"):
        read_table(FRAMES[library]({"a": [0.5, 2.0], "b": [value, None]}))


@pytest.mark.parametrize("as_table", [False, True])
def test_a_missing_category_of_arrow_does_not_become_a_value(as_table):
    column = arrow().array([5, 6, None, 5]).dictionary_encode()
    with pytest.raises(ValueError, match=r"row 2.* is NaN"):
        read_table(arrow().table({"a": column}) if as_table else column)


@pytest.mark.parametrize("form", ["polars lists", "arrow lists", "pandas series"])
def test_a_column_of_vectors_may_hold_a_matrix_or_triplets(form):
    distances = distance_matrix(VECTORS)
    G = coupling_graph(VECTOR_COLUMNS[form](distances.tolist()), kind="distances")
    assert nx.utils.graphs_equal(G, coupling_graph(distances, kind="distances"))
    assert list(triplet_graph(VECTOR_COLUMNS[form]([[1, 2, 3]])).edges) == [(1, 2)]


class Annotated:
    """Has the traits of an AnnData that matter here, so that the test also runs without that package."""

    obsm = property(lambda self: {})
    shape = (10**6, 30_000)


@pytest.mark.parametrize("make", [Annotated, lambda: pytest.importorskip("anndata").AnnData(VECTORS)])
@pytest.mark.parametrize(
    "call",
    [
        coupling_graph,
        distance_matrix,
        agent_layout,
        lambda data: coupling_graph(data, kind="distances"),
        lambda data: rpm_layout(dist=data),
    ],
)
def test_an_anndata_is_refused_with_the_call_to_make(make, call):
    with pytest.raises(TypeError, match=r"coupling_graph\(adata.obsm\['X_pca'\]\)"):
        call(make())


def test_a_table_past_the_memory_limit_is_refused_before_it_is_loaded(monkeypatch):
    class OnDisk:
        shape = (10**5, 100)

        def __array__(self, *args, **kwargs):
            raise AssertionError("the table was loaded")

    column = pd.arrays.SparseArray(np.zeros(10**5), fill_value=0)
    frame = pd.DataFrame(dict.fromkeys(range(100), column))
    monkeypatch.setattr(memory, "usable_bytes", lambda: 10**8)
    monkeypatch.setattr(pd.Series, "to_numpy", OnDisk.__array__)
    for table in OnDisk(), frame:
        with pytest.raises(ValueError, match=r"shape \(100000, 100\) would need.*sparse matrix"):
            coupling_graph(table)


@pytest.mark.parametrize("dtype", [pl.Int128, pl.List(pl.Int128), pl.Array(pl.Int128, 1)])
@pytest.mark.parametrize("metric", ["cityblock", "gower"])
def test_integers_of_128_bits_are_numbers(dtype, metric):
    numbers = [0, 2**100, 2**102]
    frame = pl.DataFrame({"a": pl.Series(numbers if dtype == pl.Int128 else [[n] for n in numbers], dtype=dtype)})
    expected = distance_matrix(np.array(numbers, dtype=float), metric=metric)
    assert np.array_equal(distance_matrix(frame, metric=metric), expected)


def test_an_integer_beyond_the_floats_is_named():
    with pytest.raises(ValueError, match=r"column 1 holds '10+' in row 0"):
        distance_matrix([[1, 10**400], [2, 3]])
