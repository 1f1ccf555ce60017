//! The table of a mimic, and single types.

use portflow_number::scaled::{Scale, Weight};
use portflow_number::{Amount, Interval, with_weight};
use portflow_schedule::elimination::MergeTree;
use portflow_typing::table::Table;

use super::{Mimic, Scaled, roomy};
use crate::flows::{Preflow, Probe};
use crate::integers::read_large_cuts;
use crate::job::{Ran, run};
use crate::memory::{finishing_bytes, table_bytes};
use crate::strategy;
use crate::tables::merges::{cuts_of_leaves, edge_table};
use crate::{Error, Settings, aside, range_from};

impl Mimic<'_> {
    /// The least cut for each set of its [`terminals`](Self::terminals), or `None` if there is no feasible flow.
    pub fn cuts(&self, settings: &Settings) -> Result<Option<Vec<Amount>>, Error> {
        settings.check()?;
        if let Some(cuts) = self.as_table() {
            return Ok(Some(cuts.to_vec()));
        }
        if !self.terms.is_empty()
            && let Some(cuts) = self.cuts_by_cheap_merges(settings)?
        {
            return Ok(cuts);
        }
        let mimic = self.with_small_tables_as_edges();
        let scale = mimic.scale_of_cuts()?;
        with_weight!(scale.width(), W => {
            let units = scale.saturating_units::<W>();
            let cuts = Scaled::new(&mimic, &units).trimmed().cuts(settings)?;
            cuts.map_or(Ok(None), |cuts| read_large_cuts(cuts, &units, settings))
        })
    }

    fn scale_of_cuts(&self) -> Result<Scale, Error> {
        Ok(if self.terms.is_empty() { self.scale()? } else { roomy(self.scale()?)? })
    }

    /// The same, if merging its tables as they stand costs little more than reading them.
    pub(super) fn cuts_by_cheap_merges(
        &self,
        settings: &Settings,
    ) -> Result<Option<Option<Vec<Amount>>>, Error> {
        let scale = self.scale()?;
        with_weight!(scale.width(), W => {
            let units = scale.saturating_units::<W>();
            let scaled = Scaled::new(self, &units).trimmed();
            let Some(tree) = strategy::cheap_merges(&scaled, settings)? else { return Ok(None) };
            read_large_cuts(scaled.merged(&tree, settings)?, &units, settings).map(Some)
        })
    }

    /// The bytes of its table, and the most that finishing that takes.
    pub(crate) fn table_bytes(&self) -> Result<[u64; 2], Error> {
        Ok(table_bytes(self.terminals(), &self.scale()?))
    }

    /// The type of the ports at whose positions `is_member` holds, or `None` if there is no feasible flow.
    pub fn range(
        &self,
        is_member: impl Fn(usize) -> bool,
        settings: &Settings,
    ) -> Result<Option<Interval>, Error> {
        let ports = self.ports.len();
        if let Some(cuts) = self.as_table() {
            let mask: usize = (0..ports).filter(|&at| is_member(at)).map(|at| 1 << at).sum();
            return Ok(Some(Interval::new(-&cuts[cuts.len() - 1 - mask], cuts[mask].clone())?));
        }
        let scale = self.scale_of_cuts()?;
        with_weight!(scale.width(), W => {
            let units = scale.saturating_units::<W>();
            let side = |terminal: usize| usize::from(terminal == ports || !is_member(terminal));
            let cuts = Scaled::new(self, &units).grouped(2, side).cuts(settings)?;
            Ok(cuts.map(|cuts| range_from(&units.amounts(&cuts))))
        })
    }

    /// The type of each port alone, or `None` if there is no feasible flow. Most take a few steps from the port.
    pub fn own_ranges(&self, settings: &Settings) -> Result<Option<Vec<Interval>>, Error> {
        let ports = 0..self.ports.len();
        if self.as_table().is_some() {
            return ports.map(|port| self.range(|other| other == port, settings)).collect();
        }
        let scale = roomy(self.scale()?)?;
        with_weight!(scale.width(), W => {
            let units = scale.saturating_units::<W>();
            let Some(scaled) = Scaled::new(self, &units).shrunk(0, settings)? else {
                return Ok(None);
            };
            let Ok(mut probe) = Probe::new(&scaled, settings)? else { return Ok(None) };
            let inner = scaled.core.inner();
            let mut is_sink: Vec<bool> = (0..scaled.core.nodes).map(|at| at >= inner).collect();
            let range = |port: usize| {
                let (point, sent) = (inner + port, probe.outflow(inner + port));
                is_sink[point] = false;
                let [more, less] = [false, true].map(|is_inward| {
                    let cut = probe.least_cut(point, &is_sink, is_inward, units.ceiling())?;
                    Ok::<W, Error>(cut.map_or_else(|| W::clone(units.ceiling()), |(room, _)| room))
                });
                is_sink[point] = true;
                let [lower, upper] = [sent.minus(&less?), sent.plus(&more?)];
                Ok(Some(Interval::new(units.amount(&lower), units.amount(&upper))?))
            };
            ports.map(range).collect()
        })
    }
}

impl<W: Weight> Scaled<'_, W> {
    /// The least cut for each set of terminals, or `None` if there is no feasible flow.
    pub(crate) fn cuts(&self, settings: &Settings) -> Result<Option<Vec<W>>, Error> {
        settings.reserve(finishing_bytes(self.core.terminals, self.units))?;
        let work = strategy::isolation_before_cuts(&self.core);
        let Some(small) = self.shrunk(work, settings)? else { return Ok(None) };
        let cuts = if small.terms.is_empty() {
            let method = strategy::for_glued(&small.core, self.units, settings);
            let Ran::Cuts(cuts) = run(method, small.core, None, settings)? else { return Ok(None) };
            cuts
        } else if let Some(tree) = strategy::merges_among_tables(&small, settings) {
            small.merged(&tree, settings)?
        } else {
            let Ok(flow) = Preflow::new(&small, settings)? else { return Ok(None) };
            flow.terminal_cuts(settings)?
        };
        let is_feasible = cuts[0] == W::ZERO && cuts[cuts.len() - 1] == W::ZERO;
        Ok(is_feasible.then_some(cuts))
    }

    /// Runs a tree whose leaves are the edges and then the tables.
    fn merged(&self, tree: &MergeTree, settings: &Settings) -> Result<Vec<W>, Error> {
        let core = &self.core;
        let leaves = |leaf: usize| match leaf.checked_sub(core.ends.len()) {
            None => {
                edge_table(core.ends[leaf].map(|end| tree.variable(end)), &core.capacities[leaf])
            }
            Some(term) => {
                let term = &self.terms[term];
                let variables = term.moved(|point| tree.variable(point)).points;
                Table::new(&variables, self.weights(term))
            }
        };
        if !aside::is_huge::<W>(tree.price().width()) {
            return cuts_of_leaves(tree, &leaves, core.terminals, &core.ceiling, settings);
        }
        let tables: Vec<Table<W>> = (0..core.ends.len() + self.terms.len()).map(leaves).collect();
        let (tree, terminals, ceiling) = (tree.clone(), core.terminals, core.ceiling.clone());
        aside::run(settings, move |settings| {
            cuts_of_leaves(&tree, &|leaf| tables[leaf].clone(), terminals, &ceiling, settings)
        })
    }
}
