import networkx as nx
import numpy as np
import pandas as pd
import pytest
from public_data import data_path
from samples import stacked
from scipy.optimize import approx_fprime
from scipy.spatial import procrustes
from scipy.spatial.distance import cdist, pdist, squareform
from sklearn.datasets import load_iris
from sklearn.manifold import smacof

from nx_spmap import distance_matrix, intermolecular_layout, neighbor_recall, stress
from nx_spmap._layouts.intermolecular.energy import Potential, energy_and_gradient
from nx_spmap._layouts.intermolecular.optimizers import OPTIMIZERS, minimize
from nx_spmap._layouts.intermolecular.relaxation import Settings
from nx_spmap._runtime.threads import Workers

IRIS = distance_matrix(load_iris().data, standardize=True)
PLANE = np.random.default_rng(0).random((400, 2))


def printed_energy(potential, d, points, a=0.1, d0=0.01):
    """Equations 3, 4 and 6, for condensed d."""
    lengths = pdist(points)
    if potential == "A":
        return (lengths / (d + d0) - np.arctan(lengths / a) / a).sum()
    return (1 / (lengths + a) + lengths / (d + a) ** 2 - 2 / (d + a)).sum()


def steps_taken(*graph, **options):
    steps = []
    intermolecular_layout(*graph, seed=0, callback=lambda step, _: steps.append(step), **options)
    return len(steps)


@pytest.mark.parametrize("potential", ["A", "B"])
@pytest.mark.parametrize("dim", [2, 3])
@pytest.mark.parametrize(("a", "d0"), [(0.1, 0.01), (0.4, 0.2)])
def test_the_kernel_gives_the_printed_energy_and_its_finite_differences(potential, dim, a, d0):
    random = np.random.default_rng(dim)
    d = random.random(37 * 18)
    points = random.random((37, dim))
    constants = Potential(potential == "A", np.float32(a), np.float32(d0))
    energy, gradient = energy_and_gradient(constants, np.float32(squareform(d)), points, None, Workers())
    shift = (a / (d + a) ** 2).sum() if potential == "B" else 0
    assert energy == pytest.approx(printed_energy(potential, d, points, a, d0) + shift, rel=1e-5)
    differences = approx_fprime(points.ravel(), lambda x: printed_energy(potential, d, x.reshape(-1, dim), a, d0), 1e-7)
    assert gradient.ravel() == pytest.approx(differences, rel=1e-3, abs=1e-2)


@pytest.mark.parametrize("potential", ["A", "B"])
def test_the_three_optimisers_reach_like_energies_on_iris(potential):
    def energy(points):
        return min(printed_energy(potential, d, scale * points) for scale in np.geomspace(0.2, 1, 300))

    d = squareform(IRIS) / IRIS.max()
    energies = [
        energy(stacked(intermolecular_layout(dist=IRIS, potential=potential, optimizer=optimizer, seed=0)))
        for optimizer in ("cg", "steepest", "quasi-newton")
    ]
    assert np.ptp(energies) < 0.005 * (energy(PLANE[:150]) - min(energies))


@pytest.mark.parametrize("seed", range(5))
def test_potential_b_keeps_small_clusters_whole_and_apart(seed):
    labels = np.repeat(range(5), [2, 3, 15, 20, 30])
    alike = labels[:, None] == labels
    pos = intermolecular_layout(dist=np.where(alike, 0.1, 0.9) - 0.1 * np.eye(70), seed=seed)
    lengths = squareform(pdist(stacked(pos)))
    assert lengths[alike].max() < lengths[~alike].min()


@pytest.mark.parametrize("seed", range(3))
def test_iris_keeps_its_neighbours_and_setosa_stands_alone(seed):
    pos = intermolecular_layout(dist=IRIS, seed=seed)
    assert neighbor_recall(IRIS, pos) >= 0.78
    nearest = np.argsort(squareform(pdist(stacked(pos))))[:, 1]
    assert ((nearest < 50) == (np.arange(150) < 50)).all()


def test_road_distances_give_europe():
    """The table is no map: it has Athens 817 km from Rome, and Copenhagen 269 km from the Hook of Holland.

    So the fit to the globe is held to that of SMACOF, and the true places must fit the table worse than ours do.
    """
    file = np.load(data_path("matrices/eurodist.npz"))
    table = pd.DataFrame(file["D"], file["names"], file["names"])
    pos = intermolecular_layout(dist=table, seed=0)
    mds = smacof(file["D"], n_init=4, random_state=0)[0]
    degrees = {"Lisbon": (-9, 39), "Athens": (24, 38), "Stockholm": (18, 59), "Paris": (2, 49), "Rome": (12, 42)}
    globe = {city: np.multiply(place, [0.7, 1]) for city, place in degrees.items()}  # meridians converge
    ours = stacked(pos, globe)
    theirs = mds[table.index.get_indexer(list(globe))]
    assert procrustes(stacked(globe), ours)[2] < procrustes(stacked(globe), theirs)[2] < 0.1
    assert stress(table, {city: pos[city] for city in globe}) < stress(table, globe)


