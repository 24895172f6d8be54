from functools import partial

import matplotlib.pyplot as plt
import numpy as np
import pytest
from samples import LAYOUTS

import nx_spmap
from nx_spmap._inputs.edge_lists import list_edges


def on_a_spiral(function):
    """Turn a function of a graph and its map into one of a graph and a seed, by making up the map."""

    def call(G, seed=None, **options):
        nodes = list_edges(G).nodes if hasattr(G, "__len__") or hasattr(G, "vs") else []
        pos = {node: np.array([np.cos(turn), np.sin(turn)]) / (1 + turn / 9) for turn, node in enumerate(nodes)}
        try:
            return function(G, pos, **options)
        finally:
            plt.close("all")

    return call


READERS = {
    **LAYOUTS,
    "denoised": partial(nx_spmap.agent_layout, denoise=True),
    "pair_correlations": partial(nx_spmap.pair_correlations, sweeps=20),
    "temperature_scan": partial(nx_spmap.temperature_scan, sweeps=5),
    "communities": nx_spmap.superparamagnetic_communities,
    "communities_at": partial(nx_spmap.superparamagnetic_communities, temperature=0.05),
    **{name: getattr(nx_spmap, name) for name in ["noise_scores", "noise_nodes", "denoise", "backbone"]},
    **{
        name: on_a_spiral(getattr(nx_spmap, name))
        for name in ["map_aberration", "neighbor_recall", "stress", "draw_map", "draw_torus"]
    },
}


@pytest.fixture(params=LAYOUTS, scope="session")
def layout(request):
    return LAYOUTS[request.param]


@pytest.fixture(params=["agent", "paper", "intermolecular"], scope="session")
def flat_layout(request):
    return LAYOUTS[request.param]


@pytest.fixture(params=READERS, scope="session")
def reader(request):
    """Each public function that takes a graph, as a function of the graph and a seed."""
    return READERS[request.param]
