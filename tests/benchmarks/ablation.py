"""Score the default with each ingredient switched off in turn: on clean and noisy graphs, and as maps.py does."""

import argparse
from contextlib import ExitStack
from functools import partial
from unittest.mock import patch

import maps
import numpy as np
import pandas as pd
from graphs import SUITE, load
from methods import timed
from nx_spmap._structure.finding import find_structure
from scores import NAMES, score, seen

import nx_spmap
from nx_spmap._layouts.agents import balance, crowd, layout, schedule, shape, start, swarm, ties

found = {}


def remembered_structure(network, seed, *others):
    """The finding is the same for every row."""
    key = network.heads.tobytes(), network.weights.tobytes(), seed
    if key not in found:
        found[key] = find_structure(network, seed, *others)
    return found[key]


def one_group(*args):
    structure = remembered_structure(*args)
    return structure._replace(groups=np.zeros_like(structure.groups))


WITHOUT = {
    "nothing": [],
    "spins (one group)": [(layout, "find_structure", one_group)],
    "gaps at walls": [(crowd, "_GAP", 0)],
    "weak ties at walls": [(ties, "_WALL_SHARE", np.inf)],
    "cohesion": [(swarm, "_COHESION", 0)],
    "shared neighbours": [(ties, "overlaps", lambda network, shared: np.ones(len(shared)))],
    "sharing out": [(ties, "_shared_out", lambda network, couplings: couplings * network.size / couplings.sum() / 2)],
    "linear part": [(balance, "_LINEAR", 1e-9), (balance, "_FLAT_LINEAR", 1e-9), (balance, "_HANDFUL_LINEAR", 0)],
    "sharp part": [(schedule, "_TAIL", 1), (schedule, "_SHARP", 0)],
    "pivot start": [
        (swarm, "pivot_map", lambda _, pieces, dim, random: (random.normal(size=(dim, len(pieces.numbers))), False))
    ],
    "perspective": [(start, "_WAVY", 0)],
    "shape pull": [(balance, "_SHAPE", 1e-9), (balance, "_FLAT_SHAPE", 1e-9)],
    "baseline": [(shape, "_BASELINE", 1e9)],
    "rim": [(shape, "_RIM", 1e9)],
    "flatness": [(balance, "_SMALL_WORLD", 1e8), (balance, "_FLAT", 1e9)],
    "broad push": [(balance, "_BROAD", 0), (balance, "_FLAT_BROAD", 0)],
    "gas": [(schedule, "_GAS_SHARE", 0)],
    "liquid": [(schedule, "_GAS_SHARE", 1)],
    "uncovering": [(crowd, "_UNCOVERING_ROUNDS", 0)],
}


def suite_scores(graphs):
    """`agreement` is `seen`, against the communities in place of the classes."""
    rows = []
    for G, truth, labels in graphs:
        points = timed(partial(nx_spmap.agent_layout, G, seed=0))[0]
        rows.append([*score(truth, points, labels), seen(points, communities(G))])
    return dict(zip([*NAMES, "agreement"], np.nanmean(rows, axis=0), strict=True))


def communities(G):
    if id(G) not in found:
        found[id(G)] = np.empty(G.shape[0], dtype=int)
        for number, members in enumerate(nx_spmap.superparamagnetic_communities(G, seed=0)):
            found[id(G)][list(members)] = number
    return found[id(G)]


def all_scores(clean, noisy, families):
    row = suite_scores(clean) | {"noisy recall": suite_scores(noisy)["recall"]}
    for family, cases in families.items():
        means = maps.family_means(pd.DataFrame([maps.judged("agent", case) for case in cases]))
        row |= {f"{family} {name}": mean for name, mean in means.items() if name not in ("recall", "visible")}
    return row


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", help="a folder of .npz graphs; without it, built-in graphs only")
    folder = parser.parse_args().data
    names = ["digits", "grid30", "planted5000"], ["digits+3", "digits+6", "planted5000+1"]
    if folder:
        names = SUITE, ["digits+3", "digits+6", "football+1", "football+2", "cora+1", "email_eu_core+1"]
    clean, noisy = ([load(name, folder) for name in some] for some in names)
    families = {name: cases for name, family in maps.FAMILIES.items() if (cases := list(family(folder, 0)))}
    for ingredient, switches in WITHOUT.items():
        with ExitStack() as stack:
            for switch in (layout, "find_structure", remembered_structure), *switches:
                stack.enter_context(patch.object(*switch))
            row = all_scores(clean, noisy, families)
        if not switches:
            print("without", *row, sep="\t")
        print(ingredient, *(f"{value:.3f}" for value in row.values()), sep="\t", flush=True)
