//! The least cost for each of many assignments.

use std::io::{self, Write};
use std::sync::Arc;

use portflow::physics::{Conflict, rounded};
use portflow::{Amount, Network, Outcome};
use serde::{Serialize, Serializer};

use super::figure;
use super::limits::Infeasible;
use crate::json::cost_rows;
use crate::json::pieces::Number;
use crate::questions::prelude::*;
use crate::text::{counted, grouped};

/// A cost and its bound, to twelve digits: a total may be wanted to the cent.
pub(super) fn totals([cost, bound]: [f64; 2]) -> [Amount; 2] {
    let size = cost.abs().max(1e-3);
    [cost, bound].map(|total| {
        let head = rounded(total, size);
        if head.is_finite() { rounded(total - head.to_f64(), size / 100.0) + head } else { head }
    })
}

pub(super) fn answer(
    network: &Arc<Network>,
    lines: Vec<usize>,
    costs: Vec<Outcome<[f64; 2], Conflict>>,
) -> Answer {
    let rows = lines.into_iter().zip(costs.into_iter().map(|row| row.into_result().map(totals)));
    let each = Each { network: network.clone(), rows: rows.collect() };
    let are_feasible = each.feasible() == each.rows.len();
    Answer::new(each).yes_if(are_feasible)
}

struct Each {
    network: Arc<Network>,
    rows: Vec<(usize, Result<[Amount; 2], Conflict>)>,
}

impl Each {
    fn feasible(&self) -> usize {
        self.rows.iter().filter(|row| row.1.is_ok()).count()
    }
}

impl Found for Each {
    fn text(&self, page: &mut Page<'_>) -> io::Result<()> {
        writeln!(
            page,
            "{} of {} can be carried",
            grouped(self.feasible()),
            counted(self.rows.len(), "assignment")
        )?;
        let lines = self.rows.iter().map(|(line, row)| match row {
            Ok([cost, _]) => format!("line {line}: {}", figure(cost)),
            Err(conflict) => format!("line {line}: infeasible: {conflict}"),
        });
        page.list(lines, self.rows.len())
    }

    fn result(&self) -> impl Forms {
        self
    }
}

impl Forms for &Each {
    fn table(&self, output: &mut dyn Write) -> io::Result<()> {
        let rows = self.rows.iter().map(|(line, row)| {
            (*line, row.as_ref().map(<[_; 2]>::each_ref).map_err(Conflict::to_string))
        });
        cost_rows::table(output, rows)
    }
}

impl Serialize for Each {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        struct Priced {
            feasible: bool,
            cost: Number,
            bound: Number,
        }
        let rows = self.rows.iter().map(|(line, row)| match row {
            Ok([cost, bound]) => {
                (*line, Ok(Priced { feasible: true, cost: cost.into(), bound: bound.into() }))
            }
            Err(conflict) => (*line, Err(Infeasible::new(&self.network, conflict, None))),
        });
        cost_rows::json(self.feasible() == self.rows.len(), rows).serialize(serializer)
    }
}
