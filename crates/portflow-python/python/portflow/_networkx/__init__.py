"""NetworkX's functions, with its conventions. Only `backend` imports NetworkX when it is loaded."""

from __future__ import annotations

import math
from itertools import compress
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
    # Connectivity asks for many flows on one residual network. NetworkX empties this cache when
    # edges come or go, and the capacities are read afresh each time.
    cache = getattr(residual, "__networkx_cache__", None)
    cache = {} if cache is None else cache
    edges = cache.get("portflow") or cache.setdefault("portflow", Edges(residual))
    capacities = edges.values("capacity", math.inf)
    # NetworkX stands this number in for a missing capacity.
    if (unbounded := residual.graph["inf"]) in capacities:
        capacities = [math.inf if it == unbounded else it for it in capacities]
    flow = edges.max_flow(s, t, capacities, cutoff)
    for data in edges.data:
        data["flow"] = 0
    for arc in compress(range(len(edges.data)), flow.flows):
        tail, head = edges.ends(arc)
        edges.data[arc]["flow"] += flow.flows[arc]
        edges.adjacency[head][tail]["flow"] -= flow.flows[arc]
    residual.graph["flow_value"] = flow.value
    residual.graph["algorithm"] = "portflow"
    return residual
