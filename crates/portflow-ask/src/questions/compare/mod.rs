//! Whether one part can replace another.

mod result;
mod text;

use std::time::{Duration, Instant};

use portflow::{Comparison, Error, Interface, Outcome, Solver, Typing};
pub use result::CompareResult;
pub(super) use text::verdict;

use super::guarantee;
use super::physics;
use super::prelude::*;
use crate::error::{Stop, undecided};
use crate::json::Infeasible;
use crate::request::Seconds;

options! {
    /// Whether the second of two parts can replace the first in any assembly. Ports match by name.
    pub struct Compare {
        /// Decides strong subtyping: the new part may route flow in any way that it can.
        demonic: bool,
        /// Past 24 connected ports, or under physics, it gives up as undecided after this long. The default is a minute.
        time_limit: Option<Seconds>,
        /// Asks what holds whichever so many arcs, or fewer, are lost.
        survive: Option<usize>,
        /// Arcs that are never lost, each by its name, its ends or `#INDEX`, or a list as `@FILE`.
        reliable: Vec<String>,
        /// Flows follow reactances and efficiencies, and the angles at ports that are lines count too.
        physics: bool,
    }
}

impl Question for Compare {
    fn needs(&self) -> Needs {
        Needs::PORTS.or_saved()
    }

    fn scope(&self) -> Scope {
        Scope::of(Subject::Comparisons).under(self.physics).surviving(self.survive)
    }

    fn forms(&self, asker: &Asker) -> Asked<&'static [Form]> {
        guarantee::vet(asker, self.survive, &self.reliable, &self.scope())?;
        if self.demonic && self.survive.is_some() {
            return refuse(asker.spelt(
                "[survive] lets the flow be routed at will, so it does not go with [demonic]",
            ));
        }
        Ok(Form::JSON)
    }

    fn exempted(&self) -> &[String] {
        &self.reliable
    }

    fn answer(&self, asker: &Asker, parts: &[Part]) -> Asked<Answer> {
        let [old, new] = parts else { return refuse("a comparison takes two parts") };
        if let Some(losses) = self.survive {
            return guarantee::compare::answer(asker, [old, new], losses, self.limit());
        }
        if physics::is_in_play(self.physics, asker, parts)? {
            if self.demonic {
                return refuse(asker.spelt("[demonic] cannot be decided under [physics]"));
            }
            return physics::compare::answer(asker, [old, new], self.limit());
        }
        let has_contract = parts.iter().any(|part| part.principal().is_none());
        let parts =
            [self.tabulated(asker, old, has_contract)?, self.tabulated(asker, new, has_contract)?];
        let comparison = self.decide(asker, &parts)?;
        let is_yes = comparison.is_substitutable();
        Ok(Answer::new(text::Compared::new(asker, comparison, &parts)?).yes_if(is_yes))
    }
}

impl Compare {
    fn limit(&self) -> Duration {
        self.time_limit.map_or(Duration::from_secs(60), |it| it.0)
    }

    /// A network as a table where it can be one. Beside a contract, everything must be.
    fn tabulated(&self, asker: &Asker, part: &Part, has_contract: bool) -> Asked<Part> {
        let solver = &asker.solver;
        let outcome = match &part.held {
            Held::Network(network) => match solver.typing(network) {
                Err(Error::TooManyPorts { .. }) if !has_contract => {
                    solver.types(network, &[]).map(|outcome| outcome.map(|_| None))
                }
                typed => typed.map(|outcome| outcome.map(Some)),
            },
            Held::Compact(typing) if has_contract => {
                solver.tabulate(typing).map(|typing| Outcome::Feasible(Some(typing)))
            }
            _ => Ok(Outcome::Feasible(None)),
        };
        match outcome.map_err(|error| Stop::from(error).within(&part.name))? {
            Outcome::Feasible(Some(typing)) => Ok(Part::new(&part.name, typing)),
            Outcome::Feasible(None) => Ok(part.clone()),
            Outcome::Infeasible(witness) => {
                let denied = &["substitutable", "equal", "input_safe", "output_safe"];
                let denied = &denied[..if self.demonic { 4 } else { 2 }];
                let result =
                    Infeasible::in_part(&part.name, part.graph()?, &witness).denying(denied);
                Err(Answer::infeasible(&result, format_args!("in {}, {witness}", part.name)).stop())
            }
        }
    }

    fn decide(&self, asker: &Asker, parts: &[Part; 2]) -> Asked<Comparison> {
        let Some((old, new)) = parts[0].principal().zip(parts[1].principal()) else {
            let sides: Vec<Interface<'_>> = parts.iter().filter_map(interface).collect();
            let compare = if self.demonic { Comparison::demonic } else { Comparison::angelic };
            return Ok(compare(sides[0], sides[1])?);
        };
        let is_wide = |part: &Part| match &part.held {
            Held::Compact(typing) => typing.connected_ports() > Typing::MAX_PORTS,
            held => matches!(held, Held::Network(_)),
        };
        let limit = self.limit();
        let deadline = Instant::now().checked_add(limit).filter(|_| parts.iter().any(is_wide));
        let limited = deadline.into_iter().fold(asker.solver.clone(), Solver::deadline);
        match if self.demonic {
            limited.compare_demonic(old, new)
        } else {
            limited.compare(old, new)
        } {
            Err(Error::DeadlinePassed) => undecided(format_args!(
                "undecided: in {} s, neither a proof nor a witness was found. {}",
                limit.as_secs_f64(),
                asker.spelt("[time_limit] allows longer")
            )),
            outcome => Ok(outcome?.into_result()?),
        }
    }
}

fn interface(part: &Part) -> Option<Interface<'_>> {
    match &part.held {
        Held::Typing(typing) => Some((&**typing).into()),
        Held::Contract(contract) => Some((&**contract).into()),
        Held::Network(_) | Held::Compact(_) | Held::Physical(_) => None,
    }
}
