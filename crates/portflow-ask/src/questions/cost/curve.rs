//! The least cost at each value of the flow, as a person reads it.

use std::any::Any;
use std::io::{self, Write};
use std::sync::Arc;

use portflow::{CostCurve, Network};

use super::CurveResult;
use crate::questions::prelude::*;
use crate::text::in_full;

pub(super) struct Curve {
    pub(super) network: Arc<Network>,
    pub(super) curve: CostCurve,
}

impl Curve {
    /// A point, and the cost of each unit from there to the next.
    fn line(&self, position: usize) -> String {
        let (points, [first, last]) = (self.curve.points(), self.curve.end_slopes());
        let [flow, cost] = &points[position];
        let line = format!("{} : {}", in_full(flow), in_full(cost));
        let slope = match points.get(position + 1) {
            None => return line,
            Some(_) if !flow.is_finite() => first.clone(),
            Some([next, _]) if !next.is_finite() => last.clone(),
            Some([next, next_cost]) => (next_cost - cost) / (next - flow),
        };
        format!("{line}, then {} a unit", in_full(&slope))
    }
}

impl Found for Curve {
    fn text(&self, page: &mut Page<'_>) -> io::Result<()> {
        if let Some(cycle) = self.curve.unbounded() {
            return writeln!(page, "{}", super::unbounded(&self.network, cycle, page.rows));
        }
        writeln!(page, "flow : least cost")?;
        let count = self.curve.points().len();
        page.list((0..count).map(|position| self.line(position)), count)
    }

    fn result(&self) -> impl Forms {
        CurveResult::new(&self.network, &self.curve)
    }

    fn inner(&self) -> &dyn Any {
        &self.curve
    }
}
