//! Delivering a result: to standard output for a person or a program, or to a file.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context as _, Result, bail};
use clap::Args;
use portflow::{ArcId, Network, Witness};
use portflow_io::{Format, WriteError};
use serde::Serialize;

use crate::json::{self, Number, Side};
use crate::{Context, Status};

/// A result, in each of its forms.
pub(crate) trait Answer {
    /// For a person. Lists show at most `rows` lines.
    fn plain(&self, output: &mut dyn Write, rows: usize) -> io::Result<()>;

    /// In one of the formats that the command's `-o` accepts, and always as JSON.
    fn write(&self, format: Format, output: &mut dyn Write) -> Result<(), WriteError>;
}

/// The lines of a list that a person sees without `--all`: the whole typing of six ports.
const ROWS: usize = 63;

#[derive(Debug, Default, Args)]
pub(crate) struct OutputArgs {
    /// Write the result to a file, whose extension picks the format
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Do not shorten long lists
    #[arg(long)]
    all: bool,
}

impl OutputArgs {
    /// Checks `-o` before any work is done. `extensions` are those that suit the result.
    pub(crate) fn destination(&self, extensions: &[&str]) -> Result<Destination<'_>> {
        let file = self
            .output
            .as_deref()
            .map(|path| output_format(path, extensions).map(|format| (path, format)));
        Ok(Destination { file: file.transpose()?, rows: if self.all { usize::MAX } else { ROWS } })
    }
}

pub(crate) struct Destination<'a> {
    file: Option<(&'a Path, Format)>,
    rows: usize,
}

impl Destination<'_> {
    /// Writes the file if there is one. Standard output gets JSON if that was asked for, and else what no file took.
    pub(crate) fn deliver(&self, context: &Context, answer: &dyn Answer) -> Result<()> {
        if let Some((path, format)) = self.file {
            write_file(context, path, |output| answer.write(format, output))?;
        }
        if context.json {
            print(context, |output| answer.write(Format::Json, output))
        } else if self.file.is_none() {
            print(context, |output| Ok(answer.plain(output, self.rows)?))
        } else {
            Ok(())
        }
    }
}

/// The one of `extensions` that `path` has. The file's folder must exist.
pub(crate) fn output_extension<'a>(path: &Path, extensions: &[&'a str]) -> Result<&'a str> {
    let fits =
        |known: &&str| path.extension().is_some_and(|given| given.eq_ignore_ascii_case(known));
    let Some(extension) = extensions.iter().copied().find(fits) else {
        bail!(
            "cannot write {}: this result is written as .{}",
            path.display(),
            extensions.join(", .")
        );
    };
    if let Some(folder) =
        path.parent().filter(|folder| !folder.as_os_str().is_empty() && !folder.is_dir())
    {
        bail!("cannot write {}: there is no folder {}", path.display(), folder.display());
    }
    Ok(extension)
}

pub(crate) fn output_format(path: &Path, extensions: &[&str]) -> Result<Format> {
    output_extension(path, extensions)?;
    Format::for_output(path)
        .with_context(|| format!("cannot write {}: the format is unknown", path.display()))
}

pub(crate) fn write_file<T>(
    context: &Context,
    path: &Path,
    write: impl FnOnce(&mut dyn Write) -> Result<T, WriteError>,
) -> Result<T> {
    let written = portflow_io::write_atomically(path, write)
        .with_context(|| format!("cannot write {}", path.display()))?;
    context.console.note(format_args!("wrote {}", path.display()));
    Ok(written)
}

/// Writes to standard output. A reader that has stopped reading is no error.
pub(crate) fn print(
    context: &Context,
    write: impl FnOnce(&mut dyn Write) -> Result<(), WriteError>,
) -> Result<()> {
    context.console.end_progress();
    let mut output = BufWriter::with_capacity(1 << 16, io::stdout().lock());
    match write(&mut output).and_then(|()| Ok(output.flush()?)) {
        Err(WriteError::Io(error)) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        result => result.context("cannot write the result"),
    }
}

