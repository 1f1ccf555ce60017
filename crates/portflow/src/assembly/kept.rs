//! What one cluster of a live assembly keeps between swaps.

use std::fmt::Debug;

use portflow_number::Amount;
use portflow_number::scaled::{Units, Weight};
use portflow_schedule::elimination::{Budget, MergeTree};
use portflow_typing::table::Table;
use portflow_typing::{Component, PortSet};

use super::AssemblyError;
use super::cluster::{Cluster, Piece};
use super::plan::MAX_SPAN;
use crate::Solver;
use portflow_engine::tables::{Changes, KeptTables};
use portflow_engine::{read_cuts, widest_table};

/// Linked pieces, whatever their integers.
pub(super) trait LiveCluster: Debug + Send + Sync {
    /// The present table, or `None` if there is no feasible flow.
    fn component(&self) -> Option<Component>;
    fn accepts(&self, pieces: &[(usize, &Component)]) -> bool;
    fn update(&mut self, pieces: &[(usize, &Component)]);
}

#[derive(Debug)]
pub(super) struct Kept<W> {
    units: Units<W>,
    /// The largest finite magnitude of each piece, added up. It must stay within the units' limit.
    total: W,
    leaves: Vec<Leaf<W>>,
    tables: KeptTables<W>,
    open: PortSet,
}

#[derive(Debug)]
struct Leaf<W> {
    /// The variable of each of the piece's ports. Those of ports that bind to each other are in `bound`.
    variables: Vec<u32>,
    bound: Vec<u32>,
    ground: u32,
    size: W,
    table: Table<W>,
}

impl<W: Weight> Leaf<W> {
    fn set(&mut self, component: &Component, units: &Units<W>) {
        let mut variables = self.variables.iter().copied();
        let table =
            component.to_table(units, |_| variables.next().unwrap_or_default(), self.ground);
        self.table = table.merge(&Table::zero(), &self.bound, units.ceiling());
        self.size = size_of(component, units);
    }
}

fn size_of<W: Weight>(component: &Component, units: &Units<W>) -> W {
    let finite = component.cuts().iter().filter(|cut| cut.is_finite());
    units.weight(&finite.map(Amount::abs).max().unwrap_or_default())
}

impl<W: Weight> Kept<W> {
    pub(super) fn new(
        cluster: &Cluster<'_>,
        units: Units<W>,
        solver: &Solver,
    ) -> Result<Self, AssemblyError> {
        let (wiring, open) = (cluster.wiring, cluster.open_slots()?);
        // The planner's nodes are the bindings, then the open ports, then the ground.
        let links =
            cluster.pieces.iter().flat_map(|piece| &piece.links).map(|&(variable, _)| variable);
        let mut order: Vec<u32> = links.collect();
        order.sort_unstable();
        order.dedup();
        let (ground, terminals) = ((order.len() + open.len()) as u32, open.len() + 1);
        let node = |slot: usize| match open.binary_search(&slot) {
            Ok(position) => (order.len() + position) as u32,
            Err(_) => order.partition_point(|&variable| variable < wiring.variable(slot)) as u32,
        };
        let nodes: Vec<Vec<u32>> =
            cluster.pieces.iter().map(|piece| piece.slots().map(node).collect()).collect();
        let is_own =
            |nodes: &[u32], node: u32| nodes.iter().filter(|&&other| other == node).count() > 1;
        let scope = |(piece, nodes): (&Piece<'_>, &Vec<u32>)| {
            let outward = nodes.iter().copied().filter(|&node| !is_own(nodes, node));
            outward.chain(piece.component.has_ground().then_some(ground)).collect()
        };
        let scopes: Vec<Vec<u32>> = cluster.pieces.iter().zip(&nodes).map(scope).collect();
        let tree = MergeTree::by_min_degree(
            ground as usize + 1,
            terminals,
            &scopes,
            Budget::new(MAX_SPAN, u64::MAX),
        );
        let tree = tree.ok_or(AssemblyError::TooWide)?;
        let out_of_memory =
            |needed| AssemblyError::OutOfMemory { needed, limit: solver.settings.memory_limit };
        let needed = units.weight_bytes() << tree.price().width();
        solver.settings.reserve(needed).map_err(|_| out_of_memory(needed))?;
        // Balancing widens the tables. Where that costs too much, the deep tree has to do.
        let budget = Budget::new(
            widest_table(solver.settings.memory_limit, units.weight_bytes()),
            tree.price().work().saturating_mul(256),
        );
        let tree = tree.balanced(&scopes, budget).unwrap_or(tree);

        let leaves = cluster.pieces.iter().zip(&nodes).map(|(piece, nodes)| {
            let variables = nodes.iter().map(|&node| tree.variable(node)).collect();
            let bound = nodes
                .iter()
                .filter(|&&node| is_own(nodes, node))
                .map(|&node| tree.variable(node))
                .collect();
            let mut leaf = Leaf {
                variables,
                bound,
                ground: tree.variable(ground),
                size: W::ZERO,
                table: Table::zero(),
            };
            leaf.set(piece.component, &units);
            leaf
        });
        let leaves: Vec<Leaf<W>> = leaves.collect();
        let mut tables = KeptTables::empty(tree, leaves.len(), terminals, units.ceiling());
        tables
            .fill(&|_, leaf| leaves[leaf].table.clone(), 1, units.weight_bytes(), &solver.settings)
            .map_err(|_| out_of_memory(solver.settings.memory_limit + 1))?;
        let total = leaves.iter().fold(W::ZERO, |total, leaf| total.plus(&leaf.size));
        let open = open.iter().map(|&slot| wiring.open_position(slot)).collect();
        Ok(Self { units, total, leaves, tables, open })
    }

    fn total_after(&self, pieces: &[(usize, &Component)]) -> Option<W> {
        let rest = pieces
            .iter()
            .fold(self.total.clone(), |total, &(piece, _)| total.minus(&self.leaves[piece].size));
        pieces.iter().try_fold(rest, |total, (_, component)| {
            let is_exact = component.cuts().iter().all(|cut| self.units.represents(cut));
            Some(total.plus(&size_of(component, &self.units)))
                .filter(|total| is_exact && total <= self.units.limit())
        })
    }
}

impl<W: Weight> LiveCluster for Kept<W> {
    fn component(&self) -> Option<Component> {
        let cuts = read_cuts(&self.tables.cuts(&Changes::default()), &self.units)?;
        Component::from_cuts(self.open.clone(), cuts).ok()?.into_result().ok()
    }

    fn accepts(&self, pieces: &[(usize, &Component)]) -> bool {
        self.total_after(pieces).is_some()
    }

    fn update(&mut self, pieces: &[(usize, &Component)]) {
        self.total = self.total_after(pieces).expect("the change was accepted");
        pieces
            .iter()
            .for_each(|&(piece, component)| self.leaves[piece].set(component, &self.units));
        let changed: Vec<usize> = pieces.iter().map(|&(piece, _)| piece).collect();
        self.tables.update(&changed, &|_, leaf| self.leaves[leaf].table.clone());
    }
}
