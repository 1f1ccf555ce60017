"""Typings and contracts, and what is done with several parts."""

from __future__ import annotations

import json
import os
from collections.abc import Iterable, Mapping
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from portflow import _core, results
from portflow._asking import Request, existing
from portflow._columns import Assignment, Assignments
from portflow._lineage import Lineage
from portflow._naming import Amount, Arcs, Naming, Number, Range
from portflow._security import Transfer, secured
from portflow._settings import solver
from portflow.errors import InputError, LimitError, UndecidedError

if TYPE_CHECKING:
    import pandas as pd
    from typing_extensions import Unpack

    from portflow.network import Network


class Checkable:
    """Anything that says which values its ports can take."""

    _native: _core.Network | _core.Typing | _core.Equivalent | _core.Contract
    _naming: Naming
    _survive: int | None = None

    @cached_property
    def _lineage(self) -> Lineage:
        return Lineage()

    def _request(self, question: str) -> Request:
        return Request(question, self._naming)

    def _losing(self, question: str, survive: int | None, reliable: Arcs = None) -> Request:
        survive = self._survive if survive is None else survive
        return self._request(question).losses(survive, reliable)

    def check(
        self,
        values: Assignment | str | os.PathLike[str],
        *,
        tolerance: Amount | None = None,
        physics: bool = False,
        survive: int | None = None,
        reliable: Arcs = None,
        **security: Unpack[Transfer],
    ) -> results.Verdict:
        """Whether some flow gives the ports these values. Ports that are left out are free.

        `tolerance` accepts values that pass no type by more than that. With `survive`, there must
        be such a flow whichever so many arcs are lost, but for the `reliable`. In place of the
        values, it takes a GasLib `.scn` file.
        """
        request = self._losing("check", survive, reliable).physics(physics)
        if isinstance(values, str | os.PathLike):
            request.set(nomination=existing(values))
        else:
            request.at(values)
        request.limits(tolerance=tolerance)
        secured(request, security, Transfer)
        return results.Verdict(request.ask(self._native), request.naming)

    def check_each(
        self,
        rows: Assignments,
        *,
        tolerance: Amount | None = None,
        physics: bool = False,
        survive: int | None = None,
        reliable: Arcs = None,
        **security: Unpack[Transfer],
    ) -> results.Table:
        """The same for many assignments: dicts, or the rows of a table or a file."""
        request = self._losing("check", survive, reliable).physics(physics).assignments(rows)
        request.limits(tolerance=tolerance)
        secured(request, security, Transfer)
        return results.Table(request.ask(self._native), request.naming)

    def _type_of(
        self,
        ports: Any,
        physics: bool = False,
        survive: int | None = None,
        reliable: Arcs = None,
        **security: Unpack[Transfer],
    ) -> Range:
        wanted = {"only": [self._naming.names(ports)], "keep": True}
        request = self._losing("type", survive, reliable).physics(physics).set(wanted=wanted)
        secured(request, security, Transfer)
        answer = request.ask(self._native)
        if "survive" in request.options:
            return Range(*_rows(results.Table(answer, request.naming))[0][1])
        return Range(*answer.values(request.naming.has_floats))


def _rows(listed: results.Table) -> list[tuple[list[str], list[Number]]]:
    return [(row["ports"], [row["min"], row["max"]]) for row in listed]


def _by_set(types: list[tuple[list[str], list[Number]]]) -> dict[frozenset[str], Range]:
    return {frozenset(ports): Range(*bounds) for ports, bounds in types}


def _table(types: list[tuple[list[str], list[Number]]], exact: bool) -> pd.DataFrame:
    rows = ({"ports": tuple(ports), "min": low, "max": high} for ports, (low, high) in types)
    return results.frame(rows, exact)


