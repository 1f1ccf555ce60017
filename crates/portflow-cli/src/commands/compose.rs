//! `portflow compose`.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::slice;

use anyhow::{Context as _, Result, bail};
use portflow::{Assembly, Outcome, Part};
use serde::Serialize;

use super::types::{EXTENSIONS, print_conflict};
use crate::answer::{Infeasible, OutputArgs};
use crate::input::{Loaded, ReadFlags};
use crate::json::{Number, Side};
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
    output: OutputArgs,
    #[command(flatten)]
    read: ReadFlags,
}

#[derive(Serialize)]
struct Witness<'a> {
    parts: Vec<&'a str>,
    ports: &'a [String],
    shortfall: Number,
    /// For a part that is a network with no feasible flow of its own.
    #[serde(flatten)]
    side: Option<Side<'a>>,
    reason: String,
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
    let destination = args.output.destination(EXTENSIONS)?;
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
    let mut parts =
        args.read.parts(&files.iter().map(slice::from_ref).collect::<Vec<_>>(), context)?;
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

    let mut assembly = Assembly::new();
    for &(label, file) in &uses {
        let part: Part<'_> = match &parts[position_of[file]] {
            Loaded::Network(network) => Part::Network(network),
            Loaded::Typing(typing) => typing.into(),
            Loaded::Contract(_) => continue,
        };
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
    match context.solver.compose(&assembly)? {
        Outcome::Feasible(typing) => destination.deliver(context, &typing).map(|()| Status::Yes),
        Outcome::Infeasible(conflict) => {
            let side = conflict.witness().zip(conflict.parts().next()).and_then(
                |(witness, (position, _))| {
                    let Loaded::Network(network) = &parts[position_of[uses[position].1]] else {
                        return None;
                    };
                    Some(Side::new(network, witness.nodes(), witness.arcs()))
                },
            );
            let (parts, ports) =
                (conflict.parts().map(|(_, name)| name).collect(), conflict.ports());
            let witness = Witness {
                parts,
                ports,
                shortfall: conflict.shortfall().into(),
                side,
                reason: conflict.to_string(),
            };
            Infeasible::new(witness).print(context, &conflict)
        }
    }
}
