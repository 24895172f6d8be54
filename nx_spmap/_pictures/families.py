"""Colour a hierarchy by family: a coarse community has a hue, and its parts have shades of it.

A colour follows from labels, so that it lasts as long as they do. It gives way only where it would look like that of
a neighbour on the map, and then the higher label yields, which is the smaller or the newer community.
"""

from typing import NamedTuple

import numpy as np

from nx_spmap._communities.result import CommunityHierarchy
from nx_spmap._pictures.palette import GREY, SHADE_COUNT, distinct_colors, shades, to_oklab
from nx_spmap._runtime.types import Floats, Indices, Mask

# Differences in Oklab. An eye can just see 0.02, and matplotlib's usual ten colours differ by at least 0.11.
_BETWEEN_HUES = 0.08  # of two neighbouring families, whatever their lightness
_BETWEEN_NEIGHBORS = 0.08  # of two neighbouring parts
_BETWEEN_SIBLINGS = 0.04  # of any two parts of one family
_HUE_ANGLE = 20.0  # degrees around the hue of a family with shades, which other such families keep out of

# A giant's size, over that of the next family. Families of like size stay whole, so that they are treated alike.
_GIANT_LEAD = 2.0
_GIANT_LEAD_WITH_MANY_PARTS = 1.25  # more than a hue has shades

_ALWAYS_APART = 9  # families whose hues differ wherever they lie; there are not many more distinct hues
_MOST_COMPARED = 500  # parts; smaller ones than these are specks, and are not checked against their neighbours
_SAMPLE = 1_500  # nodes, between which distances are measured
_NEAREST = 6  # parts that are a part's neighbours, however far they are; a region of a plane has as many on average
_TOUCHING = 0.03  # of the map's width; all parts that come so near are neighbours


class Families(NamedTuple):
    levels: Indices  # for each node of the hierarchy, the level at which its community is a family
    part_level: int  # whose communities get the shades


def choose_families(hierarchy: CommunityHierarchy) -> Families:
    """The families are the coarsest communities, except that a giant is replaced by its parts.

    A giant would paint the map in one hue. It holds far more nodes than any other family, and over a third of those
    in the few largest. The rest do not count, or a crowd of tiny components would hide a giant.
    The parts are the default level, or the next finer one if the families are that level already.
    """
    in_giant = hierarchy.labels >= 0
    coarsest_sizes = np.bincount(hierarchy.levels[0, in_giant])
    member_count = np.sort(coarsest_sizes)[-_ALWAYS_APART:].sum()
    family_levels = np.zeros(len(in_giant), dtype=np.int64)
    runner_up = 0
    for level in range(hierarchy.level):
        labels = hierarchy.levels[level]
        sizes = np.bincount(labels[in_giant], minlength=2)
        runner_up = max(runner_up, np.sort(sizes)[-2])
        in_giant &= labels == sizes.argmax()
        part_count = len(np.unique(hierarchy.labels[in_giant]))
        least_lead = _GIANT_LEAD if part_count <= SHADE_COUNT else _GIANT_LEAD_WITH_MANY_PARTS
        if 3 * sizes.max() <= member_count or sizes.max() <= least_lead * runner_up:
            break
        family_levels[in_giant] = level + 1

    family_count = len(np.unique(_family_keys(hierarchy, family_levels)))
    part_level = hierarchy.level
    if family_count == len(np.unique(hierarchy.labels)):
        part_level = min(part_level + 1, len(hierarchy.levels) - 1)
    return Families(family_levels, part_level)


def _family_keys(hierarchy: CommunityHierarchy, family_levels: Indices) -> Indices:
    """For each node, a number that only its family has."""
    labels = hierarchy.levels[family_levels, np.arange(len(family_levels))]
    return labels.astype(np.int64) * len(hierarchy.levels) + family_levels


def paint_families(hierarchy: CommunityHierarchy, points: Floats, is_placed: Mask) -> tuple[Floats, dict[int, Floats]]:
    """The RGBA of each of the hierarchy's nodes, and that of each label of its default level, family by family."""
    families = choose_families(hierarchy)
    members = np.flatnonzero(hierarchy.labels >= 0)
    part_labels, first_places, part_of_member = np.unique(
        hierarchy.levels[families.part_level, members], return_index=True, return_inverse=True
    )
    first_members = members[first_places]
    default_labels = hierarchy.labels[first_members]

    # A family is known by its lowest label in the default level, since the labels of other levels may not last.
    _, family_of_part = np.unique(_family_keys(hierarchy, families.levels)[first_members], return_inverse=True)
    lowest_labels = np.full(len(part_labels), default_labels.max(initial=0))
    np.minimum.at(lowest_labels, family_of_part, default_labels)
    family_labels, family_of_part = np.unique(lowest_labels[family_of_part], return_inverse=True)

    is_on_map = is_placed[members]
    part_pairs = _neighbors_on_map(points[members[is_on_map]], part_of_member[is_on_map])
    first_count = min(len(family_labels), _ALWAYS_APART)
    pairs_of_first = np.argwhere(np.ones((first_count, first_count)))
    family_pairs = np.r_[pairs_of_first, family_of_part[part_pairs]]
    has_shades = np.bincount(family_of_part) > 1
    family_colors = _choose_hues(family_labels, family_pairs, has_shades)
    part_colors = _choose_shades(part_labels, family_of_part, family_colors, part_pairs)

    colors = np.tile(GREY, (len(hierarchy.nodes), 1))
    colors[members] = part_colors[part_of_member]
    labels, first_parts = np.unique(default_labels, return_index=True)
    by_family = np.argsort(family_of_part[first_parts], kind="stable")
    return colors, dict(zip(labels[by_family].tolist(), part_colors[first_parts[by_family]], strict=True))


