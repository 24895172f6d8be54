import networkx as nx
import numpy as np
import pandas as pd
import pytest
from public_data import data_path
from samples import same, stacked
from scipy import sparse
from scipy.optimize import approx_fprime
from scipy.spatial import procrustes
from scipy.spatial.distance import cdist, pdist, squareform
from sklearn.datasets import load_iris

from nx_spmap import distance_matrix, intermolecular_layout, neighbor_recall, rpm_layout, stress
from nx_spmap._layouts.intermolecular.energy import Potential, energy_and_gradient
from nx_spmap._layouts.intermolecular.molecule import Settings
from nx_spmap._runtime.threads import Workers

IRIS = distance_matrix(load_iris().data, standardize=True)
PLANE = np.random.default_rng(0).random((400, 2))


def printed_energy(potential, d, points, a=0.1, d0=0.01):
    """Equations 3, 4 and 6, for condensed d."""
    lengths = pdist(points)
    if potential == "A":
        return (lengths / (d + d0) - np.arctan(lengths / a) / a).sum()
    return (1 / (lengths + a) + lengths / (d + a) ** 2 - 2 / (d + a)).sum()


@pytest.mark.parametrize("potential", ["A", "B"])
@pytest.mark.parametrize("dim", [2, 3])
@pytest.mark.parametrize(("a", "d0"), [(0.1, 0.01), (0.4, 0.2)])
def test_the_kernel_gives_the_printed_energy_and_its_finite_differences(potential, dim, a, d0):
    random = np.random.default_rng(dim)
    d, points = random.random(37 * 18), random.random((37, dim))
    constants = Potential(potential == "A", np.float32(a), np.float32(d0))
    energy, gradient = energy_and_gradient(constants, np.float32(squareform(d)), points, None, Workers())
    shift = (a / (d + a) ** 2).sum() if potential == "B" else 0
    assert energy == pytest.approx(printed_energy(potential, d, points, a, d0) + shift, rel=1e-5)
    differences = approx_fprime(points.ravel(), lambda x: printed_energy(potential, d, x.reshape(-1, dim), a, d0), 1e-7)
    assert gradient.ravel() == pytest.approx(differences, rel=1e-3, abs=1e-2)


@pytest.mark.parametrize("potential", ["A", "B"])
def test_the_three_optimisers_reach_like_energies_on_iris(potential):
    def energy(points):
        return min(printed_energy(potential, d, zoom * points) for zoom in np.geomspace(0.2, 1, 300))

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
    file = np.load(data_path("matrices/eurodist.npz"))
    pos = intermolecular_layout(dist=pd.DataFrame(file["D"], file["names"], file["names"]), seed=0)
    # Degrees east, shrunk for the latitude, and north.
    globe = {"Lisbon": (-9, 39), "Athens": (24, 38), "Stockholm": (18, 59), "Paris": (2, 49), "Rome": (12, 42)}
    assert (
        procrustes(stacked(globe) * [0.7, 1], stacked(pos, globe))[2] < 0.1
    )  # the table has Athens only 817 km from Rome


def test_squashing_is_equation_8_and_parts_the_species():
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


def test_a_callback_is_not_called_for_every_piece():
    steps = []
    intermolecular_layout(
        nx.disjoint_union_all([nx.cycle_graph(5)] * 50), iterations=5, callback=lambda step, _: steps.append(step)
    )
    assert 1 <= len(steps) <= 5


def test_named_lengths_are_drawn_to_scale():
    G = nx.Graph([(0, 1, {"km": 3}), (1, 2, {"km": 4}), (0, 2, {"km": 5})])
    assert stress(G, intermolecular_layout(G, distance="km", seed=0), distance="km") < 1e-6


@pytest.mark.parametrize("layout", [intermolecular_layout, rpm_layout])
class TestMatrices:
    D = distance_matrix(PLANE[:9])
    NAMES = tuple("ihgfedcba")

    def test_a_frame_names_the_nodes_and_a_graph_orders_them(self, layout):
        frame = pd.DataFrame(self.D, self.NAMES, self.NAMES)
        expected = dict(zip(self.NAMES, layout(dist=self.D, seed=0).values(), strict=True))
        assert same(layout(dist=frame, seed=0), expected)
        assert same(layout(nx.empty_graph(self.NAMES), dist=frame.iloc[::-1], seed=0), expected)

    def test_a_sparse_matrix_is_a_graph_of_lengths(self, layout):
        assert same(
            layout(dist=sparse.csr_array(self.D), seed=0), layout(sparse.csr_array(self.D), distance="distance", seed=0)
        )

    def test_copies_stay_together(self, layout):
        points = stacked(layout(dist=distance_matrix(np.r_[np.zeros((40, 2)), 1 + PLANE[:20]]), seed=0))
        assert np.abs((points[:40] - points[0] + 1) % 2 - 1).max() < 0.02
        assert np.isfinite(stacked(layout(dist=np.zeros((5, 5))))).all()

    def test_an_asymmetric_matrix_is_averaged_and_left_alone(self, layout):
        skewed = self.D + np.tri(9)
        skewed.flags.writeable = False
        with pytest.warns(UserWarning, match="symmetric|diagonal"):
            pos = layout(dist=skewed, seed=0)
        assert same(pos, layout(dist=(skewed + skewed.T) / 2 * (1 - np.eye(9)), seed=0))

    def test_an_asymmetric_sparse_matrix_is_averaged_too(self, layout):
        with pytest.warns(UserWarning, match="not symmetric"):
            pos = layout(dist=sparse.csr_array([[0, 1, 0], [9, 0, 2], [0, 0, 0]]), seed=0)
        assert same(pos, layout(dist=sparse.csr_array([[0, 5, 0], [0, 0, 2], [0, 0, 0]]), seed=0))

    def test_pins_and_an_earlier_map_are_kept(self, layout):
        D = distance_matrix(PLANE[:60])
        old = layout(dist=D[:59, :59], seed=0)
        new = layout(dist=D, pos=old, fixed=range(59), seed=0)
        assert same({node: new[node] for node in old}, old)
        assert neighbor_recall(D, new, k=5, per_node=True, period=2 if layout is rpm_layout else None)[59] >= 0.6

    @pytest.mark.parametrize(
        ("options", "message"),
        [
            ({}, "as G, or a matrix of distances as dist"),
            ({"G": D}, "as G, or a matrix of distances as dist"),
            ({"dist": PLANE}, "must be square"),
            ({"dist": -D}, "negative"),
            ({"dist": D * np.nan}, "row 0, column 0 is NaN"),
            ({"dist": D, "G": nx.path_graph(3)}, "3 nodes but dist has 9 rows"),
            ({"dist": pd.DataFrame(D, NAMES, NAMES), "G": nx.path_graph("abz")}, "'z' is not in the index"),
            ({"dist": D, "landmarks": 1}, "landmarks must be at least 2"),
            ({"dist": D, "landmarks": [0, 99]}, "landmark 99 is not a node"),
            ({"dist": D, "optimizer": "luck"}, "optimizer must be"),
            ({"dist": D, "store_pos_as": "xy"}, "store_pos_as needs"),
        ],
    )
    def test_bad_input_is_named(self, layout, options, message):
        with pytest.raises((ValueError, TypeError), match=message):
            layout(**options)
