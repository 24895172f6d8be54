import igraph
import networkx as nx
import numpy as np
import pytest
from public_data import data_path
from samples import LAYOUTS, stacked

import nx_spmap

FILES = {
    "USAir97.net": "weight",
    "airlines.graphml": "weight",
    "got-network.graphml": "weight",
    "netscience.gml": "value",
    "sp_school_day_1.gml": "duration",
}
pytestmark = pytest.mark.filterwarnings("ignore::RuntimeWarning:igraph")  # its readers remark on these files


def read(name, library):
    path = data_path(f"files/{name}")
    if library == "igraph":
        return igraph.read(str(path))
    return {".net": nx.read_pajek, ".graphml": nx.read_graphml, ".gml": nx.read_gml}[path.suffix](path)


@pytest.mark.parametrize("library", ["networkx", "igraph"])
@pytest.mark.parametrize("name", FILES)
def test_a_file_goes_through_every_layout_and_denoise(name, library):
    G = read(name, library)
    nodes = list(G) if library == "networkx" else list(range(G.vcount()))
    random_points = np.random.default_rng(0).random((len(nodes), 2))
    chance = nx_spmap.neighbor_recall(G, random_points, weight=None)
    for method, iterations in {"agent": 60, "intermolecular": 20, "rpm": 20}.items():
        pos = LAYOUTS[method](G, weight=FILES[name], iterations=iterations, seed=0)
        assert list(pos) == nodes
        assert np.isfinite(stacked(pos)).all()
        assert nx_spmap.neighbor_recall(G, pos, weight=None) > 1.5 * chance
    clean = nx_spmap.denoise(G, weight=FILES[name], seed=0)
    assert type(clean) is type(G)
    assert (len(clean) if library == "networkx" else clean.vcount()) > 0.88 * len(nodes)  # netscience: 8% isolated


@pytest.mark.parametrize("library", ["networkx", "igraph"])
@pytest.mark.parametrize("function", [*LAYOUTS.values(), nx_spmap.denoise])
def test_negative_weights_get_an_error_whose_remedy_works(function, library):
    G = read("BalesSign.net", library)
    with pytest.raises(ValueError, match=r"edge .* has weight=-.*setting them to 0"):
        function(G)
    for edge in G.es if library == "igraph" else G.edges.values():
        edge["weight"] = max(edge["weight"], 0)
    assert function(G, seed=0) is not None
