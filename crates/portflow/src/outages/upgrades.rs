//! The arcs whose upgrade alone would raise the maximum flow.

use std::cmp::Reverse;

use portflow_graph::{ArcId, Network};
use portflow_number::scaled::{Units, Weight};
use portflow_number::{Amount, with_weight};
use portflow_typing::Outcome;
use rayon::prelude::*;

use crate::engine::kept_flow::KeptFlow;
use crate::engine::{Core, Job};
use crate::problem::{Grouping, Problem};
use crate::survey::sum;
use crate::types::{infeasible, inputs};
use crate::{Solved, Solver};

/// An arc whose upgrade alone would raise the maximum flow.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Upgrade {
    arc: ArcId,
    gain: Amount,
}

impl Upgrade {
    /// The arc.
    pub fn arc(&self) -> ArcId {
        self.arc
    }

    /// The most that the maximum flow can rise, however large the upgrade. Up to that, it rises one for one.
    pub fn gain(&self) -> &Amount {
        &self.gain
    }
}

impl Solver {
    /// The arcs whose upgrade alone would raise the maximum flow, greatest gain first. An upgrade raises an arc's upper
    /// bound, and also lowers a lower bound that is negative, as on a two-way line.
    ///
    /// # Errors
    /// If the numbers are past a limit.
    pub fn upgrades(&self, network: &Network) -> Solved<Vec<Upgrade>> {
        let problem = Problem::whole(network, &Grouping::against_rest(network, &inputs(network)));
        let job = Job::new(self, &problem);
        let scale = &job.survey()?.scale;
        let upgrades =
            with_weight!(scale.width(), W => gains(&job, &scale.saturating_units::<W>()));
        upgrades.map_or_else(|| infeasible(network), |upgrades| Ok(Outcome::Feasible(upgrades)))
    }
}

fn gains<W: Weight>(job: &Job<'_>, units: &Units<W>) -> Option<Vec<Upgrade>> {
    let core = Core::new(job.problem, units);
    let mut flow = KeptFlow::new(&core, job.adjacency(), 0b01);
    let most = units.amount(&flow.settle(None)?);
    if !most.is_finite() {
        return Some(Vec::new());
    }
    // Only an arc that is in every minimum cut can help alone.
    let source = core.inner() as u32;
    let (fed, drained) =
        (flow.residual().reachable_from([source]), flow.residual().reaching([source + 1]));
    let gain = |edge: usize| {
        let (ends, old) = (core.ends[edge], &core.capacities[edge]);
        let way = (0..2).find(|&way| fed[ends[way] as usize] && drained[ends[1 - way] as usize])?;
        (way == 0 || old[1] > W::ZERO).then_some(())?;
        let (mut flow, mut new) = (flow.clone(), old.clone());
        new[way] = core.ceiling.clone();
        flow.change(edge, ends, old, &new);
        let gain = sum(&units.amount(&flow.settle(None)?), &-&most);
        // An auxiliary arc that can help is a node's capacity, and is named so.
        Some(Upgrade { arc: job.problem.arc(edge)?.id(), gain })
    };
    let mut upgrades: Vec<Upgrade> =
        (0..job.problem.arc_count()).into_par_iter().filter_map(gain).collect();
    upgrades.sort_by_key(|upgrade| Reverse(upgrade.gain.clone()));
    Some(upgrades)
}
