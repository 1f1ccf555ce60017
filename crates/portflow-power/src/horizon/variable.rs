//! One variable of the interior-point method: a unit, or the value of a row.

use crate::Column;

/// The usual size of a value and of a price.
#[derive(Debug, Clone, Copy)]
pub(super) struct Sizes {
    pub(super) value: f64,
    pub(super) price: f64,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Variable {
    pub(super) column: Column,
    pub(super) value: f64,
    /// The distance to each bound and that bound's multiplier. A bound that is not there has 1 and 0.
    rooms: [f64; 2],
    duals: [f64; 2],
    /// The marginal cost less what the rows pay.
    pub(super) margin: f64,
    /// How far the value moves for each unit of force.
    pub(super) give: f64,
    /// The force on it, apart from the change in the rows' prices.
    pub(super) force: f64,
    /// What each product of a room and its multiplier should become.
    aims: [f64; 2],
    change: f64,
    dual_changes: [f64; 2],
}

/// What some variables sum to, and how far they can go along the direction.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Survey {
    pub(super) bounds: f64,
    pub(super) cost: f64,
    /// The sum of rooms times multipliers, and its terms in the primal step, in the dual step and in both.
    pub(super) gap: [f64; 4],
    /// The reciprocals of the longest primal and dual steps.
    pub(super) haste: [f64; 2],
    /// The greatest amount by which a margin differs from its multipliers.
    pub(super) dual_error: f64,
}

impl Survey {
    pub(super) fn join(mut self, other: Self) -> Self {
        (self.bounds, self.cost) = (self.bounds + other.bounds, self.cost + other.cost);
        self.gap = [0, 1, 2, 3].map(|at| self.gap[at] + other.gap[at]);
        self.haste = [0, 1].map(|at| self.haste[at].max(other.haste[at]));
        Self { dual_error: self.dual_error.max(other.dual_error), ..self }
    }

    /// The gap after steps of these lengths.
    pub(super) fn gap_after(&self, [primal, dual]: [f64; 2]) -> f64 {
        self.gap[0] + primal * self.gap[1] + dual * self.gap[2] + primal * dual * self.gap[3]
    }
}

const SIGNS: [f64; 2] = [1.0, -1.0];

impl Variable {
    /// A variable as near `value` as a distance of `inset` from its bounds allows, where each bound's product is `product`.
    pub(super) fn new(column: Column, value: f64, inset: f64, product: f64) -> Self {
        let inset = inset.min((column.upper - column.lower) / 2.0);
        let value = value.min(column.upper - inset).max(column.lower + inset);
        let (mut rooms, mut duals) = ([1.0; 2], [0.0; 2]);
        for (side, room) in [value - column.lower, column.upper - value].into_iter().enumerate() {
            if room.is_finite() && inset > 0.0 {
                rooms[side] = room.max(inset);
                duals[side] = product / rooms[side];
            }
        }
        let (margin, give, force, aims, change, dual_changes) = Default::default();
        Self { column, value, rooms, duals, margin, give, force, aims, change, dual_changes }
    }

    pub(super) fn is_fixed(&self) -> bool {
        self.column.lower >= self.column.upper
    }

    /// The least distance to a bound.
    pub(super) fn room(&self) -> f64 {
        (self.value - self.column.lower).min(self.column.upper - self.value)
    }

    /// Starts an iteration at which the rows pay `paid` for each unit.
    #[inline]
    pub(super) fn price(&mut self, paid: f64, sizes: Sizes) {
        /// Keeps a variable that is far from any bound from swamping the others.
        const DAMPING: f64 = 1e-9;

        self.margin = self.column.cost + 2.0 * self.column.square * self.value - paid;
        let stiffness = 2.0 * self.column.square
            + self.duals[0] / self.rooms[0]
            + self.duals[1] / self.rooms[1];
        self.give = if self.is_fixed() {
            0.0
        } else {
            (stiffness + DAMPING * sizes.price / sizes.value).recip()
        };
        (self.change, self.dual_changes) = (0.0, [0.0; 2]);
    }

    /// Aims each product at `aim`, less `correction` times the second-order term of the last direction.
    #[inline]
    pub(super) fn aim(&mut self, aim: f64, correction: f64) {
        self.force = -self.margin;
        for (side, sign) in SIGNS.into_iter().enumerate() {
            let second = correction * sign * self.change * self.dual_changes[side];
            self.aims[side] = if self.duals[side] > 0.0 { aim - second } else { 0.0 };
            self.force += sign * self.aims[side] / self.rooms[side];
        }
    }

    /// Where the value would go if no price changed.
    #[inline]
    pub(super) fn drifted(&self) -> f64 {
        self.value + self.give * self.force
    }

    /// Takes the direction in which the rows pay `more`.
    #[inline]
    pub(super) fn direct(&mut self, more: f64) {
        self.change = self.give * (self.force + more);
        self.dual_changes = [0, 1].map(|side| {
            let kept = self.aims[side] - self.duals[side] * SIGNS[side] * self.change;
            kept / self.rooms[side] - self.duals[side]
        });
    }

    #[inline]
    pub(super) fn survey(&self, survey: &mut Survey) {
        survey.cost += self.column.cost_at(self.value);
        if self.is_fixed() {
            return;
        }
        survey.dual_error =
            survey.dual_error.max((self.margin - self.duals[0] + self.duals[1]).abs());
        for side in (0..2).filter(|&side| self.duals[side] > 0.0) {
            let (room, dual) = (self.rooms[side], self.duals[side]);
            let (change, dual_change) = (SIGNS[side] * self.change, self.dual_changes[side]);
            let terms = [room * dual, change * dual, room * dual_change, change * dual_change];
            survey.gap.iter_mut().zip(terms).for_each(|(sum, term)| *sum += term);
            survey.bounds += 1.0;
            for (haste, [fall, size]) in
                survey.haste.iter_mut().zip([[-change, room], [-dual_change, dual]])
            {
                if fall > *haste * size {
                    *haste = fall / size;
                }
            }
        }
    }

    #[inline]
    pub(super) fn advance(&mut self, [primal, dual]: [f64; 2]) {
        self.value += primal * self.change;
        for (side, sign) in SIGNS.into_iter().enumerate() {
            if self.duals[side] > 0.0 {
                self.rooms[side] += primal * sign * self.change;
                self.duals[side] += dual * self.dual_changes[side];
            }
        }
    }
}
