//! The table and the JSON of the least cost for each of many assignments, with or without physics.

use std::io::{self, Write};

use portflow::Amount;
use portflow_formats::{Cell, TableWriter};
use serde::Serialize;

use super::pieces::List;

/// Each row has its line, and either a cost with its bound or why there is no flow.
pub(crate) fn table<'a>(
    output: &mut dyn Write,
    rows: impl Iterator<Item = (usize, Result<[&'a Amount; 2], String>)>,
) -> io::Result<()> {
    let mut table = TableWriter::new(output, &["line", "feasible", "cost", "bound", "reason"])?;
    for (line, row) in rows {
        let [cost, bound] = row.as_ref().map_or([Cell::Text(""); 2], |it| it.map(Cell::Amount));
        let feasible = Cell::Text(if row.is_ok() { "yes" } else { "no" });
        let reason = Cell::Text(row.as_ref().err().map_or("", String::as_str));
        table.row([Cell::Count(line), feasible, cost, bound, reason])?;
    }
    table.finish()
}

/// Each row has its line, and either the fields of its cost or those of its proof.
pub(crate) fn json<Priced: Serialize, Refuted: Serialize>(
    are_feasible: bool,
    rows: impl Iterator<Item = (usize, Result<Priced, Refuted>)> + Clone,
) -> impl Serialize {
    #[derive(Serialize)]
    struct All<R> {
        feasible: bool,
        results: R,
    }
    #[derive(Serialize)]
    struct Row<Priced, Refuted> {
        line: usize,
        #[serde(flatten)]
        priced: Option<Priced>,
        #[serde(flatten)]
        refuted: Option<Refuted>,
    }
    let rows = rows.map(|(line, row)| match row {
        Ok(priced) => Row { line, priced: Some(priced), refuted: None },
        Err(refuted) => Row { line, priced: None, refuted: Some(refuted) },
    });
    All { feasible: are_feasible, results: List(rows) }
}
