"""A network, and the questions that it answers."""

from __future__ import annotations

import os
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, overload

from portflow import _core, _demands, _steps, results
from portflow._asking import Request
from portflow._columns import Assignment, Assignments
from portflow._graph import Graph
from portflow._naming import Amount, Arcs, Node, Number, Range, Record
from portflow._screening import Screenable
from portflow._security import Priced, Secure, Transfer, secured
from portflow._settings import solver
from portflow.errors import InputError, LimitError
from portflow.typings import Checkable, Typing

if TYPE_CHECKING:
    from typing_extensions import Unpack

Losses = Literal["arcs", "nodes", "pairs", "producers"]
Objective = Literal[
    "utilisation", "throughput", "cost", "hops", "delay", "shortest", "equilibrium", "system"
]


class Network(Graph, Checkable, Screenable):
    """A flow network. Each question raises `InfeasibleError` if no flow exists.

    Where a question takes `at`, that is a dict which fixes the values of some ports. With
    `physics`, flows follow reactances and efficiencies, and the numbers are checked floats. With
    `secure`, they also stay within the ratings after any one line's loss.
    """

    _native: _core.Network

    def typing(
        self,
        *,
        costs: bool = False,
        physics: bool = False,
        survive: int | None = None,
        reliable: Arcs = None,
    ) -> Typing:
        """The exact range through every set of ports. With `costs`, it keeps those too.

        With `survive`, the ranges hold whichever so many arcs are lost, but for the `reliable`.
        """
        request = self._losing("type", survive, reliable).physics(physics)
        request.set(wanted={"costs": bool(costs), "keep": True})
        typing = Typing(request.ask(self._native).part(), self._naming, survive)
        if not (physics or survive):
            typing._lineage = self._lineage
        return typing

    def type_of(
        self,
        ports: Any,
        *,
        physics: bool = False,
        survive: int | None = None,
        reliable: Arcs = None,
        **security: Unpack[Transfer],
    ) -> Range:
        """The least and the greatest net inflow through some ports, without a whole typing."""
        return self._type_of(ports, physics, survive, reliable, **security)

    def types(
        self,
        only: Iterable[Any] = (),
        *,
        physics: bool = False,
        survive: int | None = None,
        reliable: Arcs = None,
        **security: Unpack[Transfer],
    ) -> results.Table:
        """The range through every set of ports, or through each of the sets in `only`, as rows."""
        request = self._losing("type", survive, reliable).physics(physics).set(listed=True)
        request.set(wanted={"only": [self._naming.names(ports) for ports in only]})
        secured(request, security, Transfer)
        return results.Table(request.ask(self._native), request.naming)

    def flow(
        self,
        *,
        minimum: bool = False,
        at: Assignment | None = None,
        through: Any = None,
        largest_cut: bool = False,
        cuts: int | None = None,
        value_only: bool = False,
        physics: bool = False,
        **security: Unpack[Transfer],
    ) -> results.Flow:
        """The greatest flow through the inputs, or `through` other ports, with its cut.

        `cuts` lists that many of the minimum cuts.
        """
        request = self._request("flow").physics(physics).at(at)
        request.switches(minimum=minimum, largest_cut=largest_cut, value_only=value_only)
        request.set(through=None if through is None else self._naming.names(through), cuts=cuts)
        secured(request, security, Transfer)
        return results.Flow(request.ask(self._native), request.naming)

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
        between = self._of(builder.build(self._native), self._naming)
        return between.flow(through=[inlet] if taken else None, largest_cut=largest_cut)

    def max_flow_value(self, source: Node, sink: Node) -> Number:
        """The value alone of the greatest flow between two nodes."""
        return self.max_flow_values([(source, sink)])[0]

    def max_flow_values(self, pairs: Iterable[tuple[Node, Node]]) -> list[Number]:
        """The same for each of many pairs, in parallel."""
        naming = self._naming
        names = [(naming.name(source), naming.name(sink)) for source, sink in pairs]
        return self._request("between").set(pairs=names).ask(self._native).values(naming.has_floats)

    def weakest_cut(self) -> results.WeakestCut:
        """The least that can leave any proper set of nodes."""
        return results.WeakestCut(self._request("cuts").ask(self._native), self._naming)

    def cut_tree(self) -> results.CutTree:
        """A Gomory-Hu tree, for arcs that are alike both ways."""
        return results.CutTree(self._request("cuts").set(tree=True).ask(self._native), self._naming)

    @overload
    def serve(self, *, series: _steps.Tables, **options: Any) -> results.Timeline: ...
    @overload
    def serve(self, *, snapshots: Literal[True], **options: Any) -> results.Timeline: ...
    @overload
    def serve(self, **options: Any) -> results.Service: ...
    def serve(  # type: ignore[misc]
        self,
        *,
        at: Assignment | None = None,
        growth: bool = False,
        physics: bool = False,
        series: _steps.Tables = None,
        snapshots: bool = False,
        **security: Unpack[Secure],
    ) -> results.Service | results.Timeline:
        """The least demand that must go unserved. `growth` adds how far all of it could grow.

        With a `series` or the file's own `snapshots`, it answers for each step.
        """
        if series is not None or snapshots:
            request = self._over_time("serve", _steps.steps(series, snapshots), physics, at)
            answer = secured(request, security, Secure).switches(growth=growth).ask(self._native)
            return results.Timeline(answer, request.naming)._indexed_as(series)
        request = self._request("serve").physics(physics).at(at).switches(growth=growth)
        secured(request, security, Secure)
        return results.Service(request.ask(self._native), request.naming)

    def serve_each(
        self,
        rows: Assignments,
        *,
        growth: bool = False,
        physics: bool = False,
        **security: Unpack[Secure],
    ) -> results.Table:
        """What goes unserved under each of many assignments: dicts, a table or a file."""
        request = self._request("serve").physics(physics).assignments(rows).switches(growth=growth)
        secured(request, security, Secure)
        return results.Table(request.ask(self._native), request.naming)

    def _over_time(
        self, question: str, steps: Record, physics: bool, at: Assignment | None
    ) -> Request:
        request = self._request(f"{question}_series").set(steps=steps).physics(physics).at(at)
        if _steps.has_floats(steps):
            request.naming = request.naming.given([0.5])
        return request

    def risk(
        self,
        series: _steps.Tables = None,
        *,
        snapshots: bool = False,
        outage_rates: _steps.Tables = None,
        physics: bool = False,
        precision: Amount | None = None,
        seed: int = 0,
        time_limit: float | None = None,
        sample: bool = False,
        by: str | None = None,
    ) -> results.Risk:
        """The expected hours and energy short, when supplies and arcs fail at random.

        `series` is a file, a table or a dict of columns. `outage_rates` may also be `{name: rate}`.
        """
        request = self._request("risk").set(steps=_steps.steps(series, snapshots), seed=int(seed))
        request.set(outage_rates=_steps.rates(outage_rates), by=by)
        request.switches(physics=physics, sample=sample)
        request.limits(precision=precision, time_limit=time_limit)
        return results.Risk(request.ask(self._native), request.naming)

    def outages(
        self,
        of: Losses = "arcs",
        *,
        by: str | None = None,
        serve: bool = False,
        at: Assignment | None = None,
        top: int = 20,
        assignments: Assignments | None = None,
        physics: bool = False,
    ) -> results.Table:
        """The flow after each loss, or with `serve` the demand that goes unserved.

        Of pairs of arcs, it finds the `top` worst. `by` loses the nodes with each value of an
        attribute together. With `serve`, each loss is judged by the worst of the `assignments`.
        """
        request = self._outages(of, by, serve, at, top).physics(physics).assignments(assignments)
        return results.Table(request.ask(self._native), request.naming)

    def _outages(
        self, of: Losses, by: str | None, serve: bool, at: Assignment | None, top: int
    ) -> Request:
        return self._request("outages").at(at).set(of=of, by=by, top=top).switches(serve=serve)

    def upgrades(
        self,
        *,
        serve: bool = False,
        at: Assignment | None = None,
        assignments: Assignments | None = None,
        physics: bool = False,
    ) -> results.Table:
        """The arcs whose upgrade alone would raise the flow, or with `serve` serve more demand."""
        request = self._request("upgrades").physics(physics).at(at).assignments(assignments)
        request.switches(serve=serve)
        return results.Table(request.ask(self._native), request.naming)

    @overload
    def cost(self, *, series: _steps.Tables, **options: Any) -> results.Timeline: ...
    @overload
    def cost(self, *, snapshots: Literal[True], **options: Any) -> results.Timeline: ...
    @overload
    def cost(self, **options: Any) -> results.Cheapest: ...
    def cost(  # type: ignore[misc]
        self,
        *,
        maximum: bool = False,
        at: Assignment | None = None,
        ranges: bool = False,
        gap: Amount | None = None,
        value_only: bool = False,
        physics: bool = False,
        series: _steps.Tables = None,
        snapshots: bool = False,
        **security: Unpack[Priced],
    ) -> results.Cheapest | results.Timeline:
        """The cheapest flow, or the cheapest of the `maximum` flows.

        `ranges` adds how far each arc's cost may move. `gap` is for quadratic costs.
        With a `series` or the file's own `snapshots`, it answers for each step.
        """
        if series is not None or snapshots:
            if maximum or ranges:
                raise InputError("`maximum` and `ranges` are for one step, and not for a series")
            request = self._over_time("cost", _steps.steps(series, snapshots), physics, at)
            secured(request, security, Priced).limits(gap=gap).switches(value_only=value_only)
            answer = request.ask(self._native)
            return results.Timeline(answer, request.naming)._indexed_as(series)
        request = self._request("cost").physics(physics).at(at).limits(gap=gap)
        request.switches(maximum=maximum, ranges=ranges, value_only=value_only)
        secured(request, security, Priced)
        return results.Cheapest(request.ask(self._native), request.naming)

    def cost_each(
        self, rows: Assignments, *, physics: bool = False, **security: Unpack[Priced]
    ) -> results.Table:
        """The least cost under each of many assignments: dicts, a table or a file."""
        request = self._request("cost").physics(physics).assignments(rows).set(value_only=True)
        secured(request, security, Priced)
        return results.Table(request.ask(self._native), request.naming)

    def cost_curve(self, *, at: Assignment | None = None) -> results.CostCurve:
        """The least cost at each value of the flow."""
        request = self._request("cost").at(at).set(curve=True)
        return results.CostCurve(request.ask(self._native), request.naming)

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
        value_only: bool = False,
        survive: int | None = None,
        reliable: Arcs = None,
        nodes: bool = False,
        by: str | None = None,
        by_cost: bool = False,
        toll_weight: Amount | None = None,
        length_weight: Amount | None = None,
    ) -> results.Routing:
        """Route many commodities, each from its own origin to its own destination.

        `demands` is a file, a table, a matrix, `{(origin, destination): amount}`, or such triples.
        `by_cost` measures shortest paths by the arcs' costs, as reading a file with `cost` does.
        """
        request = self._request("route").limits(gap=gap, time_limit=time_limit)
        request.switches(shared=shared, outages=outages, value_only=value_only)
        request.switches(nodes=nodes, by_cost=by_cost).set(by=by).losses(survive, reliable)
        request.limits(toll_weight=toll_weight, length_weight=length_weight)
        request.set(objective=objective, scale=request.amount(scale))
        request.set(demands=_demands.spelt(request, demands, lambda: self.nodes))
        return results.Routing(request.ask(self._native), request.naming)

    def build(
        self,
        demands: Any = None,
        *,
        series: _steps.Tables = None,
        snapshots: bool = False,
        survive: int | None = None,
        reliable: Arcs = None,
        physics: bool = False,
        operating: bool = False,
        scale: Amount | None = None,
        shared: bool = False,
        gap: Amount | None = None,
    ) -> results.Expansion:
        """The cheapest widening of what has a `build_cost` that serves every demand.

        With `demands`, which are as for `route`, it is the cheapest in which those fit.
        """
        request = self._request("build").limits(gap=gap).losses(survive, reliable)
        request.switches(physics=physics, operating=operating, shared=shared)
        request.set(steps=_steps.steps(series, snapshots))
        request.set(scale=None if scale is None else request.amount(scale))
        if demands is not None:
            request.set(demands=_demands.spelt(request, demands, lambda: self.nodes))
        answer = request.ask(self._native)
        expansion = results.Expansion(answer, request.naming)
        expansion.network = self._of(answer.part(), request.naming)
        return expansion

    def split(
        self, parts: int | None = None, *, by: str | None = None, physics: bool = False
    ) -> dict[str, Network]:
        """So many balanced parts, or one for each value of an attribute. Cut arcs become ports."""
        if (parts is None) == (by is None):
            raise InputError("give either a number of parts, or an attribute to split `by`")
        pieces = self._native.split(solver(), parts or 0, by, bool(physics))
        named = {name: self._of(piece, self._naming) for name, piece in pieces}
        for piece, lineage in zip(named.values(), self._lineage.split(len(named)), strict=True):
            piece._lineage = lineage
        return named

    def reduce(self, *, physics: bool = False) -> Network:
        """A small network with the same typing. With `physics`, it is the Kron equivalent."""
        request = self._request("reduce").physics(physics)
        return self._of(request.ask(self._native).part(), request.naming)

    def plan(self, *, physics: bool = False) -> str:
        """What a full typing would run, and what that would take."""
        if physics:
            return self._request("plan").physics(physics).ask(self._native).text(None)
        return self._native.plan(solver())

    def report(
        self,
        path: str | os.PathLike[str],
        title: str | None = None,
        *,
        physics: bool = False,
        survive: int | None = None,
    ) -> None:
        """Write the report as `.html`, or its picture as `.svg` or `.dot`."""
        _core.report(solver(), self._native, path, title or Path(path).stem, physics, survive)

    def _repr_svg_(self) -> str | None:
        try:
            return _core.picture(solver(), self._native)
        except LimitError:
            return None
