"""Read `labels`, `group_labels` and `texts`."""

import re
from collections.abc import Collection, Iterable, Mapping, Set
from numbers import Integral
from typing import Any, NamedTuple

import numpy as np
from networkx.classes.reportviews import NodeDataView

from nx_spmap._inputs.nodes import Nodes
from nx_spmap._inputs.values import is_keyed, keys_and_values, read_node_set, read_node_values
from nx_spmap._runtime.checks import check_count, warn_caller

# No font draws these and no SVG file may hold them: control characters, halves of surrogate pairs, non-characters.
_UNPRINTABLE = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
_STAND_IN = "\N{REPLACEMENT CHARACTER}"


class Labels(NamedTuple):
    texts: list[Any]  # for each node; None for no label
    most: int | None = None  # only so many of the most important
    are_names: bool = True  # of the nodes; or else texts that the caller gave


def printable(value: Any) -> str:
    """A value as the text that a picture or a page shows, with a visible stand-in for what cannot be shown."""
    text = str(value).replace("\r\n", "\n").replace("\r", "\n").replace("\t", " ")
    return _UNPRINTABLE.sub(_STAND_IN, text)


def read_labels(nodes: Nodes, labels: Any) -> Labels:
    if labels is None or isinstance(labels, bool | np.bool_):
        return Labels(list(nodes.labels) if labels else [None] * len(nodes))
    if isinstance(labels, Integral):
        return Labels(list(nodes.labels), most=check_count("labels", labels, least=0))
    if not isinstance(labels, Iterable):
        raise TypeError(f"labels must be True, a count, a collection of nodes, or a text for each node; got {labels!r}")
    if not isinstance(labels, Collection) and not is_keyed(labels):
        labels = list(labels)  # a generator can be read only once

    if _gives_texts(nodes, labels):
        texts = read_node_values(nodes, labels, "labels")
        is_mask = all(isinstance(text, bool | np.bool_ | None) for text in texts)
        if not is_mask:
            return Labels(texts, are_names=False)
        chosen = [bool(text) for text in texts]
    else:
        chosen = read_node_set(nodes, list(labels) if isinstance(labels, Set) else labels, "labels").tolist()
    return Labels([name if is_chosen else None for name, is_chosen in zip(nodes.labels, chosen, strict=True)])


def read_texts(nodes: Nodes, texts: Any) -> list[str] | None:
    """A text for each node, which is empty where it is missing. A list of words or tags counts as one text."""
    if texts is None:
        return None
    # Tabs and line ends stay as they are, since a page can save its texts.
    return [_UNPRINTABLE.sub(_STAND_IN, _as_text(value)) for value in read_node_values(nodes, texts, "texts")]


def _as_text(value: Any) -> str:
    if isinstance(value, str) or value is None:
        return str(value or "")
    if isinstance(value, bytes):
        return value.decode(errors="replace")
    return " ".join(map(str, value)) if isinstance(value, Iterable) else str(value)


def _gives_texts(nodes: Nodes, labels: Any) -> bool:
    """A list as long as the graph gives texts, unless it names each node once, or is mostly nodes."""
    if isinstance(labels, str | NodeDataView):
        return True
    if isinstance(labels, Set):  # G.nodes is a mapping too
        return False
    if is_keyed(labels):
        return True
    if len(labels) != len(nodes):
        return False
    named_nodes = set(nodes.numbers(list(labels)).tolist()) - {-1}
    return len(named_nodes) <= len(nodes) / 2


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
    keys, values = keys_and_values(group_labels)
    if set(map(str, keys)) <= set(map(str, classes)):
        return False
    if isinstance(group_labels, Mapping):
        keys_are_nodes = bool((nodes.numbers(keys) >= 0).all())
        values_repeat = len(set(map(str, values))) < len(keys)
        return keys_are_nodes and values_repeat
    return len(keys) == len(nodes)


def read_class_names(group_labels: Any, classes: list[Any]) -> list[Any]:
    """A name or None for each class: by key, or from a list in the classes' order."""
    if not is_keyed(group_labels):
        if len(group_labels) > len(classes):
            raise ValueError(f"group_labels has {len(group_labels)} names for {len(classes)} groups; a dict is safer")
        unnamed_count = len(classes) - len(group_labels)
        return [*group_labels] + [None] * unnamed_count
    keys, names = keys_and_values(group_labels)
    by_text = dict(zip(map(str, keys), names, strict=True))
    if keys and classes and by_text.keys().isdisjoint(map(str, classes)):
        warn_caller(f"group_labels names none of the groups: it has {keys[0]!r}, where one is such as {classes[0]!r}")
    return [by_text.get(str(value)) for value in classes]
