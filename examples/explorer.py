"""A page on which to search the characters of Les Misérables (Knuth, 1993). Saves explorer.html."""

import networkx as nx
from common import read_options

import nx_spmap

read_options(__doc__)
G = nx.les_miserables_graph()
page = nx_spmap.explore_map(G, node_size=G.degree, edge_width="weight", hover={"friends": G.degree}, seed=1)
page.save("explorer.html")
print(f"saved explorer.html, with {len(G)} characters; open it in a browser")
