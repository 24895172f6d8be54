"""Write names on a map, and move them whenever the page changes. This imports matplotlib."""

import textwrap
from typing import Any, NamedTuple

import numpy as np
from matplotlib.artist import Artist
from matplotlib.collections import LineCollection
from matplotlib.transforms import Bbox, ScaledTranslation

from nx_spmap._pictures.artists import Label, draw_on_page, on_page, to_data_plane
from nx_spmap._pictures.canvas import background_color, on_near_side, text_color
from nx_spmap._pictures.cover import Cover, Discs, dots_along
from nx_spmap._pictures.label_spots import Page, Spots, add_optional, find_spots
from nx_spmap._pictures.legend import text_width
from nx_spmap._pictures.names import Name
from nx_spmap._pictures.views import unit_circle
from nx_spmap._runtime.checks import warn_caller
from nx_spmap._runtime.types import Floats, Indices, Mask

_SMALLEST_TYPE = 5.5  # points; journals ask for at least 5
_LARGEST_TYPE = 9.0
_EASY_SHARE = 0.13  # of the frame under labels, beyond which the type shrinks
_FULL_SHARE = 0.4  # of the frame under labels, beyond which no more are tried
_OPTIONAL_SHARE = 0.16  # of the frame under labels, beyond which no optional ones are tried
_FEWEST_OPTIONAL_LETTERS = 16  # that an optional name counts as, or short ones would swarm over the map
_LETTER_WIDTH = 0.58  # in type sizes, on average
_LONGEST_LINE = 40  # letters
_SHORTEST_LINE = 8
_WIDEST_LABEL = 0.6  # of the frame's width; in a small figure this makes lines shorter still
_MOST_LINES = 3  # of a label that is wrapped
_MOST_TYPED_LINES = 8  # of one that comes with line breaks of its own
_ALWAYS_TRIED = 20  # labels, however small the frame
_LONGEST_LEADER = 0.35  # of the frame's side; an eye does not follow a longer one
_MOST_AVOIDED_EDGES = 1_000  # among more, no spot is clear of them
# Communities lie close together, and a name that stands beside one may be taken for its neighbour's. So it leaves
# its community only if it would hide that, and only for empty ground. The costs are in points of leader.
_COST_ON_LARGE_COMMUNITY = -30.0
_COST_ON_SMALL_COMMUNITY = 8.0
_PADDING = 1.4  # points between two labels
_HINTING = 1.03  # how much wider a text may come out at another resolution


class Backdrop(NamedTuple):
    """What lies under the labels."""

    points: Floats  # of the markers, in the map's units
    radii: Floats  # in printer's points
    colors: Floats
    segments: Floats
    keys: list[Any]  # the legends and the colour bar
    globe_center: Floats | None

    def in_front(self, ax: Any, points: Floats) -> Mask:
        """Which points are not on the far side of a globe."""
        if self.globe_center is None:
            return np.ones(len(points), dtype=np.bool_)
        return on_near_side(ax, points, self.globe_center)


def write_names(ax: Any, names: list[Name], backdrop: Backdrop) -> None:
    """Names come most important first. Type shrinks until all fit, and at the smallest the last are left out."""
    engine = ax.figure.get_layout_engine()
    if engine is not None:
        engine.execute(ax.figure.figure)  # as drawing would, since the axes' final size decides what fits
    ax.apply_aspect()
    frame_width, frame_height = ax.bbox.size * 72 / ax.figure.dpi
    frame_area = frame_width * frame_height

    names = [name._replace(text=_wrap(name.text, _WIDEST_LABEL * frame_width)) for name in names]
    required = [name for name in names if not name.is_optional]
    optional = [name for name in names if name.is_optional]

    total_areas = np.cumsum([_area_at_one_point(name) for name in required])
    fitting_count = int(np.searchsorted(total_areas * _SMALLEST_TYPE**2, _FULL_SHARE * frame_area))
    tried = required[: max(fitting_count, _ALWAYS_TRIED)]
    longest_leader = _LONGEST_LEADER * np.sqrt(frame_area)
    if len(tried) < len(required):
        longest_leader /= 2  # if some must go, the rest stay near

    size, smallest_size = _type_sizes(names, frame_area)
    total_areas = np.cumsum([_area_at_one_point(name) for name in required + optional])
    affordable = total_areas[len(required) :] * size**2 <= _OPTIONAL_SHARE * frame_area
    tried += optional[: np.count_nonzero(affordable)]

    lettering = ax.add_artist(Lettering(ax, tried, backdrop))
    is_left_out = lettering.place_at_size(size, longest_leader)
    while is_left_out.any() and size > smallest_size:
        size = max(0.85 * size, smallest_size)
        is_left_out = lettering.place_at_size(size, longest_leader)
    lettering.drop(is_left_out | lettering.is_optional_and_unplaced)
    _warn_of_left_out(len(required) - lettering.required_count, len(required))


