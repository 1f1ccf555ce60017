//! Choosing the integers that a problem runs on.

use portflow_number::scaled::{Scale, Units, Weight, Width};
use portflow_number::{Amount, Interval, NumberError};

use crate::problem::{Problem, least_flow};

/// What one pass over a problem's bounds finds.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Survey {
    pub scale: Scale,
    /// All the flow that bounds force, added up.
    pub forced: Amount,
}

impl Survey {
    pub fn new(problem: &Problem<'_>) -> Result<Self, NumberError> {
        let (scale, is_forced) =
            problem.plain_bounds().map_or_else(|| scan(problem.bounds()), scan)?;
        let forced =
            is_forced.then(|| problem.bounds().map(least_flow).filter(|least| !least.is_zero()));
        let forced = forced.into_iter().flatten().map(Amount::abs).sum();
        Ok(Self { scale, forced })
    }

    /// The widths to try. The last is always enough. One before it is too narrow for the sum of all bounds, but likely
    /// to hold the cuts: it clamps instead of overflowing, and a result that reads as infinite asks for the next.
    pub fn widths(&self, problem: &Problem<'_>) -> impl Iterator<Item = Width> + use<> {
        /// Enough for a median that is seldom far out, and too few to cost anything.
        const SAMPLES: usize = 31;
        let exact = self.scale.width();
        let likely = (exact > Width::I32).then(|| {
            let edges = problem.ends.len();
            let sample =
                (0..SAMPLES).map(|index| problem.bounds_of(index * edges / SAMPLES).upper());
            let mut sample: Vec<Amount> =
                sample.filter(|bound| bound.is_finite()).map(Amount::abs).collect();
            sample.sort_unstable();
            self.scale_around(sample.get(sample.len() / 2).unwrap_or(&Amount::INFINITY)).width()
        });
        likely.filter(|&likely| likely < exact).into_iter().chain([exact])
    }

    /// A scale that holds many times `typical` and the forced flow, and counts more as infinite.
    pub fn scale_around(&self, typical: &Amount) -> Scale {
        /// A cut of more typical arcs than this is rare, and costs only a second run on wider integers.
        const ROOM: u32 = 64;
        let total = (typical.abs() + &self.forced).checked_mul(&ROOM.into());
        self.scale.clone().with_total(&total.unwrap_or(Amount::INFINITY))
    }
}

/// The scale of `bounds`, and whether any of them forces a flow.
fn scan<'a>(bounds: impl Iterator<Item = &'a Interval>) -> Result<(Scale, bool), NumberError> {
    let mut is_forced = false;
    let scale = Scale::of(bounds.flat_map(|bounds| {
        if bounds.lower().is_positive() || bounds.upper().is_negative() {
            is_forced = true;
        }
        [bounds.lower(), bounds.upper()]
    }))?;
    Ok((scale, is_forced))
}

/// The most that each edge carries forwards, and backwards.
pub fn capacities<W: Weight>(problem: &Problem<'_>, units: &Units<W>) -> Vec<[W; 2]> {
    match problem.plain_bounds() {
        Some(bounds) => bounds.map(|bounds| capacities_of(bounds, units)).collect(),
        None => problem.bounds().map(|bounds| capacities_of(bounds, units)).collect(),
    }
}

#[inline(always)]
pub fn capacities_of<W: Weight>(bounds: &Interval, units: &Units<W>) -> [W; 2] {
    [units.weight(bounds.upper()), units.weight(bounds.lower()).negated()]
}

/// The flow nearest to zero that these capacities allow.
pub fn nearest_zero<W: Weight>([forward, backward]: &[W; 2]) -> W {
    W::ZERO.greatest(&backward.negated()).least(forward)
}
