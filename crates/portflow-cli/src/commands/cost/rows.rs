//! `portflow cost --assignments`.

use std::io::{self, Write};
use std::path::Path;

use anyhow::Result;
use portflow::{Assignment, Cheapest, CostQuery, Network, Outcome, Witness, port_labels};
use portflow_io::results::CostRowsResult;
use portflow_io::{Format, WriteError, read_assignments};
use tracing::debug_span;

use crate::Context;
use crate::answer::{Answer, csv_or_json};
use crate::input::{ReadFlags, source};
use crate::text::{counted, grouped, write_rows};

pub(super) struct Rows<'a> {
    network: &'a Network,
    lines: Vec<usize>,
    answers: Vec<Outcome<Cheapest, Witness>>,
}

impl<'a> Rows<'a> {
    pub(super) fn solve(
        network: &'a Network,
        query: &CostQuery,
        file: &Path,
        flags: &ReadFlags,
        context: &Context,
    ) -> Result<Self> {
        let read = || read_assignments(source(file), &port_labels(network), &flags.options());
        let table = debug_span!("read").in_scope(read)?;
        table.warnings().iter().for_each(|warning| context.console.warn(warning));
        let (lines, rows): (_, Vec<Assignment>) =
            table.iter().map(|(line, row)| (line, row.clone())).unzip();
        Ok(Self { network, lines, answers: context.solver.costs(network, query, &rows)? })
    }

    fn feasible(&self) -> usize {
        self.answers.iter().filter(|answer| matches!(answer, Outcome::Feasible(_))).count()
    }

    pub(super) fn are_feasible(&self) -> bool {
        self.feasible() == self.answers.len()
    }
}

impl Answer for Rows<'_> {
    fn plain(&self, output: &mut dyn Write, rows: usize) -> io::Result<()> {
        let all = counted(self.answers.len(), "assignment");
        writeln!(output, "{} of {all} can be carried", grouped(self.feasible()))?;
        let lines = self.lines.iter().zip(&self.answers).map(|(line, answer)| match answer {
            Outcome::Feasible(cheapest) => format!("line {line}: {}", super::total(cheapest)),
            Outcome::Infeasible(witness) => format!("line {line}: infeasible: {witness}"),
        });
        write_rows(output, lines, self.answers.len(), rows)
    }

    fn write(&self, format: Format, output: &mut dyn Write) -> Result<(), WriteError> {
        csv_or_json!(CostRowsResult::new(self.network, &self.lines, &self.answers), format, output)
    }
}
