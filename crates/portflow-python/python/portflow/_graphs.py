"""Networks from NetworkX graphs, and back."""

from __future__ import annotations

from dataclasses import replace
from numbers import Integral
from typing import TYPE_CHECKING, Any, NamedTuple

from portflow import _core
from portflow._naming import Amount, Naming, Node, Record, is_float
from portflow._sources import (
    Source,
    add_arcs,
    add_costs,
    as_csv,
    from_table,
    is_function,
    named,
    negated,
)
from portflow.errors import InputError

if TYPE_CHECKING:
    import networkx as nx

# These mark what `to_networkx` adds, as they do in GraphML.
_TWIN, _PORTS = "portflow_twin", "portflow_ports"

Edge = tuple[Node, Node, dict[Any, Any]]


class Keys(NamedTuple):
    """The attributes that hold each part of an edge."""

    capacity: str
    lower: str
    cost: str


def from_networkx(graph: nx.Graph[Any], keys: Keys, default: Amount | None) -> Source:
    edges: list[Edge] = [edge for edge in graph.edges(data=True) if not edge[2].get(_TWIN)]
    for tail, head, data in edges:
        if data.get(keys.capacity, default) is None:
            raise InputError(
                f"the edge {(tail, head)!r} has no {keys.capacity!r}, only "
                f"{sorted(map(str, data))}: name another `capacity`, or give a `default_capacity`"
            )
    others = {key for _, _, data in edges for key in data} - {*keys, "name", "weight"}
    build = _as_a_file if others else _of_plain_edges
    builder, naming = build(list(graph), edges, keys, default, not graph.is_directed())
    for node, data in graph.nodes(data=True):
        _describe(builder, naming.name(node), data)
    for arc, port in enumerate(graph.graph.get(_PORTS, ()), start=len(edges)):
        builder.port(port["name"], port["direction"], [naming.name(port["node"])], port["bounds"])
        if "cost" in port:
            back = port.get("back_cost")
            builder.cost(arc, port["cost"] if back is None else (port["cost"], back))
    return builder, naming


def _of_plain_edges(
    nodes: list[Node], edges: list[Edge], keys: Keys, default: Amount | None, two_way: bool
) -> Source:
    """Nothing needs interpreting, so the edges go in as columns."""
    builder, naming = named(nodes)
    index = {node: at for at, node in enumerate(nodes)}
    uppers = [data.get(keys.capacity, default) for _, _, data in edges]
    lowers = [data.get(keys.lower, 0) for _, _, data in edges]
    ends = [index[edge[0]] for edge in edges], [index[edge[1]] for edge in edges]
    names = [None if data.get("name") is None else str(data["name"]) for _, _, data in edges]
    add_arcs(builder, ends, uppers, lowers, two_way=two_way, names=names)
    add_costs(builder, [data.get(keys.cost) for _, _, data in edges])
    return builder, naming


def _as_a_file(
    nodes: list[Node], edges: list[Edge], keys: Keys, default: Amount | None, two_way: bool
) -> Source:
    """The reader of tables decides what the attributes mean."""
    naming, names = Naming.of(nodes)
    present = dict.fromkeys(key for _, _, data in edges for key in data)
    columns = [key for key in {keys.capacity: None, **present} if key not in ("from", "to")]
    costs = [data.get(keys.cost) for _, _, data in edges]

    def row(tail: Node, head: Node, data: dict[Any, Any]) -> list[object]:
        price = data.get(keys.cost, 0)
        cells = {keys.capacity: default, **data, keys.cost: 0 if is_function(price) else price}
        return [naming.name(tail), naming.name(head), *map(cells.get, columns)]

    flags = {key: it if it in columns else None for key, it in keys._asdict().items()}
    table = as_csv(["from", "to", *map(str, columns)], (row(*edge) for edge in edges))
    builder = from_table("the graph", table, {**flags, "two_way": two_way}, names)
    add_costs(builder, [cost if is_function(cost) else None for cost in costs])
    amounts = (data.get(key, default) for _, _, data in edges for key in keys)
    return builder, replace(naming, has_floats=any(map(is_float, amounts)))


def _pair(value: Any) -> tuple[Amount, Amount]:
    low, high = value if isinstance(value, tuple | list) else (value, value)
    return low, high


def _describe(builder: _core.Builder, node: str, data: dict[Any, Any]) -> None:
    for key, value in data.items():
        if key == "supply":
            builder.supply(node, _pair(value), data.get("supply_cost"))
        elif key == "demand":
            low, high = _pair(value)
            builder.supply(node, (negated(high), negated(low)))
        elif key == "supplies" and isinstance(value, list):
            for it in value:
                builder.supply(node, _pair(it["supply"]), it.get("supply_cost"), it.get("name"))
        elif key == "node_capacity":
            builder.node_capacity(node, value)
        elif key == "pos" and not isinstance(value, str) and len(value) == 2:
            builder.position(node, (float(value[0]), float(value[1])))
        elif isinstance(value, str | Integral) and key != "supply_cost":
            builder.attribute(node, str(key), str(value))


def to_networkx(nodes: dict[Node, Record], arcs: list[Record]) -> nx.DiGraph[Any]:
    """From what each node carries, and from each arc with its `from`, `to` and `bounds`."""
    import networkx as nx

    edges: list[Edge] = []
    ports = []
    for arc in arcs:
        data = {key: value for key, value in arc.items() if value is not None}
        tail, head = data.pop("from", None), data.pop("to", None)
        if tail is None or head is None:
            direction, node = ("in", head) if tail is None else ("out", tail)
            ports.append({"direction": direction, "node": node, **data})
            continue
        lower, data["capacity"] = data.pop("bounds")
        edges.append((tail, head, {**data, "lower": lower} if lower else data))
        if lower < 0:
            edges.append((head, tail, {"capacity": -lower, _TWIN: True}))
    has_parallels = len({edge[:2] for edge in edges}) < len(edges)
    graph: nx.DiGraph[Any] = nx.MultiDiGraph() if has_parallels else nx.DiGraph()
    graph.add_nodes_from(nodes.items())
    graph.add_edges_from(edges)
    if ports:
        graph.graph[_PORTS] = ports
    return graph
