"""Networks from tuples, arrays and matrices."""

from __future__ import annotations

import csv
import io
from collections.abc import Iterable, Mapping
from decimal import Decimal
from itertools import chain
from numbers import Integral
from typing import Any, TypeAlias

from portflow import _core
from portflow._asking import warn
from portflow._columns import column
from portflow._naming import Naming, Node
from portflow._settings import solver
from portflow.errors import InputError

Source: TypeAlias = tuple[_core.Builder, Naming]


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


def named(nodes: list[Node]) -> Source:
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
    builder, naming = named(list(index))
    add_arcs(builder, (tails, heads), uppers, lowers)
    add_costs(builder, costs)
    return builder, naming


def add_costs(builder: _core.Builder, costs: list[Any]) -> None:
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


def from_table(
    name: str, table: str, flags: Mapping[str, object], nodes: list[str] | None
) -> _core.Builder:
    """From a table of arcs as CSV, which then means what it would in a file.

    `nodes` come first, in order. A flag that is `None` or `False` is not given.
    """
    texts = [(name, table)]
    if nodes:
        texts.insert(
            0, (f"the nodes of {name}", as_csv(["node_id", "label"], ([it, ""] for it in nodes)))
        )
    every = {"format": "csv", "decimal": "point", **flags}
    if every.get("cost") == "cost":
        # Naming the column would leave `back_cost` out.
        del every["cost"]
    given = [(key, str(it)) for key, it in every.items() if it is not None and it is not False]
    native, warnings = _core.read_texts(solver(), texts, given)
    warn(warnings)
    return _core.Builder(native)


def as_csv(header: Iterable[str], rows: Iterable[Iterable[object]]) -> str:
    text = io.StringIO()
    csv.writer(text).writerows(chain([header], rows))
    return text.getvalue()


def is_function(cost: object) -> bool:
    """Whether a cost is more than one price, and so cannot be a cell of a table."""
    return isinstance(cost, Mapping | tuple | list)
