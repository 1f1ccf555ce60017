"""OR-Tools' minimum-cost flow as a peer: `ortools_cost.py PROBLEM`.

An edge of the problem is (from, to, capacity, cost), and a port is (node, supply, row). A query is
a row of supplies.
"""

import sys
from time import perf_counter

import numpy as np
from ortools.graph.python import min_cost_flow

from peers import Problem, read_problem


def solve(problem: Problem, row: int) -> tuple[float, int]:
    """The seconds that one solve takes, and the least cost. The graph is built off the clock."""
    solver = min_cost_flow.SimpleMinCostFlow()
    solver.add_arcs_with_capacity_and_unit_cost(*np.ascontiguousarray(problem.edges.T))
    for node, supply, own_row in problem.ports:
        if own_row == row:
            solver.set_node_supply(node, supply)
    start = perf_counter()
    status = solver.solve()
    seconds = perf_counter() - start
    if status != solver.OPTIMAL:
        sys.exit(f"OR-Tools finds no cheapest flow: {status}")
    return seconds, solver.optimal_cost()


def main() -> None:
    """Answer requests until the input ends."""
    problem = read_problem(sys.argv[1])
    print("ready", flush=True)
    for line in sys.stdin:
        seconds, costs = zip(*(solve(problem, int(row)) for row in line.split()), strict=True)
        print(sum(seconds) / len(seconds), *costs, flush=True)


if __name__ == "__main__":
    main()
