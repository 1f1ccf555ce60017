//! Delivering a result: to standard output for a person or a program, or to a file.

use std::fmt::Display;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use anyhow::Result;
use clap::Args;
use portflow::{Network, Witness};
use portflow_io::{Format, WriteError, results};
use serde::Serialize;

use crate::ledger::Ledger;
use crate::output::{chosen_extension, format_of, is_standard_output, write_file_of};
pub(crate) use crate::output::{output_extension, output_format, print, print_either, write_file};
use crate::text::printable;
pub(crate) use crate::text::{listing, write_rows};
use crate::{Context, Kind, Status};

/// A result, in each of its forms.
pub(crate) trait Answer {
    /// For a person. Lists show at most `rows` lines.
    fn plain(&self, output: &mut dyn Write, rows: usize) -> io::Result<()>;

    /// In one of the formats that the command's `-o` accepts, and always as JSON.
    fn write(&self, format: Format, output: &mut dyn Write) -> Result<(), WriteError>;

    /// What `--json` prints.
    fn json(&self, output: &mut dyn Write) -> Result<(), WriteError> {
        self.write(Format::Json, output)
    }

    /// As a map, for a command whose `-o` accepts `geojson`.
    fn geojson(&self, _: &mut dyn Write) -> Result<(), WriteError> {
        Err(io::Error::other("this result has no map").into())
    }

    /// What its JSON is when it is read back, and so which input it may replace.
    fn kind(&self) -> Kind {
        Kind::Other
    }
}

/// The lines of a list that a person sees without `--all`: the whole typing of six ports.
const ROWS: usize = 63;

#[derive(Debug, Default, Args)]
pub(crate) struct OutputArgs {
    /// Write the result to a file, whose extension picks the format; `-` is standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Write as if the file had this extension [default for `-o -`: json]
    #[arg(long, value_name = "EXTENSION", requires = "output")]
    output_format: Option<String>,
    /// Do not shorten long lists
    #[arg(long)]
    all: bool,
}

impl OutputArgs {
    /// Checks `-o` before any work is done. `extensions` are those that suit the result.
    pub(crate) fn destination(&self, extensions: &[&str]) -> Result<Destination<'_>> {
        let rows = if self.all { usize::MAX } else { ROWS };
        let Some(path) = &self.output else { return Ok(Destination { file: None, rows }) };
        let form = match chosen_extension(path, self.output_format.as_deref(), extensions)? {
            "geojson" => Form::Map,
            extension => Form::File(format_of(extension)?),
        };
        Ok(Destination { file: Some((path, form)), rows })
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Form {
    File(Format),
    Map,
}

pub(crate) struct Destination<'a> {
    file: Option<(&'a Path, Form)>,
    rows: usize,
}

impl Destination<'_> {
    /// The format of the file, if there is one.
    pub(crate) fn format(&self) -> Option<Format> {
        if let Some((_, Form::File(format))) = self.file { Some(format) } else { None }
    }

    /// Writes the file if there is one. Standard output gets JSON if that was asked for, and else what no file took.
    pub(crate) fn deliver(&self, context: &Context, answer: &dyn Answer) -> Result<()> {
        let is_printed = |&(path, form): &(&Path, Form)| {
            context.json && is_standard_output(path) && form == Form::File(Format::Json)
        };
        if let Some((path, form)) = self.file.filter(|file| !is_printed(file)) {
            let kind = match form {
                Form::File(Format::Pft) => Kind::Typing,
                Form::File(Format::Json) => answer.kind(),
                _ => Kind::Other,
            };
            write_file_of(kind, context, path, |output| match form {
                Form::File(format) => answer.write(format, output),
                Form::Map => answer.geojson(output),
            })?;
        }
        if self.file.as_ref().is_some_and(is_printed) {
            print(context, |output| answer.write(Format::Json, output))
        } else if context.json {
            print(context, |output| answer.json(output))
        } else if self.file.is_none() {
            print(context, |output| Ok(answer.plain(output, self.rows)?))
        } else {
            Ok(())
        }
    }
}

/// What crosses a flow's cut, in rows that add up to the size of its value.
pub(crate) fn bottleneck(network: &Network, flow: &portflow::Flow) -> impl Iterator<Item = String> {
    flow.cut().into_iter().flat_map(|cut| Ledger::of_flow(network, flow, cut).rows())
}

/// Writes a result as a table if that is the format, and else as JSON.
macro_rules! csv_or_json {
    ($result:expr, $format:expr, $output:expr) => {
        Ok(match $format {
            portflow_io::Format::Csv => $result.write_csv($output),
            _ => portflow_io::results::write_json($output, &$result),
        }?)
    };
}
pub(crate) use csv_or_json;

/// Prints that there is no feasible flow, and points to the question that still has an answer.
pub(crate) fn print_infeasible(
    context: &Context,
    result: &impl Serialize,
    reason: impl Display,
) -> Result<Status> {
    print_either(context, result, format_args!("infeasible: {}", printable(reason)))?;
    if context.originals.includes(Kind::Network) && !context.usage.is_serving() {
        context
            .console
            .note("`portflow serve` lets demands fall short, and finds who goes without");
    }
    Ok(Status::No)
}

pub(crate) fn infeasible(
    context: &Context,
    network: &Network,
    witness: &Witness,
) -> Result<Status> {
    print_infeasible(context, &results::Infeasible::new(network, witness), witness)
}

/// The answer in an outcome, or else a return from the command after printing the witness.
macro_rules! feasible {
    ($context:expr, $network:expr, $outcome:expr) => {
        match $outcome {
            portflow::Outcome::Feasible(answer) => answer,
            portflow::Outcome::Infeasible(witness) => {
                return $crate::answer::infeasible($context, $network, &witness)
            }
        }
    };
}
pub(crate) use feasible;
