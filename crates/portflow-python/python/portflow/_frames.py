"""Networks from pandas tables."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING, Any, NamedTuple

from portflow._columns import SOURCES, TARGETS, find_column, require_column
from portflow._naming import Naming, is_float
from portflow._sources import Source, add_arcs, add_costs, from_table, is_function, named
from portflow.errors import InputError

if TYPE_CHECKING:
    import pandas as pd


class Labels(NamedTuple):
    """The columns that hold each part of an arc, or `None`."""

    source: Any
    target: Any
    capacity: Any
    lower: Any
    cost: Any
    name: Any


_USUAL = Labels(SOURCES, TARGETS, ("capacity", "upper"), ("lower",), ("cost",), ("name",))


def from_pandas(frame: pd.DataFrame, given: Labels, two_way: bool) -> Source:
    labels = Labels(
        *(
            find_column(frame, usual) if label is None else require_column(frame, label, usual)
            for label, usual in zip(given, _USUAL, strict=True)
        )
    )
    ends = [label for label in labels[:2] if label is not None]
    # A port is a row that has a name and one end.
    may_dangle = labels.name is not None and frame[labels.name].notna()
    for label in labels[:3]:
        if label is not None:
            is_missing = frame[label].isna()
            is_missing &= ~(is_missing & may_dangle) if label in ends else True
            if is_missing.any():
                row = frame.index[is_missing][0]
                raise InputError(f"the column {label!r} has no value in the row {row}")
    is_plain = (
        None not in labels[:3]
        and set(frame.columns) <= set(labels)
        and not any("bus" in str(label).lower() or frame[label].hasnans for label in ends)
    )
    return (_of_plain_columns if is_plain else _as_a_file)(frame, labels, two_way)


def _costs(frame: pd.DataFrame, labels: Labels) -> tuple[Any, list[Any]]:
    """Each arc's price, and apart from those the costs that are functions."""
    if labels.cost is None:
        return None, []
    cells = frame[labels.cost]
    if cells.dtype != object:
        return cells.fillna(0), []
    functions = [cell if is_function(cell) else None for cell in cells]
    return cells.mask(cells.map(is_function) | cells.isna(), 0), functions


def _of_plain_columns(frame: pd.DataFrame, labels: Labels, two_way: bool) -> Source:
    """Nothing needs interpreting, so the columns go in as arrays."""
    import pandas as pd

    codes, nodes = pd.factorize(pd.concat([frame[labels.source], frame[labels.target]]))
    builder, naming = named(nodes.tolist())
    names = None
    if labels.name is not None:
        names = [None if pd.isna(name) else str(name) for name in frame[labels.name]]
    lower = None if labels.lower is None else frame[labels.lower]
    ends, (prices, functions) = (codes[: len(frame)], codes[len(frame) :]), _costs(frame, labels)
    add_arcs(builder, ends, frame[labels.capacity], lower, prices, two_way=two_way, names=names)
    add_costs(builder, functions)
    return builder, naming


def _as_a_file(frame: pd.DataFrame, labels: Labels, two_way: bool) -> Source:
    """The reader of tables decides what the columns mean."""
    import pandas as pd

    table, (prices, functions) = frame.copy(), _costs(frame, labels)
    if prices is not None:
        table[labels.cost] = prices
    if labels.name is not None:
        table = table.drop(columns=labels.name).assign(name=frame[labels.name])
    if labels.source is None or labels.target is None:
        # Only the reader knows which columns are the ends, so any whole number may be a node.
        wholes = {it for _, cells in frame.select_dtypes("integer").items() for it in cells}
        naming = Naming({str(it): it for it in wholes})
    else:
        codes, nodes = pd.factorize(pd.concat([frame[labels.source], frame[labels.target]]))
        naming, names = Naming.of(nodes.tolist())
        cells = [names[code] if code >= 0 else "" for code in codes]
        table[labels.source], table[labels.target] = cells[: len(frame)], cells[len(frame) :]
    keywords = ("from_column", "to_column", "capacity", "lower", "cost")
    flags = {**dict(zip(keywords, labels, strict=False)), "two_way": two_way}
    builder = from_table("the frame", table.to_csv(index=False), flags, None)
    add_costs(builder, functions)
    amounts = [label for label in labels[2:5] if label is not None]
    floating = [dtype.kind == "f" for dtype in frame.dtypes]
    columns = frame.loc[:, floating] if labels.capacity is None else frame[amounts]
    has_floats = any(any(map(is_float, cells)) for _, cells in columns.items())
    return builder, replace(naming, has_floats=has_floats)
