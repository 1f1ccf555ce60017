"""The `python` section of `cargo xtask bench`. It prints a line of JSON for each comparison."""

import argparse
import json
import os
import tempfile
from functools import partial
from pathlib import Path

import connectivity
import networkx as nx
import numpy as np
from distributed import Client, LocalCluster, WorkerPlugin
from ortools.graph.python import max_flow, min_cost_flow
from scipy import sparse
from scipy.sparse import csgraph
from timing import report, timed

import portflow


class Problem:
    """Distinct arcs, with a source and a sink that each touch many nodes."""

    def __init__(self, shape, arcs, seed):
        rng = np.random.default_rng(seed)
        if shape == "grid":
            side = round((arcs / 4) ** 0.5)
            cells = np.arange(side * side).reshape(side, side)
            first = np.concatenate([cells[:, :-1].ravel(), cells[:-1].ravel()])
            second = np.concatenate([cells[:, 1:].ravel(), cells[1:].ravel()])
            tails, heads = np.concatenate([first, second]), np.concatenate([second, first])
            inner, starts, ends = side * side, cells[0], cells[-1]
        else:
            inner = arcs // 10
            tails, heads = np.divmod(
                rng.permutation(np.unique(rng.integers(inner**2, size=arcs))), inner
            )
            tails, heads = tails[tails != heads], heads[tails != heads]
            starts, ends = np.arange(inner // 20), inner - 1 - np.arange(inner // 20)
        self.name = f"{shape}, {arcs:,} arcs"
        self.source, self.sink, self.nodes = inner, inner + 1, inner + 2
        self.tails = np.concatenate([tails, np.full_like(starts, self.source), ends]).astype(
            np.int32
        )
        self.heads = np.concatenate([heads, starts, np.full_like(ends, self.sink)]).astype(np.int32)
        self.upper = rng.integers(1, 1000, len(self.tails))
        self.upper[len(tails) :] = 10_000
        self.costs = rng.integers(1, 100, len(self.tails))
        self.supplies = np.zeros(self.nodes, np.int64)
        self.supplies[self.source] = self.our_flow() // 2
        self.supplies[self.sink] = -self.supplies[self.source]

    def our_flow(self):
        network = portflow.Network.from_arrays(self.tails, self.heads, self.upper)
        return network.max_flow_value(self.source, self.sink)

    def our_cost(self):
        network = portflow.Network.from_arrays(self.tails, self.heads, self.upper, cost=self.costs)
        return int(network.with_supplies(self.supplies).cost().to_numpy() @ self.costs)

    def scipy_flow(self):
        entries = self.upper.astype(np.int32), (self.tails, self.heads)
        matrix = sparse.csr_array(entries, shape=(self.nodes, self.nodes))
        return csgraph.maximum_flow(matrix, self.source, self.sink).flow_value

    def ortools_flow(self):
        solver = max_flow.SimpleMaxFlow()
        solver.add_arcs_with_capacity(self.tails, self.heads, self.upper)
        solver.solve(self.source, self.sink)
        return solver.optimal_flow()

    def ortools_cost(self):
        solver = min_cost_flow.SimpleMinCostFlow()
        arcs = solver.add_arcs_with_capacity_and_unit_cost(
            self.tails, self.heads, self.upper, self.costs
        )
        solver.set_nodes_supplies(np.arange(self.nodes, dtype=np.int32), self.supplies)
        solver.solve()
        return int(solver.flows(arcs) @ self.costs)

    def graph(self):
        graph = nx.DiGraph()
        graph.add_nodes_from(
            (node, {"demand": -it}) for node, it in enumerate(self.supplies.tolist())
        )
        columns = (it.tolist() for it in (self.tails, self.heads, self.upper, self.costs))
        for tail, head, upper, cost in zip(*columns, strict=True):
            graph.add_edge(tail, head, capacity=upper, weight=cost)
        return graph


def first(function, *args, **kwargs):
    return function(*args, **kwargs)[0]


def against_networkx(options):
    for shape in ("random", "grid"):
        problem = Problem(shape, 100_000 // options.shrink, options.seed)
        graph = problem.graph()
        calls = [("flow", "maximum_flow", graph, problem.source, problem.sink)]
        # NetworkX takes minutes over the costs of the grid.
        calls += [("cost", "network_simplex", graph)] if shape == "random" else []
        for target, name, *arguments in calls:
            call = partial(first, getattr(nx, name), *arguments)
            ours = timed(partial(call, backend="portflow"), options.rounds)
            workload = f"`nx.{name}`, {problem.name}"
            report(f"networkx {target}", workload, ours, "NetworkX", timed(call, 1))


def from_arrays(options):
    time = partial(timed, rounds=3 * options.rounds)
    for shape in ("random", "grid"):
        for arcs in (10**4, 10**5, 10**6):
            problem = Problem(shape, max(400, arcs // options.shrink), options.seed)
            ours, workload = time(problem.our_flow), f"maximum flow, {problem.name}"
            report("arrays", workload, ours, "OR-Tools", time(problem.ortools_flow))
            # SciPy takes most of a minute over the largest grid.
            if (shape, arcs) != ("grid", 10**6):
                report("arrays", workload, ours, "SciPy", time(problem.scipy_flow))
            if arcs < 10**6:
                ours, theirs = time(problem.our_cost), time(problem.ortools_cost)
                report("arrays", f"minimum cost, {problem.name}", ours, "OR-Tools", theirs)


class DiesOnce(WorkerPlugin):
    """Ends the first worker to finish its fifth task."""

    def __init__(self, marker):
        self.marker, self.finished = marker, 0

    def transition(self, key, start, finish, **kwargs):
        self.finished += (start, finish) == ("executing", "memory")
        if self.finished == 5:
            try:
                self.marker.touch(exist_ok=False)
            except FileExistsError:
                return
            os._exit(1)


def roads(options):
    """A network's name, and a function from its ports to it, with nodes for them."""
    if options.data is None or options.shrink > 1:
        problem = Problem("grid", 20_000 // options.shrink, options.seed)
        arrays = problem.tails, problem.heads, problem.upper
        nodes = np.random.default_rng(options.seed).choice(problem.source, 12, replace=False)
        return problem.name, partial(portflow.Network.from_arrays, *arrays), nodes.tolist()
    cases = json.loads((options.data / "cases/bench.json").read_text())
    case = next(case for case in cases if "Austin" in case["file"])
    return "Austin", partial(portflow.read, options.data / case["file"]), case["ports"][:12]


def on_a_cluster(options):
    name, make, nodes = roads(options)
    local = {"host": "127.0.0.1", "scheduler_port": 0, "dashboard_address": None}
    quiet = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, scheduler_kwargs=quiet, **local) as cluster,
        Client(cluster) as client,
        tempfile.TemporaryDirectory() as folder,
    ):
        network = make(ports=nodes)
        alone = timed(lambda: network.typing().types(), options.rounds)

        def spread():
            return portflow.distributed.typing(network, parts=16, client=client).types()

        workload = f"{name} typed in 16 parts on two workers"
        report("typing", workload, timed(spread, options.rounds), "one process", alone)
        client.register_plugin(DiesOnce(Path(folder, "died")))
        report("typing", f"{workload}, one killed", timed(spread, 1), "one process", alone)
        if not Path(folder, "died").exists():
            raise SystemExit("no worker died")
        client.wait_for_workers(2)
        client.run(portflow.Network)

        def pairs(network, serve, batches):
            return portflow.distributed.outages(
                network, "pairs", serve=serve, batches=batches, client=client
            ).rows

        searches = [(name, make(inputs=nodes[:6], outputs=nodes[6:]), False)]
        if options.data is not None and options.shrink == 1:
            grid = portflow.read(options.data / "data/matpower/case9241pegase.m", supplies=True)
            searches.append(("case9241pegase, served,", grid, True))
        for name, *search in searches:
            two, one = (timed(partial(pairs, *search, it), options.rounds) for it in (2, 1))
            report("pairs", f"worst pairs of {name} on two workers", two, "one worker", one)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--quick", dest="shrink", action="store_const", const=100, default=1)
    options = parser.parse_args()
    against_networkx(options)
    sizes = [10**4, 10**5] if options.shrink == 1 else [1000]
    connectivity.compare(sizes, options.seed, options.rounds)
    from_arrays(options)
    on_a_cluster(options)


if __name__ == "__main__":
    main()
