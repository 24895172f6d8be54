"""How often data without groups get any split, at the finest level: the error rate of the test of communities.

Each data set is drawn afresh, with a size between 100 and 4,000 nodes, and for points a dimension of its own.
"""

import argparse

import networkx as nx
import numpy as np
from sklearn.datasets import make_swiss_roll

import nx_spmap


def dimension(random, least, most):
    """A whole number that is even on a logarithmic scale."""
    return round(np.exp(random.uniform(np.log(least), np.log(most))))


def gaussian(size, random):
    return random.normal(size=(size, dimension(random, 2, 100)))


def long_gaussian(size, random):
    points = random.normal(size=(size, dimension(random, 2, 50)))
    points[:, 0] *= random.uniform(2, 8)
    return points


def decaying_axes(size, random):
    axes = np.arange(1, dimension(random, 10, 100) + 1)
    return random.normal(size=(size, len(axes))) / axes ** random.uniform(0.3, 1)


def cube(size, random):
    return random.random((size, dimension(random, 2, 10)))


def strip(size, random):
    return random.random((size, 2)) * [random.uniform(2, 10), 1]


def swiss_roll(size, random):
    """With fewer points, neighbours lie on the next turn of the roll."""
    return make_swiss_roll(size + 1000, random_state=int(random.integers(2**31)))[0]


def skewed(size, random):
    return random.gamma(2, size=(size, dimension(random, 2, 30)))


def ring(size, random):
    angles = random.uniform(0, 2 * np.pi, size)
    return np.c_[np.cos(angles), np.sin(angles), 0 * angles] + random.normal(0, random.uniform(0.02, 0.1), (size, 3))


def random_graph(size, random):
    return nx.gnm_random_graph(size, size * dimension(random, 3, 15), seed=random)


def regular_graph(size, random):
    return nx.random_regular_graph(2 * dimension(random, 2, 8), size, seed=random)


def preferential_attachment(size, random):
    return nx.barabasi_albert_graph(size, dimension(random, 2, 8), seed=random)


def weighted_random_graph(size, random):
    G = random_graph(size, random)
    nx.set_edge_attributes(G, {edge: random.lognormal() for edge in G.edges}, "weight")
    return G


def lattice(size, random):
    rows = dimension(random, 4, np.sqrt(size))
    make = random.choice([nx.grid_2d_graph, nx.triangular_lattice_graph])
    return make(rows, size // rows)


def small_world(size, random):
    return nx.connected_watts_strogatz_graph(size, 2 * dimension(random, 2, 8), random.uniform(0.02, 0.3), seed=random)


def geometric_graph(size, random):
    radius = np.sqrt(random.uniform(10, 25) / (np.pi * size))
    G = nx.random_geometric_graph(size, radius, seed=random)
    return G.subgraph(max(nx.connected_components(G), key=len))


TABLES = [gaussian, long_gaussian, decaying_axes, cube, strip, swiss_roll, skewed, ring]
GRAPHS = [random_graph, regular_graph, preferential_attachment, weighted_random_graph, lattice]
KNOWN_FAILURES = [small_world, geometric_graph]


def draw(kind, seed):
    random = np.random.default_rng([seed, *kind.__name__.encode()])
    data = kind(dimension(random, 100, 4000), random)
    return nx_spmap.coupling_graph(data) if kind in TABLES else data


def measure(kind, seeds):
    """For each data set: whether it is split, the share of its nodes in the largest community, and that of noise."""
    rows = []
    for seed in seeds:
        finest = nx_spmap.community_hierarchy(draw(kind, seed), seed=seed).levels[-1]
        rows.append((finest.max() > 0, np.mean(finest == 0), np.mean(finest < 0)))
    return rows


def report(name, rows):
    split, whole, noise = np.mean(rows, axis=0)
    print(f"{name:26} {len(rows):5} {split:6.3f} {whole:6.3f} {noise:6.3f}", flush=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=40, help="data sets of each kind")
    parser.add_argument("--seed", type=int, default=1000, help="of the first; those below 1000 were used for tuning")
    options = parser.parse_args()
    seeds = range(options.seed, options.seed + options.count)
    print(f"{'':26}  sets  split  whole  noise")
    for family, kinds in ("all tables", TABLES), ("all graphs", GRAPHS), ("all known failures", KNOWN_FAILURES):
        family_rows = []
        for kind in kinds:
            rows = measure(kind, seeds)
            report(kind.__name__.replace("_", " "), rows)
            family_rows += rows
        report(family, family_rows)
