//! The pairs of outages with the greatest loading.
//!
//! Two outages act as each does alone, on flows that the other has changed. Each line has some room below the loading that a pair
//! must beat, and an outage's *strain* is the greatest share of any line's room that it takes for each unit of its flow. A pair
//! whose strains add up to less than 1 cannot beat that loading, and is not solved.

use std::collections::BTreeMap;

use super::screen::{Gauge, Leaders, Loading};
use super::{Outage, Outages};
use crate::grid::{Block, LANES, Lanes, vectorized};
use crate::{Error, Stop};

/// A pair must beat the last of the list by this share, so that a line which no outage affects does not keep all pairs in play.
const TIE: f64 = 1e-8;
/// Where two lines nearly part the grid, their factors keep too few digits.
const LEAST_DETERMINANT: f64 = 1e-6;

/// Two outages together.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Pair {
    /// In the order of their lines.
    pub outages: [Outage; 2],
    /// The most loaded line after both.
    pub worst: Loading,
}

/// What [`Outages::worst_pairs`] found.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct WorstPairs {
    /// The worst first.
    pub pairs: Vec<Pair>,
    /// How many pairs make an island. They are not ranked.
    pub islanding: u64,
    /// How many pairs had to be solved.
    pub solved: u64,
}

/// What is known of one outage.
#[derive(Clone, Copy)]
struct Single {
    position: usize,
    outage: Outage,
    flow: f64,
    shift: f64,
    /// Equal for two outages that make an island.
    label: Option<u128>,
}

struct Search<'a> {
    outages: &'a Outages,
    injections: &'a [f64],
    gauges: Vec<Gauge>,
    top: usize,
    found: WorstPairs,
}

impl Outages {
    /// The `top` pairs of outages with the greatest loading under these injections. `advance` hears how many more outages are done.
    ///
    /// # Errors
    /// If the grid is singular after some outages, or the work is stopped.
    pub fn worst_pairs(
        &self,
        injections: &[f64],
        ratings: &[[f64; 2]],
        top: usize,
        stop: &Stop,
        advance: &dyn Fn(usize),
    ) -> Result<WorstPairs, Error> {
        let flows = self.grid.flow(injections).flows;
        let is_rated = |&line: &usize| {
            !self.grid.lines()[line].is_out && ratings[line].iter().any(|it| it.is_finite())
        };
        let gauges = Gauge::each((0..flows.len()).filter(is_rated).collect(), &flows, ratings);
        let singles = self.singles(&flows, &gauges, stop)?;
        let found =
            WorstPairs { pairs: Vec::new(), islanding: self.islanding(&singles), solved: 0 };
        let mut search = Search { outages: self, injections, gauges, top, found };
        if top == 0 || search.gauges.is_empty() {
            return Ok(search.found);
        }

        let (mut firsts, mut seconds) = (Block::new(&self.grid), Block::new(&self.grid));
        let (mut strains, mut strained_at) = (vec![f64::INFINITY; singles.len()], None);
        for (at, first) in singles.iter().enumerate() {
            if at % LANES == 0 {
                firsts
                    .solve(&Vec::from_iter(singles[at..].iter().take(LANES).map(|it| it.outage)))?;
            }
            if at.is_power_of_two() && search.bar() != strained_at {
                strained_at = search.bar();
                strains = search.strains(stop)?;
            }
            let shares: Vec<f64> =
                (0..flows.len()).map(|it| firsts.shares(it)[at % LANES]).collect();
            let is_open = |second: &&Single| {
                let taken = shares[second.outage.line];
                let given = taken * second.shift / first.shift;
                let (determinant, [own, other]) = moved([first.flow, second.flow], given, taken);
                let strain =
                    own.abs() * strains[first.position] + other.abs() * strains[second.position];
                let is_harmless = strain < 1.0 && determinant.abs() > LEAST_DETERMINANT;
                !is_harmless && (first.label.is_none() || first.label != second.label)
            };
            let open: Vec<&Single> = singles[at + 1..].iter().filter(is_open).collect();
            for chunk in open.chunks(LANES) {
                stop.check()?;
                seconds.solve(&Vec::from_iter(chunk.iter().map(|it| it.outage)))?;
                search.solve(first, &shares, chunk, &seconds)?;
            }
            stop.check()?;
            advance(1);
        }
        Ok(search.found)
    }

    /// The outages, the worst first, so that the loading to beat rises early.
    fn singles(&self, flows: &[f64], gauges: &[Gauge], stop: &Stop) -> Result<Vec<Single>, Error> {
        let labels = self.grid.cycle_labels();
        let stretches = self.sweep(stop, Vec::new, |found, block, first, outages| {
            let (carried, mut worst) = (block.of_lost(flows), Leaders::NONE);
            vectorized(
                #[inline(always)]
                || {
                    for gauge in gauges {
                        worst.offer(gauge, &block.after(gauge.line, gauge.flow, &carried), -1.0);
                    }
                },
            );
            found.extend(outages.iter().enumerate().map(|(lane, &outage)| {
                let label = outage.is_whole().then_some(labels[outage.line]);
                let (flow, shift) = (carried[lane], block.shift(lane));
                let single = Single { position: first + lane, outage, flow, shift, label };
                (worst.of(lane, &[]).map_or(0.0, |it| it.loading), single)
            }));
        })?;
        let mut singles: Vec<(f64, Single)> = stretches.into_iter().flatten().collect();
        singles.sort_by(|one, other| other.0.total_cmp(&one.0));
        Ok(singles.into_iter().map(|(_, single)| single).collect())
    }

