"""Answers. Each has the fields of the command's JSON, in the user's own nodes and numbers."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar, Generic, TypeVar

from portflow import _core, _steps
from portflow._naming import Fields, Naming, Node, Number, Range, Record, rounded
from portflow._old_pickles import typed
from portflow._settings import solver
from portflow.errors import InputError, LimitError
from portflow.records import (
    ArcFlow,
    Constraint,
    Cut,
    Estimate,
    MaybeNone,
    Model,
    Shortfall,
)

if TYPE_CHECKING:
    import numpy.typing as npt
    import pandas as pd

    from portflow._asking import Native
    from portflow.network import Network

T = TypeVar("T")


class _Field(Generic[T]):
    """A field of the JSON. One that an answer lacks is `None`."""

    def __init__(self, key: str = "") -> None:
        self._key = key

    def __set_name__(self, owner: type, name: str) -> None:
        self._key = self._key or name

    def __get__(self, result: Result | None, owner: type) -> T:
        return self if result is None else result.get(self._key)  # type: ignore[return-value]


class _Headline(_Field[T]):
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

    model = _Field[Model | MaybeNone]()
    """Whether `physics` was on, and what was `left_out`. It is `None` with nothing to say."""

    def __init__(
        self, answer: _core.Answer | Record, naming: Naming, subject: str | None = None
    ) -> None:
        """From the library's answer, or from its fields. `subject` is what its picture shows."""
        self._naming, self._subject = naming, subject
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
        """Write `.json`, `.csv` or `.geojson`, as the command's `-o` and `--decimals` do."""
        if self._answer is not None:
            return self._answer.write(path, decimals)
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
            return None if self._answer is None else self._answer.picture(solver(), self._subject)
        except (InputError, LimitError):
            return None


class FlowOnArcs(Result):
    """An answer with a signed flow on each arc, unless it is unbounded."""

    _table = ("arcs",)
    arcs = _Field[list[ArcFlow]]()
    supplies = _Field[dict[Node, Number]]()
    angles = _Field[dict[Node, float] | None]()
    limits = _Field[list[Record] | None]()
    """Under physics, the bounds that hold the answer back, each with its `weight`."""

    @cached_property
    def flows(self) -> list[Number]:
        """The flow on each arc, in the order of the arcs."""
        flows: list[Number] | None
        if self._answer is None:
            flows = None if self.arcs is None else [arc["flow"] for arc in self.arcs]
        else:
            flows = self._answer.flows(self._naming.has_floats)
        if flows is None:
            raise InputError("the answer is unbounded, so it has no flows")
        return flows

    def to_numpy(self) -> npt.NDArray[Any]:
        """The flows as int64 if that holds them all, and otherwise as float64."""
        import numpy as np

        packed = None if self._answer is None else self._answer.packed_flows()
        if packed is None:
            return np.array(
                [it if isinstance(it, int) else rounded(Fraction(it)) for it in self.flows]
            )
        return np.frombuffer(bytearray(packed[1]), dtype=packed[0])

    def _extra(self, key: str, *, paths: bool = False, measures: bool = False) -> Any:
        return self._naming.own((self._native().details(paths, measures) or {}).get(key))

    def paths(self) -> list[Record]:
        """The flow as paths, each with its `nodes`, `arcs` and `amount`."""
        return self._extra("paths", paths=True) or []

    def cycles(self) -> list[Record]:
        """What is left beside the paths, where bounds or costs force it round."""
        return self._extra("cycles", paths=True) or []

    def measures(self) -> Record | None:
        """`arcs_used`, `utilisation` and `delay`."""
        measures: Record | None = self._extra("measures", measures=True)
        return measures


class Flow(FlowOnArcs):
    """A greatest or least flow, and the cut that proves it."""

    _shown = ("value",)
    value = _Headline[Number | MaybeNone]()
    range = _Field[Range | MaybeNone]("flow")
    cut = _Field[Cut | MaybeNone]()
    cuts = _Field[list[Cut] | MaybeNone]()
    more = _Field[bool | MaybeNone]()
    path = _Field[list[int] | MaybeNone]()
    ties = _Field[dict[str, Number] | MaybeNone]()
    """Beside supplies, the net flow over the ties of each group."""


