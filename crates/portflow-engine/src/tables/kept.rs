//! A balanced tree of partial tables, in which a change recomputes one path to the root.

use std::borrow::Cow;
use std::collections::BTreeSet;

use foldhash::{HashMap, HashMapExt};
use portflow_number::scaled::{Units, Weight};
use portflow_schedule::elimination::{MergeTree, Piece};
use portflow_typing::table::Table;
use tracing::debug_span;

use super::merges::edge_table;
use crate::strategy::Method;
use crate::{Core, Error, Job, Settings};

const ROOT: u32 = u32::MAX;
/// In a trial, pieces with fewer edges are quicker to recompute than to look up.
const TRIAL_GRAIN: u32 = 8;

/// Only pieces of some size keep their tables. Smaller ones are cheaper to recompute than to store.
#[derive(Debug, Clone)]
pub struct KeptTables<W> {
    tree: MergeTree,
    terminals: Vec<u32>,
    ceiling: W,
    /// For each leaf, the smallest kept merge that holds it; `ROOT` for a loop.
    keeper: Vec<u32>,
    /// For each kept merge, the next kept one above it, and its table.
    kept: HashMap<u32, (u32, Table<W>)>,
}

/// The tables that some change would alter.
pub type Changes<W> = HashMap<u32, Table<W>>;

/// Gives the table of a leaf, over the tree's variables.
pub(crate) type Leaves<'a, W> = &'a dyn Fn(&MergeTree, usize) -> Table<W>;

/// The table of an edge of `core`, with any capacities.
pub fn edge_leaf<W: Weight>(
    tree: &MergeTree,
    core: &Core<'_, W>,
    edge: usize,
    capacities: &[W; 2],
) -> Table<W> {
    edge_table(core.ends[edge].map(|node| tree.variable(node)), capacities)
}

impl Job<'_> {
    /// The balanced tree of [`tables_for_trials`](Self::tables_for_trials), for tables of the caller's own.
    pub fn tree_for_trials<W: Weight>(
        &self,
        core: &Core<'_, W>,
        units: &Units<W>,
    ) -> Option<MergeTree> {
        let Method::Merges(tree) = self.method_for_edits(core, units) else { return None };
        Some(tree)
    }

    /// A tree for many trials of a few changes each, unless the problem is too wide.
    pub fn tables_for_trials<W: Weight>(
        &self,
        core: &Core<'_, W>,
        units: &Units<W>,
    ) -> Option<KeptTables<W>> {
        KeptTables::of_problem(
            self.method_for_edits(core, units),
            core,
            units,
            TRIAL_GRAIN,
            self.settings,
        )
    }

    /// The same, unless the problem is also so small that repairing a flow always wins.
    pub fn tables_for_losses<W: Weight>(
        &self,
        core: &Core<'_, W>,
        units: &Units<W>,
    ) -> Option<KeptTables<W>> {
        KeptTables::of_problem(
            self.method_for_losses(core, units),
            core,
            units,
            TRIAL_GRAIN,
            self.settings,
        )
    }
}

impl<W: Weight> KeptTables<W> {
    /// Fills the tree of a problem, if that is the `method` and it fits. Pieces of `grain` edges or more are kept.
    pub(crate) fn of_problem(
        method: Method<'_>,
        core: &Core<'_, W>,
        units: &Units<W>,
        grain: u32,
        settings: &Settings,
    ) -> Option<Self> {
        let Method::Merges(tree) = method else { return None };
        let mut tables = Self::empty(tree, core.ends.len(), core.terminals, &core.ceiling);
        let leaves =
            |tree: &MergeTree, edge: usize| edge_leaf(tree, core, edge, &core.capacities[edge]);
        tables.fill(&leaves, grain, units.weight_bytes(), settings).ok().map(|()| tables)
    }

    /// A tree that is still to be [filled](Self::fill).
    pub fn empty(tree: MergeTree, leaves: usize, terminals: usize, ceiling: &W) -> Self {
        let terminals = (0..terminals as u32).collect();
        Self {
            tree,
            terminals,
            ceiling: ceiling.clone(),
            keeper: vec![ROOT; leaves],
            kept: HashMap::new(),
        }
    }

