//! Whether ports can take some values.

mod result;
pub(super) mod rows;
mod text;

use std::path::PathBuf;
use std::sync::Arc;

use portflow::{Amount, Assignment, Flow, FlowQuery, Network, PortLabel, Verdict};
use rayon::prelude::*;
pub use result::CheckResult;

use super::prelude::*;
use super::{guarantee, physics};
use crate::json::Infeasible;
use crate::request::{Rows, Security, Values};

options! {
    /// Whether a network, a typing or a contract can carry some values. Ports that are left out are free.
    pub struct Check {
        /// The values.
        at: Values,
        /// Many assignments instead, each with its own verdict.
        assignments: Option<Rows>,
        /// A GasLib `.scn` file instead. If it has one scenario, the answer is that one's verdict.
        nomination: Option<PathBuf>,
        /// Accepts values that pass no type by more than this.
        tolerance: Amount,
        /// Asks what holds whichever so many arcs, or fewer, are lost.
        survive: Option<usize>,
        /// Arcs that are never lost, each by its name, its ends or `#INDEX`, or a list as `@FILE`.
        reliable: Vec<String>,
        /// Flows follow reactances and efficiencies.
        physics: bool,
        /// Asks for what holds after any one line's loss, or gives groups their keys.
        security: Security,
    }
}

impl Question for Check {
    fn needs(&self) -> Needs {
        self.security.needs(Needs::PORTS.or_saved())
    }

    fn scope(&self) -> Scope {
        self.security.scope(Scope::RANGES.under(self.physics).surviving(self.survive))
    }

    fn forms(&self, asker: &Asker) -> Asked<&'static [Form]> {
        guarantee::vet(asker, self.survive, &self.reliable, &self.scope())?;
        if self.tolerance.is_negative() || !self.tolerance.is_finite() {
            return refuse(asker.spelt("[tolerance] must be finite and not negative"));
        }
        if self.assignments.is_some() && !self.at.is_empty() {
            return refuse(
                asker.spelt("give either PORT=VALUE arguments or [assignments], not both"),
            );
        }
        Ok(Form::TABLE)
    }

    fn exempted(&self) -> &[String] {
        &self.reliable
    }

    fn answer(&self, asker: &Asker, parts: &[Part]) -> Asked<Answer> {
        if let Some(losses) = self.survive {
            return guarantee::check::answer(self, asker, parts, losses);
        }
        let part = Part::only(parts)?;
        let ports = part.ports();
        let (lines, assignments) = self.rows(asker, &ports)?;
        if let Some((network, rules)) =
            physics::ruled_at_ports(self.physics, &self.security, asker, parts)?
        {
            return physics::check::answer(
                asker,
                network,
                lines,
                &assignments,
                &self.tolerance,
                &rules,
            );
        }
        let verdicts = verdicts(asker, part, &assignments)?;
        let verdicts: Vec<_> = verdicts.into_iter().map(|it| it.within(&self.tolerance)).collect();
        let blame = match (part.network(), &verdicts[..]) {
            (Some(network), [verdict]) if lines.is_none() => {
                blame(asker, network, &ports, verdict)?.map(|flow| (network.clone(), flow))
            }
            _ => None,
        };
        let is_satisfied = verdicts.iter().all(Verdict::is_satisfied);
        let checked = Checked { ports, lines, verdicts, blame };
        Ok(Answer::new(checked).yes_if(is_satisfied))
    }
}

impl Check {
    /// The assignments, and the line of each unless the answer is a single verdict.
    pub(super) fn rows(
        &self,
        asker: &Asker,
        ports: &[PortLabel],
    ) -> Asked<(Option<Vec<usize>>, Vec<Assignment>)> {
        let nomination = self.nomination.clone().map(Rows::File);
        let (lines, assignments) = match self.assignments.as_ref().or(nomination.as_ref()) {
            Some(rows) => rows.among(ports, asker)?,
            None => (Vec::new(), vec![self.at.among(ports)?]),
        };
        Ok(((self.assignments.is_some() || assignments.len() != 1).then_some(lines), assignments))
    }
}

pub(super) fn verdicts(asker: &Asker, part: &Part, rows: &[Assignment]) -> Asked<Vec<Verdict>> {
    Ok(match &part.held {
        Held::Network(network) => {
            let rows = asker.solver.check_batch(network, rows)?.into_iter();
            rows.map(portflow::Outcome::into_result).collect::<Result<_, _>>().map_err(
                |witness| {
                    let result = Infeasible::new(network, &witness).denying(&["satisfied"]);
                    Answer::infeasible(&result, &witness).stop()
                },
            )?
        }
        Held::Typing(typing) => {
            rows.par_iter().map(|row| typing.check(row)).collect::<Result<_, _>>()?
        }
        Held::Compact(typing) => asker.solver.asking(typing).check_all(rows)?,
        Held::Contract(contract) => contract.check_all(rows)?,
        Held::Physical(_) => return refuse("a typing under physics has no exact verdict"),
    })
}

/// The flow that reaches the end of the type that was passed. Its cut is to blame.
fn blame(
    asker: &Asker,
    network: &Network,
    ports: &[PortLabel],
    verdict: &Verdict,
) -> Asked<Option<Flow>> {
    let Some(violated) = verdict.tightest().filter(|_| !verdict.is_satisfied()) else {
        return Ok(None);
    };
    let is_above = violated.value() > violated.range().upper();
    let query = if is_above { FlowQuery::maximum() } else { FlowQuery::minimum() };
    let query = query.through(violated.ports().iter().map(|port| ports[port].name()));
    Ok(asker.solver.flow(network, &query)?.into_result().ok())
}

struct Checked {
    ports: Vec<PortLabel>,
    /// The line of each verdict, if they come from rows.
    lines: Option<Vec<usize>>,
    verdicts: Vec<Verdict>,
    blame: Option<(Arc<Network>, Flow)>,
}