class Risk(Result):
    """Expected shortfalls over a series. Each figure is a dict of `mean`, `low` and `high`."""

    _shown = ("method", "shortfall_hours", "unserved_energy")
    method = _Field[str]()
    shortfall_hours = _Field[Estimate]()
    unserved_energy = _Field[Estimate]()
    shortfall_days = _Field[Estimate]()
    shortfall_peak_days = _Field[Estimate]()
    shortfall_events = _Field[Estimate]()
    samples = _Field[int]()
    precise = _Field[bool]()
    nodes = _Field[list[Record]]()
    areas = _Field[list[Record]]()
    arcs = _Field[list[Record]]()
    supplies = _Field[list[Record]]()

    def to_pandas(self, field: str | None = None, *, exact: bool = False) -> pd.DataFrame:
        """The `nodes`, or another list, with three columns for each figure."""

        def cells(row: Record) -> Iterable[tuple[str, Any]]:
            for key, value in row.items():
                if isinstance(value, dict):
                    yield key, value["mean"]
                    yield from ((f"{key}_{end}", value[end]) for end in ("low", "high"))
                else:
                    yield key, value

        rows = self[field or "nodes"]
        return frame([rows] if isinstance(rows, dict) else (dict(cells(it)) for it in rows), exact)


class Timeline(Result):
    """What is served, or what it costs, over a series, with a row of `results` for each step.

    Its tables have a row for each step too. They keep the index of a series that was a table with
    such rows, and otherwise have the steps' names.
    """

    _shown = ("feasible", "results")
    _index: Any = None
    feasible = _Field[bool]()
    cost = _Field[Number | MaybeNone]()
    bound = _Field[Number | MaybeNone]()
    demand_energy = _Field[Number | MaybeNone]()
    unserved_energy = _Field[Number | MaybeNone]()
    stranded_energy = _Field[Number | MaybeNone]()
    burns = _Field[list[int | str] | None]()
    results = _Field[list[Record]]()

    def _indexed_as(self, series: Any) -> Timeline:
        self._index = _steps.index_of(series)
        return self

    def __reduce__(self) -> tuple[Any, ...]:  # type: ignore[override]
        return (*super().__reduce__(), {"_index": self._index})

    def _frame(self, rows: Iterable[Record], exact: bool) -> pd.DataFrame:
        return frame(rows, exact).set_axis(_steps.index(self.results, self._index))

    def to_pandas(self, field: str | None = None, *, exact: bool = False) -> pd.DataFrame:
        """Each step's hours and rates."""
        if field not in (None, "results"):
            return super().to_pandas(field, exact=exact)

        def is_figure(key: str, value: Any) -> bool:
            return key not in ("step", "name", "snapshot") and not isinstance(value, list | dict)

        rows = ({key: it for key, it in row.items() if is_figure(key, it)} for row in self.results)
        return self._frame(rows, exact)

    def prices(self, *, exact: bool = False) -> pd.DataFrame:
        """Each node's price."""
        return self._frame((row.get("prices", {}) for row in self.results), exact)

    def levels(self, *, exact: bool = False) -> pd.DataFrame:
        """Each store's level at the end of the step, under its name or else its node."""
        return self._each("stores", "level", exact)

    def supplies(self, *, exact: bool = False) -> pd.DataFrame:
        """What each supply puts in, under its name or else its node. A demand is negative."""
        if any("separate_supplies" in row for row in self.results):
            return self._each("separate_supplies", "supply", exact)
        return self._frame((row.get("supplies", {}) for row in self.results), exact)

    def flows(self, *, exact: bool = False) -> pd.DataFrame:
        """The flow on each arc, under its name or else its position."""
        return self._each("arcs", "flow", exact)

    def _each(self, listed: str, value: str, exact: bool) -> pd.DataFrame:
        """A column for each entry of a list. Two may have one label."""
        lists = [row.get(listed, []) for row in self.results]
        table = self._frame((dict(enumerate(it[value] for it in own)) for own in lists), exact)
        labels = (it["name"] or it.get("node", at) for at, it in enumerate(max(lists, key=len)))
        return table.set_axis(list(labels), axis="columns")


class Service(FlowOnArcs):
    """The least demand that must go unserved, and who goes short."""

    _shown = ("unserved", "demand")
    unserved = _Headline[Number]()
    demand = _Field[Number]()
    stranded = _Field[Number]()
    growth = _Field[Number | MaybeNone]()
    short = _Field[list[Shortfall]]()
    cut = _Field[Cut]()


class Cheapest(FlowOnArcs):
    """A cheapest flow, and the prices that prove it."""

    _shown = ("cost",)
    cost = _Headline[Number]()
    bound = _Field[Number]()
    value = _Field[Number | MaybeNone]()
    prices = _Field[dict[Node, Number]]()
    cycle = _Field[list[int] | MaybeNone]()
    overloads = _Field[list[Record] | MaybeNone]()
    """With `overload_cost`, each `arc` that passes its rating, and its `excess`."""


