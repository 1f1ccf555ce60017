"""Peers for screening, secure dispatch and domains: `security.py SOLVER PROBLEM`.

It prints `ready`. For each line that it then reads, it does the work that SOLVER names and answers
with the CPU seconds of the work and its result. Loading the grid is off the clock, and each peer is
told which lines are no bridges.
"""

import json
import os
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from time import process_time
from typing import Any

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

LIMIT = 1 + 1e-6
BLOCK = 64
"""The losses that SciPy solves at once. More no longer fit in the cache."""

Work = Callable[[], float]


class Grid:
    """Connected lines with the same rating both ways. Node 0 is the reference."""

    def __init__(self, problem: dict[str, Any]) -> None:
        self.problem, self.nodes = problem, problem["nodes"]
        columns = np.array(problem["lines"], dtype=float).T
        self.tails, self.heads = columns[:2].astype(int)
        self.reactances, self.shifts = columns[2:4]
        self.ratings, self.angles = np.nan_to_num(columns[4:], nan=np.inf)
        self.meshed, self.injections = np.array(problem["meshed"]), np.array(problem["injections"])
        count = len(self.tails)
        places = np.tile(np.arange(count), 2), np.concatenate([self.tails, self.heads])
        self.leaving = sparse.csr_array((np.repeat([1.0, -1.0], count), places))[:, 1:]
        self.carrying = sparse.diags_array(1 / self.reactances) @ self.leaving

    def factorise(self) -> None:
        """Part of every peer's work that uses SciPy."""
        matrix = (self.leaving.T @ self.carrying).tocsc()
        self.factors = splu(matrix, permc_spec="MMD_AT_PLUS_A", options={"SymmetricMode": True})

    def flows(self, injections: Any) -> Any:
        """With the shifts."""
        pushed = self.shifts / self.reactances
        return self.carrying @ self.factors.solve(injections[1:] + self.leaving.T @ pushed) - pushed

    def transfers(self, nodes: Any) -> Any:
        """What each line carries of a unit at each of some nodes."""
        units = sparse.eye_array(self.nodes, format="csc")[1:, nodes].toarray()
        return self.carrying @ self.factors.solve(units)

    def shares(self, lost: Any) -> Any:
        """What each line takes up of the flow of each of some lost ones."""
        shares = self.carrying @ self.factors.solve(self.leaving[lost].T.toarray())
        own = lost, np.arange(len(lost))
        shares /= 1 - shares[own]
        shares[own] = -1
        return shares

    def blocks(self) -> list[Any]:
        """The losses, a few at a time."""
        return [self.meshed[at : at + BLOCK] for at in range(0, len(self.meshed), BLOCK)]

    def overloads(self, flows: Any, shares: Any, lost: Any) -> int:
        """It overwrites `shares`."""
        shares *= flows[lost]
        shares += flows[:, None]
        return int(np.count_nonzero(np.abs(shares, out=shares) > LIMIT * self.ratings[:, None]))

    def case(self) -> dict[str, Any]:
        """As MATPOWER's matrices, with one generator at the reference."""
        bus, gen = np.zeros((self.nodes, 13)), np.zeros((1, 21))
        bus[:, 0], bus[:, 2] = np.arange(self.nodes) + 1, -self.injections
        bus[:, [1, 6, 7, 9, 10, 11, 12]], bus[0, 1] = [1, 1, 1, 400, 1, 1.1, 0.9], 3
        gen[0, [0, 3, 4, 5, 6, 7, 8, 9]] = [1, 1e3, -1e3, 1, 100, 1, 1e3, -1e3]
        branch = np.zeros((len(self.tails), 13))
        branch[:, 0], branch[:, 1] = self.tails + 1, self.heads + 1
        branch[:, 3], branch[:, 8] = 100 * self.reactances, self.shifts != 0
        branch[:, 9], branch[:, 10:] = np.degrees(self.shifts), [1, -360, 360]
        return {"version": "2", "baseMVA": 100.0, "bus": bus, "gen": gen, "branch": branch}


def by_scipy(grid: Grid) -> Work:
    """Distribution factors from one sparse factorisation."""

    def work() -> float:
        grid.factorise()
        flows = grid.flows(grid.injections)
        return sum(grid.overloads(flows, grid.shares(lost), lost) for lost in grid.blocks())

    return work


