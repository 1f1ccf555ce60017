//! The rows that a dispatch breaks, of the one for each line and outage that a secure dispatch must meet.

use super::{Outage, Outages};
use crate::grid::{LANES, leaves, vectorized};
use crate::{Error, Stop};

/// A line past its rating after an outage.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Breach {
    /// The line.
    pub line: usize,
    /// The outage.
    pub outage: Outage,
    /// Whether the flow is too high, and not too low.
    pub is_upper: bool,
    /// By how much.
    pub excess: f64,
    /// What the line takes up of the lost line's flow.
    pub share: f64,
}

impl Outages {
    /// The worst breach of each line that passes its rating by more than its allowance, in the order of the lines.
    ///
    /// # Errors
    /// If the grid is singular after an outage, or the work is stopped.
    pub fn breaches(
        &self,
        flows: &[f64],
        ratings: &[[f64; 2]],
        allowances: &[f64],
        stop: &Stop,
    ) -> Result<Vec<Breach>, Error> {
        let watched = self.watched(flows, ratings, 1.0);
        let start = || (Vec::new(), allowances.to_vec());
        let stretches = self.sweep(stop, start, |(found, allowed), block, _, outages| {
            let carried = block.of_lost(flows);
            vectorized(
                #[inline(always)]
                || {
                    for &line in &watched {
                        let ([lower, upper], room) = (ratings[line], allowed[line]);
                        let after = block.after(line, flows[line], &carried);
                        if leaves(&after, [lower - room, upper + room]) {
                            let worst =
                                worst(line, after, block.shares(line), outages, [lower, upper]);
                            if worst.excess > room {
                                allowed[line] = worst.excess;
                                found.push(worst);
                            }
                        }
                    }
                },
            );
        })?;
        let mut all: Vec<Breach> = stretches.into_iter().flat_map(|(found, _)| found).collect();
        all.sort_by(|one, other| {
            one.line.cmp(&other.line).then(other.excess.total_cmp(&one.excess))
        });
        all.dedup_by_key(|breach| breach.line);
        Ok(all)
    }
}

#[cold]
fn worst(
    line: usize,
    flows: [f64; LANES],
    shares: [f64; LANES],
    outages: &[Outage],
    [lower, upper]: [f64; 2],
) -> Breach {
    let each = outages.iter().zip(flows).zip(shares).map(|((&outage, flow), share)| {
        let excess = outage.share_left(line) * (flow - upper).max(lower - flow);
        Breach { line, outage, is_upper: flow > upper, excess, share }
    });
    each.reduce(|worst, next| if next.excess > worst.excess { next } else { worst })
        .expect("a block has an outage")
}
