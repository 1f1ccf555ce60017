//! Demands at nodes. `serve` finds the cases that fail, and the cut behind each is a requirement.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use portflow_graph::{Element, Network, Target};
use portflow_number::{Amount, Interval};
use rayon::prelude::*;

use super::candidates::{widen, widened};
use super::edges::{Edge, Side};
use super::requirement::{Case, Demands, Finding, Requirement};
use super::{BuildError, Obstacle, Task};
use crate::physics::Checked;
use crate::{Contingency, Outcome, Scenario, Shortfall};

/// The steps that are screened in one call, which bounds the memory of their scenarios.
const STEPS_AT_ONCE: usize = 256;

/// The most failing steps, and the most failing losses, whose cuts are sought after one screening.
const WORST_STEPS: usize = 8;
const WORST_LOSSES: usize = 64;

pub(super) struct Served<'a> {
    pub(super) task: &'a Task<'a>,
    pub(super) edges: Vec<Edge>,
    /// The edges whose bounds or gains change from step to step.
    varying: Vec<usize>,
    /// The cases that failed the last check. They are tried before all the others are screened.
    suspects: Vec<Case>,
}

impl<'a> Served<'a> {
    pub(super) fn new(task: &'a Task<'a>) -> Self {
        let element = |(target, _, _): (Target, _, _)| match target {
            Target::Lower(it)
            | Target::Upper(it)
            | Target::BuildGain(it)
            | Target::BuildBackGain(it) => Some(it),
            _ => None,
        };
        let (edges, changed) =
            (task.edges(), BTreeSet::from_iter(task.query.series.targets().filter_map(element)));
        let varying = (0..edges.len()).filter(|&at| changed.contains(&edges[at].element)).collect();
        Self { task, edges, varying, suspects: Vec::new() }
    }

    /// What a case changes in the widened network.
    pub(super) fn scenario(&self, amounts: &[Amount], case: Case) -> Scenario {
        let Task { query, candidates, .. } = self.task;
        let scenario = self.varying.iter().map(|&at| &self.edges[at]).fold(
            Scenario::default(),
            |scenario, edge| {
                let mut bounds = self.task.bounds_at(edge, case.step);
                if let Some(at) = edge.candidate {
                    bounds = widen(
                        &bounds,
                        &candidates[at].gains_at(&query.series, case.step),
                        &amounts[at],
                    );
                }
                match edge.element {
                    Element::Arc(arc) => scenario.with_arc(arc, bounds),
                    Element::Supply(position) => scenario.with_supply(position, bounds),
                    _ => scenario,
                }
            },
        );
        case.lost.into_iter().fold(scenario, |scenario, arc| scenario.with_arc(arc, Interval::ZERO))
    }

    /// The worst steps that fail with nothing lost or, if there are none, the worst losses that fail.
    pub(super) fn failing(&self, amounts: &[Amount]) -> Result<Vec<Case>, BuildError> {
        let Task { solver, network, query, candidates, losses } = self.task;
        let (wider, steps) =
            (widened(network, candidates, amounts), Vec::from_iter(0..query.series.steps()));
        let scenarios = |steps: &[usize]| -> Vec<_> {
            steps.iter().map(|&step| self.scenario(amounts, Case { step, lost: None })).collect()
        };
        let unserved =
            |left: Option<&Shortfall>| left.map_or(Amount::INFINITY, |it| it.unserved().clone());
        let mut rows = Vec::new();
        for steps in steps.chunks(STEPS_AT_ONCE) {
            let totals = self.shortfalls(&wider, &scenarios(steps))?;
            rows.extend(
                steps
                    .iter()
                    .zip(totals)
                    .map(|(&step, it)| (Case { step, lost: None }, unserved(it.as_ref()))),
            );
        }
        rows.retain(|(_, unserved)| unserved.is_positive());
        let most = if rows.is_empty() { WORST_LOSSES } else { WORST_STEPS };
        for steps in steps.chunks(STEPS_AT_ONCE) {
            if losses.is_empty() || !rows.is_empty() {
                break;
            }
            let lost = losses.iter().copied().map(Contingency::Arc).collect();
            let study = match query.has_physics {
                true => solver
                    .physics(&wider)
                    .serve_outages(&scenarios(steps), lost)?
                    .into_result()
                    .ok()
                    .map(Checked::into_found),
                false => solver.serve_outages(&wider, &scenarios(steps), lost)?.into_result().ok(),
            };
            let study = study.ok_or(crate::Error::failed_check())?;
            let cases = study.rows().iter().zip(losses).map(|(row, &arc)| {
                (Case { step: steps[row.scenario()], lost: Some(arc) }, unserved(row.left()))
            });
            rows.extend(cases.filter(|(_, unserved)| unserved.is_positive()));
        }
        rows.sort_by_cached_key(|(_, unserved)| Reverse(unserved.clone()));
        Ok(rows.into_iter().take(most).map(|(case, _)| case).collect())
    }

