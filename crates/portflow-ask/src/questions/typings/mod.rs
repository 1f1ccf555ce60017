//! What the questions that give a typing share: what is wanted of it, and the choice of its form.

mod answers;

use std::sync::Arc;

use answers::{Saved, Table};
pub(super) use answers::{Selected, stated};
use portflow::{CompactTyping, Conflict, PortLabel, PortSet, Typing};
use serde::Deserialize;

use super::prelude::*;
use crate::answer::Body;
use crate::error::Stop;
use crate::json::Infeasible;
use crate::request::Names;

/// How a typing is saved.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Shape {
    /// The smaller form in a `.pft` file. In JSON it is a table, up to 24 connected ports.
    #[default]
    Auto,
    /// The type of every set.
    Table,
    /// A small network with the same typing.
    Network,
}

options! {
    /// What to give of a typing. The default is the list of its types.
    pub struct Wanted {
        /// Only the types of these sets, at any number of ports.
        only: Vec<Names>,
        /// How it is to be saved.
        shape: Shape,
        /// Keeps the costs too.
        costs: bool,
        /// The file that it will be written as, which decides what is worth computing.
        file: Option<Form>,
        /// Its types will be shown as well as that file written.
        shown: bool,
        /// Nothing will be shown or written: only [`Answer::part`] is wanted, or the ranges of `only`.
        keep: bool,
    }
}

impl Wanted {
    pub(super) fn needs(&self) -> Needs {
        Needs::new(Purpose::Ports, if self.costs { Costs::IfAny } else { Costs::Ignored })
            .or_saved()
    }

    pub(super) fn scope(&self) -> Scope {
        Scope::of(if self.costs { Subject::Prices } else { Subject::Ranges })
    }

    pub(super) fn forms(&self, asker: &Asker, is_lean: bool) -> Asked<&'static [Form]> {
        Ok(match self.shape {
            Shape::Table if self.costs => {
                return refuse(
                    asker.spelt("a table holds no costs: leave out [as table], or [costs]"),
                );
            }
            _ if is_lean || !self.is_whole() => Form::TABLE,
            _ if self.costs || self.shape == Shape::Network => &Form::TYPING[..2],
            _ => Form::TYPING,
        })
    }

    pub(super) fn is_whole(&self) -> bool {
        self.only.is_empty()
    }

    /// Whether more than 24 connected ports are an error.
    pub(super) fn needs_table(&self) -> bool {
        self.shape == Shape::Table
    }

    /// Whether the typing is wanted compact, however few its ports. `has_costs` says that it comes with some.
    pub(super) fn is_compact(&self, has_costs: bool) -> bool {
        let is_asked = has_costs || self.costs || self.shape == Shape::Network;
        match self.file {
            _ if self.needs_table() || !self.is_whole() => false,
            None => self.keep,
            Some(form) => form == Form::Pft || (form == Form::Json && is_asked),
        }
    }

    /// The sets of `only`, each once.
    pub(super) fn sets(&self, ports: &[PortLabel]) -> Asked<Vec<PortSet>> {
        let mut sets = Vec::new();
        for names in &self.only {
            let set = PortSet::named(ports, names.among(ports))?;
            sets.extend((!sets.contains(&set)).then_some(set));
        }
        Ok(sets)
    }

    /// Gives what was asked of a typing that is at hand as tables.
    pub(super) fn of_table(&self, asker: &Asker, typing: Arc<Typing>) -> Asked<Answer> {
        if self.is_whole() && !self.is_compact(false) {
            let part = Part::new("the typing", Held::Typing(typing.clone()));
            return Ok(Answer::new(Table(typing)).giving(part));
        }
        self.of_compact(asker, CompactTyping::from(&*typing).into())
    }

    /// Gives what was asked of a typing.
    pub(super) fn of_compact(&self, asker: &Asker, typing: Arc<CompactTyping>) -> Asked<Answer> {
        let ports = typing.ports();
        if !self.is_whole() {
            let typed = |set: PortSet| {
                Ok((
                    set.clone(),
                    asker
                        .solver
                        .asking(&typing)
                        .type_of(set.iter().map(|port| ports[port].name()))?,
                ))
            };
            let types = self.sets(ports)?.into_iter().map(typed).collect::<Asked<_>>()?;
            let flow = if self.keep { None } else { asker.solver.asking(&typing).flow()? };
            return Ok(Answer::new(Selected::asked(ports.to_vec(), types, flow)));
        }
        let is_wide = typing.connected_ports() > Typing::MAX_PORTS && !self.needs_table();
        let saved = self.to_save(asker, &typing, is_wide)?;
        let shown: Option<Box<dyn Body>> = match saved {
            Some(_) if !self.shown => None,
            _ if is_wide => Some(Box::new(singles(asker, &typing, saved.is_some())?)),
            _ => Some(Box::new(Table(asker.solver.tabulate(&typing)?.into()))),
        };
        Ok(Answer::new(Saved { typing: saved, shown, solver: asker.solver.clone() })
            .giving(Part::new("the typing", Held::Compact(typing))))
    }

    /// The typing as its file will hold it, unless that is a list.
    fn to_save(
        &self,
        asker: &Asker,
        typing: &Arc<CompactTyping>,
        is_wide: bool,
    ) -> Asked<Option<Arc<CompactTyping>>> {
        let solver = &asker.solver;
        let saved = match self.file {
            None => return Ok(self.keep.then(|| typing.clone())),
            Some(Form::Pft) if self.shape == Shape::Auto => {
                Some(portflow_saved::smaller_form(solver, typing)?)
            }
            Some(Form::Json) if is_wide => Some(solver.with_networks(typing)?),
            _ if self.is_compact(typing.has_costs()) => Some(solver.with_networks(typing)?),
            _ => None,
        };
        if self.shape == Shape::Network && saved.as_ref().is_some_and(CompactTyping::has_tables) {
            asker.warn(
                "no network is known for a table of more than four terminals, so it stays a table",
            );
        }
        if typing.has_costs() && saved.is_none() {
            asker.warn("a table holds no costs, so they are left out");
        }
        Ok(saved.map(Arc::new))
    }
}

/// Each port alone, for a typing with too many sets to list.
fn singles(asker: &Asker, typing: &CompactTyping, is_saved: bool) -> Asked<Selected> {
    let saving = if is_saved { "" } else { ", and [output FILE.pft] saves the whole typing" };
    asker.note(format_args!(
        "{} ports are connected, so this lists each one alone: {}{}",
        typing.connected_ports(),
        asker.spelt("[only] gives any other set"),
        asker.spelt(saving)
    ));
    let types = asker.solver.asking(typing).port_types()?.into_iter().enumerate();
    let types = types.map(|(port, range)| (PortSet::from_iter([port]), range)).collect();
    Ok(Selected {
        ports: typing.ports().to_vec(),
        types,
        flow: asker.solver.asking(typing).flow()?,
        is_asked: false,
    })
}

/// Ends the question with why a contract allows no assignment.
pub(super) fn refuted(conflict: &Conflict) -> Stop {
    Answer::infeasible(&Infeasible::of_contract(conflict), conflict).stop()
}
