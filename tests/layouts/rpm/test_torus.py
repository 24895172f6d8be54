import networkx as nx
import numpy as np
import pytest
from samples import rings, stacked
from scipy.optimize import approx_fprime
from scipy.spatial.distance import squareform

from nx_spmap import distance_matrix, neighbor_recall, rpm_layout
from nx_spmap._layouts.columns import columns
from nx_spmap._layouts.rpm.anneal import particle_energy
from nx_spmap._layouts.rpm.closed_surfaces import TorusSurface
from nx_spmap._layouts.rpm.energy import System
from nx_spmap._layouts.rpm.newton import newton_steps, sum_torus_forces
from nx_spmap._runtime.threads import Workers


def sphere(count):
    """Points spread evenly over the unit sphere, along a Fibonacci spiral."""
    heights = 1 - (2 * np.arange(count) + 1) / count
    angles = np.arange(count) * np.pi * (3 - 5**0.5)
    radii = np.sqrt(1 - heights**2)
    return np.c_[radii * np.cos(angles), radii * np.sin(angles), heights]


def torus_lengths(points, period, r=1):
    direct = np.abs(points[:, None] - points)
    along_axes = np.minimum(direct, period - direct)
    return (along_axes**r).sum(axis=2) ** (1 / r)


def printed_energy(D, points, period, p=0, r=1):
    """Equations 1, 8 and 19."""
    delta = squareform(D)
    d = squareform(torus_lengths(points, period, r))
    return (delta / (p * d**p)).sum() if p else -(delta * np.log(d)).sum()


def random_system(dim, p, r=1.0):
    random = np.random.default_rng(dim)
    period = np.array([1, 0.6, 0.6][:dim])
    distances = np.float32(squareform(random.random(19 * 9)))
    points = random.random((19, dim)) * period
    return System(distances, TorusSurface(period, r), p), points


@pytest.mark.parametrize("p", [-0.75, 0.0, 0.5, 1.0, 3.0])
@pytest.mark.parametrize("dim", [2, 3])
def test_forces_match_finite_differences_of_the_printed_energy(p, dim):
    system, points = random_system(dim, p)
    sums = np.empty((4, 19), dtype=np.float32)
    sum_torus_forces(0, 19, p, system.period(), system.distances, columns(points), sums)

    def energy(coordinates):
        return printed_energy(system.distances, coordinates.reshape(-1, dim), system.surface.sides, p)

    slopes = approx_fprime(points.ravel(), energy)
    factor = 19 ** ((1 + p) / 2) if p > 1 else 1  # the kernel scales the lengths, to keep high powers in float32
    assert -factor * sums[:dim].T.ravel() == pytest.approx(slopes, rel=2e-3, abs=1e-2)
    assert system.energy(points) == pytest.approx(energy(points), rel=1e-3)


def test_a_step_is_equation_17_with_its_sign_corrected():
    system, points = random_system(2, 0.5)
    d = torus_lengths(points, system.surface.sides) + np.eye(19)
    f = system.distances / d**1.5
    differences = points[:, None] - points
    h = np.sign(differences) * np.where(np.abs(differences) < system.surface.sides / 2, 1, -1)
    force = (h * f[:, :, None]).sum(axis=1)
    stiffness = (f / d).sum(axis=1)[:, None]
    expected = (points + 0.3 * force / stiffness) % system.surface.sides
    next(newton_steps(system, points, np.ones(19, bool), np.array([0.3]), 0.5, Workers()))
    assert points == pytest.approx(expected, abs=1e-4)


@pytest.mark.parametrize(("p", "r"), [(0.0, 1.0), (0.0, 2.0), (1.0, 1.0), (-0.5, 3.0)])
def test_annealing_uses_the_printed_energy(p, r):
    system, points = random_system(2, p, r)
    moved = points.copy()
    moved[4] = 0.3, 0.2
    computed = [particle_energy(4, p, r, system.period(), system.distances, columns(x)) for x in (points, moved)]
    printed = [printed_energy(system.distances, x, system.surface.sides, p, r) for x in (points, moved)]
    assert computed[1] - computed[0] == pytest.approx(printed[1] - printed[0], rel=1e-3)


def test_the_run_stops_once_the_particles_have():
    steps = []
    rpm_layout(nx.cycle_graph(20), iterations=1000, seed=0, callback=lambda step, pos: steps.append(step))
    assert 900 < len(steps) < 1000


def test_a_sphere_comes_out_as_two_discs():
    D = distance_matrix(sphere(1000))
    pos = rpm_layout(dist=D, seed=0)
    assert neighbor_recall(D, pos, period=2) > 0.79  # 0.80 to 0.82 by seed: the cut costs the other neighbours
    # Two discs, half a tile apart on both axes, are a chequerboard: a strong wave along each diagonal.
    waves = np.exp(1j * np.pi * stacked(pos) @ [[1, 1], [1, -1]]).mean(axis=0)
    assert np.abs(waves).min() > 0.2  # random points would give about 0.03
    middle = np.angle(waves) @ [[1, 1], [1, -1]] / (2 * np.pi)
    in_first = torus_lengths(np.r_[[middle], stacked(pos)], 2)[0, 1:] < 1
    for disc in in_first, ~in_first:
        assert np.linalg.norm(sphere(1000)[disc].mean(axis=0)) == pytest.approx(0.5, abs=0.05)  # a hemisphere


def test_interlaced_rings_keep_their_neighbours():
    D = distance_matrix(rings(noise=0, points=200, jitter=0)[0])
    assert neighbor_recall(D, rpm_layout(dist=D, seed=0), period=2) >= 0.9


