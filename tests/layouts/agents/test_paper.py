import math

import networkx as nx
import numpy as np
import pytest
from samples import stacked

import nx_spmap
from nx_spmap._inputs.graphs import read_graph
from nx_spmap._runtime.seeds import random_stream
from nx_spmap._spins.sampler import Sampler


def transcription(G, x, spins_at, alpha, beta, t_min, t_max, steps):
    """Steps 3 to 7 of the paper, in plain Python."""
    x = [list(point) for point in x]
    for step in range(steps):
        s = spins_at(t_min + step * (t_max - t_min) / steps)
        for i in range(len(x)):
            for j in range(i + 1, len(x)):
                xi = x[i]
                xj = x[j]
                if s[i] == s[j] and G.has_edge(i, j):
                    x[i] = [a + alpha * (b - a) for a, b in zip(xi, xj, strict=True)]
                    x[j] = [b + alpha * (a - b) for a, b in zip(xi, xj, strict=True)]
                else:
                    push = beta * math.exp(-math.dist(xi, xj))
                    x[i] = [a + push * (a - b) for a, b in zip(xi, xj, strict=True)]
                    x[j] = [b + push * (b - a) for a, b in zip(xi, xj, strict=True)]
    return np.array(x)


@pytest.mark.parametrize(
    ("options", "constants"),
    [
        ({}, (0.1, 0.01, 0, 0.1, 150)),
        (
            {"attraction": 0.3, "repulsion": 0.05, "temperature": (0.05, 0.3), "iterations": 20},
            (0.3, 0.05, 0.05, 0.3, 20),
        ),
    ],
)
def test_the_paper_method_is_the_printed_equations(options, constants):
    G = nx_spmap.coupling_graph(np.random.default_rng(0).normal(size=(20, 3)), k=4)
    start = np.random.default_rng(1).random((20, 2))
    _, network = read_graph(G, "weight", None)
    sampler = Sampler(network, 10, random_stream(7, "spins"))

    def spins_at(temperature):
        sampler.sweep(temperature)
        return sampler.spins

    pos = nx_spmap.agent_layout(G, method="paper", pos=dict(enumerate(start)), scale=None, seed=7, **options)
    assert stacked(pos) == pytest.approx(transcription(G, start, spins_at, *constants), abs=1e-8)


def test_a_hub_does_not_make_it_diverge():
    G = nx.star_graph(400)
    pos = nx_spmap.agent_layout(G, method="paper", pos=nx.random_layout(G, seed=0), scale=None, seed=0)
    assert np.abs(stacked(pos)).max() < 20


@pytest.mark.parametrize("method", ["paper", "fast"])
def test_two_flat_gaussians_come_apart(method):
    """The paper's method ranges from 0.92 to 0.98 with its random numbers, so the mean is judged."""
    labels = np.repeat([0, 1], 200)
    purities = []
    for seed in range(6):
        X = np.random.default_rng(seed).normal(size=(400, 3)) * [4.5, 1.5, 0.05] + np.outer(labels, [0, 0, 2])
        points = stacked(nx_spmap.agent_layout(nx_spmap.coupling_graph(X), method=method, seed=seed))
        lengths = np.linalg.norm(points[:, None] - points, axis=2)
        nearest = np.argsort(lengths)[:, 1:11]
        purities.append((labels[nearest] == labels[:, None]).mean())
    assert np.mean(purities) > 0.94


@pytest.mark.filterwarnings("error::RuntimeWarning")
def test_pins_that_nearly_coincide_overflow_nothing():
    pos = {0: (0, 0), 1: (0, 1e-313), 2: (1, 1)}
    found = nx_spmap.agent_layout(nx.cycle_graph(6), method="paper", pos=pos, fixed=[0, 1], seed=0)
    assert np.isfinite(stacked(found)).all()
    assert found[1].tolist() == [0, 1e-313]
