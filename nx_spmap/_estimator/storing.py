"""The stored form of a fitted model: plain arrays in dicts, which name no private class or module."""

from typing import Any

from nx_spmap._estimator.model import MapModel
from nx_spmap._estimator.novelty import Novelty, RadiusLimits
from nx_spmap._estimator.placing import FrozenMap
from nx_spmap._graphs.network import Network
from nx_spmap._noise.outliers import OutlierRule
from nx_spmap._tables.storing import table_from_state, table_state

FORMAT_VERSION = 2  # a change to any key, here or in `table_state`, needs a new number and a migration


def model_state(model: MapModel) -> dict[str, Any]:
    state = {
        "table": table_state(model.table),
        "network": model.network._asdict(),
        "hierarchy": model.hierarchy,  # it is public, and has a stored form of its own
        "labels": model.labels,
        "confidence": model.confidence,
        "positions": model.frozen_map.positions,
        "local_scales": model.frozen_map.local_scales,
    }
    novelty = model.novelty
    if isinstance(novelty, RadiusLimits):
        return state | {"radius_limits": novelty._asdict()}
    return state | {"novelty": novelty._asdict() | {"rule": novelty.rule and novelty.rule._asdict()}}


def model_from_state(state: dict[str, Any]) -> MapModel:
    """Format 1 has "radius_limits" in place of "novelty", and neither "labels" nor "confidence"."""
    hierarchy = state["hierarchy"]
    novelty: Novelty | RadiusLimits
    if "novelty" in state:
        rule = state["novelty"]["rule"]
        novelty = Novelty(**state["novelty"] | {"rule": rule and OutlierRule(**rule)})
    else:
        novelty = RadiusLimits(**state["radius_limits"])
    return MapModel(
        table=table_from_state(state["table"]),
        network=Network(**state["network"]),
        hierarchy=hierarchy,
        labels=state.get("labels", hierarchy.labels),
        confidence=state.get("confidence", hierarchy.confidence),
        frozen_map=FrozenMap(state["positions"], hierarchy.levels[-1], state["local_scales"]),
        novelty=novelty,
    )
