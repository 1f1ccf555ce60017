"""The backend that NetworkX loads. It takes every public name here for one of its functions."""

from __future__ import annotations

import math
from fractions import Fraction
from inspect import signature as _signature
from typing import Any

import networkx as nx

from portflow._naming import Number, is_float
from portflow._networkx import connectivity as _connectivity
from portflow._networkx import edges as _edges
from portflow._networkx import flow_func as _flow_func
from portflow._networkx.connectivity import (  # noqa: F401
    all_pairs_node_connectivity,
    average_node_connectivity,
    edge_connectivity,
    edge_disjoint_paths,
    eppstein_matching,
    hopcroft_karp_matching,
    local_edge_connectivity,
    local_node_connectivity,
    minimum_edge_cut,
    minimum_node_cut,
    minimum_st_edge_cut,
    minimum_st_node_cut,
    node_connectivity,
    node_disjoint_paths,
)
from portflow._sources import negated as _negated
from portflow.errors import InfeasibleError
from portflow.results import Flow

_Graph = Any
_FlowDict = dict[Any, Any]

# NetworkX's own algorithms all give a maximum flow, and these arguments only tune them.
_TUNING = {"global_relabel_freq", "two_phase"}
# Floats whose exact values miss a balance by less than this share may meet it by rounding.
_ROUNDING = 1e-9


def convert_from_nx(graph: _Graph, *args: Any, **kwargs: Any) -> _Graph:
    """Each function reads the graph as it is, so that no copy of it can go stale."""
    return graph


def convert_to_nx(result: Any, *, name: str | None = None) -> Any:
    """Results have NetworkX's shapes already."""
    return result


def can_run(name: str, args: tuple[Any, ...], kwargs: dict[str, Any]) -> bool | str:
    """True, or why a call is left to NetworkX."""
    parameters = list(_signature(globals()[name]).parameters)
    given = {**dict(zip(parameters, args, strict=False)), **kwargs}
    function = given.get("flow_func")
    # A caller's own auxiliary graph may have capacities of its own.
    if given.get("auxiliary") is not None:
        return "an auxiliary graph is given"
    if not callable(function):
        return function is None or name not in vars(_connectivity) or "the flow_func is no function"
    module = getattr(function, "__module__", None) or ""
    if function is not _flow_func and not module.startswith("networkx.algorithms.flow"):
        return "the flow_func is the caller's own"
    others = {key for key, value in kwargs.items() if value is not None} - {*parameters, *_TUNING}
    return f"only its flow_func knows {', '.join(sorted(others))}" if others else True


def _check_flow_func(function: Any, arguments: dict[str, Any]) -> None:
    if function is None and arguments:
        raise nx.NetworkXError(
            "You have to explicitly set a flow_func if you need to pass parameters via kwargs."
        )
    if function is not None and not callable(function):
        raise nx.NetworkXError("flow_func has to be callable.")


def _solve(
    graph: _Graph, ends: tuple[Any, Any], capacity: Any, function: Any, arguments: dict[str, Any]
) -> tuple[_edges.Edges, Flow]:
    _check_flow_func(function, arguments)
    edges = _edges.Edges(graph)
    _edges.check_ends(graph, *ends)
    return edges, edges.max_flow(*ends, edges.capacities(capacity))


def maximum_flow(
    flowG: _Graph,
    _s: Any,
    _t: Any,
    capacity: Any = "capacity",
    flow_func: Any = None,
    **kwargs: Any,
) -> tuple[Any, _FlowDict]:
    edges, flow = _solve(flowG, (_s, _t), capacity, flow_func, kwargs)
    return flow.value, edges.flow_dict(flow.flows)


def minimum_cut(
    flowG: _Graph,
    _s: Any,
    _t: Any,
    capacity: Any = "capacity",
    flow_func: Any = None,
    **kwargs: Any,
) -> tuple[Any, tuple[set[Any], set[Any]]]:
    edges, flow = _solve(flowG, (_s, _t), capacity, flow_func, kwargs)
    return flow.value, edges.partition(flow._native().side())


