"""Joining the answers to several batches of one question."""

from __future__ import annotations

import csv
import io
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, TypeVar

from portflow import _core
from portflow._asking import Native, warn
from portflow._naming import Fields, Naming, Record
from portflow.results import Result

R = TypeVar("R", bound=Result)


class Batch(NamedTuple):
    """What a worker sends back."""

    fields: Record
    warnings: list[str]
    table: str
    """The same rows as CSV."""

    @classmethod
    def of(cls, answer: _core.Answer) -> Batch:
        fields = answer.fields()
        return cls(fields, answer.warnings(), "" if fields.get("results") == [] else answer.table())


class Joined:
    """The fields of the first batch, with the rows under `key` of all of them."""

    def __init__(self, batches: Sequence[Batch], key: str) -> None:
        warn(dict.fromkeys(warning for batch in batches for warning in batch.warnings))
        self._key, self._tables = key, [batch.table for batch in batches]
        self._rows = [row for batch in batches for row in batch.fields[key]]
        self._order: list[int] | None = None
        self.fields = Fields(batches[0].fields, **{key: self._rows})

    def keep_least(self, count: int, rank: Callable[[Record], Any]) -> None:
        self._order = sorted(range(len(self._rows)), key=lambda at: rank(self._rows[at]))[:count]
        self.fields[self._key] = [self._rows[at] for at in self._order]

    def table(self) -> str:
        readers = [csv.DictReader(io.StringIO(table, newline="")) for table in self._tables]
        header = dict.fromkeys(name for reader in readers for name in reader.fieldnames or [])
        rows = [row for reader in readers for row in reader]
        text = io.StringIO()
        writer = csv.DictWriter(text, header, lineterminator="\n")
        writer.writeheader()
        writer.writerows(rows if self._order is None else [rows[at] for at in self._order])
        return text.getvalue()

    def result(self, kind: type[R], naming: Naming, source: Native) -> R:
        result = kind(self.fields, naming)
        result._source, result._csv = source, self.table
        return result
