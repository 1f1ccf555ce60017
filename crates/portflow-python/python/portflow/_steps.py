"""Spelling the steps of time that a question is over."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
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
    if _is_table(given):
        is_counted = type(given.index).__name__ == "RangeIndex" and given.index.name is None
        return [{"text": [label, given.to_csv(index=not is_counted)]}]
    if isinstance(given, Mapping):
        return [{"text": [label, _text(given)]}]
    raise TypeError(f"{label} must be a file, a table or a dict of columns")


def _is_table(given: object) -> bool:
    """A data frame, or one named column of it."""
    return is_frame(given) or hasattr(given, "to_frame")


def index_of(given: Tables) -> Any:
    """The index of the first table among these, if there is one."""
    items = given if isinstance(given, list | tuple) else [given]
    return next((item.index for item in items if _is_table(item)), None)


def index(rows: list[Record], given: Any) -> Any:
    """An index for the steps: the one `given` if it is theirs, or their names, or their numbers."""
    import pandas as pd

    key = "snapshot" if "snapshot" in rows[0] else "name"
    names = [row.get(key) for row in rows]
    if given is not None and len(given) == len(rows):
        is_counted = isinstance(given, pd.RangeIndex) and given.name is None
        if None in names or not is_counted:
            return given
    if None in names:
        return pd.RangeIndex(len(rows), name="step")
    named = pd.Index(names, name="snapshot" if key == "snapshot" else "step")
    with suppress(ValueError, OverflowError):
        return named.astype("int64")
    with suppress(ValueError):
        return pd.to_datetime(named, format="ISO8601")
    return named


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


def has_floats(steps: Record) -> bool:
    """Whether a table that was given in memory has a number with a decimal point."""
    return any("." in table["text"][1] for table in steps["series"] if "text" in table)


def rates(given: Any, *, travels: bool = False) -> list[Record]:
    """Tables of outage rates. A dict may also be `{name: rate}`."""
    if hasattr(given, "to_frame") or (isinstance(given, Mapping) and "outage_rate" not in given):
        given = dict(given)
        given = {"name": list(given), "outage_rate": list(given.values())}
    return tables(given, "outage_rates", travels=travels)
