"""The same answers from a Dask cluster. It needs the extra `portflow[dask]`.

Each task uses one thread, as Dask expects. Nothing is scattered: every input is in the scheduler's
graph, so whatever a dead worker held is computed again.
"""

from __future__ import annotations

import pickle
import time
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from functools import partial
from itertools import chain, cycle
from typing import Any, TypeVar

from portflow import _core, _steps
from portflow._asking import Native, Request, feasible, named, warn
from portflow._batches import Batch, Joined
from portflow._columns import Assignment, Assignments
from portflow._naming import Amount, Fields, Naming, Node, Number, Record
from portflow._settings import Settings, current
from portflow.errors import InfeasibleError, InputError
from portflow.network import Losses, Network
from portflow.results import Risk, Table, Timeline
from portflow.typings import Checkable, Typing

T = TypeVar("T")

_MOST_SHARES = 32
"""The batches in a round of samples."""


class _Cluster:
    """A client, and the settings that its tasks take from the caller."""

    def __init__(self, client: Any, naming: Naming) -> None:
        if client is None:
            from distributed import get_client

            client = get_client()
        self.client, self.naming = client, naming
        self.settings = Settings(**{**current.get(), "threads": current.get()["threads"] or 1})
        self.slots = [worker for worker, count in client.nthreads().items() for _ in range(count)]

    def load(self, native: object) -> Any:
        """A future of a network, which Dask then copies to each worker at most once."""
        return self.client.submit(partial(pickle.loads, pickle.dumps(native)), pure=False)

    def submit(self, question: Callable[..., Any], *inputs: Any, **where: Any) -> Any:
        return self.client.submit(
            partial(_run, self.settings, question), *inputs, pure=False, **where
        )

    def spread(self, native: object, questions: Iterable[Callable[..., T]]) -> list[T]:
        """Put each question to one network. Left alone, Dask would queue them all beside it."""
        # The bytes travel, so that workers unpack side by side and none packs the network again.
        packed = self.client.submit(partial(bytes, pickle.dumps(native)), pure=False)
        loaded: dict[str | None, Any] = {}
        answers = []
        workers: list[str | None] = [*self.slots] or [None]
        for question, worker in zip(questions, cycle(workers)):
            home = {"workers": [worker], "allow_other_workers": True} if worker else {}
            if worker not in loaded:
                loaded[worker] = self.client.submit(pickle.loads, packed, pure=False, **home)
            answers.append(self.submit(question, loaded[worker], **home))
        return self.gather(answers)

    def gather(self, futures: list[Any]) -> list[Any]:
        try:
            return list(self.client.gather(futures))
        except InfeasibleError as error:
            error._naming = self.naming
            raise

    def count(self, batches: int | None) -> int:
        if batches is not None and batches < 1:
            raise InputError("there must be at least one batch")
        return batches or max(1, len(self.slots))

    def cut(self, items: Sequence[T], batches: int | None) -> list[tuple[int, Sequence[T]]]:
        """Runs of about one length, each after its start. There is one even with no items."""
        size = max(1, -(-len(items) // self.count(batches)))
        return [(at, items[at : at + size]) for at in range(0, max(1, len(items)), size)]


def _run(chosen: Settings, question: Callable[..., T], *inputs: Any) -> T:
    return question(_core.Solver(**chosen), *inputs)


def _answer(solver: _core.Solver, request: str, parts: Any) -> _core.Answer:
    return feasible(_core.ask(solver, request, named(parts)), Naming())


def _merge(solver: _core.Solver, *parts: Native, names: Sequence[str]) -> Any:
    """The typing of one network, or of some typings together."""
    request = Request("compose" if len(parts) > 1 else "type", Naming()).spelt(
        wanted={"keep": True}
    )
    return _answer(solver, request, list(zip(names, parts, strict=True))).part()


def _fields(solver: _core.Solver, native: Native, *, request: str) -> tuple[Record, list[str]]:
    answer = _answer(solver, request, native)
    return answer.fields(), answer.warnings()


def _values(solver: _core.Solver, native: Native, *, request: str, floats: bool) -> list[Number]:
    return _answer(solver, request, native).values(floats)


def _batch(solver: _core.Solver, native: Native, *, request: str) -> Batch:
    return Batch.of(_answer(solver, request, native))


def _batches(cluster: _Cluster, native: Native, requests: Iterable[str]) -> list[Batch]:
    return cluster.spread(native, (partial(_batch, request=it) for it in requests))


def typing(
    network: Network, parts: int = 16, *, by: str | None = None, client: Any = None
) -> Typing:
    """The network's typing: its parts are compacted on the workers, and merged up a tree.

    `by` splits by a node attribute instead. The ports may come in another order.
    """
    cluster = _Cluster(client, network._naming)
    count = None if by else min(parts, network._native.size()[0])
    pieces = network.split(count, by=by) if network._native.size()[0] else {"1": network}
    level = [
        (name, cluster.submit(partial(_merge, names=[name]), cluster.load(it._native)))
        for name, it in pieces.items()
    ]
    while len(level) > 1:
        merged = []
        for at in range(0, len(level), 2):
            names, futures = zip(*level[at : at + 2], strict=True)
            merged.append(("+".join(names), cluster.submit(partial(_merge, names=names), *futures)))
        level = merged
    whole = Typing(cluster.gather([level[0][1]])[0], network._naming)
    whole._lineage = network._lineage
    return whole


def outages(
    network: Network,
    of: Losses = "arcs",
    *,
    by: str | None = None,
    serve: bool = False,
    at: Assignment | None = None,
    top: int = 20,
    batches: int | None = None,
    client: Any = None,
) -> Table:
    """`Network.outages` in batches: by default, one for each thread of the cluster."""
    request = network._outages(of, by, serve, at, top)
    cluster = _Cluster(client, request.naming)
    count, key = cluster.count(batches), "pairs" if of == "pairs" else "outages"
    requests = (request.spelt(batch=(index, count)) for index in range(count))
    joined = Joined(_batches(cluster, network._native, requests), key)
    if of == "pairs":
        joined.keep_least(top, _rank)
    return joined.result(Table, request.naming, network._native)


def _rank(pair: Record) -> tuple[bool, Number, Number, list[int]]:
    left = pair["flow"].max if pair.get("flow") else -(pair.get("unserved") or 0)
    return pair["feasible"], left, -(pair.get("stranded") or 0), pair["arcs"]


def _each(
    request: Request, native: Native, rows: Assignments, batches: int | None, client: Any
) -> Table:
    listed = request.assignments(rows).options["assignments"].get("listed")
    if listed is None:
        raise InputError("workers may not see a file, so give the rows as a table or as dicts")
    cluster = _Cluster(client, request.naming)
    runs = cluster.cut(listed[1], batches)
    requests = (request.spelt(assignments={"listed": run}) for run in runs)
    gathered = Joined(_batches(cluster, native, requests), "results")
    joined, rows_of = gathered.fields, gathered.fields["results"]
    # The totals so far are those of the first batch.
    for key in joined.keys() & {"feasible", "satisfied"}:
        joined[key] = all(row[key] for row in rows_of)
    for key in joined.keys() & {"demand", "unserved", "stranded"}:
        total = sum(row.get(key, 0) for row in rows_of)
        joined[key] = int(total) if getattr(total, "denominator", 0) == 1 else total
    return gathered.result(Table, request.naming, native)


def check_each(
    part: Checkable, rows: Assignments, *, batches: int | None = None, client: Any = None
) -> Table:
    """The rows of `check_each`, in batches."""
    return _each(part._request("check"), part._native, rows, batches, client)


def serve_each(
    network: Network, rows: Assignments, *, batches: int | None = None, client: Any = None
) -> Table:
    """The rows of `Network.serve_each`, in batches."""
    return _each(network._request("serve"), network._native, rows, batches, client)


def cost_each(
    network: Network, rows: Assignments, *, batches: int | None = None, client: Any = None
) -> Table:
    """The rows of `Network.cost_each`, in batches."""
    request = network._request("cost").set(value_only=True)
    return _each(request, network._native, rows, batches, client)


def max_flow_values(
    network: Network,
    pairs: Iterable[tuple[Node, Node]],
    *,
    batches: int | None = None,
    client: Any = None,
) -> list[Number]:
    """`Network.max_flow_values`, in batches."""
    naming = network._naming
    cluster = _Cluster(client, naming)
    names = [(naming.name(source), naming.name(sink)) for source, sink in pairs]
    runs = cluster.cut(names, batches)
    requests = (network._request("between").spelt(pairs=run) for _, run in runs)
    questions = (partial(_values, request=it, floats=naming.has_floats) for it in requests)
    return list(chain.from_iterable(cluster.spread(network._native, questions)))


def risk(
    network: Network,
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
    batches: int | None = None,
    client: Any = None,
) -> Risk:
    """`Network.risk`, with each round of samples divided among the workers."""
    request = network._request("risk").set(steps=_steps.steps(series, snapshots, travels=True))
    request.set(outage_rates=_steps.rates(outage_rates, travels=True), seed=int(seed), by=by)
    request.switches(physics=physics, sample=sample).limits(precision=precision)
    cluster, started = _Cluster(client, request.naming), time.monotonic()
    count = min(cluster.count(batches), _MOST_SHARES)
    earlier: list[list[int]] = []
    while True:
        if time_limit is not None:
            request.limits(time_limit=max(0.0, time_limit - (time.monotonic() - started)))
        shares = (request.spelt(batch=(index, count), earlier=earlier) for index in range(count))
        answers = cluster.spread(network._native, (partial(_fields, request=it) for it in shares))
        fields, warnings = answers[0]
        if "batches" not in fields:
            warn(warnings)
            return Risk(Fields(fields), request.naming)
        earlier = earlier + [batch for fields, _ in answers for batch in fields["batches"]]


def _timeline(request: Request, native: Native, batches: int | None, client: Any) -> Timeline:
    cluster = _Cluster(client, request.naming)
    count = cluster.count(batches)
    requests = (request.spelt(batch=(index, count)) for index in range(count))
    answers = [it for it in _batches(cluster, native, requests) if it.fields["results"]]
    gathered = Joined(answers, "results")
    joined, parts = gathered.fields, [it.fields for it in answers]
    joined["feasible"] = all(part["feasible"] for part in parts)
    for key in ("reason", "burns"):
        found = [part[key] for part in parts if key in part]
        if found:
            joined[key] = found[0] if key == "reason" else sorted(set(chain(*found)), key=_burner)
    sums = ("demand", "unserved", "stranded")
    for key in joined.keys() & {"cost", "bound", *sums, *(f"{it}_energy" for it in sums)}:
        joined[key] = _total([part[key] for part in parts])
    return gathered.result(Timeline, request.naming, native)


def _burner(name: int | str) -> tuple[bool, int | str]:
    return isinstance(name, str), name


def _total(parts: list[Any]) -> Number | None:
    """Floats are short decimals, and are added as such."""
    if None in parts or float("-inf") in parts:
        return None if None in parts else float("-inf")
    total = sum((Fraction(str(part)) for part in parts), Fraction(0))
    if any(isinstance(part, float) for part in parts):
        return float(total)
    return int(total) if total.denominator == 1 else total


def serve(
    network: Network,
    series: _steps.Tables = None,
    *,
    snapshots: bool = False,
    physics: bool = False,
    at: Assignment | None = None,
    batches: int | None = None,
    client: Any = None,
) -> Timeline:
    """`Network.serve` over steps, in batches. Steps that are tied together go to one worker."""
    steps = _steps.steps(series, snapshots, travels=True)
    request = network._over_time("serve", steps, physics, at)
    return _timeline(request, network._native, batches, client)._indexed_as(series)


def cost(
    network: Network,
    series: _steps.Tables = None,
    *,
    snapshots: bool = False,
    physics: bool = False,
    at: Assignment | None = None,
    gap: Amount | None = None,
    value_only: bool = False,
    batches: int | None = None,
    client: Any = None,
) -> Timeline:
    """`Network.cost` over steps, in batches. Steps that are tied together go to one worker."""
    steps = _steps.steps(series, snapshots, travels=True)
    request = network._over_time("cost", steps, physics, at).limits(gap=gap)
    request.switches(value_only=value_only)
    return _timeline(request, network._native, batches, client)._indexed_as(series)
