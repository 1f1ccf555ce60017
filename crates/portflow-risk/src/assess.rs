//! Choosing a method, and reading its sums as estimates.

use std::sync::Mutex;
use std::time::Instant;

use crate::history::{Setting, Simulator};
use crate::proposal::TRUE_SHARE;
use crate::rounds::{self, FEW_HITS, Sampled};
use crate::sample::Sampler;
use crate::score::Study;
use crate::screen::{Memory, Screen};
use crate::tally::{Layout, Tally};
use crate::{Ending, Estimate, Figure, Flows, Halt, Host, System, convolve, listing, pilot, plate};

/// With no shortfall in this many single steps, or this many steps of whole series, sampling gives up.
const ENOUGH_STEPS: [u64; 2] = [1 << 18, 1 << 26];

/// How far to sample.
#[derive(Debug, Clone)]
pub struct Goal {
    /// The share of their means within which the intervals of hours and energy must lie.
    pub precision: f64,
    /// Fixes every random number.
    pub seed: u64,
    /// When to answer with what there is.
    pub deadline: Option<Instant>,
    /// Whether to sample even where the answer could be enumerated.
    pub always_samples: bool,
    /// The batches of whole rounds that workers have sampled already, in order.
    pub earlier: Vec<Vec<f64>>,
    /// Which share of the next round to sample, and of how many. Without one, the work runs to its end.
    pub share: Option<[usize; 2]>,
}

/// An answer, or one worker's part of the way to it.
#[derive(Debug)]
pub enum Progressed {
    /// The answer.
    Done(Assessment),
    /// The batches of the share that was asked for.
    Share(Vec<Vec<f64>>),
}

/// The estimate of every figure.
#[derive(Debug, Clone)]
pub struct Assessment {
    layout: Layout,
    estimates: Vec<Estimate>,
    /// Whether hours and energy are sums over all states.
    pub is_enumerated: bool,
    /// How many samples counted.
    pub samples: u64,
    /// Why the work ended.
    pub ending: Ending,
}

impl Assessment {
    /// One figure.
    pub fn get(&self, figure: Figure) -> Estimate {
        self.estimates[self.layout.place(figure)]
    }
}

/// Finds every figure of a system.
///
/// # Errors
/// If the host stops it, a judge fails, or [`Goal::earlier`] is not from this system.
pub fn assess(system: &System, goal: &Goal, host: &dyn Host) -> Result<Progressed, Halt> {
    let study = Study::new(system, host);
    let (layout, steps) = (study.layout, system.table.steps as u64);
    let is_certain = system.units.iter().all(|unit| unit.rate >= 1.0);
    let enumerated = if goal.always_samples && !is_certain { None } else { enumerate(&study)? };
    let mut answer = enumerated.map(|values| {
        let estimates = values.into_iter().map(Estimate::certain).collect();
        Assessment { layout, estimates, is_enumerated: true, samples: 0, ending: Ending::Precise }
    });
    // Outages that last change only the days and the events.
    let lasts = steps > 1 && system.units.iter().any(|unit| unit.renewal(1e-9) < 1.0);
    if let Some(answer) = answer.take_if(|it| !lasts || it.get(Figure::Hours).mean == 0.0) {
        return Ok(Progressed::Done(answer));
    }

    let size = (1.6 / goal.precision.powi(2)).clamp(1024.0, 4096.0) as u64;
    let slowness = if study.is_transport { 1 } else { 16 };
    let memories = Mutex::new(Vec::<Memory>::new());
    let spare = || memories.lock().unwrap_or_else(std::sync::PoisonError::into_inner);
    let (sampled, most_weight) = if system.stores.is_empty() {
        let (proposal, screen) = (pilot::fit(&study, goal, size)?, Screen::new(&study));
        let sampled =
            rounds::run(&study, goal, [4 * size, ENOUGH_STEPS[0] / slowness], &|batch| {
                let memory = spare().pop().unwrap_or_default();
                let mut sampler = Sampler::new(&study, &proposal, screen.as_ref(), memory);
                batch(&mut |random, tally| sampler.sample(random, tally))?;
                spare().push(sampler.memory);
                Ok(())
            })?;
        let longest = system.weights.iter().copied().fold(0.0, f64::max);
        let total: f64 = system.weights.iter().sum();
        (sampled, longest * steps as f64 / total.max(f64::MIN_POSITIVE) / TRUE_SHARE)
    } else {
        let setting = Setting::new(&study)?;
        let sizes =
            [(size * 16 / steps).max(128), ENOUGH_STEPS[1] / slowness.pow(2) / (steps + 64)];
        let sampled = rounds::run(&study, goal, sizes, &|batch| {
            let memory = spare().pop().unwrap_or_default();
            let mut simulator = Simulator::new(&study, &setting, memory);
            batch(&mut |random, tally| simulator.sample(random, tally))?;
            spare().push(simulator.memory);
            Ok(())
        })?;
        (sampled, 1.0)
    };
    let (tally, ending) = match sampled {
        Sampled::Done(tally, ending) => (tally, ending),
        Sampled::Share(batches) => return Ok(Progressed::Share(batches)),
    };
    let (estimates, samples) = (estimates(&study, &tally, most_weight), tally.samples);
    Ok(Progressed::Done(match answer {
        Some(mut answer) => {
            for place in [Figure::Days, Figure::Events].map(|figure| layout.place(figure)) {
                answer.estimates[place] = estimates[place];
            }
            Assessment { samples, ending, ..answer }
        }
        None => Assessment { layout, estimates, is_enumerated: false, samples, ending },
    }))
}

