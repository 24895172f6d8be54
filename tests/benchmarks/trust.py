"""How far the noise, the backbone and the scores of a hierarchy can be trusted, with default arguments.

FOLDER holds tables/*.npz, as for hierarchies.py. docs/noise.md and docs/communities.md define the scores.
"""

import argparse
import warnings
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
from graphs import HELD_OUT
from hierarchies import read_case
from scipy.stats import spearmanr
from sklearn.datasets import load_digits
from sklearn.metrics import f1_score, roc_auc_score

import nx_spmap


def hierarchy_of(rows, metric, seed=0):
    return nx_spmap.community_hierarchy(nx_spmap.coupling_graph(rows, metric=metric, library="scipy"), seed=seed)


def tables(folder):
    for case in map(read_case, sorted(folder.glob("tables/*.npz"))):
        yield "held out" if case.name in HELD_OUT else "tuning", case


def clean(folder, random):
    """Up to 4,000 rows of each table, and of five random choices of a few of its classes."""
    for part, case in tables(folder):
        classes = np.unique(case.labels[0])
        for choice in [classes, *(random.permutation(classes)[: 3 if len(classes) < 30 else 8] for _ in range(5))]:
            rows = random.permutation(np.flatnonzero(np.isin(case.labels[0], choice)))[:4000]
            if len(rows) >= 100:
                yield part, {"lost": np.mean(hierarchy_of(case.data[rows], case.metric).labels < 0)}


def off_topic(folder, random):
    bank, news = (read_case(folder / f"tables/{name}.npz").data for name in ("banking77", "ag_news"))
    for count in [5, 10, 20, 40, 400] * 4:
        rows = np.r_[random.permutation(bank)[:4000], random.permutation(news)[:count]]
        yield count, {"f1": f1_score(np.arange(len(rows)) >= 4000, hierarchy_of(rows, "cosine").labels < 0)}


def stability(folder, random):
    """Five refits, each on nine tenths of the rows. Tables of under eight communities are left out."""
    for part, case in tables(folder):
        table = random.permutation(case.data)[:4000]
        found = hierarchy_of(table, case.metric)
        recurrence = np.zeros(found.labels.max() + 1)
        stays = np.ones(len(table), dtype=bool)
        for seed in range(1, 6):
            rows = np.flatnonzero((random.random(len(table)) < 0.9) & (found.labels >= 0))
            again = hierarchy_of(table[rows], case.metric, seed)
            own = found.labels[rows]
            best = np.zeros(len(recurrence))
            for level, other in enumerate(again.levels + 1):
                shared = np.zeros((len(best), other.max() + 1))
                np.add.at(shared, (own, other), 1)
                unions = np.maximum(shared.sum(axis=1, keepdims=True) + shared.sum(axis=0) - shared, 1)
                best = np.maximum(best, (shared / unions).max(axis=1))
                if level == again.level:
                    stays[rows] &= (shared.argmax(axis=0)[other] == own) | (shared.argmax(axis=1)[own] == other)
            recurrence += best / 5
        if len(recurrence) >= 8 and not stays.all():
            tree = found.to_networkx()
            supports = np.array([tree.nodes[found.level, label]["support"] for label in range(len(recurrence))])
            is_member = found.labels >= 0
            scores = {"support": spearmanr(supports, recurrence)[0], "bias": np.mean(supports - recurrence)}
            yield part, scores | {"confidence": roc_auc_score(stays[is_member], found.confidence[is_member])}


def disparity_filter(G, count):
    """The `count` edges that are most significant at one of their ends (Serrano, Boguñá and Vespignani, 2009)."""
    strengths = dict(G.degree(weight="weight"))

    def chance(edge):
        return min((1 - G.edges[edge]["weight"] / strengths[node]) ** (G.degree[node] - 1) for node in edge)

    return nx.Graph(sorted(G.edges, key=chance)[:count])


def backbone(folder, random):
    """As many random edges again, with weights drawn from the real ones. The filter keeps as many edges as we do."""
    graphs = {
        "Les Misérables": nx.les_miserables_graph(),
        "digits": nx_spmap.coupling_graph(load_digits().data),
        "high school": nx.from_scipy_sparse_array(read_case(folder / "networks/high_school.npz").data),
    }
    for name, G in graphs.items():
        G = nx.convert_node_labels_to_integers(G)
        weights = [weight for *_, weight in G.edges(data="weight")]
        false = [edge for edge in nx.gnm_random_graph(len(G), len(weights), seed=random).edges if not G.has_edge(*edge)]
        noisy = nx.Graph()
        noisy.add_weighted_edges_from([*G.edges(data="weight"), *((*edge, random.choice(weights)) for edge in false)])
        ours = nx_spmap.backbone(noisy)
        scores = {}
        for method, kept in ("ours", ours), ("disparity", disparity_filter(noisy, len(ours.edges))):
            scores[f"{method}: removed"] = np.mean([not kept.has_edge(*edge) for edge in false])
            scores[f"{method}: kept"] = np.mean([kept.has_edge(*edge) for edge in G.edges])
        yield name, scores


FAMILIES = {family.__name__: family for family in (clean, off_topic, stability, backbone)}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("families", nargs="*", default=list(FAMILIES))
    options = parser.parse_args()
    warnings.simplefilter("ignore")
    for family in options.families:
        names, rows = zip(*FAMILIES[family](options.folder, np.random.default_rng(1)), strict=True)
        results = pd.DataFrame(rows, index=names).groupby(level=0)
        print(
            family,
            results.agg(["count", "mean", "max"] if family == "clean" else "mean").round(3).to_string(),
            sep="\n",
        )
