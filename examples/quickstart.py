"""Lay out the characters of Les Misérables (Knuth, 1993) and save the picture as quickstart.png."""

import matplotlib.pyplot as plt
import networkx as nx

import nx_spmap

G = nx.les_miserables_graph()
pos = nx_spmap.agent_layout(G, seed=1)

nx_spmap.draw_map(G, pos, labels=True, node_size=G.degree, edge_width="weight", legend=False, seed=1)
plt.savefig("quickstart.png", dpi=170)

print(f"neighbours kept: {nx_spmap.neighbor_recall(G, pos):.0%}")
print(f"by spring_layout: {nx_spmap.neighbor_recall(G, nx.spring_layout(G, seed=1)):.0%}")
print("saved quickstart.png")
