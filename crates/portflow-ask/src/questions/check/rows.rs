//! The JSON, the table and the list that every kind of check gives: plain, under physics and after losses.

use std::io::{self, Write};

use portflow::{Amount, PortLabel, PortSet};
use portflow_formats::{Cell, TableWriter};
use serde::{Serialize, Serializer};

use crate::json::pieces::{List, Number};
use crate::questions::prelude::Page;

/// The tightest type of a yes, or the violated one of a no.
pub(crate) struct Nearest<'a> {
    pub(crate) set: &'a PortSet,
    pub(crate) value: &'a Amount,
    pub(crate) ends: [&'a Amount; 2],
    pub(crate) room: Amount,
    /// The ports whose values the ends depend on.
    pub(crate) given: Option<&'a PortSet>,
}

/// The verdicts of one kind of check.
pub(crate) trait Verdicts {
    type Verdict;
    /// A last column of the table.
    const COLUMN: Option<&'static str> = None;

    fn ports(&self) -> &[PortLabel];
    fn verdicts(&self) -> &[Self::Verdict];
    /// The line of each verdict, if they come from a table.
    fn lines(&self) -> Option<&[usize]>;
    fn passes(&self, verdict: &Self::Verdict) -> bool;
    fn nearest<'v>(&self, verdict: &'v Self::Verdict) -> Option<Nearest<'v>>;
    /// The fields that this kind adds to a verdict's JSON: after `satisfied`, and at the end.
    fn fields(&self, verdict: &Self::Verdict) -> (impl Serialize, impl Serialize);

    /// How many arcs may be lost.
    fn losses(&self) -> Option<usize> {
        None
    }

    /// Shows `write` the cell of the last column.
    fn with_cell<T>(&self, _: &Self::Verdict, write: impl FnOnce(Option<Cell<'_>>) -> T) -> T {
        write(None)
    }

    fn all_pass(&self) -> bool {
        self.verdicts().iter().all(|verdict| self.passes(verdict))
    }

    fn rows(&self) -> impl Iterator<Item = (Option<usize>, &Self::Verdict)> + Clone {
        let line = |row: usize| self.lines()?.get(row).copied();
        self.verdicts().iter().enumerate().map(move |(row, verdict)| (line(row), verdict))
    }

    /// The one verdict, unless they come from a table.
    fn only(&self) -> Option<&Self::Verdict> {
        if let (None, [only]) = (self.lines(), self.verdicts()) { Some(only) } else { None }
    }

    /// How many pass, and a sentence for each that does not. `condition` ends the first line.
    fn write_list(
        &self,
        page: &mut Page<'_>,
        condition: &str,
        sentence: impl Fn(&Self::Verdict) -> String,
    ) -> io::Result<()> {
        let failures = self.rows().filter(|(_, verdict)| !self.passes(verdict));
        let (count, failed) = (self.verdicts().len(), failures.clone().count());
        writeln!(page, "{} of {count} assignments can be carried{condition}", count - failed)?;
        let lines = failures
            .map(|(line, verdict)| format!("line {}: {}", line.unwrap_or(0), sentence(verdict)));
        page.list(lines, failed)
    }

    fn write_table(&self, output: &mut dyn Write) -> io::Result<()> {
        let header = ["line", "satisfied", "ports", "value", "min", "max", "room"];
        let header: Vec<&str> = header.into_iter().chain(Self::COLUMN).collect();
        let mut table = TableWriter::new(output, &header)?;
        for (line, verdict) in self.rows() {
            let nearest = self.nearest(verdict);
            let set = nearest.as_ref().map(|it| it.set.notation(self.ports()).to_string());
            let mut cells = [Cell::Text(""); 7];
            cells[0] = line.map_or(Cell::Text(""), Cell::Count);
            cells[1] = Cell::Text(if self.passes(verdict) { "yes" } else { "no" });
            if let Some((Nearest { value, ends: [min, max], room, .. }, set)) =
                nearest.as_ref().zip(set.as_ref())
            {
                cells[2] = Cell::Text(set);
                cells[3..].copy_from_slice(&[*value, min, max, room].map(Cell::Amount));
            }
            self.with_cell(verdict, |last| table.row(cells.into_iter().chain(last)))?;
        }
        table.finish()
    }

    /// The one verdict, or `"results"` with one for each row.
    fn write_json<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if let Some(only) = self.only() {
            return row(self, None, only).serialize(serializer);
        }
        let results = List(self.rows().map(|(line, verdict)| row(self, line, verdict)));
        Many { satisfied: self.all_pass(), survive: self.losses(), results }.serialize(serializer)
    }
}

fn row<'a, V: Verdicts + ?Sized>(
    all: &'a V,
    line: Option<usize>,
    verdict: &'a V::Verdict,
) -> impl Serialize {
    let (satisfied, nearest) = (all.passes(verdict), all.nearest(verdict));
    let names = |set: &PortSet| set.iter().map(|port| all.ports()[port].name()).collect();
    let room = Number(nearest.as_ref().map_or(Amount::INFINITY, |it| it.room.clone()));
    let nearest = nearest.map(|Nearest { set, value, ends: [min, max], given, .. }| Type {
        ports: names(set),
        value: value.into(),
        min: min.into(),
        max: max.into(),
        given: given.map(names).unwrap_or_default(),
    });
    let (tightest, violated) = if satisfied { (nearest, None) } else { (None, nearest) };
    let (survive, room) = (all.losses().filter(|_| line.is_none()), satisfied.then_some(room));
    let (first, last) = all.fields(verdict);
    Row { line, satisfied, survive, first, violated, tightest, room, last }
}

#[derive(Serialize)]
struct Many<R> {
    satisfied: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    survive: Option<usize>,
    results: R,
}

#[derive(Serialize)]
struct Row<'a, First, Last> {
    #[serde(skip_serializing_if = "Option::is_none")]
    line: Option<usize>,
    satisfied: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    survive: Option<usize>,
    #[serde(flatten)]
    first: First,
    #[serde(skip_serializing_if = "Option::is_none")]
    violated: Option<Type<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    tightest: Option<Type<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    room: Option<Number>,
    #[serde(flatten)]
    last: Last,
}

#[derive(Serialize)]
struct Type<'a> {
    ports: Vec<&'a str>,
    value: Number,
    min: Number,
    max: Number,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    given: Vec<&'a str>,
}
