"""The names that go on a map, where each belongs, and how large they are written."""

from typing import Any, NamedTuple

import numpy as np

from nx_spmap._pictures.canvas import facing
from nx_spmap._pictures.scene import Scene
from nx_spmap._runtime.checks import warn_caller
from nx_spmap._runtime.types import Array

_SMALLEST, _LARGEST = 5.5, 9.0  # type sizes, in points; journals ask for at least 5
_EASY_SHARE, _FULL_SHARE = 0.13, 0.4  # of the frame under labels: type shrinks beyond one, none is tried beyond two
_REACH = 0.35  # of the frame's side: the longest leader that an eye still follows
_ALWAYS_TRIED = 20  # labels, so that one endless text does not use up the share
_SAMPLE = 400  # members that are enough to find the heart of a group
_FAIR_SHARE = 1 / 3  # of the nodes in a disc, for it to be taken as the group's
_GROUP_EMPHASIS = 0.85, 1.15  # type size of the smallest and of the largest group, over a node's
_HUB_EMPHASIS = 0.3  # the largest node's type is larger by this share


class Name(NamedTuple):
    text: str
    node: int  # at which it is anchored
    emphasis: float = 1.0  # of its type size
    color: Any = None
    spread: float | None = None  # for a group, its radius in the map's units

    @property
    def is_group(self) -> bool:
        return self.spread is not None


class Ground(NamedTuple):
    """What lies under the labels."""

    points: Array
    radii: Array  # in printer's points
    colors: Array
    segments: Array
    keys: list[Any]  # the legend or colour bar
    center: Array | None  # of a globe

    def facing(self, ax: Any, points: Array) -> Array:
        """Which points are not on the far side of a globe."""
        return np.ones(len(points), dtype=np.bool_) if self.center is None else facing(ax, points, self.center)


def write_names(ax: Any, names: list[Name], ground: Ground) -> None:
    """Names come most important first. Type shrinks until all fit, and at the smallest the last are left out."""
    from nx_spmap._pictures.lettering import Lettering

    if (engine := ax.figure.get_layout_engine()) is not None:
        engine.execute(ax.figure.figure)  # as drawing would: the axes' final size decides what fits
    ax.apply_aspect()
    room = ax.bbox.width * ax.bbox.height * (72 / ax.figure.dpi) ** 2
    areas = np.cumsum([(0.58 * len(name.text) + 0.3) * 1.25 * name.emphasis**2 for name in names])  # at 1 point
    tried = min(max(int(np.searchsorted(areas * _SMALLEST**2, _FULL_SHARE * room)), _ALWAYS_TRIED), len(names))
    lettering = ax.add_artist(Lettering(ax, names[:tried], ground))
    largest = _LARGEST / max(name.emphasis for name in names)
    size = float(np.clip(np.sqrt(_EASY_SHARE * room / areas[-1]), _SMALLEST, largest))
    reach = np.sqrt(room) * (_REACH if tried == len(names) else _REACH / 2)  # if some must go, the rest stay near
    while (missing := lettering.set_type(size, reach)).any() and size > _SMALLEST:
        size = max(0.85 * size, _SMALLEST)
    lettering.drop(missing)
    warn_of_left_out(len(names) - len(lettering.texts), len(names))


def warn_of_left_out(count: int, total: int) -> None:
    if count:
        warn_caller(
            f"{count} of the {total} labels find no room and are left out, the least important first; "
            "use a larger figure, fewer or shorter labels, or explore_map"
        )


def node_names(scene: Scene) -> list[Name]:
    sizes = scene.sizes if isinstance(scene.sizes, np.ndarray) else np.zeros(len(scene.points))
    return [Name(text, node, 1 + _HUB_EMPHASIS * float(sizes[node])) for node, text in scene.labels.items()]


def group_names(scene: Scene, points: Array, ink: Any = None) -> list[Name]:
    """Largest first. A name has its group's colour, mixed with the ink of text so that it can be read."""
    from matplotlib import rcParams
    from matplotlib.colors import to_rgb

    (members, texts), ink = scene.groups, np.array(to_rgb(ink or rcParams["text.color"]))
    counts = np.bincount(members[members >= 0], minlength=len(texts))
    groups = np.split(np.argsort(members, kind="stable"), np.cumsum([(members < 0).sum(), *counts]))[1:]
    names = []
    for group in np.argsort(-counts, kind="stable").tolist():
        nodes = groups[group][:: counts[group] // _SAMPLE + 1]
        heart, spread = _heart(points[nodes])
        spread = _held_ground(points[: len(members)], members == group, nodes[heart], spread)
        colors = scene.coloring.colors[nodes, :3]
        color = tuple(0.55 * colors[0] + 0.45 * ink if (colors == colors[0]).all() else ink)
        emphasis = float(np.interp(np.sqrt(counts[group] / counts.max()), [0, 1], _GROUP_EMPHASIS))
        names.append(Name(texts[group], int(nodes[heart]), emphasis, color, spread))
    return [name for name in names if name.text]


def _held_ground(points: Array, belongs: Array, heart: int, spread: float) -> float:
    """How far from its heart a group is a fair share of the nodes. One that is strewn among others needs a leader."""
    lengths = np.linalg.norm(points - points[heart], axis=1)
    near = np.flatnonzero(lengths <= spread)
    near = near[np.argsort(lengths[near])]
    held = belongs[near] & (np.cumsum(belongs[near]) >= _FAIR_SHARE * np.arange(1, len(near) + 1))
    return float(lengths[near[held]].max(initial=0))


def _heart(points: Array) -> tuple[int, float]:
    """The middle member of the group's main body, and the radius of its core. A mean may lie between two bodies."""
    lengths = np.linalg.norm(points[:, None] - points, axis=2)
    near_half = np.sort(lengths, axis=1)[:, : len(points) // 2 + 1]
    densest = int(np.argmin(near_half.mean(axis=1)))
    body = np.flatnonzero(lengths[densest] <= 4 * near_half[densest].mean())
    heart = int(body[np.argmin((lengths[np.ix_(body, body)] ** 2).sum(axis=1))])
    return heart, float(np.quantile(lengths[heart, body], 0.6))
