"""Intermolecular paper, figures 4 and 9: small clusters under potentials A and B, beside Sammon's mapping."""

import numpy as np
from common import draw_points, panels, read_options, save
from rivals import sammon
from scipy.spatial.distance import cdist

import nx_spmap


def clusters(sizes):
    """Distances of 0.1 within clusters and 0.9 between them, and each item's cluster."""
    labels = np.repeat(np.arange(len(sizes)), sizes)
    D = np.where(labels[:, None] == labels, 0.1, 0.9)
    np.fill_diagonal(D, 0)
    return D, labels


def show(ax, name, pos, labels):
    """Draw a map, and list the clusters whose members are all nearer to each other than to any other item."""
    draw_points(ax, name, pos, labels)
    points = np.array(list(pos.values()))
    intact_sizes = []
    for label in np.unique(labels):
        members = points[labels == label]
        others = points[labels != label]
        if cdist(members, members).max() < cdist(members, others).min():
            intact_sizes.append(len(members))
    print(f"{name}: sizes of the clusters that are whole and apart: {intact_sizes}")


small = read_options(__doc__).small
axes = panels(4, solid=[3])

sizes = [2, 3, 15, 20, 30]
D, labels = clusters(sizes)
for potential in "A", "B":
    show(next(axes), potential, nx_spmap.intermolecular_layout(dist=D, potential=potential, seed=1), labels)
show(next(axes), "Sammon", sammon(D), labels)

D, labels = clusters(sizes if small else [*sizes, 75, 175])
show(next(axes), "A in 3-D", nx_spmap.intermolecular_layout(dist=D, potential="A", dim=3, seed=1), labels)
save()
