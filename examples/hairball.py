"""A hairball before and after: the digits' neighbour graph, with one random edge added for each real one."""

import networkx as nx
from common import digits, panels, read_options, save

import nx_spmap

points, labels = digits(read_options(__doc__).small)
real = nx.Graph(nx_spmap.coupling_graph(points).edges)
G = nx.compose(nx.gnm_random_graph(len(real), len(real.edges), seed=0), real)

for layout, ax in zip([nx.spring_layout, nx_spmap.agent_layout], panels(2), strict=True):
    pos = layout(G, seed=1)
    named = layout is nx_spmap.agent_layout
    nx_spmap.draw_map(G, pos, color=labels, group_labels=named, legend=False, ax=ax).set_title(layout.__name__)
    print(f"{layout.__name__}: {nx_spmap.neighbor_recall(real, pos):.0%} of real neighbours kept")
save()
