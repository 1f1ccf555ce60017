//! The questions under physics, where a line or an efficiency is in play. Their numbers are verified floats, shown as short decimals.

pub(super) mod check;
pub(super) mod compare;
pub(super) mod compose;
pub(super) mod cost;
mod cost_rows;
pub(super) mod facets;
pub(super) mod flow;
mod limits;
mod overloads;
pub(super) mod plan;
pub(super) mod reduce;
mod saved;
pub(super) mod serve;
mod state;
pub(super) mod types;

use std::sync::Arc;

use portflow::physics::{Checked, Solved, applies};
use portflow::{Amount, ArcId, Network};
pub(crate) use state::{details, together};

use super::prelude::*;
use crate::Value;
use crate::model::is_law;
use crate::security::{NO_RULES, Rules, Security};
use crate::text::{counted, exact_arc_name, grouped, listing, percent};

/// The network, if physics is asked for and changes anything. Otherwise the exact engines answer.
pub(super) fn in_play<'a>(
    physics: bool,
    asker: &Asker,
    parts: &'a [Part],
) -> Asked<Option<&'a Arc<Network>>> {
    let is_in_play = is_in_play(physics, asker, parts)?;
    Ok(Part::only(parts)?.network().filter(|_| is_in_play))
}

/// The same, for a question that a typing under physics can answer too.
pub(super) fn at_ports<'a>(
    physics: bool,
    asker: &Asker,
    parts: &'a [Part],
) -> Asked<Option<&'a Arc<Network>>> {
    let is_in_play = is_in_play(physics, asker, parts)?;
    Ok(Part::only(parts)?.with_laws().filter(|_| is_in_play))
}

/// Whether physics is asked for or was saved, and changes anything. A typing that left it out is then refused.
pub(crate) fn is_in_play(physics: bool, asker: &Asker, parts: &[Part]) -> Asked<bool> {
    let is_saved = parts.iter().any(|part| part.equivalent().is_some());
    for part in parts.iter().filter(|_| physics || is_saved) {
        if let Some(law) = part.facts.left_out.iter().find(|name| is_law(name)) {
            let advice = asker.spelt("save it again with `[?type] [physics]`");
            return refuse(format_args!("{} was saved without its `{law}`: {advice}", part.name));
        }
    }
    Ok(is_saved || (physics && parts.iter().filter_map(Part::network).any(|it| applies(it))))
}

/// The network and the rules to answer under, if there are any rules or else if physics is [in play](in_play).
pub(super) fn ruled<'a>(
    physics: bool,
    security: &Security,
    asker: &Asker,
    parts: &'a [Part],
) -> Asked<Option<(&'a Arc<Network>, Rules)>> {
    match security.rules(asker, parts)? {
        Some(rules) => Ok(Some((Part::only(parts)?.graph()?, rules))),
        None => Ok(in_play(physics, asker, parts)?.map(|network| (network, Rules::default()))),
    }
}

/// The same, for a question that a typing under physics can answer too.
pub(super) fn ruled_at_ports<'a>(
    physics: bool,
    security: &Security,
    asker: &Asker,
    parts: &'a [Part],
) -> Asked<Option<(&'a Arc<Network>, Rules)>> {
    let saved = Part::only(parts)?.equivalent().map(|it| (it.network(), Rules::default()));
    Ok(ruled(physics, security, asker, parts)?.or(saved))
}

/// The saved part whose reduced inside an arc belongs to. Such arcs come last, and are never listed.
pub(crate) fn hiding(arc: portflow::Arc<'_>) -> Option<&str> {
    arc.sealed_part().filter(|_| arc.port().is_none())
}

/// Gathers what the solves of one question have in common.
pub(crate) struct Floats<'a> {
    asker: &'a Asker,
    network: &'a Arc<Network>,
    rules: &'a Rules,
    /// Under security, the lines whose loss is not covered.
    islanding: Option<Vec<ArcId>>,
    burns: Vec<ArcId>,
}

impl<'a> Floats<'a> {
    pub(crate) fn new(asker: &'a Asker, network: &'a Arc<Network>) -> Self {
        Self { asker, network, rules: &NO_RULES, islanding: None, burns: Vec::new() }
    }

