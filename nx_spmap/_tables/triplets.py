"""A similarity graph from answers to "which of these two is more like the anchor?"."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from nx_spmap._graphs.network import Network, merge_edges
from nx_spmap._inputs.data_frames import as_frame, is_missing
from nx_spmap._runtime.checks import check_option
from nx_spmap._runtime.types import GraphLike, Indices, Node
from nx_spmap._tables.writer import LABELLED_LIBRARIES, write_graph


def triplet_graph(triplets: Any, *, library: str = "networkx") -> GraphLike:
    """Join the items that people found alike when they compared three at a time.

    The weight of a pair is the number of times that it was chosen, divided by the number of times that it was
    offered. This is the similarity of section 3.3 of Ott, Eggel and Christen (2014).

    Parameters
    ----------
    triplets : iterable of rows, array or DataFrame
        Rows of (anchor, chosen, rejected), one for each answer. A pair counts the same whichever end was
        the anchor.
    library : {"networkx", "igraph"}
        igraph keeps the labels in the vertex attribute "name".

    Returns
    -------
    networkx.Graph or igraph.Graph
        Nodes are in order of first appearance. Each edge has ``weight`` in (0, 1] and the count ``offered``.
        A pair that was never chosen has no edge.

    See Also
    --------
    coupling_graph : a graph from points, distances or similarities

    References
    ----------
    T. Ott, T. Eggel and M. Christen (2014), "Generating low-dimensional denoised representations of nonlinear
    data with superparamagnetic agents".

    Examples
    --------
    >>> import nx_spmap
    >>> G = nx_spmap.triplet_graph([("cat", "lion", "car"), ("lion", "tiger", "cat")])
    >>> list(G.edges(data="weight"))
    [('cat', 'lion', 0.5), ('lion', 'tiger', 1.0)]
    """
    check_option("library", library, LABELLED_LIBRARIES)
    labels, answers = _read_triplets(triplets)
    anchors, chosen, rejected = answers.T

    # Each answer offers two pairs, and chooses the first of them.
    first_ends = np.tile(anchors, 2)
    second_ends = np.concatenate([chosen, rejected])
    was_chosen = np.arange(len(second_ends)) < len(chosen)
    was_offered = np.ones(len(second_ends), dtype=np.int64)
    lower_ends = np.minimum(first_ends, second_ends)
    upper_ends = np.maximum(first_ends, second_ends)
    heads, tails, counts = merge_edges(len(labels), lower_ends, upper_ends, np.c_[was_chosen, was_offered], np.add)
    times_chosen, times_offered = counts.T

    kept = (times_chosen > 0) & (heads != tails)
    network = Network(len(labels), heads[kept], tails[kept], times_chosen[kept] / times_offered[kept])
    return write_graph(labels, network, "offered", times_offered[kept], library)


def _read_triplets(triplets: Any) -> tuple[list[Node], Indices]:
    """The items in order of first appearance, and their numbers in an array of shape (answers, 3)."""
    frame = as_frame(triplets)
    if frame is None:
        rows = triplets
    elif frame.is_series:
        rows = frame.frame[:, 0].to_list()
    else:
        rows = frame.frame.rows()
    if not isinstance(rows, Iterable):
        raise TypeError(f"triplets must be rows of (anchor, chosen, rejected), not {type(triplets).__name__}")
    if isinstance(rows, np.ndarray):
        rows = rows.tolist()

    numbers: dict[Node, int] = {}
    numbered_items = []
    for place, row in enumerate(rows):
        for item in _checked_row(place, row):
            numbered_items.append(numbers.setdefault(item, len(numbers)))
    return list(numbers), np.array(numbered_items, dtype=np.int64).reshape(-1, 3)


def _checked_row(place: int, row: Any) -> tuple[Node, ...]:
    items = tuple(row) if isinstance(row, Iterable) else ()
    if len(items) != 3 or any(map(is_missing, items)):
        raise ValueError(
            f"row {place} of the triplets is {row!r}, but each must be three items (anchor, chosen, rejected), "
            "none of them missing; mend or drop that row"
        )
    return items
