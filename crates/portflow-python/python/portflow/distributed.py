"""The same answers from a Dask cluster. It needs the extra `portflow[dask]`.

Each task uses one thread, as Dask expects. Nothing is scattered: every input is in the scheduler's
graph, so whatever a dead worker held is computed again.
"""

from __future__ import annotations

import pickle
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from itertools import chain, cycle
from typing import Any, TypeVar

from portflow import _core
from portflow._columns import Assignment, Assignments, assignments
from portflow._naming import Naming, Node, Number, Record
from portflow._settings import Settings, ask, current, settings
from portflow.errors import InfeasibleError, InputError
from portflow.network import Losses, Network
from portflow.results import Table
from portflow.typings import Checkable, Typing

T = TypeVar("T")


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
    with settings(**chosen):
        return ask(Naming(), question, *inputs)


def _compact(solver: _core.Solver, network: _core.Network) -> _core.Typing:
    return _core.typing(solver, network, False)


def _merge(solver: _core.Solver, *parts: _core.Typing, names: Sequence[str]) -> _core.Typing:
    return _core.compose(solver, list(zip(names, parts, strict=True)), False, [])


def _json(solver: _core.Solver, native: Any, *, question: str, arguments: tuple[Any, ...]) -> bytes:
    answer: _core.Answer = getattr(_core, question)(solver, native, *arguments)
    return answer.json()


def _between(
    solver: _core.Solver, native: _core.Network, *, pairs: Any, floats: bool
) -> list[Number]:
    return _core.between(solver, native, pairs, floats)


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
        (name, cluster.submit(_compact, cluster.load(it._native))) for name, it in pieces.items()
    ]
    while len(level) > 1:
        merged = []
        for at in range(0, len(level), 2):
            names, futures = zip(*level[at : at + 2], strict=True)
            merged.append(("+".join(names), cluster.submit(partial(_merge, names=names), *futures)))
        level = merged
    return Typing(cluster.gather([level[0][1]])[0], network._naming)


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
    naming, options = network._outage_options(of, by, serve, at, top)
    cluster = _Cluster(client, naming)
    count = cluster.count(batches)
    each = ({**options, "batch": (index, count)} for index in range(count))
    questions = (partial(_json, question="outages", arguments=(it,)) for it in each)
    texts = cluster.spread(network._native, questions)
    if of != "pairs":
        return Table(_joined(naming, texts, "outages"), naming)
    # Floats could tie where the exact numbers do not.
    exact = Naming().field("pairs", _joined(Naming(), texts, "pairs")["pairs"])
    worst = sorted(range(len(exact)), key=lambda row: _rank(exact[row]))[:top]
    joined = _joined(naming, texts, "pairs")
    return Table({**joined, "pairs": [joined["pairs"][row] for row in worst]}, naming)


def _rank(pair: Record) -> tuple[bool, Number, list[int]]:
    left = pair["flow"].max if pair.get("flow") else -(pair.get("unserved") or 0)
    return pair["feasible"], left, pair["arcs"]


def _joined(naming: Naming, texts: list[bytes], key: str) -> Record:
    answers = [naming.parse(text) for text in texts]
    return {**answers[0], key: list(chain.from_iterable(answer[key] for answer in answers))}


def _each(
    question: str, part: Checkable, rows: Assignments, batches: int | None, client: Any
) -> Table:
    naming, values = assignments(part._naming, rows)
    cluster = _Cluster(client, naming)
    runs = cluster.cut(values, batches)
    questions = (partial(_json, question=question, arguments=(run, start)) for start, run in runs)
    texts = cluster.spread(part._native, questions)
    return Table({"results": _joined(naming, texts, "results")["results"]}, naming)


def check_each(
    part: Checkable, rows: Assignments, *, batches: int | None = None, client: Any = None
) -> Table:
    """The rows of `check_each`, in batches."""
    return _each("check", part, rows, batches, client)


def serve_each(
    network: Network, rows: Assignments, *, batches: int | None = None, client: Any = None
) -> Table:
    """The rows of `Network.serve_each`, in batches."""
    return _each("serve_each", network, rows, batches, client)


def cost_each(
    network: Network, rows: Assignments, *, batches: int | None = None, client: Any = None
) -> Table:
    """The rows of `Network.cost_each`, in batches."""
    return _each("cost_each", network, rows, batches, client)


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
    questions = (partial(_between, pairs=run, floats=naming.has_floats) for _, run in runs)
    return list(chain.from_iterable(cluster.spread(network._native, questions)))