def maximum_flow_value(
    flowG: _Graph,
    _s: Any,
    _t: Any,
    capacity: Any = "capacity",
    flow_func: Any = None,
    **kwargs: Any,
) -> Any:
    return _solve(flowG, (_s, _t), capacity, flow_func, kwargs)[1].value


def minimum_cut_value(
    flowG: _Graph,
    _s: Any,
    _t: Any,
    capacity: Any = "capacity",
    flow_func: Any = None,
    **kwargs: Any,
) -> Any:
    return _solve(flowG, (_s, _t), capacity, flow_func, kwargs)[1].value


def _balanced(demands: list[Any]) -> list[Any]:
    """Floats that add up to zero only after rounding are made to add up exactly."""
    if not any(map(is_float, demands)):
        total = sum(demands)
    else:
        exact = [Fraction(str(demand)) for demand in demands]
        total = sum(exact)
        if total and sum(demands) == 0:
            largest = max(range(len(exact)), key=lambda node: abs(exact[node]))
            return [*demands[:largest], exact[largest] - total, *demands[largest + 1 :]]
    if total:
        raise nx.NetworkXUnfeasible("total node demand is not zero")
    return demands


def _cheapest(
    edges: _edges.Edges, demands: list[Any], capacities: list[Any], weight: Any
) -> tuple[Number, _FlowDict]:
    if not edges.nodes:
        raise nx.NetworkXError("graph has no nodes")
    weights = edges.values(weight, 0)
    for infinity in (math.inf, -math.inf):
        if infinity in demands:
            node = edges.nodes[demands.index(infinity)]
            raise nx.NetworkXError(f"node {node!r} has infinite demand")
        if infinity in weights:
            edge = edges.ends(weights.index(infinity))
            raise nx.NetworkXError(f"edge {edge!r} has infinite weight")
    supplies = [_negated(demand) for demand in _balanced(demands)]
    if (least := min(capacities, default=0)) < 0:
        edge = edges.ends(capacities.index(least))
        raise nx.NetworkXUnfeasible(f"edge {edge!r} has negative capacity")
    if not capacities:
        if any(supplies):
            raise nx.NetworkXUnfeasible("no flow satisfies all node demands")
        return 0, edges.flow_dict([])
    builder = edges.builder(capacities, weights)
    builder.supplies(supplies)
    try:
        cheapest = _edges.network(builder).cost()
    except InfeasibleError as error:
        amounts = [*demands, *capacities]
        if any(map(is_float, amounts)):
            size = sum(abs(demand) for demand in demands)
            if error.witness["shortfall"] <= _ROUNDING * size:
                return _by_rounding(edges, demands, capacities, weights)
        raise nx.NetworkXUnfeasible("no flow satisfies all node demands") from error
    if cheapest.cost == -math.inf:
        raise nx.NetworkXUnbounded("negative cycle with infinite capacity found")
    return cheapest.cost, edges.flow_dict(cheapest.flows)


def _by_rounding(
    edges: _edges.Edges, demands: list[Any], capacities: list[Any], weights: list[Any]
) -> tuple[Number, _FlowDict]:
    """Where only rounding decides whether there is a flow, NetworkX's own arithmetic says."""
    graph: Any = nx.MultiDiGraph()
    graph.add_nodes_from((at, {"demand": demand}) for at, demand in enumerate(demands))
    arcs = list(zip(edges.tails, edges.heads, range(len(weights)), strict=True))
    for tail, head, arc in arcs:
        graph.add_edge(tail, head, arc, capacity=capacities[arc], weight=weights[arc])
    own: Any = nx.network_simplex
    cost, flows = own.orig_func(graph)
    return cost, edges.flow_dict([flows[tail][head][arc] for tail, head, arc in arcs])


def network_simplex(
    G: _Graph, demand: Any = "demand", capacity: Any = "capacity", weight: Any = "weight"
) -> tuple[Number, _FlowDict]:
    edges = _edges.Edges(G)
    if not G.is_directed():
        raise nx.NetworkXNotImplemented("not implemented for undirected type")
    demands = [G.nodes[node].get(demand, 0) for node in edges.nodes]
    return _cheapest(edges, demands, edges.values(capacity, math.inf), weight)


