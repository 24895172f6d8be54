"""Warnings about a column that counts the rows, and about neighbour lists of the wrong kind."""

import numpy as np
import pandas as pd
import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse, stats
from scipy.spatial import KDTree
from sklearn import datasets
from sklearn.decomposition import PCA

from nx_spmap import coupling_graph, distance_matrix
from nx_spmap._inputs.points import read_points

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

RANDOM = np.random.default_rng(0)
TABLE = RANDOM.normal(size=(100, 4))
DISTANCES, INDICES = KDTree(TABLE).query(TABLE, 8)
COUNTERS = {
    "from 0": np.arange(100),
    "from 1": np.arange(1, 101),
    "from 5000": np.arange(5000, 5100),
    "descending": np.arange(100)[::-1],
    "shuffled": RANDOM.permutation(100),
    "filtered": np.sort(RANDOM.permutation(170)[:100]),
    "of joined tables": np.r_[:60, :40],
}


@pytest.mark.parametrize("counter", COUNTERS)
@pytest.mark.parametrize("form", [np.asarray, np.float32, sparse.csr_array])
def test_a_column_that_counts_the_rows_is_named(counter, form):
    with pytest.warns(UserWarning, match="column 2 seems to count"):
        coupling_graph(form(np.insert(TABLE, 2, COUNTERS[counter], axis=1)))


@pytest.mark.parametrize("frame", [pd.DataFrame, pl.DataFrame])
@pytest.mark.parametrize("header", ["Unnamed: 0", "ID", "customer_id", "index", "__index_level_0__"])
def test_scattered_identifiers_are_known_by_their_header(frame, header):
    identifiers = np.random.default_rng(1).permutation(10**5)[:100]
    with pytest.warns(UserWarning, match=f"column '{header}'"):
        distance_matrix(frame({header: identifiers, "x": TABLE[:, 0]}))
    assert distance_matrix(frame({"paid": identifiers, "x": TABLE[:, 0]}), standardize=True).shape == (100, 100)


def test_a_counter_with_weight_0_a_lone_column_and_ranks_get_no_warning():
    frame = pd.DataFrame({"row": range(100), "x": TABLE[:, 0]})
    assert np.allclose(distance_matrix(frame, feature_weights={"row": 0}), distance_matrix(TABLE[:, 0]))
    for table in np.arange(100), stats.rankdata(TABLE, axis=0), stats.rankdata(TABLE[:, :3], axis=0) + 1:
        assert len(coupling_graph(table)) == 100


@given(st.integers(0, 999), st.integers(60, 200), st.sampled_from([2, 17, 256, 10**6]))
def test_whole_measurements_get_no_warning(seed, rows, bound):
    table = np.random.default_rng(seed).integers(bound, size=(rows, 10))
    assert read_points(table, "euclidean", None).table.cells is table


@pytest.mark.parametrize("columns", [slice(None), slice(1, None), [3, 0, 5, 1]], ids=["self", "no self", "unsorted"])
@pytest.mark.parametrize("empty_places", [False, True])
def test_neighbour_lists_of_the_wrong_kind_are_pointed_out(columns, empty_places):
    indices = INDICES[:, columns].copy()
    if empty_places:
        indices[::2, -1] = -1
    lists = {"distances": DISTANCES[:, columns], "similarities": np.exp(-DISTANCES[:, columns])}
    for kind, wrong_kind in [("distances", "similarities"), ("similarities", "distances")]:
        assert len(coupling_graph((indices, lists[kind]), kind=kind)) == 100
        with pytest.warns(UserWarning, match=f"pass kind='{kind}'"):
            coupling_graph((indices, lists[kind]), kind=wrong_kind)


def test_lists_that_are_reversed_or_level_are_believed():
    assert len(coupling_graph((INDICES[:, ::-1], DISTANCES[:, ::-1]), kind="distances")) == 100
    assert len(coupling_graph((INDICES[:, 1:], np.ones((100, 7))), kind="similarities")) == 100


@pytest.mark.parametrize(
    ("load", "name"), [(datasets.load_wine, "proline"), (datasets.load_breast_cancer, "worst area")]
)
def test_a_column_that_swamps_the_others_is_named_unless_the_scales_are_seen_to(load, name):
    table = load(as_frame=True).data
    with pytest.warns(UserWarning, match=f"'{name}'.*standardize=True"):
        coupling_graph(table)
    for remedy in {"standardize": True}, {"feature_weights": 1 / table.std()}, {"metric": "seuclidean"}:
        assert len(coupling_graph(table, **remedy)) == len(table)
    assert len(coupling_graph(PCA().fit_transform(table))) == len(table)


@pytest.mark.parametrize("factors", [[1000, 1], [1, 1, 1000], [1e300, 1, 1, 1]])
def test_a_swamping_column_is_found_in_any_place(factors):
    with pytest.warns(UserWarning, match=f"column {np.argmax(factors)} spreads"):
        coupling_graph(TABLE[:, : len(factors)] * factors)


def test_ordinary_columns_constant_ones_and_one_far_cell_get_no_warning():
    spoilt = np.c_[TABLE, np.zeros((100, 9))]
    spoilt[0, 0] = 99999
    for table in datasets.load_iris().data, datasets.load_digits().data, spoilt:
        assert len(coupling_graph(table)) == len(table)