    fn islanding(&self, singles: &[Single]) -> u64 {
        let pairs = |count: usize| (count * count.saturating_sub(1) / 2) as u64;
        let mut alike = BTreeMap::new();
        singles.iter().filter_map(|it| it.label).for_each(|it| *alike.entry(it).or_insert(0) += 1);
        let with_a_bridge = pairs(singles.len() + self.bridges.len()) - pairs(singles.len());
        with_a_bridge + alike.into_values().map(pairs).sum::<u64>()
    }
}

/// The flow that each of two outages sends round, with their determinant. The first line takes up `given` of the second's flow,
/// and the second `taken` of the first's.
#[inline]
fn moved([first, second]: [f64; 2], given: f64, taken: f64) -> (f64, [f64; 2]) {
    let determinant = 1.0 - given * taken;
    (determinant, [(first + given * second) / determinant, (second + taken * first) / determinant])
}

impl Search<'_> {
    /// The loading that a pair must beat, once the list is full.
    fn bar(&self) -> Option<f64> {
        self.found.pairs.get(self.top - 1).map(|last| last.worst.loading * (1.0 + TIE) + TIE)
    }

    /// By position.
    fn strains(&self, stop: &Stop) -> Result<Vec<f64>, Error> {
        let bar = self.bar().unwrap_or(0.0);
        let weight = |gauge: &Gauge| {
            let room = (bar * gauge.rating[1] - gauge.flow).min(gauge.flow - bar * gauge.rating[0]);
            (room > 0.0).then(|| (gauge.line, room.recip()))
        };
        let Some(weights) = self.gauges.iter().map(weight).collect::<Option<Vec<_>>>() else {
            return Ok(vec![f64::INFINITY; self.outages.meshed.len()]);
        };
        let stretches = self.outages.sweep(stop, Vec::new, |found, block, _, outages| {
            let mut most = [0.0; LANES];
            vectorized(
                #[inline(always)]
                || {
                    for &(line, weight) in &weights {
                        for (most, share) in most.iter_mut().zip(&block.shares(line)) {
                            let strain = share.abs() * weight;
                            *most = if strain > *most { strain } else { *most };
                        }
                    }
                },
            );
            found.extend_from_slice(&most[..outages.len()]);
        })?;
        Ok(stretches.concat())
    }

    /// Solves one outage, whose factors are `shares`, together with each of a block.
    fn solve(
        &mut self,
        first: &Single,
        shares: &[f64],
        seconds: &[&Single],
        block: &Block<'_>,
    ) -> Result<(), Error> {
        let given = block.shares(first.outage.line);
        let [mut own, mut others, mut determinants]: [Lanes; 3] = [[0.0; LANES]; 3];
        for (lane, second) in seconds.iter().enumerate() {
            (determinants[lane], [own[lane], others[lane]]) =
                moved([first.flow, second.flow], given[lane], shares[second.outage.line]);
        }
        let mut worst = Leaders::NONE;
        vectorized(
            #[inline(always)]
            || {
                for gauge in &self.gauges {
                    let mut flows = block.after(gauge.line, gauge.flow, &others);
                    for lane in 0..LANES {
                        flows[lane] += shares[gauge.line] * own[lane];
                    }
                    worst.offer(gauge, &flows, -1.0);
                }
            },
        );
        for (lane, second) in seconds.iter().enumerate() {
            let mut outages = [first.outage, second.outage];
            outages.sort_by_key(|outage| outage.line);
            let worst = match determinants[lane].abs() > LEAST_DETERMINANT {
                true => worst.of(lane, &outages),
                false => self.solve_anew(&outages)?,
            };
            worst.into_iter().for_each(|worst| self.offer(Pair { outages, worst }));
        }
        self.found.solved += seconds.len() as u64;
        Ok(())
    }

    fn solve_anew(&self, lost: &[Outage; 2]) -> Result<Option<Loading>, Error> {
        let mut flows = self.outages.flows_without(self.injections, lost)?;
        lost.iter().filter(|it| !it.is_whole()).for_each(|it| flows[it.line] /= 1.0 - it.share);
        let mut worst = Leaders::NONE;
        self.gauges.iter().for_each(|gauge| worst.offer(gauge, &[flows[gauge.line]; LANES], -1.0));
        Ok(worst.of(0, lost))
    }

    fn offer(&mut self, pair: Pair) {
        if self.bar().is_none_or(|bar| pair.worst.loading > bar) {
            let pairs = &mut self.found.pairs;
            pairs.insert(pairs.partition_point(|it| it.worst.loading >= pair.worst.loading), pair);
            pairs.truncate(self.top);
        }
    }
}
