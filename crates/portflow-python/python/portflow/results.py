"""Answers. Each has the fields of the command's JSON, in the user's own nodes and numbers."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any

from portflow import _steps
from portflow._naming import Node, Number, Range, Record, rounded
from portflow._result import Field, Headline
from portflow._result import Result as Result  # noqa: PLC0414
from portflow._result import frame as frame  # noqa: PLC0414
from portflow.errors import InputError
from portflow.records import (
    ArcFlow,
    Constraint,
    Cut,
    Estimate,
    MaybeNone,
    Shortfall,
)

if TYPE_CHECKING:
    import numpy.typing as npt
    import pandas as pd

    from portflow.network import Network


class FlowOnArcs(Result):
    """An answer with a signed flow on each arc, unless it is unbounded."""

    _table = ("arcs",)
    arcs = Field[list[ArcFlow]]()
    supplies = Field[dict[Node, Number]]()
    angles = Field[dict[Node, float] | None]()
    limits = Field[list[Record] | None]()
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
    value = Headline[Number | MaybeNone]()
    range = Field[Range | MaybeNone]("flow")
    cut = Field[Cut | MaybeNone]()
    cuts = Field[list[Cut] | MaybeNone]()
    more = Field[bool | MaybeNone]()
    path = Field[list[int] | MaybeNone]()
    ties = Field[dict[str, Number] | MaybeNone]()
    """Beside supplies, the net flow over the ties of each group."""


class Risk(Result):
    """Expected shortfalls over a series. Each figure is a dict of `mean`, `low` and `high`."""

    _shown = ("method", "shortfall_hours", "unserved_energy")
    method = Field[str]()
    shortfall_hours = Field[Estimate]()
    unserved_energy = Field[Estimate]()
    shortfall_days = Field[Estimate]()
    shortfall_peak_days = Field[Estimate]()
    shortfall_events = Field[Estimate]()
    samples = Field[int]()
    precise = Field[bool]()
    nodes = Field[list[Record]]()
    areas = Field[list[Record]]()
    arcs = Field[list[Record]]()
    supplies = Field[list[Record]]()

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
    feasible = Field[bool]()
    cost = Field[Number | MaybeNone]()
    bound = Field[Number | MaybeNone]()
    demand_energy = Field[Number | MaybeNone]()
    unserved_energy = Field[Number | MaybeNone]()
    stranded_energy = Field[Number | MaybeNone]()
    burns = Field[list[int | str] | None]()
    results = Field[list[Record]]()

    def _indexed_as(self, series: Any) -> Timeline:
        self._index = _steps.index_of(series)
        return self

    def __reduce__(self) -> tuple[Any, ...]:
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
        rows = ({str(at): it[value] for at, it in enumerate(own)} for own in lists)
        table = self._frame(rows, exact)
        labels = (it["name"] or it.get("node", at) for at, it in enumerate(max(lists, key=len)))
        return table.set_axis(list(labels), axis="columns")


class Service(FlowOnArcs):
    """The least demand that must go unserved, and who goes short."""

    _shown = ("unserved", "demand")
    unserved = Headline[Number]()
    demand = Field[Number]()
    stranded = Field[Number]()
    growth = Field[Number | MaybeNone]()
    short = Field[list[Shortfall]]()
    cut = Field[Cut]()


class Cheapest(FlowOnArcs):
    """A cheapest flow, and the prices that prove it."""

    _shown = ("cost",)
    cost = Headline[Number]()
    bound = Field[Number]()
    value = Field[Number | MaybeNone]()
    prices = Field[dict[Node, Number]]()
    cycle = Field[list[int] | MaybeNone]()
    overloads = Field[list[Record] | MaybeNone]()
    """With `overload_cost`, each `arc` that passes its rating, and its `excess`."""


class CostCurve(Result):
    """The least cost at each value of the flow: its ends and corners."""

    _table = _shown = ("curve",)
    curve = Field[list[Record]]()


class Routing(Result):
    """Routes that attain a value, and lengths that prove a bound."""

    _table = ("outages", "arcs")
    _shown = ("objective", "value", "fits")
    objective = Field[str]()
    value = Field[Number]()
    bound = Field[Number]()
    within_gap = Field[bool]()
    fits = Field[bool | MaybeNone]()
    routes = Field[list[Record]]()
    arcs = Field[list[Record]]()
    short = Field[list[Record] | MaybeNone]()
    measures = Field[Record]()
    shortest = Field[Number | None]()
    """Beside the least utilisation, that of shortest paths."""
    total_time = Field[float | None]()
    pairs = Field[list[Record] | None]()
    """In an equilibrium, each demand with the `time` that its trips take."""
    survives = Field[bool | None]()
    failing = Field[int | None]()
    outages = Field[list[Record] | None]()
    upgrades = Field[list[Record]]()
    """What holds the value back. Each `gain` is an estimate, and so a float."""


class Expansion(Result):
    """What to build, and a bound on the cost of anything else that would do."""

    _table = ("build",)
    _shown = ("cost", "build")
    cost = Field[Number]()
    bound = Field[Number]()
    within_gap = Field[bool]()
    operating_cost = Field[Number | None]()
    build = Field[list[Record]]()
    network: Network | None = None
    """The widened network. A result that was pickled has none."""


class WeakestCut(Result):
    """The least that can leave any proper set of nodes."""

    _shown = ("value",)
    value = Headline[Number]()
    cut = Field[Cut]()
    reason = Field[str | MaybeNone]()


class CutTree(Result):
    """A Gomory-Hu tree."""

    _table = _shown = ("tree",)
    tree = Field[list[Record]]()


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
    secure = Field[bool]()
    arcs = Field[list[Record]]()
    angles = Field[dict[Node, float]]()
    references = Field[list[Record]]()
    overloaded = Field[list[int]]()
    outages = Field[list[Record]]()
    pairs = Field[list[Record] | MaybeNone]()
    islanding_pairs = Field[int | MaybeNone]()
    results = Field[list[Record] | MaybeNone]()
    """With steps, a row for each, in place of the other lists."""

    def __bool__(self) -> bool:
        return self.secure


class Domain(Result):
    """All that the ports can carry together, as bounds on weighted sums of their values."""

    _table = _shown = ("facets",)
    facets = Field[list[Record]]()


class Verdict(Result):
    """Whether ports can take some values. It is true if they can."""

    _shown = ("satisfied",)
    satisfied = Field[bool]()
    tightest = Field[Constraint | MaybeNone]()
    violated = Field[Constraint | MaybeNone]()
    room = Field[Number | MaybeNone]()
    lost = Field[list[int] | MaybeNone]()
    """Under `survive`, the arcs of a network whose loss makes it a no."""
    cut = Field[Cut | MaybeNone]()

    def __bool__(self) -> bool:
        return self.satisfied


class Comparison(Result):
    """Whether a new part can replace an old one. It is true if it can."""

    _shown = ("substitutable", "equal")
    substitutable = Field[bool]()
    equal = Field[bool | MaybeNone]()
    witness = Field[dict[str, Number] | MaybeNone]()
    violated = Field[Record | MaybeNone]()
    """Under `survive`, the `ports` and the number of `losses` at which `new` is short of `old`."""
    lost = Field[list[int] | MaybeNone]()
    input_safe = Field[bool | MaybeNone]()
    output_safe = Field[bool | MaybeNone]()

    def __bool__(self) -> bool:
        return self.substitutable
