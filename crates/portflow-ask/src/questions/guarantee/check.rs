//! Whether ports can take some values whichever few arcs are lost.

use std::any::Any;
use std::io::{self, Write};
use std::sync::Arc;

use portflow::{Amount, CompactTyping, GradedTyping, GuaranteeVerdict, PortLabel};
use portflow_formats::Cell;
use serde::{Serialize, Serializer};

use super::Whole;
use super::lost::LostJson;
use super::proof::Proven;
use crate::json::pieces::Side;
use crate::questions::check::rows::{Nearest, Verdicts};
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
    let is_satisfied = checked.all_pass();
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
    fn blame(&self, asker: &Asker) -> Asked<Option<(Proven, bool, Ledger)>> {
        let Some((set, value, guarantee)) = self.verdicts[0].tightest() else { return Ok(None) };
        let is_max = guarantee.max() - value == self.verdicts[0].room();
        let mut proven = Proven::bare(set.clone(), guarantee.clone());
        proven.prove(asker, &self.whole)?;
        let ledger = proven.ledger(asker, &self.whole, &self.ports, is_max)?;
        Ok(Some((proven, is_max, ledger)))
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
}

#[derive(Serialize)]
struct Blame<'a> {
    #[serde(flatten)]
    lost: Option<LostJson<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    cut: Option<Side<'a>>,
}

impl Verdicts for Checked {
    type Verdict = GuaranteeVerdict;
    const COLUMN: Option<&'static str> = Some("lost");

    fn ports(&self) -> &[PortLabel] {
        &self.ports
    }

    fn verdicts(&self) -> &[GuaranteeVerdict] {
        &self.verdicts
    }

    fn lines(&self) -> Option<&[usize]> {
        self.lines.as_deref()
    }

    fn passes(&self, verdict: &GuaranteeVerdict) -> bool {
        verdict.room() >= -&self.tolerance
    }

    fn nearest<'v>(&self, verdict: &'v GuaranteeVerdict) -> Option<Nearest<'v>> {
        let (set, value, guarantee) = verdict.tightest()?;
        let ends = [guarantee.min(), guarantee.max()];
        Some(Nearest { set, value, ends, room: verdict.room(), given: None })
    }

    fn fields(&self, verdict: &GuaranteeVerdict) -> (impl Serialize, impl Serialize) {
        let lost = (!self.passes(verdict)).then(|| self.whole.lost_json(verdict.lost()));
        let cut = self.blame.as_ref().and_then(|(it, is_max, _)| it.cut(&self.whole, *is_max));
        ((), Blame { lost, cut })
    }

    fn losses(&self) -> Option<usize> {
        Some(self.whole.losses)
    }

    fn with_cell<T>(
        &self,
        verdict: &GuaranteeVerdict,
        write: impl FnOnce(Option<Cell<'_>>) -> T,
    ) -> T {
        let lost = verdict.tightest().map(|_| self.whole.describe(verdict.lost()));
        write(Some(Cell::Text(&lost.unwrap_or_default())))
    }
}

impl Found for Checked {
    fn text(&self, page: &mut Page<'_>) -> io::Result<()> {
        let Some(verdict) = self.only() else {
            let condition = format!(" {}", self.whole.condition());
            return self.write_list(page, &condition, |verdict| self.sentence(verdict));
        };
        writeln!(page, "{}", printable(self.sentence(verdict)))?;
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
        self.write_table(output)
    }
}

impl Serialize for Checked {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.write_json(serializer)
    }
}
