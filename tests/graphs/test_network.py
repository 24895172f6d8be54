from collections import defaultdict

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from nx_spmap._graphs.network import Network, merge_directions, merge_edges, stable_order

arcs = st.lists(st.tuples(st.integers(0, 7), st.integers(0, 7), st.integers(1, 9)), max_size=40)


def columns(rows):
    return np.array(rows, dtype=np.int32).reshape(-1, 3).T


def as_rows(arrays):
    return list(zip(*(array.tolist() for array in arrays), strict=True))


def combined(rows, rule):
    """One row for each pair of nodes, in order, with `rule` applied to that pair's values."""
    values = defaultdict(list)
    for source, target, value in rows:
        values[source, target].append(value)
    return [(*pair, rule(values[pair])) for pair in sorted(values)]


@given(st.lists(st.integers(0, 5)), st.sampled_from([1, 2**57, 2**60]))
def test_the_quick_order_is_numpys_stable_one_for_keys_of_any_size(keys, factor):
    keys = np.array(keys, dtype=np.int64) * factor
    assert stable_order(keys, 6 * factor).tolist() == np.argsort(keys, kind="stable").tolist()


@given(arcs)
def test_repeated_edges_combine(rows):
    assert as_rows(merge_edges(8, *columns(rows), np.add)) == combined(rows, sum)


@given(arcs, st.booleans())
def test_the_two_directions_combine(rows, mirrored):
    if mirrored:
        rows = rows + [(v, u, 5) for u, v, _ in rows]
    rows = combined([row for row in rows if row[0] != row[1]], sum)
    expected = combined([(min(u, v), max(u, v), value) for u, v, value in rows], max)
    assert as_rows(merge_directions(8, *columns(rows), np.maximum)) == expected


def network_of(rows):
    rows = combined([row for row in rows if row[0] < row[1]], sum)
    return rows, Network(8, *columns(rows))


@given(arcs)
def test_the_adjacency_lists_each_edge_from_both_ends(rows):
    rows, network = network_of(rows)
    starts, neighbors, edges = network.adjacency()
    for node in range(8):
        expected = sorted((u + v - node, edge) for edge, (u, v, _) in enumerate(rows) if node in (u, v))
        slots = slice(starts[node], starts[node + 1])
        assert as_rows([neighbors[slots], edges[slots]]) == expected


@given(arcs, st.permutations(range(8)) | st.just(list(range(8))), st.integers(0, 12))
def test_a_subgraph_is_renumbered_in_the_order_of_its_members(rows, members, count):
    rows, network = network_of(rows)
    members = members[:count]
    found = network.induced(np.array(members, dtype=np.int64))
    expected = [(members.index(u), members.index(v), value) for u, v, value in rows if {u, v} <= set(members)]
    assert found.size == len(members)
    assert as_rows([found.heads, found.tails, found.weights]) == expected


def test_edges_merge_when_the_size_is_a_32_bit_number_whose_square_is_not():
    ends = np.array([[70_000, 5, 70_000], [80_000, 9, 80_000]], dtype=np.int32)
    heads, tails, sums = merge_edges(np.int32(90_000), *ends, np.array([1.0, 2.0, 4.0]), np.add)
    assert (heads.tolist(), tails.tolist(), sums.tolist()) == ([5, 70_000], [9, 80_000], [2, 5])