def _type_sizes(names: list[Name], frame_area: float) -> tuple[float, float]:
    """The type size to try first, and the smallest. Each name's emphasis multiplies it."""
    total_area = sum(_area_at_one_point(name) for name in names)
    easy_size = np.sqrt(_EASY_SHARE * frame_area / total_area)
    largest = _LARGEST_TYPE / max(name.emphasis for name in names)
    smallest = _SMALLEST_TYPE
    optional_emphases = [name.emphasis for name in names if name.is_optional]
    if optional_emphases:
        # Such names are not worth a strain on the eyes, and the coarse ones above them may be larger than usual.
        smallest /= min(*optional_emphases, 1)
        largest = _LARGEST_TYPE
    return float(np.clip(easy_size, smallest, largest)), smallest


def _wrap(text: str, widest: float) -> str:
    """A long text on several lines, and cut short if it needs too many. Other texts stay exactly as typed.

    `widest` is the points that a line may take in the smallest type.
    """
    line_length = _LONGEST_LINE
    start = text[:_LONGEST_LINE]
    may_be_too_wide = len(start) * _SMALLEST_TYPE > widest  # no letter is much wider than the type size
    if may_be_too_wide:
        letter_width = text_width(start.replace("\n", " "), _SMALLEST_TYPE) / len(start)
        line_length = int(np.clip(widest / max(letter_width, 1), _SHORTEST_LINE, _LONGEST_LINE))

    lines = text.split("\n")
    if len(lines) <= _MOST_TYPED_LINES and max(map(len, lines)) <= line_length:
        return text
    more_than_fits = text[: 10 * _MOST_LINES * line_length]
    return textwrap.fill(more_than_fits, line_length, max_lines=_MOST_LINES, placeholder="…")


def _area_at_one_point(name: Name) -> float:
    """About the area that a name takes, in square points, if the type size is 1."""
    letter_count = max(len(name.text), _FEWEST_OPTIONAL_LETTERS) if name.is_optional else len(name.text)
    width = _LETTER_WIDTH * letter_count + 0.3
    return width * 1.25 * name.emphasis**2


def _warn_of_left_out(count: int, total: int) -> None:
    if count:
        warn_caller(
            f"{count} of the {total} labels find no space and are left out, the least important first; "
            "use a larger figure, fewer or shorter labels, or explore_map"
        )