/// Prints JSON or a sentence, whichever was asked for.
pub(crate) fn print_either(
    context: &Context,
    value: &impl Serialize,
    text: impl Display,
) -> Result<()> {
    print(context, |output| {
        if context.json { json::write(output, value) } else { writeln!(output, "{text}") }
            .map_err(WriteError::from)
    })
}

/// The first `most` items, joined by commas.
pub(crate) fn listing(items: impl IntoIterator<Item: Display>, most: usize) -> String {
    let mut items = items.into_iter();
    let shown: Vec<String> = items.by_ref().take(most).map(|item| item.to_string()).collect();
    match (shown.is_empty(), items.next()) {
        (true, _) => "none".to_owned(),
        (false, None) => shown.join(", "),
        (false, Some(_)) => format!("{}, ...", shown.join(", ")),
    }
}

/// The arcs of a cut that a person would blame: not those inside a node capacity, nor one-way arcs that point back.
pub(crate) fn bottleneck<'a>(
    network: &'a Network,
    flow: &'a portflow::Flow,
) -> impl Iterator<Item = String> + 'a {
    let arcs = flow.cut().into_iter().flat_map(|cut| cut.arcs());
    let is_blamed = |&&arc: &&ArcId| {
        !flow.arcs()[arc.index()].is_zero() || network.arc(arc).bounds().upper().is_zero()
    };
    arcs.filter(is_blamed)
        .map(|&arc| format!("{} ({})", network.arc(arc), flow.arcs()[arc.index()]))
}

/// Writes at most `rows` of `count` lines, and says how to see the others.
pub(crate) fn write_rows(
    output: &mut dyn Write,
    lines: impl Iterator<Item: Display>,
    count: usize,
    rows: usize,
) -> io::Result<()> {
    lines.take(rows).try_for_each(|line| writeln!(output, "{line}"))?;
    match count.saturating_sub(rows) {
        0 => Ok(()),
        more => writeln!(output, "... and {more} more; --all, --json or -o FILE gives them all"),
    }
}

#[derive(Serialize)]
pub(crate) struct WitnessJson<'a> {
    #[serde(flatten)]
    side: Side<'a>,
    shortfall: Number,
    must: &'static str,
    required: Number,
    possible: Number,
    reason: String,
}

impl<'a> WitnessJson<'a> {
    pub(crate) fn new(network: &'a Network, witness: &Witness) -> Self {
        Self {
            side: Side::new(network, witness.nodes(), witness.arcs()),
            shortfall: Number(witness.shortfall()),
            must: if witness.is_overfull() { "enter" } else { "leave" },
            required: witness.required().into(),
            possible: witness.possible().into(),
            reason: witness.to_string(),
        }
    }
}

/// The result of any command on something that has no feasible flow.
#[derive(Serialize)]
pub(crate) struct Infeasible<W> {
    feasible: bool,
    /// The fields of the command's usual answer, so that a program which reads only those sees a "no".
    #[serde(flatten)]
    verdicts: BTreeMap<&'static str, bool>,
    witness: W,
}

impl<W: Serialize> Infeasible<W> {
    pub(crate) fn new(witness: W) -> Self {
        Self { feasible: false, verdicts: BTreeMap::new(), witness }
    }

    pub(crate) fn denying(self, fields: &[&'static str]) -> Self {
        Self { verdicts: fields.iter().map(|&field| (field, false)).collect(), ..self }
    }

    pub(crate) fn print(&self, context: &Context, reason: impl Display) -> Result<Status> {
        print_either(context, self, format_args!("infeasible: {reason}"))?;
        Ok(Status::No)
    }
}

pub(crate) fn infeasible(
    context: &Context,
    network: &Network,
    witness: &Witness,
) -> Result<Status> {
    Infeasible::new(WitnessJson::new(network, witness)).print(context, witness)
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
