"""What both layouts of distances do with a matrix."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from samples import same, stacked
from scipy import sparse
from scipy.spatial.distance import cdist

from nx_spmap import distance_matrix, intermolecular_layout, neighbor_recall, rpm_layout

PLANE = np.random.default_rng(0).random((60, 2))


@pytest.mark.parametrize("layout", [intermolecular_layout, rpm_layout])
class TestMatrices:
    D = distance_matrix(PLANE[:9])
    NAMES = tuple("ihgfedcba")

    def test_a_frame_names_the_nodes_and_a_graph_orders_them(self, layout):
        frame = pd.DataFrame(self.D, self.NAMES, self.NAMES)
        expected = dict(zip(self.NAMES, layout(dist=self.D, seed=0).values(), strict=True))
        assert same(layout(dist=frame, seed=0), expected)
        assert same(layout(nx.empty_graph(self.NAMES), dist=frame.iloc[::-1], seed=0), expected)

    def test_a_sparse_matrix_is_a_graph_of_lengths(self, layout):
        matrix = sparse.csr_array(self.D)
        assert same(layout(dist=matrix, seed=0), layout(matrix, distance="distance", seed=0))

    def test_duplicates_stay_together(self, layout):
        rows = np.r_[np.zeros((40, 2)), 1 + PLANE[:20]]
        points = stacked(layout(dist=distance_matrix(rows), seed=0))
        offsets_round_the_torus = (points[:40] - points[0] + 1) % 2 - 1
        assert np.abs(offsets_round_the_torus).max() < 0.02
        assert np.isfinite(stacked(layout(dist=np.zeros((5, 5))))).all()

    def test_an_asymmetric_matrix_is_averaged_and_left_alone(self, layout):
        skewed = self.D + np.tri(9)
        skewed.flags.writeable = False
        with pytest.warns(UserWarning, match="symmetric|diagonal"):
            pos = layout(dist=skewed, seed=0)
        assert same(pos, layout(dist=(skewed + skewed.T) / 2 * (1 - np.eye(9)), seed=0))

    def test_an_asymmetric_sparse_matrix_is_averaged_too(self, layout):
        with pytest.warns(UserWarning, match="not symmetric"):
            pos = layout(dist=sparse.csr_array([[0, 1, 0], [9, 0, 2], [0, 0, 0]]), seed=0)
        assert same(pos, layout(dist=sparse.csr_array([[0, 5, 0], [0, 0, 2], [0, 0, 0]]), seed=0))

    def test_items_without_a_path_between_them_lie_apart(self, layout):
        no_path = np.full((9, 9), np.inf)
        D = np.block([[self.D, no_path], [no_path, self.D]])
        pos = layout(dist=D, seed=0)
        assert neighbor_recall(D, pos, k=3, period=2 if layout is rpm_layout else None) > 0.7
        assert cdist(stacked(pos)[:9], stacked(pos)[9:]).min() > 0.1

    def test_landmarks_are_read_as_any_set_of_nodes(self, layout):
        G = nx.cycle_graph("abcdefghi")
        mask = np.arange(9) % 3 == 0
        nx.set_node_attributes(G, dict(zip(G, mask, strict=True)), "chief")
        expected = layout(G, landmarks=["a", "d", "g"], iterations=5, seed=0)
        for landmarks in mask, "chief", G.subgraph("adg").nodes:
            assert same(layout(G, landmarks=landmarks, iterations=5, seed=0), expected)

    def test_pins_and_an_earlier_map_are_kept(self, layout):
        D = distance_matrix(PLANE[:60])
        old = layout(dist=D[:59, :59], seed=0)
        new = layout(dist=D, pos=old, fixed=range(59), seed=0)
        assert same({node: new[node] for node in old}, old)
        assert neighbor_recall(D, new, k=5, per_node=True, period=2 if layout is rpm_layout else None)[59] >= 0.6

    @pytest.mark.parametrize(
        ("options", "message"),
        [
            ({}, "as G, or a matrix of distances as dist"),
            ({"G": D}, "as G, or a matrix of distances as dist"),
            ({"dist": PLANE}, "must be square"),
            ({"dist": -D}, "negative"),
            ({"dist": D * np.nan}, "row 0, column 0 is NaN"),
            ({"dist": D, "G": nx.path_graph(3)}, "3 nodes but dist has 9 rows"),
            ({"dist": pd.DataFrame(D, NAMES, NAMES), "G": nx.path_graph("abz")}, "'z' is not in the index"),
            ({"dist": D, "landmarks": 1}, "landmarks must be at least 2"),
            ({"dist": D, "landmarks": [0, 99]}, "landmark 99 is not a node"),
            ({"dist": D, "optimizer": "luck"}, "optimizer must be"),
            ({"dist": D, "store_pos_as": "xy"}, "store_pos_as needs"),
        ],
    )
    def test_bad_input_is_named(self, layout, options, message):
        with pytest.raises((ValueError, TypeError), match=message):
            layout(**options)
