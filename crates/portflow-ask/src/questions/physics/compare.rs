//! Whether one part can replace another, where the angles at their ports count too.

use std::io::{self, Write};
use std::sync::Arc;
use std::time::{Duration, Instant};

use portflow::physics::{Error, Excess};
use portflow::{Assembly, Assignment, Network, Solver};
use serde::Serialize;

use super::{figure, limits};
use crate::error::{Stop, undecided};
use crate::json::pieces::Values;
use crate::questions::prelude::*;
use crate::text::{listing, printable};

/// The share of the time limit for finding whether the parts are equal, which no verdict rests on.
const FOR_EQUALITY: f64 = 0.1;

pub(crate) fn answer(asker: &Asker, [old, new]: [&Part; 2], limit: Duration) -> Asked<Answer> {
    let [first, second] = [old, new].map(|part| feasible_network(asker, part));
    let (first, second) = (first?, second?);
    let beyond = |one: &Network, other: &Network, limit| {
        let deadline = Instant::now().checked_add(limit);
        let solver = deadline.into_iter().fold(asker.solver.clone(), Solver::deadline);
        let found = solver.physics(one).excess_over(other)?.into_result();
        Ok(found.map_err(|_| Error::Undecided)?.into_found())
    };
    let excess = match beyond(&first, &second, limit) {
        Err(Error::Solver(portflow::Error::DeadlinePassed)) => {
            return undecided(format_args!(
                "undecided: in {} s, neither a proof nor a witness was found. {}",
                limit.as_secs_f64(),
                asker.spelt("[time_limit] allows longer")
            ));
        }
        found => found?,
    };
    let equal = match excess {
        Some(_) => Some(false),
        None => match beyond(&second, &first, limit.mul_f64(FOR_EQUALITY)) {
            Err(Error::Undecided | Error::Solver(portflow::Error::DeadlinePassed)) => None,
            found => Some(found?.is_none()),
        },
    };
    if first.ports().len() == 0 {
        asker.warn("the parts have no ports, so a yes says only that each has a flow");
    }
    let (is_yes, names) = (excess.is_none(), [old, new].map(|part| part.name.clone()));
    Ok(Answer::new(Compared { names, excess, equal }).yes_if(is_yes).in_floats(None))
}

/// The network to compare, or else the end of the question with why it has no flow.
fn feasible_network(asker: &Asker, part: &Part) -> Asked<Arc<Network>> {
    let network = match (part.with_laws(), part.principal()) {
        (Some(network), _) => network.clone(),
        (None, Some(typing)) => asker.solver.join(Assembly::new().add(&part.name, typing))?.into(),
        (None, None) => {
            let advice = asker.spelt("[physics] compares networks and typings");
            return refuse(format_args!(
                "{} is a contract, which has no angles: {advice}",
                part.name
            ));
        }
    };
    let solved = asker.solver.physics(&network).types(&[], &Assignment::default());
    if let Err(conflict) = solved.map_err(|it| Stop::from(it).within(&part.name))?.into_result() {
        let result = limits::Infeasible::new(&network, &conflict, None).of_compared(&part.name);
        let reason = format_args!("in {}, {conflict}", part.name);
        return Err(Answer::infeasible(&result, reason).in_floats(None).stop());
    }
    Ok(network)
}

struct Compared {
    /// The old part and the new.
    names: [String; 2],
    excess: Option<Excess>,
    equal: Option<bool>,
}

#[derive(Serialize)]
struct Fields {
    substitutable: bool,
    equal: Option<bool>,
    witness: Option<Values>,
    #[serde(skip_serializing_if = "Option::is_none")]
    angles: Option<Values>,
}

impl Forms for Fields {}

impl Compared {
    fn angles(&self) -> Option<&Assignment> {
        self.excess.as_ref().map(Excess::angles).filter(|angles| angles.iter().len() > 0)
    }
}

impl Found for Compared {
    fn text(&self, page: &mut Page<'_>) -> io::Result<()> {
        let ([old, new], rows) = (self.names.each_ref().map(printable), page.rows);
        let is_yes = self.excess.is_none();
        writeln!(page, "{}", crate::questions::compare::verdict(self.equal, is_yes, &old, &new))?;
        let list = |values: &Assignment| {
            let each = values.iter().map(|(name, value)| format!("{name}={}", figure(value)));
            printable(listing(each, rows)).to_string()
        };
        if let Some(excess) = &self.excess {
            writeln!(page, "only {old} carries {}", list(excess.values()))?;
        }
        if let Some(angles) = self.angles() {
            writeln!(page, "at the angles {}", list(angles))?;
            writeln!(
                page,
                "{new} needs other angles for these values, so it would move the flows outside it"
            )?;
        }
        Ok(())
    }

    fn result(&self) -> impl Forms {
        Fields {
            substitutable: self.excess.is_none(),
            equal: self.equal,
            witness: self.excess.as_ref().map(|excess| excess.values().into()),
            angles: self.angles().map(Values::from),
        }
    }
}
