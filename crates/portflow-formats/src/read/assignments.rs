//! A table with one assignment of values to ports in each row.

use portflow_typing::{Assignment, PortLabel};

use crate::draft::{Draft, File};
use crate::error::{Parsed, Place};
use crate::formats::gaslib::{self, nomination};
use crate::source::Text;
use crate::table::{NO_ROWS, Numbers, Row, Table, looks_numeric};
use crate::words::{field_key, listed, quoted, suggestion};
use crate::{ReadError, ReadOptions, Source};

/// Columns that tell rows apart, and may do so by numbers.
const LABELS: &str = "label id index row name case scenario snapshot step period time timestamp t \
    date datetime minute hour day week month year";

/// The rows of a table of assignments.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Assignments {
    rows: Vec<(usize, Assignment)>,
    warnings: Vec<String>,
    notes: Vec<String>,
}

impl Assignments {
    /// Each assignment, after the number of its line.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (usize, &Assignment)> + Clone {
        self.rows.iter().map(|(line, assignment)| (*line, assignment))
    }

    /// What was read but is probably not meant, a sentence each.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The choices that were made in reading, such as a sheet, a sentence each.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }
}

/// Reads a table whose header names some of `ports`, and whose rows give them values. An empty cell leaves its port
/// free. Other columns are skipped with a warning. Of `options`, only the decimal mark, the encoding and the sheet apply.
///
/// A GasLib nomination is read too, with a row for each scenario. Each of its flows must be one value, and not a range.
/// They are in the nomination's first unit, unless the options give [another](ReadOptions::flow_unit).
///
/// # Errors
/// If no column is a port, a value is no finite number, or there are no rows. While some port has no column, also if
/// another column could be meant for it: its name is near the port's, or it holds numbers and is no label such as `hour`.
pub fn read_assignments(
    source: Source,
    ports: &[PortLabel],
    options: &ReadOptions,
) -> Result<Assignments, ReadError> {
    // The header is the first row that names a port: numbered ports may turn up among the values too.
    let score = |names: &[String]| usize::from(names.iter().any(|it| port_of(it, ports).is_some()));
    let is_wanted =
        |sheet: &str| Table::open(sheet, true, score).is_ok_and(|it| score(&it.names) > 0);
    let text = source.load()?.into_table(options, &is_wanted)?;
    if nomination::is_nomination(&text.content) {
        return read_scenarios(&text, ports, options);
    }
    let mut assignments = Assignments {
        rows: Vec::new(),
        warnings: Vec::from_iter(text.warning.clone()),
        notes: Vec::from_iter(text.note.clone()),
    };
    text.parse(|content| {
        let mut table = text.table(score)?;
        // An empty cell leaves a port free, which `NaN` may not mean.
        table.hints.has_nan_gaps = false;
        let columns = port_columns(&table, ports)?;
        let skipped =
            listed(table.names.iter().filter(|it| !it.is_empty() && port_of(it, ports).is_none()));
        if !skipped.is_empty() {
            assignments
                .warnings
                .push(format!("{}: skipped {skipped}, which no port is named", text.name));
        }
        let numeric: Vec<_> = columns.iter().map(|it| it.0).collect();
        let numbers = Numbers::new(&table, numeric.clone(), options.decimal);
        let mut lines = Lines::new(content);
        let skipped = table.each_datum(
            &numeric,
            |_| false,
            |row| {
                assignments
                    .rows
                    .push((lines.number(row.whole()), read_row(row, &columns, &numbers)?));
                Ok(())
            },
        )?;
        assignments.warnings.extend(skipped.iter().map(|what| format!("{}: {what}", text.name)));
        if assignments.rows.is_empty() { Err(table.fault(None, NO_ROWS)) } else { Ok(()) }
    })?;
    Ok(assignments)
}

