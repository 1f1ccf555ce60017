//! The arcs whose upgrade would help.

mod result;

use std::any::Any;
use std::io::{self, Write};
use std::sync::Arc;

use portflow::{Direction, Network, Upgrade, port_labels};
pub use result::UpgradesResult;

use super::physics;
use super::prelude::*;
use super::scenarios::Choice;
use crate::request::{Rows, Values};
use crate::text::{exact_arc_name, exact_if_short};
use crate::values::held;

options! {
    /// The arcs whose upgrade alone would raise the maximum flow, and the most that each can gain.
    pub struct Upgrades {
        /// Judges by the demand that is served instead.
        serve: bool,
        /// Fixes the values of some ports.
        at: Values,
        /// With `serve`, judges by each of these assignments.
        assignments: Option<Rows>,
        /// With `serve`, judges by each snapshot of the files' series.
        snapshots: bool,
        /// Flows follow reactances and efficiencies.
        physics: bool,
    }
}

impl Upgrades {
    fn choice(&self) -> Choice<'_> {
        Choice { at: &self.at, assignments: self.assignments.as_ref(), snapshots: self.snapshots }
    }

    fn of_flow(
        &self,
        asker: &Asker,
        network: &Arc<Network>,
        floats: Option<&mut physics::Floats<'_>>,
    ) -> Asked<Vec<Upgrade>> {
        let at = self.at.among(&port_labels(network))?;
        if network.ports().all(|port| port.direction() != Direction::In) {
            return refuse(asker.spelt(
                "[upgrades] needs an `in` port, whose flow is to be raised: add one with [in NODE], or add [serve]",
            ));
        }
        let network = held(network, &at)?;
        let mut upgrades = match floats {
            Some(floats) => floats.found(asker.solver.physics(&network).upgrades())?,
            None => feasible(&network, asker.solver.upgrades(&network)?)?,
        };
        // A port that is held is no limit to raise.
        upgrades.retain(|it| {
            network.arc(it.arc()).port().is_none_or(|port| at.get(port.name()).is_none())
        });
        Ok(upgrades)
    }
}

impl Question for Upgrades {
    fn needs(&self) -> Needs {
        if self.serve { self.choice().needs() } else { Needs::PORTS }
    }

    fn scope(&self) -> Scope {
        Scope::of(Subject::Rankings).serving(self.serve).under(self.physics)
    }

    fn forms(&self, asker: &Asker) -> Asked<&'static [Form]> {
        self.choice().require(self.serve, asker).map(|()| Form::MAP)
    }

    fn answer(&self, asker: &Asker, parts: &[Part]) -> Asked<Answer> {
        let part = Part::only(parts)?;
        let network = part.graph()?;
        let in_play = physics::in_play(self.physics, asker, parts)?;
        let mut floats = in_play.map(|network| physics::Floats::new(asker, network));
        let mut upgrades = if let Some(floats) = floats.as_mut().filter(|_| self.serve) {
            floats.found(floats.physics().serve_upgrades(&self.choice().of(part, asker)?.each))?
        } else if self.serve {
            let scenarios = self.choice().of(part, asker)?;
            let upgrades = asker.solver.serve_upgrades(network, &scenarios.each)?;
            upgrades.into_result().map_err(|witness| scenarios.refuted(&witness, asker))?
        } else {
            self.of_flow(asker, network, floats.as_mut())?
        };
        upgrades.retain(|it| network.arc(it.arc()).sealed_part().is_none());
        let figure = if floats.is_some() { physics::figure } else { exact_if_short };
        let answer =
            Answer::new(Gains { network: network.clone(), upgrades, serves: self.serve, figure });
        Ok(floats.into_iter().fold(answer.about(network), |answer, floats| floats.finish(answer)))
    }
}

struct Gains {
    network: Arc<Network>,
    upgrades: Vec<Upgrade>,
    /// Whether the gains are in demand served, and not in flow.
    serves: bool,
    figure: fn(&portflow::Amount) -> String,
}

impl Found for Gains {
    fn text(&self, page: &mut Page<'_>) -> io::Result<()> {
        let (aim, more) = match self.serves {
            true => ("serves more demand", "more served"),
            false => ("raises the maximum flow", "more"),
        };
        if self.upgrades.is_empty() {
            return writeln!(page, "no single upgrade {aim}");
        }
        let line = |upgrade: &Upgrade| {
            let name = exact_arc_name(&self.network, self.network.arc(upgrade.arc()));
            format!("upgrading {name} : up to {} {more}", (self.figure)(upgrade.gain()))
        };
        page.list(self.upgrades.iter().map(line), self.upgrades.len())
    }

    fn result(&self) -> impl Forms {
        UpgradesResult::new(&self.network, &self.upgrades)
    }

    fn inner(&self) -> &dyn Any {
        &self.upgrades
    }
}
