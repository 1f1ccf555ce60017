//! `portflow type`.

use anyhow::{Result, bail};
use portflow::{Contract, Direction, Error, Outcome, PortSet, port_labels};

use crate::answer::{Destination, OutputArgs, feasible};
use crate::input::{Loaded, NetworkArgs};
use crate::typings::{Selected, Stated, TypingArgs, print_conflict};
use crate::{Context, Status};

#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    typing: TypingArgs,
    /// Give only the bounds that the others do not imply
    #[arg(long, conflicts_with_all = ["only", "form", "costs"])]
    lean: bool,
    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten)]
    input: NetworkArgs,
}

pub(super) fn run(args: &Args, context: &Context) -> Result<Status> {
    let (wanted, solver) = (&args.typing, &context.solver);
    let destination = args.output.destination(wanted.extensions(args.lean)?)?;
    let typing = match args.input.read.part_with(&args.input.files, context, wanted.reading())? {
        Loaded::Network(network) if !wanted.is_whole() => {
            let ports = port_labels(&network);
            let sets = wanted.sets(&ports)?;
            let ranges = feasible!(context, &network, solver.types(&network, &sets)?);
            let flow = feasible!(context, &network, solver.flow_range(&network)?);
            let types = sets.into_iter().zip(ranges).collect();
            return destination
                .deliver(context, &Selected { ports, types, flow })
                .map(|()| Status::Yes);
        }
        Loaded::Network(network) if wanted.costs => {
            let typing = feasible!(context, &network, solver.compact_with_costs(&network)?);
            return wanted.deliver(&typing, &destination, context);
        }
        Loaded::Network(network) => {
            let table =
                (!wanted.saves_compact(&destination, false)).then(|| solver.typing(&network));
            match table {
                Some(Err(error @ Error::TooManyPorts { .. }))
                    if args.lean || wanted.needs_table() =>
                {
                    return Err(error.into());
                }
                None | Some(Err(Error::TooManyPorts { .. })) => {
                    let typing = feasible!(context, &network, solver.compact(&network)?);
                    return wanted.deliver(&typing, &destination, context);
                }
                Some(table) => feasible!(context, &network, table?),
            }
        }
        Loaded::Compact(typing) if args.lean => solver.tabulate(&typing)?,
        Loaded::Compact(typing) if typing.has_costs() || !wanted.costs => {
            return wanted.deliver(&typing, &destination, context);
        }
        Loaded::Typing(typing) if !wanted.costs => typing,
        Loaded::Contract(_) if args.lean || !wanted.is_whole() => {
            bail!("--only and --lean need a network or a saved typing, not a contract")
        }
        Loaded::Contract(contract) if !wanted.costs => {
            return tighten(&contract, &destination, context);
        }
        _ => bail!("this was saved without its costs: run `type --costs` on its network"),
    };
    if args.lean {
        let lean = Stated { contract: typing.lean()?, flow: typing.flow() };
        return destination.deliver(context, &lean).map(|()| Status::Yes);
    }
    wanted.deliver_table(&typing, &destination, context)
}

fn tighten(
    contract: &Contract,
    destination: &Destination<'_>,
    context: &Context,
) -> Result<Status> {
    let tight = match contract.tighten()? {
        Outcome::Feasible(tight) => tight,
        Outcome::Infeasible(conflict) => return print_conflict(context, &conflict),
    };
    context.console.note(if tight == *contract {
        "the contract is tight"
    } else {
        "the contract was loose; this is it tightened"
    });
    let ports = tight.ports().iter().enumerate();
    let inputs: PortSet =
        ports.filter(|(_, port)| port.direction() == Direction::In).map(|(at, _)| at).collect();
    let flow = tight.types().iter().find(|(set, _)| *set == inputs).map(|(_, range)| range.clone());
    destination.deliver(context, &Stated { contract: tight, flow })?;
    Ok(Status::Yes)
}
