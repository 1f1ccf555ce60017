//! Errors as a person reads them: the place, the cause and what to try.

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};
use portflow::{AssemblyError, Engine, Error, Typing};
use portflow_ask::text::printable;
use portflow_io::ReadError;

use crate::options::Usage;

pub(crate) fn explain(error: &anyhow::Error, usage: &Usage) -> String {
    let read = cause::<ReadError>(error);
    let message = read.map_or_else(|| chain(error), |read| read.cause().to_owned());
    let mut group = Group::with_title(Level::ERROR.primary_title(printable(message)));
    if let Some((read, file)) = read.and_then(|read| Some((read, printable(read.file()?)))) {
        group = match (read.line(), read.line_text()) {
            (Some(line), Some(text)) => {
                let at = AnnotationKind::Primary.span(read.span().unwrap_or(0..text.len()));
                group.element(Snippet::source(text).path(file).line_start(line).annotation(at))
            }
            (line, _) => group.element(line.into_iter().fold(Origin::path(file), Origin::line)),
        };
    }
    if let Some(advice) = advice(error, usage) {
        group = group.element(Level::HELP.message(advice));
    }
    Renderer::styled().render(&[group])
}

fn cause<E: std::error::Error + 'static>(error: &anyhow::Error) -> Option<&E> {
    error.chain().find_map(|cause| cause.downcast_ref())
}

/// Each cause once, although a library error may both show its source and link to it.
fn chain(error: &anyhow::Error) -> String {
    error.chain().skip(1).map(ToString::to_string).fold(error.to_string(), |text, cause| {
        if text.contains(&cause) { text } else { format!("{text}: {cause}") }
    })
}

fn advice(error: &anyhow::Error, usage: &Usage) -> Option<String> {
    const MORE_MEMORY: &str = "--max-memory raises the limit";
    const NO_TABLE: &str = "leave out `--as table`: a compact typing takes any number of ports";
    let cause = match cause::<AssemblyError>(error) {
        Some(AssemblyError::Part { cause, .. }) => cause,
        Some(AssemblyError::OutOfMemory { .. }) => return Some(MORE_MEMORY.to_owned()),
        Some(AssemblyError::TooManyOpenPorts { .. }) => return Some(NO_TABLE.to_owned()),
        _ => cause::<Error>(error)?,
    };
    match cause {
        Error::TooManyPorts { .. } if usage.count("form") > 0 => Some(NO_TABLE.to_owned()),
        Error::TooManyPorts { .. } => fewer_ports(usage),
        Error::OutOfMemory { .. } if matches!(usage.engine(), Engine::Tables | Engine::Paper) => {
            Some(
                "raise --max-memory, or use `--engine auto`, which needs room only for the result"
                    .to_owned(),
            )
        }
        Error::OutOfMemory { .. } if usage.count("all_cuts") > 0 => {
            Some("the listed cuts count too: lower --top, or raise --max-memory".to_owned())
        }
        Error::OutOfMemory { .. } => Some(MORE_MEMORY.to_owned()),
        _ => None,
    }
}

/// A group takes the place of port flags. Beside a file's own ports, such as a gas network's, it would be one port more.
fn fewer_ports(usage: &Usage) -> Option<String> {
    let flagged: usize = ["in", "out", "port"].map(|flag| usage.count(flag)).iter().sum();
    let ways = [
        (usage.count("only") == 0, "ask for single sets with `type --only P,Q`"),
        (
            flagged > Typing::MAX_PORTS,
            "put one group, `--in NAME=NODE,NODE`, in place of several flags",
        ),
        (usage.command() != "flow", "use `portflow flow`, which takes any number of ports"),
    ];
    let ways: Vec<&str> =
        ways.into_iter().filter_map(|(is_new, way)| is_new.then_some(way)).collect();
    (!ways.is_empty()).then(|| ways.join(", or "))
}
