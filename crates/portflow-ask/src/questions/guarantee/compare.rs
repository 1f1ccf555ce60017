//! Whether one part guarantees all that another does.

use std::any::Any;
use std::io::{self, Write};
use std::time::{Duration, Instant};

use portflow::{Error, GuaranteeComparison, PortLabel, Solver, Typing};
use serde::Serialize;

use super::Whole;
use super::lost::{LostJson, with_lost};
use crate::error::undecided;
use crate::json::pieces::Number;
use crate::questions::prelude::*;
use crate::text::{listing, printable};

pub(super) const SUBSTITUTABLE: &str = "substitutable";

/// `limit` is for parts with too many ports for a table.
pub(crate) fn answer(
    asker: &Asker,
    parts: [&Part; 2],
    losses: usize,
    limit: Duration,
) -> Asked<Answer> {
    let is_wide = parts[0].ports().len() > Typing::MAX_PORTS;
    let deadline = Instant::now().checked_add(limit).filter(|_| is_wide);
    let limited = Asker::new(deadline.into_iter().fold(asker.solver.clone(), Solver::deadline));
    let limited = limited.front(asker.front.clone());
    let sides = parts.map(|part| Whole::alone(part, losses));
    let old = sides[0].survivor(&limited, &[SUBSTITUTABLE, "equal"])?;
    let new = sides[1].survivor(&limited, &[SUBSTITUTABLE, "equal"])?;
    let comparison = match old.compare(&new) {
        Err(Error::TooManyPorts { .. }) => {
            return undecided(format_args!(
                "undecided: past {} connected ports, guarantees compare only where the new part is the old with arcs \
                 widened or added, or where one port alone shows a difference",
                Typing::MAX_PORTS
            ));
        }
        Err(Error::DeadlinePassed) => {
            let advice = asker.spelt("[time_limit] allows longer");
            return undecided(format_args!("undecided in {} s: {advice}", limit.as_secs_f64()));
        }
        comparison => comparison?,
    };
    let compared = Compared { ports: old.ports().to_vec(), sides, comparison };
    let is_yes = compared.comparison.is_substitutable();
    let unproven = compared.unproven();
    if !unproven.is_empty() {
        asker.warn(format_args!(
            "this does not cover the loss of a binding at {}: only the old part has the port reliable, or its bounds force a flow",
            listing(unproven, 6)
        ));
    }
    Ok(Answer::new(compared).yes_if(is_yes))
}

struct Compared {
    /// The old part's.
    ports: Vec<PortLabel>,
    sides: [Whole; 2],
    comparison: GuaranteeComparison,
}

#[derive(Serialize)]
struct ComparedJson<'a> {
    substitutable: bool,
    equal: Option<bool>,
    survive: usize,
    /// No one assignment need show a difference between guarantees.
    witness: (),
    #[serde(skip_serializing_if = "Option::is_none")]
    violated: Option<ExcessJson<'a>>,
    #[serde(flatten)]
    lost: Option<LostJson<'a>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    unproven_bindings: Vec<&'a str>,
}

#[derive(Serialize)]
struct ExcessJson<'a> {
    ports: Vec<&'a str>,
    losses: usize,
    old: Ends,
    new: Ends,
}

#[derive(Serialize)]
#[serde(rename = "Range")]
struct Ends {
    min: Number,
    max: Number,
}

impl Forms for ComparedJson<'_> {}

impl Compared {
    fn unproven(&self) -> Vec<&str> {
        let ports = self.comparison.unproven_bindings().iter();
        let ports = ports.filter(|_| self.comparison.is_substitutable());
        ports.map(|port| self.ports[port].name()).collect()
    }

    /// The new part's losses at the end where it falls short.
    fn lost(&self) -> Option<&[portflow::LostArc]> {
        let [old, new] = self.comparison.witness()?.guarantees();
        Some(if new.max() < old.max() { new.max_lost() } else { new.min_lost() })
    }
}

impl Found for Compared {
    fn text(&self, page: &mut Page<'_>) -> io::Result<()> {
        let [old, new] = self.sides.each_ref().map(|side| printable(side.name(0)));
        let condition = self.sides[0].condition();
        let Some(excess) = self.comparison.witness() else {
            let rest = match self.comparison.equality() {
                Some(true) => "they guarantee the same",
                Some(false) => "it guarantees more",
                None => "whether it guarantees more is left open",
            };
            return writeln!(page, "yes: {condition}, {new} can replace {old}; {rest}");
        };
        writeln!(page, "no: {condition}, {new} cannot replace {old}")?;
        let (set, [before, after]) = (excess.ports().notation(&self.ports), excess.guarantees());
        let lost = self.lost().filter(|lost| !lost.is_empty() && self.sides[1].network().is_some());
        let without = lost.map(|lost| format!(", without {}", self.sides[1].describe(lost)));
        let line = format!(
            "{}, {set} is {before} in {old}, and {after} in {new}{}",
            with_lost(excess.losses()),
            without.unwrap_or_default()
        );
        writeln!(page, "{}", printable(line))
    }

    fn result(&self) -> impl Forms {
        let violated = self.comparison.witness().map(|excess| {
            let [old, new] = excess
                .guarantees()
                .each_ref()
                .map(|it| Ends { min: it.min().into(), max: it.max().into() });
            let ports = excess.ports().iter().map(|port| self.ports[port].name()).collect();
            ExcessJson { ports, losses: excess.losses(), old, new }
        });
        ComparedJson {
            substitutable: self.comparison.is_substitutable(),
            equal: self.comparison.equality(),
            survive: self.sides[0].losses,
            witness: (),
            violated,
            lost: self.lost().map(|lost| self.sides[1].lost_json(lost)),
            unproven_bindings: self.unproven(),
        }
    }

    fn inner(&self) -> &dyn Any {
        &self.comparison
    }
}
