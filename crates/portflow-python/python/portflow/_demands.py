"""Demands between origins and destinations, in the forms that Python's users have them."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from typing import Any

from portflow._asking import Request, existing, is_path
from portflow._columns import SOURCES, TARGETS, find_column, is_frame, require_column
from portflow._naming import Node, Record
from portflow.errors import InputError

Triples = Iterable[tuple[Any, Any, Any]]


def spelt(request: Request, demands: Any, nodes: Callable[[], list[Node]]) -> Record:
    """As a request takes them. `nodes` gives those of the network, for a matrix."""
    if is_path(demands):
        return {"file": existing(demands)}
    name, triples = request.naming.name, _triples(demands, nodes)
    return {"listed": [(name(start), name(end), request.amount(it)) for start, end, it in triples]}


def _triples(demands: Any, nodes: Callable[[], list[Node]]) -> Triples:
    if is_frame(demands):
        return _of_frame(demands)
    if isinstance(demands, Mapping):
        if any(isinstance(row, Mapping) for row in demands.values()):
            return ((start, *cell) for start, row in demands.items() for cell in row.items())
        return ((start, end, amount) for (start, end), amount in demands.items())
    if isinstance(demands, list):
        # Rows of three are triples, since a list has no shape to say more.
        if demands and isinstance(demands[0], list) and len(demands[0]) != 3:
            return _of_matrix(demands, (len(demands), len(demands[0])), nodes())
        return demands
    shape: tuple[int, ...] = getattr(demands, "shape", ())
    if len(shape) == 2:
        is_square = shape[0] == shape[1] == len(nodes())
        if is_square or shape[1] != 3 or hasattr(demands, "tocoo"):
            return _of_matrix(demands, shape, nodes())
        if demands.dtype.kind == "f":
            return ((_whole(start), _whole(end), amount) for start, end, amount in demands)
    return demands  # type: ignore[no-any-return]


def _whole(node: Any) -> Any:
    """An array of floats holds the numbers of its nodes as floats too."""
    return int(node) if node.is_integer() else node


def _of_matrix(matrix: Any, shape: tuple[int, ...], nodes: list[Node]) -> Triples:
    if shape != (len(nodes), len(nodes)):
        raise InputError(
            f"a matrix of demands needs a row and a column for each of the {len(nodes)} nodes, "
            f"and this has the shape {shape}"
        )
    if hasattr(matrix, "tocoo"):
        entries = matrix.tocoo()
        cells: Triples = zip(entries.row, entries.col, entries.data, strict=True)
    else:
        rows = enumerate(getattr(matrix, "A", matrix))
        cells = ((start, end, it) for start, row in rows for end, it in enumerate(row))
    return ((nodes[start], nodes[end], amount) for start, end, amount in cells if amount)


def _of_frame(frame: Any) -> Triples:
    """With columns for the ends and the amount, or else origins down and destinations across."""
    if find_column(frame, SOURCES) is not None and find_column(frame, TARGETS) is not None:
        usual = (SOURCES, TARGETS, ("amount", "demand"))
        starts, ends, amounts = (frame[require_column(frame, None, it)] for it in usual)
        return zip(starts, ends, amounts, strict=True)
    # A matrix that was read from a file without `index_col` has its origins in its first column.
    if len(frame.columns) and set(map(str, frame.iloc[:, 0])) <= set(map(str, frame.columns[1:])):
        is_square = set(map(str, frame.index)) == set(map(str, frame.columns))
        frame = frame if is_square else frame.set_index(frame.columns[0])
    columns = ((end, cells.dropna()) for end, cells in frame.items())
    return ((start, end, it) for end, cells in columns for start, it in cells.items() if it)
