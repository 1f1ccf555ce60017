"""HiGHS or Clarabel on the whole program of a grid: `dispatch.py SOLVER PROBLEM`.

It prints `ready`. Each line that it then reads is `cost` or `outages`, and it answers with the CPU
seconds of the work and its result. Building the matrices is off the clock.
"""

import json
import sys
from dataclasses import dataclass
from pathlib import Path
from time import process_time
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components


@dataclass
class Program:
    """Columns are supplies, flows and angles. Rows are the nodes' balances and the lines' laws."""

    matrix: Any
    right: Any
    lower: Any
    upper: Any
    costs: Any
    squares: Any
    constant: float
    first_flow: int
    first_law: int


def program(problem: dict[str, Any], *, may_shed: bool) -> Program:
    """With `may_shed`, the cost is the demand unserved, and forced production may fall."""
    nodes = problem["nodes"]
    tails, heads, reactances, shifts, least, most = np.array(problem["lines"], dtype=float).T
    places, lower, upper, squares, costs, constants = np.array(problem["supplies"], dtype=float).T
    if may_shed:
        is_demand = upper < 0
        costs, constants = 1.0 * is_demand, -upper * is_demand
        squares, lower, upper = 0 * squares, np.minimum(lower, 0), np.maximum(upper, 0)
    count, is_free = len(tails), lower < upper
    fixed = np.where(is_free, 0, lower)
    constant = constants.sum() + ((squares * fixed + costs) * fixed).sum()
    ends = np.concatenate([tails, heads]).astype(int)
    entries = np.repeat([1.0, -1.0], count), (np.tile(np.arange(count), 2), ends)
    leaving = sparse.csr_array(entries, shape=(count, nodes))
    feeding = sparse.eye_array(nodes, format="csc")[:, places[is_free].astype(int)]
    # Angles are scaled to the size of flows, as working in per unit does.
    radian = np.median(np.abs(reactances))
    laws = [None, sparse.diags_array(reactances / radian), -leaving]
    matrix = sparse.block_array([[feeding, -leaving.T, None], laws], format="csc")
    right = np.concatenate([-np.bincount(places.astype(int), fixed, nodes), -shifts / radian])
    swing = np.full(nodes, np.inf)
    swing[np.unique(connected_components(leaving.T @ leaving)[1], return_index=True)[1]] = 0
    zeros = np.zeros(count + nodes)
    return Program(
        matrix,
        right,
        np.concatenate([lower[is_free], np.nan_to_num(least, nan=-np.inf), -swing]),
        np.concatenate([upper[is_free], np.nan_to_num(most, nan=np.inf), swing]),
        np.concatenate([costs[is_free], zeros]),
        np.concatenate([squares[is_free], zeros]),
        constant,
        int(is_free.sum()),
        nodes,
    )


def loaded_highs(whole: Program) -> Any:
    """HiGHS with the program passed to it, on one thread."""
    import highspy

    model = highspy.HighsModel()
    lp, matrix = model.lp_, whole.matrix
    lp.num_row_, lp.num_col_ = matrix.shape
    lp.col_cost_, lp.col_lower_, lp.col_upper_ = whole.costs, whole.lower, whole.upper
    lp.row_lower_, lp.row_upper_, lp.offset_ = whole.right, whole.right, whole.constant
    lp.a_matrix_.start_, lp.a_matrix_.index_ = matrix.indptr, matrix.indices
    lp.a_matrix_.value_ = matrix.data
    if whole.squares.any():
        curved = np.flatnonzero(whole.squares)
        model.hessian_.dim_ = len(whole.squares)
        model.hessian_.start_ = np.append(0, np.cumsum(whole.squares > 0))
        model.hessian_.index_, model.hessian_.value_ = curved, 2 * whole.squares[curved]
    solver = highspy.Highs()
    solver.setOptionValue("output_flag", False)
    solver.setOptionValue("threads", 1)
    solver.passModel(model)
    return solver


def optimum(solver: Any) -> float:
    """Run HiGHS. A failure is NaN."""
    solver.run()
    is_solved = solver.modelStatusToString(solver.getModelStatus()) == "Optimal"
    return float(solver.getObjectiveValue()) if is_solved else np.nan


def highs(whole: Program) -> tuple[float, float]:
    """The seconds and the least cost."""
    solver = loaded_highs(whole)
    start = process_time()
    cost = optimum(solver)
    return process_time() - start, cost


def highs_outages(whole: Program) -> tuple[float, float]:
    """The seconds and the sum of the optima without each line, each from the last basis."""
    solver, total = loaded_highs(whole), 0.0
    start = process_time()
    optimum(solver)
    for line in range(len(whole.right) - whole.first_law):
        flow, law = whole.first_flow + line, whole.first_law + line
        solver.changeColBounds(flow, 0, 0)
        solver.changeRowBounds(law, -np.inf, np.inf)
        total += optimum(solver)
        solver.changeColBounds(flow, whole.lower[flow], whole.upper[flow])
        solver.changeRowBounds(law, whole.right[law], whole.right[law])
    return process_time() - start, total


def interior_point(whole: Program) -> tuple[float, float]:
    """The seconds and the least cost, by Clarabel."""
    import clarabel

    unit = sparse.eye_array(len(whole.costs), format="csr")
    is_fixed = whole.lower == whole.upper
    fixed = np.flatnonzero(is_fixed)
    below, above = (
        np.flatnonzero(np.isfinite(it) & ~is_fixed) for it in (whole.lower, whole.upper)
    )
    matrix = sparse.vstack([whole.matrix, unit[fixed], -unit[below], unit[above]], format="csc")
    right = np.concatenate(
        [whole.right, whole.lower[fixed], -whole.lower[below], whole.upper[above]]
    )
    cones = [
        clarabel.ZeroConeT(len(whole.right) + len(fixed)),
        clarabel.NonnegativeConeT(len(below) + len(above)),
    ]
    settings = clarabel.DefaultSettings()
    settings.verbose, settings.max_threads = False, 1
    squares = sparse.diags_array(2 * whole.squares, format="csc")
    start = process_time()
    solved = clarabel.DefaultSolver(squares, whole.costs, matrix, right, cones, settings).solve()
    cost = solved.obj_val + whole.constant if "Solved" in str(solved.status) else np.nan
    return process_time() - start, cost


def main() -> None:
    """Answer each request."""
    name, path = sys.argv[1:]
    problem = json.loads(Path(path).read_text())
    print("ready", flush=True)
    for line in sys.stdin:
        if line.strip() == "outages":
            print(*highs_outages(program(problem, may_shed=True)), flush=True)
        else:
            solve = highs if name == "highs" else interior_point
            print(*solve(program(problem, may_shed=False)), flush=True)


if __name__ == "__main__":
    main()
