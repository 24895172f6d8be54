"""Agents paper, section 2: how attraction α and repulsion β shape the paper's map."""

import networkx as nx
import numpy as np
from common import draw_points, panels, read_options, save
from scipy.spatial.distance import pdist
from sklearn.datasets import make_blobs

import nx_spmap

count = 60 if read_options(__doc__).small else 300
points, labels = make_blobs(count, 5, centers=4, cluster_std=3.5, random_state=3)
G = nx_spmap.coupling_graph(points)
same_cluster = pdist(labels[:, None]) == 0
# With a start and scale=None, the map keeps the units of the equations.
start = nx.random_layout(G, seed=1)

axes = panels(3, 3)
for alpha in 0.02, 0.1, 0.4:
    for beta in 0.002, 0.01, 0.05:
        pos = nx_spmap.agent_layout(G, method="paper", attraction=alpha, repulsion=beta, pos=start, scale=None, seed=1)
        draw_points(next(axes), f"α = {alpha}, β = {beta}", pos, labels)
        lengths = pdist(np.array(list(pos.values())))
        within = lengths[same_cluster].mean()
        between = lengths[~same_cluster].mean()
        print(f"α {alpha}, β {beta}: mean length {within:.2f} within clusters, {between:.2f} between")
save()
