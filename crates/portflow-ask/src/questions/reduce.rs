//! A small network with the same typing.

use portflow::{Network, Realization};
use serde::Serialize;

use super::physics;
use super::prelude::*;
use crate::error::undecided;

options! {
    /// A small network with the same typing, as [`Answer::part`]. The answer is a no if no network has that typing.
    pub struct Reduce {
        /// Flows follow reactances and efficiencies: it gives the Kron equivalent, with every limit that can bind.
        physics: bool,
    }
}

#[derive(Serialize)]
struct Realizable {
    realizable: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<String>,
}

impl Question for Reduce {
    fn needs(&self) -> Needs {
        Needs::PORTS.or_saved()
    }

    fn scope(&self) -> Scope {
        Scope::RANGES.under(self.physics)
    }

    fn forms(&self, _: &Asker) -> Asked<&'static [Form]> {
        Ok(Form::JSON)
    }

    fn answer(&self, asker: &Asker, parts: &[Part]) -> Asked<Answer> {
        let (part, solver) = (Part::only(parts)?, &asker.solver);
        let giving = |small: Network, has_physics: bool| {
            // The small network is no truer than the model that gave it.
            let mut model = crate::Model::default();
            model.add(parts, &Scope::RANGES.under(has_physics));
            let mut small = small.into_builder();
            model.left_out().iter().for_each(|name| small.leave_out(name));
            let answer = Answer::statement(&Realizable { realizable: true, reason: None }, "yes");
            Ok(answer.giving(Part::new(&part.name, small.build()?)))
        };
        if let Some(network) = physics::at_ports(self.physics, asker, parts)? {
            return physics::reduce::answer(asker, network, |small| giving(small, true));
        }
        let realization = match &part.held {
            Held::Network(network) => {
                Realization::Network(feasible(network, solver.reduce(network)?)?.into())
            }
            Held::Typing(typing) => solver.realize(typing)?,
            Held::Compact(typing) => solver.realize_compact(typing)?,
            _ => {
                return refuse(
                    "this is a contract, and `reduce` needs a network or a principal typing",
                );
            }
        };
        match realization {
            Realization::Network(small) => giving(*small, false),
            Realization::Impossible(violation) => {
                let result = Realizable { realizable: false, reason: Some(violation.to_string()) };
                Ok(Answer::statement(&result, format_args!("no: {violation}")).yes_if(false))
            }
            _ => undecided(asker.spelt(
                "a table of more than four terminals does not give a network: reduce the network itself, or save it \
                 with `[as network]`. This typing is submodular and no breach of Ingleton's inequality was found, so \
                 some network may well have it",
            )),
        }
    }
}
