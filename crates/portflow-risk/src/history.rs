//! One sample of the whole series, step by step, where stores carry energy from each to the next.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use fastrand::Rng;

use crate::score::Study;
use crate::screen::{Memory, Screen, key_of};
use crate::tally::Tally;
use crate::{Figure, Flows, Halt, Judge, Offer};

/// What all the simulations of one system share.
pub(crate) struct Setting {
    screen: Option<Screen>,
    /// The hour at which each step starts.
    starts: Vec<f64>,
    /// Each store's level before the first step.
    levels: Vec<f64>,
}

impl Setting {
    pub(crate) fn new(study: &Study<'_>) -> Result<Self, Halt> {
        let (system, mut clock) = (study.system, 0.0);
        let start = |hours: &f64| {
            let next = clock + hours;
            std::mem::replace(&mut clock, next)
        };
        let starts = system.hours.iter().map(start).collect();
        let mut levels: Vec<f64> = system.stores.iter().map(|store| store.initial).collect();
        if system.stores.iter().any(|store| store.is_cyclic) {
            let (mut judge, mut ends) = (study.judge(), levels.clone());
            for step in 0..system.table.steps {
                advance(study, &mut *judge, step, &[], &mut ends)?;
            }
            let cyclic = (0..levels.len()).filter(|&store| system.stores[store].is_cyclic);
            cyclic.for_each(|store| levels[store] = ends[store]);
        }
        Ok(Self { screen: Screen::new(study), starts, levels })
    }
}

/// Solves a step, and moves the stores' levels on.
fn advance(
    study: &Study<'_>,
    judge: &mut dyn Judge,
    step: usize,
    out: &[u32],
    levels: &mut [f64],
) -> Result<Option<crate::Short>, Halt> {
    study.check()?;
    let (stores, hours) = (&study.system.stores, study.system.hours[step]);
    let offers =
        stores.iter().zip(&*levels).map(|(it, &level)| it.steps[step].offer(it.node, level, hours));
    let mut offers: Vec<Offer> = offers.collect();
    let short = judge.judge(step, out, &mut offers)?;
    for ((store, level), offer) in stores.iter().zip(levels).zip(offers) {
        *level = store.steps[step].level_after(*level, offer.used, hours);
    }
    Ok(short)
}

/// Which units are out as time goes on.
struct Outages<'a> {
    study: &'a Study<'a>,
    starts: &'a [f64],
    is_out: Vec<bool>,
    /// A hash of the set that is out.
    key: u128,
    /// The step at which each unit is next looked at.
    changes: BinaryHeap<Reverse<(usize, usize)>>,
}

impl Outages<'_> {
    fn set(&mut self, position: usize, is_out: bool) {
        if std::mem::replace(&mut self.is_out[position], is_out) != is_out {
            self.key ^= key_of(position);
        }
    }

    /// Gives a unit its state at a step, and draws the next step at which that may differ.
    fn draw(&mut self, random: &mut Rng, position: usize, step: usize, is_out: bool) {
        self.set(position, is_out);
        let unit = &self.study.system.units[position];
        let patience = -(1.0 - random.f64()).ln();
        let next = match unit.repair.filter(|&repair| repair > 0.0) {
            _ if unit.rate >= 1.0 => return,
            // A run of independent steps has a geometric length.
            None => {
                let stay = if is_out { unit.rate.ln() } else { (-unit.rate).ln_1p() };
                (step + 1).saturating_add((patience / -stay) as usize)
            }
            // It may change and change back between two steps, so its state is followed to the start of a step.
            Some(repair) => {
                let mean =
                    |is_out| if is_out { repair } else { repair * (1.0 - unit.rate) / unit.rate };
                let mut clock = self.starts[step] + patience * mean(is_out);
                loop {
                    let next = step + 1 + self.starts[step + 1..].partition_point(|&it| it < clock);
                    let Some(&start) = self.starts.get(next) else { return };
                    let renewal = unit.renewal((start - clock).max(0.0));
                    let back = renewal * if is_out { unit.rate } else { 1.0 - unit.rate };
                    if random.f64() >= back {
                        break next;
                    }
                    clock = start - (1.0 - random.f64()).ln() * mean(is_out);
                }
            }
        };
        self.changes.push(Reverse((next, position)));
    }

    /// Moves on to a step, and gives the next at which anything changes.
    fn reach(&mut self, random: &mut Rng, step: usize) -> usize {
        while let Some(&Reverse((due, position))) = self.changes.peek() {
            if due > step {
                return due.min(self.starts.len());
            }
            self.changes.pop();
            self.draw(random, position, step, !self.is_out[position]);
        }
        self.starts.len()
    }

    fn items(&self) -> Vec<u32> {
        let units = self.study.system.units.iter().zip(&self.is_out);
        units.filter(|it| *it.1).map(|(unit, _)| unit.item).collect()
    }
}

pub(crate) struct Simulator<'a> {
    study: &'a Study<'a>,
    setting: &'a Setting,
    judge: Box<dyn Judge + 'a>,
    flows: Flows<'a>,
    pub(crate) memory: Memory,
}

impl<'a> Simulator<'a> {
    pub(crate) fn new(study: &'a Study<'a>, setting: &'a Setting, memory: Memory) -> Self {
        Self {
            study,
            setting,
            judge: study.judge(),
            flows: Flows::new(&study.system.table),
            memory,
        }
    }

    pub(crate) fn sample(&mut self, random: &mut Rng, tally: &mut Tally) -> Result<(), Halt> {
        let (study, Setting { screen, starts, levels }) = (self.study, self.setting);
        let (units, stores) = (&study.system.units, &study.system.stores);
        let is_out = vec![false; units.len()];
        let mut outages = Outages { study, starts, is_out, key: 0, changes: BinaryHeap::new() };
        for (position, unit) in units.iter().enumerate() {
            let is_out = random.f64() < unit.rate;
            outages.draw(random, position, 0, is_out);
        }
        let are_full = |levels: &[f64]| {
            stores.iter().zip(levels).all(|(it, &level)| level == it.steps[0].levels[1])
        };
        let (mut levels, mut last_short, mut start) = (levels.clone(), None, 0);
        let mut is_resting = are_full(&levels);
        while start < starts.len() {
            let (end, mut out) = (outages.reach(random, start), None);
            let passed = screen.as_ref().map_or(0, |screen| {
                screen.passed(&mut self.memory, &mut self.flows, outages.key, || outages.items())
            });
            for step in start..end {
                if is_resting && screen.as_ref().is_some_and(|screen| screen.grades[step] < passed)
                {
                    continue;
                }
                let out = out.get_or_insert_with(|| outages.items());
                let short = advance(study, &mut *self.judge, step, out, &mut levels)?;
                is_resting = are_full(&levels);
                let Some(mut short) = short else { continue };
                study.score(tally, step, out, &mut short, 1.0);
                let before = last_short.replace(step);
                if before.is_none_or(|before| before + 1 < step) {
                    tally.add(Figure::Events, 1.0);
                }
                if before.is_none_or(|before| before < study.calendar.first[step]) {
                    tally.add(Figure::Days, study.calendar.days[step]);
                }
            }
            start = end;
        }
        Ok(())
    }
}
