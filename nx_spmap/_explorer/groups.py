"""What the page's script is told of groups: the tree in its legend, and the names on its map."""

from typing import Any

import numpy as np

from nx_spmap._explorer.packing import color_numbers, pack
from nx_spmap._inputs.labels import printable
from nx_spmap._pictures.groups import Groups
from nx_spmap._pictures.names import find_core, name_color
from nx_spmap._pictures.scene import Scene
from nx_spmap._pictures.subject import Subject
from nx_spmap._runtime.types import Floats
from nx_spmap._summaries.rows import community_rows

_SAMPLE = 80  # members from which the middle of a group is found; a page has thousands of groups
_NO_COLOR = (0.35, 0.35, 0.35, 1.0)  # of a group whose members have many hues
_BLACK = (0.0, 0.0, 0.0)


def describe_tree(subject: Subject, scene: Scene, level: int | None) -> dict[str, Any]:
    """The groups that hover, search and the legend tell of: the classes of `color`, or else the communities."""
    groups = scene.grouping.groups
    tree = groups.tree
    first_members = scene.shown[tree.first_members]
    if scene.grouping.is_hierarchy:
        # A group may appear in several levels, and goes by the one that is nearest to the default.
        appears = tree.levels[:, tree.first_members] == np.arange(len(tree.parents))
        remoteness = np.abs(np.arange(len(tree.levels)) - subject.hierarchy.level)
        levels = np.where(appears, remoteness[:, None], np.inf).argmin(axis=0).tolist()
        labels = subject.levels[levels, first_members].tolist()
        columns = {f"level {level}": row[first_members].tolist() for level, row in enumerate(subject.levels)}
    else:
        classes, keys = scene.grouping.partition
        labels = [keys[number] for number in classes[first_members]]
        levels = [] if level is None else [int(level) % len(subject.levels)] * len(labels)
        columns = {"label": list(map(printable, labels))} if groups.has_found_names else {}

    return {
        "heading": "community" if groups.has_found_names else "class",
        "isLegend": bool(scene.coloring.keys),
        "names": _titles(scene, list(map(printable, labels))),
        "words": groups.words,
        "rows": _rows(subject, scene, levels, labels) if levels else None,
        "columns": columns,
        "colors": pack(color_numbers(_group_colors(scene)), "uint32"),
        **_nesting(groups, scene),
    }


def _rows(subject: Subject, scene: Scene, levels: list[int], labels: list[int]) -> list[dict[str, Any]]:
    """Each community's row of `describe_communities`, without the numbers and the members that are missing."""
    rank_of = {node: rank for rank, node in enumerate(scene.shown[scene.ranking].tolist())}
    tables = {at: community_rows(subject.hierarchy, at, subject.levels[at], subject.network) for at in set(levels)}
    rows = []
    for level, label in zip(levels, labels, strict=True):
        row = {title: value for title, value in tables[level][label].items() if value == value}  # NaN is unequal
        members = [rank_of[node] for node in row["members"] if node in rank_of]
        rows.append(row | {"level": level, "label": label, "members": members})
    return rows


def describe_names(scene: Scene, points: Floats) -> dict[str, Any] | None:
    """The names on the map, each anchored at the middle member of its group."""
    groups = scene.named_groups
    if groups is None:
        return None
    ranks = np.argsort(scene.ranking)
    anchors = np.empty(len(groups.names), dtype=np.int64)
    radii = np.empty(len(groups.names))
    colors = np.ones((len(groups.names), 4))
    for group in range(len(groups.names)):
        sample = groups.tree.sample(group, _SAMPLE)
        anchors[group], _ = find_core(points, sample)
        # The radius spans all the group's parts, and not only its core, since it decides when they are named.
        offsets = points[sample] - np.median(points[sample], axis=0)
        radii[group] = np.quantile(np.linalg.norm(offsets, axis=1), 0.7)
        colors[group, :3] = name_color(scene, sample, _BLACK, groups.is_coarse[group])
    return {
        "names": groups.names,
        "anchors": pack(ranks[anchors], "uint32"),
        "radii": pack(radii, "float32"),
        "colors": pack(color_numbers(colors), "uint32"),
        **_nesting(groups, scene),
    }


def _nesting(groups: Groups, scene: Scene) -> dict[str, Any]:
    return {
        "parents": pack(groups.tree.parents, "int32"),
        "sizes": pack(groups.tree.sizes, "uint32"),
        "leaves": pack(groups.tree.levels[-1, scene.ranking], "int32"),  # the finest group of each node
        "isGiant": pack(groups.is_giant, "uint8"),
    }


def _titles(scene: Scene, labels: list[str]) -> list[str]:
    """What the legend calls each group. That is its name on the map, if it has one."""
    groups = scene.grouping.groups
    named = scene.named_groups
    titles = [name or label for name, label in zip(groups.names, labels, strict=True)]
    if groups.has_found_names and scene.texts is None and named is not groups:
        # The name is that of the best-connected member, which helps beside the label unless it is a number too.
        titles = [label if name.isdigit() else f"{label} ({name})" for name, label in zip(titles, labels, strict=True)]
    if named is None or named is groups:
        return titles

    group_of_node = scene.grouping.group_of_partition()
    for number, name in enumerate(named.names):
        members = named.tree.members(number)
        group = group_of_node[members[0]]
        if name and group >= 0 and np.array_equal(members, groups.tree.members(group)):
            titles[group] = name
    return titles


def _group_colors(scene: Scene) -> Floats:
    """A group of whole classes has the colour of the first of them, and a part of a class that of its members."""
    coloring = scene.coloring
    groups = scene.grouping.groups
    tree = groups.tree
    if not coloring.keys:
        return np.tile(_NO_COLOR, (len(tree.parents), 1))
    first_classes = np.minimum.reduceat(coloring.classes[tree.membership.indices], tree.membership.indptr[:-1])
    is_part_of_a_class = tree.sizes < coloring.counts[first_classes]
    colors = np.where(is_part_of_a_class[:, None], coloring.colors[tree.first_members], coloring.palette[first_classes])
    colors[groups.is_giant] = _NO_COLOR
    return colors
