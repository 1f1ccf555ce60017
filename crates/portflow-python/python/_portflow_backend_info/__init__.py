"""What NetworkX reads on every import. It stands apart so that it does not load portflow."""

from typing import Any

FUNCTIONS = (
    "gomory_hu_tree",
    "max_flow_min_cost",
    "maximum_flow",
    "maximum_flow_value",
    "min_cost_flow",
    "min_cost_flow_cost",
    "minimum_cut",
    "minimum_cut_value",
    "network_simplex",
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
