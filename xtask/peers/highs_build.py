"""HiGHS on what to build, as one whole program, through SciPy: `highs_build.py METHOD PROBLEM`.

It prints `ready`. To each line that it then reads, it answers with the processor seconds of one
solve and the optimum. Building the matrices is off the clock. Every arc is two-way, with equal
bounds.
"""

import json
import sys
from pathlib import Path
from time import process_time
from typing import Any

import numpy as np
from scipy import sparse
from scipy.optimize import linprog


def incidence(nodes: int, arcs: Any) -> Any:
    """Give what a unit on each arc brings to each node."""
    ends, columns = arcs[:, :2].astype(int).T.ravel(), np.tile(np.arange(len(arcs)), 2)
    entries = np.repeat([-1.0, 1.0], len(arcs)), (ends, columns)
    return sparse.csr_array(entries, shape=(nodes, len(arcs)))


def joined(costs: Any, blocks: list[dict[str, Any]]) -> dict[str, Any]:
    """Give linprog's arguments. What is built comes first, and then each block's own columns."""
    balances = sparse.block_diag([it["balance"] for it in blocks])
    built = sparse.vstack([it["built"] for it in blocks])
    free = np.tile([0, np.inf], (len(costs), 1))
    return {
        "c": np.append(costs, np.zeros(balances.shape[1])),
        "A_ub": sparse.hstack([-built, sparse.block_diag([it["loads"] for it in blocks])]),
        "b_ub": np.concatenate([it["room"] for it in blocks]),
        "A_eq": sparse.hstack([sparse.csr_array((balances.shape[0], len(costs))), balances]),
        "b_eq": np.concatenate([it["owed"] for it in blocks]),
        "bounds": np.vstack([free, *(it["bounds"] for it in blocks)]),
    }


def traffic(problem: dict[str, Any]) -> dict[str, Any]:
    """One flow for each origin and each loss. What survives a loss needs no block of its own."""
    nodes, arcs, demands = problem["nodes"], np.array(problem["arcs"]), np.array(problem["demands"])
    origins, rows = np.unique(demands[:, 0].astype(int), return_inverse=True)
    owed = np.zeros((len(origins), nodes))
    np.add.at(owed, (rows, demands[:, 1].astype(int)), demands[:, 2])
    owed[np.arange(len(origins)), origins] -= owed.sum(axis=1)

    def block(lost: int) -> dict[str, Any]:
        kept = np.delete(np.arange(len(arcs)), lost)
        ways = incidence(nodes, arcs[kept])
        return {
            "balance": sparse.kron(sparse.eye(len(origins)), sparse.hstack([ways, -ways])),
            "owed": owed.ravel(),
            "loads": sparse.hstack([sparse.eye(2 * len(kept))] * len(origins)),
            "built": sparse.eye(len(arcs), format="csr")[np.tile(kept, 2)],
            "room": np.tile(arcs[kept, 2], 2),
            "bounds": np.tile([0, np.inf], (2 * len(kept) * len(origins), 1)),
        }

    return joined(arcs[:, 3], [block(lost) for lost in range(len(arcs))])


def steps(problem: dict[str, Any]) -> dict[str, Any]:
    """Flows, productions and, under physics, angles for each step."""
    nodes, arcs, plants = problem["nodes"], np.array(problem["arcs"]), np.array(problem["plants"])
    ways, lines, units = incidence(nodes, arcs), len(arcs), len(plants)
    feeds = sparse.csr_array(
        (np.ones(units), (plants[:, 0].astype(int), np.arange(units))), (nodes, units)
    )
    balance, shifts = sparse.hstack([ways, feeds]), np.zeros(0)
    bounds = np.vstack([np.tile([-np.inf, np.inf], (lines, 1)), np.tile([0, np.inf], (units, 1))])
    if problem["physics"]:
        reactances, shifts = arcs[:, 4], arcs[:, 5]
        law = sparse.hstack([sparse.eye(lines), sparse.csr_array((lines, units))])
        balance = sparse.block_array(
            [[balance, None], [law, sparse.diags(1 / reactances) @ ways.T]]
        )
        bounds[:lines] = (arcs[:, 6:8] - shifts[:, None]) / reactances[:, None]
        bounds = np.vstack([bounds, [[0, 0]], np.tile([-np.inf, np.inf], (nodes - 1, 1))])
        shifts = -shifts / reactances
    bounds[lines : lines + units, 0] = plants[:, 3]
    rows = np.concatenate([np.arange(lines + units), np.arange(lines)])
    signs = sparse.diags(np.repeat([1.0, -1.0], [lines + units, lines]))
    shared = {
        "balance": balance,
        "loads": signs @ sparse.eye(len(bounds), format="csr")[rows],
        "built": sparse.eye(lines + units, format="csr")[rows],
        "room": np.append(arcs[:, 2], plants[:, 1])[rows],
        "bounds": bounds,
    }
    blocks = [{**shared, "owed": np.append(loads, shifts)} for loads in problem["loads"]]
    return joined(np.append(arcs[:, 3], plants[:, 2]), blocks)


def main() -> None:
    """Answer each request."""
    method, path = sys.argv[1:]
    problem = json.loads(Path(path).read_text())
    arguments = traffic(problem) if "demands" in problem else steps(problem)
    print("ready", flush=True)
    for _ in sys.stdin:
        start = process_time()
        result = linprog(method=method, **arguments)
        seconds = process_time() - start
        if not result.success:
            sys.exit(result.message)
        print(seconds, result.fun, flush=True)


if __name__ == "__main__":
    main()