def capacity_scaling(
    G: _Graph,
    demand: Any = "demand",
    capacity: Any = "capacity",
    weight: Any = "weight",
    heap: Any = None,
) -> tuple[Number, _FlowDict]:
    if not G.is_directed():
        raise nx.NetworkXNotImplemented("not implemented for undirected type")
    edges = _edges.Edges(G)
    demands = [G.nodes[node].get(demand, 0) for node in edges.nodes]
    # Unlike `network_simplex`, it takes a graph with no nodes, and a negative capacity as none.
    if not demands:
        return 0, {}
    capacities = edges.capacities(capacity)
    try:
        return _cheapest(edges, demands, capacities, weight)
    except nx.NetworkXError as error:
        raise nx.NetworkXUnfeasible(*error.args) from None
    except nx.NetworkXUnfeasible:
        # It tells of a cycle that pays without bound, before it tells that there is no flow.
        _cheapest(edges, [0] * len(demands), capacities, weight)
        raise


def min_cost_flow(
    G: _Graph, demand: Any = "demand", capacity: Any = "capacity", weight: Any = "weight"
) -> _FlowDict:
    return network_simplex(G, demand, capacity, weight)[1]


def min_cost_flow_cost(
    G: _Graph, demand: Any = "demand", capacity: Any = "capacity", weight: Any = "weight"
) -> Number:
    return network_simplex(G, demand, capacity, weight)[0]


def max_flow_min_cost(
    G: _Graph, s: Any, t: Any, capacity: Any = "capacity", weight: Any = "weight"
) -> _FlowDict:
    edges, flow = _solve(G, (s, t), capacity, None, {})
    value: Any = flow._native().value(False)
    demands = [G.nodes[node].get("demand", 0) for node in edges.nodes]
    demands[edges.index[s]], demands[edges.index[t]] = -value, value
    return _cheapest(edges, demands, edges.values(capacity, math.inf), weight)[1]


def gomory_hu_tree(G: _Graph, capacity: Any = "capacity", flow_func: Any = None) -> nx.Graph[Any]:
    _check_flow_func(flow_func, {})
    edges = _edges.Edges(G)
    if not edges.nodes:
        raise nx.NetworkXError("Empty Graph does not have a Gomory-Hu tree representation")
    _edges.refuse_multigraph(G)
    network = _edges.network(edges.builder(edges.capacities(capacity)))
    # Gusfield's method, in NetworkX's order and with its choice among equal cuts, gives its very
    # tree. `Network.cut_tree` is quicker, but may give another.
    parents = [0] * len(edges.nodes)
    weights: list[Number | None] = [None] * len(parents)
    for node in range(1, len(parents)):
        parent = parents[node]
        flow = network.max_flow(node, parent, largest_cut=True)
        side, weights[node] = flow._native().side(), _edges.bounded(flow).value
        for other in side:
            if other not in (0, node) and parents[other] == parent:
                parents[other] = node
        if parent != 0 and parents[parent] in side:
            parents[node], parents[parent] = parents[parent], node
            weights[node], weights[parent] = weights[parent], weights[node]
    tree: nx.Graph[Any] = nx.Graph()
    tree.add_nodes_from(G)
    for node in range(1, len(parents)):
        tree.add_edge(edges.nodes[node], edges.nodes[parents[node]], weight=weights[node])
    return tree


def stoer_wagner(
    G: _Graph, weight: Any = "weight", heap: Any = None
) -> tuple[Number, tuple[list[Any], list[Any]]]:
    edges = _edges.Edges(G)
    if len(edges.nodes) < 2:
        raise nx.NetworkXError("graph has less than two nodes.")
    if not nx.is_connected(G):
        raise nx.NetworkXError("graph is not connected.")
    ends = zip(edges.tails, edges.heads, edges.values(weight, 1), strict=True)
    weights = [0 if tail == head else value for tail, head, value in ends]
    if min(weights) < 0:
        raise nx.NetworkXError("graph has a negative-weighted edge.")
    weakest = _edges.network(edges.builder(weights)).weakest_cut()
    inside, outside = edges.partition(weakest._native().side())
    return weakest.value, (list(inside), list(outside))
