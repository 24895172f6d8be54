"""Agents paper, figure 3: a map of answers to "which of these two is more like the first?", beside MDS."""

import networkx as nx
import numpy as np
from common import draw_points, panels, read_options, save
from files import read_arrays
from rivals import mds

import nx_spmap


def simulated_survey(items, answers):
    """Rows of (anchor, chosen, other) for items in five fields. As in the paper, 90% of questions stay in one field."""
    random = np.random.default_rng(0)
    fields = np.arange(items) % 5
    traits = random.normal(size=(items, 6))
    traits += 1.5 * random.normal(size=(5, 6))[fields]

    questions = random.integers(items, size=(answers, 3))
    within = random.random(answers) < 0.9
    anchor_fields = fields[questions[within, :1]]
    questions[within] = questions[within] // 5 * 5 + anchor_fields

    distances = np.linalg.norm(traits[questions[:, 1:]] - traits[questions[:, :1]], axis=2)
    perceived = distances + random.normal(0, 0.5, (answers, 2))
    prefers_first = perceived[:, :1] < perceived[:, 1:]
    return np.where(prefers_first, questions, questions[:, [0, 2, 1]])


def recorded_survey(path):
    """One row of (anchor, chosen, other) for each vote."""
    questions, votes = read_arrays(path, "triplets", "votes")
    for_first = np.repeat(questions, votes[:, 0], axis=0)
    for_second = np.repeat(questions[:, [0, 2, 1]], votes[:, 1], axis=0)
    return np.r_[for_first, for_second]


options = read_options(__doc__, data="a .npz file with `triplets` (anchor, a, b) and `votes` (for a, for b)")
if options.data:
    answers = recorded_survey(options.data)
elif options.small:
    answers = simulated_survey(items=50, answers=3000)
else:
    answers = simulated_survey(items=250, answers=33558)

survey = nx_spmap.triplet_graph(answers)
D = 1 - nx.to_numpy_array(survey, nodelist=sorted(survey))
np.fill_diagonal(D, 0)
G = nx_spmap.coupling_graph(D, kind="distances")

maps = {
    "MDS": mds(D),
    "paper": nx_spmap.agent_layout(G, method="paper", seed=1),
    "fast": nx_spmap.agent_layout(G, seed=1),
}
color = [maps["MDS"][item][0] for item in G]  # so that one can follow the items from map to map
for (name, pos), ax in zip(maps.items(), panels(3), strict=True):
    draw_points(ax, name, pos, color)
    aberration = nx_spmap.map_aberration(pos=pos, dist=D)
    recall = nx_spmap.neighbor_recall(pos=pos, dist=D)
    print(f"{name}: aberration {aberration:.1f}, recall {recall:.2f}")
save()
