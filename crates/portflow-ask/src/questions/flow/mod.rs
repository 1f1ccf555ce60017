//! The greatest or the least flow.

mod result;
mod text;
mod ties;

use std::sync::Arc;

use portflow::{Cut, Direction, FlowQuery, Interval, Network, PortSet, port_labels};
pub use result::FlowResult;

use super::Details;
use super::physics;
use super::prelude::*;
use crate::request::{Names, Security, Values};
use crate::values::held;

options! {
    /// The least and the greatest flow, with a flow on every arc and the cut that proves it.
    pub struct Flow {
        /// Finds a minimum flow instead of a maximum.
        minimum: bool,
        /// Fixes the values of some ports.
        at: Values,
        /// Optimises the net inflow through these ports instead of the inputs.
        through: Option<Names>,
        /// Gives the cut with the largest source side instead of the smallest.
        largest_cut: bool,
        /// Leaves out the flow on each arc and the cut.
        value_only: bool,
        /// Also lists this many of the minimum cuts.
        cuts: Option<usize>,
        /// Also gives the flow as paths and cycles.
        paths: bool,
        /// Also gives the arcs in use, the greatest utilisation and the delay.
        measures: bool,
        /// Flows follow reactances and efficiencies.
        physics: bool,
        /// Asks for what holds after any one line's loss, or gives groups their keys.
        security: Security,
    }
}

impl Question for Flow {
    fn needs(&self) -> Needs {
        self.security.needs(Needs::PORTS)
    }

    fn scope(&self) -> Scope {
        self.security.scope(Scope::RANGES.under(self.physics))
    }

    fn forms(&self, _: &Asker) -> Asked<&'static [Form]> {
        Ok(Form::MAP)
    }

    fn answer(&self, asker: &Asker, parts: &[Part]) -> Asked<Answer> {
        if let Some((network, rules)) = physics::ruled(self.physics, &self.security, asker, parts)?
        {
            return physics::flow::answer(self, asker, network, &rules).map(ties::with_ties);
        }
        let (network, solver) = (Part::only(parts)?.graph()?, &asker.solver);
        let ports = port_labels(network);
        let inputs = ports.iter().filter(|port| port.direction() == Direction::In);
        let through: Vec<&str> = match &self.through {
            Some(names) => names.among(&ports),
            None => inputs.map(|port| port.name()).collect(),
        };
        if self.cuts.is_some() && through.is_empty() {
            asker.expect_nothing(
                "[all_cuts] needs a flow to cut: add [in NODE] and [out NODE], or see `[?cuts]` for the network as a whole",
            )?;
        }
        let set = PortSet::named(&ports, &through)?;
        let network = held(network, &self.at.among(&ports)?)?;

        let query = if self.minimum { FlowQuery::minimum() } else { FlowQuery::maximum() };
        let query = query.through(through.iter().copied()).largest_side(self.largest_cut);
        let (range, flow) = if self.value_only {
            (feasible(&network, solver.types(&network, &[set])?)?.remove(0), None)
        } else {
            let flow = feasible(&network, solver.flow(&network, &query)?)?;
            (flow.range().clone(), Some(flow))
        };
        let list = |most: usize| -> Asked<_> {
            let cuts = solver.minimum_cuts(&network, &query, most.saturating_add(1))?;
            Ok((feasible(&network, cuts)?, most))
        };
        let cuts = self.cuts.map(list).transpose()?;
        let flows = flow.as_ref().map_or(&[][..], portflow::Flow::arcs);
        let details = Details::of(&network, flows, self.paths, self.measures);
        let (has_ports, is_maximum) = (!through.is_empty(), !self.minimum);
        let found =
            Optimum { network: network.clone(), range, has_ports, is_maximum, flow, details, cuts };
        Ok(ties::with_ties(Answer::new(found).about(&network)))
    }
}

struct Optimum {
    network: Arc<Network>,
    range: Interval,
    /// Without a port to optimise, the range and the cut say nothing.
    has_ports: bool,
    is_maximum: bool,
    flow: Option<portflow::Flow>,
    details: Details,
    /// The minimum cuts, and how many to list. There is one more than that, if there are so many.
    cuts: Option<(Vec<Cut>, usize)>,
}
