"""Evidence of nodes wired at random: their neighbours know each other no better than strangers do."""

import math

import numpy as np

from nx_spmap._graphs.network import Network
from nx_spmap._runtime.types import Array
from nx_spmap._structure.groups import Grouping

_DEVIATIONS = 2.3  # with more triangles than chance by this many, a node is real: one stray in a hundred has them
_SURPRISE = 2.0  # nats; one stray in twenty fits some group as well as that
_TELLING_DEGREE, _BUSY_DEGREE = 4, 8  # ties with which a node's clustering means something, and its lack of any does
_POPULATION, _FEWEST = 0.11, 10  # busy nodes in no triangle and no group: a share and a count beyond clean networks'
_TELLING = 0.6  # and of those in no triangle: in sparse random blocks, most such nodes still have a group
_LEAKY, _PLAINER = 0.8, 3.0  # a rabble keeps less of its ties, and has this many times others' share of suspects
_STRUCTURELESS = 0.6  # with this share of suspects, there is no structure for noise to stand out from
_CHANCE_RANGE = np.array([0.4, 0.6, 0.8, 1.0])  # the chance level is an upper estimate
_WITNESSES = 50  # quantiles that stand for the clustering of real nodes
_ROUNDS = 30  # of either iteration; both have settled by then
_BOLDNESS = 1.7  # odds; a missed noise node blurs a map, so they lean a little towards removal
_SURE = 5.0  # log odds that count as a margin of 1


def random_margins(ties: Network, shared: Array, grouping: Grouping) -> Array:
    """For each node, above 0 if it is more likely wired at random. `shared` counts the triangles on each tie."""
    degrees, triangles, chance = ties.degrees(), ties.node_sums(shared) / 2, _chance_triangles(ties)
    agreeing = ties.node_sums(grouping.together * (grouping.labels[ties.heads] == grouping.labels[ties.tails]))
    # Nodes beyond suspicion still need an order: by their triangles beyond chance, and their ties at home.
    excess = np.maximum(triangles - chance, 0) / (1 + np.sqrt(chance) + degrees)
    margins = np.where(degrees > 0, -0.5 - np.log1p(excess) / 2 - agreeing / (degrees + 2) / 2, np.inf)
    plain = (triangles <= chance + _DEVIATIONS * np.sqrt(chance)) & (degrees > 0)
    shares = np.minimum(np.bincount(grouping.labels, degrees)[grouping.labels] / degrees.sum(), grouping.share)
    busy = degrees >= _BUSY_DEGREE
    homeless = plain & (~_at_home(degrees, shares, agreeing) | _in_a_rabble(grouping.labels, plain, degrees, agreeing))
    homeless &= ties.neighbor_sums(degrees == 1) == 0  # a leaf is no random pick: this node is all it has
    polluted = np.count_nonzero(homeless & busy) > max(
        _POPULATION * busy.sum(), _FEWEST, _TELLING * (plain & busy).sum()
    )
    # Amid much noise, a node of few ties fits some group by luck. Else it is suspect only if most lead elsewhere.
    suspects = plain if polluted else homeless & (agreeing < degrees / 2)
    witnesses = (degrees >= _TELLING_DEGREE) & ~suspects
    if witnesses.sum() <= (1 - _STRUCTURELESS) * np.count_nonzero(degrees >= _TELLING_DEGREE) or not suspects.any():
        return margins
    ratios = _likelihood_ratios(triangles, degrees * (degrees - 1) / 2, chance, suspects, witnesses)
    odds = np.full(ties.size, np.inf)
    odds[suspects] = np.log(ratios * _prior_odds(ratios, int(np.count_nonzero(degrees))))
    odds = (_explain_away(ties, odds) if polluted else odds) - np.log(_BOLDNESS)
    return np.maximum(margins, -odds / _SURE)


def _chance_triangles(ties: Network) -> Array:
    """Expected triangles at each node, given its neighbours' degrees, but at most twice the even share."""
    degrees = ties.degrees().astype(float)
    by_degree = (ties.neighbor_sums(degrees) ** 2 - ties.neighbor_sums(degrees**2)) / (2 * degrees.sum())
    return np.clip(by_degree, 0, degrees * (degrees - 1) * degrees.sum() / np.count_nonzero(degrees) ** 2)


