"""The arguments of `agent_layout` that shape a run."""

from typing import NamedTuple

import numpy as np

from nx_spmap._runtime.types import Floats

DEFAULT_DETAIL = 0.8
_WIDEST_GAP_FACTOR = 3.0  # with more, the gaps are all that one sees


class Settings(NamedTuple):
    """The arguments have been checked. The defaults are those of `agent_layout`."""

    iterations: int
    attraction: float = 0.1
    repulsion: float = 0.01
    temperatures: tuple[float, float] = (0.0, 0.1)
    states: int = 10
    detail: float = DEFAULT_DETAIL
    node_sizes: Floats | float | None = None

    def temperature_ramp(self) -> Floats:
        """Steps 3 and 7 of the paper: from T_min in steps of ΔT, for as long as T < T_max."""
        return np.linspace(*self.temperatures, self.iterations, endpoint=False)

    def gap_factor(self) -> float:
        """The ratio of β to α scales the gaps between communities. At the paper's values the factor is 1."""
        return min((10 * self.repulsion / self.attraction) ** 0.5, _WIDEST_GAP_FACTOR)


def default_iterations(method: str, size: int) -> int:
    """The paper takes 150 steps. The default method needs fewer on small graphs, and saves some on huge ones."""
    if method == "paper":
        return 150
    return round(np.interp(np.log10(max(size, 1)), [2, 3, 4, 6], [50, 150, 150, 100]))
