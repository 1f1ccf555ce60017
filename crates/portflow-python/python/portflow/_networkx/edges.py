"""A NetworkX graph as columns, and flows back in its shapes."""

from __future__ import annotations

import math
from functools import cached_property
from itertools import chain, repeat
from typing import Any

import networkx as nx

from portflow import _core
from portflow._naming import Naming, Number
from portflow._sources import add_arcs
from portflow.network import Network
from portflow.results import Flow


def check_ends(graph: nx.Graph[Any], source: Any, sink: Any) -> None:
    for node in (source, sink):
        if node not in graph:
            raise nx.NetworkXError(f"node {node} not in graph")
    if source == sink:
        raise nx.NetworkXError("source and sink are the same node")
    refuse_multigraph(graph)


def refuse_multigraph(graph: nx.Graph[Any]) -> None:
    if graph.is_multigraph():
        raise nx.NetworkXError("MultiGraph and MultiDiGraph not supported (yet).")


def forget(graph: nx.Graph[Any]) -> None:
    """NetworkX has just cached the "converted" graph, and would warn of that on the next call."""
    (getattr(graph, "__networkx_cache__", None) or {}).get("backends", {}).pop("portflow", None)


class Edges:
    """Every entry of the adjacency, in order. An undirected edge is thus an arc each way."""

    def __init__(self, graph: nx.Graph[Any], *, keyed: bool = True) -> None:
        """Parallel edges count as one unless `keyed`."""
        forget(graph)
        self.is_multigraph = keyed and graph.is_multigraph()
        self.adjacency: dict[Any, Any] = dict(graph.adjacency())
        self.nodes = list(self.adjacency)
        self.index = {node: at for at, node in enumerate(self.nodes)}
        rows = self.adjacency.values()
        self.tails = list(chain.from_iterable(map(repeat, self.index.values(), map(len, rows))))
        self.heads = list(map(self.index.__getitem__, chain.from_iterable(rows)))
        if self.is_multigraph:
            counts = [len(keyed) for row in rows for keyed in row.values()]
            self.tails = list(chain.from_iterable(map(repeat, self.tails, counts)))
            self.heads = list(chain.from_iterable(map(repeat, self.heads, counts)))

    @cached_property
    def data(self) -> list[Any]:
        data = chain.from_iterable([row.values() for row in self.adjacency.values()])
        return [it for keyed in data for it in keyed.values()] if self.is_multigraph else list(data)

    def values(self, key: Any, default: float) -> list[Any]:
        """An attribute of each edge, or what a function gives for its ends and its data."""
        if not callable(key):
            return [data.get(key, default) for data in self.data]
        nodes, edges = self.nodes, zip(self.tails, self.heads, self.data, strict=True)
        # A function hides an edge by giving `None`.
        return [key(nodes[tail], nodes[head], data) or 0 for tail, head, data in edges]

    def capacities(self, key: Any) -> list[Any]:
        """A missing capacity is infinite, and a negative one is none."""
        values = self.values(key, math.inf)
        return [max(value, 0) for value in values] if min(values, default=0) < 0 else values

    def ends(self, arc: int) -> tuple[Any, Any]:
        return self.nodes[self.tails[arc]], self.nodes[self.heads[arc]]

    def builder(self, capacities: Any, costs: list[Any] | None = None) -> _core.Builder:
        return counted(len(self.nodes), (self.tails, self.heads), capacities, costs)

    def max_flow(self, source: Any, sink: Any, capacities: Any, cutoff: Any = None) -> Flow:
        return max_flow(self.builder(capacities), self.index[source], self.index[sink], cutoff)

    def flow_dict(self, flows: list[Number]) -> dict[Any, Any]:
        left, rows = iter(flows), self.adjacency.items()
        if self.is_multigraph:
            return {
                tail: {head: dict(zip(keys, left, strict=False)) for head, keys in row.items()}
                for tail, row in rows
            }
        return {tail: dict(zip(row, left, strict=False)) for tail, row in rows}

    def partition(self, side: list[int]) -> tuple[set[Any], set[Any]]:
        inside = {self.nodes[node] for node in side}
        return inside, self.index.keys() - inside


def counted(
    count: int, ends: tuple[list[int], list[int]], capacities: Any, costs: list[Any] | None = None
) -> _core.Builder:
    builder = _core.Builder()
    builder.counted_nodes(count)
    add_arcs(builder, ends, capacities, cost=costs)
    return builder


def max_flow(builder: _core.Builder, source: int, sink: int, cutoff: Any = None) -> Flow:
    """With the cut nearest to the sink, as NetworkX's is."""
    builder.port("source", "in", [str(source)], None if cutoff is None else (0, max(cutoff, 0)))
    builder.port("sink", "out", [str(sink)])
    return bounded(network(builder).flow(largest_cut=True))


def network(builder: _core.Builder) -> Network:
    return Network._start(builder, Naming(is_counted=True), {})


def bounded(flow: Flow) -> Flow:
    if flow.value == math.inf:
        raise nx.NetworkXUnbounded("Infinite capacity path, flow unbounded above.")
    return flow
