import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from matplotlib.path import Path
from matplotlib.transforms import Bbox

from nx_spmap._pictures.cover import Cover, Discs, crosses, strikes
from nx_spmap._pictures.label_spots import Page, Spots, add_optional, find_spots


def spots_for(centers, size, obstacles=()):
    discs = Discs(np.array(centers, dtype=float), np.full(len(centers), 2.0))
    frame = np.array([0.0, 0, 300, 300])
    blank = Cover(Discs(np.empty((0, 2)), np.empty(0)), frame)
    page = Page(frame, np.reshape(obstacles, (-1, 4)), blank, discs, blank)
    return find_spots(discs, np.tile(size, (len(centers), 1)), np.full(len(centers), np.inf), page, np.inf)


def test_a_label_is_not_put_where_it_might_be_anothers():
    box = spots_for([(100, 100), (128, 100)], (24, 8)).boxes[0]
    assert np.linalg.norm(np.clip((128, 100), box[:2], box[2:]) - (128, 100)) > 4


def test_a_label_gives_way_to_one_that_has_no_other_good_spot():
    """The second node is blocked on all sides but the left, where the first label would rather be."""
    spots = spots_for(
        [(100, 100), (128, 100)], (20, 8), [(103, 105, 200, 160), (103, 40, 200, 95), (130, 40, 200, 160)]
    )
    assert spots.is_placed.all()
    assert np.isnan(spots.leaders).all()


@pytest.mark.parametrize(
    ("is_among_nodes", "gap", "is_placed"), [(False, 6, True), (True, 6, False), (False, 2, False)]
)
def test_an_optional_label_stands_neither_on_other_nodes_nor_tight_between_labels(is_among_nodes, gap, is_placed):
    frame = np.array([0.0, 0, 300, 300])
    grid = 3.0 * np.indices((100, 100)).reshape(2, -1).T
    nodes = Discs(grid, np.ones(len(grid)))
    no_nodes = nodes.take(slice(0))
    cover = Cover(nodes if is_among_nodes else no_nodes, frame)
    page = Page(frame, np.empty((0, 4)), cover, no_nodes, Cover(no_nodes, frame))
    # Two wide labels leave a lane, which is higher than the third label by the gap on each side.
    boxes = np.array([[0, 0, 300, 146 - gap], [0, 154 + gap, 300, 300], [np.nan] * 4])
    spots = Spots(boxes, np.full((3, 2, 2), np.nan))
    discs = Discs(np.full((3, 2), 150.0), np.full(3, 2.0))
    add_optional(spots, np.array([2]), discs, np.tile([24.0, 8], (3, 1)), np.full(3, np.inf), page)
    assert spots.is_placed[2] == is_placed


def test_few_leaders_run_through_labels():
    boxes, leaders = spots_for(np.random.default_rng(0).normal(150, 10, (24, 2)), (30, 8))
    struck = strikes(leaders, boxes) & ~np.eye(24, dtype=bool)
    assert struck.sum() < (~np.isnan(leaders[:, 0, 0])).sum() / 3


@given(st.integers(0, 999))
def test_crossings_agree_with_matplotlibs(seed):
    lines, others = np.random.default_rng(seed).random((2, 6, 2, 2))
    boxes = np.c_[others.min(axis=1), others.max(axis=1)]
    struck = [[Path(line).intersects_bbox(Bbox.from_extents(*box), False) for box in boxes] for line in lines]
    assert strikes(lines, boxes).tolist() == struck
    assert crosses(lines, others).tolist() == [[Path(a).intersects_path(Path(b), False) for b in others] for a in lines]


def test_cover_counts_the_discs_under_a_box():
    cover = Cover(
        Discs(np.array([[10.0, 10], [30, 10], [500, 500]]), np.array([4.0, 1, 1])), np.array([0.0, 0, 50, 50])
    )
    boxes = np.array([[0.0, 0, 50, 50], [0, 0, 20, 20], [10, 0, 20, 20], [0, 20, 50, 50]])
    assert cover.under(boxes) == pytest.approx([2, 1, 0.5, 0])
