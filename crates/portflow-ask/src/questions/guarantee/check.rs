//! Whether ports can take some values whichever few arcs are lost.

use std::any::Any;
use std::io::{self, Write};
use std::sync::Arc;

use portflow::{Amount, CompactTyping, GradedTyping, GuaranteeVerdict, PortLabel};
use portflow_formats::{Cell, TableWriter};
use serde::{Serialize, Serializer};

use super::Whole;
use super::lost::LostJson;
use super::proof::Proven;
use crate::json::pieces::{List, Number, Side};
use crate::questions::prelude::*;
use crate::request::Check;
use crate::text::ledger::Ledger;
use crate::text::printable;

/// What an answer leaves out if a neighbour's typing holds no guarantee.
const INNER_LOSSES: &str = "losses_in_saved_parts";

pub(crate) fn answer(check: &Check, asker: &Asker, parts: &[Part], losses: usize) -> Asked<Answer> {
    let (whole, is_partial) = whole(asker, parts, losses);
    let survivor = whole.survivor(asker, &["satisfied"])?;
    let ports = survivor.ports().to_vec();
    let (lines, assignments) = check.rows(asker, &ports)?;
    let (verdicts, tolerance) = (survivor.check_all(&assignments)?, check.tolerance.clone());
    let mut checked = Checked { whole, ports, lines, verdicts, tolerance, blame: None };
    let is_satisfied = checked.is_satisfied();
    if !is_satisfied && checked.lines.is_none() {
        checked.blame = checked.blame(asker)?;
    }
    let mut answer = Answer::new(checked).yes_if(is_satisfied);
    if is_partial {
        answer.model.leave_out(INNER_LOSSES);
    }
    Ok(answer)
}

/// The parts, and whether some are plain typings. Beside a network, nothing is lost inside those.
fn whole(asker: &Asker, parts: &[Part], losses: usize) -> (Whole, bool) {
    if let [only] = parts {
        return (Whole::alone(only, losses), false);
    }
    let is_beside = losses > 0 && parts.iter().any(|part| part.network().is_some());
    let mut is_partial = false;
    let member = |part: &Part| {
        let plain = match &part.held {
            _ if !is_beside || part.guarantees().is_some() => return (part.clone(), None),
            Held::Typing(typing) => CompactTyping::from(&**typing),
            Held::Compact(typing) => (**typing).clone(),
            _ => return (part.clone(), None),
        };
        is_partial = true;
        asker.warn(format_args!(
            "{} was saved with no guarantee for losses, so no arc inside it is lost here",
            part.name
        ));
        (Part::graded(&part.name, Arc::new(GradedTyping::never_lost(plain))), None)
    };
    let members = parts.iter().map(member).collect();
    (Whole::assembled(members, &[], losses), is_partial)
}

struct Checked {
    whole: Whole,
    ports: Vec<PortLabel>,
    /// The line of each verdict, if they come from rows.
    lines: Option<Vec<usize>>,
    verdicts: Vec<GuaranteeVerdict>,
    tolerance: Amount,
    /// For a single no: the violated guarantee, whether its `max` is passed, and what crosses that cut.
    blame: Option<(Proven, bool, Ledger)>,
}

impl Checked {
    fn passes(&self, verdict: &GuaranteeVerdict) -> bool {
        verdict.room() >= -&self.tolerance
    }

    fn is_satisfied(&self) -> bool {
        self.verdicts.iter().all(|verdict| self.passes(verdict))
    }

    fn blame(&self, asker: &Asker) -> Asked<Option<(Proven, bool, Ledger)>> {
        let Some((set, value, guarantee)) = self.verdicts[0].tightest() else { return Ok(None) };
        let is_max = guarantee.max() - value == self.verdicts[0].room();
        let mut proven = Proven::bare(set.clone(), guarantee.clone());
        proven.prove(asker, &self.whole)?;
        let ledger = proven.ledger(asker, &self.whole, &self.ports, is_max)?;
        Ok(Some((proven, is_max, ledger)))
    }

    fn rows(&self) -> impl Iterator<Item = (Option<usize>, &GuaranteeVerdict)> + Clone {
        let line = |row: usize| self.lines.as_ref()?.get(row).copied();
        self.verdicts.iter().enumerate().map(move |(row, verdict)| (line(row), verdict))
    }

