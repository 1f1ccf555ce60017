"""A network, and the questions that it answers."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from portflow import _core, results
from portflow._columns import Assignment, Assignments, assignments, is_frame, require_column
from portflow._graph import Graph
from portflow._naming import Amount, Naming, Node, Number, Range
from portflow._settings import ask, warn
from portflow._sources import SOURCES, TARGETS
from portflow.errors import InputError, LimitError
from portflow.typings import Checkable, Typing

if TYPE_CHECKING:
    from portflow._core import _OutageOptions

Losses = Literal["arcs", "nodes", "pairs", "producers"]
Objective = Literal["utilisation", "throughput", "cost", "hops", "delay"]


class Network(Graph, Checkable):
    """A flow network. Each question raises `InfeasibleError` if no flow exists.

    Where a question takes `at`, that is a dict which fixes the values of some ports.
    """

    _native: _core.Network

    def _at(self, at: Assignment | None) -> tuple[Naming, list[tuple[str, Amount]]]:
        values = self._naming.values(at)
        return self._naming.given(value for _, value in values), values

    def typing(self, *, costs: bool = False) -> Typing:
        """The exact range through every set of ports. With `costs`, it keeps those too."""
        return Typing(ask(self._naming, _core.typing, self._native, costs), self._naming)

    def type_of(self, ports: Any) -> Range:
        """The least and the greatest net inflow through some ports, without a whole typing."""
        naming = self._naming
        return Range(
            *ask(naming, _core.type_of, self._native, naming.names(ports), naming.has_floats)
        )

    def flow(
        self,
        *,
        minimum: bool = False,
        at: Assignment | None = None,
        through: Any = None,
        largest_cut: bool = False,
        cuts: int | None = None,
    ) -> results.Flow:
        """The greatest flow through the inputs, or `through` other ports, with its cut.

        `cuts` lists that many of the minimum cuts.
        """
        naming, values = self._at(at)
        options: _core._FlowOptions = {
            "minimum": minimum,
            "at": values,
            "through": None if through is None else naming.names(through),
            "largest_cut": largest_cut,
            "cuts": cuts,
        }
        return results.Flow(ask(naming, _core.flow, self._native, options), naming)

    def max_flow(self, source: Any, sink: Any, *, largest_cut: bool = False) -> results.Flow:
        """The greatest flow between two nodes, or lists of nodes. Ports and supplies are left out.

        The answer's arcs are the network's, and then those that were added for the two ends.
        """
        sources, sinks = self._naming.names(source), self._naming.names(sink)
        builder, taken = _core.Builder.of_links(self._native, sources, sinks), self.ports
        inlet, outlet = "source", "sink"
        while inlet in taken or outlet in taken:
            inlet, outlet = f"{inlet}'", f"{outlet}'"
        builder.port(inlet, "in", sources)
        builder.port(outlet, "out", sinks)
        between = self._of(builder.build(), self._naming)
        return between.flow(through=[inlet] if taken else None, largest_cut=largest_cut)

    def max_flow_value(self, source: Node, sink: Node) -> Number:
        """The value alone of the greatest flow between two nodes."""
        return self.max_flow_values([(source, sink)])[0]

    def max_flow_values(self, pairs: Iterable[tuple[Node, Node]]) -> list[Number]:
        """The same for each of many pairs, in parallel."""
        naming = self._naming
        names = [(naming.name(source), naming.name(sink)) for source, sink in pairs]
        return ask(naming, _core.between, self._native, names, naming.has_floats)

    def weakest_cut(self) -> results.WeakestCut:
        """The least that can leave any proper set of nodes."""
        return results.WeakestCut(ask(self._naming, _core.weakest_cut, self._native), self._naming)

    def cut_tree(self) -> results.CutTree:
        """A Gomory-Hu tree, for arcs that are alike both ways."""
        return results.CutTree(ask(self._naming, _core.cut_tree, self._native), self._naming)

    def serve(self, *, at: Assignment | None = None, growth: bool = False) -> results.Service:
        """The least demand that must go unserved. `growth` adds how far all of it could grow."""
        naming, values = self._at(at)
        return results.Service(ask(naming, _core.serve, self._native, values, growth), naming)

    def serve_each(self, rows: Assignments) -> results.Table:
        """What goes unserved under each of many assignments: dicts, or the rows of a table."""
        naming, values = assignments(self._naming, rows)
        return results.Table(ask(naming, _core.serve_each, self._native, values, 0), naming)

    def outages(
        self,
        of: Losses = "arcs",
        *,
        by: str | None = None,
        serve: bool = False,
        at: Assignment | None = None,
        top: int = 20,
    ) -> results.Table:
        """The flow after each loss, or with `serve` the demand that goes unserved.

        Of pairs of arcs, it finds the `top` worst. `by` loses the nodes with each value of an
        attribute together.
        """
        naming, options = self._outage_options(of, by, serve, at, top)
        return results.Table(ask(naming, _core.outages, self._native, options), naming)

    def _outage_options(
        self, of: Losses, by: str | None, serve: bool, at: Assignment | None, top: int
    ) -> tuple[Naming, _OutageOptions]:
        naming, values = self._at(at)
        return naming, {
            "of": of,
            "by": by,
            "serve": serve,
            "at": values,
            "top": top,
            "batch": (0, 1),
        }

    def upgrades(self, *, serve: bool = False, at: Assignment | None = None) -> results.Table:
        """The arcs whose upgrade alone would raise the flow, or with `serve` serve more demand."""
        naming, values = self._at(at)
        return results.Table(ask(naming, _core.upgrades, self._native, values, serve), naming)

    def cost(
        self,
        *,
        maximum: bool = False,
        at: Assignment | None = None,
        ranges: bool = False,
        gap: Amount | None = None,
    ) -> results.Cheapest:
        """The cheapest flow, or the cheapest of the `maximum` flows.

        `ranges` adds how far each arc's cost may move. `gap` is for quadratic costs.
        """
        naming, values = self._at(at)
        options: _core._CostOptions = {
            "maximum": maximum,
            "at": values,
            "gap": gap,
            "ranges": ranges,
        }
        return results.Cheapest(ask(naming, _core.cost, self._native, options), naming)

    def cost_each(self, rows: Assignments) -> results.Table:
        """The least cost under each of many assignments: dicts, or the rows of a table."""
        naming, values = assignments(self._naming, rows)
        return results.Table(ask(naming, _core.cost_each, self._native, values, 0), naming)

    def cost_curve(self) -> results.CostCurve:
        """The least cost at each value of the flow."""
        return results.CostCurve(ask(self._naming, _core.cost_curve, self._native), self._naming)

    def route(
        self,
        demands: Any,
        objective: Objective = "utilisation",
        *,
        scale: Amount = 1,
        gap: Amount | None = None,
        shared: bool = False,
        time_limit: float | None = None,
        outages: bool = False,
    ) -> results.Routing:
        """Route many commodities, each from its own origin to its own destination.

        `demands` is a file, a table, `{(origin, destination): amount}`, or such triples.
        """
        if isinstance(demands, str | os.PathLike):
            rows, warnings = _core.read_demands(self._native, Path(demands))
            warn(warnings)
        else:
            name = self._naming.name
            rows = [(name(start), name(end), amount) for start, end, amount in _triples(demands)]
        naming = self._naming.given([scale, *(row[2] for row in rows)])
        options: _core._RouteOptions = {
            "objective": objective,
            "scale": scale,
            "gap": gap,
            "shared": shared,
            "time_limit": time_limit,
            "outages": outages,
        }
        return results.Routing(ask(naming, _core.route, self._native, rows, options), naming)

    def split(self, parts: int | None = None, *, by: str | None = None) -> dict[str, Network]:
        """So many balanced parts, or one for each value of an attribute. Cut arcs become ports."""
        if (parts is None) == (by is None):
            raise InputError("give either a number of parts, or an attribute to split `by`")
        pieces = ask(self._naming, self._native.split, parts or 0, by)
        return {name: self._of(piece, self._naming) for name, piece in pieces}

    def reduce(self) -> Network:
        """A small network with the same typing."""
        return self._of(ask(self._naming, self._native.reduce), self._naming)

    def plan(self) -> str:
        """What a full typing would run, and what that would take."""
        return ask(self._naming, self._native.plan)

    def report(self, path: str | os.PathLike[str], title: str | None = None) -> None:
        """Write the report as `.html`, or its picture as `.svg` or `.dot`."""
        ask(self._naming, _core.report, self._native, path, title or Path(path).stem)

    def _repr_svg_(self) -> str | None:
        try:
            return ask(self._naming, _core.picture, self._native)
        except LimitError:
            return None


def _triples(demands: Any) -> Iterable[tuple[Any, Any, Any]]:
    if is_frame(demands):
        usual = (SOURCES, TARGETS, ("amount", "demand"))
        starts, ends, amounts = (demands[require_column(demands, None, it)] for it in usual)
        return zip(starts, ends, amounts, strict=True)
    if isinstance(demands, Mapping):
        return ((start, end, amount) for (start, end), amount in demands.items())
    return demands  # type: ignore[no-any-return]
