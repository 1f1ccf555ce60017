//! The questions under physics, where a line or an efficiency is in play. Their numbers are verified floats, shown as short decimals.

pub(super) mod check;
pub(super) mod cost;
mod cost_rows;
pub(super) mod flow;
mod limits;
pub(super) mod serve;
mod state;
pub(super) mod types;

use std::sync::Arc;

use portflow::physics::{Solved, applies};
use portflow::{Amount, ArcId, Network};
pub(crate) use state::details;

use super::prelude::*;
use crate::Value;
use crate::model::is_law;
use crate::text::{exact_arc_name, grouped, listing, percent};

/// The network, if physics is asked for and changes anything. Otherwise the exact engines answer.
pub(super) fn in_play<'a>(
    physics: bool,
    asker: &Asker,
    parts: &'a [Part],
) -> Asked<Option<&'a Arc<Network>>> {
    let part = Part::only(parts)?;
    if physics && let Some(law) = part.facts.left_out.iter().find(|name| is_law(name)) {
        let advice = asker.spelt("ask [physics] of its network");
        return refuse(format_args!("{} was saved without its `{law}`: {advice}", part.name));
    }
    Ok(part.network().filter(|network| physics && applies(network)))
}

/// Gathers what the solves of one question have in common.
pub(super) struct Floats<'a> {
    asker: &'a Asker,
    network: &'a Arc<Network>,
    burns: Vec<ArcId>,
}

impl<'a> Floats<'a> {
    pub(super) fn new(asker: &'a Asker, network: &'a Arc<Network>) -> Self {
        Self { asker, network, burns: Vec::new() }
    }

    pub(super) fn physics(&self) -> portflow::physics::Physics<'a> {
        self.asker.solver.physics(self.network)
    }

    /// What the library found, or else the end of the question with the limits that conflict.
    pub(super) fn found<T>(&mut self, solved: Solved<T>) -> Asked<T> {
        self.found_or_deny(solved, None)
    }

    /// Likewise, where a program may read only the field `denied` for a no.
    fn found_or_deny<T>(&mut self, solved: Solved<T>, denied: Option<&'static str>) -> Asked<T> {
        let checked = solved?.into_result().map_err(|conflict| {
            let result = limits::Infeasible::new(self.network, &conflict, denied);
            Answer::infeasible(&result, &conflict).in_floats(None).stop()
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
        answer.in_floats((!burns.is_empty()).then(|| Value::of(&burns))).about(self.network)
    }
}

/// For a person: six significant digits, or from 10,000 up two decimals. What is rounded is marked.
pub(super) fn figure(amount: &Amount) -> String {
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
