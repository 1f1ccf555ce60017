//! The least cost for each of many assignments, as a person reads it.

use std::any::Any;
use std::io::{self, Write};
use std::sync::Arc;

use portflow::{Cheapest, Network, Outcome, Witness};

use super::CostRowsResult;
use crate::questions::prelude::*;
use crate::text::{counted, grouped};

pub(super) struct Each {
    pub(super) network: Arc<Network>,
    pub(super) lines: Vec<usize>,
    pub(super) answers: Vec<Outcome<Cheapest, Witness>>,
}

impl Each {
    pub(super) fn feasible(&self) -> usize {
        self.answers.iter().filter(|answer| matches!(answer, Outcome::Feasible(_))).count()
    }
}

impl Found for Each {
    fn text(&self, page: &mut Page<'_>) -> io::Result<()> {
        let all = counted(self.answers.len(), "assignment");
        writeln!(page, "{} of {all} can be carried", grouped(self.feasible()))?;
        let lines = self.lines.iter().zip(&self.answers).map(|(line, answer)| match answer {
            Outcome::Feasible(cheapest) => format!("line {line}: {}", super::total(cheapest)),
            Outcome::Infeasible(witness) => format!("line {line}: infeasible: {witness}"),
        });
        page.list(lines, self.answers.len())
    }

    fn result(&self) -> impl Forms {
        CostRowsResult::new(&self.network, &self.lines, &self.answers)
    }

    fn inner(&self) -> &dyn Any {
        &self.answers
    }
}
