"""Spelling requests for the library, and passing on its warnings and refusals."""

from __future__ import annotations

import json
import os
import sys
import warnings
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, TypeAlias

from portflow import _core
from portflow._columns import Assignment, is_frame
from portflow._naming import Amount, Arcs, Naming, Record
from portflow._settings import solver
from portflow.errors import InfeasibleError, InputWarning

Native: TypeAlias = _core.Network | _core.Typing | _core.Equivalent | _core.Contract


class Request:
    """The options of one question, as `portflow-ask` names them. It notes any floats among them."""

    def __init__(self, question: str, naming: Naming) -> None:
        self.question, self.naming = question, naming
        self.options: Record = {}

    def set(self, **options: Any) -> Request:
        """Add options that are plain already. `None` leaves one at its default."""
        self.options.update((key, it) for key, it in options.items() if it is not None)
        return self

    def switches(self, **switches: object) -> Request:
        """Add options that are on or off."""
        return self.set(**{key: bool(value) for key, value in switches.items()})

    def physics(self, physics: bool) -> Request:
        """Let flows follow reactances and efficiencies. The answer's numbers are then floats."""
        if physics:
            self.naming = self.naming.given([0.5])
        return self.switches(physics=physics)

    def losses(self, survive: int | None, reliable: Arcs) -> Request:
        """Let so many arcs be lost, but for the `reliable`. A tuple is one arc's two ends."""
        if reliable is None:
            return self.set(survive=survive)
        if isinstance(reliable, str | tuple) or not isinstance(reliable, Iterable):
            reliable = [reliable]
        return self.set(survive=survive, reliable=[self.naming.arc(arc) for arc in reliable])

    def limits(self, **limits: Amount | None) -> Request:
        """Add numbers that steer the search, and so do not make the answer's numbers floats."""
        return self.set(**{key: _core.spelt(it) for key, it in limits.items() if it is not None})

    def amount(self, number: Amount) -> str:
        """A number that the answer depends on."""
        self.naming = self.naming.given([number])
        return _core.spelt(number)

    def values(self, at: Assignment | None) -> list[tuple[str, str]]:
        """The values of ports. A port that is named after a node also answers to the node."""
        items = () if at is None else at.items()
        return [(self.naming.name(port), self.amount(value)) for port, value in items]

    def at(self, at: Assignment | None) -> Request:
        """Add the values of ports."""
        return self.set(at=self.values(at))

    def assignments(self, rows: Any) -> Request:
        """Add a file, a table or dicts. In a table, an empty cell leaves its port free."""
        if rows is None or is_path(rows):
            return self.set(assignments=rows and {"file": existing(rows)})
        if is_frame(rows):
            cells = zip(rows.to_dict("records"), rows.notna().to_dict("records"), strict=True)
            rows = [{port: row[port] for port in row if filled[port]} for row, filled in cells]
        return self.set(assignments={"listed": [0, [self.values(row) for row in rows]]})

    def spelt(self, **changes: Any) -> str:
        """As JSON, with some options changed."""
        return json.dumps({self.question: {**self.options, **changes}}, default=_plain)

    def ask(self, parts: Native | Sequence[tuple[str, Native]]) -> _core.Answer:
        """Put it to one part or to several named ones. A witness comes in the user's own nodes."""
        answer = _core.ask(solver(), self.spelt(), named(parts))
        warn(answer.warnings())
        return feasible(answer, self.naming)


def named(parts: Native | Sequence[tuple[str, Native]]) -> Sequence[tuple[str, Native]]:
    return parts if isinstance(parts, Sequence) else [("the part", parts)]


def feasible(answer: _core.Answer, naming: Naming) -> _core.Answer:
    """The answer, unless it is the proof that there is no flow."""
    if not answer.is_infeasible():
        return answer
    error = InfeasibleError(answer.text(None).removeprefix("infeasible: "), answer.fields())
    error._naming = naming
    raise error


def _plain(value: Any) -> Any:
    """What JSON cannot spell by itself: NumPy's scalars, and other mappings."""
    if isinstance(value, Mapping):
        return dict(value)
    if hasattr(value, "item"):
        return value.item()
    raise TypeError(f"{value!r} is not a value for this keyword")


def is_path(value: object) -> bool:
    return isinstance(value, str | os.PathLike)


def existing(path: str | os.PathLike[str]) -> str:
    """The path, or Python's own exception for a file that is not there."""
    os.stat(path)
    return os.fspath(path)


def warn(messages: Iterable[str]) -> None:
    """Pass the library's warnings on, as from the first caller outside this package."""
    for message in messages:
        level, frame = 1, sys._getframe()
        while frame.f_back and frame.f_globals.get("__name__", "").startswith("portflow."):
            level, frame = level + 1, frame.f_back
        warnings.warn(message, InputWarning, stacklevel=level)
