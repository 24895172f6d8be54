"""Agents paper, figure 3: a map of answers to "which of these two is more like the first?", beside MDS."""

import networkx as nx
import numpy as np
from common import draw_points, panels, read_options, save
from files import read_arrays
from rivals import mds

import nx_spmap


def simulated_survey(items, answers):
    """Items in five fields. As in the paper, nine questions in ten stay within a field."""
    random = np.random.default_rng(0)
    traits = random.normal(size=(items, 6)) + 1.5 * random.normal(size=(5, 6))[np.arange(items) % 5]
    rows = random.integers(items, size=(answers, 3))
    within = random.random(answers) < 0.9
    rows[within] = rows[within] // 5 * 5 + rows[within, :1] % 5
    felt = np.linalg.norm(traits[rows[:, 1:]] - traits[rows[:, :1]], axis=2) + random.normal(0, 0.5, (answers, 2))
    return np.where(felt[:, :1] < felt[:, 1:], rows, rows[:, [0, 2, 1]])


def recorded_survey(path):
    rows, votes = read_arrays(path, "triplets", "votes")
    return np.r_[np.repeat(rows, votes[:, 0], axis=0), np.repeat(rows[:, [0, 2, 1]], votes[:, 1], axis=0)]


options = read_options(__doc__, data="a .npz file with `triplets` (anchor, a, b) and `votes` (for a, for b)")
answers = (
    recorded_survey(options.data) if options.data else simulated_survey(*(50, 3000) if options.small else (250, 33558))
)
survey = nx_spmap.triplet_graph(answers)
D = 1 - nx.to_numpy_array(survey, nodelist=sorted(survey)) - np.eye(len(survey))
G = nx_spmap.coupling_graph(D, kind="distances")

maps = {
    "MDS": mds(D),
    "paper": nx_spmap.agent_layout(G, method="paper", seed=1),
    "fast": nx_spmap.agent_layout(G, seed=1),
}
groups = nx_spmap.superparamagnetic_communities(G, seed=1)
color = [next(number for number, group in enumerate(groups) if node in group) for node in G]
for (name, pos), ax in zip(maps.items(), panels(3), strict=True):
    draw_points(ax, name, pos, color)
    aberration, recall = nx_spmap.map_aberration(pos=pos, dist=D), nx_spmap.neighbor_recall(pos=pos, dist=D)
    print(f"{name}: aberration {aberration:.1f}, recall {recall:.2f}")
save()
