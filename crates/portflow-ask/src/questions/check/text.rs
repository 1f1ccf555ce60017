//! Verdicts as a person reads them.

use std::any::Any;
use std::io::{self, Write};

use portflow::Verdict;

use super::rows::Verdicts;
use super::{CheckResult, Checked};
use crate::questions::prelude::*;
use crate::text::ledger::Ledger;
use crate::text::listing;

impl Checked {
    fn sentence(&self, verdict: &Verdict) -> String {
        let Some(tightest) = verdict.tightest() else {
            return "yes: no bound applies to the values given".to_owned();
        };
        let (set, value, range) =
            (tightest.ports().notation(&self.ports), tightest.value(), tightest.range());
        if verdict.is_satisfied() && tightest.room().is_negative() {
            let excess = -tightest.room();
            return format!(
                "yes, within the tolerance: {set} is {value}, outside {range} by {excess}"
            );
        } else if verdict.is_satisfied() {
            return format!(
                "yes: the tightest type is {set} : {range}, at {value}, with room {}",
                tightest.room()
            );
        }
        if !tightest.given().is_empty() {
            let given =
                listing(tightest.given().iter().map(|port| self.ports[port].name()), usize::MAX);
            let excess = -tightest.room();
            return format!(
                "no: {set} is {value}, outside {range} by {excess}, given the values of {given}"
            );
        }
        let mut text =
            format!("no: {set} is {value}, outside its type {range} by {}", -tightest.room());
        if let Some(excess) = CheckResult::excess(verdict) {
            let way = if excess.is_positive() { "enters" } else { "leaves" };
            text += &format!("; the values do not balance: {} too much {way}", excess.abs());
        }
        text
    }
}

impl Found for Checked {
    fn text(&self, page: &mut Page<'_>) -> io::Result<()> {
        if let Some(lines) = &self.lines {
            let rows = CheckResult::of_rows(&self.ports, &self.verdicts, lines);
            return rows.write_list(page, "", |verdict| self.sentence(verdict));
        }
        writeln!(page, "{}", self.sentence(&self.verdicts[0]))?;
        let Some((network, flow)) = &self.blame else { return Ok(()) };
        match flow.cut().map(|cut| Ledger::of_flow(network, flow, cut)).filter(|it| !it.is_empty())
        {
            Some(ledger) => writeln!(page, "limited by: {}", listing(ledger.rows(), page.rows)),
            None => Ok(()),
        }
    }

    fn result(&self) -> impl Forms {
        let result = match &self.lines {
            Some(lines) => CheckResult::of_rows(&self.ports, &self.verdicts, lines),
            None => CheckResult::new(&self.ports, &self.verdicts[0]),
        };
        self.blame.iter().fold(result, |it, (network, flow)| it.blaming(network, flow))
    }

    fn inner(&self) -> &dyn Any {
        &self.verdicts
    }
}
