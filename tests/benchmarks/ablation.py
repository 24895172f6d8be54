"""Score the default map with each ingredient switched off in turn, on real tables, real graphs and generated data."""

import argparse
import warnings
from contextlib import ExitStack
from pathlib import Path
from unittest.mock import patch

import maps
import numpy as np
import pandas as pd
import real
from graphs import SUITE, load
from scores import near_scores, rank, visible

import nx_spmap
from nx_spmap._layouts.agents import balance, edges, fast, nesting, repulsion, schedule, start, stress


def one_community(network, levels):
    return nesting.Levels(np.zeros_like(levels.labels[:1]), levels.separations[:1], default=0)


def default_level_only(network, levels):
    row = [levels.default]
    return nesting.with_all_nodes_assigned(network, nesting.Levels(levels.labels[row], levels.separations[row], 0))


def equal_overlaps(network, overlap, communities):
    return edges.weigh_edges(network, np.ones_like(overlap), communities)


def without_broad_pressure(steps):
    return [stage._replace(broad=0) for stage in schedule.full_schedule(steps)]


def random_start(pivots, components, degrees, dim, random):
    return random.normal(size=(dim, len(components.of_agent))), False


WITHOUT = {
    "nothing": [],
    "communities": [(fast, "with_all_nodes_assigned", one_community)],
    "the other levels": [(fast, "with_all_nodes_assigned", default_level_only)],
    "separation": [(nesting, "_LEAST_SEPARATIONS", (-1, -1))],
    "cohesion": [(nesting, "_COHESION", 0)],
    "weaker edges across": [(edges, "_ACROSS", 1)],
    "common neighbours": [(fast, "weigh_edges", equal_overlaps)],
    "lengths from weights": [(edges, "_lengths", np.ones_like)],
    "linear pull": [(balance, "_LINEAR", (1e-9, 1e-9)), (balance, "_TINY_LINEAR", 0)],
    "sharp pull": [(schedule, "_LIQUID", schedule._LIQUID._replace(tail=1, sharp=0))],
    "pivot start": [(fast, "start_from_pivots", random_start)],
    "perspective for tubes": [(start, "_HARMONIC", 0)],
    "stress": [(balance, "_STRESS", (1e-9, 1e-9))],
    "baseline": [(stress, "_BASELINE", 1e9)],
    "cap on the fringe": [(stress, "_FRINGE", 1e9)],
    "flatness": [(balance, "_FLATNESS_RANGE", (1e8, 1e9))],
    "broad pressure": [(fast, "full_schedule", without_broad_pressure)],
    "gas": [(schedule, "_GAS_SHARE", 0)],
    "discs": [(schedule, "_GAS_SHARE", 1)],
    "uncovering": [(repulsion, "_UNCOVERING_ROUNDS", 0)],
}


class Prepared:
    """A graph and its hierarchy, which is the same for every row."""

    def __init__(self, G):
        self.G = G
        self.hierarchy = nx_spmap.community_hierarchy(G, seed=0)

    def points(self):
        return np.array(list(nx_spmap.agent_layout(self.G, communities=self.hierarchy, seed=0).values()))


def table_scores(prepared, table):
    points = prepared.points()
    scores = real.map_scores(table, points) | real.community_scores(points, prepared.hierarchy.labels)
    return scores | {"visible": visible(points)}


def graph_scores(prepared, truth):
    points = prepared.points()
    return {"recall": near_scores(truth, points, None)[0], "rank": rank(truth, points)}


def drawn_scores(prepared, matrix):
    return maps.edge_scores(matrix, prepared.points())


def graphs(names, folder):
    return [(Prepared(shown), truth) for shown, truth, _ in (load(name, folder) for name in names)]


def families(folder):
    """For each family, the function that scores a case, and the cases."""
    noisy = ["digits+3", "football+2", "cora+1", "email_eu_core+1"]
    return {
        "tables": (table_scores, [(Prepared(table.graph()), table) for table in real.tables(Path(folder) / "real")]),
        "suite": (graph_scores, graphs(SUITE, folder)),
        "noisy": (graph_scores, graphs(noisy, folder)),
        "drawn": (drawn_scores, [(Prepared(case.data), case.data) for case in maps.drawn(folder, 0)]),
    }


def all_scores(cases_by_family):
    row = {}
    for family, (judge, cases) in cases_by_family.items():
        means = maps.family_means(pd.DataFrame([judge(*case) for case in cases]))
        row |= {f"{family} {name}": mean for name, mean in means.items()}
    return row


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", metavar="FOLDER", help="of .npz graphs, with the tables under real/")
    warnings.simplefilter("ignore")
    cases_by_family = families(parser.parse_args().folder)
    for ingredient, switches in WITHOUT.items():
        with ExitStack() as stack:
            for switch in switches:
                stack.enter_context(patch.object(*switch))
            row = all_scores(cases_by_family)
        if not switches:
            print("without", *row, sep="\t")
        print(ingredient, *(f"{value:.4f}" for value in row.values()), sep="\t", flush=True)
