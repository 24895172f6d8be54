"""The stored form of a fitted model: plain arrays in dicts, which name no private class or module."""

from typing import Any

from nx_spmap._estimator.model import MapModel
from nx_spmap._estimator.novelty import RadiusLimits
from nx_spmap._estimator.placing import FrozenMap
from nx_spmap._graphs.network import Network
from nx_spmap._tables.storing import table_from_state, table_state

FORMAT_VERSION = 1  # a change to any key, here or in `table_state`, needs a new number and a migration


def model_state(model: MapModel) -> dict[str, Any]:
    return {
        "table": table_state(model.table),
        "network": model.network._asdict(),
        "hierarchy": model.hierarchy,  # it is public, and has a stored form of its own
        "positions": model.frozen_map.positions,
        "local_scales": model.frozen_map.local_scales,
        "radius_limits": model.radius_limits._asdict(),
    }


def model_from_state(state: dict[str, Any]) -> MapModel:
    hierarchy = state["hierarchy"]
    return MapModel(
        table=table_from_state(state["table"]),
        network=Network(**state["network"]),
        hierarchy=hierarchy,
        frozen_map=FrozenMap(state["positions"], hierarchy.levels[-1], state["local_scales"]),
        radius_limits=RadiusLimits(**state["radius_limits"]),
    )
