"""The names that go on a map, where each belongs, and how large they are written."""

from typing import NamedTuple

import numpy as np

from nx_spmap._pictures.canvas import RGB
from nx_spmap._pictures.scene import Scene
from nx_spmap._pictures.sizes import Sizes
from nx_spmap._runtime.types import Floats, Indices, Mask

_SAMPLE = 400  # members that are enough to find the middle of a group
_FAIR_SHARE = 1 / 3  # of the nodes in a disc, for it to be taken as the group's
_GROUP_EMPHASIS = 0.85, 1.15  # the type size of the smallest and of the largest group, over a node's
_HUB_EMPHASIS = 0.3  # the largest node's type is larger by this share


class Name(NamedTuple):
    text: str
    node: int  # at which it is anchored
    emphasis: float = 1.0  # multiplies the type size
    color: RGB | None = None
    radius: float | None = None  # of a group's core, in the map's units

    @property
    def is_group(self) -> bool:
        return self.radius is not None


def node_names(scene: Scene) -> list[Name]:
    shares = scene.sizes.shares if isinstance(scene.sizes, Sizes) else np.zeros(len(scene.points))
    return [Name(text, node, 1 + _HUB_EMPHASIS * float(shares[node])) for node, text in scene.labels.items()]


def group_names(scene: Scene, points: Floats, ink: RGB) -> list[Name]:
    """The names of the groups, from the largest down."""
    group_of_node, texts = scene.groups
    sizes = np.bincount(group_of_node[group_of_node >= 0], minlength=len(texts))
    names = []
    for group in np.argsort(-sizes, kind="stable").tolist():
        is_member = group_of_node == group
        sample = np.flatnonzero(is_member)[:: sizes[group] // _SAMPLE + 1]
        middle, radius = find_core(points, sample)
        radius = _radius_held(points[: len(is_member)], is_member, middle, radius)
        emphasis = float(np.interp(np.sqrt(sizes[group] / sizes.max()), [0, 1], _GROUP_EMPHASIS))
        colors = scene.coloring.colors[sample, :3]
        color = readable_color(colors[0], ink) if (colors == colors[0]).all() else ink
        names.append(Name(texts[group], middle, emphasis, color, radius))
    return [name for name in names if name.text]


def readable_color(color: Floats, ink: RGB) -> RGB:
    """A group's colour, mixed with that of text so that its name can be read."""
    red, green, blue = 0.55 * color[:3] + 0.45 * np.array(ink)
    return red, green, blue


def find_core(points: Floats, members: Indices) -> tuple[int, float]:
    """The middle member of a group's main body, and the radius of its core. A mean may lie between two bodies."""
    from scipy.spatial.distance import cdist

    distances = cdist(points[members], points[members])
    nearest_half = np.sort(distances, axis=1)[:, : len(members) // 2 + 1]
    spreads = nearest_half.mean(axis=1)
    densest = np.argmin(spreads)
    body = np.flatnonzero(distances[densest] <= 4 * spreads[densest])
    squared_sums = (distances[np.ix_(body, body)] ** 2).sum(axis=1)
    middle = body[np.argmin(squared_sums)]
    return int(members[middle]), float(np.quantile(distances[middle, body], 0.6))


def _radius_held(points: Floats, is_member: Mask, middle: int, radius: float) -> float:
    """How far from its middle a group has a fair share of the nodes. One that is strewn among others needs a leader."""
    distances = np.linalg.norm(points - points[middle], axis=1)
    near = np.flatnonzero(distances <= radius)
    near = near[np.argsort(distances[near])]
    member_counts = np.cumsum(is_member[near])
    has_fair_share = member_counts >= _FAIR_SHARE * np.arange(1, len(near) + 1)
    return float(distances[near[is_member[near] & has_fair_share]].max(initial=0))
