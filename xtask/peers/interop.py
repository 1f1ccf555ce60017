"""Prints the maximum flow that a library finds in a file which portflow wrote.

Usage: interop.py networkx|igraph FILE...
"""

import sys
from typing import Any

import igraph
import networkx

DIRECTION = "portflow_direction"


def networkx_flow(path: str) -> float:
    """NetworkX's flow functions take no parallel edges, so their capacities are added."""
    graph = networkx.DiGraph()
    source, sink = ("source",), ("sink",)
    for tail, head, data in networkx.read_graphml(path).edges(data=True):
        before = graph.get_edge_data(tail, head, {"capacity": 0})["capacity"]
        graph.add_edge(tail, head, capacity=before + data["capacity"])
        if data.get(DIRECTION) == "in":
            graph.add_edge(source, tail)
        elif data.get(DIRECTION) == "out":
            graph.add_edge(head, sink)
    return float(networkx.maximum_flow_value(graph, source, sink))


def igraph_flow(path: str) -> float:
    graph: Any
    if path.endswith(".max"):
        graph = igraph.Graph.Read_DIMACS(path, directed=True)
        return float(graph.maxflow_value(graph["source"], graph["target"], "capacity"))
    graph = igraph.Graph.Read_GraphML(path)
    source, sink = graph.add_vertex().index, graph.add_vertex().index
    ports = [(source, edge.source) for edge in graph.es if edge[DIRECTION] == "in"]
    ports += [(edge.target, sink) for edge in graph.es if edge[DIRECTION] == "out"]
    graph.add_edges(ports, {"capacity": [max(graph.es["capacity"])] * len(ports)})
    return float(graph.maxflow_value(source, sink, "capacity"))


if __name__ == "__main__":
    solve = {"networkx": networkx_flow, "igraph": igraph_flow}[sys.argv[1]]
    for file in sys.argv[2:]:
        print(solve(file))
