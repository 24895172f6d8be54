"""The stored form of a fitted table: plain arrays in dicts, which name no private class or module.

Users keep these states in files. So a change to them, or to the fields of `Preparation`, needs a migration.
"""

from typing import Any

import scipy

from nx_spmap._inputs.points import Schema
from nx_spmap._tables.fitted import FittedDistances, FittedPoints
from nx_spmap._tables.preparation import Preparation, Standardization

_STANDARDIZATIONS = ("standardization", "metric_standardization")


def table_state(table: FittedPoints | FittedDistances) -> dict[str, Any]:
    if isinstance(table, FittedDistances):
        return {"kind": "distances", "size": table.size, "unrelated_distance": table.unrelated_distance}

    preparation = table.preparation._asdict()
    for name in _STANDARDIZATIONS:
        if preparation[name] is not None:
            preparation[name] = preparation[name]._asdict()
    rows = table.rows
    if table.preparation.form == "sparse":
        rows = {"data": rows.data, "indices": rows.indices, "indptr": rows.indptr, "shape": rows.shape}
    return {"kind": "points", "rows": rows, "preparation": preparation} | table.schema._asdict()


def table_from_state(state: dict[str, Any]) -> FittedPoints | FittedDistances:
    if state["kind"] == "distances":
        return FittedDistances(state["size"], state["unrelated_distance"], None)

    preparation = dict(state["preparation"])
    for name in _STANDARDIZATIONS:
        if preparation[name] is not None:
            preparation[name] = Standardization(**preparation[name])
    rows = state["rows"]
    if preparation["form"] == "sparse":
        rows = scipy.sparse.csr_array((rows["data"], rows["indices"], rows["indptr"]), shape=rows["shape"], copy=True)
    schema = Schema(state["columns"], state.get("time_unit"), state.get("categories"))  # older states lack these two
    return FittedPoints(rows, Preparation(**preparation), schema)
