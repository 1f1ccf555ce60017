//! Whether ports can take some values together.

use std::any::Any;
use std::io::{self, Write};
use std::sync::Arc;

use portflow::physics::{Margin, Verdict};
use portflow::{Amount, Assignment, Network, PortLabel, port_labels};
use portflow_formats::Cell;
use serde::{Serialize, Serializer};

use super::limits::{self, Limits};
use super::{Floats, figure, range};
use crate::json::pieces::Number;
use crate::questions::check::rows::{Nearest, Verdicts};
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
    let verdicts =
        floats.found_or_deny(floats.physics().check_batch(assignments), Some("satisfied"))?;
    let (network, ports, tolerance) = (network.clone(), port_labels(network), tolerance.clone());
    let checked = Checked { network, ports, lines, verdicts, tolerance };
    let is_satisfied = checked.all_pass();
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
    /// The tightest type of a yes, or the violated one of a no.
    fn margin<'v>(&self, verdict: &'v Verdict) -> Option<&'v Margin> {
        verdict.nearest().filter(|it| self.passes(verdict) || it.room().is_negative())
    }

    fn sentence(&self, verdict: &Verdict) -> String {
        let margin = self
            .margin(verdict)
            .map(|it| (it.ports().notation(&self.ports), figure(it.value()), range(it.range())));
        let change = format!("the values must change by {} in all", figure(verdict.excess()));
        match margin {
            _ if self.passes(verdict) && verdict.excess().is_positive() => {
                format!("yes, within the tolerance: {change}")
            }
            Some((set, value, range)) if self.passes(verdict) => {
                format!("yes: the tightest type is {set} : {range}, at {value}")
            }
            None if self.passes(verdict) => "yes".to_owned(),
            Some((set, value, range)) => {
                format!("no: {change}; {set} is {value}, outside its type {range}")
            }
            None => format!("no: {change}"),
        }
    }
}

#[derive(Serialize)]
struct Excess {
    excess: Number,
}

#[derive(Serialize)]
struct Blame<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    imbalance: Option<Number>,
    #[serde(flatten)]
    limits: Option<Limits<'a>>,
}

impl Verdicts for Checked {
    type Verdict = Verdict;
    const COLUMN: Option<&'static str> = Some("excess");

    fn ports(&self) -> &[PortLabel] {
        &self.ports
    }

    fn verdicts(&self) -> &[Verdict] {
        &self.verdicts
    }

    fn lines(&self) -> Option<&[usize]> {
        self.lines.as_deref()
    }

    fn passes(&self, verdict: &Verdict) -> bool {
        *verdict.excess() <= self.tolerance
    }

    fn nearest<'v>(&self, verdict: &'v Verdict) -> Option<Nearest<'v>> {
        self.margin(verdict).map(|it| Nearest {
            set: it.ports(),
            value: it.value(),
            ends: [it.range().lower(), it.range().upper()],
            room: it.room(),
            given: None,
        })
    }

    fn fields(&self, verdict: &Verdict) -> (impl Serialize, impl Serialize) {
        let is_balance =
            |it: &&Margin| it.ports().len() == self.ports.len() && it.room().is_negative();
        let beyond =
            |it: &Margin| it.value() - it.value().clamp(it.range().lower(), it.range().upper());
        let imbalance = self.margin(verdict).filter(is_balance).map(beyond).map(Number);
        let limits = (!self.passes(verdict)).then(|| Limits::new(&self.network, verdict.limits()));
        (Excess { excess: verdict.excess().into() }, Blame { imbalance, limits })
    }

    fn with_cell<T>(&self, verdict: &Verdict, write: impl FnOnce(Option<Cell<'_>>) -> T) -> T {
        write(Some(Cell::Amount(verdict.excess())))
    }
}

impl Found for Checked {
    fn text(&self, page: &mut Page<'_>) -> io::Result<()> {
        let Some(verdict) = self.only() else {
            return self.write_list(page, "", |verdict| self.sentence(verdict));
        };
        writeln!(page, "{}", crate::text::printable(self.sentence(verdict)))?;
        let title = "limits, with what a unit more would mend";
        limits::write(page, title, &self.network, verdict.limits())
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
        self.write_table(output)
    }
}

impl Serialize for Checked {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.write_json(serializer)
    }
}
