//! Writing to a file or to standard output.

use std::fmt::Display;
use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::Path;
use std::sync::atomic::Ordering;

use anyhow::{Context as _, Result, bail};
use portflow_ask::{Kind, OpenObject};
use portflow_io::{Format, WriteError, results};
use serde::Serialize;

use crate::Context;
use crate::escaping::Escaping;
use crate::interrupt::{Interruptible, deferring};

const BUFFER_BYTES: usize = 1 << 16;

pub(crate) fn is_standard_output(path: &Path) -> bool {
    path == "-"
}

/// The one of `extensions` that `path` has. The file's folder must exist. Standard output takes JSON, or else the first.
pub(crate) fn output_extension<'a>(path: &Path, extensions: &[&'a str]) -> Result<&'a str> {
    chosen_extension(path, None, extensions)
}

/// The same, unless `--output-format` has `asked` for another.
pub(crate) fn chosen_extension<'a>(
    path: &Path,
    asked: Option<&str>,
    extensions: &[&'a str],
) -> Result<&'a str> {
    let usual = extensions.iter().find(|&&known| known == "json").or(extensions.first());
    let given = match asked {
        Some(asked) => Some(asked.trim_start_matches('.').as_ref()),
        None if is_standard_output(path) => usual.map(AsRef::as_ref),
        None => path.extension(),
    };
    let fits = |known: &&str| given.is_some_and(|given| given.eq_ignore_ascii_case(known));
    let refuse = |cause: &dyn Display| bail!("cannot write {}: {cause}", path.display());
    let Some(extension) = extensions.iter().copied().find(fits) else {
        return refuse(&format_args!("this result is written as .{}", extensions.join(", .")));
    };
    match path.parent().filter(|folder| !folder.as_os_str().is_empty() && !folder.is_dir()) {
        Some(folder) => refuse(&format_args!("there is no folder {}", folder.display())),
        None if path.is_dir() && !is_standard_output(path) => refuse(&"it is a folder"),
        None if extension == "pft" && is_standard_output(path) && io::stdout().is_terminal() => {
            refuse(&"a .pft file is not text, so send it to a pipe or a file")
        }
        None => Ok(extension),
    }
}

pub(crate) fn output_format(path: &Path, extensions: &[&str]) -> Result<Format> {
    format_of(output_extension(path, extensions)?)
}

pub(crate) fn format_of(extension: &str) -> Result<Format> {
    Format::for_output(format!("file.{extension}"))
        .with_context(|| format!("the format .{extension} is unknown"))
}

/// Writes a result that may replace no input, and notes it.
pub(crate) fn write_file<T>(
    context: &Context,
    path: &Path,
    write: impl FnOnce(&mut dyn Write) -> Result<T, WriteError>,
) -> Result<T> {
    write_file_of(Kind::Other, context, path, write)
}

/// Writes a file that may replace an input of its own kind, and notes it.
pub(crate) fn write_file_of<T>(
    kind: Kind,
    context: &Context,
    path: &Path,
    write: impl FnOnce(&mut dyn Write) -> Result<T, WriteError>,
) -> Result<T> {
    context.terminal.stopwatch.end_solving();
    if is_standard_output(path) {
        return write_standard_output(context, write).context("cannot write the result");
    }
    context.keep_inputs([path], kind)?;
    let written = write_whole(context, path, write)?;
    context.console().note(format_args!("wrote {}", path.display()));
    Ok(written)
}

/// Writes a file whole or not at all, even after Ctrl-C. The caller has checked that it replaces no input.
pub(crate) fn write_whole<T>(
    context: &Context,
    path: &Path,
    write: impl FnOnce(&mut dyn Write) -> Result<T, WriteError>,
) -> Result<T> {
    context.terminal.stopwatch.end_solving();
    // A pipe leaves nothing behind, and may wait for ever.
    let written = if path.exists() && !path.is_file() {
        portflow_io::write_atomically(path, write)
    } else {
        deferring(|| portflow_io::write_atomically(path, |file| write(&mut Interruptible(file))))
    };
    written.with_context(|| format!("cannot write {}", path.display()))
}

/// `-o -`: the bytes of the file, unless a person is looking. Nothing is printed after them.
fn write_standard_output<T>(
    context: &Context,
    write: impl FnOnce(&mut dyn Write) -> Result<T, WriteError>,
) -> Result<T, WriteError> {
    context.console().end_progress();
    context.has_piped_file.store(true, Ordering::Relaxed);
    let stdout = io::stdout().lock();
    let output: Box<dyn Write> =
        if stdout.is_terminal() { Box::new(Escaping::new(stdout)) } else { Box::new(stdout) };
    let mut output = BufWriter::with_capacity(BUFFER_BYTES, output);
    let written = write(&mut output)?;
    output.flush()?;
    Ok(written)
}

/// Whether an error says only that the reader of standard output has stopped reading.
pub(crate) fn is_closed_pipe(error: &WriteError) -> bool {
    matches!(error, WriteError::Io(error) if error.kind() == io::ErrorKind::BrokenPipe)
}

/// Writes text to standard output, without control characters. Under `--json` it gains any timings.
pub(crate) fn print(
    context: &Context,
    write: impl FnOnce(&mut dyn Write) -> Result<(), WriteError>,
) -> Result<()> {
    context.terminal.stopwatch.end_solving();
    context.console().end_progress();
    if context.has_piped_file.load(Ordering::Relaxed) {
        return Ok(());
    }
    let mut output = BufWriter::with_capacity(BUFFER_BYTES, Escaping::new(io::stdout().lock()));
    let result = if context.json && context.owes_timings.load(Ordering::Relaxed) {
        let mut object = OpenObject::new(&mut output);
        write(&mut object).and_then(|()| {
            let has_timings = object.close("timings", &context.terminal.stopwatch.json())?;
            context.owes_timings.store(!has_timings, Ordering::Relaxed);
            Ok(())
        })
    } else {
        write(&mut output)
    };
    match result.and_then(|()| Ok(output.flush()?)) {
        Err(error) if is_closed_pipe(&error) => Ok(()),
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
        if context.json {
            Ok(results::write_json(output, value)?)
        } else {
            Ok(writeln!(output, "{text}")?)
        }
    })
}
