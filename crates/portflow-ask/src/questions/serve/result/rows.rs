//! What is served in each of many scenarios.

use std::fmt;
use std::io::{self, Write};

use portflow::{Amount, Shortfall};
use serde::{Serialize, Serializer};

use super::Totals;
use crate::form::Forms;
use crate::json::pieces::{List, Number};
use portflow_formats::{Cell, TableWriter};

/// What a scenario is called. In JSON it is the field `line` or `snapshot`.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum RowName {
    /// The number of its line in a table of assignments.
    Line(usize),
    /// The name of its snapshot.
    Snapshot(String),
}

impl RowName {
    pub(crate) fn header(&self) -> &'static str {
        match self {
            Self::Line(_) => "line",
            Self::Snapshot(_) => "snapshot",
        }
    }

    pub(crate) fn cell(&self) -> Cell<'_> {
        match self {
            Self::Line(line) => Cell::Count(*line),
            Self::Snapshot(name) => Cell::Text(name),
        }
    }
}

/// Writes `line 3`, or a snapshot's own name.
impl fmt::Display for RowName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Line(line) => write!(f, "line {line}"),
            Self::Snapshot(name) => f.write_str(name),
        }
    }
}

/// The result of `serve --assignments` and `serve --snapshots`: the sums over the feasible rows, and each row.
#[derive(Debug, Clone)]
pub struct ServeRowsResult<'a> {
    names: &'a [RowName],
    rows: &'a [Option<Shortfall>],
    growth: Option<&'a [Option<Amount>]>,
}

impl<'a> ServeRowsResult<'a> {
    /// For rows that have a name each.
    pub fn new(names: &'a [RowName], rows: &'a [Option<Shortfall>]) -> Self {
        Self { names, rows, growth: None }
    }

    /// Adds each row's `growth`.
    #[must_use]
    pub fn with_growth(self, factors: Option<&'a [Option<Amount>]>) -> Self {
        Self { growth: factors, ..self }
    }

    fn factor(&self, row: usize) -> Option<Option<&'a Amount>> {
        self.growth.map(|factors| factors.get(row)?.as_ref())
    }
}

impl Forms for ServeRowsResult<'_> {
    /// A row for each scenario.
    fn table(&self, output: &mut dyn Write) -> io::Result<()> {
        let mut header = vec![
            self.names.first().map_or("line", RowName::header),
            "feasible",
            "demand",
            "unserved",
            "stranded",
        ];
        header.extend(self.growth.map(|_| "growth"));
        let mut table = TableWriter::new(output, &header)?;
        for (position, (name, row)) in self.names.iter().zip(self.rows).enumerate() {
            let totals = [Shortfall::demand, Shortfall::unserved, Shortfall::stranded]
                .map(|total| row.as_ref().map(total));
            let amounts = totals.into_iter().chain(self.factor(position));
            let start = [name.cell(), Cell::Text(if row.is_some() { "yes" } else { "no" })];
            table.row(
                start
                    .into_iter()
                    .chain(amounts.map(|amount| amount.map_or(Cell::Text(""), Cell::Amount))),
            )?;
        }
        table.finish()
    }
}

impl Serialize for ServeRowsResult<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        struct All<R> {
            feasible: bool,
            #[serde(flatten)]
            sums: Totals,
            results: R,
        }
        #[derive(Serialize)]
        struct Row<'a> {
            #[serde(flatten)]
            name: &'a RowName,
            feasible: bool,
            #[serde(flatten)]
            totals: Option<Totals>,
            #[serde(skip_serializing_if = "Option::is_none")]
            growth: Option<Option<Number>>,
        }
        let sum =
            |total: fn(&Shortfall) -> &Amount| Number(self.rows.iter().flatten().map(total).sum());
        let [demand, unserved, stranded] =
            [Shortfall::demand, Shortfall::unserved, Shortfall::stranded].map(sum);
        let rows =
            self.names.iter().zip(self.rows).enumerate().map(|(position, (name, row))| Row {
                name,
                feasible: row.is_some(),
                totals: row.as_ref().map(Totals::from),
                growth: self.factor(position).map(|factor| factor.map(Number::from)),
            });
        let (feasible, sums) =
            (self.rows.iter().all(Option::is_some), Totals { demand, unserved, stranded });
        All { feasible, sums, results: List(rows) }.serialize(serializer)
    }
}
