"""The colour bar and the key to sizes: what they say, and that they go with their map."""

import datetime
import io
import pickle
from decimal import Decimal

import matplotlib.pyplot as plt
import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pytest
from drawn import CIRCLE, CLUB, draw_club, holds, legend, node_colors, pixels
from matplotlib import colormaps
from matplotlib.colors import to_rgb
from matplotlib.legend import Legend

from nx_spmap import draw_map, draw_scan, temperature_scan
from nx_spmap._pictures.palette import GREY

STEPS = np.arange(34)
DAYS = pd.date_range("2021-01-01", periods=34, freq="33D")
WAITS = pd.to_timedelta(STEPS, unit="h")


def club_colors(**options):
    return node_colors(draw_club(**options), CIRCLE.values())


def tick_texts(ax):
    pixels(ax)
    return [text.get_text() for text in ax.figure.axes[1].get_yticklabels()]


@pytest.mark.parametrize(
    "values",
    [
        pd.Series(DAYS),
        DAYS.to_numpy(),
        DAYS.tz_localize("UTC").tz_convert("Asia/Tokyo"),
        DAYS.to_period("D"),
        [day.date() for day in DAYS],
        pl.Series([day.to_pydatetime() for day in DAYS]),
        WAITS,
        WAITS.to_numpy(),
        STEPS.astype("timedelta64[M]"),
        [datetime.timedelta(microseconds=step) for step in range(34)],
        [Decimal(step) / 10 for step in range(34)],
        [Decimal(step) / 3 for step in range(34)],
    ],
    ids=lambda values: f"{type(values).__name__} of {type(next(iter(values))).__name__}",
)
def test_dates_durations_and_decimals_are_a_quantity(values):
    assert club_colors(color=values) == pytest.approx(colormaps["viridis"](STEPS / 33), abs=0.02)


@pytest.mark.parametrize(
    "values", [[pd.NaT, *DAYS[1:]], [None, *WAITS[1:]], [Decimal("NaN"), *map(Decimal, range(33))]]
)
def test_a_missing_one_is_grey(values):
    assert (club_colors(color=values) == GREY).all(axis=1).tolist() == [True] + [False] * 33


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "values",
    [
        [datetime.datetime(2020, 1, 1), datetime.datetime.max],
        [datetime.datetime.min, datetime.datetime(2020, 1, 1)],
        [datetime.date.min, datetime.date.max],
        [datetime.date(9990, 1, 1), datetime.date.max],
        [DAYS[0].tz_localize("UTC"), datetime.datetime.max.replace(tzinfo=datetime.timezone(-WAITS[5]))],
        np.array(["2020", "20000"], dtype="datetime64[Y]"),
        [pd.Timestamp.min, pd.Timestamp.max],
        [datetime.timedelta(0), datetime.timedelta.max],
    ],
    ids=str,
)
def test_an_open_ended_date_is_at_its_end_of_the_bar(values):
    ax = draw_map(nx.path_graph(2), np.eye(2), color=values)
    assert len(tick_texts(ax)) > 1
    assert node_colors(ax, np.eye(2)) == pytest.approx(colormaps["viridis"]([0.0, 1.0]))


@pytest.mark.parametrize("date", [datetime.datetime.min, datetime.datetime.max])
def test_all_dates_may_be_open_ended(date):
    assert len(tick_texts(draw_club(color=[date] * 34))) > 1


@pytest.mark.parametrize("limit", [{"vmin": datetime.datetime.max}, {"vmax": datetime.datetime.min}])
def test_a_limit_may_be_open_ended(limit):
    assert len(tick_texts(draw_club(color=DAYS, **limit))) > 1


@pytest.mark.parametrize("sign", [1, -1])
def test_the_largest_float_is_a_missing_colour_as_infinity_is(sign):
    points = np.c_[range(4), range(4)]
    ax = draw_map(nx.path_graph(4), points, color=np.nan_to_num([0.5, 1.0, 1.5, sign * np.inf]))
    assert tick_texts(ax)
    expected = [*colormaps["viridis"]([0.0, 0.5, 1.0]), GREY]
    assert node_colors(ax, points) == pytest.approx(np.array(expected))


def test_a_long_decimal_keeps_its_digits():
    ids = ["12345678901234567891", "12345678901234567892"]
    assert legend(draw_club(color=list(map(Decimal, ids)) * 17)) == ids


def test_the_bar_tells_years_and_units():
    assert {"2022", "2023"} <= set(tick_texts(draw_club(color=DAYS)))
    ax = draw_club(color=pd.Series(WAITS, name="wait"))
    assert ax.figure.axes[1].get_ylabel() == "wait (hours)"
    assert ax.figure.axes[1].get_ylim() == (0, 33)
    assert holds(ax.bbox, ax.figure.axes[1].get_tightbbox())


@pytest.mark.parametrize("limits", [{"vmin": 10}, {"vmax": 2.5}, {"vmin": -5, "vmax": 50}])
@pytest.mark.parametrize("values", [STEPS / 2, STEPS % 3])
def test_vmin_and_vmax_work_as_in_matplotlib(values, limits):
    if limits.get("vmin", 0) > values.max():
        expected = colormaps["viridis"](np.zeros(34))
    else:
        expected = plt.figure().gca().scatter(STEPS, STEPS, c=values, **limits).to_rgba(values)
    assert club_colors(color=values, **limits) == pytest.approx(expected)


