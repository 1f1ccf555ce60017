//! Rows that are for a person and are no data: totals, and the units under a header.

use super::layout::Table;
use super::rows::Row;
use crate::error::Parsed;
use crate::number::amount_at;
use crate::words::is_total;

const TOTALS: &str = "a row of totals was skipped";
const UNITS: &str = "a row of units was skipped";
const FOOTNOTE: &str = "a row that holds only a remark was skipped";
const ECHO: &str = "a row that repeats the header was skipped";

impl Table<'_> {
    /// Visits each row that is data, in a table with one thing in each row, and says what else there was.
    ///
    /// The `numeric` columns hold the data, and the others are labels. A row is one of totals if a label says so, unless it
    /// `is_named` so for a reason.
    pub(crate) fn each_datum(
        &self,
        numeric: &[usize],
        mut is_named: impl FnMut(&Row) -> bool,
        mut visit: impl FnMut(&Row) -> Parsed,
    ) -> Parsed<Vec<&'static str>> {
        let mut is_label = vec![true; self.names.len()];
        numeric.iter().for_each(|&column| is_label[column] = false);
        let labels: Vec<_> = (0..is_label.len()).filter(|&it| is_label[it]).collect();
        let mut skipped = Vec::new();
        self.each_row(|row| {
            let data = || numeric.iter().filter(|&&it| !is_blank(row.cell(it)));
            let is_echo = |&column: &usize| {
                row.cell(column) == self.names[column] && amount_at(row.cell(column)).is_err()
            };
            let has_unit = |&column: &usize| is_unit(row.cell(column));
            let aside = match data().next() {
                None if is_named(row) => None,
                None if is_dashes(row) => Some(UNITS),
                None => is_footnote(row, self.names.len()).then_some(FOOTNOTE),
                Some(_) if data().all(is_echo) => Some(ECHO),
                Some(_) if data().all(|it| has_unit(it) || is_echo(it)) => Some(UNITS),
                Some(_) => {
                    let says_total = labels.iter().any(|&it| is_total(row.cell(it)));
                    (says_total && !is_named(row)).then_some(TOTALS)
                }
            };
            let Some(aside) = aside else { return visit(row) };
            // Skipping this unit would make a share a hundred times too large.
            let is_percent =
                |&&it: &&usize| row.cell(it).contains('%') && !self.names[it].contains('%');
            if let Some(&column) = numeric.iter().find(is_percent).filter(|_| aside == UNITS) {
                return Err(
                    row.fault(column, "a row of units is not obeyed: put `%` in the header")
                );
            }
            skipped.extend((!skipped.contains(&aside)).then_some(aside));
            Ok(())
        })?;
        Ok(skipped)
    }
}

/// Whether a row says that no column has a unit.
fn is_dashes(row: &Row) -> bool {
    row.filled() > 0 && (0..row.len()).all(|column| is_blank(row.cell(column)))
}

/// Whether a row is one cell of text in a wider table, such as a source.
fn is_footnote(row: &Row, width: usize) -> bool {
    row.len() == 1 && width > 1 && !row.cell(0).starts_with(|it: char| it.is_ascii_digit())
}

/// What the row is, if it is no arc, no demand and no port. `name` is the column that would name a port.
#[cold]
pub(crate) fn aside(
    table: &Table,
    row: &Row,
    ends: [usize; 2],
    name: Option<usize>,
    amount: Option<usize>,
) -> Option<&'static str> {
    // A header comes again on each page, or where its cells are merged over two rows.
    let is_echo = |column: usize| row.cell(column) == table.names[column];
    if ends.into_iter().all(is_echo)
        && amount.is_some_and(|it| is_echo(it) || is_unit(row.cell(it)))
    {
        return Some(ECHO);
    }
    let ends = ends.map(|column| row.cell(column));
    let says_total =
        |cell: &str| cell.split([' ', '(']).next().is_some_and(is_total) || is_total(cell);
    let is_port = row.text(name).is_some_and(|name| !is_blank(name))
        && ends.iter().any(|end| !end.is_empty());
    let has_total = (0..row.len()).any(|column| says_total(row.cell(column)));
    let has_no_nodes = ends.iter().all(|end| is_blank(end) || says_total(end));
    if has_total
        && has_no_nodes
        && !is_port
        && (ends.into_iter().any(is_blank) || ends[0] == ends[1])
    {
        return Some(TOTALS);
    }
    let is_heading = |end: &&str| {
        is_blank(end)
            || in_brackets(end).is_some()
            || is_among(end, "id name text unit units node bus no.")
    };
    let cells = || (0..row.len()).map(|column| row.cell(column));
    // A dash stands where a column has no unit.
    let is_unitless = || {
        ends.into_iter().all(is_blank)
            && cells().any(|cell| !cell.is_empty() && is_blank(cell))
            && !cells().any(|cell| amount_at(cell).is_ok())
    };
    let has_units = row.text(amount).is_some_and(is_unit) && ends.iter().all(is_heading);
    (has_units || is_unitless()).then_some(UNITS)
}

/// Whether a row deserves the closer look of [`aside`]. Nearly every row of data fails at a first byte or a length.
#[inline(always)]
pub(super) fn may_be_aside([from, to]: [&str; 2], amount: &str) -> bool {
    from.is_empty()
        || to.is_empty()
        || to.starts_with(['-', ':'])
        || amount.as_bytes().first().is_some_and(|byte| !(b'-'..=b'9').contains(byte))
        || from.len() > 2 && from.len() == to.len() && from == to
}

/// Nothing, a dash, or the rule under a Markdown table's header.
fn is_blank(cell: &str) -> bool {
    cell.chars().all(|letter| "-–—:".contains(letter))
}

fn in_brackets(cell: &str) -> Option<&str> {
    cell.strip_prefix(['(', '['])?.strip_suffix([')', ']'])
}

fn is_among(word: &str, list: &str) -> bool {
    list.split(' ').any(|other| word.eq_ignore_ascii_case(other))
}

/// Whether a cell is a unit of flow, such as `MW`, `[t]` or `veh/h`.
pub(crate) fn is_unit(cell: &str) -> bool {
    const FLOWS: &str = "$ € £ eur usd w kw mw gw kva mva kwh mwh gwh a ka pu p.u. % bps kbps mbps gbps mbit gbit vph vpd pcu t kt kg \
        h hr hours tons tonnes units trips vehicles m3 m³ mcm bcm mmcfd mgd gpm lps cfs bpd";
    const PERIODS: &str = "s sec min h hr hour d day week y yr year lane ln";
    let is_rate = cell.rsplit_once('/').is_some_and(|(what, per)| {
        what.contains(|it: char| it.is_alphabetic() || "$€£".contains(it))
            && (is_among(per.trim(), PERIODS) || is_among(per.trim(), FLOWS))
    });
    (is_rate && !cell.trim_start_matches('#').eq_ignore_ascii_case("n/a"))
        || is_among(cell.trim_start_matches("in "), FLOWS)
        || in_brackets(cell)
            .is_some_and(|unit| unit.contains(|it: char| it.is_alphabetic() || it == '%'))
}
