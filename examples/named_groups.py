"""Names on the map in place of a legend, and a quantity with its colour bar."""

from common import digits, panels, read_options, save

import nx_spmap

points, labels = digits(read_options(__doc__).small)
G = nx_spmap.coupling_graph(points)
pos = nx_spmap.agent_layout(G, seed=1)
axes = panels(2)

names = ["zero", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine"]
nx_spmap.draw_map(G, pos, color=labels, group_labels=names, ax=next(axes)).set_title("the digit")
nx_spmap.draw_map(G, pos, color=points.mean(axis=1), cmap="magma_r", ax=next(axes)).set_title("its ink")
print(f"{len(G)} digits, {len(G.edges)} edges")
save()
