"""Each force against its formula, summed over all pairs, for few agents (numpy) and for many (kernels)."""

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from nx_spmap._inputs.graphs import read_graph
from nx_spmap._layouts.agents.contact import Law, push_in_large_component, push_in_small_components
from nx_spmap._layouts.agents.edges import Edges
from nx_spmap._layouts.agents.nesting import Levels, Nesting
from nx_spmap._layouts.agents.pivots import choose_pivots
from nx_spmap._layouts.agents.pressure import press
from nx_spmap._layouts.agents.segments import Segments
from nx_spmap._layouts.agents.springs import Springs
from nx_spmap._layouts.agents.stress import _PIVOT_WIDTH, stress_offsets
from nx_spmap._runtime.threads import Workers

SEEDS = st.integers(0, 99)
SIZES = st.sampled_from([[2], [60, 7], [100, 90, 2], [300, 150, 3]])
DIMS = st.sampled_from([2, 3, 1])


def scattered(seed, sizes, dim):
    """A graph with components of these sizes, and random points for it."""
    G = nx.disjoint_union_all([nx.barabasi_albert_graph(size, min(2, size - 1), seed=seed) for size in sizes])
    points = np.random.default_rng(seed).normal(scale=5, size=(dim, len(G))).astype(np.float32)
    return G, read_graph(G, None, None)[1], Segments(np.cumsum([0, *sizes])), points


def offsets_and_squares(points):
    offsets = points[:, :, None].astype(float) - points[:, None]
    return offsets, (offsets**2).sum(axis=0)


def random_levels(seed, components):
    """Two nested levels, each community a run of agents within one component."""
    random = np.random.default_rng(seed)
    size = len(components.of_agent)
    starts_coarse = random.random(size) < 0.02
    starts_coarse[components.firsts] = True
    starts_fine = starts_coarse | (random.random(size) < 0.1)
    return np.cumsum([starts_coarse, starts_fine], axis=1)


@given(SEEDS, SIZES, DIMS)
def test_edges_pull_by_their_law(seed, sizes, dim):
    G, network, components, points = scattered(seed, sizes, dim)
    random = np.random.default_rng(seed)
    heavy_tailed, linear = random.random((2, len(network.heads)))
    reaches, linears = random.uniform(0.5, 2, (2, len(sizes))).astype(np.float32)
    edges = Edges(network, heavy_tailed, linear, network.weights)
    forces = Springs(network.adjacency(), edges, components, Workers(1)).forces(points, reaches, linears, 0.7, 2)

    component_of_edge = components.of_agent[network.heads]
    linear = linear * (sizes / np.bincount(component_of_edge, 2 * linear))[component_of_edge]
    expected = np.zeros((dim, len(G)))
    for edge, (u, v) in enumerate(zip(network.heads, network.tails, strict=True)):
        offset = points[:, v] - points[:, u]
        squared_reach = reaches[component_of_edge[edge]] ** 2
        decay = 1 / (squared_reach + offset @ offset)
        spring = heavy_tailed[edge] * (0.7 * decay + 2 * squared_reach * decay**2)
        spring += linear[edge] * linears[component_of_edge[edge]] / squared_reach
        expected[:, u] += spring * offset
        expected[:, v] -= spring * offset
    assert forces[:dim] == pytest.approx(expected, abs=1e-3)


@given(SEEDS, SIZES, DIMS)
def test_contact_finds_every_pair_in_reach_and_reaches_further_the_fewer_levels_they_share(seed, sizes, dim):
    _, _, components, points = scattered(seed, sizes, dim)
    labels = random_levels(seed, components)
    nesting = Nesting(Levels(labels, np.ones(labels.shape), default=0), components, np.zeros(len(sizes)), dim)
    squared_reaches = np.random.default_rng(seed).uniform([5, 1, 1], [9, 5, 1], (len(nesting.leaves), 3))
    law = Law(squared_reaches.astype(np.float32), np.full(len(nesting.leaves), 0.1, dtype=np.float32))
    forces = np.zeros((4, points.shape[1]), dtype=np.float32)
    push_in_small_components(points, components, nesting, law, forces, Workers(1))
    for number in range(len(components.large())):
        push_in_large_component(points, number, components, nesting, law, forces, Workers(1))

    offsets, squares = offsets_and_squares(points)
    shared_levels = (labels[:, :, None] == labels[:, None]).sum(axis=0)
    asked = squared_reaches[nesting.leaves.of_agent[:, None], shared_levels]
    pushes = np.maximum((np.maximum(asked, asked.T) + 0.1) / (squares + 0.1) - 1, 0)
    pushes *= components.of_agent[:, None] == components.of_agent
    assert forces[:dim] == pytest.approx((offsets * pushes).sum(axis=2), abs=1e-2)


