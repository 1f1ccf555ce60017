//! Errors as a person reads them: the place, the cause and what to try.

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};
use portflow::{AssemblyError, Error};
use portflow_io::ReadError;

pub(crate) fn explain(error: &anyhow::Error) -> String {
    let read = error.downcast_ref::<ReadError>();
    let message = read.map_or_else(|| chain(error), |read| read.cause().to_owned());
    let mut group = Group::with_title(Level::ERROR.primary_title(message));
    if let Some((read, file)) = read.and_then(|read| Some((read, read.file()?))) {
        group = match (read.line(), read.line_text()) {
            (Some(line), Some(text)) => {
                let at = AnnotationKind::Primary.span(read.span().unwrap_or(0..text.len()));
                group.element(Snippet::source(text).path(file).line_start(line).annotation(at))
            }
            (line, _) => group.element(line.into_iter().fold(Origin::path(file), Origin::line)),
        };
    }
    if let Some(advice) = advice(error) {
        group = group.element(Level::HELP.message(advice));
    }
    Renderer::styled().render(&[group])
}

/// Each cause once, although a library error may both show its source and link to it.
fn chain(error: &anyhow::Error) -> String {
    error.chain().skip(1).map(ToString::to_string).fold(error.to_string(), |text, cause| {
        if text.contains(&cause) { text } else { format!("{text}: {cause}") }
    })
}

fn advice(error: &anyhow::Error) -> Option<&'static str> {
    let cause = match error.downcast_ref::<AssemblyError>() {
        Some(AssemblyError::Part { cause, .. }) => cause,
        Some(AssemblyError::OutOfMemory { .. }) => return Some("--max-memory raises the limit"),
        _ => error.chain().find_map(|cause| cause.downcast_ref::<Error>())?,
    };
    match cause {
        Error::TooManyPorts { .. } => Some(
            "ask for single sets with `type --only P,Q`, join nodes into one port with `--in NAME=NODE,NODE`, or use \
             `portflow flow`, which takes any number of ports",
        ),
        Error::OutOfMemory { .. } => {
            Some("raise --max-memory, or use `--engine auto`, which needs room only for the result")
        }
        _ => None,
    }
}
