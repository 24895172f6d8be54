"""Gower's distance on frames of numbers, categories, booleans, dates and missing cells."""

import datetime
import pickle
from decimal import Decimal

import numpy as np
import pandas as pd
import polars as pl
import pytest
from benchmarks.embeddings import customers
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse
from sklearn.metrics import adjusted_rand_score
from table_answers import brute_force, lengths, options

from nx_spmap import SuperparamagneticMap, coupling_graph, distance_matrix
from nx_spmap._tables.fitted import fit_neighbors

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

CATEGORIES = ["town", "plan", "zone"]


def brute_force_gower(new, old, weights=None, penalty=0):
    totals = np.zeros((len(new), len(old)))
    total_weights = np.zeros_like(totals)
    for name in old:
        span = 0 if name in CATEGORIES or name == "active" else old[name].max() - old[name].min()
        for row, cell in enumerate(new[name]):
            for other_row, other in enumerate(old[name]):
                if pd.notna(cell) and pd.notna(other):
                    weight = (weights or {}).get(name, 1)
                    totals[row, other_row] += weight * (min(abs(cell - other) / span, 1) if span else cell != other)
                    total_weights[row, other_row] += weight
    totals += penalty * (old.shape[1] - total_weights)
    return np.divide(totals, total_weights, out=np.ones_like(totals), where=total_weights > 0)


def in_polars(frame):
    columns = {name: [None if pd.isna(cell) else cell for cell in frame[name].tolist()] for name in frame}
    columns["zone"] = [zone and str(zone) for zone in columns["zone"]]
    return pl.DataFrame(columns).with_columns(pl.col("plan").cast(pl.Categorical), pl.col("joined").cast(pl.Date))


def as_rows(frame):
    return [list(row) for row in in_polars(frame).rows()]


@given(st.integers(0, 999), st.sampled_from([0, 0.1, 0.7]), st.sampled_from([None, {"age": 3, "town": 0}]))
def test_distances_match_brute_force(seed, missing, weights):
    frame, _ = customers(15, seed, missing)
    truth = brute_force_gower(frame, frame, weights)
    np.fill_diagonal(truth, 0)
    np.testing.assert_allclose(distance_matrix(frame, metric="gower", feature_weights=weights), truth, atol=1e-12)


@pytest.mark.parametrize("form", [pd.DataFrame, in_polars, as_rows, lambda frame: np.array(as_rows(frame), object)])
@pytest.mark.parametrize("missing", [0, 0.1])
def test_each_row_is_joined_to_its_nearest_at_the_true_distance_in_any_form_of_table(form, missing):
    frame, _ = customers(60, missing=missing)
    truth = brute_force_gower(frame, frame)
    nearest = brute_force(brute_force_gower(frame, frame, penalty=0.03 if missing else 0), 5)
    found = lengths(coupling_graph(form(frame), metric="gower", k=5))
    assert found == pytest.approx({edge: truth[tuple(edge)] for edge in nearest})


def test_rows_with_few_cells_are_no_hubs_and_pull_no_rows_onto_one_spot():
    frame, groups = customers(600)
    frame.loc[:4, frame.columns != "active"] = None
    model = SuperparamagneticMap(metric="gower", random_state=0).fit(frame)
    assert max(model.graph_.degree[row] for row in range(5)) < 20
    assert len(np.unique(model.embedding_, axis=0)) >= 595
    assert adjusted_rand_score(groups, model.labels_) >= 0.9


@pytest.mark.parametrize("form", [pd.DataFrame, in_polars])
def test_new_rows_are_measured_by_the_fitted_ranges_and_categories(form):
    old, _ = customers(80)
    new = customers(12, seed=1)[0][::-1].reset_index(drop=True)
    new.loc[0, ["age", "income", "town"]] = [-1e9, 1e9, "Zug"]
    new["joined"] = new["joined"].dt.as_unit("s")
    _, fitted = fit_neighbors(form(old), "gower", 10, options())
    _, distances = fitted.nearest(form(new), 4, options())
    nearest = np.argsort(brute_force_gower(new, old, penalty=0.03))[:, :4]
    truth = np.take_along_axis(brute_force_gower(new, old), nearest, axis=1)
    np.testing.assert_allclose(distances, np.sort(truth), atol=1e-12)
    assert np.array_equal(fitted.nearest(form(new[3:4]), 4, options())[1], distances[3:4])