class Lettering(Artist):
    """Draws the leader lines. It is drawn just before the texts, and so can move them in time.

    Its coordinates are printer's points from the lower left corner of the axes.
    """

    _spots: Spots
    _padded_sizes: Floats  # of the texts, when the spots were found
    _view: Floats  # `_current_view`, when the spots were found

    def __init__(self, ax: Any, names: list[Name], backdrop: Backdrop) -> None:
        super().__init__()
        self.set(zorder=2.9, in_layout=False)
        self._names = names
        self._backdrop = backdrop
        self._ink = text_color(ax)
        self.texts = [Label(name.text, name.color or self._ink, name.is_bold, name.is_group) for name in names]
        for label in np.lexsort((self._anchors, self._is_group)).tolist():
            ax.add_artist(self.texts[label])  # ax.texts follows the graph's order, and groups come last

    def place_at_size(self, size: float, longest_leader: float) -> Mask:
        """Place the labels at this type size, and tell which of the required ones find no spot."""
        for text, name in zip(self.texts, self._names, strict=True):
            text.set(size=size * name.emphasis, visible=True)
        return self._place(self._measure(None), longest_leader)

    def drop(self, is_dropped: Mask) -> None:
        for label in np.flatnonzero(is_dropped):
            if self.texts[label].axes is not None:
                self.texts[label].remove()
        kept = np.flatnonzero(~is_dropped)
        self.texts = [self.texts[label] for label in kept]
        self._names = [self._names[label] for label in kept]
        self._padded_sizes = self._padded_sizes[kept]
        self._spots = Spots(self._spots.boxes[kept], self._spots.leaders[kept])
        self._view = self._current_view()

    def draw(self, renderer: Any) -> None:
        was_removed = np.array([text.axes is None for text in self.texts], dtype=np.bool_)
        if was_removed.any():
            self.drop(was_removed)
            self._view[:] = np.nan  # the page may have changed as well
        if not self.texts or not self.get_visible():
            return

        sizes = self._measure(renderer)
        has_grown = (sizes > self._padded_sizes).any()
        has_moved = not np.allclose(self._current_view(), self._view, rtol=0, atol=0.05)
        if has_grown or has_moved:
            is_left_out = self._place(sizes, np.inf)
            _warn_of_left_out(int(is_left_out.sum()), self.required_count)

        is_shown = np.array([text.get_visible() for text in self.texts])
        leaders = self._spots.leaders[is_shown & self._spots.has_leader]
        rings = self._rings(self._anchors[is_shown & ~self._is_group])
        lines = [line + self._corner() for line in (*leaders, *rings)]
        draw_on_page(self.axes, LineCollection(lines, colors=[self._ink], lw=0.4, alpha=0.8), renderer)

    @property
    def _anchors(self) -> Indices:
        return np.array([name.node for name in self._names], dtype=np.int64)

    @property
    def _is_group(self) -> Mask:
        return np.array([name.is_group for name in self._names], dtype=np.bool_)

    @property
    def _is_optional(self) -> Mask:
        return np.array([name.is_optional for name in self._names], dtype=np.bool_)

    @property
    def required_count(self) -> int:
        return int(np.count_nonzero(~self._is_optional))

    @property
    def is_optional_and_unplaced(self) -> Mask:
        return self._is_optional & ~self._spots.is_placed

    def _rings(self, nodes: Indices) -> list[Floats]:
        """Where fewer than half of the nodes have a label, a ring tells which."""
        if 2 * len(nodes) >= len(self._backdrop.points):
            return []
        centers = self._in_axes(self._backdrop.points[nodes])
        radii = np.maximum(self._backdrop.radii[nodes], 1)
        return list(centers[:, None] + radii[:, None, None] * unit_circle(33))

    def _measure(self, renderer: Any) -> Floats:
        return np.array([text.size_on_page(renderer) for text in self.texts])

    def _place(self, sizes: Floats, longest_leader: float) -> Mask:
        """Move the texts to free spots, and tell which required ones find none although they are in view."""
        ax = self.axes
        backdrop = self._backdrop
        anchors = self._anchors
        frame = self._box(Bbox.intersection(ax.bbox, ax.figure.bbox) or ax.bbox)
        nodes = Discs(self._in_axes(backdrop.points), backdrop.radii)
        is_in_frame = ((nodes.centers >= frame[:2]) & (nodes.centers <= frame[2:])).all(axis=1)
        is_in_view = is_in_frame & backdrop.in_front(ax, backdrop.points)

        discs = self._named_discs(nodes)
        inside_costs = self._inside_costs(sizes, discs.radii)
        labelled = nodes.take(anchors[~self._is_group & np.isinf(inside_costs)])
        page = Page(frame, self._key_boxes(), Cover(nodes.take(is_in_view), frame), labelled, self._edge_cover(frame))

        self._padded_sizes = sizes * [_HINTING, 1] + _PADDING
        self._view = self._current_view()
        is_required = is_in_view[anchors] & ~self._is_optional
        required_sizes = np.where(is_required[:, None], self._padded_sizes, np.inf)  # an infinite size is passed over
        self._spots = find_spots(discs, required_sizes, inside_costs, page, longest_leader)
        optional = np.flatnonzero(is_in_view[anchors] & self._is_optional)
        add_optional(self._spots, optional, discs, self._padded_sizes, inside_costs, page)
        self._move_texts(discs.centers)
        return is_required & ~self._spots.is_placed

    def _inside_costs(self, sizes: Floats, radii: Floats) -> Floats:
        """What each label pays for lying on its disc. A node must hold its label whole; a group need only show."""
        fits_node = np.hypot(*sizes.T) < 2.2 * radii
        fits_group = sizes.prod(axis=1) < 1.8 * radii**2
        fits = np.where(self._is_group, fits_group, fits_node)
        is_community = np.array([name.is_community for name in self._names], dtype=np.bool_)
        community_costs = np.where(fits, _COST_ON_LARGE_COMMUNITY, _COST_ON_SMALL_COMMUNITY)
        return np.where(is_community, community_costs, np.where(fits, 0, np.inf))

    def _move_texts(self, anchor_centers: Floats) -> None:
        ax = self.axes
        boxes = self._spots.boxes
        is_placed = self._spots.is_placed
        shifts = (boxes[:, :2] + boxes[:, 2:]) / 2 - anchor_centers
        is_on_node = (np.linalg.norm(shifts, axis=1) < 0.5) & ~self._is_group
        positions = to_data_plane(ax, self._backdrop.points[self._anchors])
        background = background_color(ax)
        for label, text in enumerate(self.texts):
            inches = np.nan_to_num(shifts[label]) / 72
            transform = ax.transData + ScaledTranslation(*inches, ax.figure.dpi_scale_trans)
            text.set(position=positions[label], transform=transform, visible=bool(is_placed[label]))
            if is_on_node[label]:
                text.lie_on_node(self._backdrop.colors[self._names[label].node])
            else:
                text.lie_on_background(background)

    def _named_discs(self, nodes: Discs) -> Discs:
        """The disc that each label names: its node, or the core of its group."""
        anchors = nodes.take(self._anchors)
        points = self._backdrop.points[self._anchors]
        radii_on_map = np.array([name.radius or 0.0 for name in self._names])
        # In a projection the axes of the map have different lengths on the page, and the longest counts.
        radii_on_page = np.zeros(len(points))
        for axis in np.eye(points.shape[1]):
            rim_points = self._in_axes(points + axis * radii_on_map[:, None])
            radii_on_page = np.maximum(radii_on_page, np.linalg.norm(rim_points - anchors.centers, axis=1))
        return Discs(anchors.centers, anchors.radii + radii_on_page)

    def _edge_cover(self, frame: Floats) -> Cover:
        segments = self._backdrop.segments
        if len(segments) > _MOST_AVOIDED_EDGES:
            segments = segments[:0]
        ends = self._in_axes(segments.reshape(-1, segments.shape[2]))
        return Cover(dots_along(ends.reshape(-1, 2, 2)), frame)

    def _key_boxes(self) -> Floats:
        """The caller may have removed or hidden a key since it was drawn."""
        shown = [key for key in self._backdrop.keys if key.figure is not None and key.get_visible()]
        return np.array([self._box(key.get_tightbbox()) for key in shown]).reshape(-1, 4)

    def _current_view(self) -> Floats:
        """What the spots depend on: where the anchors fall, which of them are in front, and the size of the axes."""
        points = self._backdrop.points[self._anchors]
        is_in_front = self._backdrop.in_front(self.axes, points)
        return np.r_[self._in_axes(points).ravel(), is_in_front, self._box(self.axes.bbox)]

    def _corner(self) -> Floats:
        return self.axes.bbox.p0 * 72 / self.figure.dpi

    def _in_axes(self, points: Floats) -> Floats:
        return on_page(self.axes, points) - self._corner()

    def _box(self, pixels: Any) -> Floats:
        return pixels.extents * 72 / self.figure.dpi - np.tile(self._corner(), 2)
