"""Secure dispatch and the secure domain on HiGHS, for `security.py`."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
from scipy import sparse

if TYPE_CHECKING:
    from security import Grid, Work

TOLERANCE = 1e-5


def new_highs(lower: Any, upper: Any) -> Any:
    """On one thread, with these columns."""
    import highspy

    solver = highspy.Highs()
    solver.setOptionValue("output_flag", False)
    solver.setOptionValue("threads", 1)
    solver.setOptionValue("presolve", "off")
    solver.addVars(len(lower), lower, upper)
    return solver


def add_rows(solver: Any, rows: Any, lower: Any, upper: Any) -> None:
    """Add some at once."""
    rows = sparse.csr_array(rows)
    solver.addRows(len(lower), lower, upper, rows.nnz, rows.indptr, rows.indices, rows.data)


def all_shares(grid: Grid) -> Any:
    """A column for each loss."""
    return np.hstack([grid.shares(lost) for lost in grid.blocks()])


def dispatch(grid: Grid) -> Work:
    """The least cost, with overloads at a price. Each round adds each line's worst broken row."""
    places, lower, upper, costs, constants = np.array(grid.problem["supplies"], dtype=float).T
    is_free, places, count = lower < upper, places.astype(int), len(grid.tails)
    fixed, free = np.where(is_free, 0, lower), int(is_free.sum())
    prices = np.append(costs[is_free], np.full(count, grid.problem["overload_cost"]))

    def work() -> float:
        grid.factorise()
        factors, shares = grid.transfers(places[is_free]), all_shares(grid)
        idle = grid.flows(np.bincount(places, fixed, grid.nodes))
        ends = (
            np.append(lower[is_free], np.zeros(count)),
            np.append(upper[is_free], [np.inf] * count),
        )
        solver, lines, after = new_highs(*ends), np.arange(count), np.empty_like(shares)
        solver.changeColsCost(len(prices), np.arange(len(prices)), prices)
        add_rows(solver, np.ones((1, free)), [-fixed.sum()], [-fixed.sum()])
        while True:
            solver.run()
            values = np.array(solver.getSolution().col_value)
            flows = idle + factors @ values[:free]
            np.multiply(shares, flows[grid.meshed], out=after)
            after += flows[:, None]
            worst = np.abs(after, out=after).argmax(axis=1)
            lost = grid.meshed[worst]
            share = np.where(after[lines, worst] > np.abs(flows), shares[lines, worst], 0)
            most = flows + share * flows[lost]
            broken = np.flatnonzero(np.abs(most) > grid.ratings + values[free:] + TOLERANCE)
            angles = flows * grid.reactances + grid.shifts
            bent = np.flatnonzero(np.abs(angles) > grid.angles + 1e-9)
            if len(broken) + len(bent) == 0:
                return float(solver.getObjectiveValue() + constants.sum() + costs @ fixed)
            sign, share, lost = np.sign(most[broken]), share[broken], lost[broken]
            rows = sign[:, None] * (factors[broken] + share[:, None] * factors[lost])
            excesses = -sparse.eye_array(count, format="csr")[broken]
            room = grid.ratings[broken] - sign * (idle[broken] + share * idle[lost])
            add_rows(solver, sparse.hstack([sparse.csr_array(rows), excesses]), room - np.inf, room)
            middle = -grid.shifts[bent] / grid.reactances[bent] - idle[bent]
            swing = grid.angles[bent] / np.abs(grid.reactances[bent])
            add_rows(solver, factors[bent], middle - swing, middle + swing)

    return work


class Kept:
    """Rows `weights @ x <= 1`."""

    def __init__(self, size: int) -> None:
        self.solver, self.size = new_highs([-1e7] * size, [1e7] * size), size
        self.rows: list[Any] = []

    def add(self, row: Any) -> None:
        """Keep one more."""
        self.rows.append(row)
        self.solver.addRow(-np.inf, 1, self.size, np.arange(self.size), row)

    def most(self, weights: Any) -> float:
        """The greatest weighted sum, from the last basis."""
        scale = np.abs(weights).max()
        self.solver.changeColsCost(self.size, np.arange(self.size), -weights / scale)
        self.solver.run()
        return float(-self.solver.getObjectiveValue() * scale)

    def box(self) -> tuple[Any, Any]:
        """The middle and the half-width of each variable's range."""
        high, low = (
            np.array([self.most(sign * it) for it in np.eye(self.size)]) for sign in (1, -1)
        )
        return (high - low) / 2, (high + low) / 2

    def clarkson(self, rows: Any) -> None:
        """Take the nearest rows first. Whenever the box has shrunk, it throws more away."""
        rows, known = rows[np.argsort(-np.linalg.norm(rows, axis=1))], -1
        while len(rows):
            if known < len(self.rows):
                (middle, width), known = self.box(), len(self.rows)
                rows = rows[rows @ middle + np.abs(rows) @ width > 1]
            for row in rows[:500]:
                while self.most(row) > 1 + 1e-7:
                    self.add(rows[(rows @ np.array(self.solver.getSolution().col_value)).argmax()])
            rows = rows[500:]


def domain(grid: Grid) -> Work:
    """How many half-spaces the secure domain has, by Clarkson's method. It must hold zero."""

    def work() -> float:
        grid.factorise()
        factors = grid.transfers(grid.problem["ports"])
        factors, idle = factors[:, 1:] - factors[:, :1], grid.flows(np.zeros(grid.nodes))
        kept, shares = Kept(factors.shape[1]), all_shares(grid)
        angles, turning = idle * grid.reactances + grid.shifts, factors * grid.reactances[:, None]
        sides = [(sign * factors, grid.ratings - sign * idle) for sign in (1, -1)]
        sides += [(sign * turning, grid.angles - sign * angles) for sign in (1, -1)]
        kept.clarkson(np.vstack([weights / room[:, None] for weights, room in sides]))
        (middle, width), rows = kept.box(), []
        for column, lost in enumerate(grid.meshed):
            weights = factors + shares[:, [column]] * factors[lost]
            constants = idle + shares[:, column] * idle[lost]
            centre, swing = constants + weights @ middle, np.abs(weights) @ width
            for sign in (1, -1):
                near = sign * centre + swing > grid.ratings
                rows.append(sign * weights[near] / (grid.ratings - sign * constants)[near, None])
        kept.clarkson(np.vstack(rows))
        needed = 0
        for at, row in enumerate(kept.rows):
            kept.solver.changeRowBounds(at, -np.inf, np.inf)
            if kept.most(row) > 1 + 1e-7:
                kept.solver.changeRowBounds(at, -np.inf, 1)
                needed += 1
        return needed

    return work