    /// What goes short in each scenario that has a flow.
    fn shortfalls(
        &self,
        wider: &Network,
        scenarios: &[Scenario],
    ) -> Result<Vec<Option<Shortfall>>, BuildError> {
        let solver = self.task.solver;
        if !self.task.query.has_physics {
            return Ok(solver
                .serve_batch(wider, scenarios)?
                .into_iter()
                .map(|it| it.into_result().ok())
                .collect());
        }
        Ok(match solver.physics(wider).serve_batch(scenarios)? {
            Outcome::Feasible(rows) => {
                rows.into_found().into_iter().map(|it| it.into_result().ok()).collect()
            }
            Outcome::Infeasible(_) => vec![None; scenarios.len()],
        })
    }

    /// The sets of nodes that fall short in a case, with what each requires.
    fn short_sides(
        &self,
        wider: &Network,
        amounts: &[Amount],
        case: Case,
    ) -> Result<Vec<(Side, Requirement)>, BuildError> {
        let (nodes, is_overfull) =
            match self.task.solver.serve(wider, &self.scenario(amounts, case))? {
                Outcome::Feasible(service) => (service.cut().nodes().to_vec(), false),
                Outcome::Infeasible(witness) => (witness.nodes().to_vec(), witness.is_overfull()),
            };
        let pieces = Side::pieces(&self.edges, case.lost, &nodes, is_overfull).into_iter();
        let required = pieces
            .filter_map(|side| side.requirement(self.task, &self.edges, case).map(|it| (side, it)));
        Ok(required.filter(|(_, requirement)| requirement.lack(amounts).is_positive()).collect())
    }

    fn broken(&self, amounts: &[Amount]) -> Result<Vec<Requirement>, BuildError> {
        let wider = widened(self.task.network, &self.task.candidates, amounts);
        let sides = self.suspects.par_iter().map(|&case| self.short_sides(&wider, amounts, case));
        Ok(sides.collect::<Result<Vec<_>, _>>()?.into_iter().flatten().map(|(_, it)| it).collect())
    }
}

impl Demands for Served<'_> {
    fn check(&mut self, amounts: &[Amount]) -> Result<Finding, BuildError> {
        let mut broken = self.broken(amounts)?;
        if broken.is_empty() {
            self.suspects = self.failing(amounts)?;
            if self.suspects.is_empty() {
                return Ok(Finding::Met(None));
            }
            broken = self.broken(amounts)?;
        }
        self.suspects.retain(|case| broken.iter().any(|it| it.case == *case));
        // Of requirements that differ only in how much they ask, the greatest says all.
        broken.sort_by(|a, b| (&a.terms, &b.least).cmp(&(&b.terms, &a.least)));
        broken.dedup_by(|next, kept| next.terms == kept.terms);
        Ok(Finding::Broken(broken))
    }

    fn obstacle(&self, amounts: &[Amount], case: Case) -> Result<Option<Obstacle>, BuildError> {
        let network = self.task.network;
        let sides =
            self.short_sides(&widened(network, &self.task.candidates, amounts), amounts, case)?;
        let worst = sides
            .into_iter()
            .map(|(side, it)| (it.lack(amounts), side))
            .max_by(|a, b| a.0.cmp(&b.0));
        Ok(worst.map(|(shortfall, side)| {
            let nodes =
                BTreeSet::from_iter(side.nodes.iter().map(|&node| network.declared_node(node)));
            let crossing = side.crossing.iter().filter(|(edge, _)| *edge < network.arc_count());
            let crossing = crossing.map(|&(edge, _)| network.arc(crate::ArcId::new(edge)));
            let known = crossing.filter(|arc| !arc.is_auxiliary() || arc.sealed_part().is_some());
            let arcs = known.map(|arc| arc.id()).collect();
            Obstacle::Cut {
                nodes: nodes.into_iter().collect(),
                arcs,
                shortfall,
                is_overfull: side.is_overfull,
            }
        }))
    }

    fn wants_margin(&self) -> bool {
        false
    }
}
