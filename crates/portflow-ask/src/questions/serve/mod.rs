//! Who goes short.

mod result;
mod rows;
mod text;
mod unmet;

use portflow::Scenario;
use rayon::prelude::*;
pub(super) use result::Totals;
pub use result::{RowName, ServeResult, ServeRowsResult};
pub(super) use rows::Each;
pub(super) use text::{missing, share_of_demand};
pub(super) use unmet::Unmets;

use super::Details;
use super::physics;
use super::prelude::*;
use super::scenarios::{Choice, Scenarios};
use crate::request::{Rows, Security, Values};

options! {
    /// The least demand that must go unserved, who goes short, and the arcs to blame. It is a no if anyone does.
    pub struct Serve {
        /// Also finds the greatest factor by which every demand can be multiplied and still be served.
        growth: bool,
        /// Makes outputs demands of these sizes, and inputs forced production.
        at: Values,
        /// Serves each of these assignments instead.
        assignments: Option<Rows>,
        /// Serves each snapshot of the files' series instead.
        snapshots: bool,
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

impl Question for Serve {
    fn needs(&self) -> Needs {
        self.security.needs(self.choice().needs())
    }

    fn scope(&self) -> Scope {
        self.security.scope(Scope::RANGES.serving(true).under(self.physics))
    }

    fn forms(&self, asker: &Asker) -> Asked<&'static [Form]> {
        match self.choice().is_many() {
            true if self.paths || self.measures => refuse(asker.spelt(
                "[paths] and [measures] describe one flow: choose it with [at] or [snapshot]",
            )),
            true => Ok(Form::TABLE),
            false => Ok(Form::MAP),
        }
    }

    fn answer(&self, asker: &Asker, parts: &[Part]) -> Asked<Answer> {
        let scenarios = self.choice().of(Part::only(parts)?, asker)?;
        if let Some((_, rules)) = physics::ruled(self.physics, &self.security, asker, parts)? {
            return physics::serve::answer(self, asker, scenarios, self.choice().is_many(), &rules);
        }
        let network = scenarios.network.clone();
        let answer = if self.choice().is_many() {
            self.each(asker, scenarios)
        } else {
            self.one(asker, scenarios)
        };
        Ok(answer?.about(&network))
    }
}

impl Serve {
    fn choice(&self) -> Choice<'_> {
        Choice { at: &self.at, assignments: self.assignments.as_ref(), snapshots: self.snapshots }
    }

    fn one(&self, asker: &Asker, Scenarios { network, each, .. }: Scenarios) -> Asked<Answer> {
        let (solver, scenario) = (&asker.solver, &each[0]);
        let service = feasible(&network, solver.serve(&network, scenario)?)?;
        let growth = self.growth.then(|| feasible(&network, solver.growth(&network, scenario)?));
        let growth = growth.transpose()?;
        let details = Details::of(&network, service.arcs(), self.paths, self.measures);
        let is_served = service.shortfall().unserved().is_zero();
        Ok(Answer::new(text::Served { network, service, growth, details }).yes_if(is_served))
    }

    fn each(&self, asker: &Asker, Scenarios { network, each, names }: Scenarios) -> Asked<Answer> {
        let solver = &asker.solver;
        let totals = solver.serve_batch(&network, &each)?.into_iter();
        let totals: Vec<_> = totals.map(|row| row.into_result().ok()).collect();
        let factor = |scenario: &Scenario| -> Asked<_> {
            let growth = solver.growth(&network, scenario)?.into_result().ok().flatten();
            Ok(growth.map(|growth| growth.factor().clone()))
        };
        let growth = self.growth.then(|| each.par_iter().map(factor).collect::<Asked<_>>());
        let is_served = totals.iter().all(rows::is_served);
        Ok(Answer::new(rows::Each { names, totals, growth: growth.transpose()? }).yes_if(is_served))
    }
}
