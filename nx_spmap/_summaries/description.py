"""`describe_communities`: a table that says what each community is."""

from functools import partial
from typing import Any

import numpy as np

from nx_spmap._communities.result import CommunityHierarchy, check_level
from nx_spmap._inputs.facts import read_facts
from nx_spmap._inputs.graphs import read_graph
from nx_spmap._inputs.labels import read_texts
from nx_spmap._inputs.nodes import Nodes
from nx_spmap._inputs.partitions import places_in_hierarchy
from nx_spmap._runtime.checks import warn_of_unused_edges
from nx_spmap._runtime.types import GraphLike
from nx_spmap._summaries.effects import marking_columns
from nx_spmap._summaries.members import firmness, inner_strengths
from nx_spmap._summaries.naming import name_groups
from nx_spmap._summaries.nesting import nest
from nx_spmap._summaries.rows import community_rows


def describe_communities(
    hierarchy: CommunityHierarchy,
    *,
    G: GraphLike = None,
    table: Any = None,
    texts: Any = None,
    level: int | None = None,
    weight: str | None = "weight",
    distance: str | None = None,
) -> Any:
    """Say what each community is: how large, how sure, and what marks it. It needs the extra ``pandas``.

    Parameters
    ----------
    hierarchy : CommunityHierarchy
    G : networkx graph, igraph.Graph or square sparse matrix, optional
        The hierarchy's graph. It adds ``conductance``, and chooses the ``members``.
    table : array, data frame or sparse matrix, optional
        Facts about the nodes, which add ``columns``. They may be numbers, booleans, dates or categories, and missing
        cells are passed over. The index of a pandas frame names the nodes, and other rows are in node order.
    texts : values for nodes, optional
        What each node says. It adds ``name`` and ``words``.
    level : int, optional
        An index into ``hierarchy.levels``. By default, the default level.

    Returns
    -------
    pandas.DataFrame
        A row for each community, indexed by its label. Noise has no row.

        ``name``
            A few of the ``words``, as a map of this `level` writes them. No two communities share a name.
        ``size``, ``parent``
            The number of members, and the community's label in the level above, which level 0 lacks.
        ``support``, ``separation``
            From 0 to 1, as in `CommunityHierarchy.to_networkx`: how well the community recurs, and how narrow the
            bottleneck at its border is.
        ``conductance``
            The weight of the edges that leave the community, over the sum of its members' strengths, or over that of
            the other nodes if that is less. It is `networkx.conductance`.
        ``members``
            Five typical nodes. With `G`, they have the most weight of edges within the community. Without it, they
            have the highest ``confidence``.
        ``columns``
            Up to ten pairs of a column and its effect, the strongest first. A category reads ``"column=value"``.
        ``words``
            Up to ten words that set the community apart from the others.

    Other Parameters
    ----------------
    weight, distance : str, optional
        How the edges of `G` are read, as in `community_hierarchy`.

    Notes
    -----
    The effect is Cliff's delta, from -1 to 1. It is the chance that a member's value is above that of a member of
    another community, less the chance that it is below. So 1 means that all members lie above all others, and the
    area under the ROC curve is (1 + effect) / 2. Of a column of categories, the one whose share among the members most
    exceeds its share among the others is listed, with that excess.

    There are no p-values, because the same data chose the communities. Any cut through one featureless cloud gives
    parts whose columns differ, so a test would call them significant even where there are no groups.

    See Also
    --------
    community_graph : How the communities connect.

    Examples
    --------
    >>> import networkx as nx, nx_spmap
    >>> G = nx.barbell_graph(5, 0)
    >>> ages = [[20], [25], [22], [21], [40], [38], [60], [55], [58], [61]]
    >>> described = nx_spmap.describe_communities(nx_spmap.community_hierarchy(G), G=G, table=ages)
    >>> described[["size", "conductance", "columns"]].round(2).reset_index()
       label  size  conductance       columns
    0      0     5         0.05  [(0, -0.92)]
    1      1     5         0.05   [(0, 0.92)]
    """
    pandas = _import_pandas()
    if not isinstance(hierarchy, CommunityHierarchy):
        raise TypeError(f"hierarchy must be the result of community_hierarchy, not {type(hierarchy).__name__}")
    level = check_level(hierarchy, level)
    if G is None:
        warn_of_unused_edges("G=None", weight, distance)
    nodes, network = (Nodes(hierarchy.nodes), None) if G is None else read_graph(G, weight, distance)
    labels = hierarchy.levels[level, places_in_hierarchy(nodes, hierarchy.nodes, "hierarchy")]
    texts = read_texts(nodes, texts)

    rows = community_rows(hierarchy, level, labels, network)
    for row in rows.values():
        row["members"] = [nodes.labels[member] for member in row["members"]]
    titles = ["size", "parent", "support", "separation", *["conductance"] * (G is not None), "members"]
    frame = pandas.DataFrame(list(rows.values()), pandas.Index(list(rows), np.int64, name="label"), titles)
    frame["parent"] = frame["parent"].astype("Int64")

    if table is not None:
        row_nodes, columns = read_facts(nodes, table)
        frame_rows = frame.index.get_indexer(np.append(labels, -1)[row_nodes])
        frame["columns"] = marking_columns(columns, frame_rows, len(frame))
    if texts is not None:
        merits = (lambda _: firmness(hierarchy)) if network is None else partial(inner_strengths, network)
        names, frame["words"] = name_groups(nest(labels[None]), merits, nodes.labels, texts)
        frame.insert(0, "name", names)
    return frame


def _import_pandas() -> Any:
    try:
        import pandas
    except ImportError as error:
        raise ImportError(
            'describe_communities needs pandas, from the extra "pandas"; run: python -m pip install "pandas>=2.2.2"'
        ) from error
    return pandas
