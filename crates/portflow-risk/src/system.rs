//! What is assessed: a network over time, and what can fail in it.

use crate::{Kind, Reservoir, Table};

/// Something that can fail.
#[derive(Debug, Clone, Copy)]
pub struct Unit {
    /// The item's position in the table.
    pub item: u32,
    /// The probability that it is out, above 0 and at most 1.
    pub rate: f64,
    /// The mean hours of an outage. Without them, each step is drawn afresh.
    pub repair: Option<f64>,
}

impl Unit {
    /// The probability that its state is drawn afresh within these hours.
    pub(crate) fn renewal(&self, hours: f64) -> f64 {
        let memory = self.repair.map_or(0.0, |repair| repair * (1.0 - self.rate));
        if memory > 0.0 { -(-hours / memory).exp_m1() } else { 1.0 }
    }
}

/// A network over time, and what can fail in it.
#[derive(Debug)]
pub struct System {
    /// The bounds.
    pub table: Table,
    /// The length of each step.
    pub hours: Vec<f64>,
    /// The hours for which each step counts.
    pub weights: Vec<f64>,
    /// At most one for each item.
    pub units: Vec<Unit>,
    /// The stores.
    pub stores: Vec<Reservoir>,
    /// For each node, the node under which its shortfall is counted.
    pub owners: Vec<u32>,
    /// For each node, its area, if it has one. Areas are numbered from 0.
    pub areas: Vec<Option<u32>>,
}

/// Days are counted from the start of the first step, and a step belongs to the day in which it starts.
#[derive(Debug)]
pub(crate) struct Calendar {
    /// For each step, the first step of its day.
    pub(crate) first: Vec<usize>,
    /// For each step, how many days its day stands for. That is 1 unless it ends in a step of several days.
    pub(crate) days: Vec<f64>,
    /// For each step, whether it is the first with its day's greatest demand.
    pub(crate) is_peak: Vec<bool>,
    /// For each step, all its demand.
    pub(crate) demand: Vec<f64>,
}

impl Calendar {
    pub(crate) fn new(system: &System) -> Self {
        const DAY: f64 = 24.0;
        /// Sums of hours such as 1/6 fall just short of midnight.
        const SLIP: f64 = 1e-9;

        let (table, steps) = (&system.table, system.table.steps);
        let can_demand =
            |&item: &usize| matches!(table.kinds[item], Kind::Supply(_) | Kind::Out(_));
        let (varying, fixed): (Vec<_>, Vec<_>) = (0..table.kinds.len())
            .filter(can_demand)
            .partition(|&item| table.linked[item] != [None; 2]);
        let sum =
            |items: &[usize], step| items.iter().map(|&it| table.demand(it, step)).sum::<f64>();
        let fixed = sum(&fixed, 0);
        let demand: Vec<f64> = (0..steps).map(|step| fixed + sum(&varying, step)).collect();

        let (first, days, is_peak) = (vec![0; steps], vec![1.0; steps], vec![false; steps]);
        let mut calendar = Self { first, days, is_peak, demand };
        let (mut start, mut elapsed, mut today) = (0, 0.0, 0.0);
        for step in 0..steps {
            elapsed += system.hours[step];
            let next = (elapsed / DAY + SLIP).floor();
            if next > today || step + 1 == steps {
                calendar.first[start..=step].fill(start);
                calendar.days[start..=step].fill((next - today).max(1.0));
                let higher = |&one: &usize, &other: &usize| {
                    calendar.demand[other].total_cmp(&calendar.demand[one])
                };
                let peak = (start..=step).min_by(higher).unwrap_or(start);
                calendar.is_peak[peak] = true;
                (start, today) = (step + 1, next);
            }
        }
        calendar
    }
}

impl Table {
    /// What an item must take at a step.
    pub fn demand(&self, item: usize, step: usize) -> f64 {
        match self.kinds[item] {
            Kind::Supply(_) => (-self.range(item, step)[1]).max(0.0),
            Kind::Out(_) => self.range(item, step)[0].max(0.0),
            _ => 0.0,
        }
    }

    /// How much an item could add to what is served at a step, if a unit more at each node serves its `worth`.
    pub(crate) fn help(&self, item: usize, step: usize, worth: impl Fn(u32) -> f64) -> f64 {
        let rise = self.kinds[item].rise(worth);
        if rise.abs() < crate::judge::LEAST_WORTH {
            return 0.0;
        }
        (rise * self.range(item, step)[usize::from(rise > 0.0)]).max(0.0)
    }
}

impl Kind {
    /// What a unit more of its flow is worth. The outside is worth nothing.
    pub(crate) fn rise(self, worth: impl Fn(u32) -> f64) -> f64 {
        match self {
            Self::Arc([from, to]) => worth(to) - worth(from),
            Self::Out(node) => -worth(node),
            Self::Supply(node) | Self::In(node) | Self::Both(node) => worth(node),
        }
    }

    /// Its two nodes, or its one node twice.
    pub(crate) fn nodes(self) -> [u32; 2] {
        match self {
            Self::Arc(ends) => ends,
            Self::Supply(node) | Self::In(node) | Self::Out(node) | Self::Both(node) => [node; 2],
        }
    }

    /// Its bounds as what it puts into its node, each as `[lower, upper]`: the part that must hold, and then the demand and
    /// the forced production that may fall short.
    pub(crate) fn parts(self, [lower, upper]: [i128; 2]) -> ([i128; 2], [i128; 2]) {
        match self {
            Self::Supply(_) | Self::In(_) if lower > 0 => ([0, upper - lower], [0, lower]),
            Self::Supply(_) if upper < 0 => ([lower - upper, 0], [-upper, 0]),
            Self::Out(_) if lower > 0 => ([lower - upper, 0], [lower, 0]),
            Self::Out(_) => ([-upper, -lower], [0, 0]),
            _ => ([lower, upper], [0, 0]),
        }
    }
}
