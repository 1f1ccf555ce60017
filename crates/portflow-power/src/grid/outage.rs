//! A line's outage as a change of rank one: it is the shift at which the line carries nothing.

use super::{Grid, PowerFlow};
use crate::{Error, largest};

/// How a state changes when a line that is no bridge is lost.
#[derive(Debug)]
pub(crate) struct Loss {
    pub(crate) line: usize,
    /// The change for each unit that the line carried.
    pub(crate) shares: PowerFlow,
    /// The shift that causes that change. Divided by it, the angles are the line's distribution factors.
    pub(crate) shift: f64,
}

impl Loss {
    /// From the response to a unit shift on the line, unless that leaves too few digits of the line's own flow.
    pub(crate) fn new(grid: &Grid, line: usize, mut response: PowerFlow) -> Option<Self> {
        let own = response.flows[line];
        let reactance = match grid.lines[line].reactance {
            0.0 => grid.lines.iter().fold(0.0, |most, it| it.reactance.abs().max(most)),
            own => own,
        };
        let is_clear =
            own.abs() > 1e-6 * largest(&response.flows) && (own * reactance).abs() > 1e-7;
        let shift = -own.recip();
        response.angles.iter_mut().chain(&mut response.flows).for_each(|it| *it *= shift);
        response.flows[line] = -1.0;
        is_clear.then_some(Self { line, shares: response, shift })
    }

    pub(crate) fn apply(&self, state: &mut PowerFlow) {
        state.add(state.flows[self.line], &self.shares);
    }
}

impl Grid {
    /// A line's outage distribution factors: what each line takes up of its flow when it is lost, and -1 for itself. They hold
    /// with shifts too. A [bridge](Self::is_bridge) has none, for its flow has nowhere to go.
    ///
    /// # Errors
    /// If the grid is singular without the line.
    pub fn outage_shares(&self, line: usize) -> Result<Option<Vec<f64>>, Error> {
        if self.is_bridge(line) {
            return Ok(None);
        }
        let lost = self.lines[line];
        let mut shares = if lost.is_out {
            vec![0.0; self.lines.len()]
        } else if !(lost.is_tie() && self.has_free_loop())
            && let Some(loss) = Loss::new(self, line, self.respond(None, &[(line, 1.0)]))
        {
            loss.shares.flows
        } else {
            let mut lines = self.lines.clone();
            lines[line].is_out = true;
            Self::new(self.node_count(), lines)?.transfer(lost.from, lost.to)
        };
        shares[line] = -1.0;
        Ok(Some(shares))
    }
}
