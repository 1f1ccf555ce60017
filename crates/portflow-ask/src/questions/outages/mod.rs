//! What each loss leaves.

mod result;
mod text;
mod under_physics;

use portflow::{Contingency, Direction, Network, Share, has_demand, port_labels};
pub use result::{LossKind, OutagesResult};
use serde::Deserialize;
use text::{ByFlow, ByService, Losing};

use super::physics;
use super::prelude::*;
use super::scenarios::Choice;
use crate::request::{Rows, Values};
use crate::text::listing;

/// What is lost in turn.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Losses {
    /// Each arc and port.
    #[default]
    Arcs,
    /// Each node, with its arcs and supplies.
    Nodes,
    /// Pairs of arcs, of which only the worst are given.
    Pairs,
    /// Each supply that can produce.
    Producers,
}

options! {
    /// The range of the flow after each loss.
    pub struct Outages {
        /// What is lost.
        of: Losses,
        /// Loses the nodes with each value of this attribute together instead.
        by: Option<String>,
        /// How many pairs to find. The default is 20.
        top: Option<usize>,
        /// Judges by the demand that goes unserved instead.
        serve: bool,
        /// Fixes the values of some ports.
        at: Values,
        /// With `serve`, judges by the worst of these assignments.
        assignments: Option<Rows>,
        /// With `serve`, judges by the worst snapshot of the files' series.
        snapshots: bool,
        /// Tries only one share of the losses: its position, and how many shares there are.
        batch: Option<(usize, usize)>,
        /// Flows follow reactances and efficiencies.
        physics: bool,
    }
}

impl Question for Outages {
    fn needs(&self) -> Needs {
        if self.serve { self.choice().needs() } else { Needs::PORTS }
    }

    fn scope(&self) -> Scope {
        Scope::of(Subject::Rankings).serving(self.serve).under(self.physics)
    }

    fn forms(&self, asker: &Asker) -> Asked<&'static [Form]> {
        if self.by.is_some() && matches!(self.of, Losses::Pairs | Losses::Producers) {
            return refuse(asker.spelt("[by] loses groups of nodes, and not pairs or producers"));
        }
        if self.batch.is_some_and(|(index, count)| index >= count) {
            return refuse("a batch's position must be below the number of batches");
        }
        self.choice().require(self.serve, asker).map(|()| Form::MAP)
    }

    fn answer(&self, asker: &Asker, parts: &[Part]) -> Asked<Answer> {
        let part = Part::only(parts)?;
        let attribute = self.by.clone().unwrap_or_default();
        let is_float = physics::in_play(self.physics, asker, parts)?.is_some();
        let losing =
            Losing { network: part.graph()?.clone(), kind: self.kind(), attribute, is_float };
        if is_float {
            return self.under_physics(asker, part, losing);
        }
        let answer = if self.serve {
            self.by_service(asker, part, losing)
        } else {
            self.by_flow(asker, losing)
        };
        Ok(answer?.about(part.graph()?))
    }
}

impl Outages {
    fn choice(&self) -> Choice<'_> {
        Choice { at: &self.at, assignments: self.assignments.as_ref(), snapshots: self.snapshots }
    }

    fn kind(&self) -> LossKind {
        match self.of {
            _ if self.by.is_some() => LossKind::Groups,
            Losses::Arcs => LossKind::Arcs,
            Losses::Nodes => LossKind::Nodes,
            Losses::Pairs => LossKind::Pairs,
            Losses::Producers => LossKind::Producers,
        }
    }

    /// This batch of the pairs, and how many to find.
    fn pairs(&self) -> (Share, usize) {
        let (index, count) = self.batch.unwrap_or((0, 1));
        (Share::new(index, count).unwrap_or_default(), self.top.unwrap_or(20))
    }

    fn by_flow(&self, asker: &Asker, losing: Losing) -> Asked<Answer> {
        let (network, solver) = (&losing.network, &asker.solver);
        let at = self.at.among(&port_labels(network))?;
        let outcome = match losing.kind {
            LossKind::Pairs => {
                let (share, top) = self.pairs();
                solver.flow_pairs_in(network, &at, top, share)?
            }
            _ => solver.flow_outages(network, &at, self.losses(asker, network)?)?,
        };
        let study = feasible(network, outcome)?;
        Ok(self.of_flows(asker, losing, study))
    }

    fn of_flows(
        &self,
        asker: &Asker,
        losing: Losing,
        study: portflow::Study<portflow::Interval>,
    ) -> Answer {
        let (network, is_pinned) = (&losing.network, !self.at.is_empty());
        let has_inputs = network.ports().any(|port| port.direction() == Direction::In);
        let can_serve = is_pinned || has_demand(network);
        let found = ByFlow { losing, study, has_inputs, is_pinned };
        let advice = (can_serve && found.has_infeasible_rows()).then(|| {
            asker.spelt("[serve] ranks the losses that leave no flow, by the demand unserved")
        });
        Answer::new(found).advising(advice)
    }

    fn by_service(&self, asker: &Asker, part: &Part, losing: Losing) -> Asked<Answer> {
        let (scenarios, network) = (self.choice().of(part, asker)?, &losing.network);
        let outcome = match losing.kind {
            LossKind::Pairs => {
                let (share, top) = self.pairs();
                asker.solver.serve_pairs_in(network, &scenarios.each, top, share)?
            }
            _ => asker.solver.serve_outages(
                network,
                &scenarios.each,
                self.losses(asker, network)?,
            )?,
        };
        let study = outcome.into_result().map_err(|witness| scenarios.refuted(&witness, asker))?;
        Ok(Answer::new(ByService { losing, study, names: scenarios.names }))
    }

    /// This batch of the losses, for any kind but pairs.
    fn losses(&self, asker: &Asker, network: &Network) -> Asked<Vec<Contingency>> {
        let all = match (&self.by, self.of) {
            (Some(wanted), _) => Contingency::groups(network, attribute(network, wanted)?),
            (None, Losses::Nodes) => Contingency::nodes(network),
            (None, Losses::Producers) => Contingency::producers(network),
            (None, _) => Contingency::arcs(network),
        };
        if self.of == Losses::Producers && all.is_empty() {
            asker.expect_nothing(
                "no supply can produce: [supplies] reads generators, and inputs are lost among the arcs",
            )?;
        }
        let Some((index, count)) = self.batch else { return Ok(all) };
        Ok(all[index * all.len() / count..(index + 1) * all.len() / count].to_vec())
    }
}

/// The attribute of nodes that has this name, in any case.
pub(super) fn attribute<'a>(network: &'a Network, wanted: &str) -> Asked<&'a str> {
    let keys = || network.attribute_keys();
    let key = keys().find(|&key| key == wanted);
    match key.or_else(|| keys().find(|key| key.eq_ignore_ascii_case(wanted))) {
        Some(key) => Ok(key),
        None => refuse(format_args!(
            "no node has the attribute `{wanted}`; those that some have: {}",
            listing(keys(), 20)
        )),
    }
}
