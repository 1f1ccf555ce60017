//! The option `survive` of the questions about typings: what holds whichever few arcs are lost.

pub(super) mod check;
pub(super) mod compare;
mod listed;
mod lost;
mod proof;
pub(super) mod types;

use std::sync::Arc;

use portflow::{Assembly, Breakdown, Error, LostArc, Network, Survivor};
use serde::Serialize;

use self::lost::LostJson;
use super::prelude::*;
use crate::error::Stop;
use crate::json::Infeasible;
use crate::text::counted;

/// Refuses the options that do not go with `survive`, and `reliable` without it.
pub(super) fn vet(
    asker: &Asker,
    survive: Option<usize>,
    reliable: &[String],
    scope: &Scope,
) -> Asked<()> {
    let why = match survive {
        None if reliable.is_empty() => return Ok(()),
        None => "[reliable] exempts an arc from being lost, so it needs [survive K]",
        Some(_) if scope.physics => {
            "[survive] routes the flow afresh after a loss, so it does not go with [physics] or [secure]"
        }
        Some(_) if scope.subject == Subject::Prices => {
            "a guarantee holds no costs: leave out [survive], or [costs]"
        }
        Some(_) => return Ok(()),
    };
    refuse(asker.spelt(why))
}

/// The parts whose arcs may be lost.
#[derive(Clone)]
pub(super) struct Whole {
    /// Each with any label that renames its ports.
    members: Vec<(Part, Option<String>)>,
    bind: Vec<(String, String)>,
    losses: usize,
    /// Whether an answer must say in which part an arc is.
    is_assembly: bool,
}

/// The result where some losses leave no flow.
#[derive(Serialize)]
struct Broken<'a> {
    #[serde(flatten)]
    proof: Infeasible<'a>,
    survive: usize,
    #[serde(flatten)]
    lost: LostJson<'a>,
}

impl Whole {
    pub(super) fn alone(part: &Part, losses: usize) -> Self {
        Self { is_assembly: false, ..Self::assembled(vec![(part.clone(), None)], &[], losses) }
    }

    pub(super) fn assembled(
        members: Vec<(Part, Option<String>)>,
        bind: &[(String, String)],
        losses: usize,
    ) -> Self {
        Self { members, bind: bind.to_vec(), losses, is_assembly: true }
    }

    /// The network, if it is one alone. Answers then have cuts, and give arcs by their indices.
    fn network(&self) -> Option<&Arc<Network>> {
        self.members[0].0.network().filter(|_| !self.is_assembly)
    }

    fn name(&self, member: usize) -> &str {
        let (part, label) = &self.members[member];
        label.as_ref().unwrap_or(&part.name)
    }

    /// One part as the library takes it, if it speaks for so many losses.
    fn graded<'a>(&self, asker: &Asker, part: &'a Part) -> Asked<portflow::Part<'a>> {
        let name = &part.name;
        let advice = || asker.spelt("save its network with `[?type] [survive K] [output FILE]`");
        match (part.guarantees(), part.principal()) {
            _ if part.equivalent().is_some() => refuse(format_args!(
                "{name} was saved under physics, with no guarantee: {}",
                advice()
            )),
            (_, None) => refuse(format_args!("{name} is a contract, which says nothing of losses")),
            (Some(typing), _) if typing.losses() >= self.losses => Ok((&**typing).into()),
            (Some(typing), _) => refuse(format_args!(
                "{name} was saved for up to {} lost, and cannot answer for {}: {}",
                counted(typing.losses(), "arc"),
                self.losses,
                advice()
            )),
            (None, Some(plain)) if self.losses == 0 || part.network().is_some() => Ok(plain),
            (None, _) => {
                refuse(format_args!("{name} was saved with no guarantee for losses: {}", advice()))
            }
        }
    }

    /// Ready for questions, or else the end of the question with losses that leave no flow. `denied` are the fields that
    /// a program may read for a no.
    fn survivor(&self, asker: &Asker, denied: &[&'static str]) -> Asked<Survivor> {
        let mut assembly = Assembly::new();
        for (part, label) in &self.members {
            match (self.graded(asker, part)?, label) {
                (graded, Some(label)) => assembly.add_labelled(label, graded),
                (graded, None) => assembly.add(&part.name, graded),
            };
        }
        self.bind.iter().for_each(|(first, second)| _ = assembly.bind(first, second));
        let outcome = match self.is_assembly {
            true => asker.solver.survive_composed(&assembly, self.losses)?,
            false => asker.solver.survive(self.graded(asker, &self.members[0].0)?, self.losses)?,
        };
        outcome.into_result().or_else(|it| Err(self.broken(asker, &assembly, &it, denied)?.stop()))
    }

    fn broken(
        &self,
        asker: &Asker,
        assembly: &Assembly<'_>,
        breakdown: &Breakdown,
        denied: &[&'static str],
    ) -> Asked<Answer> {
        let (lost, failed) = (breakdown.lost(), || Stop::from(Error::failed_check()));
        let without = match lost {
            [] => String::new(),
            _ => format!("without {}, ", self.describe(lost)),
        };
        let answer = |proof: Infeasible<'_>, reason: &dyn std::fmt::Display| {
            let (proof, survive) = (proof.denying(denied), self.losses);
            let result = Broken { proof, survive, lost: self.lost_json(lost) };
            let advice = lost.iter().any(|it| it.arc().is_some()).then(|| {
                asker.spelt("[reliable ARC] exempts an arc from being lost, and `[?outages] [serve]` finds who goes short after each loss")
            });
            Answer::infeasible(&result, format_args!("{without}{reason}")).advising(advice)
        };
        if let Some(network) = self.network() {
            let damaged = LostArc::close_in(lost, network);
            let witness =
                asker.solver.types(&damaged, &[])?.into_result().err().ok_or_else(failed)?;
            // Of two parts that are compared, the answer names the one without a flow.
            return Ok(match denied.contains(&compare::SUBSTITUTABLE) {
                true => answer(
                    Infeasible::in_part(self.name(0), &damaged, &witness),
                    &format_args!("in {}, {witness}", self.name(0)),
                ),
                false => answer(Infeasible::new(&damaged, &witness), &witness),
            });
        }
        if lost.is_empty() {
            let composed = asker.solver.compose_compact(assembly)?;
            let conflict = composed.into_result().err().ok_or_else(failed)?;
            let first = conflict.parts().next().and_then(|(at, _)| self.members[at].0.network());
            return Ok(answer(
                Infeasible::of_assembly(&conflict, first.map(|it| &**it)),
                &conflict,
            ));
        }
        let mut parts: Vec<&str> = lost.iter().map(|it| self.name(it.part())).collect();
        parts.dedup();
        let reason = "no flow meets every bound";
        Ok(answer(Infeasible::after_losses(parts, format!("{without}{reason}")), &reason))
    }
}
