"""Reduce the result of any public function to plain numbers, so that results can be compared."""

import networkx as nx
import numpy as np
from matplotlib.axes import Axes
from scipy import sparse

from nx_spmap import TemperatureScan


def numbers(result):
    if isinstance(result, dict):
        return np.ravel(list(result.values()))
    if isinstance(result, TemperatureScan):
        return np.r_[result.temperatures, result.magnetization, result.susceptibility, result.labels.ravel()]
    if isinstance(result, Axes):
        return np.concatenate([np.ravel(part.get_edgecolor()) for part in result.collections])
    if isinstance(result, list):
        return np.array([len(community) for community in result])
    if isinstance(result, set | nx.Graph):
        return np.array([len(result)])
    if sparse.issparse(result):
        return np.array([result.shape[0]])
    return np.array([result.vcount() if hasattr(result, "vcount") else result])
