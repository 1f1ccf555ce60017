//! The flow through some ports as a circuit, and its range after any losses.

use std::cmp::Reverse;
use std::sync::Arc;

use portflow_contingency::{Case, Circuit, Edges, Optimum, ranges};
use portflow_engine::{Job, Problem, Terminals};
use portflow_graph::{ArcId, Network, NodeId};
use portflow_number::scaled::Scale;
use portflow_number::{Amount, Interval};
use portflow_typing::{Assignment, Outcome, PortSet};
use tracing::debug_span;

use super::{feasible, lost_edges, needed_ports, paired_edges};
use crate::types::{infeasible, inputs};
use crate::{Contingency, Effect, Error, Share, Solved, Solver, Study, pinned};

/// The arcs, the separate supplies, and last one edge by which the first terminal feeds the ports, which keeps an unbounded
/// flow within the integers.
pub(crate) struct Transfer {
    pub(crate) ends: Vec<[u32; 2]>,
    pub(crate) bounds: Vec<Interval>,
    inner: usize,
    tables: Vec<(Vec<u32>, Arc<[Amount]>)>,
}

/// The tables of a network's saved parts, as a circuit takes them.
pub(crate) fn tables_of(network: &Network) -> Vec<(Vec<u32>, Arc<[Amount]>)> {
    let points = |nodes: Vec<NodeId>| nodes.iter().map(|node| node.index() as u32).collect();
    network.tables().map(|(nodes, cuts)| (points(nodes), cuts.clone())).collect()
}

impl Transfer {
    pub(crate) fn new(network: &Network, ports: &PortSet) -> Self {
        let inlet = network.node_count() as u32;
        let (source, ground) = (inlet + 1, inlet + 2);
        let point = |end: Option<NodeId>| end.map_or(ground, |node| node.index() as u32);
        let arcs =
            network.arcs().map(|arc| ([arc.from(), arc.to()].map(point), arc.bounds().clone()));
        let supplies = network.separate_supplies();
        let supplies =
            supplies.map(|(node, supply)| ([ground, point(Some(node))], supply.range().clone()));
        let (mut ends, bounds): (Vec<_>, Vec<_>) =
            arcs.chain(supplies).chain([([source, inlet], Interval::UNBOUNDED)]).unzip();
        for (_, port) in
            network.ports().enumerate().filter(|&(position, _)| ports.contains(position))
        {
            ends[port.arc().id().index()][usize::from(port.arc().to().is_none())] = inlet;
        }
        Self { ends, bounds, inner: inlet as usize + 1, tables: tables_of(network) }
    }

    /// Shows `visit` the greatest flow and its value, or that of the least with its sign changed. `None` if there is no flow.
    pub(crate) fn solve<T>(
        &self,
        solver: &Solver,
        maximizes: bool,
        visit: impl FnOnce(&dyn Optimum, Amount) -> Result<T, Error>,
    ) -> Result<Option<T>, Error> {
        let ends =
            self.ends.iter().map(|&[from, to]| if maximizes { [from, to] } else { [to, from] });
        let mut tables = self.tables.clone();
        for (_, cuts) in tables.iter_mut().filter(|_| !maximizes) {
            Arc::make_mut(cuts).reverse();
        }
        let circuit = Circuit::new(self.inner, 2, ends.collect()).with_tables(tables);
        let scale = Scale::of(self.bounds.iter().flat_map(|range| [range.lower(), range.upper()]))?;
        let mut optimum = circuit.optimum(&scale, &solver.settings);
        let totals = optimum.solve(&self.bounds)?;
        totals.map(|[_, value]| visit(optimum.as_ref(), value)).transpose()
    }

    /// The range with nothing lost, and after each loss.
    fn study(
        &self,
        solver: &Solver,
        losses: Vec<Contingency>,
        edges: &[Edges],
    ) -> Result<Option<Study<Interval>>, Error> {
        solver.settings.expect(2 * edges.len() as u64);
        let side = |maximizes| {
            self.solve(solver, maximizes, |optimum, value| Ok((value, optimum.without(edges)?)))
        };
        let Some(((most, sent), (least, taken))) = side(true)?.zip(side(false)?) else {
            return Ok(None);
        };
        let range =
            |most: Amount, least: Amount| Interval::new(-least, most).expect("a flow exists");
        let rows =
            losses.into_iter().zip(sent.into_iter().zip(taken)).map(|(lost, (sent, taken))| {
                let left = sent.zip(taken).map(|([_, most], [_, least])| range(most, least));
                Effect { lost, left, scenario: 0 }
            });
        Ok(Some(Study { intact: range(most, least), rows: rows.collect() }))
    }
}

