"""Each force against its formula, summed over all pairs; for few agents (numpy) and for many (kernels)."""

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from nx_spmap._inputs.graphs import read_graph
from nx_spmap._layouts.agents.contact import push_in_large_piece, push_in_small_pieces
from nx_spmap._layouts.agents.pivots import choose_pivots
from nx_spmap._layouts.agents.pressure import press
from nx_spmap._layouts.agents.runs import Runs
from nx_spmap._layouts.agents.shape import _PIVOT_WIDTH, shape_forces
from nx_spmap._layouts.agents.springs import Springs
from nx_spmap._runtime.threads import Workers

SWARMS = st.integers(0, 99), st.sampled_from([[2], [60, 7], [100, 90, 2], [300, 150, 3]]), st.sampled_from([2, 3, 1])


def swarm(seed, sizes, dim):
    """Connected pieces, and points for them."""
    G = nx.disjoint_union_all([nx.barabasi_albert_graph(size, min(2, size - 1), seed=seed) for size in sizes])
    points = np.random.default_rng(seed).normal(scale=5, size=(dim, len(G))).astype(np.float32)
    return G, read_graph(G, None, None)[1], Runs(np.cumsum([0, *sizes])), points


def offsets_and_squares(points):
    offsets = points[:, :, None].astype(float) - points[:, None]
    return offsets, (offsets**2).sum(axis=0)


@given(*SWARMS)
def test_ties_pull_by_their_law(seed, sizes, dim):
    G, network, pieces, points = swarm(seed, sizes, dim)
    random = np.random.default_rng(seed)
    grips, tensions = random.random((2, len(network.heads)))
    reaches, linears = random.uniform(0.5, 2, (2, len(sizes))).astype(np.float32)
    springs = Springs(network.adjacency(), grips, tensions, pieces, Workers(1))
    forces = springs.forces(points, reaches, linears, 0.7, 2)
    own = pieces.numbers[network.heads]
    tensions *= (sizes / np.bincount(own, 2 * tensions))[own]
    expected = np.zeros((dim, len(G)))
    for u, v, grip, tension in zip(network.heads, network.tails, grips, tensions, strict=True):
        offset, piece = points[:, v] - points[:, u], pieces.numbers[u]
        reach = reaches[piece] ** 2
        slack = 1 / (reach + offset @ offset)
        pull = offset * (tension * linears[piece] / reach + grip * (0.7 * slack + 2 * reach * slack**2))
        expected[:, u] += pull
        expected[:, v] -= pull
    assert forces[:dim] == pytest.approx(expected, abs=1e-3)


@given(*SWARMS)
def test_contact_finds_every_pair_in_reach_and_reaches_further_across_a_wall(seed, sizes, dim):
    _, _, pieces, points = swarm(seed, sizes, dim)
    groups = np.random.default_rng(seed).integers(3, size=points.shape[1]).astype(np.float32)
    law, forces = np.tile(np.float32([[1], [5], [0.1]]), len(sizes)), np.zeros((4, len(groups)), dtype=np.float32)
    push_in_small_pieces(points, groups, pieces, law, forces, Workers(1))
    for piece in pieces.large():
        push_in_large_piece(points, groups, piece, law[:, 0].copy(), forces, Workers(1))
    offsets, squares = offsets_and_squares(points)
    pushes = np.maximum(np.where(groups[:, None] == groups, 1.1, 5.1) / (squares + 0.1) - 1, 0)
    pushes *= pieces.numbers[:, None] == pieces.numbers
    assert forces[:dim] == pytest.approx((offsets * pushes).sum(axis=2), abs=1e-2)


@pytest.mark.parametrize("dim", [1, 2, 3])
def test_on_average_the_mesh_pushes_as_a_bell_shaped_potential_does(dim):
    """Two quadratic splines convolve to nearly a Gaussian, of variance one half."""
    points, random = swarm(0, [300], dim)[3], np.random.default_rng(0)
    forces, total = np.zeros((2, 4, 300), dtype=np.float32)
    for _ in range(200):
        press(points, slice(0, 300), 3.0, random.random(dim), forces)
        total += forces / 200
    offsets, squares = offsets_and_squares(points)
    expected = (offsets * 2 / 9 * np.exp(-squares / 9)).sum(axis=2) / np.pi ** (dim / 2)
    assert np.linalg.norm(total[:dim] - expected) < 0.1 * np.linalg.norm(expected)


@given(*SWARMS)
def test_pivots_count_hops_and_pull_down_the_stress_without_changing_the_size(seed, sizes, dim):
    G, network, pieces, points = swarm(seed, sizes, dim)
    pivots = choose_pivots(network.adjacency(), pieces, np.random.default_rng(seed), Workers(1))
    own = pivots.agents[pieces.numbers]
    hops = {pivot: nx.single_source_shortest_path_length(G, pivot) for pivot in np.unique(own).tolist()}
    assert pivots.hops.tolist() == [[hops[pivot][node] for pivot in own[node]] for node in G]

    points -= pieces.each(pieces.means(points))
    offsets, cores = points[:, :, None] - points[:, own], pieces.mean_products(points, points)[pieces.numbers, None]
    cores *= _PIVOT_WIDTH**2
    expected = (offsets * pivots.hops / np.sqrt(cores + (offsets**2).sum(axis=0))).sum(axis=2)
    expected -= pieces.each(pieces.means(expected))
    expected -= points * pieces.each(pieces.mean_products(points, expected) / pieces.mean_products(points, points))
    assert shape_forces(pivots, pieces, points, Workers(1)) == pytest.approx(expected, abs=1e-2)
