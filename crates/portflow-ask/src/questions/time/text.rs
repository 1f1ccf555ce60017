//! A series of steps, as a person reads it.

use std::any::Any;
use std::cmp::Reverse;
use std::io::{self, Write};

use portflow::{Amount, Step};

use super::Run;
use crate::questions::prelude::*;
use crate::questions::serve::share_of_demand;
use crate::text::{counted, exact_if_short, grouped, in_full, number, printable};

/// With more stores than this, a step's line gives only the sum of their levels.
const FEW_STORES: usize = 4;

impl Run {
    fn step_name(&self, at: usize) -> String {
        match self.series.name(at) {
            Some(name) if self.are_snapshots || name.parse::<f64>().is_err() => name.to_owned(),
            Some(number) => format!("step {number}"),
            None => format!("step {}", self.first + at + 1),
        }
    }

    fn steps(&self) -> String {
        counted(self.series.steps(), if self.are_snapshots { "snapshot" } else { "step" })
    }

    /// What the stores hold at the end of a step, as the end of its line.
    fn levels(&self, step: &Step) -> String {
        let each = self.network.stores().zip(step.stores());
        let each = each
            .map(|(store, state)| format!("{} {}", self.store_name(store), number(state.level())));
        match step.stores().len() {
            0 => String::new(),
            1..=FEW_STORES => format!("; stored: {}", Vec::from_iter(each).join(", ")),
            _ => format!("; stored: {}", number(&step.stores().iter().map(|it| it.level()).sum())),
        }
    }

    fn service(&self, page: &mut Page<'_>) -> io::Result<()> {
        let (timeline, steps) = (&self.timeline, self.timeline.steps());
        let is_served =
            |step: &Option<Step>| step.as_ref().is_some_and(|it| it.unserved().is_zero());
        writeln!(
            page,
            "served in full: {} of {}",
            grouped(steps.iter().filter(|it| is_served(it)).count()),
            self.steps()
        )?;
        let is_hourly = self.series.energy_weights().iter().all(|hours| *hours == 1.into());
        let share = share_of_demand(timeline.unserved_energy(), timeline.demand_energy());
        writeln!(
            page,
            "unserved in all: {share}{}",
            if is_hourly { "" } else { ", each step times its hours" }
        )?;
        let factors = self
            .growth
            .iter()
            .flatten()
            .enumerate()
            .filter_map(|(at, it)| Some((it.as_ref()?, at)));
        if let Some((factor, at)) = factors.min() {
            writeln!(
                page,
                "least growth: {}, in {}",
                number(factor),
                printable(self.step_name(at))
            )?;
        }
        let line = |at: usize| match &steps[at] {
            None => format!("{} : infeasible, whatever is served", self.step_name(at)),
            Some(step) => {
                let stranded = (!step.stranded().is_zero())
                    .then(|| format!(", {} stranded", exact_if_short(step.stranded())));
                let (unserved, levels) = (exact_if_short(step.unserved()), self.levels(step));
                format!(
                    "{} : {unserved} unserved{}{levels}",
                    self.step_name(at),
                    stranded.unwrap_or_default()
                )
            }
        };
        if timeline.is_tied() {
            return page.section("each step", (0..steps.len()).map(line));
        }
        let is_bad = |&at: &usize| {
            !is_served(&steps[at]) || steps[at].as_ref().is_some_and(|it| !it.stranded().is_zero())
        };
        let mut worst: Vec<usize> = (0..steps.len()).filter(is_bad).collect();
        worst.sort_by_key(|&at| {
            steps[at].as_ref().map(|it| Reverse((it.unserved(), it.stranded())))
        });
        page.section("worst first", worst.into_iter().map(line))
    }

    fn costs(&self, page: &mut Page<'_>) -> io::Result<()> {
        let (timeline, steps) = (&self.timeline, self.timeline.steps());
        let (cost, hours) = (timeline.cost(), self.series.cost_weights().iter().sum::<Amount>());
        match timeline.conflict() {
            Some(reason) => {
                let blocked = grouped(steps.iter().filter(|step| step.is_none()).count());
                writeln!(
                    page,
                    "infeasible in {blocked} of {}: {}",
                    self.steps(),
                    printable(reason)
                )?;
            }
            None => writeln!(
                page,
                "cost: {}, over {} and {} h",
                in_full(cost),
                self.steps(),
                number(&hours)
            )?,
        }
        if timeline.is_exact() && timeline.conflict().is_none() && cost != timeline.bound() {
            writeln!(
                page,
                "at most {} above the least possible",
                number(&(cost - timeline.bound()))
            )?;
        }
        let line = |at: usize| {
            let Some(step) = &steps[at] else {
                return format!("{} : infeasible", self.step_name(at));
            };
            let own = self
                .network
                .declared_nodes()
                .zip(step.prices())
                .filter(|it| !self.network.is_hub(it.0));
            let prices = match own.clone().map(|it| it.1).min().zip(own.map(|it| it.1).max()) {
                Some((least, most)) if number(least) == number(most) => {
                    format!("; price {}", number(least))
                }
                Some((least, most)) => format!("; prices {} to {}", number(least), number(most)),
                None => String::new(),
            };
            format!(
                "{} : {} an hour{prices}{}",
                self.step_name(at),
                number(step.cost()),
                self.levels(step)
            )
        };
        page.section("each step", (0..steps.len()).map(line))
    }
}

impl Found for Run {
    fn text(&self, page: &mut Page<'_>) -> io::Result<()> {
        if self.is_of_costs { self.costs(page) } else { self.service(page) }
    }

    fn result(&self) -> impl Forms {
        self
    }

    fn inner(&self) -> &dyn Any {
        &self.timeline
    }
}
