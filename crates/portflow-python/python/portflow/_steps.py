"""Spelling the steps of time that a question is over."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path
from typing import Any, TypeAlias

from portflow._asking import existing, is_path
from portflow._columns import is_frame
from portflow._naming import Record
from portflow.errors import InputError

Tables: TypeAlias = Any
"""A file, a table, a dict of columns, or a list of these."""


def tables(given: Tables, label: str, *, travels: bool = False) -> list[Record]:
    """As a request holds them. One that `travels` to a worker takes a file's content along."""
    if given is None:
        return []
    if isinstance(given, list | tuple):
        return [table for item in given for table in tables(item, label, travels=travels)]
    if is_path(given):
        path = existing(given)
        return [{"bytes": [path, list(Path(path).read_bytes())]} if travels else {"file": path}]
    if is_frame(given):
        is_counted = type(given.index).__name__ == "RangeIndex" and given.index.name is None
        return [{"text": [label, given.to_csv(index=not is_counted)]}]
    if isinstance(given, Mapping):
        return [{"text": [label, _text(given)]}]
    raise TypeError(f"{label} must be a file, a table or a dict of columns")


def _text(columns: Mapping[Any, Any]) -> str:
    cells = [[name, *values] for name, values in columns.items()]
    if len({len(column) for column in cells}) > 1:
        raise InputError("the columns differ in length")

    def quoted(cell: object) -> str:
        text = "NaN" if cell is None else str(cell)
        return '"' + text.replace('"', '""') + '"' if any(it in text for it in ',"\n') else text

    return "\n".join(",".join(map(quoted, row)) for row in zip(*cells, strict=True))


def steps(series: Tables, snapshots: bool, *, travels: bool = False) -> Record:
    """The option `steps` of a request."""
    return {"series": tables(series, "series", travels=travels), "snapshots": bool(snapshots)}


def rates(given: Any, *, travels: bool = False) -> list[Record]:
    """Tables of outage rates. A dict may also be `{name: rate}`."""
    if isinstance(given, Mapping) and "outage_rate" not in given:
        given = {"name": list(given), "outage_rate": list(given.values())}
    return tables(given, "outage_rates", travels=travels)
