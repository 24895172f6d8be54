"""From texts to a named, nested map and its page. The texts are the summaries of scipy's and networkx's functions."""

import matplotlib.pyplot as plt
from common import read_options, save
from docstrings import function_summaries
from embedding import embed
from files import read_text

import nx_spmap

options = read_options(__doc__, data="a text file with one text on each line")
if options.data:
    texts = [line for line in read_text(options.data).splitlines() if line.strip()]
else:
    texts = function_summaries(options.small)

G = nx_spmap.coupling_graph(embed(texts), metric="cosine")
hierarchy = nx_spmap.community_hierarchy(G, seed=1)
pos = nx_spmap.agent_layout(G, communities=hierarchy, seed=1)
print(hierarchy)

style = {"color": hierarchy, "texts": texts, "group_labels": True}
plt.figure(figsize=(8, 7), layout="constrained")
nx_spmap.draw_map(G, pos, ax=plt.gca(), **style)
save()
nx_spmap.explore_map(G, pos, **style).save("topics.html")
print("saved topics.html; open it in a browser")
