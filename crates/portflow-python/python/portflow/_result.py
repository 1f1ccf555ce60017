"""What all answers share: their fields, tables and files."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar, Generic, TypeVar

from portflow import _core
from portflow._naming import Fields, Naming, Range, Record, rounded
from portflow._old_pickles import typed
from portflow._settings import solver
from portflow.errors import InputError, LimitError
from portflow.records import (
    MaybeNone,
    Model,
)

if TYPE_CHECKING:
    import pandas as pd

    from portflow._asking import Native

T = TypeVar("T")


class Field(Generic[T]):
    """A field of the JSON. One that an answer lacks is `None`."""

    def __init__(self, key: str = "") -> None:
        self._key = key

    def __set_name__(self, owner: type, name: str) -> None:
        self._key = self._key or name

    def __get__(self, result: Result | None, owner: type) -> T:
        return self if result is None else result.get(self._key)  # type: ignore[return-value]


class Headline(Field[T]):
    """The field that was asked for. Reading it does not convert the others."""

    def __get__(self, result: Result | None, owner: type) -> T:
        if result is None or result._answer is None:
            return super().__get__(result, owner)
        return result._answer.value(result._naming.has_floats)  # type: ignore[return-value]


def frame(rows: Iterable[Record], exact: bool) -> pd.DataFrame:
    """A table in which a range is two columns."""
    import pandas as pd

    def cells(row: Record) -> Iterable[tuple[str, Any]]:
        for key, value in row.items():
            if isinstance(value, Range):
                yield from ((f"{key}_min", value.min), (f"{key}_max", value.max))
            elif not (value is None and key == "flow"):
                yield key, value

    def cell(value: Any) -> Any:
        return rounded(value) if isinstance(value, Fraction) and not exact else value

    flat = [{key: cell(value) for key, value in cells(row)} for row in rows]
    table = pd.DataFrame(flat, dtype=object)
    if exact:
        return table
    for key in table.columns:
        # Beside an empty cell, pandas would turn whole numbers that are nodes into floats.
        is_whole = any(isinstance(it, int) for it in table[key]) and table[key].hasnans
        if not (is_whole and key in ("from", "to")):
            with suppress(OverflowError):
                table[key] = pd.Series(table[key].tolist())
    return table


def _brief(value: object) -> str:
    try:
        return repr(value)
    except ValueError:
        return "a number too long to show"


def _numbered(row: Record) -> Record:
    """The command's `line` is a `row` here."""
    return {"row" if key == "line" else key: value for key, value in row.items()}


class Result:
    """An answer. `result["key"]` gives any field of the command's JSON."""

    _table: ClassVar[tuple[str, ...]] = ()
    """The lists that `to_pandas` may take by default, in order."""
    _shown: ClassVar[tuple[str, ...]] = ()
    _source: Native | None = None
    """What a gathered result is about."""
    _csv: Callable[[], str] | None = None

    model = Field[Model | MaybeNone]()
    """Whether `physics` was on, and what was `left_out`. It is `None` with nothing to say."""

    def __init__(self, answer: _core.Answer | Record, naming: Naming) -> None:
        """From the library's answer, or from its fields."""
        self._naming = naming
        self._converted: Record = {}
        self._answer = None if isinstance(answer, dict) else answer
        if isinstance(answer, dict):
            self._fields = answer if isinstance(answer, Fields) else Fields(typed(answer))

    @cached_property
    def _fields(self) -> Fields:
        return Fields(self._native().fields())

    def _native(self) -> _core.Answer:
        if self._answer is None:
            raise InputError("a result that was pickled or gathered has only its fields")
        return self._answer

    def __reduce__(self) -> tuple[type, tuple[Record, Naming]]:
        return type(self), (self._fields, self._naming)

    def __getitem__(self, key: str) -> Any:
        if key not in self._converted:
            self._converted[key] = self._naming.own(self._fields[key])
            if key in ("results", "outages", "pairs"):
                self._converted[key] = list(map(_numbered, self._converted[key]))
        return self._converted[key]

    def __iter__(self) -> Iterator[Any]:
        """The keys of its fields. A table gives its rows."""
        return iter(self._fields)

    def keys(self) -> Iterable[str]:
        """The keys of its fields."""
        return self._fields.keys()

    def __contains__(self, key: str) -> bool:
        return key in self._fields

    def get(self, key: str) -> Any:
        """A field, or `None` if this answer lacks it."""
        return self[key] if key in self else None  # noqa: SIM401

    def to_dict(self) -> Record:
        """Every field."""
        return {key: self[key] for key in self._fields}

    def to_pandas(self, field: str | None = None, *, exact: bool = False) -> pd.DataFrame:
        """The main list as a table, or another `field`. Fractions become floats unless `exact`."""
        field = field or next((key for key in self._table if key in self), None)
        rows = self.to_dict() if field is None else self[field]
        return frame([rows] if isinstance(rows, dict) else rows, exact)

    def write(self, path: str | os.PathLike[str], *, decimals: int | None = None) -> None:
        """Write data, a page or a picture, as the command's `-o` and `--decimals` do."""
        if self._answer is not None:
            return self._answer.write(solver(), path, decimals)
        table = self._csv() if self._csv else None
        return _core.write_fields(path, self._fields, table, self._source, decimals)

    def text(self, rows: int | None = 20) -> str:
        """What the command prints for a person. A list shows so many `rows`, or all for `None`."""
        return self._native().text(rows)

    def __repr__(self) -> str:
        values = ((key, getattr(self, key)) for key in self._shown)
        shown = (
            f"{len(value)} {key}" if isinstance(value, list) else f"{key}={_brief(value)}"
            for key, value in values
        )
        return f"<{type(self).__name__}: {', '.join(shown)}>"

    def _repr_svg_(self) -> str | None:
        try:
            return None if self._answer is None else self._answer.picture(solver())
        except (InputError, LimitError):
            return None
