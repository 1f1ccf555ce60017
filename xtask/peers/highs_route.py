"""HiGHS on one flow for each origin, through SciPy: `highs_route.py METHOD PROBLEM`.

It prints `ready`. Each line that it then reads names an objective, and it answers with the seconds
of one solve and the optimum. Building the matrices is off the clock.
"""

import json
import sys
from functools import cache
from pathlib import Path
from time import perf_counter
from typing import Any

import numpy as np
from scipy import sparse
from scipy.optimize import linprog


def program(problem: dict[str, Any], objective: str) -> dict[str, Any]:
    """Give linprog's arguments. Arcs are one-way, and every capacity is finite."""
    nodes = problem["nodes"]
    arcs, demands = np.array(problem["arcs"]), np.array(problem["demands"])
    tails, heads, starts, ends = (it.astype(int) for it in (*arcs.T[:2], *demands.T[:2]))
    capacities, costs, amounts = arcs[:, 2], arcs[:, 3], demands[:, 2]
    origins, origin_of_demand = np.unique(starts, return_inverse=True)

    # An origin has no variable for an arc that leaves another zone, or that leads back to it.
    is_through = ~np.isin(tails, problem["zones"])
    is_open = (is_through | (tails == origins[:, None])) & (heads != origins[:, None])
    origin, arc = np.nonzero(is_open)

    def incidence(blocks: Any, sources: Any, targets: Any) -> Any:
        count = len(blocks)
        rows = np.concatenate([blocks * nodes + sources, blocks * nodes + targets])
        entries = np.repeat([1.0, -1.0], count), (rows, np.tile(np.arange(count), 2))
        return sparse.csr_array(entries, shape=(len(origins) * nodes, count))

    balance = incidence(origin, tails[arc], heads[arc])
    sent = incidence(origin_of_demand, starts, ends)
    flows = len(arc)
    loads = sparse.csr_array((np.ones(flows), (arc, np.arange(flows))), shape=(len(arcs), flows))
    # An origin's own balance follows from the others'.
    kept = np.setdiff1d(np.arange(balance.shape[0]), np.arange(len(origins)) * nodes + origins)
    balance, sent = balance[kept], sent[kept]

    if objective == "utilisation":
        return {
            "c": np.append(np.zeros(flows), 1),
            "A_ub": sparse.hstack([loads, sparse.csr_array(-capacities[:, None])]),
            "b_ub": np.zeros(len(arcs)),
            "A_eq": sparse.hstack([balance, sparse.csr_array((len(kept), 1))]),
            "b_eq": sent @ amounts,
        }
    if objective == "throughput":
        most = np.append(np.full(flows, np.inf), amounts)
        return {
            "c": np.append(np.zeros(flows), -np.ones(len(amounts))),
            "A_ub": sparse.hstack([loads, sparse.csr_array((len(arcs), len(amounts)))]),
            "b_ub": capacities,
            "A_eq": sparse.hstack([balance, -sent]),
            "b_eq": np.zeros(len(kept)),
            "bounds": np.column_stack([np.zeros(len(most)), most]),
        }
    return {
        "c": costs[arc],
        "A_ub": loads,
        "b_ub": capacities,
        "A_eq": balance,
        "b_eq": sent @ amounts,
    }


def main() -> None:
    """Answer each request."""
    method, path = sys.argv[1:]
    problem = json.loads(Path(path).read_text())
    arguments = cache(lambda objective: program(problem, objective))
    print("ready", flush=True)
    for line in sys.stdin:
        built = arguments(line.strip())
        start = perf_counter()
        result = linprog(method=method, **built)
        seconds = perf_counter() - start
        if not result.success:
            sys.exit(result.message)
        print(seconds, abs(result.fun), flush=True)


if __name__ == "__main__":
    main()
