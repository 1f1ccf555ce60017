//! Learning which cuts fail, and tilting the draws towards them. The pilot's samples count in no answer.
//!
//! Each cut's part raises a unit's odds by `e^(θ × capacity across the cut)` and favours the steps with least margin. The
//! two strengths match the means among that cut's failures, as in the cross-entropy method.

use std::collections::BTreeMap;
use std::time::Instant;

use fastrand::Rng;
use rayon::prelude::*;

use crate::judge::LEAST_WORTH;
use crate::proposal::{Part, Proposal, pulled, solve};
use crate::rounds::{BATCHES, mixed, stream};
use crate::score::Study;
use crate::{Goal, Halt};

const ROUNDS: u64 = 3;
const MOST_CUTS: usize = 48;
/// The share of the draws that go to the rungs, in the pilot and afterwards.
const RUNG_SHARES: [f64; 2] = [0.45, 0.2];
/// The greatest log of a factor on a unit's odds, and on the hardest step's against the easiest's.
const MOST_PULL: f64 = 60.0;

/// One starved piece of a short state.
struct Failure {
    /// Its least node, and a hash of all its nodes.
    piece: u32,
    key: u64,
    step: usize,
    out: Vec<u32>,
    weight: f64,
    lacking: f64,
}

/// A proposal that suits the system, from rounds of `size` samples.
pub(crate) fn fit(study: &Study<'_>, goal: &Goal, size: u64) -> Result<Proposal, Halt> {
    let rungs = rungs(study);
    let (mut proposal, mut failures) =
        (Proposal::new(study.system, &rungs, 0.0, Vec::new()), Vec::new());
    // The pilot leaves most of a time limit to the samples that count.
    let now = Instant::now();
    let deadline = goal.deadline.map(|end| now + end.saturating_duration_since(now) / 3);
    for round in 0..ROUNDS {
        let batch = |batch| {
            let random = stream(goal.seed, [0, round, batch as u64]);
            explore(study, &proposal, random, size / BATCHES as u64, deadline)
        };
        let found: Vec<_> = (0..BATCHES).into_par_iter().map(batch).collect::<Result<_, _>>()?;
        failures.extend(found.into_iter().flatten());
        let is_last = round + 1 == ROUNDS || deadline.is_some_and(|end| Instant::now() >= end);
        let cuts = cuts(study, &failures, if is_last { 0.1 } else { 0.6 })?;
        proposal = Proposal::new(study.system, &rungs, RUNG_SHARES[usize::from(is_last)], cuts);
        if is_last {
            break;
        }
    }
    Ok(proposal)
}

/// Parts that put about 1, 2, 4 and so on more units out: any alike, and by turns the likeliest at the peaks of demand.
fn rungs(study: &Study<'_>) -> Vec<Part> {
    let (system, count) = (study.system, study.system.units.len() as f64);
    let usual: f64 = system.units.iter().map(|unit| unit.rate).sum();
    let stress = from_0_to_1(study.calendar.demand.iter().map(|demand| -demand).collect());
    let logit = |rate: f64| (rate / (1.0 - rate)).ln();
    let mut rungs = Vec::new();
    let extras = [1.0, 2.0, 3.0, 6.0, 16.0, 64.0].into_iter().filter(|&extra| extra < count / 2.0);
    for extra in extras.chain([count / 2.0, count * 0.95]) {
        let raised = |rate: f64| logit(rate + (1.0 - rate) * extra / count) - logit(rate);
        let alike = system
            .units
            .iter()
            .map(|it| if it.rate < 1.0 { raised(it.rate).min(MOST_PULL) } else { 0.0 });
        rungs.push(Part::new(system, alike.collect(), favouring(&stress, 2.0).into_iter()));
        if [2.0, 6.0, 16.0].contains(&extra) {
            let out = |pull| system.units.iter().map(|unit| pulled(unit.rate, pull)).sum();
            let pulls = vec![solve(MOST_PULL, usual + extra, out); system.units.len()];
            rungs.push(Part::new(system, pulls, favouring(&stress, 8.0).into_iter()));
        }
    }
    rungs
}

fn explore(
    study: &Study<'_>,
    proposal: &Proposal,
    mut random: Rng,
    count: u64,
    deadline: Option<Instant>,
) -> Result<Vec<Failure>, Halt> {
    let (mut judge, mut out, mut failures) = (study.judge(), Vec::new(), Vec::new());
    for _ in (0..count).take_while(|_| deadline.is_none_or(|end| Instant::now() < end)) {
        study.check()?;
        let step = proposal.draw(&mut random, &mut out);
        let Some(short) = judge.judge(step, &study.items(&out), &mut [])? else { continue };
        let (pieces, weight) = (study.pieces(&short), proposal.weight(step, &out));
        let mut keys = BTreeMap::<u32, u64>::new();
        for (node, worth) in short.worth.iter().enumerate().filter(|it| *it.1 >= 0.25) {
            *keys.entry(pieces.of[node]).or_default() ^=
                mixed(2 * node as u64 + u64::from(*worth > 0.75));
        }
        let weight = weight * study.system.weights[step];
        failures.extend(keys.into_iter().map(|(piece, key)| {
            let lacking = pieces.lacking[piece as usize];
            Failure { piece, key, step, out: out.clone(), weight, lacking }
        }));
    }
    failures.retain(|failure| failure.weight > 0.0);
    Ok(failures)
}

