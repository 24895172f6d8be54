"""The groups that a picture names: the tree of communities, the classes of `color`, or the caller's own."""

from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any, NamedTuple

import numpy as np

from nx_spmap._inputs.colors import ColorValues
from nx_spmap._inputs.labels import gives_own_groups, printable, read_class_names
from nx_spmap._inputs.values import read_node_values
from nx_spmap._pictures.colors import are_cluster_labels, number_classes
from nx_spmap._pictures.families import choose_families
from nx_spmap._pictures.subject import Subject
from nx_spmap._runtime.types import Indices, Mask
from nx_spmap._summaries.members import inner_strengths
from nx_spmap._summaries.naming import name_groups
from nx_spmap._summaries.nesting import GroupTree, nest


class Groups(NamedTuple):
    tree: GroupTree  # of the nodes that are shown
    names: list[str]  # "" for a group that has none
    # A still picture names two tiers, the families and their parts. In a flat partition all groups are coarse.
    is_coarse: Mask
    is_fine: Mask
    is_giant: Mask  # the groups above the families, which have no name on the map
    has_found_names: bool = False  # names that nobody asked for one by one, so that some may be left out
    words: list[list[str]] | None = None  # the keywords of each group, if names were found


@dataclass
class Grouping:
    """The groups of the nodes that are shown. They are named only if a picture asks for them."""

    subject: Subject
    shown: Indices
    is_noise: Mask  # of the shown nodes
    classes: ColorValues | None  # those of `color`; if there are none, the groups are communities
    level: int | None  # of those communities, or None for all levels
    texts: list[str] | None  # of the shown nodes

    @property
    def is_hierarchy(self) -> bool:
        """Whether the groups are the communities of all levels."""
        return self.classes is None and self.level is None

    @cached_property
    def partition(self) -> tuple[Indices, list[Any]]:
        """The class of each of the graph's nodes, and the classes' values. Of a hierarchy it is the default level."""
        if self.classes is not None:
            return number_classes(self.classes.values, self.classes.categories)
        labels = self.subject.levels[self.subject.hierarchy.level if self.level is None else self.level]
        return number_classes([None if label < 0 else label for label in labels.tolist()])

    @cached_property
    def groups(self) -> Groups:
        """The groups, named by their texts if there are any, and else by their values or best-connected members."""
        classes, keys = self.partition
        if self.is_hierarchy:
            return self._community_tree()
        groups = self._flat_groups(classes, keys)
        are_communities = self.classes is None or self.classes.kind == "communities"
        if not are_communities and not are_cluster_labels(keys):
            return groups
        has_found_names = are_communities or self.texts is not None
        names, words = self._find_names(groups.tree) if has_found_names else (groups.names, None)
        # The label -1 marks the nodes that are in no cluster.
        names = ["" if label == "-1" else name for label, name in zip(groups.names, names, strict=True)]
        return groups._replace(names=names, has_found_names=has_found_names, words=words)

    def group_of_partition(self) -> Indices:
        """For each shown node, the one of `groups` that is its class in `partition`, or -1."""
        return self.groups.tree.levels[self.subject.hierarchy.level if self.is_hierarchy else 0]

    def named_on_map(self, group_labels: Any) -> Groups | None:
        if group_labels is None or isinstance(group_labels, bool | np.bool_):
            return self.groups if group_labels else None
        classes, keys = self.partition
        nodes = self.subject.nodes
        if not gives_own_groups(nodes, group_labels, keys):
            return self._flat_groups(classes, read_class_names(group_labels, keys))
        values = read_node_values(nodes, group_labels, "group_labels")
        return self._flat_groups(*number_classes([None if value is None else str(value) for value in values]))

    def _flat_groups(self, classes: Indices, names: list[Any]) -> Groups:
        """A group for each class that has a name and is shown."""
        has_name = np.array([name is not None for name in names] + [False])
        shown_classes = classes[self.shown]
        shown_classes = np.where(has_name[shown_classes] & ~self.is_noise, shown_classes, -1)
        tree = nest(shown_classes[None])
        shown_names = [printable(names[number]) for number in shown_classes[tree.first_members]]
        is_coarse = np.ones(len(shown_names), dtype=np.bool_)
        return Groups(tree, shown_names, is_coarse, is_fine=~is_coarse, is_giant=~is_coarse)

    def _community_tree(self) -> Groups:
        subject = self.subject
        tree = nest(np.where(self.is_noise, -1, subject.levels[:, self.shown]))
        families = choose_families(subject.hierarchy)
        members = np.flatnonzero(tree.levels[0] >= 0)
        family_levels = families.levels[subject.places[self.shown[members]]]
        groups = np.arange(len(tree.parents))
        is_family = np.isin(groups, tree.levels[family_levels, members])
        is_part = np.isin(groups, tree.levels[families.part_level]) & ~is_family
        is_giant = np.zeros(len(groups), dtype=np.bool_)
        for level, groups_of_level in enumerate(tree.levels):
            is_giant[groups_of_level[members[family_levels > level]]] = True
        is_giant &= ~is_family

        names, words = self._find_names(tree)
        if self.texts is not None:
            # A giant is about everything, so its own words say less than the names of its largest families.
            for giant in np.flatnonzero(is_giant).tolist():
                inside = np.unique(tree.levels[:, tree.members(giant)])
                largest = sorted(inside[is_family[inside]], key=tree.sizes.__getitem__, reverse=True)
                names[giant] = "".join(f"{names[family]}; " for family in largest[:2]) + "…"
        return Groups(tree, names, is_family, is_part, is_giant, has_found_names=True, words=words)

    def _find_names(self, tree: GroupTree) -> tuple[list[str], list[list[str]]]:
        node_names = [self.subject.nodes.labels[node] for node in self.shown.tolist()]
        network = self.subject.network.induced(self.shown)
        return name_groups(tree, partial(inner_strengths, network), node_names, self.texts)
