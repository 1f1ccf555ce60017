//! A table with one assignment of values to ports in each row.

use portflow_typing::{Assignment, PortLabel};

use super::numbers::Numbers;
use super::rows::{Row, Table};
use crate::error::Parsed;
use crate::words::{listed, quoted, suggestion};
use crate::{ReadError, ReadOptions, Source};

/// The rows of a table of assignments.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Assignments {
    rows: Vec<(usize, Assignment)>,
    warnings: Vec<String>,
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
}

/// Reads a table whose header names some of `ports`, and whose rows give them values. An empty cell leaves its port
/// free. Other columns, such as a time, are skipped with a warning. Of `options`, only the decimal mark and the encoding
/// apply.
///
/// # Errors
/// If no column is a port, a column looks like a misspelling of a port that has none, a value is no finite number, or
/// there are no rows.
pub fn read_assignments(
    source: Source,
    ports: &[PortLabel],
    options: &ReadOptions,
) -> Result<Assignments, ReadError> {
    let text = source.load()?.into_text(options)?;
    let mut assignments =
        Assignments { rows: Vec::new(), warnings: Vec::from_iter(text.warning.clone()) };
    text.parse(|content| {
        // The header is the first row that names a port: numbered ports may turn up among the values too.
        let table = Table::open(content, |names| {
            usize::from(names.iter().any(|it| port_of(it, ports).is_some()))
        })?;
        let columns = port_columns(&table, ports)?;
        let skipped =
            listed(table.names.iter().filter(|it| !it.is_empty() && port_of(it, ports).is_none()));
        if !skipped.is_empty() {
            assignments
                .warnings
                .push(format!("{}: skipped {skipped}, which no port is named", text.name));
        }
        let numbers =
            Numbers::new(&table, columns.iter().map(|it| it.0).collect(), options.decimal);
        let (mut line, mut counted_to) = (1, 0);
        table.each_row(|row| {
            let start = row.whole().within(content).map_or(counted_to, |span| span.start);
            line += content[counted_to..start].matches('\n').count();
            counted_to = start;
            assignments.rows.push((line, read_row(row, &columns, &numbers)?));
            Ok(())
        })?;
        if assignments.rows.is_empty() {
            Err(table.fault(None, "there are no rows below the header"))
        } else {
            Ok(())
        }
    })?;
    Ok(assignments)
}

/// The port of this name, or the only one that differs from it by case.
fn port_of<'a>(name: &str, ports: &'a [PortLabel]) -> Option<&'a str> {
    let names = || ports.iter().map(PortLabel::name);
    names().find(|&port| port == name).or_else(|| {
        let mut alike = names().filter(|port| port.eq_ignore_ascii_case(name));
        alike.next().filter(|_| alike.next().is_none())
    })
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
    for (column, name) in others {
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
