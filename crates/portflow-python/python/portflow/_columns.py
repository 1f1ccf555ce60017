"""Arrays and tables in the forms that the library takes."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any, TypeAlias

from portflow._naming import Amount
from portflow.errors import InputError

if TYPE_CHECKING:
    import pandas as pd

    from portflow._core import _Column

Assignment: TypeAlias = Mapping[Any, Amount]
Assignments: TypeAlias = "Iterable[Assignment] | pd.DataFrame | str | os.PathLike[str]"

SOURCES = ("from", "source", "tail", "u", "bus0", "from_bus", "origin")
TARGETS = ("to", "target", "head", "v", "bus1", "to_bus", "destination")


def column(values: Any) -> _Column:
    """One value for all arcs, or one for each. An array of numbers goes as its bytes."""
    if isinstance(values, str) or not isinstance(values, Iterable):
        return values
    if not hasattr(values, "dtype"):
        return list(values)
    import numpy as np

    if np.ma.is_masked(values):
        raise InputError("an array has masked values")
    array = np.asarray(values)
    if array.ndim != 1:
        raise InputError(f"an array must have one dimension, and this has the shape {array.shape}")
    if np.can_cast(array.dtype, np.int64):
        return "q", array.astype(np.int64, copy=False).tobytes()
    if array.dtype in (np.float32, np.float64):
        return array.dtype.char, array.tobytes()
    return list(array)


def is_frame(table: object) -> bool:
    """Whether this is a pandas table. If pandas was never imported, it cannot be."""
    pandas = sys.modules.get("pandas")
    return pandas is not None and isinstance(table, pandas.DataFrame)


def find_column(frame: pd.DataFrame, names: Iterable[str]) -> Any:
    """The first of these that the table has, in any case, or `None`."""
    known = {str(label).lower(): label for label in frame.columns}
    return next((known[name] for name in names if name in known), None)


def require_column(frame: pd.DataFrame, given: Any, usual: Iterable[str]) -> Any:
    """The label that was given, or else a usual one."""
    label = find_column(frame, usual) if given is None else given
    if label is None or label not in frame.columns:
        wanted = " or ".join(map(repr, usual if given is None else [given]))
        raise InputError(f"there is no column {wanted}; the columns are {list(frame.columns)}")
    return label