class CostCurve(Result):
    """The least cost at each value of the flow: its ends and corners."""

    _table = _shown = ("curve",)
    curve = _Field[list[Record]]()


class Routing(Result):
    """Routes that attain a value, and lengths that prove a bound."""

    _table = ("outages", "arcs")
    _shown = ("objective", "value", "fits")
    objective = _Field[str]()
    value = _Field[Number]()
    bound = _Field[Number]()
    within_gap = _Field[bool]()
    fits = _Field[bool | MaybeNone]()
    routes = _Field[list[Record]]()
    arcs = _Field[list[Record]]()
    short = _Field[list[Record] | MaybeNone]()
    measures = _Field[Record]()
    shortest = _Field[Number | None]()
    """Beside the least utilisation, that of shortest paths."""
    total_time = _Field[float | None]()
    pairs = _Field[list[Record] | None]()
    """In an equilibrium, each demand with the `time` that its trips take."""
    survives = _Field[bool | None]()
    failing = _Field[int | None]()
    outages = _Field[list[Record] | None]()
    upgrades = _Field[list[Record]]()
    """What holds the value back. Each `gain` is an estimate, and so a float."""


class Expansion(Result):
    """What to build, and a bound on the cost of anything else that would do."""

    _table = ("build",)
    _shown = ("cost", "build")
    cost = _Field[Number]()
    bound = _Field[Number]()
    within_gap = _Field[bool]()
    operating_cost = _Field[Number | None]()
    build = _Field[list[Record]]()
    network: Network | None = None
    """The widened network. A result that was pickled has none."""


class WeakestCut(Result):
    """The least that can leave any proper set of nodes."""

    _shown = ("value",)
    value = _Headline[Number]()
    cut = _Field[Cut]()
    reason = _Field[str | MaybeNone]()


class CutTree(Result):
    """A Gomory-Hu tree."""

    _table = _shown = ("tree",)
    tree = _Field[list[Record]]()


class Table(Result):
    """A row for each loss, upgrade, assignment or set of ports."""

    _table = ("outages", "pairs", "upgrades", "results", "types")
    _shown = ("rows",)

    @property
    def rows(self) -> list[Record]:
        """The rows. Pairs come worst first, and the others in the order of their input."""
        rows: list[Record] = self[next(key for key in self._table if key in self)]
        return rows

    def __iter__(self) -> Iterator[Record]:
        return iter(self.rows)

    def __len__(self) -> int:
        return len(self.rows)

    def __bool__(self) -> bool:
        """An answer is there even if it has no rows."""
        return True


class Screening(Result):
    """The flows of one dispatch, and the overloads after each loss. It is true if it has none."""

    _table = ("results", "pairs", "outages")
    _shown = ("secure",)
    secure = _Field[bool]()
    arcs = _Field[list[Record]]()
    angles = _Field[dict[Node, float]]()
    references = _Field[list[Record]]()
    overloaded = _Field[list[int]]()
    outages = _Field[list[Record]]()
    pairs = _Field[list[Record] | MaybeNone]()
    islanding_pairs = _Field[int | MaybeNone]()
    results = _Field[list[Record] | MaybeNone]()
    """With steps, a row for each, in place of the other lists."""

    def __bool__(self) -> bool:
        return self.secure


class Domain(Result):
    """All that the ports can carry together, as bounds on weighted sums of their values."""

    _table = _shown = ("facets",)
    facets = _Field[list[Record]]()


class Verdict(Result):
    """Whether ports can take some values. It is true if they can."""

    _shown = ("satisfied",)
    satisfied = _Field[bool]()
    tightest = _Field[Constraint | MaybeNone]()
    violated = _Field[Constraint | MaybeNone]()
    room = _Field[Number | MaybeNone]()
    lost = _Field[list[int] | MaybeNone]()
    """Under `survive`, the arcs of a network whose loss makes it a no."""
    cut = _Field[Cut | MaybeNone]()

    def __bool__(self) -> bool:
        return self.satisfied


class Comparison(Result):
    """Whether a new part can replace an old one. It is true if it can."""

    _shown = ("substitutable", "equal")
    substitutable = _Field[bool]()
    equal = _Field[bool | MaybeNone]()
    witness = _Field[dict[str, Number] | MaybeNone]()
    violated = _Field[Record | MaybeNone]()
    """Under `survive`, the `ports` and the number of `losses` at which `new` is short of `old`."""
    lost = _Field[list[int] | MaybeNone]()
    input_safe = _Field[bool | MaybeNone]()
    output_safe = _Field[bool | MaybeNone]()

    def __bool__(self) -> bool:
        return self.substitutable
