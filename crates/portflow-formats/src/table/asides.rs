//! Rows that are for a person and are no data: totals, and the units under a header.

use super::rows::Row;
use crate::number::amount_at;
use crate::words::is_total;

/// What the row is, if it is no arc, no demand and no port. `name` is the column that would name a port.
#[cold]
pub(crate) fn aside(
    row: &Row,
    ends: [usize; 2],
    name: Option<usize>,
    amount: Option<usize>,
) -> Option<&'static str> {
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
        return Some("a row of totals was skipped");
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
    (has_units || is_unitless()).then_some("a row of units was skipped")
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
pub(super) fn is_unit(cell: &str) -> bool {
    const UNITS: &str = "w kw mw gw kva mva kwh mwh gwh a ka pu p.u. % bps kbps mbps gbps mbit gbit vph vpd pcu t kt kg \
        tons tonnes units trips vehicles m3 m³ mcm bcm mmcfd mgd gpm lps cfs bpd";
    const PERIODS: &str = "s sec min h hr hour d day week y yr year lane ln";
    let is_rate = cell.rsplit_once('/').is_some_and(|(what, per)| {
        what.contains(char::is_alphabetic) && is_among(per.trim(), PERIODS)
    });
    is_rate
        || is_among(cell.trim_start_matches("in "), UNITS)
        || in_brackets(cell)
            .is_some_and(|unit| unit.contains(|it: char| it.is_alphabetic() || it == '%'))
}
