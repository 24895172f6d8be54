"""A graph that grows and keeps its map: each layout starts from the one before."""

import numpy as np
from common import digits, panels, read_options, save

import nx_spmap

points, labels = digits(read_options(__doc__).small)
pos = {}
for share, ax in zip([0.7, 0.85, 1], panels(3), strict=True):
    count = int(share * len(points))
    G = nx_spmap.coupling_graph(points[:count])
    old = pos
    pos = nx_spmap.agent_layout(G, pos=old, seed=1)
    nx_spmap.draw_map(G, pos, color=labels[:count], legend=False, ax=ax).set_title(f"{count} nodes")
    if old:
        moved = np.median([np.linalg.norm(pos[node] - old[node]) for node in old])
        print(f"{count - len(old)} new nodes; the median old node moved {moved / 2:.1%} of the map's width")
save()
