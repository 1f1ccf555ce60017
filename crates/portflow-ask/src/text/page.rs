//! Where an answer is written for a person.

use std::fmt::Display;
use std::io::{self, Write};

use super::{grouped, printable};
use crate::Front;
use crate::asker::{Silent, spelt};

pub(crate) struct Page<'a> {
    output: &'a mut dyn Write,
    /// The most lines that a list shows.
    pub(crate) rows: usize,
    front: &'a dyn Front,
}

impl<'a> Page<'a> {
    pub(crate) fn new(
        output: &'a mut dyn Write,
        rows: usize,
        front: Option<&'a dyn Front>,
    ) -> Self {
        Self { output, rows, front: front.unwrap_or(&Silent) }
    }

    /// See [`spelt`].
    pub(crate) fn spelt(&self, template: &'static str) -> String {
        spelt(self.front, template)
    }

    /// Writes the first of `count` lines, and says how to see the others.
    pub(crate) fn list(
        &mut self,
        lines: impl Iterator<Item: Display>,
        count: usize,
    ) -> io::Result<()> {
        lines.take(self.rows).try_for_each(|line| writeln!(self, "{}", printable(line)))?;
        let how = self.spelt("[all], [json] or [output FILE] gives them all");
        match count.saturating_sub(self.rows) {
            0 => Ok(()),
            more => writeln!(self, "... and {} more; {how}", grouped(more)),
        }
    }

    /// Writes an empty line, a title and a list, unless that is empty.
    pub(crate) fn section(
        &mut self,
        title: impl Display,
        lines: impl ExactSizeIterator<Item = String>,
    ) -> io::Result<()> {
        let count = lines.len();
        if count == 0 {
            return Ok(());
        }
        writeln!(self, "\n{title}:")?;
        self.list(lines, count)
    }
}

impl Write for Page<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.output.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.output.flush()
    }
}
