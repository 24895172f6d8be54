"""The picture of a temperature scan."""

from typing import TYPE_CHECKING

from nx_spmap._pictures.canvas import open_axes, text_color
from nx_spmap._spins.scan import TemperatureScan

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_DRAWN_CLUSTERS = 5


def draw_scan(scan: TemperatureScan, *, ax: "Axes | None" = None) -> "Axes":
    """Plot the largest clusters' sizes and the susceptibility against temperature, and shade the phase.

    Parameters
    ----------
    scan : TemperatureScan
        From `temperature_scan`.
    ax : matplotlib Axes, optional
        By default the current axes.

    Returns
    -------
    matplotlib Axes
        That of the susceptibility. The sizes are on its twin.

    Examples
    --------
    >>> import networkx as nx, nx_spmap
    >>> nx_spmap.draw_scan(nx_spmap.temperature_scan(nx.ring_of_cliques(3, 10), seed=1)).get_xlabel()
    'temperature'
    """
    if not isinstance(scan, TemperatureScan):
        raise TypeError(f"scan must be the result of temperature_scan, not {type(scan).__name__}")
    axes = open_axes(ax, 2)
    twin = axes.twinx()
    dashed = {"color": text_color(axes), "linestyle": "--", "linewidth": 1.2}
    handles = axes.plot(scan.temperatures, scan.susceptibility, label="susceptibility", **dashed)
    for rank, sizes in enumerate(scan.cluster_sizes.T[:_DRAWN_CLUSTERS], start=1):
        handles += twin.plot(scan.temperatures, sizes, label=f"cluster {rank}")
    if scan.phase is not None:
        handles.append(axes.axvspan(*scan.phase, color="gold", alpha=0.2, linewidth=0, label="superparamagnetic"))
    axes.set(xlabel="temperature", ylabel="susceptibility", ylim=(0, None))
    twin.set(ylabel="cluster size", ylim=(0, None))
    twin.legend(handles=handles, fontsize="small", loc="upper right")
    return axes
