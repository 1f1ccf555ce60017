//! The risk of a network that acts as one node, from the distribution of the capacity that is out.

use std::collections::BTreeMap;

use crate::score::Study;
use crate::tally::Tally;
use crate::{Figure, Halt, Kind};

/// The most amounts that the distribution may have.
const MOST_AMOUNTS: usize = 1 << 21;
/// The most amounts that all the convolutions together may pass over.
const MOST_WORK: usize = 400_000_000;
/// A rounded capacity within one part in two to this power of the demand meets it.
const TRUSTED_BITS: u32 = 48;

/// Each amount of capacity that may be out, ascending, with its probability.
type Distribution = Vec<(i128, f64)>;

/// A producer that can fail: its item, its capacity and its rate.
type Producer = (usize, i128, f64);

/// A step, and by how much capacity exceeds demand if nothing is out.
type Margin = (usize, i128);

struct Convolution<'a> {
    study: &'a Study<'a>,
    tally: Tally,
    work: usize,
    /// The shortfall that rounding may cause.
    negligible: i128,
}

/// The expected value of each figure if steps are independent, unless capacities have too many different sums.
pub(crate) fn convolve(study: &Study<'_>) -> Result<Option<Vec<f64>>, Halt> {
    let (system, table, mut bounds) = (study.system, &study.system.table, Vec::new());
    let is_arc = |item: usize| matches!(table.kinds[item], Kind::Arc(_));
    let units: Vec<_> = system.units.iter().filter(|unit| !is_arc(unit.item as usize)).collect();
    // Steps at which the producers that can fail have the same capacities share a distribution.
    let (mut alike, mut most_demand) = (BTreeMap::<Vec<i128>, Vec<Margin>>::new(), 0);
    for step in 0..table.steps {
        table.load(step, &mut bounds);
        let parts = |item: usize| table.kinds[item].parts(bounds[item]);
        let capacity = |item: usize| parts(item).0[1] + parts(item).1[1];
        let sites = (0..bounds.len()).filter(|&item| !is_arc(item));
        let demand: i128 = sites.clone().map(|item| parts(item).1[0]).sum();
        most_demand = most_demand.max(demand);
        let capacities = units.iter().map(|unit| capacity(unit.item as usize)).collect();
        alike
            .entry(capacities)
            .or_default()
            .push((step, sites.map(capacity).sum::<i128>() - demand));
    }
    let negligible = if table.is_exact() { 0 } else { most_demand >> TRUSTED_BITS };
    let mut run = Convolution { study, tally: Tally::new(study.layout), work: 0, negligible };
    let (mut chances, mut rates) = (vec![0.0; table.steps], vec![0.0; table.kinds.len()]);
    units.iter().for_each(|unit| rates[unit.item as usize] = unit.rate);
    for (done, (capacities, margins)) in alike.iter().enumerate() {
        let producers = units.iter().zip(capacities).filter(|it| *it.1 > 0);
        let producers: Vec<Producer> =
            producers.map(|(unit, &size)| (unit.item as usize, size, unit.rate)).collect();
        let Some(all) = run.with(vec![(0, 1.0)], &producers)? else { return Ok(None) };
        let tails = run.tails(&all);
        for &(step, margin) in margins {
            let [chance, lacking] = tails(margin);
            chances[step] = chance;
            run.score(step, chance, lacking, &rates);
        }
        let is_blamed = run.blame(vec![(0, 1.0)], &producers, margins)?.is_some();
        if !is_blamed || run.work / (done + 1) * alike.len() > MOST_WORK {
            return Ok(None);
        }
    }
    study.score_runs(&mut run.tally, &chances);
    Ok(Some(run.tally.into_open()))
}

