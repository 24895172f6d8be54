"""Read `labels` and `group_labels`."""

from collections.abc import Collection, Iterable, Mapping, Set
from numbers import Integral
from typing import Any, NamedTuple

import numpy as np
from networkx.classes.reportviews import NodeDataView

from nx_spmap._inputs.nodes import Nodes
from nx_spmap._inputs.values import is_keyed, keys_and_values, read_node_set, read_node_values
from nx_spmap._runtime.checks import check_count, warn_caller


class Labels(NamedTuple):
    texts: list[Any]  # for each node; None for no label
    most: int | None = None  # only so many of the most important


def read_labels(nodes: Nodes, labels: Any) -> Labels:
    if labels is None or isinstance(labels, bool | np.bool_):
        return Labels(list(nodes.labels) if labels else [None] * len(nodes))
    if isinstance(labels, Integral):
        return Labels(list(nodes.labels), check_count("labels", labels, least=0))
    if not isinstance(labels, Iterable):
        raise TypeError(f"labels must be True, a count, a collection of nodes, or a text for each node; got {labels!r}")
    labels = labels if isinstance(labels, Collection) or is_keyed(labels) else list(labels)
    if _gives_texts(nodes, labels):
        texts = read_node_values(nodes, labels, "labels")
        if not all(isinstance(text, bool | np.bool_ | None) for text in texts):
            return Labels(texts)
        chosen = [bool(text) for text in texts]
    else:
        chosen = read_node_set(nodes, list(labels) if isinstance(labels, Set) else labels, "labels").tolist()
    return Labels([name if is_chosen else None for name, is_chosen in zip(nodes.labels, chosen, strict=True)])


def _gives_texts(nodes: Nodes, labels: Any) -> bool:
    """A list as long as the graph gives texts, unless it names each node once, or is mostly nodes."""
    if isinstance(labels, str | NodeDataView):
        return True
    if isinstance(labels, Set):  # G.nodes is a mapping too
        return False
    if is_keyed(labels):
        return True
    return len(labels) == len(nodes) and len(set(nodes.numbers(list(labels)).tolist()) - {-1}) <= len(nodes) / 2


def gives_own_groups(nodes: Nodes, group_labels: Any, classes: list[Any]) -> bool:
    """Whether `group_labels` has a value for each node, rather than a name for each class."""
    if isinstance(group_labels, str):
        return True
    if not isinstance(group_labels, Collection) and not is_keyed(group_labels):
        raise TypeError(
            "group_labels must be True, a dict or list of names for the colour's classes, or each node's group; "
            f"got {group_labels!r}"
        )
    if not is_keyed(group_labels):
        return len(group_labels) == len(nodes) != len(classes)
    keys = keys_and_values(group_labels)[0]
    if set(map(str, keys)) <= set(map(str, classes)):
        return False
    if isinstance(group_labels, Mapping):
        return bool((nodes.numbers(keys) >= 0).all()) and len(set(map(str, group_labels.values()))) < len(keys)
    return len(keys) == len(nodes)


def read_class_names(group_labels: Any, classes: list[Any]) -> list[Any]:
    """A name or None for each class: by key, or from a list in the classes' order."""
    if not is_keyed(group_labels):
        if len(group_labels) > len(classes):
            raise ValueError(f"group_labels has {len(group_labels)} names for {len(classes)} groups; a dict is safer")
        return [*group_labels, *[None] * (len(classes) - len(group_labels))]
    keys, names = keys_and_values(group_labels)
    by_text = dict(zip(map(str, keys), names, strict=True))
    if keys and classes and by_text.keys().isdisjoint(map(str, classes)):
        warn_caller(f"group_labels names none of the groups: it has {keys[0]!r}, where one is such as {classes[0]!r}")
    return [by_text.get(str(value)) for value in classes]
