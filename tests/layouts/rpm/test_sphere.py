import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from samples import same, stacked
from scipy.optimize import approx_fprime
from scipy.spatial.distance import pdist, squareform

from nx_spmap import neighbor_recall, rpm_layout, stress
from nx_spmap._layouts.columns import columns
from nx_spmap._layouts.rpm.anneal import ON_SPHERE, particle_energy
from nx_spmap._layouts.rpm.closed_surfaces import RADIUS, SphereSurface
from nx_spmap._layouts.rpm.energy import System
from nx_spmap._layouts.rpm.newton import sum_sphere_forces

POINTS = np.random.default_rng(0).normal(size=(800, 3))
POINTS /= np.linalg.norm(POINTS, axis=1, keepdims=True)
DISTANCES = np.float32(squareform(np.random.default_rng(1).random(19 * 9)))
DODECAHEDRON = nx.dodecahedral_graph()


def printed_energy(points, p):
    """Equation 1, with arcs for lengths."""
    delta = squareform(DISTANCES)
    d = RADIUS * np.arccos(1 - pdist(points, "cosine"))
    return (delta / (p * d**p)).sum() if p else -(delta * np.log(d)).sum()


@pytest.mark.parametrize("p", [-0.5, 0.0, 1.0])
def test_both_optimisers_use_the_printed_energy(p):
    system = System(DISTANCES, SphereSurface(), p)
    sums = np.empty((4, 19), dtype=np.float32)
    points = RADIUS * POINTS[:19]
    moved = RADIUS * POINTS[[19, *range(1, 19)]]
    assert system.energy(points) == pytest.approx(printed_energy(points, p), rel=1e-3)
    sum_sphere_forces(0, 19, p, system.period(), DISTANCES, columns(points), sums)
    slopes = approx_fprime(points.ravel(), lambda x: printed_energy(x.reshape(-1, 3), p))
    assert -sums[:3].T.ravel() == pytest.approx(slopes, rel=2e-3, abs=1e-2)
    before = particle_energy(0, p, ON_SPHERE, system.period(), DISTANCES, columns(points))
    after = particle_energy(0, p, ON_SPHERE, system.period(), DISTANCES, columns(moved))
    assert after - before == pytest.approx(printed_energy(moved, p) - printed_energy(points, p), rel=1e-3)


def test_random_points_on_a_sphere_keep_their_neighbours():
    pos = rpm_layout(dist=pdist(POINTS), surface="sphere", seed=0)
    assert neighbor_recall(pdist(POINTS), pos, surface="sphere") >= 0.95
    # Not 0, since repulsion evens out the chance differences of density.
    assert stress(np.arccos(1 - pdist(POINTS, "cosine")), pos, surface="sphere") < 2e-3


@pytest.mark.parametrize("optimizer", ["newton", "anneal"])
def test_a_dodecahedron_comes_out_regular(optimizer):
    pos = rpm_layout(DODECAHEDRON, surface="sphere", optimizer=optimizer, seed=0)
    edges = [np.linalg.norm(pos[u] - pos[v]) for u, v in DODECAHEDRON.edges]
    assert edges == pytest.approx([4 / (3**0.5 + 15**0.5)] * 30, rel=0.05)


def test_landmarks_give_nearly_the_full_map():
    pos = rpm_layout(dist=pdist(POINTS), surface="sphere", landmarks=150, seed=0)
    assert neighbor_recall(pdist(POINTS), pos) > 0.79


def test_the_leaves_of_a_hub_spread_evenly():
    points = stacked(rpm_layout(nx.star_graph(3000), surface="sphere", landmarks=50, iterations=20, seed=0))
    assert np.linalg.norm(points.mean(axis=0)) < 0.1


@pytest.mark.parametrize("optimizer", ["newton", "anneal"])
def test_pins_turn_the_map_and_give_it_their_sphere(optimizer):
    pins = {item: 7 * POINTS[item] + 100 for item in range(6)}
    pos = rpm_layout(dist=pdist(POINTS[:80]), surface="sphere", optimizer=optimizer, pos=pins, fixed=pins, seed=0)
    assert same({item: pos[item] for item in pins}, pins)
    assert np.linalg.norm(stacked(pos) - 100, axis=1) == pytest.approx(7)
    assert np.linalg.norm((stacked(pos) - 100) / 7 - POINTS[:80], axis=1).mean() < 0.25


def test_a_map_on_another_sphere_is_a_start():
    earlier = dict(enumerate(3 * POINTS[:50] + 20))
    pos = rpm_layout(dist=pdist(POINTS[:50]), surface="sphere", pos=earlier, iterations=0, seed=0)
    assert stacked(pos) == pytest.approx(POINTS[:50], abs=1e-3)


@settings(max_examples=12)
@given(st.integers(0, 30), st.floats(0, 0.3), st.sampled_from([None, 2, 5]), st.sampled_from([1e-9, 1, 1e9]))
def test_any_graph_lands_on_the_sphere_that_was_asked_for(count, density, landmarks, scale):
    G = nx.gnp_random_graph(count, density, seed=0)
    center = scale * np.array([1, 2, 3])
    pos = rpm_layout(G, surface="sphere", scale=scale, center=center, landmarks=landmarks, iterations=9, seed=0)
    assert list(pos) == list(G)
    assert [np.linalg.norm((point - center) / scale) for point in pos.values()] == pytest.approx([1] * count)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"surface": "cube"}, "surface must be one of"),
        ({"aspect": 2}, "aspect=2 is for a torus"),
        ({"minkowski": 2, "optimizer": "anneal"}, "minkowski=2 is for a torus"),
        ({"dim": 1}, "dim=1 cannot hold a sphere"),
        ({"center": (0, 0)}, "center must be 3"),
        ({"pos": {0: (0, 0, 1), 1: (0, 2, 0)}, "fixed": [0, 1]}, "fixed node 1 lies 2 from the centre"),
    ],
)
def test_what_a_sphere_cannot_do_is_refused(options, message):
    with pytest.raises(ValueError, match=message):
        rpm_layout(DODECAHEDRON, **{"surface": "sphere", **options})
