"""Call every public function that computes, on data large enough to reach the kernels, and digest the results."""

import hashlib
import json
from functools import partial

import networkx as nx
import numpy as np

import nx_spmap

_MANY_AGENTS = 600  # too many to visit all pairs


def calls(size, **options):
    """Yield the name and the result of each call."""
    points = np.random.default_rng(0).normal(size=(size, 12)) + 6 * (np.arange(size) % 3)[:, None]
    components = [nx_spmap.coupling_graph(points, k=4), nx.star_graph(20), nx.path_graph(2), nx.empty_graph(1)]
    G = nx.relabel_nodes(nx.disjoint_union_all(components), str)
    options |= {"seed": 3}
    layout = partial(nx_spmap.agent_layout, G, iterations=3, **options)
    pos = layout()
    yield "agents", pos
    yield "pinned agents", layout(pos=pos, fixed=["0", "1"])
    yield "agents on a mesh", nx_spmap.agent_layout(nx.cycle_graph(_MANY_AGENTS), iterations=3, **options)
    yield "paper", layout(method="paper", iterations=1)
    yield "intermolecular", nx_spmap.intermolecular_layout(G, iterations=2, landmarks=size // 35, **options)
    for name, more in {"torus": {}, "sphere": {"surface": "sphere"}, "annealed": {"optimizer": "anneal"}}.items():
        yield name, nx_spmap.rpm_layout(G, iterations=2, landmarks=size // 35, **more, **options)
    yield "communities", list(map(sorted, nx_spmap.superparamagnetic_communities(G, seed=3)))
    yield "noise", nx_spmap.noise_scores(G, seed=3)
    yield "backbone", list(nx_spmap.backbone(G, **options).edges(data="score"))
    yield "correlations", nx_spmap.pair_correlations(G, sweeps=3, seed=3)
    yield "scan", nx_spmap.temperature_scan(G, temperatures=[0.01, 0.1], sweeps=3, seed=3).labels
    yield "approximate", list(nx_spmap.coupling_graph(points, exact=False, **options).edges(data="weight"))
    yield "distances", nx_spmap.distance_matrix(points).sum(axis=1)
    yield "measures", [f(G, pos) for f in (nx_spmap.stress, nx_spmap.neighbor_recall, nx_spmap.map_aberration)]


def digests(size, **options):
    """A short hash of each result, which changes with any bit of it."""
    return {name: _digest(result) for name, result in calls(size, **options)}


def _digest(result):
    if isinstance(result, dict):
        result = list(result.items())
    text = json.dumps(result, default=np.ndarray.tolist)
    return hashlib.sha256(text.encode()).hexdigest()[:8]