    fn sentence(&self, verdict: &GuaranteeVerdict) -> String {
        let condition = self.whole.condition();
        let Some((set, value, guarantee)) = verdict.tightest() else {
            return format!("yes, {condition}: no bound applies to the values given");
        };
        let (set, room) = (set.notation(&self.ports), verdict.room());
        let without = match verdict.lost() {
            [] => "with nothing lost".to_owned(),
            lost => format!("without {}", self.whole.describe(lost)),
        };
        let excess =
            format!("{without}, {set} is {value}, outside its guarantee {guarantee} by {}", -&room);
        match (self.passes(verdict), room.is_negative()) {
            (false, _) => format!("no: {excess}"),
            (true, true) => format!("yes, within the tolerance: {excess}"),
            (true, false) => format!(
                "yes, {condition}: the tightest guarantee is {set} : {guarantee}, at {value}, with room {room} {without}"
            ),
        }
    }

    fn json<'a>(&'a self, line: Option<usize>, verdict: &GuaranteeVerdict) -> VerdictJson<'a> {
        let satisfied = self.passes(verdict);
        let constraint = verdict.tightest().map(|(set, value, guarantee)| ConstraintJson {
            ports: set.iter().map(|port| self.ports[port].name()).collect(),
            value: value.into(),
            min: guarantee.min().into(),
            max: guarantee.max().into(),
        });
        let (tightest, violated) = if satisfied { (constraint, None) } else { (None, constraint) };
        VerdictJson {
            line,
            satisfied,
            survive: line.is_none().then_some(self.whole.losses),
            violated,
            tightest,
            room: satisfied.then(|| Number(verdict.room())),
            lost: (!satisfied).then(|| self.whole.lost_json(verdict.lost())),
            cut: self.blame.as_ref().and_then(|(it, is_max, _)| it.cut(&self.whole, *is_max)),
        }
    }
}

#[derive(Serialize)]
struct VerdictJson<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    line: Option<usize>,
    satisfied: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    survive: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    violated: Option<ConstraintJson<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    tightest: Option<ConstraintJson<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    room: Option<Number>,
    #[serde(flatten)]
    lost: Option<LostJson<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    cut: Option<Side<'a>>,
}

#[derive(Serialize)]
struct ConstraintJson<'a> {
    ports: Vec<&'a str>,
    value: Number,
    min: Number,
    max: Number,
}

impl Found for Checked {
    fn text(&self, page: &mut Page<'_>) -> io::Result<()> {
        if let Some(lines) = &self.lines {
            let failures = lines.iter().zip(&self.verdicts).filter(|(_, it)| !self.passes(it));
            let (count, failed) = (self.verdicts.len(), failures.clone().count());
            let condition = self.whole.condition();
            writeln!(page, "{} of {count} assignments can be carried {condition}", count - failed)?;
            let line = |(line, verdict)| format!("line {line}: {}", self.sentence(verdict));
            return page.list(failures.map(line), failed);
        }
        writeln!(page, "{}", printable(self.sentence(&self.verdicts[0])))?;
        match self.blame.as_ref().filter(|(.., ledger)| !ledger.is_empty()) {
            Some((.., ledger)) => writeln!(page, "limited by: {}", ledger.line(page.rows)),
            None => Ok(()),
        }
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
        let header = ["line", "satisfied", "ports", "value", "min", "max", "room", "lost"];
        let mut table = TableWriter::new(output, &header)?;
        for (line, verdict) in self.rows() {
            let answer = if self.passes(verdict) { "yes" } else { "no" };
            let start = [line.map_or(Cell::Text(""), Cell::Count), Cell::Text(answer)].into_iter();
            let Some((set, value, guarantee)) = verdict.tightest() else {
                table.row(start.chain([""; 6].map(Cell::Text)))?;
                continue;
            };
            let (set, room) = (set.notation(&self.ports).to_string(), verdict.room());
            let numbers = [value, guarantee.min(), guarantee.max(), &room].map(Cell::Amount);
            let lost = self.whole.describe(verdict.lost());
            table.row(start.chain([Cell::Text(&set)]).chain(numbers).chain([Cell::Text(&lost)]))?;
        }
        table.finish()
    }
}

impl Serialize for Checked {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        struct Many<R> {
            satisfied: bool,
            survive: usize,
            results: R,
        }
        if self.lines.is_none() {
            return self.json(None, &self.verdicts[0]).serialize(serializer);
        }
        let results = List(self.rows().map(|(line, verdict)| self.json(line, verdict)));
        Many { satisfied: self.is_satisfied(), survive: self.whole.losses, results }
            .serialize(serializer)
    }
}