/// A part for each of the cuts that matter most. `even` is the share of the draws that they divide equally.
fn cuts(study: &Study<'_>, failures: &[Failure], even: f64) -> Result<Vec<(f64, Part)>, Halt> {
    let hours: f64 = failures.iter().map(|it| it.weight).sum();
    let energy: f64 = failures.iter().map(|it| it.weight * it.lacking).sum();
    let mut groups = BTreeMap::<u64, Vec<(f64, &Failure)>>::new();
    for failure in failures {
        let of_energy = if energy > 0.0 { failure.weight * failure.lacking / energy } else { 0.0 };
        groups.entry(failure.key).or_default().push((failure.weight / hours + of_energy, failure));
    }
    let total = |group: Vec<_>| (group.iter().map(|it: &(f64, _)| it.0).sum::<f64>(), group);
    let mut groups: Vec<_> = groups.into_values().map(total).filter(|it| it.0 > 0.0).collect();
    groups.sort_by(|one, other| other.0.total_cmp(&one.0));
    groups.truncate(MOST_CUTS);
    let all: f64 = groups.iter().map(|group| group.0).sum();
    let share = |total: f64| (1.0 - even) * total / all + even / groups.len() as f64;
    groups
        .par_iter()
        .map(|(total, group)| Ok((share(*total), tilted(study, group, *total)?)))
        .collect()
}

fn tilted(study: &Study<'_>, group: &[(f64, &Failure)], total: f64) -> Result<Part, Halt> {
    let (system, table) = (study.system, &study.system.table);
    let (_, chief) =
        group.iter().max_by(|a, b| a.0.total_cmp(&b.0)).expect("a group has a failure");
    let mut worth = vec![0.0; table.nodes];
    if let Some(short) = study.judge().judge(chief.step, &study.items(&chief.out), &mut [])? {
        let pieces = study.pieces(&short);
        let own = (0..table.nodes).filter(|&node| pieces.of[node] == chief.piece);
        own.for_each(|node| worth[node] = short.worth[node].min(1.0));
    }
    let worth = |node: u32| worth[node as usize];
    let mean = |value: &dyn Fn(&Failure) -> f64| {
        group.iter().map(|it| it.0 * value(it.1)).sum::<f64>() / total
    };

    let behind = |(item, kind): (usize, &crate::Kind)| {
        table.demand(item, chief.step) * worth(kind.nodes()[0])
    };
    let demand: f64 = table.kinds.iter().enumerate().map(behind).sum();
    let size = |item: u32| table.help(item as usize, chief.step, worth).min(demand);
    let mut sizes: Vec<f64> = system.units.iter().map(|unit| size(unit.item)).collect();
    let largest = sizes.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
    sizes.iter_mut().for_each(|size| *size /= largest);
    let lost = mean(&|failure| failure.out.iter().map(|&unit| sizes[unit as usize]).sum());
    let expected = |strength: f64| {
        system
            .units
            .iter()
            .zip(&sizes)
            .map(|(unit, size)| size * pulled(unit.rate, strength * size))
            .sum()
    };
    let strength = solve(MOST_PULL, lost.min(0.9 * sizes.iter().sum::<f64>()), expected);

    let margins = from_0_to_1(margins(study, worth));
    let tightness = |strength: f64| {
        let chances = margins.iter().map(|margin| ((-strength * margin).exp(), margin));
        let [sum, moment] =
            chances.fold([0.0; 2], |[a, b], (it, margin)| [a + it, b + it * margin]);
        -moment / sum
    };
    let steps = favouring(&margins, solve(MOST_PULL, -mean(&|it| margins[it.step]), tightness));
    Ok(Part::new(system, sizes.iter().map(|size| strength * size).collect(), steps.into_iter()))
}

/// At each step, what can reach a cut's nodes less what they demand, but for a constant.
fn margins(study: &Study<'_>, worth: impl Fn(u32) -> f64) -> Vec<f64> {
    let table = &study.system.table;
    let mut slopes = vec![0.0; table.rough.columns.len()];
    for (link, factor) in table.links.iter().zip(&table.rough.factors) {
        let rise = table.kinds[link.item].rise(&worth);
        if rise.abs() >= LEAST_WORTH && usize::from(rise > 0.0) == link.end {
            slopes[link.column] += rise * factor;
        }
    }
    let mut margins = vec![0.0; table.steps];
    for (slope, column) in slopes.iter().zip(&table.rough.columns).filter(|it| *it.0 != 0.0) {
        margins.iter_mut().zip(column).for_each(|(margin, value)| *margin += slope * value);
    }
    margins
}

/// The least becomes 0, and the greatest and any that is not finite 1.
fn from_0_to_1(mut values: Vec<f64>) -> Vec<f64> {
    let finite = || values.iter().copied().filter(|value| value.is_finite());
    let (least, most) = (finite().fold(f64::MAX, f64::min), finite().fold(f64::MIN, f64::max));
    let span = (most - least).max(f64::MIN_POSITIVE);
    values.iter_mut().for_each(|it| *it = if it.is_finite() { (*it - least) / span } else { 1.0 });
    values
}

/// Chances that fall with the margin. A fifth fall more gently, in case the pilot saw too few steps.
fn favouring(margins: &[f64], strength: f64) -> Vec<f64> {
    let [steep, gentle] = [strength, strength / 4.0].map(|strength| {
        let chances: Vec<f64> = margins.iter().map(|margin| (-strength * margin).exp()).collect();
        (chances.iter().sum::<f64>(), chances)
    });
    steep.1.iter().zip(&gentle.1).map(|(a, b)| 0.8 * a / steep.0 + 0.2 * b / gentle.0).collect()
}