impl Solver {
    /// The range of net inflow through the `In` ports under each loss, while the ports in `at` keep their values.
    ///
    /// The losses share their work: each repairs one maximum flow, or on a long, narrow network recomputes one path of a
    /// tree of tables. The outcome is infeasible only if there is no flow with nothing lost.
    ///
    /// # Errors
    /// If a loss or `at` names something that the network lacks, or the numbers are past a limit.
    pub fn flow_outages(
        &self,
        network: &Network,
        at: &Assignment,
        losses: Vec<Contingency>,
    ) -> Solved<Study<Interval>> {
        let _span = debug_span!("outages").entered();
        let network = feasible!(pinned(network, at)?);
        let edges = lost_edges(&network, &losses)?;
        let is_all = |kind: fn(&Contingency) -> bool| losses.iter().all(kind);
        let is_single = is_all(|it| matches!(it, Contingency::Arc(_)))
            || is_all(|it| matches!(it, Contingency::Node(_)));
        let study = match is_single && network.tables().next().is_none() {
            true => self.study_of_singles(&network, losses, &edges)?,
            false => Transfer::new(&network, &inputs(&network)).study(self, losses, &edges)?,
        };
        let Some(mut study) = study else { return infeasible(&network) };
        let needed = needed_ports(&network, at);
        for (row, edges) in study.rows.iter_mut().zip(&edges) {
            row.left.take_if(|_| edges.iter().any(|edge| needed.binary_search(edge).is_ok()));
        }
        Ok(Outcome::Feasible(study))
    }

    /// The study of single arcs or nodes. They lose a node's supplies together, so the problem can have their sums.
    fn study_of_singles(
        &self,
        network: &Network,
        losses: Vec<Contingency>,
        edges: &[Edges],
    ) -> Result<Option<Study<Interval>>, Error> {
        let (problem, arcs) =
            (Problem::whole(network, &Terminals::of_inputs(network)), network.arc_count());
        let supplied = problem.supplied().zip(arcs..);
        let sums: Vec<usize> = supplied
            .flat_map(|(node, edge)| network.supplies_at(node).map(move |_| edge))
            .collect();
        let case = |edges: &Edges| {
            let mut case: Case = edges
                .iter()
                .map(|&edge| edge.checked_sub(arcs).map_or(edge, |at| sums[at]))
                .collect();
            case.dedup();
            case
        };
        let cases: Vec<Case> = edges.iter().map(case).collect();
        Ok(ranges(&Job::new(&self.settings, &problem), &cases)?.map(|(intact, ranges)| {
            let rows = losses.into_iter().zip(ranges).map(|(lost, left)| Effect {
                lost,
                left,
                scenario: 0,
            });
            Study { intact, rows: rows.collect() }
        }))
    }

    /// The `most` worst pairs of arcs: first those whose loss leaves no feasible flow, then by the maximum that they leave,
    /// with ties in the order of the arcs. Ports and [added](crate::Arc::is_added) arcs are left out.
    ///
    /// # Errors
    /// If `at` names an unknown port, or the numbers are past a limit.
    pub fn flow_pairs(
        &self,
        network: &Network,
        at: &Assignment,
        most: usize,
    ) -> Solved<Study<Interval>> {
        self.flow_pairs_in(network, at, most, self.share)
    }

    /// The same within one share of the pairs.
    ///
    /// # Errors
    /// As for [`flow_pairs`](Self::flow_pairs).
    pub fn flow_pairs_in(
        &self,
        network: &Network,
        at: &Assignment,
        most: usize,
        share: Share,
    ) -> Solved<Study<Interval>> {
        let held = feasible!(pinned(network, at)?);
        let candidates = paired_edges(network);
        self.settings.expect(candidates.len() as u64);
        let transfer = Transfer::new(&held, &inputs(network));
        let pairs = transfer
            .solve(self, true, |optimum, _| optimum.worst_pairs(&candidates, most, share.0))?;
        let losses =
            pairs.into_iter().flatten().map(|pair| Contingency::Pair(pair.map(ArcId::new)));
        self.flow_outages(network, at, losses.collect())
    }
}

impl Study<Interval> {
    /// The losses that change anything: first those that leave no feasible flow, then by the maximum that they leave.
    pub fn worst_first(&self) -> Vec<&Effect<Interval>> {
        let mut rows: Vec<_> =
            self.rows.iter().filter(|row| row.left() != Some(&self.intact)).collect();
        rows.sort_by_key(|row| row.left().map(|flow| (flow.upper(), Reverse(flow.lower()))));
        rows
    }
}
