//! Every state at every step, where they are few.

use rayon::prelude::*;

use crate::score::Study;
use crate::tally::Tally;
use crate::{Halt, Unit};

/// Listing may take this many solves, times the items of each.
const MOST_WORK: f64 = 1e8;
/// How much more a solve costs where flows obey more than their bounds.
const PHYSICS_FACTOR: f64 = 20.0;
const PARTS: usize = 64;

/// The expected value of each figure if steps are independent, unless there are too many states.
pub(crate) fn list(study: &Study<'_>) -> Result<Option<Vec<f64>>, Halt> {
    let (table, units) = (&study.system.table, &study.system.units);
    let (gone, units): (Vec<Unit>, Vec<Unit>) = units.iter().partition(|unit| unit.rate >= 1.0);
    // Steps in which nothing varies are all one.
    let is_steady = table.links.is_empty() && study.is_transport;
    let solves = (units.len() as f64).exp2() * if is_steady { 1.0 } else { table.steps as f64 };
    let factor = if study.is_transport { 1.0 } else { PHYSICS_FACTOR };
    let scores = (units.len() as f64).exp2() * table.steps as f64;
    if !units.is_empty()
        && (solves * factor).max(scores / 4.0) * (table.kinds.len() + 8) as f64 > MOST_WORK
    {
        return Ok(None);
    }
    let pairs = table.steps << units.len();
    let part = |part: usize| {
        let (mut judge, mut tally) = (study.judge(), Tally::new(study.layout));
        let (mut chances, mut out) = (vec![0.0; table.steps], Vec::new());
        let (mut known, mut chance, mut short) = (None, 0.0, None);
        for pair in pairs * part / PARTS..pairs * (part + 1) / PARTS {
            let (state, step) = (pair / table.steps, pair % table.steps);
            let is_new = known.replace(state) != Some(state);
            if is_new {
                let is_out = |at: usize| state >> at & 1 == 1;
                let lost = (0..units.len()).filter(|&at| is_out(at)).map(|at| &units[at]);
                out.clear();
                out.extend(gone.iter().chain(lost).map(|unit| unit.item));
                let own =
                    |(at, it): (usize, &Unit)| if is_out(at) { it.rate } else { 1.0 - it.rate };
                chance = units.iter().enumerate().map(own).product();
            }
            if is_new || !is_steady {
                study.check()?;
                short = judge.judge(step, &out, &mut [])?;
            }
            if let Some(short) = &mut short {
                study.score(&mut tally, step, &out, short, chance);
                chances[step] += chance;
            }
        }
        study.host.report(0, 1);
        Ok([tally.into_open(), chances])
    };
    study.host.report(PARTS as u64, 0);
    let parts: Vec<_> = (0..PARTS).into_par_iter().map(part).collect::<Result<_, Halt>>()?;
    let add = |sums: Vec<f64>, more: &Vec<f64>| sums.iter().zip(more).map(|(a, b)| a + b).collect();
    let mut runs = Tally::new(study.layout);
    study.score_runs(&mut runs, &parts.iter().map(|it| &it[1]).fold(vec![0.0; table.steps], add));
    Ok(Some(parts.iter().map(|it| &it[0]).fold(runs.into_open(), add)))
}
