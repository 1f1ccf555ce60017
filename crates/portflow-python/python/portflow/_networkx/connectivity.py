"""Connectivity, minimum cuts of nodes and edges, disjoint paths and matchings, as unit flows."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations, compress, product
from typing import Any

import networkx as nx

from portflow import _core
from portflow._networkx.edges import Edges, counted, forget, max_flow, network
from portflow.results import Flow

Graph = Any


class _Split:
    """Each node as an arc of capacity 1, from its own position to that plus the node count."""

    def __init__(self, graph: Graph) -> None:
        self.edges = Edges(graph, keyed=False)
        self.count = len(self.edges.nodes)

    def builder(self, edge_capacity: int) -> _core.Builder:
        count, edges = self.count, self.edges
        tails = [*range(count), *[tail + count for tail in edges.tails]]
        heads = [*range(count, 2 * count), *edges.heads]
        return counted(2 * count, (tails, heads), [1] * count + [edge_capacity] * len(edges.heads))

    def ends(self, source: Any, sink: Any) -> tuple[int, int]:
        return self.edges.index[source] + self.count, self.edges.index[sink]

    def connectivities(self, pairs: list[tuple[Any, Any]]) -> list[Any]:
        return network(self.builder(1)).max_flow_values([self.ends(*pair) for pair in pairs])

    def cut(self, source: Any, sink: Any) -> set[Any]:
        """Between nodes that no edge joins. Edges are wider than nodes here, so none is cut."""
        side = set(max_flow(self.builder(2), *self.ends(source, sink))._native().side())
        nodes = enumerate(self.edges.nodes)
        return {node for at, node in nodes if at in side and at + self.count not in side} - {source}

    def weakest(self, graph: Graph) -> tuple[int, set[Any] | tuple[Any, Any]]:
        """The connectivity, with a least cut or with two nodes that one lies between.

        A least cut either misses a given node, and parts it from another, or holds it, and
        parts two of its neighbours (Esfahanian and Hakimi).
        """
        node = min(graph.degree(), key=lambda it: it[1])[0]
        after = set(graph[node]) - {node}
        pairs = [(node, other) for other in graph if other not in after and other != node]
        if graph.is_directed():
            before = set(graph.pred[node]) - {node}
            pairs += [(other, node) for other in graph if other not in before and other != node]
            around: Any = product(before, after)
        else:
            before, around = after, combinations(after, 2)
        pairs += [(one, other) for one, other in around if one != other and other not in graph[one]]
        own = min(after, before, key=len)
        found = zip(self.connectivities(pairs), pairs, strict=True)
        value, pair = min(found, key=lambda it: it[0], default=(len(own), own))
        return (len(own), own) if len(own) <= value else (value, pair)


def _are_given(graph: Graph, source: Any, sink: Any) -> bool:
    """Whether a question is about two nodes, and not about the whole graph."""
    if (source is None) != (sink is None):
        raise nx.NetworkXError("Both source and target must be specified.")
    if source is not None:
        _check_nodes(graph, source, sink)
    elif len(graph) == 0:
        raise nx.NetworkXPointlessConcept("Connectivity is undefined for the null graph.")
    return source is not None


def _check_nodes(graph: Graph, *nodes: Any) -> None:
    for node in nodes:
        if node not in graph:
            raise nx.NetworkXError(f"node {node} not in graph")


def _check_connected(graph: Graph) -> None:
    if not (nx.is_weakly_connected if graph.is_directed() else nx.is_connected)(graph):
        raise nx.NetworkXError("Input graph is not connected")


def _unit_flow(graph: Graph, source: Any, sink: Any, cutoff: Any = None) -> tuple[Edges, Flow]:
    _check_nodes(graph, source, sink)
    if source == sink:
        raise nx.NetworkXError("source and sink are the same node")
    edges = Edges(graph, keyed=False)
    return edges, edges.max_flow(source, sink, 1, cutoff)


def _crossing(edges: Edges, side: list[int]) -> set[tuple[Any, Any]]:
    inside, outside = edges.partition(side)
    return {(tail, it) for tail in inside for it in edges.adjacency[tail] if it in outside}


def _at_most(value: Any, cutoff: Any) -> Any:
    return value if cutoff is None else min(value, cutoff)


def local_node_connectivity(
    G: Graph,
    s: Any,
    t: Any,
    flow_func: Any = None,
    auxiliary: Any = None,
    residual: Any = None,
    cutoff: Any = None,
) -> Any:
    return _at_most(_Split(G).connectivities([(s, t)])[0], cutoff)


def node_connectivity(G: Graph, s: Any = None, t: Any = None, flow_func: Any = None) -> Any:
    return local_node_connectivity(G, s, t) if _are_given(G, s, t) else _Split(G).weakest(G)[0]


def all_pairs_node_connectivity(G: Graph, nbunch: Any = None, flow_func: Any = None) -> Any:
    nodes = list(G if nbunch is None else set(nbunch))
    pairs = list(combinations(nodes, 2))
    pairs += [pair[::-1] for pair in pairs if G.is_directed()]
    found: dict[Any, dict[Any, Any]] = {node: {} for node in nodes}
    for (one, other), value in zip(pairs, _Split(G).connectivities(pairs), strict=True):
        found[one][other] = value
        found[other].setdefault(one, value)
    return found


def average_node_connectivity(G: Graph, flow_func: Any = None) -> float:
    values = [it for row in all_pairs_node_connectivity(G).values() for it in row.values()]
    return sum(values) / len(values) if values else 0


def local_edge_connectivity(
    G: Graph,
    s: Any,
    t: Any,
    flow_func: Any = None,
    auxiliary: Any = None,
    residual: Any = None,
    cutoff: Any = None,
) -> Any:
    # NetworkX's `preflow_push` takes no cutoff.
    is_cut_off = flow_func is not nx.flow.preflow_push
    return _unit_flow(G, s, t, cutoff if is_cut_off else None)[1].value


def edge_connectivity(
    G: Graph, s: Any = None, t: Any = None, flow_func: Any = None, cutoff: Any = None
) -> Any:
    if _are_given(G, s, t):
        return local_edge_connectivity(G, s, t, flow_func, cutoff=cutoff)
    if len(G) == 1:
        return 0
    return _at_most(network(Edges(G, keyed=False).builder(1)).weakest_cut().value, cutoff)


def minimum_st_node_cut(
    G: Graph, s: Any, t: Any, flow_func: Any = None, auxiliary: Any = None, residual: Any = None
) -> set[Any]:
    return set() if G.has_edge(s, t) else _Split(G).cut(s, t)


def minimum_node_cut(G: Graph, s: Any = None, t: Any = None, flow_func: Any = None) -> set[Any]:
    if _are_given(G, s, t):
        return minimum_st_node_cut(G, s, t)
    _check_connected(G)
    _, found = (split := _Split(G)).weakest(G)
    return found if isinstance(found, set) else split.cut(*found)


def minimum_st_edge_cut(
    G: Graph, s: Any, t: Any, flow_func: Any = None, auxiliary: Any = None, residual: Any = None
) -> set[tuple[Any, Any]]:
    edges, flow = _unit_flow(G, s, t)
    return _crossing(edges, flow._native().side())


def minimum_edge_cut(
    G: Graph, s: Any = None, t: Any = None, flow_func: Any = None
) -> set[tuple[Any, Any]]:
    if _are_given(G, s, t):
        return minimum_st_edge_cut(G, s, t)
    if len(G) == 1:
        return set()
    edges = Edges(G, keyed=False)
    weakest = network(edges.builder(1)).weakest_cut()
    if not weakest.value:
        _check_connected(G)
    return _crossing(edges, weakest._native().side())


def _paths(flow: Flow) -> list[list[int]]:
    if not flow.value:
        raise nx.NetworkXNoPath
    return [path["nodes"] for path in flow.paths()]


def edge_disjoint_paths(
    G: Graph,
    s: Any,
    t: Any,
    flow_func: Any = None,
    cutoff: Any = None,
    auxiliary: Any = None,
    residual: Any = None,
) -> Iterator[list[Any]]:
    edges, flow = _unit_flow(G, s, t, cutoff)
    yield from ([edges.nodes[at] for at in path] for path in _paths(flow))


def node_disjoint_paths(
    G: Graph,
    s: Any,
    t: Any,
    flow_func: Any = None,
    cutoff: Any = None,
    auxiliary: Any = None,
    residual: Any = None,
) -> Iterator[list[Any]]:
    _check_nodes(G, s, t)
    split = _Split(G)
    for path in _paths(max_flow(split.builder(1), *split.ends(s, t), cutoff)):
        yield [s, *(split.edges.nodes[at] for at in path if at < split.count)]


def hopcroft_karp_matching(G: Graph, top_nodes: Any = None) -> dict[Any, Any]:
    forget(G)
    left = set(nx.bipartite.sets(G)[0] if top_nodes is None else top_nodes)
    adjacency = dict(G.adjacency())
    nodes = list(adjacency)
    index = {node: at for at, node in enumerate(nodes)}
    # The solver serves the last node first, and NetworkX the first.
    choosing = [node for node in reversed(nodes) if node in left]
    tails = [index[node] for node in choosing for _ in adjacency[node]]
    heads = [index[other] for node in choosing for other in adjacency[node]]
    edges, source, sink = len(tails), len(nodes), len(nodes) + 1
    for at, node in enumerate(nodes):
        tails.append(source if node in left else at)
        heads.append(at if node in left else sink)
    flow = max_flow(counted(len(nodes) + 2, (tails, heads), 1), source, sink)
    pairs = [(nodes[tails[at]], nodes[heads[at]]) for at in compress(range(edges), flow.flows)]
    return dict(pairs) | {other: node for node, other in pairs}


def eppstein_matching(G: Graph, top_nodes: Any = None) -> dict[Any, Any]:
    return hopcroft_karp_matching(G, top_nodes)
