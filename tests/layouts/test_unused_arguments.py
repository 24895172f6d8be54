"""An argument that the chosen method does not use draws a warning, and one that it uses draws none."""

from functools import partial

import networkx as nx
import numpy as np
import pytest

from nx_spmap import (
    agent_layout,
    community_hierarchy,
    coupling_graph,
    describe_communities,
    intermolecular_layout,
    rpm_layout,
    stress,
)

G = nx.cycle_graph(6)


@pytest.mark.parametrize(
    ("layout", "argument", "ignoring", "using"),
    [
        (agent_layout, {"temperature": (0, 0.2)}, {}, {"method": "paper"}),
        (agent_layout, {"states": 5}, {}, {"method": "paper"}),
        (agent_layout, {"detail": 0.5}, {"method": "paper"}, {}),
        (agent_layout, {"node_size": 50}, {"method": "paper"}, {}),
        (agent_layout, {"strictness": 2}, {"communities": community_hierarchy(G)}, {}),
        (intermolecular_layout, {"d0": 0.1}, {}, {"potential": "A"}),
        (intermolecular_layout, {"weight": None}, {"dist": nx.floyd_warshall_numpy(G)}, {}),
        (rpm_layout, {"weight": None}, {"dist": nx.floyd_warshall_numpy(G)}, {}),
    ],
)
@pytest.mark.filterwarnings("error")
def test_an_unused_argument_is_named(layout, argument, ignoring, using):
    with pytest.warns(UserWarning, match=f"^{next(iter(argument))} has no effect") as caught:
        layout(G, iterations=1, **argument, **ignoring)
    assert [warning.filename for warning in caught] == [__file__]
    layout(G, iterations=1, **argument, **using)
    layout(G, iterations=1, **ignoring)


@pytest.mark.parametrize(
    ("call", "argument"),
    [
        (partial(stress, pos=np.eye(6), dist=nx.floyd_warshall_numpy(G)), {"weight": None}),
        (partial(stress, nx.floyd_warshall_numpy(G), np.eye(6)), {"distance": "km"}),
        (partial(coupling_graph, np.eye(6)), {"distance": "km"}),
        (partial(coupling_graph, np.eye(6), metric="gower"), {"standardize": True}),
        (partial(describe_communities, community_hierarchy(G)), {"weight": None}),
    ],
)
@pytest.mark.filterwarnings("error")
def test_measures_and_tables_name_an_unused_argument_too(call, argument):
    with pytest.warns(UserWarning, match=f"^{next(iter(argument))} has no effect"):
        call(**argument)
    call()
