//! The distribution from which states are drawn, and the weight that undoes its bias.
//!
//! It is a mixture. The true distribution is one part, so that no weight is large. *Rungs* put more and more units out,
//! whatever they are. Every other part is tilted towards one cut that is known to fail.

use fastrand::Rng;

use crate::System;

/// The share of the draws that come from the true distribution, which bounds every weight.
pub(crate) const TRUE_SHARE: f64 = 0.1;

/// Units that are out independently, at a step that is drawn by itself.
#[derive(Debug, Clone)]
pub(crate) struct Part {
    rates: Vec<f64>,
    /// For each unit, the log of the factor by which its odds of being out are raised.
    pulls: Vec<f64>,
    /// The log of the true probability that nothing is out, over the probability here.
    offset: f64,
    /// The running sum of the steps' probabilities.
    steps: Vec<f64>,
}

impl Part {
    /// `steps` need not sum to 1.
    pub(crate) fn new(system: &System, pulls: Vec<f64>, steps: impl Iterator<Item = f64>) -> Self {
        let units = || system.units.iter().zip(&pulls);
        let rates = units().map(|(unit, &pull)| pulled(unit.rate, pull)).collect();
        let offset = units().map(|(unit, pull)| (unit.rate * pull.exp_m1()).ln_1p()).sum();
        let running = |sum: &mut f64, chance| {
            *sum += chance;
            Some(*sum)
        };
        let mut steps: Vec<f64> = steps.scan(0.0, running).collect();
        let total = steps[steps.len() - 1];
        steps.iter_mut().for_each(|sum| *sum /= total);
        Self { rates, pulls, offset, steps }
    }

    /// Its probability for a state, over the true one for the units alone.
    fn ratio(&self, step: usize, out: &[u32]) -> f64 {
        let chance = self.steps[step] - step.checked_sub(1).map_or(0.0, |it| self.steps[it]);
        let pull: f64 = out.iter().map(|&unit| self.pulls[unit as usize]).sum();
        (pull - self.offset).min(600.0).exp() * chance
    }
}

/// A probability whose odds are raised by the factor `e^pull`.
pub(crate) fn pulled(rate: f64, pull: f64) -> f64 {
    rate / (rate + (1.0 - rate) * (-pull).exp())
}

/// Parts, each with its share of the draws. The shares sum to 1.
#[derive(Debug, Clone)]
pub(crate) struct Proposal(Vec<(f64, Part)>);

impl Proposal {
    /// The cuts' shares, which sum to 1, divide what the true distribution and the rungs leave.
    pub(crate) fn new(
        system: &System,
        rungs: &[Part],
        rung_share: f64,
        cuts: Vec<(f64, Part)>,
    ) -> Self {
        let rung_share = if cuts.is_empty() { 1.0 - TRUE_SHARE } else { rung_share };
        let evenly = std::iter::repeat_n(1.0, system.table.steps);
        let mut parts =
            vec![(TRUE_SHARE, Part::new(system, vec![0.0; system.units.len()], evenly))];
        parts.extend(rungs.iter().map(|rung| (rung_share / rungs.len() as f64, rung.clone())));
        parts.extend(
            cuts.into_iter().map(|(share, it)| (share * (1.0 - TRUE_SHARE - rung_share), it)),
        );
        Self(parts)
    }

    /// Draws a step, and fills `out` with the positions of the units that are out.
    pub(crate) fn draw(&self, random: &mut Rng, out: &mut Vec<u32>) -> usize {
        let mut left = random.f64();
        let chosen = self.0.iter().find(|(share, _)| {
            left -= share;
            left < 0.0
        });
        let (_, part) = chosen.unwrap_or(&self.0[0]);
        out.clear();
        out.extend((0..).zip(&part.rates).filter(|it| random.f64() < *it.1).map(|it| it.0));
        let point = random.f64();
        part.steps.partition_point(|&sum| sum <= point).min(part.steps.len() - 1)
    }

    /// How many times a state that was drawn counts, in a sum over all the steps.
    pub(crate) fn weight(&self, step: usize, out: &[u32]) -> f64 {
        self.0.iter().map(|(share, part)| share * part.ratio(step, out)).sum::<f64>().recip()
    }
}

/// The least argument from 0 to `most` at which a rising function reaches `aim`, or else `most`.
pub(crate) fn solve(most: f64, aim: f64, rising: impl Fn(f64) -> f64) -> f64 {
    let (mut low, mut high) = (0.0, most);
    for _ in 0..16 {
        let middle = (low + high) / 2.0;
        *(if rising(middle) < aim { &mut low } else { &mut high }) = middle;
    }
    low
}