def test_squashing_is_equation_8_and_separates_the_species():
    d = np.linspace(0, 1, 9)
    assert Settings(None, (2, 0.5), "cg", 0).squashed(d) == pytest.approx(1 / (1 + np.exp(-2 * (d - 0.5))))

    def separation(**options):
        points = stacked(intermolecular_layout(dist=IRIS, seed=0, **options))
        return cdist(points[:50], points[50:]).mean() / pdist(points[:50]).mean()

    assert separation(squash=(10, 0.5)) > 2 * separation()


@pytest.mark.parametrize("landmarks", [None, 20, range(0, 400, 30)])
def test_a_plane_is_recovered_with_or_without_landmarks(landmarks):
    pos = intermolecular_layout(dist=pdist(PLANE), landmarks=landmarks, seed=0)
    assert procrustes(PLANE, stacked(pos))[2] < 1e-4


def test_a_callback_is_not_called_for_every_component():
    cycles = nx.disjoint_union_all([nx.cycle_graph(5)] * 50)
    assert 1 <= steps_taken(cycles, iterations=5) <= 5


def test_named_lengths_are_drawn_to_scale():
    G = nx.Graph([(0, 1, {"km": 3}), (1, 2, {"km": 4}), (0, 2, {"km": 5})])
    assert stress(G, intermolecular_layout(G, distance="km", seed=0), distance="km") < 1e-6


@pytest.mark.parametrize("optimizer", OPTIMIZERS)
def test_an_optimiser_finds_the_bottom_of_a_narrow_bowl(optimizer):
    """Steepest descent creeps, and is stopped for it. The others learn the five curvatures."""
    curvatures = np.repeat([1, 3, 10, 30, 100], 4)
    steps = 150 if optimizer == "steepest" else 25

    def bowl(x):
        return curvatures @ (x - 1) ** 2 / 2, curvatures * (x - 1)

    *_, last = minimize(bowl, np.zeros(20), optimizer, steps)
    left = curvatures @ (last - 1) ** 2 / curvatures.sum()
    assert left < (1e-3 if optimizer == "steepest" else 1e-7)


def test_the_run_stops_once_the_energy_has_settled():
    assert 10 < steps_taken(nx.balanced_tree(3, 4), optimizer="quasi-newton") < 130


def test_the_start_is_classical_scaling():
    assert stress(pdist(PLANE[:60]), intermolecular_layout(dist=pdist(PLANE[:60]), iterations=0, seed=0)) < 2e-3


def test_the_preconditioner_lets_a_dense_cluster_and_its_outliers_settle_together():
    points = np.r_[PLANE[:100] / 20, PLANE[100:110]]
    start = dict(enumerate(points + np.random.default_rng(0).normal(0, 0.02, points.shape)))
    pos = intermolecular_layout(dist=pdist(points), pos=start, iterations=15, seed=0)
    assert stress(pdist(points), pos) < 1e-4


def test_a_rough_map_of_all_nodes_is_refined_at_its_own_size():
    rough = 50 * (PLANE[:80] + np.random.default_rng(1).normal(0, 0.05, (80, 2)))
    pos = intermolecular_layout(dist=pdist(PLANE[:80]), pos=dict(enumerate(rough)), scale=None, seed=0)
    assert pdist(stacked(pos)) == pytest.approx(50 * pdist(PLANE[:80]), rel=0.08, abs=0.01)


def test_a_map_on_one_line_unfolds():
    flat = {item: (x, 0) for item, x in enumerate(PLANE[:40, 0])}
    assert stress(pdist(PLANE[:40]), intermolecular_layout(dist=pdist(PLANE[:40]), pos=flat, seed=0)) < 0.03


def test_twins_that_start_at_one_point_separate():
    assert pdist(stacked(intermolecular_layout(nx.star_graph(150), seed=0))).min() > 0.03  # the spacing is 0.15


def test_a_node_follows_its_landmark_into_the_right_branch():
    D = nx.floyd_warshall_numpy(nx.balanced_tree(3, 5))
    recalls = [neighbor_recall(D, intermolecular_layout(dist=D, landmarks=100, seed=seed)) for seed in range(3)]
    assert np.mean(recalls) > 0.5
