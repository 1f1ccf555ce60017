//! Finding the lines whose limits no flow reaches.
//!
//! The flows form a convex set. If none of them reaches some limits, dropping all those limits together adds no flow.

use std::cell::OnceCell;

use super::few::FewUnits;
use super::sums::Linear;
use crate::physics::run::Best;
use crate::physics::{Error, Halt};

/// Each solve counts as the size of the model. A line that is still in doubt after this much work keeps its limits.
const WORK: usize = 4_000_000;

impl Linear<'_> {
    /// For each line, whether it is proven to stay clear of both its limits.
    pub(super) fn idle_lines(&mut self) -> Result<Vec<bool>, Halt> {
        let (model, settings) = (self.model(), &self.run.layout.physics.solver.settings);
        let ratings = model.ratings().to_vec();
        if self.grid.has_free_loop() {
            return Ok(ratings.iter().map(|it| it.iter().all(|end| end.is_infinite())).collect());
        }
        let mut solves = WORK / (model.node_count() + ratings.len() + model.units().len() + 1);
        let margin = 1e-6 * self.first.proof.size;
        let is_clear = |most: f64, limit: f64| most < limit - 1e-6 * limit.abs() - margin;
        let mut is_idle = vec![true; ratings.len()];
        let mark_reached = |best: &Best, is_idle: &mut [bool]| {
            for ((flow, [lower, upper]), is_idle) in
                best.point.flows.iter().zip(&ratings).zip(is_idle)
            {
                let is_reached = |most, limit: f64| limit.is_finite() && !is_clear(most, limit);
                *is_idle &= !is_reached(*flow, *upper) && !is_reached(-flow, -lower);
            }
        };
        mark_reached(&self.first, &mut is_idle);

        let few = FewUnits::new(self)?;
        settings.expect(ratings.len() as u64);
        for (line, &[lower, upper]) in ratings.iter().enumerate() {
            settings.check()?;
            settings.advance(1);
            if !is_idle[line] || self.grid.lines()[line].is_out {
                continue;
            }
            let (island, cell) = (self.grid.island(self.grid.lines()[line].from), OnceCell::new());
            let flow = |linear: &Self| cell.get_or_init(|| linear.flow(line));
            let ceiling = |sign: f64| match &few {
                Some(few) => few.ceiling(line, island, sign),
                None => self.ceiling(flow(self), sign),
            };
            let mut doubts = vec![(1.0, upper), (-1.0, -lower)];
            doubts.retain(|&(sign, limit)| limit.is_finite() && !is_clear(ceiling(sign), limit));
            for (sign, limit) in doubts {
                is_idle[line] &= solves > 0;
                if !is_idle[line] {
                    break;
                }
                solves -= 1;
                match self.greatest(flow(self), sign) {
                    Ok((most, best)) => {
                        is_idle[line] = is_clear(most, limit);
                        mark_reached(&best, &mut is_idle);
                    }
                    Err(Halt::Failed(Error::BadlyScaled(_))) => is_idle[line] = false,
                    Err(halt) => return Err(halt),
                }
            }
        }
        Ok(is_idle)
    }
}
