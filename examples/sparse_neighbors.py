"""A sparse matrix of neighbour distances, such as scanpy keeps in adata.obsp["distances"]."""

import numpy as np
from common import panels, read_options, save
from files import read_arrays
from sklearn.datasets import make_blobs
from sklearn.neighbors import kneighbors_graph

import nx_spmap

options = read_options(__doc__, data="a .npz file with `X` (cells by components) and `labels`; by default simulated")
if options.data:
    cells, kinds = read_arrays(options.data, "X", "labels")
else:
    cells, kinds = make_blobs(200 if options.small else 10_000, 30, centers=12, cluster_std=7, random_state=0)
distances = kneighbors_graph(cells, 15, mode="distance")

G = nx_spmap.coupling_graph(distances, kind="distances", k=15)
pos = nx_spmap.agent_layout(G, seed=1)
embedding = np.array(list(pos.values()))  # one row for each cell, ready for adata.obsm["X_spmap"]

nx_spmap.draw_map(G, pos, color=kinds, edges=False, ax=next(panels(1)))
print(f"embedding of shape {embedding.shape}, recall {nx_spmap.neighbor_recall(G, pos):.2f}")
save()
