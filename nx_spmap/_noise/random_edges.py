"""Edges that look random: their ends are no more alike than two nodes that are drawn at random."""

import numpy as np
import scipy

from nx_spmap._graphs.closeness import are_strong_edges
from nx_spmap._graphs.components import label_components
from nx_spmap._graphs.network import Network
from nx_spmap._graphs.triangles import common_neighbors
from nx_spmap._runtime.progress import Progress
from nx_spmap._runtime.threads import Workers
from nx_spmap._runtime.types import Floats, Mask
from nx_spmap._spins.couplings import Couplings, find_couplings
from nx_spmap._spins.replicas import joining_steps, sample_partitions

_RANDOM_PAIRS = 40_000  # enough to know the null model's shares within a percent
_LEAST_TRIANGLES = 0.01  # added to each edge's count; with 0.2, a sparse network keeps twice the false edges
_HIGHEST_LIMIT = 0.8  # a kind of edge that is nearly as common as chance makes it stays, or a clique would be thinned


def edge_scores(
    network: Network, strictness: float, random: np.random.Generator, workers: Workers, progress: Progress
) -> Floats:
    """From 0 to 1 for each edge. It is below 0.5 if most edges with such evidence are random. No node may be isolated.

    This is a local false discovery rate. The null model is pairs of nodes that are drawn by their degrees.
    """
    is_strong = are_strong_edges(network)
    couplings = find_couplings(network.with_edges(is_strong), workers)
    heads, tails = random.choice(np.r_[couplings.network.heads, couplings.network.tails], (2, _RANDOM_PAIRS))
    is_pair = heads != tails
    null_count = np.count_nonzero(is_pair)
    heads = np.r_[heads[is_pair], network.heads]
    tails = np.r_[tails[is_pair], network.tails]
    pairs = Network(network.size, heads, tails, np.ones(len(heads)))

    # Fisher's method joins the two kinds of evidence.
    steps = _joining_steps(couplings, pairs, random, workers, progress)
    as_early = (np.searchsorted(np.sort(steps[:null_count]), steps, side="right") + 1) / null_count
    evidence = -np.log(as_early * _chance_of_common_neighbors(couplings.network, pairs, workers))

    # For each amount of evidence: how many times as common it is among the edges as among the random pairs.
    kinds = np.unique(evidence.round(2), return_inverse=True)[1]
    null_shares = np.bincount(kinds[:null_count], minlength=kinds.max() + 1) / null_count
    edge_kinds = kinds[null_count:]
    edge_counts = np.bincount(edge_kinds[is_strong], couplings.closeness / couplings.closeness.mean(), kinds.max() + 1)
    edge_shares = edge_counts / edge_counts.sum()
    totals = edge_shares + null_shares + 1e-12
    rising = scipy.optimize.isotonic_regression(edge_shares / totals, weights=totals).x
    ratios = rising / (1 - rising + 1e-9)

    # Hardly a real edge is less alike than the median random pair. So those that are tell the share of random ones.
    is_unlike = np.cumsum(null_shares) - null_shares < 0.5
    unlike_count = edge_counts[is_unlike].sum()
    sure_count = max(unlike_count - 2 * np.sqrt(unlike_count), 0)
    random_share = sure_count / edge_counts.sum() / null_shares[is_unlike].sum()
    limit = min(2 * random_share, _HIGHEST_LIMIT)
    limit = strictness * limit / (1 - limit + strictness * limit)  # strictness multiplies its odds, so it stays below 1
    return (ratios[edge_kinds] + 1e-12) / (ratios[edge_kinds] + 1e-12 + limit)


def _joining_steps(
    couplings: Couplings, pairs: Network, random: np.random.Generator, workers: Workers, progress: Progress
) -> Floats:
    """For each pair, the mean step from which the replicas keep it together."""
    # A false edge pulls its own ends together, and so vouches for itself. Edges that close no triangle pull little.
    network = couplings.network
    network = network._replace(weights=network.weights * np.sqrt(couplings.common_neighbors + _LEAST_TRIANGLES))
    samples = sample_partitions(network, label_components(network), random, workers, progress)
    return np.mean([joining_steps(pairs, partitions) for partitions in samples.partitions], axis=0)


def _chance_of_common_neighbors(network: Network, pairs: Network, workers: Workers) -> Floats:
    """For each pair, the chance that a random graph with the same degrees gives it as many common neighbours."""
    degrees = network.degrees().astype(np.float64)
    expected = degrees[pairs.heads] * degrees[pairs.tails] * np.sum(degrees * (degrees - 1)) / degrees.sum() ** 2
    common = common_neighbors(network, workers, pairs)
    chances = scipy.special.gammainc(np.maximum(common, 1), expected)  # the upper tail of the Poisson distribution
    return np.where(common > 0, np.maximum(chances, 1e-12), 1)


def spanning_forest(network: Network, scores: Floats) -> Mask:
    """Mark the edges of the highest scores that keep every component connected."""
    best_first = np.lexsort((-network.weights, -scores))
    ranks = np.arange(1.0, len(scores) + 1)
    ends = (network.heads[best_first], network.tails[best_first])
    forest = scipy.sparse.csgraph.minimum_spanning_tree(scipy.sparse.csr_matrix((ranks, ends), (network.size,) * 2))
    is_in_forest = np.zeros(len(scores), dtype=bool)
    is_in_forest[best_first[forest.data.astype(np.int64) - 1]] = True
    return is_in_forest
