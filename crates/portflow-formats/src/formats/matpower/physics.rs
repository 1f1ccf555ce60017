//! What MATPOWER's own DC model takes from a case, beside the limits.

use portflow_graph::{ArcId, NodeId};
use portflow_number::Amount;

use super::Case;
use crate::draft::quantities::{Quantity, derived};
use crate::error::{Fault, Parsed};

/// The columns of a matrix that hold quantities.
pub(super) fn columns(matrix: &str) -> &'static [(usize, Quantity)] {
    use Quantity::*;
    match matrix {
        "bus" => &[(1, Reference)],
        "gen" => &[(1, SetPoint)],
        "branch" => &[(3, Reactance), (8, Reactance), (9, Shift), (11, AngleMin), (12, AngleMax)],
        "dcline" => &[(3, SetPoint), (15, FixedLoss), (16, Efficiency)],
        _ => &[],
    }
}

/// The limits on a line's angle in degrees and in radians. Most lines have the same.
pub(super) type AngleLimits<'a> = ([&'a str; 2], [Option<Amount>; 2]);

impl<'a> Case<'a, '_, '_> {
    /// The number in a column that a row may lack, or else 0.
    fn finite(&self, matrix: &str, row: &[&str], column: usize) -> Parsed<Amount> {
        match row.get(column) {
            None => Ok(Amount::ZERO),
            Some(&cell) => Some(self.number(matrix, row, column)?)
                .filter(Amount::is_finite)
                .ok_or_else(|| Fault::at(cell, "this number must be finite")),
        }
    }

    pub(super) fn quantity(
        &mut self,
        matrix: &str,
        row: &[&str],
        column: usize,
        quantity: Quantity,
    ) -> Option<Amount> {
        let value = self.finite(matrix, row, column);
        self.draft.read_quantity(quantity, || value.map(Some))
    }

    pub(super) fn make_line(&mut self, arc: ArcId, row: &[&'a str]) {
        let reactance = self.reactance(row);
        let reactance = self.draft.read_quantity(Quantity::Reactance, || reactance.map(Some));
        self.draft.quantify(arc, Quantity::Reactance, reactance);
        let shift = self.quantity("branch", row, 9, Quantity::Shift).filter(|it| !it.is_zero());
        self.draft.quantify(arc, Quantity::Shift, shift.and_then(radians));
        let Some(&[least, most]) = row.get(11..13) else { return };
        if self.angle_limits.0 != [least, most] {
            self.angle_limits = ([least, most], self.read_angle_limits(row));
        }
        let [least, most] = self.angle_limits.1.clone();
        self.draft.quantify(arc, Quantity::AngleMin, least);
        self.draft.quantify(arc, Quantity::AngleMax, most);
    }

    fn reactance(&self, row: &[&str]) -> Parsed<Amount> {
        let (x, tap) = (self.finite("branch", row, 3)?, self.finite("branch", row, 8)?);
        let no_base = || Fault::at(row[3], "a reactance needs `mpc.baseMVA`, as a positive number");
        let share = self.per_unit.as_ref().ok_or_else(no_base)?;
        let exact = if tap.is_zero() { &x * share } else { &x * &tap * share };
        Ok(if exact.is_decimal() { exact } else { derived(exact.to_f64()).unwrap_or(exact) })
    }

    /// A whole turn is no limit, and nor are two zeros.
    fn read_angle_limits(&mut self, row: &[&str]) -> [Option<Amount>; 2] {
        let limits =
            [(11, Quantity::AngleMin), (12, Quantity::AngleMax)].map(|(column, quantity)| {
                let degrees = self.number("branch", row, column);
                self.draft.read_quantity(quantity, || degrees.map(Some))
            });
        if limits.iter().flatten().all(Amount::is_zero) {
            return [None, None];
        }
        limits.map(|limit| limit.filter(|it| it.abs() < 360.into()).and_then(radians))
    }

    /// A DC line delivers its flow less `loss0` and less `loss1` times its flow, whichever way that runs.
    pub(super) fn make_lossy(&mut self, arc: ArcId, to: NodeId, row: &[&str]) {
        for (column, quantity) in [(3, Quantity::SetPoint), (15, Quantity::FixedLoss)] {
            let value = self.quantity("dcline", row, column, quantity).filter(|it| !it.is_zero());
            self.draft.quantify(arc, quantity, value);
        }
        if let Some(loss) = self.quantity("dcline", row, 16, Quantity::Efficiency) {
            let is_one_way = !self.draft.network().arc(arc).bounds().lower().is_negative();
            self.draft.deliver(arc, to, Amount::from(1) - loss, is_one_way);
        }
    }
}

fn radians(degrees: Amount) -> Option<Amount> {
    derived(degrees.to_f64().to_radians())
}
