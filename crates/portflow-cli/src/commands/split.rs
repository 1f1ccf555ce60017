//! `portflow split`.

use std::collections::HashSet;
use std::path::PathBuf;

use anyhow::{Context as _, Result};
use clap::ArgGroup;
use portflow::{Split, Typing};
use portflow_io::Format;
use serde::Serialize;

use crate::answer::{listing, print_either};
use crate::input::NetworkArgs;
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
    let network = args.input.read.network(&args.input.files, context, false)?;
    let split = match &args.by {
        Some(attribute) => Split::by_attribute(&network, attribute)?,
        None => Split::balanced(&network, args.parts.unwrap_or(1))?,
    };
    let folder = &args.output;
    std::fs::create_dir_all(folder)
        .with_context(|| format!("cannot make the folder {}", folder.display()))?;
    let (mut taken, mut parts) = (HashSet::new(), Vec::new());
    for part in split.parts() {
        let (path, network) = (folder.join(file_name(part.name(), &mut taken)), part.network());
        portflow_io::write_atomically(&path, |output| {
            portflow_io::write_network(network, Format::Json, output)
        })
        .with_context(|| format!("cannot write {}", path.display()))?;
        let file = path.display().to_string();
        if part.has_too_many_ports() {
            let (ports, most) = (part.connected_ports(), Typing::MAX_PORTS);
            context.console.warn(format_args!(
                "{file} has too many ports to type: {ports} are connected, and the limit is {most}"
            ));
        }
        parts.push(Part {
            name: part.name(),
            file,
            nodes: network.declared_nodes().len(),
            ports: network.ports().len(),
        });
    }

    // `compose DIR/*.json` would silently take in the parts of an earlier split.
    let present =
        std::fs::read_dir(folder)?.filter_map(|entry| entry.ok()?.file_name().into_string().ok());
    let mut stale: Vec<String> = present
        .filter(|name| name.ends_with(".json") && !taken.contains(&name.to_lowercase()))
        .collect();
    stale.sort();
    if !stale.is_empty() {
        context.console.warn(format_args!(
            "{} also holds {}, not from this split",
            folder.display(),
            listing(stale, 5)
        ));
    }
    let lines = parts
        .iter()
        .map(|part| format!("{}: {} nodes, {} ports\n", part.file, part.nodes, part.ports));
    let text = format!("{}arcs cut: {}", lines.collect::<String>(), split.cut_arcs().len());
    print_either(
        context,
        &Written { parts, cut_arcs: split.cut_arcs().iter().map(|arc| arc.index()).collect() },
        text,
    )?;
    Ok(Status::Yes)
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
