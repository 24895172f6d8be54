"""The guide of a warm start: each agent has one more heavy-tailed edge, to its old place.

An anchor decides where the agent's own edges are content, and gives way where they all pull elsewhere. A linear anchor
would stop communities from merging.
"""

import numpy as np

from nx_spmap._geometry.extents import with_moments_of
from nx_spmap._layouts.agents.balance import Balance
from nx_spmap._layouts.agents.schedule import Stage
from nx_spmap._layouts.agents.segments import Segments
from nx_spmap._runtime.types import Floats, Mask

_ANCHOR = 0.33  # of an agent's edges; with more it cannot follow them, and with less it drifts where nothing changed
_AMONG_DISCS = 2.0  # a factor near the old place; with less, the discs move nodes whose edges are unchanged
_NEAR = 1.5  # spacings; with more, a rough start cannot sort its neighbours
_DEPARTED = 3.0  # spacings; an agent that went further did so for its edges, and tells little of the size of the rest


class Anchors:
    def __init__(self, start: Floats, known: Mask, pinned: Mask, components: Segments, balance: Balance) -> None:
        self.is_free = ~pinned
        self._components = components
        self._places = (start * components.per_agent(balance.radii)).astype(np.float32)
        # New nodes have no anchor. If only pins were given, the others are held to a fresh map that was fitted to them.
        is_anchored = known if (known & self.is_free).any() else self.is_free
        self._strengths = (_ANCHOR * is_anchored * components.per_agent(1 + balance.linear)).astype(np.float32)

    def springs(self, points: Floats, reaches: Floats, stage: Stage) -> tuple[Floats, Floats]:
        """They pull an agent at x with a - k · x. Returns a and k."""
        squares = ((self._places - points) ** 2).sum(axis=0)
        strengths = self._strengths
        if stage.is_liquid:
            strengths = np.where(squares < _NEAR**2, _AMONG_DISCS * strengths, strengths)
        stiffness = strengths / (self._components.per_agent(reaches**2) + squares)
        return stiffness * self._places, stiffness

    def restore_size(self, points: Floats) -> None:
        """Give each component its old place and size, or a series of maps would shrink or swell."""
        has_stayed = ((self._places - points) ** 2).sum(axis=0) < _DEPARTED**2
        weights = (self._strengths > 0) * np.where(has_stayed, 100, 1)
        restored = with_moments_of(points.T, self._places.T, self._components.of_agent, weights)
        np.copyto(points, restored.T, where=self.is_free)
