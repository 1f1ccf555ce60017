//! `portflow type`.

use std::io::{self, Write};

use anyhow::{Result, bail};
use portflow::{
    Conflict, Contract, Direction, Interval, Outcome, PortLabel, PortSet, Typing, port_labels,
};
use portflow_io::{Format, WriteError};
use serde::Serialize;

use crate::answer::{Answer, Infeasible, OutputArgs, feasible, write_rows};
use crate::input::{Loaded, NetworkArgs, port_names};
use crate::json::Number;
use crate::{Context, Status};

pub(super) const EXTENSIONS: &[&str] = &["pft", "json", "csv"];

#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    /// Give only the type of this set of ports, at any number of ports; may be repeated
    #[arg(long, value_name = "P,Q")]
    only: Vec<String>,
    /// Give only the bounds that the others do not imply
    #[arg(long, conflicts_with = "only")]
    lean: bool,
    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten)]
    input: NetworkArgs,
}

pub(super) fn run(args: &Args, context: &Context) -> Result<Status> {
    let is_whole = args.only.is_empty() && !args.lean;
    let destination =
        args.output.destination(if is_whole { EXTENSIONS } else { &EXTENSIONS[1..] })?;
    let sets = |ports: &[PortLabel]| -> Result<Vec<PortSet>> {
        let mut sets = Vec::new();
        for list in &args.only {
            let set = PortSet::named(ports, port_names(list, ports))?;
            sets.extend((!sets.contains(&set)).then_some(set));
        }
        Ok(sets)
    };
    let typing = match args.input.read.part(&args.input.files, context)? {
        Loaded::Network(network) if !args.only.is_empty() => {
            let ports = port_labels(&network);
            let sets = sets(&ports)?;
            let ranges = feasible!(context, &network, context.solver.types(&network, &sets)?);
            let flow = feasible!(context, &network, context.solver.flow_range(&network)?);
            destination.deliver(
                context,
                &Selected { ports, types: sets.into_iter().zip(ranges).collect(), flow },
            )?;
            return Ok(Status::Yes);
        }
        Loaded::Network(network) => feasible!(context, &network, context.solver.typing(&network)?),
        Loaded::Typing(typing) => typing,
        Loaded::Contract(_) if !is_whole => {
            bail!("--only and --lean need a network or a saved typing, not a contract")
        }
        Loaded::Contract(contract) => {
            let tight = match contract.tighten()? {
                Outcome::Feasible(tight) => tight,
                Outcome::Infeasible(conflict) => return print_conflict(context, &conflict),
            };
            context.console.note(if tight == contract {
                "the contract is tight"
            } else {
                "the contract was loose; this is it tightened"
            });
            let ports = tight.ports().iter().enumerate();
            let inputs: PortSet = ports
                .filter(|(_, port)| port.direction() == Direction::In)
                .map(|(at, _)| at)
                .collect();
            let flow = tight
                .types()
                .iter()
                .find(|(set, _)| *set == inputs)
                .map(|(_, range)| range.clone());
            destination.deliver(context, &Stated { contract: tight, flow })?;
            return Ok(Status::Yes);
        }
    };
    if args.lean {
        destination.deliver(context, &Stated { contract: typing.lean()?, flow: typing.flow() })?;
    } else if is_whole {
        destination.deliver(context, &typing)?;
    } else {
        let (ports, flow) = (typing.ports().to_vec(), typing.flow());
        let typed = |set: PortSet| {
            Ok((set.clone(), typing.type_of(set.iter().map(|port| ports[port].name()))?))
        };
        let types = sets(&ports)?.into_iter().map(typed).collect::<Result<_>>()?;
        destination.deliver(context, &Selected { ports, types, flow })?;
    }
    Ok(Status::Yes)
}

/// Prints why a contract allows no assignment.
pub(super) fn print_conflict(context: &Context, conflict: &Conflict) -> Result<Status> {
    #[derive(Serialize)]
    struct Witness<'a> {
        ports: &'a [String],
        shortfall: Number,
    }
    Infeasible::new(Witness { ports: conflict.ports(), shortfall: conflict.shortfall().into() })
        .print(context, conflict)
}

fn write_types(
    output: &mut dyn Write,
    flow: Option<&Interval>,
    ports: &[PortLabel],
    (types, count): (impl Iterator<Item = (PortSet, Interval)>, usize),
    rows: usize,
) -> io::Result<()> {
    match flow {
        Some(flow) => writeln!(output, "flow: {flow}\n")?,
        None if ports.is_empty() => writeln!(output, "feasible, with no ports")?,
        None => {}
    }
    write_rows(
        output,
        types.map(|(set, range)| format!("{} : {range}", set.notation(ports))),
        count,
        rows,
    )
}

impl Answer for Typing {
    fn plain(&self, output: &mut dyn Write, rows: usize) -> io::Result<()> {
        write_types(
            output,
            self.flow().as_ref(),
            self.ports(),
            (self.types(), self.type_count()),
            rows,
        )
    }

    fn write(&self, format: Format, output: &mut dyn Write) -> Result<(), WriteError> {
        portflow_io::write_typing(self, format, output)
    }
}

/// The types of some sets.
struct Selected {
    ports: Vec<PortLabel>,
    types: Vec<(PortSet, Interval)>,
    flow: Option<Interval>,
}

impl Answer for Selected {
    fn plain(&self, output: &mut dyn Write, _: usize) -> io::Result<()> {
        write_types(
            output,
            self.flow.as_ref(),
            &self.ports,
            (self.types.iter().cloned(), 0),
            usize::MAX,
        )
    }

    fn write(&self, format: Format, output: &mut dyn Write) -> Result<(), WriteError> {
        portflow_io::write_selected_types(
            &self.ports,
            self.types.iter().cloned(),
            self.flow.as_ref(),
            format,
            output,
        )
    }
}

/// Types that stand alone as a contract.
struct Stated {
    contract: Contract,
    flow: Option<Interval>,
}

impl Answer for Stated {
    fn plain(&self, output: &mut dyn Write, rows: usize) -> io::Result<()> {
        let types = self.contract.types();
        write_types(
            output,
            self.flow.as_ref(),
            self.contract.ports(),
            (types.iter().cloned(), types.len()),
            rows,
        )
    }

    fn write(&self, format: Format, output: &mut dyn Write) -> Result<(), WriteError> {
        portflow_io::write_contract(&self.contract, self.flow.as_ref(), format, output)
    }
}