@pytest.mark.parametrize("seed", range(3))
def test_planted_groups_are_found_and_a_stored_fit_places_new_rows(seed):
    frame, groups = customers(900, seed)
    model = SuperparamagneticMap(metric="gower", random_state=0).fit(frame[:600])
    assert adjusted_rand_score(groups[:600], model.labels_) >= 0.9
    stored = pickle.loads(pickle.dumps(model))
    assert adjusted_rand_score(groups[600:], stored.predict(frame[600:])) >= 0.9
    assert np.array_equal(stored.transform(frame[600:]), model.transform(frame[600:]))


def test_an_approximate_search_finds_nearly_all_neighbours():
    frame, _ = customers(6000, missing=0.01)
    truth, found = (coupling_graph(frame, metric="gower", library="scipy", exact=exact) > 0 for exact in (True, False))
    assert 0.95 <= truth.multiply(found).nnz / truth.nnz < 1


def test_rows_without_a_common_column_are_not_joined():
    rows = [[1.0, None], [2.0, None], [9.0, None], [None, "a"], [None, "a"], [None, None]]
    assert list(coupling_graph(rows, metric="gower").edges) == [(0, 1), (1, 2), (3, 4)]


@pytest.mark.parametrize(
    "column",
    [
        [Decimal(1), Decimal(2), Decimal(5)],
        [datetime.date(2020, 1, day) for day in (1, 2, 5)],
        [datetime.datetime(2020, 1, 1, hour, tzinfo=datetime.UTC) for hour in (1, 2, 5)],
        [datetime.time(hour) for hour in (1, 2, 5)],
        [datetime.timedelta(days) for days in (1, 2, 5)],
        [-1e308, -0.5e308, 1e308],
    ],
)
@pytest.mark.parametrize("form", [list, pd.Series, pl.Series, lambda column: pd.Series(column, dtype=object)])
def test_every_kind_of_quantity_is_scaled_by_its_range(column, form):
    assert distance_matrix(form([*column, None]), metric="gower")[0] == pytest.approx([0, 0.25, 1, 1])


def test_pandas_periods_are_dates():
    periods = pd.Series(pd.PeriodIndex(["2020-01-01", "2020-01-02", "2020-01-05", None], freq="D"))
    assert distance_matrix(periods, metric="gower")[0] == pytest.approx([0, 0.25, 1, 1])


def test_sparse_and_empty_tables_are_read():
    assert distance_matrix(sparse.csr_array([[0, 1], [2, 1]]), metric="Gower")[0, 1] == 0.5
    assert len(coupling_graph(customers(3)[0][:0], metric="gower")) == 0


def test_numbers_saved_as_text_get_a_warning_unless_they_are_declared_categories():
    frame = pd.DataFrame({"price": [*map(str, range(30)), "n/a"], "x": 1.0})
    with pytest.warns(UserWarning, match="'price' holds text"):
        coupling_graph(frame, metric="gower")
    assert len(coupling_graph(frame.astype({"price": "category"}), metric="gower")) == 31


@pytest.mark.parametrize("column", [["a", "b"], [1, np.nan], pd.to_datetime(["2020-01-01", "2021-01-01"])])
def test_other_metrics_name_gower(column):
    with pytest.raises(ValueError, match="metric='gower'"):
        coupling_graph(pd.DataFrame({"x": [1.0, 2.0], "y": column}))


@pytest.mark.parametrize(
    ("new", "message"),
    [
        ({"x": ["one"], "y": ["a"]}, "'x' holds 'one'"),
        ({"x": [np.inf], "y": ["a"]}, "column 'x' is inf"),
        ({"x": [1.0], "y": [{"a": 1}]}, "'y' holds neither"),
        ({"y": ["a"], "x": [1.0]}, "fitted order"),
        ({"x": [1.0]}, "lack the fitted columns"),
    ],
)
def test_new_rows_that_do_not_fit_are_refused(new, message):
    _, fitted = fit_neighbors(pd.DataFrame({"x": [1.0, 2.0], "y": ["a", "b"]}), "gower", 1, options())
    with pytest.raises((ValueError, TypeError), match=message):
        fitted.nearest(pd.DataFrame(new), 1, options())