fn read_scenarios(
    text: &Text,
    ports: &[PortLabel],
    options: &ReadOptions,
) -> Result<Assignments, ReadError> {
    let mut draft = Draft::new(options);
    draft.begin_file(&text.name, File::default());
    let unit = options.flow_unit.as_deref().map(gaslib::unit_named).transpose();
    draft.gas_unit = unit.map_err(ReadError::new)?.map(|(_, size)| size);
    let scenarios = text.parse(|content| nomination::assignments(content, ports, &mut draft))?;
    let mut lines = Lines::new(&text.content);
    Ok(Assignments {
        rows: scenarios.into_iter().map(|(place, row)| (lines.number(place), row)).collect(),
        warnings: text.warning.iter().cloned().chain(draft.warnings).collect(),
        notes: draft.notes,
    })
}

/// Counts lines up to places that come in order.
struct Lines<'a> {
    text: &'a str,
    line: usize,
    counted_to: usize,
}

impl<'a> Lines<'a> {
    fn new(text: &'a str) -> Self {
        Self { text, line: 1, counted_to: 0 }
    }

    fn number(&mut self, place: Place) -> usize {
        let start = place.within(self.text).map_or(self.counted_to, |span| span.start);
        self.line += self.text[self.counted_to..start].matches('\n').count();
        self.counted_to = start;
        self.line
    }
}

/// The port of this name, or the only one that differs from it by case or by a unit in brackets.
fn port_of<'a>(name: &str, ports: &'a [PortLabel]) -> Option<&'a str> {
    let names = || ports.iter().map(PortLabel::name);
    let bare = name.split(['(', '[']).next().unwrap_or(name).trim_end();
    names().find(|&port| port == name).or_else(|| {
        let mut alike = names().filter(|port| [name, bare].iter().any(|it| is_alike(port, it)));
        alike.next().filter(|_| alike.next().is_none())
    })
}

fn is_alike(one: &str, other: &str) -> bool {
    one.chars().flat_map(char::to_lowercase).eq(other.chars().flat_map(char::to_lowercase))
}

/// Whether a column could be a port's values. Leaving that port free instead would turn a "no" into a "yes".
fn may_hold_values(table: &Table, column: usize) -> bool {
    let key = field_key(&table.names[column]);
    if LABELS.split(' ').any(|label| label == key) {
        return false;
    }
    let mut has_number = false;
    // A faulty row is reported when reading reaches it.
    _ = table.each_row(|row| {
        has_number = has_number || looks_numeric(row.cell(column));
        Ok(())
    });
    has_number
}

fn port_columns<'a>(table: &Table, ports: &'a [PortLabel]) -> Parsed<Vec<(usize, &'a str)>> {
    let mut free: Vec<_> = ports.iter().map(PortLabel::name).collect();
    let (mut columns, mut others) = (Vec::new(), Vec::new());
    for (column, name) in table.names.iter().enumerate().filter(|(_, name)| !name.is_empty()) {
        match port_of(name, ports) {
            Some(port) if free.contains(&port) => {
                free.retain(|&other| other != port);
                columns.push((column, port));
            }
            Some(port) => {
                return Err(table.fault(
                    Some(column),
                    format_args!("two columns are for the port {}", quoted(port)),
                ));
            }
            None => others.push((column, name)),
        }
    }
    for &(column, name) in &others {
        let hint = suggestion(name, &free);
        if !hint.is_empty() {
            return Err(
                table.fault(Some(column), format_args!("there is no port {}{hint}", quoted(name)))
            );
        }
    }
    if columns.is_empty() {
        return Err(table
            .fault(None, format_args!("the header must name some of the ports {}", listed(free))));
    }
    let stray =
        others.iter().find(|(column, _)| !free.is_empty() && may_hold_values(table, *column));
    if let Some(&(column, name)) = stray {
        return Err(table.fault(Some(column), format_args!(
            "there is no port {}; the ports are {}. To have the column skipped, name it `label`",
            quoted(name),
            listed(ports.iter().map(PortLabel::name))
        )));
    }
    Ok(columns)
}

fn read_row(row: &Row, columns: &[(usize, &str)], numbers: &Numbers) -> Parsed<Assignment> {
    let value = |&(column, port): &(usize, &str)| match numbers.get(row, Some(column))? {
        Some(value) if !value.is_finite() => {
            Err(row.fault(column, "a port's value must be finite"))
        }
        value => Ok(value.map(|value| (port.to_owned(), value))),
    };
    columns.iter().filter_map(|column| value(column).transpose()).collect()
}
