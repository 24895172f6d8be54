"""The key to the areas of nodes and the widths of edges, where those come from the data. It stands at the foot."""

from typing import Any

import numpy as np

from nx_spmap._pictures.canvas import axes_size
from nx_spmap._pictures.ink import WIDEST_HUB, graded_widths
from nx_spmap._pictures.legend import COMPACT, GAP, LINE, SYMBOL_GREY, TYPE_SIZES, symbol, write_as_typed
from nx_spmap._pictures.scene import Scene
from nx_spmap._pictures.sizes import Sizes, describe_amount
from nx_spmap._runtime.types import Floats

_TYPE_SIZE = TYPE_SIZES[1]
_ROW_HEIGHT = 1.6 * _TYPE_SIZE
_LONGEST_TITLE = 20  # letters


def size_key_height(ax: Any, scene: Scene) -> float:
    """The points that the key may take, or 0 if none is needed. The map must be fitted before its sizes are known."""
    height = 0.0
    if _varying(scene.sizes):
        height += max(WIDEST_HUB * np.sqrt(axes_size(ax).prod()), _ROW_HEIGHT)
    if _varying(scene.edges.widths):
        height += _ROW_HEIGHT
    return height and height + GAP


def _varying(sizes: Sizes | float | None) -> Sizes | None:
    return sizes if isinstance(sizes, Sizes) and sizes.vary else None


def draw_size_keys(ax: Any, scene: Scene, areas: Floats, bottom: float) -> list[Any]:
    """Draw a row for the edges and one for the nodes, from so many points above the foot of the axes."""
    keys = []
    widths = _varying(scene.edges.widths)
    if widths:
        line_widths = graded_widths(scene.edges, widths.shares_of(widths.examples()))
        lines = [symbol(SYMBOL_GREY, LINE, width) for width in line_widths]
        keys.append(_draw_row(ax, widths, "edge width", lines, bottom, _TYPE_SIZE))
        bottom += _ROW_HEIGHT

    sizes = _varying(scene.sizes)
    if sizes:
        diameters = np.sqrt(np.interp(sizes.shares_of(sizes.examples()), [0, 1], [areas.min(), areas.max()]))
        dots = [symbol(SYMBOL_GREY, "o", diameter) for diameter in diameters]
        keys.append(_draw_row(ax, sizes, "node size", dots, bottom, diameters.max()))
    return keys


def _draw_row(ax: Any, sizes: Sizes, default_title: str, symbols: list[Any], bottom: float, symbol_size: float) -> Any:
    """A second legend, beside the one that `ax.get_legend` returns. Its first entry is its title."""
    from matplotlib.legend import Legend
    from matplotlib.transforms import ScaledTranslation

    title = sizes.title or default_title
    if len(title) > _LONGEST_TITLE:
        title = title[: _LONGEST_TITLE - 1] + "…"
    texts = [title, *map(describe_amount, sizes.examples())]
    overhang = max(symbol_size - _TYPE_SIZE, 0) / 2  # a legend leaves no space for a symbol taller than its text
    raised = ax.transAxes + ScaledTranslation(0, (bottom + overhang) / 72, ax.figure.dpi_scale_trans)
    handles = [symbol("none", "", 0), *symbols]

    # In narrow axes the type shrinks, and at last only the title and the greatest example are left.
    attempts = [(type_size, range(len(texts))) for type_size in TYPE_SIZES[1:]]
    for type_size, entries in [*attempts, (TYPE_SIZES[-1], (0, -1))]:
        key = Legend(
            ax,
            [handles[entry] for entry in entries],
            ["?"] * len(entries),
            ncols=len(entries),
            fontsize=type_size,
            loc="lower center",
            bbox_to_anchor=(0.5, 0),
            bbox_transform=raised,
            handlelength=max(symbol_size / type_size, 1.2),
            borderpad=0.2,
            **COMPACT,
        )
        write_as_typed(ax, key, [texts[entry] for entry in entries])
        if key.get_window_extent().width <= ax.bbox.width:
            break
    key.set_in_layout(False)
    return ax.add_artist(key)
