"""Maps of similarity networks for networkx and igraph, with the noise taken out."""

import typing as _typing

from nx_spmap._communities.backbone import backbone
from nx_spmap._communities.denoising import denoise, noise_nodes, noise_scores
from nx_spmap._communities.hierarchy import community_hierarchy
from nx_spmap._communities.partition import superparamagnetic_communities
from nx_spmap._communities.result import CommunityHierarchy
from nx_spmap._estimator.loading import estimator_class as _estimator_class
from nx_spmap._explorer.explore import explore_map
from nx_spmap._layouts.agents.layout import agent_layout
from nx_spmap._layouts.intermolecular.layout import intermolecular_layout
from nx_spmap._layouts.rpm.layout import rpm_layout
from nx_spmap._pictures.maps import draw_map, draw_torus
from nx_spmap._pictures.scans import draw_scan
from nx_spmap._pictures.to_igraph import igraph_clustering, igraph_layout
from nx_spmap._quality.measures import map_aberration, neighbor_recall, stress
from nx_spmap._spins.correlations import pair_correlations
from nx_spmap._spins.scan import TemperatureScan, temperature_scan
from nx_spmap._summaries.connections import community_graph
from nx_spmap._summaries.description import describe_communities
from nx_spmap._tables.coupling import coupling_graph
from nx_spmap._tables.distances import distance_matrix
from nx_spmap._tables.triplets import triplet_graph

if _typing.TYPE_CHECKING:
    from nx_spmap._estimator.estimator import SuperparamagneticMap

__version__ = "0.4.0"  # pyproject.toml reads it from here

__all__ = [
    "CommunityHierarchy",
    "SuperparamagneticMap",
    "TemperatureScan",
    "agent_layout",
    "backbone",
    "community_graph",
    "community_hierarchy",
    "coupling_graph",
    "denoise",
    "describe_communities",
    "distance_matrix",
    "draw_map",
    "draw_scan",
    "draw_torus",
    "explore_map",
    "igraph_clustering",
    "igraph_layout",
    "intermolecular_layout",
    "map_aberration",
    "neighbor_recall",
    "noise_nodes",
    "noise_scores",
    "pair_correlations",
    "rpm_layout",
    "stress",
    "superparamagnetic_communities",
    "temperature_scan",
    "triplet_graph",
]

if not _typing.TYPE_CHECKING:  # or a type checker would accept any misspelt name

    def __getattr__(name: str) -> type:
        if name == "SuperparamagneticMap":
            return _estimator_class()
        raise AttributeError(f"module 'nx_spmap' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