/// Each figure as a sum over all states, if there is a quick way to it.
fn enumerate(study: &Study<'_>) -> Result<Option<Vec<f64>>, Halt> {
    let (system, mut tally) = (study.system, Tally::new(study.layout));
    if study.is_transport && is_safe(system) {
        return Ok(Some(tally.into_open()));
    } else if !system.stores.is_empty() {
        if system.units.iter().any(|unit| unit.rate < 1.0) {
            return Ok(None);
        }
        let setting = Setting::new(study)?;
        Simulator::new(study, &setting, Default::default())
            .sample(&mut rounds::stream(0, [0; 3]), &mut tally)?;
        return Ok(Some(tally.into_open()));
    } else if study.is_transport
        && plate::is_plate(system)
        && let Some(values) = convolve::convolve(study)?
    {
        return Ok(Some(values));
    }
    listing::list(study)
}

/// Whether every step is served even with every unit out. It is not tried where a unit forces a flow, and so may harm.
fn is_safe(system: &System) -> bool {
    let (table, mut flows) = (&system.table, Flows::new(&system.table));
    let all: Vec<u32> = system.units.iter().map(|unit| unit.item).collect();
    (0..table.steps).all(|step| {
        table.load(step, &mut flows.bounds);
        let free = |&item: &u32| table.kinds[item as usize].parts(flows.bounds[item as usize]).0;
        all.iter().map(free).all(|[lower, upper]| lower <= 0 && upper >= 0)
            && flows.lose(&all).is_empty()
            && flows.serves_all(&[])
    })
}

/// While few samples were short, the totals allow for one that is as bad as can be and has the greatest weight.
fn estimates(study: &Study<'_>, tally: &Tally, most_weight: f64) -> Vec<Estimate> {
    let (weights, calendar, layout) = (&study.system.weights, &study.calendar, study.layout);
    let mut estimates: Vec<_> = (0..layout.len()).map(|place| tally.estimate(place, 0.0)).collect();
    let days = calendar.days.iter().zip(&calendar.is_peak).filter(|it| *it.1).map(|it| it.0).sum();
    let greatest = calendar.demand.iter().copied().fold(0.0, f64::max);
    let hours: f64 = weights.iter().sum();
    for (figure, worst) in [
        (Figure::Hours, hours),
        (Figure::Energy, hours * greatest),
        (Figure::Days, days),
        (Figure::Peaks, days),
        (Figure::Events, weights.len().div_ceil(2) as f64),
    ] {
        let place = layout.place(figure);
        let is_unsure = tally.hits < FEW_HITS || estimates[place].mean == 0.0;
        let Estimate { mean, low, high } =
            tally.estimate(place, if is_unsure { worst * most_weight } else { 0.0 });
        estimates[place] =
            Estimate { mean: mean.min(worst), low: low.min(worst), high: high.min(worst) };
    }
    estimates
}
