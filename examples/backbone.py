"""A dense network before and after `backbone`, which removes the edges that look random."""

import networkx as nx
import numpy as np
from common import digits, panels, read_options, save

import nx_spmap

options = read_options(__doc__, data="an .npz file with n, edges, weights and labels; by default, noisy digits")
if options.data:
    file = np.load(options.data)
    labels = file["labels"].astype(str)
    G = nx.empty_graph(int(file["n"]))
    G.add_weighted_edges_from(zip(*file["edges"].T.tolist(), file["weights"].tolist(), strict=True))
else:
    points, labels = digits(options.small)
    real = nx.Graph(nx_spmap.coupling_graph(points).edges)
    G = nx.compose(nx.gnm_random_graph(len(real), len(real.edges), seed=0), real)

# Both panels use spring_layout, so that only the edges differ.
for title, graph, ax in zip(["All edges", "The backbone"], [G, nx_spmap.backbone(G)], panels(2), strict=True):
    pos = nx.spring_layout(graph, weight=None, seed=1)
    nx_spmap.draw_map(graph, pos, color=labels, legend=False, ax=ax).set_title(f"{title}: {len(graph.edges):,}")
    share = np.mean([labels[u] == labels[v] for u, v in graph.edges])
    print(f"{title}: {len(graph.edges):,} edges, of which {share:.0%} lie within a class")
save()