    /// Obeys some rules, and says which losses they do not cover.
    pub(super) fn under(mut self, rules: &'a Rules) -> Asked<Self> {
        if let Some(security) = rules.security() {
            let found = self.physics().secure(security).islanding()?.into_result();
            let lines = found.map(Checked::into_found).unwrap_or_default();
            if !lines.is_empty() {
                let names =
                    lines.iter().map(|&arc| exact_arc_name(self.network, self.network.arc(arc)));
                let (count, names) = (counted(lines.len(), "line"), listing(names, 3));
                self.asker.note(format_args!(
                    "security leaves out {count} whose loss makes an island: {names}"
                ));
            }
            self.islanding = Some(lines);
        }
        Ok(Self { rules, ..self })
    }

    pub(crate) fn physics(&self) -> portflow::physics::Physics<'a> {
        self.rules.over(self.asker.solver.physics(self.network))
    }

    /// What the library found, or else the end of the question with the limits that conflict.
    pub(crate) fn found<T>(&mut self, solved: Solved<T>) -> Asked<T> {
        self.found_or_deny(solved, None)
    }

    /// Likewise, where a program may read only the field `denied` for a no.
    fn found_or_deny<T>(&mut self, solved: Solved<T>, denied: Option<&'static str>) -> Asked<T> {
        let checked = solved?.into_result().map_err(|conflict| {
            let result = limits::Infeasible::new(self.network, &conflict, denied);
            let is_insecure = conflict.limits().iter().any(|limit| limit.lost().is_some());
            let advice = is_insecure.then(|| self.asker.spelt(
                "no dispatch is secure: `[?cost] [secure] [overload_cost PRICE]` lets lines pass their ratings at a price, and lists those that must",
            ));
            Answer::infeasible(&result, &conflict).in_floats(None).advising(advice).stop()
        })?;
        self.burns.extend(checked.burns());
        Ok(checked.into_found())
    }

    /// Marks an answer as inexact, and as only a bound if it burns.
    pub(super) fn finish(mut self, answer: Answer) -> Answer {
        self.burns.sort_unstable();
        self.burns.dedup();
        if !self.burns.is_empty() {
            let names =
                self.burns.iter().map(|&arc| exact_arc_name(self.network, self.network.arc(arc)));
            self.asker.warn(format_args!(
                "this answer burns a surplus by running {} both ways at once, so it is only a bound",
                listing(names, 6)
            ));
        }
        let burns: Vec<usize> = self.burns.iter().map(|arc| arc.index()).collect();
        let answer =
            answer.in_floats((!burns.is_empty()).then(|| Value::of(&burns))).about(self.network);
        self.with_islanding(answer)
    }

    /// Under security, adds the lines whose loss is not covered.
    pub(crate) fn with_islanding(self, answer: Answer) -> Answer {
        let islanding =
            self.islanding.map(|lines| Vec::from_iter(lines.into_iter().map(ArcId::index)));
        islanding
            .iter()
            .fold(answer, |answer, lines| answer.adding("islanding", Value::of(lines), None))
    }
}

/// For a person: six significant digits, or from 10,000 up two decimals. What is rounded is marked.
pub(crate) fn figure(amount: &Amount) -> String {
    let float = amount.to_f64();
    let text = match float.abs() {
        size if !size.is_normal() => return grouped(amount),
        1e4.. => format!("{float:.2}"),
        _ => format!("{float:.5e}"),
    };
    let near: f64 = text.parse().unwrap_or(float);
    format!("{}{}", if near == float { "" } else { "~" }, grouped(near))
}

pub(super) fn range(range: &portflow::Interval) -> String {
    format!("[{}, {}]", figure(range.lower()), figure(range.upper()))
}

/// `15 of a demand of 120 (12.5%)`.
pub(super) fn share_of_demand(unserved: &Amount, demand: &Amount) -> String {
    let share = unserved.checked_div(demand).filter(Amount::is_positive);
    let share = share.map_or_else(String::new, |share| format!(" ({})", percent(&share)));
    format!("{} of a demand of {}{share}", figure(unserved), figure(demand))
}

/// `15 unserved`, and what is stranded if anything is.
pub(super) fn missing(totals: &portflow::Shortfall) -> String {
    match totals.stranded() {
        none if none.is_zero() => format!("{} unserved", figure(totals.unserved())),
        stranded => {
            format!("{} unserved, {} stranded", figure(totals.unserved()), figure(stranded))
        }
    }
}
