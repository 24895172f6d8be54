"""Data without groups: the null model of the test of separation.

Each data set is drawn afresh, with a size, a dimension and a number of neighbours of its own.
"""

import networkx as nx
import numpy as np
from sklearn.datasets import make_swiss_roll
from sklearn.neighbors import kneighbors_graph

import nx_spmap


def between(random, least, most):
    """A whole number that is even on a logarithmic scale."""
    return round(np.exp(random.uniform(np.log(least), np.log(most))))


def gaussian(size, random):
    return random.normal(size=(size, between(random, 2, 100)))


def long_gaussian(size, random):
    points = random.normal(size=(size, between(random, 2, 50)))
    points[:, 0] *= random.uniform(2, 8)
    return points


def decaying_axes(size, random):
    axes = np.arange(1, between(random, 10, 100) + 1)
    return random.normal(size=(size, len(axes))) / axes ** random.uniform(0.3, 1)


def cube(size, random):
    return random.random((size, between(random, 2, 10)))


def strip(size, random):
    return random.random((size, 2)) * [random.uniform(2, 10), 1]


def swiss_roll(size, random):
    """With fewer points, neighbours lie on the next turn of the roll."""
    return make_swiss_roll(size + 1000, random_state=int(random.integers(2**31)))[0]


def skewed(size, random):
    return random.gamma(2, size=(size, between(random, 2, 30)))


def lognormal(size, random):
    return random.lognormal(0, random.uniform(0.5, 1), (size, between(random, 2, 30)))


def heavy_tails(size, random):
    return random.standard_t(random.uniform(2.5, 6), (size, between(random, 2, 30)))


def ring(size, random):
    angles = random.uniform(0, 2 * np.pi, size)
    return np.c_[np.cos(angles), np.sin(angles), 0 * angles] + random.normal(0, random.uniform(0.02, 0.1), (size, 3))


def helix(size, random):
    """With fewer points, the curve falls into several components."""
    turns = random.uniform(0, 12, size + 400)
    points = random.normal(0, random.uniform(0.02, 0.1), (len(turns), between(random, 3, 10)))
    points[:, :3] += np.c_[np.cos(turns), np.sin(turns), turns / 3]
    return points


def integer_grid(size, random):
    return random.integers(between(random, 4, 10), size=(size, between(random, 3, 12)))


def unweighted_neighbors(size, random):
    make = random.choice([gaussian, cube, skewed])
    return kneighbors_graph(make(size, random), between(random, 7, 20))


def random_graph(size, random):
    return nx.gnm_random_graph(size, size * between(random, 3, 15), seed=random)


def preferential_attachment(size, random):
    return nx.barabasi_albert_graph(size, between(random, 2, 8), seed=random)


def weighted_random_graph(size, random):
    G = random_graph(size, random)
    nx.set_edge_attributes(G, {edge: random.lognormal() for edge in G.edges}, "weight")
    return G


def lattice(size, random):
    rows = between(random, 4, np.sqrt(size))
    make = random.choice([nx.grid_2d_graph, nx.triangular_lattice_graph, nx.hexagonal_lattice_graph])
    return make(rows, size // rows)


def small_world(size, random):
    return nx.connected_watts_strogatz_graph(size, 2 * between(random, 2, 8), random.uniform(0.02, 0.3), seed=random)


def geometric_graph(size, random):
    radius = np.sqrt(random.uniform(10, 25) / (np.pi * size))
    G = nx.random_geometric_graph(size, radius, seed=random)
    return G.subgraph(max(nx.connected_components(G), key=len))


CLOUDS = [gaussian, long_gaussian, decaying_axes, cube, skewed, lognormal, heavy_tails, integer_grid]
SHAPES = [strip, swiss_roll, ring, helix]
BODY_GRAPHS = [unweighted_neighbors, lattice, small_world, geometric_graph]
BODIES = CLOUDS + SHAPES + BODY_GRAPHS
RANDOM_GRAPHS = [random_graph, preferential_attachment, weighted_random_graph]  # cohesion alone keeps these whole


def draw(kind, seed, largest=5000):
    """A graph of this kind. Half of the tables get the default of 10 neighbours, and the rest from 7 to 25."""
    random = np.random.default_rng([seed, *kind.__name__.encode()])
    data = kind(between(random, 30, largest), random)
    if not isinstance(data, np.ndarray):
        return data
    k = random.choice([10, between(random, 7, min(25, len(data) // 3))])
    return nx_spmap.coupling_graph(data, k=int(k), library=random.choice(["igraph", "scipy"]))
