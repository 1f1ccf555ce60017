//! Sampling in rounds until the intervals are narrow enough.
//!
//! Each batch has its own stream of random numbers, and batches are summed in order. So the answer is the same however
//! threads or machines divide them.

use std::time::Instant;

use fastrand::Rng;
use rayon::prelude::*;

use crate::score::Study;
use crate::tally::Tally;
use crate::{Figure, Goal, Halt};

/// The batches in each round, and so the most workers that can share one.
pub const BATCHES: usize = 32;
/// With fewer short samples than this, their spread is no guide to the spread of all.
pub(crate) const FEW_HITS: u64 = 30;
/// A round is at most this many times all before it.
const MOST_GROWTH: f64 = 30.0;

/// Why the work ended.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Ending {
    /// The answer is as precise as was asked.
    Precise,
    /// The deadline passed first.
    OutOfTime,
    /// Many samples showed no shortfall at all.
    NoneSeen,
}

/// The finaliser of SplitMix64, which spreads near numbers far apart.
pub(crate) fn mixed(number: u64) -> u64 {
    let number = number.wrapping_add(0x9E37_79B9_7F4A_7C15);
    let number = (number ^ number >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
    let number = (number ^ number >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
    number ^ number >> 31
}

pub(crate) fn stream(seed: u64, place: [u64; 3]) -> Rng {
    Rng::with_seed(place.into_iter().fold(mixed(seed), |state, part| mixed(state ^ part)))
}

/// Scores one sample after another.
pub(crate) type Draw<'a> = dyn FnMut(&mut Rng, &mut Tally) -> Result<(), Halt> + 'a;

/// Sets up a way to draw, and lends it to a batch.
pub(crate) type Lend<'a> =
    dyn Fn(&mut dyn FnMut(&mut Draw<'_>) -> Result<(), Halt>) -> Result<(), Halt> + Sync + 'a;

pub(crate) enum Sampled {
    Done(Tally, Ending),
    /// The batches of this worker's share of the next round.
    Share(Vec<Vec<f64>>),
}

/// `first` is the size of the first round, and after `enough` samples with no shortfall it gives up.
pub(crate) fn run(
    study: &Study<'_>,
    goal: &Goal,
    [first, enough]: [u64; 2],
    lend: &Lend<'_>,
) -> Result<Sampled, Halt> {
    let (mut total, mut size) = (Tally::new(study.layout), first);
    let mut earlier = goal.earlier.chunks(BATCHES);
    let is_late = || goal.deadline.is_some_and(|deadline| Instant::now() >= deadline);
    for round in 0.. {
        let each = size.div_ceil(BATCHES as u64);
        let batch = |batch: usize| {
            let (mut random, mut tally) =
                (stream(goal.seed, [1, round, batch as u64]), Tally::new(study.layout));
            // An answer needs one sample at least.
            let is_due = |tally: &Tally| {
                tally.samples < each && ((round, batch, tally.samples) == (0, 0, 0) || !is_late())
            };
            lend(&mut |draw| {
                while is_due(&tally) {
                    study.check()?;
                    draw(&mut random, &mut tally)?;
                    tally.close();
                }
                Ok(())
            })?;
            study.host.report(0, each);
            Ok(tally.to_numbers())
        };
        let before = total.samples;
        if let Some(batches) = earlier.next() {
            batches.iter().try_for_each(|numbers| total.merge(numbers)).ok_or(Halt)?;
        } else {
            let [index, count] = goal.share.unwrap_or([0, 1]);
            let own = BATCHES * index / count..BATCHES * (index + 1) / count;
            study.host.report(each * own.len() as u64, 0);
            let batches: Vec<_> = own.into_par_iter().map(batch).collect::<Result<_, Halt>>()?;
            if goal.share.is_some() {
                return Ok(Sampled::Share(batches));
            }
            batches.iter().try_for_each(|numbers| total.merge(numbers)).ok_or(Halt)?;
        }

        let spread = |figure| total.estimate(study.layout.place(figure), 0.0).spread();
        // `max` passes over the NaN of a figure that is zero.
        let excess =
            (spread(Figure::Hours).max(spread(Figure::Energy)).max(0.0) / goal.precision).powi(2);
        if total.hits >= FEW_HITS && excess <= 1.0 {
            return Ok(Sampled::Done(total, Ending::Precise));
        } else if total.samples - before < each * BATCHES as u64 {
            return Ok(Sampled::Done(total, Ending::OutOfTime));
        } else if total.hits == 0 && total.samples >= enough {
            return Ok(Sampled::Done(total, Ending::NoneSeen));
        }
        let growth =
            if total.hits < FEW_HITS { 3.0 } else { (1.05 * excess - 1.0).clamp(0.1, MOST_GROWTH) };
        size = (growth * total.samples as f64) as u64 + 1;
    }
    unreachable!("the rounds have no last one")
}
