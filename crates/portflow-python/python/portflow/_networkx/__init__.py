"""NetworkX's functions, with its conventions. Only `backend` imports NetworkX when it is loaded."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import networkx as nx


def flow_func(
    G: nx.Graph[Any],
    s: Any,
    t: Any,
    capacity: str = "capacity",
    residual: nx.DiGraph[Any] | None = None,
    value_only: bool = False,
    cutoff: float | None = None,
) -> nx.DiGraph[Any]:
    """A maximum flow as a residual network, for any of NetworkX's `flow_func` arguments.

    NetworkX builds that network slowly, so `backend="portflow"` is faster where it applies.
    """
    from networkx.algorithms.flow import build_residual_network

    from portflow._networkx.edges import Edges, check_ends

    check_ends(G, s, t)
    if residual is None:
        residual = build_residual_network(G, capacity)
    edges = Edges(residual)
    # NetworkX stands this number in for a missing capacity.
    unbounded = residual.graph["inf"]
    capacities = [math.inf if it == unbounded else it for it in edges.values("capacity", math.inf)]
    flow = edges.max_flow(s, t, capacities, cutoff)
    sent = edges.flow_dict(flow.flows)
    for tail, neighbours in residual.adjacency():
        for head, data in neighbours.items():
            data["flow"] = sent[tail][head] - sent[head][tail]
    residual.graph["flow_value"] = flow.value
    residual.graph["algorithm"] = "portflow"
    return residual
