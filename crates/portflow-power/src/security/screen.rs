//! The overloads after each single outage.

use super::{Outage, Outages};
use crate::grid::{Block, LANES, Lanes, leaves, vectorized};
use crate::{Error, Stop, largest};

/// An outage *adds* to an overload that is there without it if it raises the loading by more than this.
const NOTABLE: f64 = 0.01;

/// A line's flow after an outage.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Loading {
    /// The line.
    pub line: usize,
    /// Its flow.
    pub flow: f64,
    /// That as a share of its rating in that direction. A rating of zero counts as a millionth of the largest flow.
    pub loading: f64,
}

/// What one outage overloads.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Screened {
    /// How many lines are then overloaded.
    pub overloads: usize,
    /// The most loaded of them.
    pub worst: Option<Loading>,
    /// The most loaded of those that were not overloaded before, or whose loading has risen by more than 0.01.
    pub added: Option<Loading>,
}

/// Turns a line's flow into its loading.
#[derive(Debug, Clone, Copy)]
pub(super) struct Gauge {
    pub(super) line: usize,
    pub(super) flow: f64,
    pub(super) rating: [f64; 2],
    inverses: [f64; 2],
}

impl Gauge {
    pub(super) fn each(lines: Vec<usize>, flows: &[f64], ratings: &[[f64; 2]]) -> Vec<Self> {
        let least = (1e-6 * largest(flows)).max(1e-200);
        let gauge = |line: usize| {
            let [lower, upper] = ratings[line];
            let rating =
                [if lower < 0.0 { lower } else { -least }, if upper > 0.0 { upper } else { least }];
            Self { line, flow: flows[line], rating, inverses: rating.map(f64::recip) }
        };
        lines.into_iter().map(gauge).collect()
    }

    #[inline(always)]
    pub(super) fn loading(&self, flow: f64) -> f64 {
        flow * if flow < 0.0 { self.inverses[0] } else { self.inverses[1] }
    }
}

/// The greatest loading in each lane so far. Lines are floats, so that all three move by the same vector instructions.
#[derive(Clone, Copy)]
pub(super) struct Leaders {
    loadings: Lanes,
    flows: Lanes,
    lines: Lanes,
}

impl Leaders {
    pub(super) const NONE: Self =
        Self { loadings: [-1.0; LANES], flows: [0.0; LANES], lines: [0.0; LANES] };

    /// Only a loading above `least` counts. Of two that differ by rounding, the first stays.
    #[inline(always)]
    pub(super) fn offer(&mut self, gauge: &Gauge, flows: &Lanes, least: f64) {
        let line = gauge.line as f64;
        for (lane, &flow) in flows.iter().enumerate() {
            let loading = gauge.loading(flow);
            let leads = (loading > least) & (loading > self.loadings[lane] * (1.0 + 1e-10));
            self.loadings[lane] = if leads { loading } else { self.loadings[lane] };
            self.flows[lane] = if leads { flow } else { self.flows[lane] };
            self.lines[lane] = if leads { line } else { self.lines[lane] };
        }
    }

    pub(super) fn of(&self, lane: usize, lost: &[Outage]) -> Option<Loading> {
        let (line, loading) = (self.lines[lane] as usize, self.loadings[lane]);
        let left: f64 = lost.iter().map(|outage| outage.share_left(line)).product();
        (loading >= 0.0).then(|| Loading { line, flow: left * self.flows[lane], loading })
    }
}

impl Outages {
    /// The lines loaded above `limit` after each [meshed](Self::meshed) outage. `advance` hears how many more are done.
    ///
    /// # Errors
    /// If the grid is singular after an outage, or the work is stopped.
    pub fn screen(
        &self,
        flows: &[f64],
        ratings: &[[f64; 2]],
        limit: f64,
        stop: &Stop,
        advance: &(dyn Fn(usize) + Sync),
    ) -> Result<Vec<Screened>, Error> {
        let gauges = Gauge::each(self.watched(flows, ratings, limit), flows, ratings);
        let stretches = self.sweep(stop, Vec::new, |found, block, _, outages| {
            let (counts, worst, added) = vectorized(
                #[inline(always)]
                || overloads(block, &block.of_lost(flows), &gauges, limit),
            );
            found.extend(outages.iter().enumerate().map(|(lane, &outage)| Screened {
                overloads: counts[lane] as usize,
                worst: worst.of(lane, &[outage]),
                added: added.of(lane, &[outage]),
            }));
            advance(outages.len());
        })?;
        Ok(stretches.into_iter().flatten().collect())
    }
}

#[inline(always)]
fn overloads(
    block: &Block<'_>,
    carried: &Lanes,
    gauges: &[Gauge],
    limit: f64,
) -> (Lanes, Leaders, Leaders) {
    let (mut counts, mut worst, mut added) = ([0.0; LANES], Leaders::NONE, Leaders::NONE);
    for gauge in gauges {
        let flows = block.after(gauge.line, gauge.flow, carried);
        if leaves(&flows, [limit * gauge.rating[0], limit * gauge.rating[1]]) {
            for lane in 0..LANES {
                counts[lane] += if gauge.loading(flows[lane]) > limit { 1.0 } else { 0.0 };
            }
            worst.offer(gauge, &flows, limit);
            let before = gauge.loading(gauge.flow);
            added.offer(gauge, &flows, if before > limit { before + NOTABLE } else { limit });
        }
    }
    (counts, worst, added)
}
