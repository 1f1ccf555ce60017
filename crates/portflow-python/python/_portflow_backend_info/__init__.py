"""What NetworkX reads on every import. It stands apart so that it does not load portflow."""

from typing import Any

FUNCTIONS = (
    "all_pairs_node_connectivity",
    "average_node_connectivity",
    "capacity_scaling",
    "edge_connectivity",
    "edge_disjoint_paths",
    "eppstein_matching",
    "gomory_hu_tree",
    "hopcroft_karp_matching",
    "local_edge_connectivity",
    "local_node_connectivity",
    "max_flow_min_cost",
    "maximum_flow",
    "maximum_flow_value",
    "min_cost_flow",
    "min_cost_flow_cost",
    "minimum_cut",
    "minimum_cut_value",
    "minimum_edge_cut",
    "minimum_node_cut",
    "minimum_st_edge_cut",
    "minimum_st_node_cut",
    "network_simplex",
    "node_connectivity",
    "node_disjoint_paths",
    "stoer_wagner",
)


def backend_info() -> dict[str, Any]:
    """The backend's name and functions."""
    return {
        "backend_name": "portflow",
        "project": "portflow",
        "package": "portflow",
        "short_summary": "Exact flows, cuts and costs, in Rust.",
        "functions": {name: {} for name in FUNCTIONS},
    }
