"""A similarity graph from answers to "which of these two is more like the anchor?"."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from nx_spmap._graphs.network import merge_edges
from nx_spmap._inputs.data_frames import as_frame
from nx_spmap._runtime.checks import check_option
from nx_spmap._runtime.types import GraphLike, Node
from nx_spmap._tables.writer import LABELLED_LIBRARIES, write_graph


def triplet_graph(triplets: Any, *, library: str = "networkx") -> GraphLike:
    """Weigh each pair by the times it was chosen over the times it was offered (agents paper, section 3.3).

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

    Examples
    --------
    >>> import nx_spmap
    >>> G = nx_spmap.triplet_graph([("cat", "lion", "car"), ("lion", "tiger", "cat")])
    >>> list(G.edges(data="weight"))
    [('cat', 'lion', 0.5), ('lion', 'tiger', 1.0)]
    """
    check_option("library", library, LABELLED_LIBRARIES)
    frame = as_frame(triplets)
    rows = triplets if frame is None or getattr(triplets, "ndim", 2) == 1 else frame.frame.rows()  # a Series holds rows
    if not isinstance(rows, Iterable):
        raise TypeError(f"triplets must be rows of (anchor, chosen, rejected), not {type(triplets).__name__}")
    numbers: dict[Node, int] = {}
    items = [
        numbers.setdefault(item, len(numbers))
        for place, row in enumerate(rows.tolist() if isinstance(rows, np.ndarray) else rows)
        for item in _checked_row(place, row)
    ]
    anchors, chosen, rejected = np.array(items, dtype=np.int64).reshape(-1, 3).T
    anchors, others = np.tile(anchors, 2), np.r_[chosen, rejected]
    counts = np.c_[np.arange(len(others)) < len(chosen), np.ones(len(others), dtype=np.int64)]
    heads, tails, counts = merge_edges(
        len(numbers), np.minimum(anchors, others), np.maximum(anchors, others), counts, np.add
    )
    kept = (counts[:, 0] > 0) & (heads != tails)
    values = {"weight": counts[kept, 0] / counts[kept, 1], "offered": counts[kept, 1]}
    return write_graph(list(numbers), heads[kept], tails[kept], values, library)


def _checked_row(place: int, row: Any) -> tuple[Node, ...]:
    items = tuple(row) if isinstance(row, Iterable) else ()
    # Neither NaN nor the NA of pandas equals itself, and the latter refuses to be a bool.
    if len(items) != 3 or any(item is None or str(item == item) != "True" for item in items):
        raise ValueError(
            f"row {place} of the triplets is {row!r}, but each must be three items (anchor, chosen, rejected), "
            "none of them missing; mend or drop that row"
        )
    return items