def by_pandapower(grid: Grid) -> Work:
    """Its distribution factors, which are far quicker than its contingency analysis."""
    from pandapower.pypower.idx_brch import branch_cols
    from pandapower.pypower.makeLODF import makeLODF
    from pandapower.pypower.makePTDF import makePTDF

    case, pushed = grid.case(), grid.shifts / grid.reactances
    bus, branch = case["bus"], np.pad(case["branch"], [(0, 0), (0, branch_cols - 13)])
    bus[:, 0] -= 1
    branch[:, :2] -= 1
    injections = grid.injections + np.append(0, grid.leaving.T @ pushed)

    def work() -> float:
        factors = makePTDF(100.0, bus, branch, using_sparse_solver=True)
        with np.errstate(all="ignore"):
            shares = makeLODF(branch, factors)[:, grid.meshed]
        return grid.overloads(factors @ injections - pushed, shares, grid.meshed)

    return work


def by_lightsim(grid: Grid) -> Work:
    """Its DC contingency analysis with KLU. It numbers lines before transformers."""
    from lightsim2grid.lightsim2grid_cpp import AlgorithmType, ContingencyAnalysisCPP
    from lightsim2grid.network import init_from_matpower

    model, order = init_from_matpower(grid.case()), np.argsort(grid.shifts != 0, kind="stable")
    lost = np.argsort(order)[grid.meshed].tolist()

    def work() -> float:
        analysis = ContingencyAnalysisCPP(model, False)
        analysis.change_algorithm(AlgorithmType.DC_KLU)
        analysis.add_multiple_n1(lost)
        analysis.compute(np.ones(grid.nodes, dtype=complex), 10, 1e-8)
        analysis.compute_power_flows()
        return int(
            np.count_nonzero(np.abs(analysis.get_power_flows()) > LIMIT * grid.ratings[order])
        )

    return work


def by_powsybl(grid: Grid) -> Work:
    """Its DC security analysis, in the fast mode."""
    import pypowsybl
    from scipy.io import savemat

    with tempfile.TemporaryDirectory() as folder:
        savemat(f"{folder}/case.mat", {"mpc": grid.case()})
        network = pypowsybl.network.load(f"{folder}/case.mat")
    kinds = network.get_lines().index, network.get_2_windings_transformers().index
    names = np.empty(len(grid.tails), dtype=object)
    names[grid.shifts == 0], names[grid.shifts != 0] = kinds
    rated = np.isfinite(grid.ratings)
    count = int(rated.sum())
    network.create_loading_limits(
        element_id=names[rated].tolist(),
        side=["ONE"] * count,
        name=["rating"] * count,
        type=["ACTIVE_POWER"] * count,
        value=LIMIT * grid.ratings[rated],
        acceptable_duration=[-1] * count,
    )
    flow = pypowsybl.loadflow.Parameters(distributed_slack=False)
    parameters = pypowsybl.security.Parameters(flow, provider_parameters={"dcFastMode": "true"})

    def work() -> float:
        analysis = pypowsybl.security.create_analysis()
        analysis.add_single_element_contingencies(names[grid.meshed].tolist())
        results = analysis.run_dc(network, parameters).post_contingency_results.values()
        return sum(len(result.limit_violations) for result in results)

    return work


def main() -> None:
    """Answer each request."""
    import secure_programs

    # Some peers print notices, which must not pass for replies.
    replies = os.fdopen(os.dup(1), "w")
    os.dup2(2, 1)
    name, path = sys.argv[1:]
    grid = Grid(json.loads(Path(path).read_text()))
    peers: dict[str, Callable[[Grid], Work]] = {
        "scipy": by_scipy,
        "pandapower": by_pandapower,
        "lightsim2grid": by_lightsim,
        "pypowsybl": by_powsybl,
        "dispatch": secure_programs.dispatch,
        "domain": secure_programs.domain,
    }
    work = peers[name](grid)
    print("ready", file=replies, flush=True)
    for _ in sys.stdin:
        start = process_time()
        result = work()
        print(process_time() - start, result, file=replies, flush=True)


if __name__ == "__main__":
    main()
