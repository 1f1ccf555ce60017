"""OR-Tools and PyMaxflow as peers: `peers.py ortools|cold|reuse PROBLEM [PAIRS]`.

xtask/src/peers/mod.rs describes the problem file and the dialogue.
"""

import sys
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from itertools import pairwise
from time import perf_counter
from typing import Any

import numpy as np
from numpy.typing import NDArray

SOURCE, SINK = 0, 1

Solver = Callable[[list[int]], tuple[float, list[int]]]
"""From sets of ports to the mean seconds of one solve, and each set's greatest inflow."""


@dataclass
class Problem:
    """Rows of (from, to, forward, backward) for edges, and (node, inward, outward) for ports."""

    nodes: int
    edges: NDArray[np.int64]
    ports: list[list[int]]
    pairs: list[list[int]]
    """If there are any, a query is the index of a (from, to, most that can flow, 0)."""

    def terminal_edges(self, mask: int) -> list[tuple[int, int, int]]:
        """Give each port's node, with its capacities from the source and to the sink."""
        if self.pairs:
            source, sink, most, _ = self.pairs[mask]
            return [(source, most, 0), (sink, 0, most)]
        return [
            (node, inward, 0) if mask >> bit & 1 else (node, 0, outward)
            for bit, (node, inward, outward) in enumerate(self.ports)
        ]


def read_problem(path: str) -> Problem:
    """Read a problem file."""
    numbers = np.fromfile(path, dtype=np.int64)
    end = 3 + 4 * int(numbers[1])
    edges, ports = numbers[3:end].reshape(-1, 4), numbers[end:].reshape(-1, 3)
    return Problem(int(numbers[0]), edges, ports.tolist(), [])


def one_at_a_time(prepare: Callable[[int], Callable[[], int]]) -> Solver:
    """Solve each set afresh. Only the function that `prepare` returns is on the clock."""

    def solve_all(masks: list[int]) -> tuple[float, list[int]]:
        seconds, values = 0.0, []
        for mask in masks:
            solve = prepare(mask)
            start = perf_counter()
            value = solve()
            seconds += perf_counter() - start
            values.append(value)
        return seconds / len(masks), values

    return solve_all


def ortools(problem: Problem) -> Solver:
    """Use SimpleMaxFlow, changing only the capacities of the ports' arcs."""
    from ortools.graph.python import max_flow

    graph = max_flow.SimpleMaxFlow()
    tails, heads, forward, backward = problem.edges.T
    for starts, ends, capacities in ((tails, heads, forward), (heads, tails, backward)):
        used = capacities > 0
        graph.add_arcs_with_capacity(starts[used], ends[used], capacities[used])
    add = graph.add_arc_with_capacity
    port_arcs = [(add(SOURCE, node, 0), add(node, SINK, 0)) for node, _, _ in problem.ports]

    def solve(source: int = SOURCE, sink: int = SINK) -> int:
        if graph.solve(source, sink) != graph.OPTIMAL:
            sys.exit("OR-Tools found no optimum")
        return int(graph.optimal_flow())

    def prepare(mask: int) -> Callable[[], int]:
        if problem.pairs:
            return partial(solve, *problem.pairs[mask][:2])
        for arcs, (_, inward, outward) in zip(port_arcs, problem.terminal_edges(mask), strict=True):
            graph.set_arc_capacity(arcs[0], inward)
            graph.set_arc_capacity(arcs[1], outward)
        return solve

    return one_at_a_time(prepare)


def boykov_kolmogorov(problem: Problem) -> Callable[[int], Any]:
    """Give a function that builds the graph for a set of ports.

    A solve uses up the graph, and solving one made by `copy` can crash.
    """
    import maxflow

    inner = problem.edges[:, 0] > SINK
    columns = np.ascontiguousarray(problem.edges[inner].T)
    fixed = [
        (node, forward, forward if node == SINK else 0) if end == SOURCE else (node, 0, backward)
        for end, node, forward, backward in problem.edges[~inner].tolist()
    ]

    def graph_for(mask: int) -> Any:
        graph = maxflow.GraphInt(problem.nodes, len(problem.edges))
        graph.add_nodes(problem.nodes)
        graph.add_edges(*columns)
        for edge in fixed + problem.terminal_edges(mask):
            graph.add_tedge(*edge)
        return graph

    return graph_for


def cold(problem: Problem) -> Solver:
    """Use PyMaxflow on a fresh graph, built off the clock."""
    graph_for = boykov_kolmogorov(problem)
    return one_at_a_time(lambda mask: graph_for(mask).maxflow)


def reuse(problem: Problem) -> Solver:
    """Use PyMaxflow with its trees kept while each set differs from the last in one port.

    The first set of each such run is solved off the clock.
    """
    graph_for = boykov_kolmogorov(problem)
    flips = {}
    for bit, (node, inward, outward) in enumerate(problem.ports):
        flips[1 << bit] = (node, inward, -outward)
        flips[-(1 << bit)] = (node, -inward, outward)

    def solve_all(masks: list[int]) -> tuple[float, list[int]]:
        runs: list[tuple[int, list[tuple[int, int, int]]]] = [(masks[0], [])]
        for last, mask in pairwise(masks):
            if (last ^ mask).bit_count() == 1:
                runs[-1][1].append(flips[mask - last])
            else:
                runs.append((mask, []))
        seconds = 0.0
        values: list[int] = []
        for first, steps in runs:
            graph = graph_for(first)
            add, mark, solve, keep = graph.add_tedge, graph.mark_node, graph.maxflow, values.append
            keep(solve())
            start = perf_counter()
            for node, inward, outward in steps:
                add(node, inward, outward)
                mark(node)
                keep(solve(True))
            seconds += perf_counter() - start
        return seconds / (len(masks) - len(runs)), values

    return solve_all


def main() -> None:
    """Answer requests until the input ends."""
    _, mode, path, *pairs = sys.argv
    problem = read_problem(path)
    if pairs:
        problem.pairs = read_problem(pairs[0]).edges.tolist()
    solve_all = {"ortools": ortools, "cold": cold, "reuse": reuse}[mode](problem)
    print("ready", flush=True)
    for line in sys.stdin:
        seconds, values = solve_all([int(mask) for mask in line.split()])
        print(seconds, *values, flush=True)


if __name__ == "__main__":
    main()