def test_the_best_of_the_trials_winds_rings_better_than_luck():
    D = distance_matrix(rings(noise=0, points=60, jitter=0)[0])
    recalls = [neighbor_recall(D, rpm_layout(dist=D, iterations=200, seed=seed), period=2) for seed in range(6)]
    assert np.mean(recalls) > 0.9  # one trial gives 0.88


def test_twins_start_at_points_of_their_own():
    points = stacked(rpm_layout(nx.star_graph(600), iterations=0, seed=0))
    assert len(np.unique(points, axis=0)) == 601


@pytest.mark.parametrize("points", [sphere(300), rings(noise=0, points=200, jitter=0)[0]])
def test_newton_comes_within_a_hundredth_of_annealing(points):
    D = distance_matrix(points)
    newton = printed_energy(D, stacked(rpm_layout(dist=D, optimizer="newton", seed=0)), 2)
    annealed = printed_energy(D, stacked(rpm_layout(dist=D, optimizer="anneal", seed=0)), 2)
    drop = printed_energy(D, np.random.default_rng(0).uniform(-1, 1, (len(D), 2)), 2) - annealed
    assert abs(newton - annealed) < 0.01 * drop


def test_each_minkowski_exponent_is_best_by_its_own_energy():
    D = distance_matrix(sphere(80))
    maps = {r: stacked(rpm_layout(dist=D, optimizer="anneal", minkowski=r, seed=0)) for r in (1, 2)}
    for own, other in (1, 2), (2, 1):
        assert printed_energy(D, maps[own], 2, r=own) < printed_energy(D, maps[other], 2, r=own)


@pytest.mark.parametrize(("aspect", "period"), [(1, [6, 6]), (2, [6, 3]), (0.5, [3, 6]), (1, [6, 6, 6])])
def test_the_tile_has_its_aspect_and_its_edges_cut_the_emptiest_strips(aspect, period):
    points = stacked(rpm_layout(nx.ring_of_cliques(5, 12), aspect=aspect, dim=len(period), scale=3, seed=0))
    assert (np.abs(points) <= np.array(period) / 2).all()
    strip_at_the_seam = period - np.ptp(points, axis=0)
    widest_inner_strip = np.diff(np.sort(points, axis=0), axis=0).max(axis=0)
    assert (strip_at_the_seam >= widest_inner_strip).all()


def test_landmarks_give_nearly_the_full_map():
    D = distance_matrix(sphere(1000))
    assert neighbor_recall(D, rpm_layout(dist=D, landmarks=300, seed=0), period=2) > 0.73


def test_a_mesh_stays_smooth_between_its_landmarks():
    G = nx.grid_2d_graph(40, 40)
    assert neighbor_recall(G, rpm_layout(G, landmarks=300, seed=0), period=2) > 0.7


@pytest.mark.parametrize("seed", range(3))
def test_a_tiny_system_finds_its_order(seed):
    G = nx.disjoint_union(nx.cycle_graph(5), nx.cycle_graph(5))
    assert neighbor_recall(G, rpm_layout(G, seed=seed), period=2) >= 0.95


@pytest.mark.parametrize("rigidity", [3, 12])
def test_stiff_forces_neither_overshoot_nor_overflow(rigidity):
    D = distance_matrix(sphere(200))
    pos = rpm_layout(dist=D, rigidity=rigidity, seed=0)
    assert neighbor_recall(D, pos, period=2) > 0.25  # chance has 0.05; a stiff map is in fragments
    assert squareform(torus_lengths(stacked(pos), 2)).min() > 0.08  # the spacing is 0.14


def test_a_flat_map_of_any_size_is_a_start():
    G = nx.grid_2d_graph(8, 8)
    flat = {node: 100.0 * np.array(node) for node in G}
    pos = rpm_layout(G, pos=flat, iterations=0, seed=0)
    assert stacked(pos) == pytest.approx(stacked(flat) * 1.6 / 700 - 0.8, abs=1e-3)


def test_a_small_map_is_a_start_though_it_is_far_from_rest():
    small = nx.circular_layout(nx.cycle_graph(30), scale=0.1)
    pos = rpm_layout(nx.cycle_graph(30), pos=small, iterations=0, seed=0)
    assert stacked(pos) == pytest.approx(stacked(small), abs=1e-3)


def test_an_even_spread_in_no_order_is_not_taken_for_a_map():
    G = nx.grid_2d_graph(8, 8)
    shuffled = np.random.default_rng(0).permutation(np.array(G) / 4 - 1)
    assert neighbor_recall(G, rpm_layout(G, pos=dict(zip(G, shuffled, strict=True)), seed=0), period=2) > 0.7


def test_the_leaves_of_a_hub_spread_over_the_tile():
    points = stacked(rpm_layout(nx.star_graph(5000), landmarks=50, seed=0))
    assert len(np.unique(np.floor(5 * points), axis=0)) > 80


def test_a_component_without_a_landmark_stays_together():
    G = nx.disjoint_union_all([nx.cycle_graph(100), *[nx.path_graph(3)] * 10])
    lengths = torus_lengths(stacked(rpm_layout(G, landmarks=range(100), seed=0))[100:], 2)
    components = np.arange(30) // 3
    same_component = components[:, None] == components
    assert lengths[same_component].max() < 0.25 * np.median(lengths[~same_component])


@pytest.mark.parametrize("options", [{"rigidity": -1}, {"aspect": 0}, {"minkowski": 2}])
def test_bad_options_are_named(options):
    with pytest.raises(ValueError, match=next(iter(options))):
        rpm_layout(nx.path_graph(3), **options)
