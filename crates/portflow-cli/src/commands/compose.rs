//! `portflow compose`.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::slice;

use anyhow::{Context as _, Result};
use portflow_ask::request::Compose;

use super::shared::TypingArgs;
use crate::answer::OutputArgs;
use crate::input::ReadFlags;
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
    losses: super::shared::SurviveFlags,
    #[command(flatten)]
    model: super::shared::PhysicsFlag,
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
    // A file that is used many times is read once.
    let (mut position_of, mut files) = (HashMap::new(), Vec::new());
    let uses = args.parts.iter().map(|argument| {
        let (label, file) = split_label(argument);
        let position = *position_of.entry(file).or_insert_with(|| {
            files.push(PathBuf::from(file));
            files.len() - 1
        });
        (position, label.map(str::to_owned))
    });
    let compose = Compose::default()
        .physics(args.model.physics)
        .survive(args.losses.survive)
        .reliable(args.losses.reliable.arcs.clone())
        .uses(Vec::from_iter(uses));
    let binding = |text: &String| {
        let ports =
            text.split_once('=').map(|(first, second)| (first.to_owned(), second.to_owned()));
        ports.with_context(|| format!("--bind {text}: write PORT=PORT"))
    };
    let compose = compose.bind(args.bind.iter().map(binding).collect::<Result<Vec<_>>>()?);

    let request = compose.clone().wanted(args.typing.wanted()).into();
    let destination = args.output.destination(&request, context)?;
    let files: Vec<_> = files.iter().map(slice::from_ref).collect();
    let parts = args.read.parts(&files, request.needs(), context)?;
    let request = compose.wanted(args.typing.wanted_at(&destination, context)).into();
    destination.deliver(context, context.asker.ask(&request, &parts)?)
}
