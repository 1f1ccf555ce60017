//! The least cost for each of many assignments.

use std::io::{self, Write};

use portflow::{Cheapest, Network, Outcome, Witness};
use serde::{Serialize, Serializer};

use super::Totals;
use crate::form::Forms;
use crate::json::Infeasible;
use crate::json::pieces::List;
use portflow_formats::{Cell, TableWriter};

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
}

impl Forms for CostRowsResult<'_> {
    /// A row for each answer.
    fn table(&self, output: &mut dyn Write) -> io::Result<()> {
        let mut table = TableWriter::new(output, &["line", "feasible", "cost", "bound", "reason"])?;
        for (&line, answer) in self.lines.iter().zip(self.answers) {
            let (line, empty) = (Cell::Count(line), Cell::Text(""));
            match answer {
                Outcome::Feasible(cheapest) => {
                    let [cost, bound] = [cheapest.cost(), cheapest.bound()].map(Cell::Amount);
                    table.row([line, Cell::Text("yes"), cost, bound, empty])?;
                }
                Outcome::Infeasible(witness) => {
                    table.row([
                        line,
                        Cell::Text("no"),
                        empty,
                        empty,
                        Cell::Text(&witness.to_string()),
                    ])?;
                }
            }
        }
        table.finish()
    }
}

impl Serialize for CostRowsResult<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        struct All<R> {
            feasible: bool,
            results: R,
        }
        #[derive(Serialize)]
        struct Row<'a> {
            line: usize,
            #[serde(flatten)]
            totals: Option<Totals<'a>>,
            #[serde(flatten)]
            infeasible: Option<Infeasible<'a>>,
        }
        let rows = self.lines.iter().zip(self.answers).map(|(&line, answer)| match answer {
            Outcome::Feasible(cheapest) => {
                Row { line, totals: Some(Totals::new(self.network, cheapest)), infeasible: None }
            }
            Outcome::Infeasible(witness) => {
                Row { line, totals: None, infeasible: Some(Infeasible::new(self.network, witness)) }
            }
        });
        let feasible = self.answers.iter().all(|answer| matches!(answer, Outcome::Feasible(_)));
        All { feasible, results: List(rows) }.serialize(serializer)
    }
}
