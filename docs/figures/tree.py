"""Draw tree.png, the hierarchy of the 1000 Genomes. The data are not shipped: `X`, `labels` and `label_names`."""

import argparse
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np

import nx_spmap

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("data", type=Path, help="genomes.npz, whose `other_labels` are the continental groups")
genomes = np.load(parser.parse_args().data)
populations = genomes["labels"]
continents = genomes["other_labels"][0]

hierarchy = nx_spmap.community_hierarchy(nx_spmap.coupling_graph(genomes["X"]), seed=0)
tree = hierarchy.to_networkx()
print(hierarchy)

# In this order, every community of every level is one run of people.
order = np.lexsort(hierarchy.levels[::-1])
order = order[hierarchy.labels[order] >= 0]
ax = plt.figure(figsize=(11, 4.2), layout="constrained").subplots()
for level, labels in enumerate(hierarchy.levels[:, order]):
    for label, start, size in zip(*np.unique(labels, return_index=True, return_counts=True), strict=True):
        members = order[start : start + size]
        color = f"C{np.bincount(continents[members]).argmax()}"
        opacity = 0.15 + 0.5 * tree.nodes[level, label]["support"]
        ax.barh(level, size, 0.9, start, color=color, alpha=opacity, edgecolor="white", linewidth=0.8)

        counts = np.bincount(populations[members])
        if size > len(order) / 70 and 2 * counts.max() > size:
            name = genomes["label_names"][counts.argmax()]
            ax.text(start + size / 2, level, name, ha="center", va="center", rotation=90, fontsize=8)

names = [f"{level} (default)" if level == hierarchy.level else level for level in range(len(hierarchy.levels))]
ax.set_yticks(range(len(names)), names)
ax.set(xlabel="people", ylabel="level", xlim=(0, len(order)), ylim=(len(names) - 0.5, -0.5))
ax.spines[:].set_visible(False)
plt.savefig(Path(__file__).with_suffix(".png"), dpi=120)
