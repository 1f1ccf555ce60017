//! Asking a question, and delivering its answer: to standard output for a person or a program, or to a file.

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use clap::Args;
use portflow_ask::{Answer, Form, Request};
use portflow_report::Report;

use crate::input::{NetworkArgs, ReadFlags};
use crate::output::{chosen_extension, is_standard_output, print, write_file_of};
use crate::{Context, Status, page};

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
    /// Round the result's numbers to this many decimals [default: exact]
    #[arg(long, value_name = "N")]
    decimals: Option<u8>,
    /// Do not shorten long lists
    #[arg(long)]
    all: bool,
    /// The title of a page or a picture. The help of `report` describes it, for the commands that can write one.
    #[arg(long, value_name = "TEXT", requires = "output", hide = true)]
    title: Option<String>,
}

impl OutputArgs {
    /// For a command that writes no file.
    pub(crate) fn printed(all: bool, decimals: Option<u8>) -> Self {
        Self { all, decimals, ..Self::default() }
    }

    /// Whether GeoJSON is asked for.
    pub(crate) fn is_map(&self) -> bool {
        let extension = self.output.as_deref().and_then(|path| path.extension()?.to_str());
        self.output_format
            .as_deref()
            .or(extension)
            .is_some_and(|it| it.eq_ignore_ascii_case("geojson"))
    }

    /// Checks the request and `-o` before any work is done.
    pub(crate) fn destination(
        &self,
        request: &Request,
        context: &Context,
    ) -> Result<Destination<'_>> {
        let mut extensions: Vec<_> =
            context.asker.forms(request)?.iter().map(|form| form.extension()).collect();
        extensions.extend(page::EXTENSIONS.iter().filter(|_| context.can_draw()));
        let rows = if self.all { usize::MAX } else { ROWS };
        let Some(path) = &self.output else {
            return Ok(Destination { file: None, page: None, rows, decimals: self.decimals });
        };
        let extension = chosen_extension(path, self.output_format.as_deref(), &extensions)?;
        let page = page::EXTENSIONS.contains(&extension).then_some((path.as_path(), extension));
        ensure!(
            page.is_some() || self.title.is_none(),
            "--title is for a page or a picture, and {} is neither",
            path.display()
        );
        Ok(Destination {
            page,
            file: Form::of_extension(extension).map(|form| (path.as_path(), form)),
            rows,
            decimals: self.decimals,
        })
    }
}

pub(crate) struct Destination<'a> {
    file: Option<(&'a Path, Form)>,
    /// A page or a picture instead, with its extension.
    page: Option<(&'a Path, &'static str)>,
    rows: usize,
    decimals: Option<u8>,
}

impl Destination<'_> {
    /// The form of the file, if there is one.
    pub(crate) fn form(&self) -> Option<Form> {
        self.file.map(|(_, form)| form)
    }

    /// Writes the file if there is one. Standard output gets JSON if that was asked for, and else what no file took. The
    /// proof that there is no flow is only printed.
    pub(crate) fn deliver(&self, context: &Context, answer: Answer) -> Result<Status> {
        let answer = answer.decimals(self.decimals);
        let file = self.file.filter(|_| answer.status() != Status::Infeasible);
        let page = self.page.filter(|_| answer.status() != Status::Infeasible);
        if let Some((path, extension)) = page {
            context.draw(
                Report::of_answer(context.asker.solver(), &answer, &context.title())?,
                path,
                extension,
            )?;
        }
        match file {
            Some((path, Form::Json)) if context.json && is_standard_output(path) => {
                print(context, |output| answer.write(Form::Json, output))?;
            }
            None if !context.json && page.is_none() => {
                print(context, |output| Ok(answer.write_text(output, self.rows)?))?
            }
            _ => {
                if let Some((path, form)) = file {
                    write_file_of(answer.kind(form), context, path, |output| {
                        answer.write(form, output)
                    })?;
                }
                if context.json {
                    print(context, |output| answer.write_json(output))?;
                }
            }
        }
        answer.advice().inspect(|advice| context.console().note(advice));
        Ok(answer.status())
    }
}

impl Context {
    /// Reads one part as a request needs it, asks, and delivers the answer.
    pub(crate) fn answer(
        &self,
        request: impl Into<Request>,
        input: &NetworkArgs,
        output: &OutputArgs,
    ) -> Result<Status> {
        self.answer_about(request, &[&input.files], &input.read, output)
    }

    /// The same for any number of parts, each in one file or more.
    pub(crate) fn answer_about(
        &self,
        request: impl Into<Request>,
        files: &[&[PathBuf]],
        read: &ReadFlags,
        output: &OutputArgs,
    ) -> Result<Status> {
        let request = request.into();
        let destination = output.destination(&request, self)?;
        let parts = read.parts(files, request.needs(), self)?;
        destination.deliver(self, self.asker.ask(&request, &parts)?)
    }

    /// Prints an answer.
    pub(crate) fn show(&self, answer: Answer) -> Result<Status> {
        Destination { file: None, page: None, rows: ROWS, decimals: None }.deliver(self, answer)
    }
}
