//! `portflow split`.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use anyhow::{Context as _, Result, bail};
use clap::ArgGroup;
use portflow::Split;
use portflow_ask::Kind;
use portflow_ask::text::{grouped, listing, printable};
use portflow_io::Format;
use serde::Serialize;

use crate::input::NetworkArgs;
use crate::output::{is_standard_output, print_either, write_whole};
use crate::{Context, Status};

#[derive(Debug, clap::Args)]
#[command(group = ArgGroup::new("how").required(true))]
pub(crate) struct Args {
    /// One part for each value of this node attribute, such as area
    #[arg(long, value_name = "ATTRIBUTE", group = "how")]
    by: Option<String>,
    /// This many parts of similar size, with few arcs between them
    #[arg(long, value_name = "N", group = "how")]
    parts: Option<usize>,
    /// The folder for the parts, which is made if need be
    #[arg(short, long, value_name = "DIR")]
    output: PathBuf,
    /// Keep each arc with an efficiency whole, so that the parts compose under physics
    #[arg(long, visible_alias = "dc")]
    physics: bool,
    #[command(flatten)]
    input: NetworkArgs,
}

#[derive(Serialize)]
struct Written<'a> {
    parts: Vec<Part<'a>>,
    cut_arcs: Vec<usize>,
}

#[derive(Serialize)]
struct Part<'a> {
    name: &'a str,
    file: String,
    nodes: usize,
    ports: usize,
}

pub(super) fn run(args: &Args, context: &Context) -> Result<Status> {
    let folder = &args.output;
    if is_standard_output(folder) {
        bail!("`split` writes a file for each part, so -o needs a folder");
    }
    let network = args.input.copy(context)?;
    let count = args.parts.unwrap_or(1);
    let split = match (&args.by, args.physics) {
        (Some(attribute), false) => Split::by_attribute(&network, attribute)?,
        (Some(attribute), true) => Split::by_attribute_under_physics(&network, attribute)?,
        (None, false) => Split::balanced(&network, count)?,
        (None, true) => Split::balanced_under_physics(&network, count)?,
    };
    let mut taken = HashSet::new();
    let paths = split.parts().iter().map(|part| folder.join(file_name(part.name(), &mut taken)));
    let paths: Vec<PathBuf> = paths.collect();
    context.keep_inputs(paths.iter().map(PathBuf::as_path), Kind::Other)?;
    std::fs::create_dir_all(folder)
        .with_context(|| format!("cannot make the folder {}", folder.display()))?;

    let mut parts = Vec::new();
    for (part, path) in split.parts().iter().zip(paths) {
        let network = part.network();
        write_whole(context, &path, |file| {
            portflow_io::write_network(network, Format::Json, file)
        })?;
        parts.push(Part {
            name: part.name(),
            file: path.display().to_string(),
            nodes: network.declared_nodes().len(),
            ports: network.ports().len(),
        });
    }
    warn_of_others(context, folder, &taken)?;

    let lines = parts.iter().map(|Part { file, nodes, ports, .. }| {
        format!("{}: {} nodes, {} ports\n", printable(file), grouped(nodes), grouped(ports))
    });
    let text =
        format!("{}arcs cut: {}", lines.collect::<String>(), grouped(split.cut_arcs().len()));
    let cut_arcs = split.cut_arcs().iter().map(|arc| arc.index()).collect();
    print_either(context, &Written { parts, cut_arcs }, text)?;
    Ok(Status::Yes)
}

/// `compose DIR/*.json` would silently take in the parts of an earlier split.
fn warn_of_others(context: &Context, folder: &Path, written: &HashSet<String>) -> Result<()> {
    let present =
        std::fs::read_dir(folder)?.filter_map(|entry| entry.ok()?.file_name().into_string().ok());
    let mut others: Vec<String> = present
        .filter(|name| name.ends_with(".json") && !written.contains(&name.to_lowercase()))
        .collect();
    others.sort();
    if !others.is_empty() {
        let (folder, others) = (folder.display(), listing(others, 5));
        context.console().warn(format_args!("{folder} also holds {others}, not from this split"));
    }
    Ok(())
}

/// A name that stays inside the folder, and is new even where case does not count.
fn file_name(part: &str, taken: &mut HashSet<String>) -> String {
    let safe: String = part
        .chars()
        .take(48)
        .map(|letter| if letter.is_alphanumeric() { letter } else { '_' })
        .collect();
    let mut stem = if safe.is_empty() { "part".to_owned() } else { safe };
    let length = stem.len();
    for copy in 2.. {
        if taken.insert(format!("{stem}.json").to_lowercase()) {
            break;
        }
        stem.replace_range(length.., &format!("-{copy}"));
    }
    stem + ".json"
}