impl Convolution<'_> {
    /// A distribution with some more producers, unless that passes a budget.
    fn with(
        &mut self,
        mut all: Distribution,
        more: &[Producer],
    ) -> Result<Option<Distribution>, Halt> {
        for &(_, size, rate) in more {
            self.study.check()?;
            self.work += all.len();
            if all.len() > MOST_AMOUNTS || self.work > MOST_WORK {
                return Ok(None);
            }
            let mut next = Vec::with_capacity(2 * all.len());
            let mut running = all.iter().map(|&(out, it)| (out, it * (1.0 - rate))).peekable();
            for (out, chance) in all.iter().map(|&(out, it)| (out + size, it * rate)) {
                next.extend(std::iter::from_fn(|| running.next_if(|it| it.0 < out)));
                next.push((out, chance + running.next_if(|it| it.0 == out).map_or(0.0, |it| it.1)));
            }
            next.retain(|&(_, chance)| chance > 0.0);
            all = next;
        }
        Ok(Some(all))
    }

    /// What gives, for a margin, the probability that more is out and the expected excess.
    fn tails<'d>(&self, all: &'d Distribution) -> impl Fn(i128) -> [f64; 2] + use<'d> {
        let (unit, negligible) = (self.study.system.table.unit, self.negligible);
        // Summing from the rare end, and only positive terms, keeps the digits of a tiny risk.
        let mut tails = vec![[0.0; 2]; all.len() + 1];
        for (at, &(out, chance)) in all.iter().enumerate().rev() {
            let gap = all.get(at + 1).map_or(0.0, |next| (next.0 - out) as f64 / unit);
            let [beyond, excess] = tails[at + 1];
            tails[at] = [beyond + chance, excess + beyond * gap];
        }
        move |margin| {
            let at = all.partition_point(|&(out, _)| out <= margin + negligible);
            let ([chance, excess], next) = (tails[at], all.get(at).map_or(margin, |it| it.0));
            [chance.min(1.0), excess + chance * (next - margin) as f64 / unit]
        }
    }

    fn score(&mut self, step: usize, chance: f64, lacking: f64, out_rates: &[f64]) {
        let (system, calendar) = (self.study.system, &self.study.calendar);
        let (table, hours) = (&system.table, system.weights[step]);
        if chance <= 0.0 {
            return;
        }
        self.tally.add(Figure::Hours, hours * chance);
        self.tally.add(Figure::Energy, hours * lacking);
        self.tally.add(
            Figure::Peaks,
            if calendar.is_peak[step] { chance * calendar.days[step] } else { 0.0 },
        );
        let (mut nodes, mut areas) = (vec![0.0; table.nodes], vec![0.0; self.study.layout.areas]);
        for (item, kind) in table.kinds.iter().enumerate() {
            let (node, share) =
                (kind.nodes()[0] as usize, table.demand(item, step) / calendar.demand[step]);
            nodes[system.owners[node] as usize] += share;
            system.areas[node].into_iter().for_each(|area| areas[area as usize] += share);
            // A port that never fails is full whenever demand goes short.
            if !matches!(kind, Kind::Arc(_) | Kind::Supply(_))
                && out_rates[item] == 0.0
                && table.help(item, step, |_| 1.0) > 0.0
            {
                self.tally.add(Figure::Blame(item, false), hours * chance);
                self.tally.add(Figure::Blame(item, true), hours * lacking);
            }
        }
        for (figure, shares) in [(Figure::Node as fn(_, _) -> _, nodes), (Figure::Area, areas)] {
            for (at, share) in shares.into_iter().enumerate().filter(|it| it.1 > 0.0) {
                self.tally.add(figure(at, false), hours * chance);
                self.tally.add(figure(at, true), hours * lacking * share);
            }
        }
    }

    /// Blames each of some producers, where `others` is the distribution of all the rest.
    fn blame(
        &mut self,
        others: Distribution,
        own: &[Producer],
        margins: &[Margin],
    ) -> Result<Option<()>, Halt> {
        if let [(item, size, rate)] = *own {
            let (tails, system) = (self.tails(&others), self.study.system);
            let is_port = !matches!(system.table.kinds[item], Kind::Supply(_));
            for &(step, margin) in margins {
                let ([chance, without], running) = (tails(margin - size), tails(margin));
                let full = if is_port { running.map(|it| it * (1.0 - rate)) } else { [0.0; 2] };
                let hours = system.weights[step];
                self.tally.add(Figure::Blame(item, false), hours * (rate * chance + full[0]));
                self.tally.add(
                    Figure::Blame(item, true),
                    hours * (rate * (without - running[1]) + full[1]),
                );
            }
        } else if !own.is_empty() {
            let (first, second) = own.split_at(own.len() / 2);
            for (half, rest) in [(first, second), (second, first)] {
                let Some(others) = self.with(others.clone(), rest)? else { return Ok(None) };
                if self.blame(others, half, margins)?.is_none() {
                    return Ok(None);
                }
            }
        }
        Ok(Some(()))
    }
}
