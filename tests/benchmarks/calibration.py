"""Make the constants of the test of separation from simulated bodies, or measure its error rate on fresh ones.

    python tests/benchmarks/calibration.py fit      # prints NULL_MODEL for nx_spmap/_communities/separation.py
    python tests/benchmarks/calibration.py check    # the share of fresh data sets that are split, for each kind

No class label and no real data set takes part. Fit again after any change to the couplings or the spins.
"""

import argparse
import sys
import warnings
from pathlib import Path
from unittest import mock

import numpy as np

import nx_spmap
from nx_spmap._communities import search, separation

sys.path.append(str(Path(__file__).parents[1]))
from null_models import BODIES, RANDOM_GRAPHS, draw

FRESH_SEEDS = 10_000  # the first seed of a check; a fit uses those below


def slices_of(G, seed):
    """What the test of separation is given for a body's largest component, as the arguments of `surprises`."""
    with (
        mock.patch.object(separation, "surprises", wraps=separation.surprises) as surprises,
        mock.patch.object(search, "may_be_bodies", return_value=np.array([True])),
    ):
        nx_spmap.community_hierarchy(G, strictness=0, seed=seed)
    return surprises.call_args_list[0].args


def weighted_fit(traits, values, weights):
    weighted = traits.T * weights
    return np.linalg.solve(weighted @ traits, weighted @ values)


def fit(count):
    bodies = [slices_of(draw(kind, seed), seed) for kind in BODIES for seed in range(count)]
    dips = np.concatenate([separation.dips(cuts)[is_cohesive] for _, is_cohesive, cuts, _, _ in bodies])
    traits = np.concatenate([traits[is_cohesive] for _, is_cohesive, _, traits, _ in bodies])
    # Each body has the same say, and shares it among its slices by their size.
    sizes = [tree.smaller_sides[is_cohesive] for tree, is_cohesive, *_ in bodies]
    weights = np.concatenate([own / max(own.sum(), 1) for own in sizes])

    # The mean and the deviation in turn, by Fisher scoring. Only dips above the mean tell of the upper tail.
    log_variance = np.zeros(traits.shape[1])
    for _ in range(40):
        variances = np.exp(traits @ log_variance)
        mean = weighted_fit(traits, dips, weights / variances)
        residuals = (dips - traits @ mean) / np.sqrt(variances)
        log_variance += weighted_fit(traits, np.minimum(residuals**2, 16) - 1, weights * (residuals > 0)) / 2

    # An exponential tail through two quantiles.
    chances = np.array([0.1, 0.005])
    quantiles = np.quantile(residuals, 1 - chances, weights=weights, method="inverted_cdf")
    tail = np.polyfit(quantiles, -np.log(chances), 1)[::-1]
    null = separation.NullModel(*(tuple(values.round(3).tolist()) for values in (mean, log_variance / 2, tail)), ())

    with mock.patch.object(separation, "NULL_MODEL", null):
        evidence = [separation.evidence_of_groups(body[0], separation.surprises(*body))[0][0].max() for body in bodies]
    rates = np.array([separation.ERROR_RATE, separation.INNER_ERROR_RATE])
    limits = np.quantile(evidence, 1 - rates, method="higher")
    print("NULL_MODEL =", null._replace(critical_evidence=tuple(limits.round(3).tolist())))


def measure(kind, seeds):
    """For each data set: whether it is split, the share of its nodes in the largest community, and that of noise."""
    rows = []
    for seed in seeds:
        finest = nx_spmap.community_hierarchy(draw(kind, seed), seed=seed).levels[-1]
        rows.append((finest.max() > 0, np.mean(finest == 0), np.mean(finest < 0)))
    return rows


def report(name, rows):
    split, whole, noise = np.mean(rows, axis=0)
    print(f"{name:26} {len(rows):5} {split:6.3f} {whole:6.3f} {noise:6.3f}", flush=True)


def check(count):
    print(f"{'':26}  sets  split  whole  noise")
    for family, kinds in ("all bodies", BODIES), ("all random graphs", RANDOM_GRAPHS):
        family_rows = []
        for kind in kinds:
            rows = measure(kind, range(FRESH_SEEDS, FRESH_SEEDS + count))
            report(kind.__name__.replace("_", " "), rows)
            family_rows += rows
        report(family, family_rows)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("task", choices=["fit", "check"])
    parser.add_argument("--count", type=int, default=60, help="data sets of each kind")
    options = parser.parse_args()
    warnings.simplefilter("ignore")
    {"fit": fit, "check": check}[options.task](options.count)
