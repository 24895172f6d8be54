"""Bind Bokeh, our script and the map into one file."""

import html
import os
from importlib import resources
from pathlib import Path
from string import Template
from typing import Any

from nx_spmap._explorer.packing import to_json

# They are joined in this order into one module, and so share their names.
_SCRIPTS = "data elements search csv camera marks labels panels legend trail gestures lasso main"


class MapPage:
    """A map as a web page that needs no network. Jupyter shows it, and `save` writes it."""

    def __init__(self, source: str) -> None:
        self._source = source

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the page as one HTML file."""
        Path(path).write_bytes(self._source.encode())

    def _repr_html_(self) -> str:
        """In a frame of its own, so that neither the notebook nor another map can disturb it."""
        style = "width:100%;height:620px;border:1px solid #ddd;box-sizing:border-box"
        source = html.escape(self._source)
        sandbox = "allow-scripts allow-downloads"
        return f'<iframe title="Map" sandbox="{sandbox}" style="{style}" srcdoc="{source}"></iframe>'

    def __repr__(self) -> str:
        return f"<a map page of {len(self._source) / 1e6:.1f} MB; save(path) writes it>"


def require_bokeh() -> None:
    try:
        import bokeh  # noqa: F401
    except ImportError as error:
        raise ImportError(
            'explore_map needs Bokeh, from the extra "explore". In a clone of nx-spmap, run: '
            'python -m pip install ".[explore]"; or anywhere: python -m pip install "bokeh>=3.4,<4"'
        ) from error


def build_page(payload: dict[str, Any]) -> MapPage:
    from bokeh.resources import Resources

    parts = {
        "bokeh": Resources(mode="inline", components=["bokeh"], log_level="error").render_js(),
        "style": _static("page.css"),
        "script": "\n".join(_static(f"{name}.js") for name in _SCRIPTS.split()),
        "data": to_json(payload | {"plot": _empty_plot()}),
    }
    return MapPage(Template(_static("page.html")).substitute(parts))


def _static(name: str) -> str:
    return (resources.files("nx_spmap._explorer") / "static" / name).read_text(encoding="utf-8")


def _empty_plot() -> Any:
    """Bokeh only paints. The script moves the view, fills the layers with what is in it, and writes all text."""
    from bokeh.embed import json_item
    from bokeh.models import ColumnDataSource, Plot, Range1d, Scatter, Segment

    plot = Plot(name="plot", x_range=Range1d(), y_range=Range1d(), sizing_mode="stretch_both")
    plot.update(toolbar_location=None, min_border=0, outline_line_color=None, title=None, lod_threshold=None)
    marker = {"x": "x", "y": "y", "size": "size", "fill_color": "color"}
    layers = {
        "edges": Segment(x0="x", y0="y", x1="x1", y1="y1", line_color="color", line_width="size"),
        "arrows": Scatter(marker="triangle", angle="angle", line_color=None, **marker),
        "nodes": Scatter(line_color="white", line_width="rim", **marker),
    }
    for name, glyph in layers.items():
        columns = dict.fromkeys(["x", "y", "x1", "y1", "size", "color", "angle", "rim"], ())
        plot.add_glyph(ColumnDataSource(columns, name=name), glyph)
    return json_item(plot, "map", theme="caliber")