    pub fn fill(
        &mut self,
        leaves: Leaves<'_, W>,
        grain: u32,
        entry_bytes: u64,
        settings: &Settings,
    ) -> Result<(), Error> {
        let _span = debug_span!("tables", width = self.tree.price().width()).entered();
        let root = self.tree.merge_count() - 1;
        let mut sizes: Vec<u32> = Vec::with_capacity(root + 1);
        for merge in 0..=root {
            let size =
                |piece| if let Piece::Merged(part) = piece { sizes[part as usize] } else { 1 };
            sizes.push(self.tree.pieces(merge).map(size).iter().sum());
        }
        let (mut pending, mut above) = (vec![(Piece::Merged(root as u32), ROOT)], Vec::new());
        while let Some((piece, holder)) = pending.pop() {
            match piece {
                Piece::Empty => {}
                Piece::Edge(leaf) => self.keeper[leaf as usize] = holder,
                Piece::Merged(merge) => {
                    let is_kept = holder == ROOT || sizes[merge as usize] >= grain;
                    above.extend(is_kept.then_some((merge, holder)));
                    let holder = if is_kept { merge } else { holder };
                    pending.extend(self.tree.pieces(merge as usize).map(|part| (part, holder)));
                }
            }
        }
        let mut entries = 0;
        for (merge, holder) in above.into_iter().rev() {
            let table = self.compute(merge, leaves, &Changes::new());
            entries += table.values().len() as u64;
            settings.reserve(entries * entry_bytes)?;
            settings.check()?;
            self.kept.insert(merge, (holder, table));
        }
        Ok(())
    }

    /// Recurses only through pieces too small to be kept.
    fn compute(&self, merge: u32, leaves: Leaves<'_, W>, changes: &Changes<W>) -> Table<W> {
        let [first, second] = self.tree.pieces(merge as usize).map(|piece| match piece {
            Piece::Empty => Cow::Owned(Table::zero()),
            Piece::Edge(leaf) => Cow::Owned(leaves(&self.tree, leaf as usize)),
            Piece::Merged(part) => self
                .table(part, changes)
                .map_or_else(|| Cow::Owned(self.compute(part, leaves, changes)), Cow::Borrowed),
        });
        first.merge(&second, self.tree.eliminated(merge as usize), &self.ceiling)
    }

    fn table<'a>(&'a self, merge: u32, changes: &'a Changes<W>) -> Option<&'a Table<W>> {
        changes.get(&merge).or_else(|| Some(&self.kept.get(&merge)?.1))
    }

    /// What new `leaves`, of which only the `changed` differ, would change. It stops where a table comes out the same.
    pub fn changes(&self, changed: &[usize], leaves: Leaves<'_, W>) -> Changes<W> {
        let mut stale: BTreeSet<u32> = changed.iter().map(|&leaf| self.keeper[leaf]).collect();
        let mut changes = Changes::new();
        while let Some(merge) = stale.pop_first().filter(|&merge| merge != ROOT) {
            let (table, (holder, old)) =
                (self.compute(merge, leaves, &changes), &self.kept[&merge]);
            if table != *old {
                changes.insert(merge, table);
                stale.insert(*holder);
            }
        }
        changes
    }

    /// Takes in new `leaves`, of which only the `changed` differ.
    pub fn update(&mut self, changed: &[usize], leaves: Leaves<'_, W>) {
        for (merge, table) in self.changes(changed, leaves) {
            self.kept.entry(merge).and_modify(|(_, kept)| *kept = table);
        }
    }

    /// The least cut for each set of terminals, with `changes` made.
    pub fn cuts(&self, changes: &Changes<W>) -> Vec<W> {
        let root = self.table(self.tree.merge_count() as u32 - 1, changes);
        root.expect("the root is kept").values_over(&self.terminals)
    }
}