class Typing(Checkable):
    """The exact range of net inflow through every set of ports, at any number of ports.

    One that was made with `survive` gives its guarantees, unless a call names a smaller `survive`.
    """

    _native: _core.Typing | _core.Equivalent

    def __init__(
        self, native: _core.Typing | _core.Equivalent, naming: Naming, survive: int | None = None
    ) -> None:
        """Typings come from `Network.typing`, `compose` and `read_typing`."""
        self._native, self._survive = native, survive
        self._naming = naming.given([0.5]) if self.physics else naming

    @property
    def physics(self) -> bool:
        """Whether it obeys reactances and efficiencies, as every question about it then does."""
        return isinstance(self._native, _core.Equivalent)

    @property
    def survive(self) -> int | None:
        """How many arcs its answers take to be lost."""
        return self._survive

    @property
    def saved_losses(self) -> int:
        """The most losses for which it holds guarantees."""
        return self._native.losses() if isinstance(self._native, _core.Typing) else 0

    @property
    def ports(self) -> dict[str, str]:
        """Each port's direction, by its name."""
        return dict(self._native.ports())

    @property
    def left_out(self) -> list[str]:
        """What its networks state, could change it, and was not used."""
        return self._native.left_out()

    @property
    def flow(self) -> Range | None:
        """The type of all the inputs, if there are any."""
        inputs = [name for name, direction in self.ports.items() if direction == "in"]
        return self.type_of(inputs) if inputs else None

    def type_of(self, ports: Any, *, survive: int | None = None) -> Range:
        """The least and the greatest of what enters through some ports, minus what leaves."""
        return self._type_of(ports, survive=survive)

    def _types(self, survive: int | None) -> list[tuple[list[str], list[Number]]]:
        request = self._losing("type", survive).set(wanted={"shape": "table"})
        if request.options.get("survive"):
            return _rows(results.Table(request.ask(self._native), self._naming))
        if isinstance(self._native, _core.Typing):
            return self._native.types(solver(), self._naming.has_floats)
        listed = results.Table(self._request("type").ask(self._native), self._naming)
        if "partial" in listed:
            raise LimitError("under physics, the types of at most 16 connected ports are listed")
        return _rows(listed)

    def types(self, *, survive: int | None = None) -> dict[frozenset[str], Range]:
        """The type of every set of connected ports, of which there may be at most 24."""
        return _by_set(self._types(survive))

    def to_pandas(self, *, exact: bool = False, survive: int | None = None) -> pd.DataFrame:
        """The same as a table. Fractions become floats unless `exact`."""
        return _table(self._types(survive), exact)

    def lean(self) -> Contract:
        """Only the bounds that the others do not imply."""
        request = self._request("type").set(lean=True, survive=self._survive or None)
        return Contract(request.ask(self._native).part(), self._naming)

    def to_network(self) -> Network:
        """A small network with this typing, and with its costs if it keeps them."""
        from portflow.network import Network

        if self._survive:
            raise InputError("a small network would not keep this typing's guarantees")
        naming = Naming(has_floats=self._naming.has_floats)
        if isinstance(self._native, _core.Equivalent):
            return Network._of(self._native.network(), naming)
        if (priced := self._native.priced(solver())) is not None:
            return Network._of(priced, naming)
        answer = self._request("reduce").ask(self._native)
        if not answer.is_yes():
            raise InputError(answer.text(None).removeprefix("no: "))
        return Network._of(answer.part(), naming)

    def write(self, path: str | os.PathLike[str], *, table: bool = False) -> None:
        """Save it with its guarantees as `.pft` or `.json`, or list it as `.csv`.

        A `table` of every set shows nothing else of the network.
        """
        form = Path(path).suffix[1:].lower()
        if form not in ("pft", "json", "csv"):
            raise InputError("a typing is written as .pft, .json or .csv")
        wanted = {"file": form, "shape": "table" if table or form == "csv" else "auto"}
        survive = self._survive or (None if form == "csv" else self.saved_losses or None)
        self._request("type").set(wanted=wanted, survive=survive).ask(self._native).write(
            solver(), path
        )

    def __eq__(self, other: object) -> bool:
        """Whether both have the same ports, in any order, and allow the same assignments."""
        if not isinstance(other, Typing):
            return NotImplemented
        survive = self._survive or None
        if self.ports != other.ports or survive != (other._survive or None):
            return False
        if survive or self._lineage != other._lineage:
            return self._is_equal(other, 60)
        # A network and the composition of its parts are equal by a theorem. On many ports, no
        # search may find a proof of that.
        try:
            return self._is_equal(other, 1)
        except UndecidedError:
            return True

    def _is_equal(self, other: Typing, seconds: float) -> bool:
        survive = self._survive or None
        forwards = compare(self, other, time_limit=seconds, survive=survive)
        if forwards.equal is not None:
            return forwards.equal
        return bool(forwards and compare(other, self, time_limit=seconds, survive=survive))

    def __repr__(self) -> str:
        losses = f", survive={self._survive}" if self._survive else ""
        return f"<Typing: {len(self.ports)} ports{losses}>"


