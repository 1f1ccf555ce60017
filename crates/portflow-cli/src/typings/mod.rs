//! The flags of the commands that give a typing, and the choice of its form.

mod answers;

use anyhow::{Result, bail};
use portflow::{CompactTyping, Conflict, PortLabel, PortSet, Typing};
use portflow_io::{Format, results};

use self::answers::{Saved, Singles};
pub(crate) use self::answers::{Selected, Stated};
use crate::answer::{Answer, Destination, print_infeasible};
use crate::input::{Costs, port_names};
use crate::{Context, Status};

const EXTENSIONS: &[&str] = &["pft", "json", "csv"];

#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Form {
    /// The smaller form for .pft; a table for .json, up to 24 connected ports
    Auto,
    /// The type of every set, in format version 1
    Table,
    /// A small network with the same typing
    Network,
}

/// The flags of the commands that give a typing.
#[derive(Debug, clap::Args)]
pub(crate) struct TypingArgs {
    /// Give only the type of this set of ports, at any number of ports; may be repeated
    #[arg(long, value_name = "P,Q", conflicts_with_all = ["form", "costs"])]
    only: Vec<String>,
    /// The form in which to save the typing
    #[arg(long = "as", value_name = "FORM", default_value = "auto")]
    form: Form,
    /// Save the costs too, so that `cost` can be asked of the typing and of what it composes to
    #[arg(long, requires = "output")]
    pub(crate) costs: bool,
}

impl TypingArgs {
    pub(crate) fn is_whole(&self) -> bool {
        self.only.is_empty()
    }

    /// What `-o` accepts.
    pub(crate) fn extensions(&self, is_lean: bool) -> Result<&'static [&'static str]> {
        Ok(match self.form {
            Form::Table if self.costs => {
                bail!("a table holds no costs: leave out --as table, or --costs")
            }
            _ if is_lean || !self.is_whole() => &EXTENSIONS[1..],
            _ if self.costs || self.form == Form::Network => &EXTENSIONS[..2],
            _ => EXTENSIONS,
        })
    }

    pub(crate) fn reading(&self) -> Costs {
        if self.costs { Costs::IfAny } else { Costs::Ignored }
    }

    /// Whether more than 24 connected ports are an error.
    pub(crate) fn needs_table(&self) -> bool {
        self.form == Form::Table
    }

    /// Whether the typing is to be saved compact, however few its ports. `has_costs` says that it comes with some.
    pub(crate) fn saves_compact(&self, destination: &Destination<'_>, has_costs: bool) -> bool {
        match (destination.format(), self.form) {
            (None | Some(Format::Csv), _) | (_, Form::Table) => false,
            (format, form) => {
                self.is_whole()
                    && (has_costs
                        || self.costs
                        || form == Form::Network
                        || format == Some(Format::Pft))
            }
        }
    }

    /// The sets of `--only`, each once.
    pub(crate) fn sets(&self, ports: &[PortLabel]) -> Result<Vec<PortSet>> {
        let mut sets = Vec::new();
        for list in &self.only {
            let set = PortSet::named(ports, port_names(list, ports))?;
            sets.extend((!sets.contains(&set)).then_some(set));
        }
        Ok(sets)
    }

    /// Gives what was asked of a typing that is at hand as tables.
    pub(crate) fn deliver_table(
        &self,
        typing: &Typing,
        destination: &Destination<'_>,
        context: &Context,
    ) -> Result<Status> {
        if self.is_whole() && !self.saves_compact(destination, false) {
            return destination.deliver(context, typing).map(|()| Status::Yes);
        }
        self.deliver(&typing.into(), destination, context)
    }

    /// Gives what was asked of a typing.
    pub(crate) fn deliver(
        &self,
        typing: &CompactTyping,
        destination: &Destination<'_>,
        context: &Context,
    ) -> Result<Status> {
        let (solver, ports) = (&context.solver, typing.ports());
        if !self.is_whole() {
            let typed = |set: PortSet| {
                Ok((set.clone(), typing.type_of(set.iter().map(|port| ports[port].name()))?))
            };
            let types = self.sets(ports)?.into_iter().map(typed).collect::<Result<_>>()?;
            let selected = Selected { ports: ports.to_vec(), types, flow: typing.flow()? };
            return destination.deliver(context, &selected).map(|()| Status::Yes);
        }
        let is_wide = typing.connected_ports() > Typing::MAX_PORTS && !self.needs_table();
        let saved = match destination.format() {
            Some(Format::Pft) if self.form == Form::Auto => {
                Some(portflow_io::smaller_form(solver, typing)?)
            }
            Some(Format::Json) if is_wide => Some(solver.with_networks(typing)?),
            _ if self.saves_compact(destination, typing.has_costs()) => {
                Some(solver.with_networks(typing)?)
            }
            _ => None,
        };
        if self.form == Form::Network && saved.as_ref().is_some_and(CompactTyping::has_tables) {
            context.console.warn(
                "no network is known for a table of more than four terminals, so it stays a table",
            );
        }
        if typing.has_costs() && saved.is_none() && destination.format().is_some() {
            context.console.warn("a table holds no costs, so they are left out");
        }
        let shown: Option<Box<dyn Answer>> = match saved {
            Some(_) if !context.json => None,
            _ if is_wide => {
                context.console.note(format_args!(
                    "{} ports are connected, so this lists each one alone: --only gives any other set{}",
                    typing.connected_ports(),
                    if saved.is_none() { ", and -o FILE.pft saves the whole typing" } else { "" }
                ));
                let types = typing.port_types()?.into_iter().enumerate();
                let types =
                    types.map(|(port, range)| (PortSet::from_iter([port]), range)).collect();
                Some(Box::new(Singles(Selected {
                    ports: ports.to_vec(),
                    types,
                    flow: typing.flow()?,
                })))
            }
            _ => Some(Box::new(solver.tabulate(typing)?)),
        };
        match (saved, shown) {
            (Some(typing), shown) => destination.deliver(context, &Saved { typing, shown })?,
            (None, shown) => {
                shown.into_iter().try_for_each(|it| destination.deliver(context, &*it))?
            }
        }
        Ok(Status::Yes)
    }
}

/// Prints why a contract allows no assignment.
pub(crate) fn print_conflict(context: &Context, conflict: &Conflict) -> Result<Status> {
    print_infeasible(context, &results::Infeasible::of_contract(conflict), conflict)
}