def _neighbors_on_map(points: Floats, parts: Indices) -> Indices:
    """The pairs of parts that lie side by side, each in both orders, judged by the nearest of their sampled members."""
    from scipy.spatial.distance import cdist

    sizes = np.bincount(parts)
    largest = np.argsort(-sizes, kind="stable")[:_MOST_COMPARED]
    compared = largest[sizes[largest] > 0]
    if len(compared) < 2:
        return np.empty((0, 2), dtype=np.int64)
    step = len(points) // _SAMPLE + 1
    members_of = np.split(np.argsort(parts, kind="stable"), np.cumsum(sizes))
    samples = [members_of[part][::step] for part in compared]
    starts = np.cumsum([0] + [len(sample) for sample in samples[:-1]])
    sampled = points[np.concatenate(samples)]
    sampled = sampled / (np.ptp(sampled, axis=0).max() or 1)

    to_parts = np.minimum.reduceat(cdist(sampled, sampled), starts, axis=1)
    gaps = np.minimum.reduceat(to_parts, starts, axis=0)
    nearest_gaps = np.sort(gaps, axis=1)[:, min(_NEAREST, len(compared) - 1)]
    is_near = gaps <= np.maximum(nearest_gaps, _TOUCHING)[:, None]
    return compared[np.argwhere(is_near | is_near.T)]


def _earlier_neighbors(pairs: Indices) -> dict[int, list[int]]:
    """For each item that has any, its neighbours of a lower number, which choose their colours before it."""
    neighbors: dict[int, list[int]] = {}
    for item, other in np.unique(pairs[pairs[:, 1] < pairs[:, 0]], axis=0).tolist():
        neighbors.setdefault(item, []).append(other)
    return neighbors


def _choose_hues(family_labels: Indices, family_pairs: Indices, has_shades: Mask) -> Floats:
    """Each family takes the distinct colour of its label, or if a neighbour has that hue, the best of the unused."""
    palette = distinct_colors()
    looks = to_oklab(palette)
    hues = looks[:, 1:]
    choices = family_labels % len(palette)
    use_counts = np.bincount(choices, minlength=len(palette))
    for family, neighbors in _earlier_neighbors(family_pairs).items():
        candidates = np.r_[choices[family], np.argsort(use_counts, kind="stable")]
        margins = _least_differences(hues[candidates], hues[choices[neighbors]]) / _BETWEEN_HUES
        if has_shades[family]:
            # Brown differs from red, but their shades are the same.
            rivals = choices[neighbors][has_shades[neighbors]]
            margins = np.minimum(margins, _least_angles(looks[candidates], looks[rivals]) / _HUE_ANGLE)
        use_counts[choices[family]] -= 1
        choices[family] = candidates[_first_clear(margins)]
        use_counts[choices[family]] += 1
    return palette[choices]


def _choose_shades(part_labels: Indices, family_of_part: Indices, family_colors: Floats, part_pairs: Indices) -> Floats:
    """A family's first part has its colour. Each other takes the shade of its label, or the next that stands out."""
    part_colors = family_colors[family_of_part]
    looks = to_oklab(part_colors)
    divided = np.flatnonzero(np.bincount(family_of_part) > 1)
    leading = divided[:_ALWAYS_APART]
    family_looks = to_oklab(family_colors)
    neighbors = _earlier_neighbors(part_pairs)
    shades_of = dict(zip(divided.tolist(), shades(family_colors[divided]), strict=True))

    # The first parts keep their colours, so all others must stand out from them, whatever their labels.
    is_first = np.zeros(len(part_labels), dtype=np.bool_)
    is_first[np.unique(family_of_part, return_index=True)[1]] = True
    for part, other in part_pairs[is_first[part_pairs[:, 1]]].tolist():
        neighbors.setdefault(part, []).append(other)

    for part in np.flatnonzero(~is_first).tolist():
        family = int(family_of_part[part])
        candidates = np.roll(shades_of[family], -part_labels[part], axis=0)
        candidate_looks = to_oklab(candidates)
        siblings = np.flatnonzero(family_of_part[:part] == family)
        neighbor_margins = _least_differences(candidate_looks, looks[neighbors.get(part, [])]) / _BETWEEN_NEIGHBORS
        sibling_margins = _least_differences(candidate_looks, looks[siblings]) / _BETWEEN_SIBLINGS
        hue_margins = _least_angles(candidate_looks, family_looks[leading[leading != family]]) / _HUE_ANGLE
        # A large family runs out of shades. It then repeats one far away, sooner than take another family's hue.
        margins = [neighbor_margins, np.maximum(sibling_margins, 0.9), np.maximum(hue_margins, 0.8)]
        best = _first_clear(np.min(margins, axis=0))
        part_colors[part] = candidates[best]
        looks[part] = candidate_looks[best]
    return part_colors


def _least_differences(candidates: Floats, others: Floats) -> Floats:
    return np.linalg.norm(candidates[:, None] - others, axis=2).min(axis=1, initial=np.inf)


def _least_angles(candidates: Floats, others: Floats) -> Floats:
    """For each colour in Oklab, the degrees from its hue to the nearest of the others'."""
    candidate_hues = candidates[:, 1] + 1j * candidates[:, 2]
    other_hues = others[:, 1] + 1j * others[:, 2]
    angles = np.angle(candidate_hues[:, None] / other_hues, deg=True)
    return np.abs(angles).min(axis=1, initial=np.inf)


def _first_clear(margins: Floats) -> int:
    """The first candidate with a margin of at least 1, or else the one with the greatest."""
    return int(np.argmax(np.minimum(margins, 1)))
