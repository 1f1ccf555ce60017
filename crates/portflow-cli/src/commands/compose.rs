//! `portflow compose`.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::slice;

use anyhow::{Context as _, Result, bail};
use portflow::{Assembly, AssemblyConflict, AssemblyError, Outcome};
use portflow_io::results;

use crate::answer::{OutputArgs, print_infeasible};
use crate::input::{Loaded, ReadFlags};
use crate::typings::{TypingArgs, print_conflict};
use crate::{Context, Status};

#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    /// Networks and saved typings. A label renames a part's ports to LABEL.port
    #[arg(value_name = "[LABEL=]PART", required = true)]
    parts: Vec<String>,
    /// Bind two ports to each other; may be repeated
    #[arg(long, value_name = "PORT=PORT")]
    bind: Vec<String>,
    #[command(flatten)]
    typing: TypingArgs,
    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten)]
    read: ReadFlags,
}

/// A file's own name may hold `=`.
fn split_label(argument: &str) -> (Option<&str>, &str) {
    match argument.split_once('=') {
        Some((label, file)) if !label.is_empty() && !Path::new(argument).exists() => {
            (Some(label), file)
        }
        _ => (None, argument),
    }
}

pub(super) fn run(args: &Args, context: &Context) -> Result<Status> {
    let wanted = &args.typing;
    let destination = args.output.destination(wanted.extensions(false)?)?;
    let uses: Vec<(Option<&str>, &str)> =
        args.parts.iter().map(|argument| split_label(argument)).collect();
    // A file that is used many times is read, and typed, once.
    let (mut position_of, mut files) = (HashMap::new(), Vec::new());
    for &(_, file) in &uses {
        position_of.entry(file).or_insert_with(|| {
            files.push(PathBuf::from(file));
            files.len() - 1
        });
    }
    let mut parts = args.read.parts_with(
        &files.iter().map(slice::from_ref).collect::<Vec<_>>(),
        context,
        wanted.reading(),
    )?;
    for (part, file) in parts.iter_mut().zip(&files) {
        if let Loaded::Contract(contract) = part {
            let refusal =
                || format!("{} is a contract, and only principal typings compose", file.display());
            match contract.to_typing().with_context(refusal)? {
                Outcome::Feasible(typing) => *part = Loaded::Typing(typing),
                Outcome::Infeasible(conflict) => return print_conflict(context, &conflict),
            }
            context.console.warn(format_args!(
                "{} is a contract: composing all that it allows",
                file.display()
            ));
        }
    }
    let has_costs =
        keep_costs(&mut parts, &files, wanted.costs, destination.format().is_some(), context)?;

    let mut assembly = Assembly::new();
    for &(label, file) in &uses {
        let Some(part) = parts[position_of[file]].as_part() else { continue };
        match label {
            Some(label) => assembly.add_labelled(label, part),
            None => assembly.add(file, part),
        };
    }
    for binding in &args.bind {
        let Some((first, second)) = binding.split_once('=') else {
            bail!("--bind {binding}: write PORT=PORT")
        };
        assembly.bind(first, second);
    }
    let print = |conflict: AssemblyConflict| {
        let first =
            conflict.parts().next().map(|(position, _)| &parts[position_of[uses[position].1]]);
        let network =
            if let Some(Loaded::Network(network)) = first { Some(&**network) } else { None };
        print_infeasible(context, &results::Infeasible::of_assembly(&conflict, network), &conflict)
    };
    if wanted.is_whole() && !wanted.saves_compact(&destination, has_costs) {
        match context.solver.compose(&assembly) {
            Ok(Outcome::Feasible(typing)) => {
                return wanted.deliver_table(&typing, &destination, context);
            }
            Ok(Outcome::Infeasible(conflict)) => return print(conflict),
            Err(AssemblyError::TooManyOpenPorts { .. }) if !wanted.needs_table() => {}
            Err(error) => return Err(error.into()),
        }
    }
    match context.solver.compose_compact(&assembly)? {
        Outcome::Feasible(typing) => wanted.deliver(&typing, &destination, context),
        Outcome::Infeasible(conflict) => print(conflict),
    }
}

/// Whether every part has its costs, once the networks have been given theirs if that is asked.
fn keep_costs(
    parts: &mut [Loaded],
    files: &[PathBuf],
    is_asked: bool,
    is_saved: bool,
    context: &Context,
) -> Result<bool> {
    let has_costs = |part: &Loaded| matches!(part, Loaded::Compact(typing) if typing.has_costs());
    for (part, file) in parts.iter_mut().zip(files).filter(|_| is_asked) {
        if let Loaded::Network(network) = part {
            // An infeasible one stays as it is, and is the conflict.
            let typing = context
                .solver
                .compact_with_costs(network)
                .with_context(|| file.display().to_string())?;
            typing.into_result().into_iter().for_each(|typing| *part = Loaded::Compact(typing));
        } else if !has_costs(part) {
            bail!(
                "{} was saved without its costs: run `type --costs` on its network",
                file.display()
            );
        }
    }
    let lacking = parts.iter().zip(files).find(|(part, _)| !has_costs(part));
    if let Some((part, file)) =
        lacking.filter(|_| is_saved && !is_asked && parts.iter().any(has_costs))
    {
        let why = match part {
            Loaded::Network(_) => "is read without its own unless you add --costs",
            _ => "was saved without its own",
        };
        context.console.warn(format_args!("costs are left out, because {} {why}", file.display()));
    }
    Ok(lacking.is_none())
}
