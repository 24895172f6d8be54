"""All that the page's script is told, as plain values and packed arrays. Nodes go by their rank in importance."""

from typing import Any, NamedTuple

import numpy as np

from nx_spmap._explorer.groups import describe_names, describe_tree
from nx_spmap._explorer.packing import as_text, color_numbers, compress_if_long, pack, to_json
from nx_spmap._geometry.torus import short_way
from nx_spmap._inputs.labels import printable
from nx_spmap._pictures.edges import sampling_order
from nx_spmap._pictures.ink import edge_widths, graded_widths, node_areas, relative_opacities, tinted_edges
from nx_spmap._pictures.scene import Scene, Style
from nx_spmap._pictures.sizes import Sizes, describe_amount
from nx_spmap._pictures.subject import Subject
from nx_spmap._runtime.types import Floats, Mask

_SIDE = 600.0  # pixels of the map's longer side, for which sizes are worked out
_PIXELS_PER_POINT = 4 / 3
_MOST_BYTES = 22_000_000  # with the scripts, a file stays below 25 MB
_EDGE_BYTES = 15  # two ends, opacity, width and flags, in base 64
_FEWEST_EDGES = 20_000  # that are kept however long the names and facts are
_RAMP_STOPS = 16

# These codes are also in the script.
_NO_LABEL = 0
_LABEL_IS_NAME = 1
_LABEL_IS_TEXT = 2


class FlatMap(NamedTuple):
    points: Floats  # two columns
    period: Floats | None  # of a torus
    crosses_seam: Mask  # the edges that leave the projection of a sphere by one side, and so are not drawn


def describe(
    subject: Subject, scene: Scene, flat: FlatMap, facts: dict[str, list[Any]], style: Style
) -> dict[str, Any]:
    flat = _in_unit_square(flat)
    order = scene.ranking
    noise = scene.noise if style.noise is not None else subject.is_noise[scene.shown]
    scores = {title: values[scene.shown[order]] for title, values in subject.scores.items()}
    diameters = np.sqrt(node_areas(scene, flat.points, _SIDE, _SIDE))
    if isinstance(scene.sizes, float):
        diameters *= _PIXELS_PER_POINT

    payload = {
        "x": pack(flat.points[order, 0], "float32"),
        "y": pack(flat.points[order, 1], "float32"),
        "diameters": pack(diameters[order], "float32"),
        "colors": pack(color_numbers(scene.coloring.colors[order]), "uint32"),
        "noise": pack(noise[order], "uint8"),
        "scores": [(title, pack(values, "float64")) for title, values in scores.items() if np.isfinite(values).any()],
        "words": compress_if_long(_node_words(subject, scene, facts)),
        "tree": describe_tree(subject, scene, style.level),
        "groupLabels": describe_names(scene, flat.points),
        "period": None if flat.period is None else flat.period.tolist(),
        "key": _key(scene, diameters) if style.legend else None,
        "showEdges": bool(style.edges),
    }
    # The caller's texts are added last, so that long ones cost no edges.
    free_bytes = _MOST_BYTES - len(to_json(payload).encode())
    payload["edges"] = _edges(scene, flat, most=max(free_bytes // _EDGE_BYTES, _FEWEST_EDGES))
    payload["texts"] = None if scene.texts is None else compress_if_long([scene.texts[node] for node in order.tolist()])
    return payload


def _in_unit_square(flat: FlatMap) -> FlatMap:
    """The page keeps 32 bits, which far or tiny maps would exhaust."""
    if flat.period is None:
        points = flat.points - flat.points.min(axis=0, initial=np.inf)
        return flat._replace(points=points / (points.max(initial=0) or 1))
    sides = flat.period / flat.period.max()
    in_tile = (flat.points / flat.period + 0.5) % 1
    return flat._replace(points=in_tile * sides, period=sides)


def _node_words(subject: Subject, scene: Scene, facts: dict[str, list[Any]]) -> dict[str, Any]:
    """Each node's name, its label on the map, and the facts that hover tells."""
    order = scene.ranking.tolist()
    graph_nodes = scene.shown[scene.ranking].tolist()
    names = [printable(subject.nodes.labels[node]) for node in graph_nodes]

    labels = []
    for node, name in zip(order, names, strict=True):
        label = scene.labels.get(node, "")
        codes = {scene.texts[node] if scene.texts else "": _LABEL_IS_TEXT, name: _LABEL_IS_NAME, "": _NO_LABEL}
        labels.append(codes.get(label, label))

    columns = {title: [values[node] for node in graph_nodes] for title, values in facts.items()}
    quantity = scene.coloring.quantity
    if quantity is not None:
        columns.setdefault(quantity.title or "colour", [quantity.values[node] for node in order])
    return {
        "names": names,
        "labels": labels,
        "facts": [(title, list(map(as_text, values))) for title, values in columns.items()],
    }


def _key(scene: Scene, diameters: Floats) -> dict[str, Any]:
    """The title of the colours, their bar if they are a quantity, and examples of any sizes that come from data."""
    key: dict[str, Any] = {"title": scene.coloring.title}
    quantity = scene.coloring.quantity
    if quantity is not None:
        key["ramp"] = color_numbers(quantity.scale.cmap(np.linspace(0, 1, _RAMP_STOPS))).tolist()
        key["range"] = [as_text(limit) for limit in quantity.limits()]

    sizes = scene.sizes
    if isinstance(sizes, Sizes) and sizes.vary:
        areas = np.interp(sizes.shares_of(sizes.examples()), [0, 1], [diameters.min() ** 2, diameters.max() ** 2])
        key["nodeSizes"] = _size_key(sizes, "node size", np.sqrt(areas))
    widths = scene.edges.widths
    if isinstance(widths, Sizes) and widths.vary:
        points = graded_widths(scene.edges, widths.shares_of(widths.examples()))
        key["edgeWidths"] = _size_key(widths, "edge width", _PIXELS_PER_POINT * points)
    return key


def _size_key(sizes: Sizes, default_title: str, pixels: Floats) -> dict[str, Any]:
    amounts = [describe_amount(amount) for amount in sizes.examples()]
    return {"title": sizes.title or default_title, "amounts": amounts, "pixels": pixels.tolist()}


def _edges(scene: Scene, flat: FlatMap, most: int) -> dict[str, Any]:
    """The most prominent tend to come first. The file holds the start of that order, and so does each view."""
    edges = scene.edges
    steps: Floats = flat.points[edges.ends[:, 1]] - flat.points[edges.ends[:, 0]]
    if flat.period is not None:
        steps = short_way(steps, flat.period)
    opacities = relative_opacities(edges, np.hypot(*steps.T))
    kept = sampling_order(opacities)[:most]

    ranks = np.argsort(scene.ranking)
    opacity_bytes = np.ceil(255 * opacities[kept]) * ~flat.crosses_seam[kept]
    tenths_of_pixels = np.rint(10 * _PIXELS_PER_POINT * edge_widths(edges)[kept])
    flags = np.c_[edges.arrows, tinted_edges(scene)][kept] @ [1, 2, 4]
    return {
        "total": len(opacities),
        "ends": pack(ranks[edges.ends[kept]], "uint32"),
        "opacities": pack(opacity_bytes, "uint8"),
        "widths": pack(np.minimum(tenths_of_pixels, 255), "uint8"),
        "flags": pack(flags, "uint8"),
    }