def test_limits_are_of_the_kind_of_the_values():
    expected = club_colors(color=STEPS, vmax=10)
    assert club_colors(color=DAYS, vmax=DAYS[10]) == pytest.approx(expected, abs=0.02)
    assert club_colors(color=DAYS, vmax=str(DAYS[10].date())) == pytest.approx(expected, abs=0.02)
    assert club_colors(color=WAITS, vmax=datetime.timedelta(hours=10)) == pytest.approx(expected, abs=0.02)
    with pytest.warns(UserWarning, match="vmin and vmax are ignored"):
        draw_club(vmin=0)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"color": STEPS, "vmin": 2, "vmax": 1}, "vmin must not be above"),
        ({"color": STEPS, "vmin": np.nan}, "vmin must be finite"),
        ({"color": STEPS, "vmax": "high"}, "vmax must be a number"),
        ({"color": DAYS, "vmax": 3}, "vmax must be a date"),
        ({"color": DAYS, "vmax": "soon"}, "vmax must be a date"),
    ],
)
def test_a_bad_limit_is_named(options, message):
    with pytest.raises((TypeError, ValueError), match=message):
        draw_club(**options)


def size_keys(ax):
    return [artist for artist in ax.artists if isinstance(artist, Legend)]


def test_the_keys_show_sizes_and_widths_as_they_are_drawn():
    ax = draw_club(node_size=CLUB.degree, edge_width="weight")
    edges, nodes = ax.collections
    widths, sizes = size_keys(ax)
    assert [text.get_text() for text in sizes.get_texts()] == ["degree", "1", "9", "17"]
    assert [text.get_text() for text in widths.get_texts()] == ["weight", "1", "4", "7"]
    area_of = dict(zip(sorted(dict(CLUB.degree).values()), sorted(nodes.get_sizes()), strict=True))
    assert [dot.get_markersize() ** 2 for dot in sizes.legend_handles[1:]] == pytest.approx(
        [area_of[degree] for degree in (1, 9, 17)]
    )
    assert [line.get_linewidth() for line in widths.legend_handles[1:]] == pytest.approx(
        np.unique(edges.get_linewidths())[[0, 3, 6]]
    )
    for options in {"node_size": 30}, {"node_size": [2] * 34}, {"node_size": CLUB.degree, "legend": False}:
        assert size_keys(draw_club(**options)) == []


@pytest.mark.parametrize("figsize", [(6.4, 4.8), (4, 7), (2.2, 2.2)])
def test_the_keys_are_inside_the_axes_and_cover_nothing(figsize):
    figure = plt.figure(figsize=figsize)
    ax = draw_map(CLUB, CIRCLE, color="club", node_size=STEPS * 1234.5, edge_width="weight", ax=figure.gca())
    pixels(ax)
    boxes = [key.get_window_extent() for key in (ax.get_legend(), *size_keys(ax))]
    for box in boxes:
        assert holds(ax.bbox, box)
        assert box.count_overlaps(boxes) == 1
        assert box.count_contains(ax.transData.transform(list(CIRCLE.values()))) == 0


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("layout", [None, "constrained", "tight"])
@pytest.mark.parametrize("end", ["clear", "remove", "hide", "clear the figure"])
def test_nothing_is_left_behind(end, layout):
    figure = plt.figure(layout=layout)
    ax, other = figure.subplots(1, 2)
    other.set_axis_off()
    draw_map(CLUB, CIRCLE, color=STEPS / 2, node_size=CLUB.degree, labels=3, ax=ax)
    pixels(other)
    {"clear": ax.clear, "remove": ax.remove, "hide": lambda: ax.set_visible(False), "clear the figure": figure.clear}[
        end
    ]()
    ax.axison = False
    figure.savefig(io.BytesIO(), bbox_inches="tight")
    figure.canvas.draw()
    assert np.array(figure.canvas.buffer_rgba()).min() == 255
    assert end == "hide" or set(figure.axes) <= {ax, other}


@pytest.mark.parametrize("end", [lambda key: key.set_visible(False), lambda key: key.remove()], ids=["hide", "remove"])
def test_labels_outlive_the_keys_and_a_pickle(end):
    ax = pickle.loads(pickle.dumps(draw_club(color=DAYS, node_size=CLUB.degree, labels=3)))
    end(ax.figure.axes[1])
    end(size_keys(ax)[0])
    ax.figure.set_size_inches(4, 4)
    pixels(ax)
    assert [text.get_visible() for text in ax.texts] == [True] * 3


@pytest.mark.parametrize("in_subfigure", [False, True])
@pytest.mark.parametrize("style", ["dark_background", {"figure.facecolor": "black"}], ids=["style", "face"])
def test_all_text_shows_on_a_dark_figure(style, in_subfigure):
    with plt.style.context(style):
        figure = plt.figure()
        left, right = (figure.subfigures() if in_subfigure else figure).subplots(1, 2)
        draw_map(CLUB, CIRCLE, color="club", node_size=CLUB.degree, labels={0: "teacher"}, ax=left)
        draw_map(CLUB, CIRCLE, color=STEPS / 2, ax=right)
    figure.canvas.draw()
    keys = [*left.get_legend().get_texts(), *size_keys(left)[0].get_texts(), *figure.axes[2].get_yticklabels()]
    assert {to_rgb(text.get_color()) for text in [*keys, *left.texts]} == {(1, 1, 1)}
    x0, y0, x1, y1 = left.texts[0].get_window_extent().extents.astype(int)
    assert np.median(np.array(figure.canvas.buffer_rgba())[-y1:-y0, x0:x1, :3]) < 100  # its halo is dark


def test_the_susceptibility_shows_in_a_dark_style():
    with plt.style.context("dark_background"):
        ax = draw_scan(temperature_scan(nx.ring_of_cliques(3, 5), seed=1))
    assert to_rgb(ax.lines[0].get_color()) == (1, 1, 1)
