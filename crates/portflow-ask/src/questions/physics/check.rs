//! Whether ports can take some values together.

use std::any::Any;
use std::io::{self, Write};
use std::sync::Arc;

use portflow::physics::{Margin, Verdict};
use portflow::{Amount, Assignment, Network, PortLabel, port_labels};
use portflow_formats::{Cell, TableWriter};
use serde::{Serialize, Serializer};

use super::limits::{self, Limits};
use super::{Floats, figure, range};
use crate::json::pieces::{List, Number, Range};
use crate::questions::prelude::*;
use crate::security::Rules;

/// `lines` has the line of each assignment, if they come from rows.
pub(crate) fn answer(
    asker: &Asker,
    network: &Arc<Network>,
    lines: Option<Vec<usize>>,
    assignments: &[Assignment],
    tolerance: &Amount,
    rules: &Rules,
) -> Asked<Answer> {
    let mut floats = Floats::new(asker, network).under(rules)?;
    let verdicts = floats.found_or_deny(floats.physics().check_batch(assignments), Some("satisfied"))?;
    let (network, ports, tolerance) = (network.clone(), port_labels(network), tolerance.clone());
    let checked = Checked { network, ports, lines, verdicts, tolerance };
    let is_satisfied = checked.failures() == 0;
    Ok(floats.finish(Answer::new(checked).yes_if(is_satisfied)))
}

struct Checked {
    network: Arc<Network>,
    ports: Vec<PortLabel>,
    lines: Option<Vec<usize>>,
    verdicts: Vec<Verdict>,
    tolerance: Amount,
}

impl Checked {
    fn is_satisfied(&self, verdict: &Verdict) -> bool {
        *verdict.excess() <= self.tolerance
    }

    fn failures(&self) -> usize {
        self.verdicts.iter().filter(|verdict| !self.is_satisfied(verdict)).count()
    }

    fn rows(&self) -> impl Iterator<Item = (Option<usize>, &Verdict)> + Clone {
        self.verdicts
            .iter()
            .enumerate()
            .map(|(row, it)| (self.lines.as_ref().map(|lines| lines[row]), it))
    }

    /// The tightest type of a yes, or the violated one of a no.
    fn margin<'v>(&self, verdict: &'v Verdict) -> Option<&'v Margin> {
        verdict.nearest().filter(|it| self.is_satisfied(verdict) || it.room().is_negative())
    }

    fn sentence(&self, verdict: &Verdict) -> String {
        let margin = self
            .margin(verdict)
            .map(|it| (it.ports().notation(&self.ports), figure(it.value()), range(it.range())));
        let change = format!("the values must change by {} in all", figure(verdict.excess()));
        match margin {
            _ if self.is_satisfied(verdict) && verdict.excess().is_positive() => {
                format!("yes, within the tolerance: {change}")
            }
            Some((set, value, range)) if self.is_satisfied(verdict) => {
                format!("yes: the tightest type is {set} : {range}, at {value}")
            }
            None if self.is_satisfied(verdict) => "yes".to_owned(),
            Some((set, value, range)) => {
                format!("no: {change}; {set} is {value}, outside its type {range}")
            }
            None => format!("no: {change}"),
        }
    }

    fn json<'a>(&'a self, (line, verdict): (Option<usize>, &Verdict)) -> impl Serialize + use<'a> {
        #[derive(Serialize)]
        struct Row<'a> {
            #[serde(skip_serializing_if = "Option::is_none")]
            line: Option<usize>,
            satisfied: bool,
            excess: Number,
            #[serde(skip_serializing_if = "Option::is_none")]
            violated: Option<Type<'a>>,
            #[serde(skip_serializing_if = "Option::is_none")]
            tightest: Option<Type<'a>>,
            #[serde(skip_serializing_if = "Option::is_none")]
            room: Option<Number>,
            #[serde(skip_serializing_if = "Option::is_none")]
            imbalance: Option<Number>,
            #[serde(flatten)]
            limits: Option<Limits<'a>>,
        }
        #[derive(Serialize)]
        struct Type<'a> {
            ports: Vec<&'a str>,
            value: Number,
            #[serde(flatten)]
            range: Range,
        }
        let (satisfied, margin) = (self.is_satisfied(verdict), self.margin(verdict));
        let shown = |is_shown: bool| {
            margin.filter(|_| is_shown).map(|it| Type {
                ports: it.ports().iter().map(|port| self.ports[port].name()).collect(),
                value: it.value().into(),
                range: it.range().into(),
            })
        };
        let balance =
            margin.filter(|it| it.ports().len() == self.ports.len() && it.room().is_negative());
        let beyond =
            |it: &Margin| it.value() - it.value().clamp(it.range().lower(), it.range().upper());
        Row {
            line,
            satisfied,
            excess: verdict.excess().into(),
            violated: shown(!satisfied),
            tightest: shown(satisfied),
            room: satisfied.then(|| Number(margin.map_or(Amount::INFINITY, Margin::room))),
            imbalance: balance.map(beyond).map(Number),
            limits: (!satisfied).then(|| Limits::new(&self.network, verdict.limits())),
        }
    }
}

impl Found for Checked {
    fn text(&self, page: &mut Page<'_>) -> io::Result<()> {
        if let (None, [verdict]) = (&self.lines, &self.verdicts[..]) {
            writeln!(page, "{}", crate::text::printable(self.sentence(verdict)))?;
            return limits::write(
                page,
                "limits, with what a unit more would mend",
                &self.network,
                verdict.limits(),
            );
        }
        let (count, failed) = (self.verdicts.len(), self.failures());
        writeln!(page, "{} of {count} assignments can be carried", count - failed)?;
        let failures = self.rows().filter(|(_, verdict)| !self.is_satisfied(verdict));
        page.list(
            failures.map(|(line, it)| {
                format!("line {}: {}", line.unwrap_or_default(), self.sentence(it))
            }),
            failed,
        )
    }

    fn result(&self) -> impl Forms {
        self
    }

    fn inner(&self) -> &dyn Any {
        &self.verdicts
    }
}

impl Forms for &Checked {
    fn table(&self, output: &mut dyn Write) -> io::Result<()> {
        let header = ["line", "satisfied", "ports", "value", "min", "max", "room", "excess"];
        let mut table = TableWriter::new(output, &header)?;
        for (line, verdict) in self.rows() {
            let margin = self
                .margin(verdict)
                .map(|it| (it, it.ports().notation(&self.ports).to_string(), it.room()));
            let mut cells = [Cell::Text(""); 8];
            cells[0] = line.map_or(Cell::Text(""), Cell::Count);
            cells[1] = Cell::Text(if self.is_satisfied(verdict) { "yes" } else { "no" });
            if let Some((margin, set, room)) = &margin {
                cells[2] = Cell::Text(set);
                let numbers =
                    [margin.value(), margin.range().lower(), margin.range().upper(), room];
                cells[3..7].copy_from_slice(&numbers.map(Cell::Amount));
            }
            cells[7] = Cell::Amount(verdict.excess());
            table.row(cells)?;
        }
        table.finish()
    }
}

impl Serialize for Checked {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        struct Many<R> {
            satisfied: bool,
            results: R,
        }
        if let (None, [only]) = (&self.lines, &self.verdicts[..]) {
            return self.json((None, only)).serialize(serializer);
        }
        Many {
            satisfied: self.failures() == 0,
            results: List(self.rows().map(|row| self.json(row))),
        }
        .serialize(serializer)
    }
}
