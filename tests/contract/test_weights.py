import igraph
import networkx as nx
import numpy as np
import pytest
from answers import numbers
from samples import LAYOUTS, length

import nx_spmap


def path(name, values):
    return nx.Graph([(node, node + 1, {name: value}) for node, value in enumerate(values)])


@pytest.mark.parametrize("name", ["agent", "intermolecular"])
@pytest.mark.parametrize("seed", range(3))
def test_a_heavy_edge_is_short_and_a_long_one_long(name, seed):
    heavy = LAYOUTS[name](path("weight", [1, 10]), seed=seed)
    assert length(heavy, 1, 2) < 0.8 * length(heavy, 0, 1)
    long = LAYOUTS[name](path("km", [1, 10]), distance="km", seed=seed)
    assert length(long, 0, 1) < 0.8 * length(long, 1, 2)


@pytest.mark.parametrize("seed", range(3))
def test_on_the_torus_too(seed):
    def around(pos, u, v):
        return np.minimum(np.abs(pos[u] - pos[v]), 2 - np.abs(pos[u] - pos[v])).sum()

    heavy = nx_spmap.rpm_layout(path("weight", [1, 10]), seed=seed)
    assert around(heavy, 1, 2) < around(heavy, 0, 1)
    long = nx_spmap.rpm_layout(path("km", [1, 10]), distance="km", seed=seed)
    assert around(long, 0, 1) < around(long, 1, 2)


def scaled(factor):
    G = nx.les_miserables_graph()
    return nx.Graph([(u, v, {"weight": weight * factor}) for u, v, weight in G.edges(data="weight")])


@pytest.mark.parametrize("factor", [1e-12, 1e12, 1e300, 1e-300])
@pytest.mark.parametrize("options", [{}, {"distance": "weight"}])
def test_extreme_units_give_finite_answers(reader, factor, options):
    assert np.isfinite(numbers(reader(scaled(factor), seed=0, **options))).all()


@pytest.mark.parametrize("name", ["agent", "intermolecular", "rpm"])
@pytest.mark.parametrize("factor", [1e-12, 1e12, 1e300])
def test_units_do_not_change_the_quality_of_a_map(name, factor):
    def recall(G):
        return nx_spmap.neighbor_recall(G, LAYOUTS[name](G, seed=0), period=2 if name == "rpm" else None)

    assert recall(scaled(factor)) == pytest.approx(recall(scaled(1)), abs=0.06)


def test_weights_that_span_all_floats(reader):
    assert np.isfinite(numbers(reader(path("weight", [1e-320, 1, 1e308, 1e308, 1e-300, 1e-300]), seed=0))).all()


def test_distance_0_is_the_strongest_tie(reader):
    G = path("km", [0, 1, 2])
    assert np.isfinite(numbers(reader(G, distance="km", seed=0))).all()
    assert np.isfinite(numbers(reader(path("km", [0, 0]), distance="km", seed=0))).all()
    correlations = nx_spmap.pair_correlations(G, distance="km", temperature=0.3, seed=0)
    assert max(correlations, key=correlations.get) == (0, 1)


@pytest.fixture
def draws(request):
    """Whether the reader is a picture. It is given positions, and so can draw a negative edge."""
    return request.node.callspec.params["reader"].startswith("draw_")


@pytest.mark.parametrize("value", [-1, np.nan, np.inf, None, "heavy"])
def test_a_bad_weight_names_its_edge(reader, value, draws):
    G = nx.Graph([("a", "b", {"weight": 1}), ("b", "c", {"weight": value})])
    if draws and value == -1:
        assert reader(G).collections
        return
    with pytest.raises(ValueError, match=r"edge \('b', 'c'\) has weight=.*mend or remove"):
        reader(G)


def test_bad_weights_in_igraph_and_matrices_name_their_edge(reader, draws):
    weights = [1, -np.inf if draws else -2]
    for G in (
        igraph.Graph([(0, 1), (1, 2)], edge_attrs={"weight": weights}),
        nx.adjacency_matrix(path("weight", weights)),
    ):
        with pytest.raises(ValueError, match=r"edge \(1, 2\)"):
            reader(G)


@pytest.mark.parametrize("argument", ["weight", "distance"])
def test_an_unknown_attribute_lists_the_known_ones(reader, argument):
    with pytest.raises(ValueError, match=f"{argument}='mile'.*have 'km'"):
        reader(path("km", [1, 2]), **{argument: "mile"})
