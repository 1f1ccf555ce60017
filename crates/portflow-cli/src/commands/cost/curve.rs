//! `portflow cost --curve`.

use std::io::{self, Write};

use portflow::{CostCurve, Network};
use portflow_io::results::CurveResult;
use portflow_io::{Format, WriteError};

use super::amount;
use crate::answer::{Answer, csv_or_json};
use crate::text::write_rows;

pub(super) struct Curve<'a> {
    pub(super) network: &'a Network,
    pub(super) curve: CostCurve,
}

impl Curve<'_> {
    /// A point, and the cost of each unit from there to the next.
    fn line(&self, position: usize) -> String {
        let (points, [first, last]) = (self.curve.points(), self.curve.end_slopes());
        let [flow, cost] = &points[position];
        let line = format!("{} : {}", amount(flow), amount(cost));
        let slope = match points.get(position + 1) {
            None => return line,
            Some(_) if !flow.is_finite() => first.clone(),
            Some([next, _]) if !next.is_finite() => last.clone(),
            Some([next, next_cost]) => (next_cost - cost) / (next - flow),
        };
        format!("{line}, then {} a unit", amount(&slope))
    }
}

impl Answer for Curve<'_> {
    fn plain(&self, output: &mut dyn Write, rows: usize) -> io::Result<()> {
        if let Some(cycle) = self.curve.unbounded() {
            return writeln!(output, "{}", super::unbounded(self.network, cycle, rows));
        }
        writeln!(output, "flow : least cost")?;
        let count = self.curve.points().len();
        write_rows(output, (0..count).map(|position| self.line(position)), count, rows)
    }

    fn write(&self, format: Format, output: &mut dyn Write) -> Result<(), WriteError> {
        csv_or_json!(CurveResult::new(self.network, &self.curve), format, output)
    }
}
