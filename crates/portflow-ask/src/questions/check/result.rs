//! The result of checking assignments.

use std::io::{self, Write};

use portflow::{Amount, Constraint, Flow, Network, PortLabel, Verdict};
use serde::{Serialize, Serializer};

use crate::form::Forms;
use crate::json::pieces::{List, Number, Range, Side};
use portflow_formats::{Cell, TableWriter};

/// The verdict on one assignment, or `"results"` with one for each row of a table.
#[derive(Debug, Clone, Copy)]
pub struct CheckResult<'a> {
    ports: &'a [PortLabel],
    verdicts: &'a [Verdict],
    lines: Option<&'a [usize]>,
    blame: Option<(&'a Network, &'a Flow)>,
}

#[derive(Serialize)]
struct VerdictJson<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    line: Option<usize>,
    satisfied: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    violated: Option<ConstraintJson<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    tightest: Option<ConstraintJson<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    room: Option<Number>,
    #[serde(skip_serializing_if = "Option::is_none")]
    imbalance: Option<Number>,
    #[serde(skip_serializing_if = "Option::is_none")]
    cut: Option<Side<'a>>,
}

#[derive(Serialize)]
struct ConstraintJson<'a> {
    ports: Vec<&'a str>,
    value: Number,
    #[serde(flatten)]
    range: Range,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    given: Vec<&'a str>,
}

impl<'a> CheckResult<'a> {
    /// For one assignment to `ports`.
    pub fn new(ports: &'a [PortLabel], verdict: &'a Verdict) -> Self {
        Self { ports, verdicts: std::slice::from_ref(verdict), lines: None, blame: None }
    }

    /// For the rows of a table, each with its line there.
    pub fn of_rows(ports: &'a [PortLabel], verdicts: &'a [Verdict], lines: &'a [usize]) -> Self {
        Self { ports, verdicts, lines: Some(lines), blame: None }
    }

    /// Adds the `cut` of the flow that reaches the end of the violated type.
    #[must_use]
    pub fn blaming(self, network: &'a Network, flow: &'a Flow) -> Self {
        Self { blame: Some((network, flow)), ..self }
    }

    /// How much more enters than can, if the values do not balance. It is negative if too little does.
    pub fn excess(verdict: &Verdict) -> Option<Amount> {
        let balance = verdict.imbalance()?;
        Some(if balance.value() > balance.range().upper() {
            -balance.room()
        } else {
            balance.room()
        })
    }

    fn rows(&self) -> impl Iterator<Item = (Option<usize>, &Verdict)> + Clone {
        let line = |row: usize| self.lines?.get(row).copied();
        self.verdicts.iter().enumerate().map(move |(row, verdict)| (line(row), verdict))
    }

    fn json(&self, (line, verdict): (Option<usize>, &Verdict)) -> VerdictJson<'_> {
        let satisfied = verdict.is_satisfied();
        let constraint = verdict.tightest().map(|constraint| ConstraintJson {
            ports: constraint.ports().iter().map(|port| self.ports[port].name()).collect(),
            value: constraint.value().into(),
            range: constraint.range().into(),
            given: constraint.given().iter().map(|port| self.ports[port].name()).collect(),
        });
        let (tightest, violated) = if satisfied { (constraint, None) } else { (None, constraint) };
        let room = satisfied
            .then(|| Number(verdict.tightest().map_or(Amount::INFINITY, Constraint::room)));
        let cut = self.blame.as_ref().and_then(|(network, flow)| {
            flow.cut().map(|cut| Side::new(network, cut.nodes(), cut.arcs()))
        });
        VerdictJson {
            line,
            satisfied,
            violated,
            tightest,
            room,
            imbalance: Self::excess(verdict).map(Number),
            cut,
        }
    }
}

impl Forms for CheckResult<'_> {
    /// One row for each assignment.
    fn table(&self, output: &mut dyn Write) -> io::Result<()> {
        let mut table = TableWriter::new(
            output,
            &["line", "satisfied", "ports", "value", "min", "max", "room"],
        )?;
        for (line, verdict) in self.rows() {
            let start = [
                line.map_or(Cell::Text(""), Cell::Count),
                Cell::Text(if verdict.is_satisfied() { "yes" } else { "no" }),
            ];
            let Some(tightest) = verdict.tightest() else {
                table.row(start.into_iter().chain([""; 5].map(Cell::Text)))?;
                continue;
            };
            let (set, range, room) = (
                tightest.ports().notation(self.ports).to_string(),
                tightest.range(),
                tightest.room(),
            );
            let numbers = [tightest.value(), range.lower(), range.upper(), &room].map(Cell::Amount);
            table.row(start.into_iter().chain([Cell::Text(&set)]).chain(numbers))?;
        }
        table.finish()
    }
}

impl Serialize for CheckResult<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        struct Many<R> {
            satisfied: bool,
            results: R,
        }
        if let (None, [only]) = (self.lines, self.verdicts) {
            return self.json((None, only)).serialize(serializer);
        }
        let satisfied = self.verdicts.iter().all(Verdict::is_satisfied);
        Many { satisfied, results: List(self.rows().map(|row| self.json(row))) }
            .serialize(serializer)
    }
}
