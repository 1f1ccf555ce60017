//! A balanced tree of partial tables, in which a change recomputes one path to the root.

use std::borrow::Cow;
use std::collections::BTreeSet;

use foldhash::{HashMap, HashMapExt};
use portflow_number::scaled::Weight;
use portflow_schedule::elimination::{Budget, MergeTree, Piece, Sweep};
use portflow_typing::table::Table;
use tracing::debug_span;

use super::merges::edge_table;
use super::{Core, Job, entry_bytes, widest_table};
use crate::Engine;

const ROOT: u32 = u32::MAX;

/// Only pieces of some size keep their tables. Smaller ones are cheaper to recompute than to store.
#[derive(Debug, Clone)]
pub(crate) struct KeptTables<W> {
    tree: MergeTree,
    /// For each edge, the smallest kept merge that holds it; `ROOT` for a loop.
    keeper: Vec<u32>,
    /// For each kept merge, the next kept one above it, and its table.
    kept: HashMap<u32, (u32, Table<W>)>,
}

/// The tables that some change would alter.
pub(crate) type Changes<W> = HashMap<u32, Table<W>>;

impl<W: Weight> KeptTables<W> {
    /// Plans and fills the tree, if the problem is narrow enough. Pieces of `grain` edges or more are kept.
    pub(crate) fn new(job: &Job<'_>, core: &Core<'_, W>, grain: u32) -> Option<Self> {
        let tree = plan(job, core)?;
        let _span = debug_span!("tables", width = tree.price().width()).entered();
        let root = tree.merge_count() - 1;
        let mut sizes: Vec<u32> = Vec::with_capacity(root + 1);
        for merge in 0..=root {
            let size =
                |piece| if let Piece::Merged(part) = piece { sizes[part as usize] } else { 1 };
            sizes.push(tree.pieces(merge).map(size).iter().sum());
        }
        let mut keeper = vec![ROOT; core.ends.len()];
        let (mut pending, mut above) = (vec![(Piece::Merged(root as u32), ROOT)], Vec::new());
        while let Some((piece, holder)) = pending.pop() {
            match piece {
                Piece::Empty => {}
                Piece::Edge(edge) => keeper[edge as usize] = holder,
                Piece::Merged(merge) => {
                    let is_kept = holder == ROOT || sizes[merge as usize] >= grain;
                    above.extend(is_kept.then_some((merge, holder)));
                    pending.extend(
                        tree.pieces(merge as usize)
                            .map(|part| (part, if is_kept { merge } else { holder })),
                    );
                }
            }
        }
        let mut tables = Self { tree, keeper, kept: HashMap::with_capacity(above.len()) };
        let (mut entries, unchanged) = (0, Changes::new());
        for (merge, holder) in above.into_iter().rev() {
            let table =
                tables.compute(merge, core, &|edge| core.capacities[edge].clone(), &unchanged);
            entries += table.values().len() as u64;
            job.solver.reserve(entries * entry_bytes(W::WIDTH)).ok()?;
            tables.kept.insert(merge, (holder, table));
        }
        Some(tables)
    }

    /// Recurses to the tree's depth, which is logarithmic.
    fn compute(
        &self,
        merge: u32,
        core: &Core<'_, W>,
        capacities: &dyn Fn(usize) -> [W; 2],
        changes: &Changes<W>,
    ) -> Table<W> {
        let [first, second] = self.tree.pieces(merge as usize).map(|piece| match piece {
            Piece::Empty => Cow::Owned(Table::zero()),
            Piece::Edge(edge) => {
                let variables = core.ends[edge as usize].map(|node| self.tree.variable(node));
                Cow::Owned(edge_table(variables, &capacities(edge as usize)))
            }
            Piece::Merged(part) => match self.table(part, changes) {
                Some(table) => Cow::Borrowed(table),
                None => Cow::Owned(self.compute(part, core, capacities, changes)),
            },
        });
        first.merge(&second, self.tree.eliminated(merge as usize), &core.ceiling)
    }

    fn table<'a>(&'a self, merge: u32, changes: &'a Changes<W>) -> Option<&'a Table<W>> {
        changes.get(&merge).or_else(|| Some(&self.kept.get(&merge)?.1))
    }

    /// What new `capacities`, which differ only on `edges`, would change. It stops where a table comes out the same.
    pub(crate) fn changes(
        &self,
        core: &Core<'_, W>,
        edges: &[usize],
        capacities: &dyn Fn(usize) -> [W; 2],
    ) -> Changes<W> {
        let mut stale: BTreeSet<u32> = edges.iter().map(|&edge| self.keeper[edge]).collect();
        let mut changes = Changes::new();
        while let Some(merge) = stale.pop_first().filter(|&merge| merge != ROOT) {
            let (table, (holder, old)) =
                (self.compute(merge, core, capacities, &changes), &self.kept[&merge]);
            if table != *old {
                changes.insert(merge, table);
                stale.insert(*holder);
            }
        }
        changes
    }

    pub(crate) fn commit(&mut self, changes: Changes<W>) {
        for (merge, table) in changes {
            self.kept.entry(merge).and_modify(|(_, kept)| *kept = table);
        }
    }

    /// The least cut for each set of terminals, with `changes` made.
    pub(crate) fn cuts(&self, core: &Core<'_, W>, changes: &Changes<W>) -> Vec<W> {
        let root =
            self.table(self.tree.merge_count() as u32 - 1, changes).expect("the root is kept");
        root.values_over(&(0..core.terminals as u32).collect::<Vec<_>>())
    }
}

fn plan<W: Weight>(job: &Job<'_>, core: &Core<'_, W>) -> Option<MergeTree> {
    let _span = debug_span!("plan", by = "balancing").entered();
    let (edges, fits) = (core.ends.len() as u64, widest_table(job.solver.memory_limit, W::WIDTH));
    let budget = match job.solver.engine {
        Engine::Flows => return None,
        Engine::Tables => Budget::new(fits, u64::MAX),
        // No one merge may take longer than a pass over the network, or repairing flows would be quicker.
        _ => Budget::new(
            fits.min(edges.max(1).ilog2().max(8) + 4 + core.terminals as u32 / 2),
            edges << 13,
        ),
    };
    let sweep = Sweep::from_far_end(job.adjacency(), core.terminals, budget);
    let swept =
        sweep.and_then(|sweep| MergeTree::from_sweep(&sweep, core.nodes, &core.ends, budget));
    if swept.as_ref().is_some_and(|tree| tree.price().work() <= edges << 10) {
        return swept;
    }
    let tree = MergeTree::by_min_degree(core.nodes, core.terminals, &core.ends, budget);
    let tree = tree.and_then(|tree| tree.balanced(&core.ends, budget));
    swept.into_iter().chain(tree).min_by_key(|tree| tree.price().work())
}
