"""The names that go on a map, where each belongs, and how large they are written."""

from typing import NamedTuple

import numpy as np

from nx_spmap._pictures.canvas import RGB
from nx_spmap._pictures.groups import Groups
from nx_spmap._pictures.scene import Scene
from nx_spmap._pictures.sizes import Sizes
from nx_spmap._runtime.types import Floats, Indices, Mask

_SAMPLE = 400  # members that are enough to find the middle of a group
_FAIR_SHARE = 1 / 3  # of the nodes in a disc, for it to be taken as the group's
_GROUP_EMPHASIS = 0.85, 1.15  # the type size of the smallest and of the largest group, over a node's
_FAMILY_EMPHASIS = 1.0, 1.45  # likewise for coarse communities, where their parts are named too
_PART_EMPHASIS = 0.85
_MOST_REQUIRED = 12  # communities that are named even if that takes a leader line
_MOST_OPTIONAL = 150  # further ones that are tried; no figure has space for more
_LONGEST_ONE_LINE = 14  # letters of a community's name
_HUB_EMPHASIS = 0.3  # the largest node's type is larger by this share


class Name(NamedTuple):
    text: str
    node: int  # at which it is anchored
    emphasis: float = 1.0  # multiplies the type size
    color: RGB | None = None
    radius: float | None = None  # of a group's core, in the map's units
    is_bold: bool = False
    is_community: bool = False
    is_optional: bool = False  # it is written only if there is space on its group or right beside it

    @property
    def is_group(self) -> bool:
        return self.radius is not None


def node_names(scene: Scene) -> list[Name]:
    shares = scene.sizes.shares if isinstance(scene.sizes, Sizes) else np.zeros(len(scene.points))
    return [Name(text, node, 1 + _HUB_EMPHASIS * float(shares[node])) for node, text in scene.labels.items()]


def group_names(scene: Scene, points: Floats, ink: RGB) -> list[Name]:
    """The names of the coarse groups and of the fine ones, from the largest group down."""
    groups = scene.named_groups
    if groups is None:
        return []
    sizes = groups.tree.sizes
    by_size = np.argsort(-sizes, kind="stable")
    coarse = by_size[groups.is_coarse[by_size]]
    required = coarse[:_MOST_REQUIRED] if groups.has_found_names else coarse
    is_optional = groups.is_coarse | _adds_to_family_name(groups)
    is_optional[required] = False
    if groups.is_fine.any():
        # A crowd of tiny components would outshout the parts of the large one.
        crowd = by_size[groups.tree.parents[by_size] < 0][_MOST_REQUIRED:]
        is_optional[crowd] &= sizes[crowd] >= np.median(sizes[groups.is_fine])
    optional = by_size[is_optional[by_size]][:_MOST_OPTIONAL]
    coarse_emphasis = _FAMILY_EMPHASIS if groups.is_fine.any() else _GROUP_EMPHASIS

    names = []
    for group in np.r_[required, optional].tolist():
        members = groups.tree.members(group)
        sample = groups.tree.sample(group, _SAMPLE)
        middle, radius = find_core(points, sample)
        is_coarse = bool(groups.is_coarse[group])
        relative_width = np.sqrt(sizes[group] / sizes[coarse[0]])
        name = Name(
            text=_balanced(groups.names[group]) if groups.has_found_names else groups.names[group],
            node=middle,
            emphasis=float(np.interp(relative_width, [0, 1], coarse_emphasis)) if is_coarse else _PART_EMPHASIS,
            color=name_color(scene, sample, ink, is_coarse),
            radius=_radius_held(points[: len(scene.points)], members, middle, radius),
            is_bold=is_coarse,
            is_community=groups.has_found_names,
            is_optional=bool(is_optional[group]),
        )
        names.append(name)
    return [name for name in names if name.text]


def _adds_to_family_name(groups: Groups) -> Mask:
    """The fine groups whose names differ from those of their families."""
    differs = groups.is_fine.copy()
    for part in np.flatnonzero(groups.is_fine).tolist():
        family = next(above for above in groups.tree.ancestors(part) if groups.is_coarse[above])
        differs[part] = groups.names[part] != groups.names[family]
    return differs


def _balanced(text: str) -> str:
    """A long name on two lines of about equal length, which stays nearer to its group than one line would."""
    spaces = [place for place, letter in enumerate(text) if letter == " " and 2 < place < len(text) - 3]
    if len(text) <= _LONGEST_ONE_LINE or not spaces or "\n" in text:
        return text
    between_phrases = [place for place in spaces if text[place - 1] == ","]
    middle = min(between_phrases or spaces, key=lambda place: abs(2 * place - len(text)))
    return f"{text[:middle]}\n{text[middle + 1 :]}"


def name_color(scene: Scene, members: Indices, ink: RGB, is_bold: bool) -> RGB:
    """The colour of a group, mixed with that of text so that its name can be read. A motley group has that of text."""
    colors = scene.coloring.colors[members, :3]
    if (colors == colors[0]).all():
        color = colors[0]
    elif scene.coloring.are_communities and scene.named_groups and scene.named_groups.is_fine.any():
        color = colors.mean(axis=0)  # of the shades of one hue
    else:
        return ink
    ink_share = 0.45 if is_bold else 0.6  # thin letters need more contrast
    red, green, blue = (1 - ink_share) * color + ink_share * np.array(ink)
    return red, green, blue


def find_core(points: Floats, members: Indices) -> tuple[int, float]:
    """The middle member of a group's main patch, and the radius of its core. A mean may lie between two patches."""
    from scipy.spatial.distance import cdist

    distances = cdist(points[members], points[members])
    nearest_half = np.sort(distances, axis=1)[:, : len(members) // 2 + 1]
    spreads = nearest_half.mean(axis=1)
    densest = np.argmin(spreads)
    patch = np.flatnonzero(distances[densest] <= 4 * spreads[densest])
    squared_sums = (distances[np.ix_(patch, patch)] ** 2).sum(axis=1)
    middle = patch[np.argmin(squared_sums)]
    return int(members[middle]), float(np.quantile(distances[middle, patch], 0.6))


def _radius_held(points: Floats, members: Indices, middle: int, radius: float) -> float:
    """How far from its middle a group has a fair share of the nodes. One that is strewn among others needs a leader."""
    distances = np.linalg.norm(points - points[middle], axis=1)
    near = np.flatnonzero(distances <= radius)
    near = near[np.argsort(distances[near])]
    is_member = np.isin(near, members)
    member_counts = np.cumsum(is_member)
    has_fair_share = member_counts >= _FAIR_SHARE * np.arange(1, len(near) + 1)
    return float(distances[near[is_member & has_fair_share]].max(initial=0))