def _at_home(degrees: Array, shares: Array, agreeing: Array) -> Array:
    """Whether more of a node's ties lead into its group than would into the luckiest group of that share.

    The chance of so many is at most exp(-degree · Kullback-Leibler divergence), by Chernoff's bound.
    """
    found, shares = (np.clip(share, 1e-9, 1 - 1e-9) for share in (agreeing / np.maximum(degrees, 1), shares))
    surprise = degrees * (found * np.log(found / shares) + (1 - found) * np.log((1 - found) / (1 - shares)))
    return (found > shares) & (surprise > _SURPRISE - np.log(shares))


def _in_a_rabble(labels: Array, plain: Array, degrees: Array, agreeing: Array) -> Array:
    """Strays that also meet each other make a group: a leaky one without triangles, beside groups that have them."""
    sizes, suspects = (
        np.bincount(labels, degrees >= _BUSY_DEGREE),
        np.bincount(labels, plain & (degrees >= _BUSY_DEGREE)),
    )
    elsewhere = (suspects.sum() - suspects + 1) / (sizes.sum() - sizes + 1)
    is_leaky = np.bincount(labels, agreeing) < _LEAKY * np.bincount(labels, degrees)
    return (is_leaky & (suspects > np.maximum(0.5, _PLAINER * elsewhere) * sizes))[labels]


def _likelihood_ratios(triangles: Array, pairs: Array, chance: Array, suspects: Array, witnesses: Array) -> Array:
    """How much likelier each suspect's triangle count is with a witness's clustering than by chance."""
    clustering = np.quantile(triangles[witnesses] / pairs[witnesses], (np.arange(_WITNESSES) + 0.5) / _WITNESSES)
    triangles, pairs = triangles[suspects], pairs[suspects]
    by_chance = np.minimum(_CHANCE_RANGE[:, None] * chance[suspects] / np.maximum(pairs, 1), 1)
    return _binomial(triangles, pairs, clustering) / _binomial(triangles, pairs, by_chance)


def _binomial(successes: Array, trials: Array, rates: Array) -> Array:
    """The chance of each count, averaged over the rates; never quite 0, because triangles are not independent."""
    failures, log_gamma = trials - successes, np.vectorize(math.lgamma)  # importing scipy's would slow a first call
    ways = log_gamma(trials + 1) - log_gamma(successes + 1) - log_gamma(failures + 1)
    rates = np.clip(rates, 1e-15, 1 - 1e-15)
    chances = (np.exp(ways + successes * np.log(rate) + failures * np.log1p(-rate)) for rate in rates)
    return sum(chances, np.zeros(len(trials))) / len(rates) + 1e-6


def _prior_odds(ratios: Array, count: int) -> float:
    """Real nodes for each noise node, by expectation-maximisation."""
    share = 0.1
    for _ in range(_ROUNDS):
        share = max((share / (share + (1 - share) * ratios)).sum() / count, 1e-12)
    return (1 - share) / share


def _explain_away(ties: Network, odds: Array) -> Array:
    """A real node that noise has attached itself to looks random too. Its noisy neighbours explain that."""
    from scipy.special import expit

    suspects, degrees, noisy, revised = np.isfinite(odds), ties.degrees(), expit(-odds), odds
    for _ in range(_ROUNDS):
        around, real = ties.neighbor_sums(noisy), suspects - noisy
        # The share of noise among the neighbours of noise, and among those of real suspects. Held apart,
        # and away from 0 and 1, so that a first guess cannot lock itself in.
        of_noise = np.clip(noisy @ around / (noisy @ degrees + 1e-9), 0.05, 0.7)
        of_real = np.clip(real @ around / (real @ degrees + 1e-9), of_noise + 0.25, 0.95)
        evidence = np.log(noisy * of_real / of_noise + (1 - noisy) * (1 - of_real) / (1 - of_noise))
        revised = odds + ties.neighbor_sums(evidence)
        noisy = (noisy + expit(-revised)) / 2
    return revised
