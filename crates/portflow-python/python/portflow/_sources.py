"""Networks from tuples, arrays, matrices, tables and graphs."""

from __future__ import annotations

from collections.abc import Iterable
from decimal import Decimal
from numbers import Integral
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

from portflow import _core
from portflow._columns import column, find_column, require_column
from portflow._naming import Amount, Naming, Node
from portflow.errors import InputError

if TYPE_CHECKING:
    import networkx as nx
    import pandas as pd

Source: TypeAlias = tuple[_core.Builder, Naming]

SOURCES = ("from", "source", "tail", "u", "bus0", "from_bus", "origin")
TARGETS = ("to", "target", "head", "v", "bus1", "to_bus", "destination")


def add_arcs(
    builder: _core.Builder,
    ends: tuple[Any, Any],
    upper: Any,
    lower: Any = None,
    cost: Any = None,
    *,
    two_way: bool = False,
    names: list[str | None] | None = None,
) -> None:
    """Add arcs between nodes that are given by position."""
    builder.arcs(
        {
            "tails": column(ends[0]),
            "heads": column(ends[1]),
            "upper": column(upper),
            "lower": None if lower is None else column(lower),
            "cost": None if cost is None else column(cost),
            "two_way": two_way,
            "names": names,
        }
    )


def _named(nodes: list[Node]) -> Source:
    builder, (naming, names) = _core.Builder(), Naming.of(nodes)
    builder.named_nodes(names)
    return builder, naming


def negated(amount: Any) -> Any:
    """Minus any amount, without the rounding or the wrapping of its own type."""
    if isinstance(amount, str):
        return amount[1:] if amount.startswith("-") else f"-{amount}"
    if isinstance(amount, Decimal):
        return amount.copy_negate()
    return -int(amount) if isinstance(amount, Integral) else -amount


def from_tuples(arcs: Iterable[tuple[Any, ...]], nodes: Iterable[Node], two_way: bool) -> Source:
    index = {node: at for at, node in enumerate(dict.fromkeys(nodes))}
    tails, heads, lowers, uppers, costs = [], [], [], [], []
    for arc in arcs:
        if len(arc) not in (3, 4):
            raise InputError(f"{arc!r} is not (tail, head, capacity) or that with a cost")
        tail, head, bounds, *cost = arc
        if not isinstance(bounds, tuple | list):
            bounds = (negated(bounds) if two_way else 0, bounds)
        lower, upper = bounds
        tails.append(index.setdefault(tail, len(index)))
        heads.append(index.setdefault(head, len(index)))
        lowers.append(lower)
        uppers.append(upper)
        costs.append(cost[0] if cost else None)
    builder, naming = _named(list(index))
    add_arcs(builder, (tails, heads), uppers, lowers)
    _add_costs(builder, costs)
    return builder, naming


def _add_costs(builder: _core.Builder, costs: list[Any]) -> None:
    for arc, cost in enumerate(costs):
        if cost is not None:
            builder.cost(arc, cost)


def from_arrays(
    tails: Any, heads: Any, upper: Any, lower: Any, cost: Any, nodes: int | None, two_way: bool
) -> Source:
    if nodes is None:
        filled = (ends for ends in (tails, heads) if len(ends))
        last = (int(ends.max() if hasattr(ends, "max") else max(ends)) for ends in filled)
        nodes = max(0, max(last, default=-1) + 1)
    builder = _core.Builder()
    builder.counted_nodes(nodes)
    add_arcs(builder, (tails, heads), upper, lower, cost, two_way=two_way)
    return builder, Naming(is_counted=True)


def from_scipy(matrix: Any) -> Source:
    from scipy import sparse

    entries = sparse.coo_array(matrix)
    if len(entries.shape) != 2 or entries.shape[0] != entries.shape[1]:
        raise InputError(f"the matrix must be square, and has the shape {entries.shape}")
    return from_arrays(entries.row, entries.col, entries.data, None, None, entries.shape[0], False)


class Labels(NamedTuple):
    """The columns that were named."""

    source: Any
    target: Any
    capacity: Any
    lower: Any
    cost: Any
    name: Any


def from_pandas(frame: pd.DataFrame, labels: Labels, two_way: bool) -> Source:
    import pandas as pd

    def required(given: Any, *usual: str) -> Any:
        cells = frame[require_column(frame, given, usual)]
        if cells.isna().any():
            row = cells.index[cells.isna()][0]
            raise InputError(f"the column {cells.name!r} has no value in the row {row}")
        return cells

    def optional(given: Any, usual: str) -> Any:
        is_absent = given is None and find_column(frame, [usual]) is None
        return None if is_absent else frame[require_column(frame, given, [usual])]

    ends = required(labels.source, *SOURCES), required(labels.target, *TARGETS)
    codes, nodes = pd.factorize(pd.concat(ends))
    builder, naming = _named(nodes.tolist())
    upper = required(labels.capacity, "capacity", "upper")
    lower, cost = optional(labels.lower, "lower"), optional(labels.cost, "cost")
    names = optional(labels.name, "name")
    if names is not None:
        names = [None if pd.isna(name) else str(name) for name in names]
    if cost is not None:
        cost = cost.fillna(0)
    positions = codes[: len(frame)], codes[len(frame) :]
    add_arcs(builder, positions, upper, lower, cost, two_way=two_way, names=names)
    return builder, naming


def from_networkx(
    graph: nx.Graph[Any], capacity: str, default: Amount | None, lower: str, cost: str
) -> Source:
    index = {node: at for at, node in enumerate(graph)}
    builder, naming = _named(list(index))
    edges = list(graph.edges(data=True))
    uppers = [data.get(capacity, default) for _, _, data in edges]
    for (tail, head, data), upper in zip(edges, uppers, strict=True):
        if upper is None:
            raise InputError(
                f"the edge {(tail, head)!r} has no {capacity!r}, only {sorted(map(str, data))}: "
                "name another `capacity`, or give a `default_capacity`"
            )
    lowers, two_way = None, not graph.is_directed()
    if any(lower in data for _, _, data in edges):
        usual = [negated(upper) if two_way else 0 for upper in uppers]
        lowers = [data.get(lower, it) for (_, _, data), it in zip(edges, usual, strict=True)]
    ends = [index[edge[0]] for edge in edges], [index[edge[1]] for edge in edges]
    names = [None if data.get("name") is None else str(data["name"]) for _, _, data in edges]
    add_arcs(builder, ends, uppers, lowers, two_way=two_way, names=names)
    _add_costs(builder, [data.get(cost) for _, _, data in edges])
    for node, data in graph.nodes(data=True):
        _describe(builder, naming.name(node), data)
    return builder, naming


def _describe(builder: _core.Builder, node: str, data: dict[Any, Any]) -> None:
    for key, value in data.items():
        if key in ("supply", "demand"):
            low, high = value if isinstance(value, tuple | list) else (value, value)
            builder.supply(node, (low, high) if key == "supply" else (negated(high), negated(low)))
        elif key == "pos" and not isinstance(value, str) and len(value) == 2:
            builder.position(node, (float(value[0]), float(value[1])))
        elif isinstance(value, str | Integral):
            builder.attribute(node, str(key), str(value))
