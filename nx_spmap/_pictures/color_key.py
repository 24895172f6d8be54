"""What the legend and the colour bar must tell of a scene. This imports matplotlib."""

from typing import Any

import numpy as np

from nx_spmap._pictures.color_bar import draw_color_bar
from nx_spmap._pictures.colors import Coloring
from nx_spmap._pictures.legend import LINE, SYMBOL_GREY, Entry, class_entries, draw_legend
from nx_spmap._pictures.palette import GREY
from nx_spmap._pictures.scene import Scene
from nx_spmap._runtime.types import Floats

_MOST_EDGE_CLASSES = 8  # more colours cannot be told apart on thin lines


def draw_color_keys(ax: Any, scene: Scene, extent: Floats) -> tuple[list[Any], Floats]:
    """Return what was drawn, and the points that it takes at the right and at the foot."""
    coloring = scene.coloring
    keys = []
    reserved = np.zeros(2)
    if coloring.quantity is not None:
        bar, reserved[0] = draw_color_bar(ax, coloring.quantity)
        keys.append(bar)

    noise = [Entry("noise", GREY)] if scene.noise.any() else []
    lists_classes = len(coloring.keys) + len(noise) > 1 and not _names_every_class(scene)
    names = _class_names(scene) if lists_classes else []
    others = noise if lists_classes else []
    others += [
        Entry(_titled(scene.shapes.title, name), SYMBOL_GREY, marker) for name, marker in scene.shapes.key.items()
    ]
    if scene.edges.coloring is not None:
        others += _edge_entries(scene.edges.coloring)
    if names or others:
        legend, space = draw_legend(ax, coloring, names, others, extent)
        keys.append(legend)
        reserved += space
    return keys, reserved


def _edge_entries(coloring: Coloring) -> list[Entry]:
    """The classes of the edges, or three points along their quantity."""
    if coloring.quantity is None:
        entries = class_entries(coloring, [_titled(coloring.title, key) for key in coloring.keys], _MOST_EDGE_CLASSES)
    else:
        examples = coloring.quantity.examples()
        entries = [Entry(_titled(coloring.title, text), color) for text, color in examples.items()]
    return [entry._replace(marker=LINE) for entry in entries]


def _titled(title: str, value: Any) -> str:
    """A word speaks for itself. A number or a truth value needs the name of its attribute."""
    is_word = isinstance(value, str) and value[:1].isalpha()
    return str(value) if is_word or not title else f"{title}: {value}"


def _class_names(scene: Scene) -> list[str]:
    """The value of each class. Where that is only a label, the words from its texts follow it."""
    names = [str(key) for key in scene.coloring.keys]
    if scene.texts is None or not scene.grouping.groups.has_found_names:
        return names
    classes, first_members = np.unique(scene.coloring.classes, return_index=True)
    groups = scene.grouping.group_of_partition()[first_members[classes >= 0]]
    words = [scene.grouping.groups.names[group] for group in groups]
    return [f"{name}: {words}" if words else name for name, words in zip(names, words, strict=True)]


def _names_every_class(scene: Scene) -> bool:
    """Whether the names on the map tell the colours, so that no legend is needed."""
    named = scene.named_groups
    if named is None:
        return False
    if named.has_found_names:
        return True
    groups = named.tree.levels[0]
    pairs = np.unique(np.c_[groups, scene.coloring.classes][groups >= 0], axis=0)
    named_classes = set(pairs[:, 1].tolist()) - {-1}
    return len(pairs) == len(named.names) == len(named_classes) > 0