class Contract(Checkable):
    """Ranges for some sets of ports, which need not be tight."""

    _native: _core.Contract

    def __init__(
        self,
        ports: Mapping[str, str] | _core.Contract,
        types: Mapping[Any, tuple[Amount, Amount]] | Naming,
    ) -> None:
        """From each port's direction, and the `(min, max)` of some ports or sets of ports.

        Contracts also come from `Typing.lean` and `read_typing`.
        """
        if isinstance(ports, _core.Contract) and isinstance(types, Naming):
            self._native, self._naming = ports, types
            return
        if not isinstance(ports, Mapping) or not isinstance(types, Mapping):
            raise TypeError("a contract takes a dict of ports' directions, and a dict of ranges")
        request = Request("type", Naming())
        stated = [
            {
                "ports": Naming().names(names),
                "min": request.amount(low),
                "max": request.amount(high),
            }
            for names, (low, high) in types.items()
        ]
        labels = [{"name": str(name), "direction": way} for name, way in ports.items()]
        text = json.dumps({"contract": True, "ports": labels, "types": stated})
        self._native, _ = _core.read_texts(solver(), [("the contract", text)], [])
        self._naming = request.naming

    @property
    def ports(self) -> dict[str, str]:
        """Each port's direction, by its name."""
        return dict(self._native.ports())

    def types(self) -> dict[frozenset[str], Range]:
        """The ranges that it states."""
        return _by_set(self._native.types(self._naming.has_floats))

    def to_pandas(self, *, exact: bool = False) -> pd.DataFrame:
        """The same as a table. Fractions become floats unless `exact`."""
        return _table(self._native.types(self._naming.has_floats), exact)

    def tighten(self) -> Contract:
        """The same assignments, with every bound reached by one of them."""
        return Contract(self._request("type").ask(self._native).part(), self._naming)

    def write(self, path: str | os.PathLike[str]) -> None:
        """Save it as `.json`, or list it as `.csv`."""
        self._native.write(path)

    def __repr__(self) -> str:
        return f"<Contract: {len(self.ports)} ports, {len(self.types())} types>"


def _joint_naming(parts: list[Checkable]) -> Naming:
    namings = [part._naming for part in parts]
    if namings and all(naming is namings[0] for naming in namings):
        return namings[0]
    return Naming(
        {name: node for naming in namings for name, node in naming.nodes.items()},
        is_counted=all(naming.is_counted for naming in namings),
        has_floats=any(naming.has_floats for naming in namings),
    )


def compose(
    parts: Iterable[Checkable] | Mapping[str, Checkable],
    bind: Iterable[tuple[str, str]] | Mapping[str, str] = (),
    *,
    physics: bool = False,
    survive: int | None = None,
    reliable: Arcs = None,
) -> Typing:
    """The typing of parts that are joined by ports of one name, and by the pairs in `bind`.

    The keys of a dict label its parts, whose ports are then `label.port`. A contract stands for
    all that it allows. With `survive`, the parts share so many losses.
    """
    if isinstance(parts, Mapping):
        named = list(parts.items())
    else:
        named = [(f"part {at}", part) for at, part in enumerate(parts)]
    naming = _joint_naming([part for _, part in named])
    natives = [(name, part._native) for name, part in named]
    pairs = list(bind.items() if isinstance(bind, Mapping) else bind)
    uses = list(enumerate(parts)) if isinstance(parts, Mapping) else None
    request = Request("compose", naming).set(wanted={"keep": True}, uses=uses, bind=pairs)
    request.physics(physics).losses(survive, reliable)
    typing = Typing(request.ask(natives).part(), naming, survive)
    if uses is None and not (pairs or physics or survive):
        typing._lineage = Lineage.composed([part._lineage for _, part in named])
    return typing


def compare(
    old: Checkable,
    new: Checkable,
    *,
    demonic: bool = False,
    time_limit: float = 60,
    physics: bool = False,
    survive: int | None = None,
    reliable: Arcs = None,
) -> results.Comparison:
    """Whether `new` carries all that `old` does. Each is a network, a typing or a contract.

    Past 24 connected ports, or under physics, it may raise `UndecidedError` after `time_limit`
    seconds. With `survive`, it compares their guarantees for each number of losses up to that.
    """
    naming = _joint_naming([old, new])
    request = Request("compare", naming).switches(demonic=demonic).limits(time_limit=time_limit)
    request.losses(survive, reliable)
    answer = request.physics(physics).ask([("old", old._native), ("new", new._native)])
    return results.Comparison(answer, request.naming)
