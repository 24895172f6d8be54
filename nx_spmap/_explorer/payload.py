"""All that the page's script is told, as plain values and packed arrays. Nodes go by their rank in importance."""

import base64
import gzip
import json
from numbers import Integral, Real
from typing import Any, NamedTuple

import numpy as np

from nx_spmap._geometry.torus import short_way
from nx_spmap._pictures.colors import Coloring
from nx_spmap._pictures.edges import sampling_order
from nx_spmap._pictures.ink import edge_widths, node_areas, relative_opacities
from nx_spmap._pictures.names import group_names
from nx_spmap._pictures.scene import Scene, Style, Subject
from nx_spmap._runtime.types import Array

_SIDE = 600.0  # pixels of the map's longer side, for which sizes are worked out
_MOST_BYTES = 22_000_000  # with the scripts, a file stays below 25 MB
_EDGE_BYTES = 15  # two ends, strength, width and flags, in base 64
_FEWEST_EDGES = 20_000  # that are kept however long the texts are
_MOST_PLAIN_BYTES = 5_000_000  # longer texts are compressed


class Sheet(NamedTuple):
    points: Array  # two columns
    period: Array | None
    cut: Array  # edges that leave a projection by one side, and so are not drawn


def describe(subject: Subject, scene: Scene, sheet: Sheet, facts: dict[str, list[Any]], style: Style) -> dict[str, Any]:
    sheet, order = _in_unit_square(sheet), scene.ranking
    noise = scene.noise if style.noise is not None else subject.hierarchy.labels[scene.shown] < 0
    diameters = np.sqrt(node_areas(scene, sheet.points, _SIDE, _SIDE))
    texts = _texts(subject, scene, facts)
    payload = {
        "x": _pack(sheet.points[order, 0], "float32"),
        "y": _pack(sheet.points[order, 1], "float32"),
        "diameters": _pack(diameters[order] * (4 / 3 if isinstance(scene.sizes, float) else 1), "float32"),
        "colors": _pack(_as_numbers(scene.coloring.colors[order]), "uint32"),
        "classes": _pack(scene.coloring.classes[order], "int32"),
        "noise": _pack(noise[order], "uint8"),
        "scores": _pack(np.rint(100 * subject.hierarchy.noise_scores[scene.shown[order]]), "uint8"),
        "texts": texts if len(to_json(texts).encode()) < _MOST_PLAIN_BYTES else _compress(texts),
        "groups": _group_labels(scene, sheet.points),
        "period": None if sheet.period is None else sheet.period.tolist(),
        "key": _key(scene.coloring) if style.legend else None,
        "showEdges": bool(style.edges),
    }
    room = max((_MOST_BYTES - len(to_json(payload).encode())) // _EDGE_BYTES, _FEWEST_EDGES)
    return payload | {"edges": _edges(scene, sheet, room)}


def to_json(value: Any) -> str:
    """Without "<", no text can end the script that holds it. Half a surrogate pair becomes JSON's own escape."""
    text = json.dumps(value, ensure_ascii=False, separators=(",", ":")).replace("<", "\\u003c")
    return text.encode(errors="backslashreplace").decode()


def _pack(values: Array, kind: str) -> dict[str, str]:
    return {
        "packed": kind,
        "bytes": base64.b64encode(values.astype(np.dtype(kind).newbyteorder("<")).tobytes()).decode(),
    }


def _compress(texts: dict[str, Any]) -> dict[str, str]:
    return _pack(np.frombuffer(gzip.compress(to_json(texts).encode(), 6, mtime=0), np.uint8), "uint8")


def _as_numbers(colors: Array) -> Array:
    """0xRRGGBBAA."""
    return np.rint(255 * colors).astype(np.int64) @ np.array([1 << 24, 1 << 16, 1 << 8, 1], dtype=np.int64)


def _in_unit_square(sheet: Sheet) -> Sheet:
    """The page keeps 32 bits, which far or tiny maps would exhaust."""
    if sheet.period is not None:
        return Sheet(
            (sheet.points / sheet.period + 0.5) % 1 * (sides := sheet.period / sheet.period.max()), sides, sheet.cut
        )
    points = sheet.points - sheet.points.min(axis=0, initial=np.inf)
    return sheet._replace(points=points / (points.max(initial=0) or 1))


def _texts(subject: Subject, scene: Scene, facts: dict[str, list[Any]]) -> dict[str, Any]:
    """A label is 1 where it is the node's name, and 0 for none."""
    order, nodes, coloring = scene.ranking.tolist(), scene.shown[scene.ranking].tolist(), scene.coloring
    names, labels = [str(subject.nodes.labels[node]) for node in nodes], map(scene.labels.get, order)
    if coloring.keys:
        groups = list(map([*coloring.names, None].__getitem__, coloring.classes[order].tolist()))
    else:
        groups = [None if group < 0 else str(group) for group in subject.hierarchy.labels[nodes].tolist()]
    columns = {title: [values[node] for node in nodes] for title, values in facts.items()}
    if coloring.amounts is not None:
        columns.setdefault(coloring.title or "colour", coloring.amounts[order].tolist())
    return {
        "names": names,
        "labels": [1 if label == name else label or 0 for label, name in zip(labels, names, strict=True)],
        "groups": groups,
        "facts": [(title, list(map(_as_text, values))) for title, values in columns.items()],
    }


def _as_text(value: Any) -> str | None:
    if isinstance(value, Real) and not isinstance(value, Integral):
        return f"{float(value):.{6 if float(value) % 1 else 15}g}" if value == value else None
    return None if value is None else str(value)


def _group_labels(scene: Scene, points: Array) -> list[dict[str, Any]]:
    ranks = np.argsort(scene.ranking)
    return [
        {"text": name.text, "node": int(ranks[name.node]), "color": int(_as_numbers(np.r_[name.color, 1]))}
        for name in group_names(scene, points, ink=(0, 0, 0))
    ]


def _key(coloring: Coloring) -> dict[str, Any]:
    key = {"title": coloring.title, "names": coloring.names, "numbered": coloring.are_communities}
    if coloring.scale is None:
        return key
    ramp = _as_numbers(coloring.scale.cmap(np.linspace(0, 1, 16))).tolist()
    return key | {"ramp": ramp, "range": [_as_text(float(end)) for end in coloring.scale.get_clim()]}


def _edges(scene: Scene, sheet: Sheet, room: int) -> dict[str, Any]:
    """The most deserving first: the file holds as many as it has room for, and a view draws the first that it meets."""
    ties, steps = scene.edges, np.diff(sheet.points[scene.edges.ends], axis=1)[:, 0]
    strengths = relative_opacities(
        ties, np.hypot(*(steps if sheet.period is None else short_way(steps, sheet.period)).T)
    )
    kept, tinted = sampling_order(strengths)[:room], ties.is_internal & (len(scene.coloring.keys) > 1)
    return {
        "total": len(strengths),
        "ends": _pack(np.argsort(scene.ranking)[ties.ends[kept]], "uint32"),
        "strengths": _pack(np.ceil(255 * strengths[kept]) * ~sheet.cut[kept], "uint8"),
        "widths": _pack(np.minimum(np.rint(40 / 3 * edge_widths(ties)[kept]), 255), "uint8"),  # tenths of a pixel
        "flags": _pack(np.c_[ties.arrows, tinted][kept] @ [1, 2, 4], "uint8"),
    }