@pytest.mark.parametrize("dim", [1, 2, 3])
def test_on_average_the_mesh_pushes_as_a_bell_shaped_potential_does(dim):
    """Two quadratic splines convolve to nearly a Gaussian, of variance one half."""
    points = scattered(0, [300], dim)[3]
    random = np.random.default_rng(0)
    forces, total = np.zeros((2, 4, 300), dtype=np.float32)
    for _ in range(200):
        press(points, slice(0, 300), 3.0, random.random(dim), forces)
        total += forces / 200
    offsets, squares = offsets_and_squares(points)
    expected = (offsets * 2 / 9 * np.exp(-squares / 9)).sum(axis=2) / np.pi ** (dim / 2)
    assert np.linalg.norm(total[:dim] - expected) < 0.1 * np.linalg.norm(expected)


@given(SEEDS, SIZES, DIMS)
def test_cohesion_draws_agents_together_and_moves_no_coarse_community(seed, sizes, dim):
    _, _, components, points = scattered(seed, sizes, dim)
    labels = random_levels(seed, components)
    nesting = Nesting(Levels(labels, np.ones(labels.shape), default=0), components, np.zeros(len(sizes)), dim)
    pulls, stiffness = nesting.cohesion(points, np.ones(len(sizes)))
    forces = pulls - stiffness * points
    for label in np.unique(labels[0]):
        members = labels[0] == label
        assert forces[:, members].sum(axis=1) == pytest.approx(0, abs=1e-3)
        assert np.sum(forces[:, members] * points[:, members]) < 1e-3


@given(SEEDS, SIZES)
def test_path_lengths_lie_between_the_shortest_and_those_of_the_fewest_hops(seed, sizes):
    G, network, components, _ = scattered(seed, sizes, 1)
    random = np.random.default_rng(seed)
    lengths = random.uniform(0.5, 1.5, len(network.heads))
    pivots = choose_pivots(network.adjacency(), lengths, components, random, Workers(1))
    G.add_weighted_edges_from(zip(network.heads.tolist(), network.tails.tolist(), lengths, strict=True))
    for pivot in pivots.agents[:, 0].tolist():
        shortest = nx.single_source_dijkstra_path_length(G, pivot)
        for node, path in nx.single_source_shortest_path(G, pivot).items():
            assert shortest[node] - 1e-4 < pivots.distances[node, 0] < nx.path_weight(G, path, "weight") + 1e-4
    for number, own_pivots in enumerate(pivots.agents.tolist()):
        hops = [list(nx.single_source_shortest_path_length(G, pivot).values()) for pivot in own_pivots]
        assert pivots.mean_hops[number] == pytest.approx(np.mean(hops), rel=1e-4)
        assert pivots.diameters[number] == np.max(hops)


@given(SEEDS, SIZES, DIMS)
def test_pivots_pull_down_the_stress_without_changing_the_size(seed, sizes, dim):
    _, network, components, points = scattered(seed, sizes, dim)
    pivots = choose_pivots(network.adjacency(), network.weights, components, np.random.default_rng(seed), Workers(1))
    points -= components.per_agent(components.means(points))
    mean_squares = components.mean_products(points, points)

    offsets = points[:, :, None] - points[:, pivots.agents[components.of_agent]]
    cores = _PIVOT_WIDTH**2 * mean_squares[components.of_agent, None]
    expected = (offsets * pivots.distances / np.sqrt(cores + (offsets**2).sum(axis=0))).sum(axis=2)
    expected -= components.per_agent(components.means(expected))
    expected -= points * components.per_agent(components.mean_products(points, expected) / mean_squares)
    assert stress_offsets(pivots, components, points, Workers(1)) == pytest.approx(expected, abs=1e-2)
