//! The principal typing of one part.

use std::sync::Arc;

use portflow::{Contract, Direction, Error, Network, PortSet, Typing, port_labels};

use super::guarantee::{self, Whole};
use super::physics;
use super::prelude::*;
use super::typings::{Selected, refuted, stated};
use crate::request::{Security, Shape, Wanted};

const NO_COSTS: &str = "this was saved without its costs: run `type [costs]` on its network";

options! {
    /// The exact range of net flow through every set of ports. A contract is tightened.
    pub struct Type {
        /// What to give of the typing.
        wanted: Wanted,
        /// Gives only the bounds that the others do not imply, as a contract.
        lean: bool,
        /// Gives the types of a network as plain fields, as they always are under physics, and no typing.
        listed: bool,
        /// Asks what holds whichever so many arcs, or fewer, are lost.
        survive: Option<usize>,
        /// Arcs that are never lost, each by its name, its ends or `#INDEX`, or a list as `@FILE`.
        reliable: Vec<String>,
        /// Flows follow reactances and efficiencies.
        physics: bool,
        /// Gives all that the ports can carry together, as rows of which none is redundant. It implies physics.
        facets: bool,
        /// Asks for what holds after any one line's loss, or gives groups their keys.
        security: Security,
    }
}

impl Question for Type {
    fn needs(&self) -> Needs {
        self.security.needs(self.wanted.needs())
    }

    fn scope(&self) -> Scope {
        self.security
            .scope(self.wanted.scope().under(self.physics || self.facets).surviving(self.survive))
    }

    fn forms(&self, asker: &Asker) -> Asked<&'static [Form]> {
        guarantee::vet(asker, self.survive, &self.reliable, &self.scope())?;
        if self.lean && self.survive.is_some() {
            return refuse(asker.spelt("guarantees do not imply each other as types do, so [lean] does not go with [survive]"));
        }
        let wanted = &self.wanted;
        if (self.facets || self.security.is_given())
            && (self.lean || wanted.costs || wanted.shape != Shape::Auto)
        {
            return refuse(asker.spelt("[lean], [costs] and [as] are for a typing, and not for [facets], [secure] or [keys]"));
        }
        match self.facets {
            true if !wanted.only.is_empty() => {
                refuse(asker.spelt("[facets] are of all the ports: leave out [only]"))
            }
            _ if self.facets || self.security.is_given() => Ok(Form::TABLE),
            _ => wanted.forms(asker, self.lean),
        }
    }

    fn exempted(&self) -> &[String] {
        &self.reliable
    }

    fn answer(&self, asker: &Asker, parts: &[Part]) -> Asked<Answer> {
        let rules = self.security.rules(asker, parts)?;
        if self.facets || rules.is_some() {
            let (network, rules) = (Part::only(parts)?.graph()?, rules.unwrap_or_default());
            return match self.facets {
                true => physics::facets::answer(asker, network, &rules),
                false => physics::types::ruled(&self.wanted, asker, network, &rules),
            };
        }
        if let Some(losses) = guarantee::types::losses(asker, self.survive, &self.wanted, parts) {
            let whole = Whole::alone(Part::only(parts)?, losses);
            return guarantee::types::answer(asker, whole, &self.wanted);
        }
        let in_play = physics::at_ports(self.physics, asker, parts)?;
        if let Some(network) = in_play.or(Part::only(parts)?.network().filter(|_| self.listed)) {
            let (wanted, saved) = (&self.wanted, parts[0].equivalent());
            return match saved {
                _ if self.lean => refuse(asker.spelt(
                    "with [physics] the types do not decide what a part can carry, so they cannot be made lean",
                )),
                Some(typing) if wanted.costs && !typing.has_costs() => {
                    refuse(asker.spelt(NO_COSTS))
                }
                _ if in_play.is_none() => physics::types::exact(wanted, asker, network),
                _ => physics::types::answer(wanted, asker, network, saved, wanted.costs),
            };
        }
        let wanted = &self.wanted;
        match &Part::only(parts)?.held {
            // Only a network, and no table, can later be joined with a part that has lines.
            Held::Network(network)
                if self.physics
                    && wanted.shape == Shape::Auto
                    && wanted.file == Some(Form::Pft) =>
            {
                self.clone().wanted(wanted.clone().shape(Shape::Network)).of_network(asker, network)
            }
            Held::Network(network) => self.of_network(asker, network),
            Held::Compact(typing) if self.lean => {
                self.of_table(asker, asker.solver.tabulate(typing)?.into())
            }
            Held::Compact(typing) if typing.has_costs() || !wanted.costs => {
                wanted.of_compact(asker, typing.clone())
            }
            Held::Typing(typing) if !wanted.costs => self.of_table(asker, typing.clone()),
            Held::Contract(_) if self.lean || !wanted.is_whole() => refuse(
                asker.spelt("[only] and [lean] need a network or a saved typing, not a contract"),
            ),
            Held::Contract(contract) if !wanted.costs => tighten(asker, contract),
            _ => refuse(asker.spelt(NO_COSTS)),
        }
    }
}

impl Type {
    fn of_network(&self, asker: &Asker, network: &Network) -> Asked<Answer> {
        let (wanted, solver) = (&self.wanted, &asker.solver);
        if !wanted.is_whole() {
            let ports = port_labels(network);
            let sets = wanted.sets(&ports)?;
            let ranges = feasible(network, solver.types(network, &sets)?)?;
            let flow = || feasible(network, solver.flow_range(network)?);
            let flow = if wanted.keep { None } else { flow()? };
            return Ok(Answer::new(Selected::asked(
                ports,
                sets.into_iter().zip(ranges).collect(),
                flow,
            )));
        }
        if wanted.costs {
            return wanted
                .of_compact(asker, feasible(network, solver.compact_with_costs(network)?)?.into());
        }
        if self.lean || !wanted.is_compact(false) {
            match solver.typing(network) {
                Err(Error::TooManyPorts { .. }) if !self.lean && !wanted.needs_table() => {}
                table => return self.of_table(asker, feasible(network, table?)?.into()),
            }
        }
        wanted.of_compact(asker, feasible(network, solver.compact(network)?)?.into())
    }

    fn of_table(&self, asker: &Asker, typing: Arc<Typing>) -> Asked<Answer> {
        match self.lean {
            true => Ok(stated(typing.lean()?, typing.flow())),
            false => self.wanted.of_table(asker, typing),
        }
    }
}

fn tighten(asker: &Asker, contract: &Contract) -> Asked<Answer> {
    let tight = contract.tighten()?.into_result().map_err(|conflict| refuted(&conflict))?;
    asker.note(match tight == *contract {
        true => "the contract is tight",
        false => "the contract was loose; this is it tightened",
    });
    let ports = tight.ports().iter().enumerate();
    let inputs: PortSet =
        ports.filter(|(_, port)| port.direction() == Direction::In).map(|(at, _)| at).collect();
    let flow = tight.types().iter().find(|(set, _)| *set == inputs).map(|(_, range)| range.clone());
    Ok(stated(tight, flow))
}
