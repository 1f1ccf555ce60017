//! The least cost for each of many assignments.

use std::io::{self, Write};

use portflow::{Cheapest, Network, Outcome, Witness};
use serde::{Serialize, Serializer};

use super::Totals;
use crate::form::Forms;
use crate::json::{Infeasible, cost_rows};

/// The result of `cost --assignments`.
#[derive(Debug, Clone)]
pub struct CostRowsResult<'a> {
    network: &'a Network,
    lines: &'a [usize],
    answers: &'a [Outcome<Cheapest, Witness>],
}

impl<'a> CostRowsResult<'a> {
    /// `lines` has the number by which each answer is known, such as its line in a file.
    pub fn new(
        network: &'a Network,
        lines: &'a [usize],
        answers: &'a [Outcome<Cheapest, Witness>],
    ) -> Self {
        Self { network, lines, answers }
    }

    fn rows<T, E>(
        &self,
        priced: impl Fn(&'a Cheapest) -> T + Clone,
        refuted: impl Fn(&'a Witness) -> E + Clone,
    ) -> impl Iterator<Item = (usize, Result<T, E>)> + Clone {
        self.lines.iter().zip(self.answers).map(move |(&line, answer)| match answer {
            Outcome::Feasible(cheapest) => (line, Ok(priced(cheapest))),
            Outcome::Infeasible(witness) => (line, Err(refuted(witness))),
        })
    }
}

impl Forms for CostRowsResult<'_> {
    fn table(&self, output: &mut dyn Write) -> io::Result<()> {
        cost_rows::table(output, self.rows(|it| [it.cost(), it.bound()], Witness::to_string))
    }
}

impl Serialize for CostRowsResult<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let network = self.network;
        let rows = self.rows(|it| Totals::new(network, it), |it| Infeasible::new(network, it));
        let are_feasible = self.answers.iter().all(|it| matches!(it, Outcome::Feasible(_)));
        cost_rows::json(are_feasible, rows).serialize(serializer)
    }
}
