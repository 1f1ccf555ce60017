"""Connectivity, cuts, paths and matchings through the backend, against NetworkX and igraph.

Every side starts from the same NetworkX graph.
"""

import random
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, NamedTuple

import igraph
import networkx as nx
from timing import report, timed


class Case(NamedTuple):
    name: str
    graph: Any
    arguments: tuple[Any, ...]
    size: Callable[[Any], Any]
    """What all sides must agree on."""
    in_igraph: Callable[[igraph.Graph], Any] | None = None


def count(paths: Iterator[Any]) -> int:
    return len(list(paths))


def cases(edges: int, seed: int) -> list[Case]:
    rng, nodes = random.Random(seed), edges // 5
    graph = nx.random_regular_graph(10, nodes, seed)
    ends = 0, next(node for node in range(1, nodes) if node not in graph[0])
    # The whole graph's connectivity takes NetworkX a flow for each node, so this one has few.
    dense = nx.gnm_random_graph(round(3 * edges**0.5), edges, seed)
    half = nodes // 2
    sides = nx.bipartite.gnmk_random_graph(half, half, edges, seed)
    types = [node >= half for node in sides]
    priced = graph.to_directed()
    for _, _, data in priced.edges(data=True):
        data.update(capacity=rng.randint(1, 99), weight=rng.randint(1, 99))
    for source, sink in zip(range(20), range(20, 40), strict=True):
        priced.nodes[source]["demand"], priced.nodes[sink]["demand"] = -50, 50
    found = [
        Case("node_connectivity", graph, ends, int, lambda it: it.vertex_connectivity(*ends)),
        Case("edge_connectivity", graph, ends, int, lambda it: it.edge_connectivity(*ends)),
        Case("minimum_node_cut", graph, ends, len),
        Case("minimum_edge_cut", graph, ends, len, lambda it: len(it.st_mincut(*ends).cut)),
        Case("node_disjoint_paths", graph, ends, count),
        Case("edge_disjoint_paths", graph, ends, count),
        Case(
            "bipartite.hopcroft_karp_matching",
            sides,
            (range(half),),
            len,
            lambda it: 2 * len(it.maximum_bipartite_matching(types)),
        ),
    ]
    slow = [
        Case("edge_connectivity", graph, (), int, igraph.Graph.edge_connectivity),
        Case("node_connectivity", dense, (), int),
        Case("capacity_scaling", priced, (), lambda it: it[0]),
    ]
    return found + slow if edges <= 10**4 else found


def by_networkx(case: Case, backend: str) -> Any:
    module = nx.bipartite if case.name.startswith("bipartite") else nx
    function = getattr(module, case.name.rpartition(".")[2])
    return case.size(function(case.graph, *case.arguments, backend=backend))


def by_igraph(case: Case, question: Callable[[igraph.Graph], Any]) -> Any:
    return question(igraph.Graph(len(case.graph), list(case.graph.edges)))


def compare(sizes: list[int], seed: int, rounds: int) -> None:
    for case in (case for edges in sizes for case in cases(edges, seed)):
        scope = "" if case.arguments else " of the whole"
        workload = f"`nx.{case.name}`{scope}, {case.graph.size():,} edges"
        ours = timed(partial(by_networkx, case, "portflow"), 3 * rounds)
        theirs = timed(partial(by_networkx, case, "networkx"), rounds)
        report("connectivity", workload, ours, "NetworkX", theirs)
        if case.in_igraph:
            theirs = timed(partial(by_igraph, case, case.in_igraph), 3 * rounds)
            report("igraph", workload, ours, "igraph", theirs)
