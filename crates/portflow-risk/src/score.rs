//! What one short state adds to the figures: who goes short, and what is to blame.

use portflow_graph::DisjointSets;

use crate::judge::LEAST_WORTH;
use crate::system::Calendar;
use crate::tally::{Layout, Tally};
use crate::{Figure, Flows, Halt, Host, Judge, Kind, Short, System};

/// A system with what every method needs of it.
pub(crate) struct Study<'a> {
    pub(crate) system: &'a System,
    pub(crate) host: &'a dyn Host,
    pub(crate) calendar: Calendar,
    pub(crate) layout: Layout,
    /// Whether flows obey only their bounds.
    pub(crate) is_transport: bool,
}

/// The connected pieces of the starved nodes of one state.
pub(crate) struct Pieces {
    /// For each node, the least node of its piece.
    pub(crate) of: Vec<u32>,
    /// At each such node, what its piece lacks.
    pub(crate) lacking: Vec<f64>,
}

impl<'a> Study<'a> {
    pub(crate) fn new(system: &'a System, host: &'a dyn Host) -> Self {
        let (calendar, layout) = (Calendar::new(system), Layout::of(system));
        Self { system, host, calendar, layout, is_transport: host.judge().is_none() }
    }

    pub(crate) fn judge(&self) -> Box<dyn Judge + 'a> {
        self.host.judge().unwrap_or_else(|| Box::new(Flows::new(&self.system.table)))
    }

    pub(crate) fn check(&self) -> Result<(), Halt> {
        if self.host.is_stopped() { Err(Halt) } else { Ok(()) }
    }

    pub(crate) fn pieces(&self, short: &Short) -> Pieces {
        let table = &self.system.table;
        let mut sets = DisjointSets::new(table.nodes);
        for kind in &table.kinds {
            if let Kind::Arc(ends) = *kind
                && ends.iter().all(|&end| short.worth[end as usize] >= LEAST_WORTH)
            {
                sets.union(ends[0], ends[1]);
            }
        }
        let of: Vec<u32> = (0..table.nodes as u32).map(|node| sets.find(node)).collect();
        let mut lacking = vec![0.0; table.nodes];
        short.nodes.iter().for_each(|&(node, part)| lacking[of[node as usize] as usize] += part);
        Pieces { of, lacking }
    }

    /// Adds a short state, which counts `times` times, to all figures but the days and the events.
    pub(crate) fn score(
        &self,
        tally: &mut Tally,
        step: usize,
        out: &[u32],
        short: &mut Short,
        times: f64,
    ) {
        let (table, hours) = (&self.system.table, times * self.system.weights[step]);
        let mut both = |figure: &dyn Fn(bool) -> Figure, rate: f64| {
            if rate > 0.0 {
                tally.add(figure(false), hours);
                tally.add(figure(true), hours * rate);
            }
        };
        let owner = |part: &(u32, f64)| self.system.owners[part.0 as usize];
        short.nodes.sort_by_key(owner);
        let (mut unserved, mut areas) = (0.0, vec![0.0; self.layout.areas]);
        for parts in short.nodes.chunk_by(|one, next| owner(one) == owner(next)) {
            let (node, rate) =
                (owner(&parts[0]) as usize, parts.iter().map(|it| it.1).sum::<f64>());
            both(&|is_energy| Figure::Node(node, is_energy), rate);
            self.system.areas[node].into_iter().for_each(|area| areas[area as usize] += rate);
            unserved += rate;
        }
        for (area, rate) in areas.into_iter().enumerate() {
            both(&|is_energy| Figure::Area(area, is_energy), rate);
        }

        let (pieces, worth) = (self.pieces(short), |node: u32| short.worth[node as usize]);
        let behind = |item: usize| {
            let [from, to] = table.kinds[item].nodes();
            let end = if worth(from) > worth(to) { from } else { to };
            pieces.lacking[pieces.of[end as usize] as usize]
        };
        for item in out.iter().map(|&item| item as usize) {
            let missed = table.help(item, step, worth).min(behind(item)) + table.demand(item, step);
            let missed = if short.is_blocked { unserved } else { missed };
            both(&|is_energy| Figure::Blame(item, is_energy), missed);
        }
        for item in short.limits.iter().map(|&item| item as usize) {
            both(&|is_energy| Figure::Blame(item, is_energy), behind(item));
        }

        tally.add(Figure::Hours, hours);
        tally.add(Figure::Energy, hours * unserved);
        tally.add(Figure::Blocked, if short.is_blocked { hours } else { 0.0 });
        if self.calendar.is_peak[step] {
            tally.add(Figure::Peaks, times * self.calendar.days[step]);
        }
    }

    /// Adds the days and the events of steps that are short with these probabilities, each independently of the others.
    pub(crate) fn score_runs(&self, tally: &mut Tally, chances: &[f64]) {
        let (mut before, mut clear_today) = (0.0, 1.0);
        for (step, &chance) in chances.iter().enumerate() {
            if self.calendar.first[step] == step {
                clear_today = 1.0;
            }
            tally.add(Figure::Events, chance * (1.0 - before));
            tally.add(Figure::Days, chance * clear_today * self.calendar.days[step]);
            (before, clear_today) = (chance, clear_today * (1.0 - chance));
        }
    }
}
