"""The marker of each node."""

from typing import Any, NamedTuple

import numpy as np

from nx_spmap._inputs.colors import read_plain_values
from nx_spmap._pictures.colors import number_classes
from nx_spmap._pictures.subject import Subject
from nx_spmap._runtime.types import Array, Indices

_CLASS_MARKERS = "os^DvPX*<>"  # the easiest to tell apart come first
_NO_CLASS = "."


class Shapes(NamedTuple):
    markers: Array  # matplotlib's name for each shown node's
    key: dict[Any, str]  # the marker of each class that is shown
    title: str = ""


def read_shapes(subject: Subject, shape: Any, shown: Indices) -> Shapes:
    """`shape` is one of matplotlib's markers, or values for nodes that are markers or classes."""
    from matplotlib.markers import MarkerStyle

    markers = {name for name in MarkerStyle.markers if isinstance(name, str) and len(name.strip()) == 1}
    if shape is None or (isinstance(shape, str) and shape in markers and shape not in subject.nodes.attributes()):
        return Shapes(np.full(len(shown), shape or "o"), {})

    # All classes get their markers, shown or not, so that a class has the same in any subset.
    given = read_plain_values(subject.graph, subject.nodes, shape, "node_shape")
    _, classes = number_classes(given.all_values, given.categories)
    values = [given.values[node] for node in shown.tolist()]
    if all(name in markers and not name.isdigit() for name in classes):
        return Shapes(np.array([value or _NO_CLASS for value in values]), {})
    if len(classes) > len(_CLASS_MARKERS):
        raise ValueError(
            f"node_shape has {len(classes)} classes, but only {len(_CLASS_MARKERS)} shapes can be told apart; "
            "merge some, or show them by color"
        )
    marker_of = dict(zip(classes, _CLASS_MARKERS, strict=False))
    key = {name: marker for name, marker in marker_of.items() if name in values}
    return Shapes(np.array([marker_of.get(value, _NO_CLASS) for value in values]), key, given.title)
