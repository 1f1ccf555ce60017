//! Numbers with decimal commas, thousands separators and currency signs.

use std::cell::OnceCell;

use portflow_number::Amount;

use super::layout::Table;
use super::rows::Row;
use crate::DecimalMark::{self, Comma, Point};
use crate::error::Parsed;
use crate::number::{amount, digits};
use crate::spelling::DECIMAL;
use crate::words::quoted;

/// Reads the cells of a table's numeric columns.
pub(crate) struct Numbers<'t> {
    table: &'t Table<'t>,
    columns: Vec<usize>,
    asked: Option<DecimalMark>,
    /// Whether `1.200` can only be a decimal here.
    trusts_points: bool,
    /// The mark that the table's clear numbers use, worked out when an unclear one needs it.
    inferred: OnceCell<Option<DecimalMark>>,
    /// The first currency that a cell has named.
    currency: OnceCell<&'static str>,
}

impl<'t> Numbers<'t> {
    pub(crate) fn new(table: &'t Table, columns: Vec<usize>, asked: Option<DecimalMark>) -> Self {
        let asked = asked.filter(|_| !table.hints.has_plain_numbers);
        let may_hold_commas = match table.separator {
            _ if table.hints.has_plain_numbers => false,
            b';' => true,
            b',' => table.body.contains('"'),
            _ => table.body.contains(','),
        };
        let trusts_points = asked.map_or(!may_hold_commas, |mark| mark == Point);
        Self {
            table,
            columns,
            asked,
            trusts_points,
            inferred: OnceCell::new(),
            currency: OnceCell::new(),
        }
    }

    /// The number in a cell, or `None` if it is empty or the table has no such column.
    #[inline(always)]
    pub(crate) fn get(&self, row: &Row, column: Option<usize>) -> Parsed<Option<Amount>> {
        let Some((column, cell)) = column.zip(row.text(column)) else { return Ok(None) };
        let unsigned = cell.strip_prefix('-').unwrap_or(cell);
        match digits(unsigned).and_then(|size| i64::try_from(size).ok()) {
            Some(size) => Ok(Some((if unsigned.len() < cell.len() { -size } else { size }).into())),
            None if self.table.is_gap(cell) => Ok(None),
            None => self.read(cell).map(Some).map_err(|cause| row.fault(column, cause)),
        }
    }

    /// The number that some text of the table spells.
    #[inline]
    pub(crate) fn read(&self, cell: &str) -> Result<Amount, String> {
        // Only a point before exactly three digits can group thousands.
        let may_group = || self.asked.is_some() || cell.bytes().nth_back(3) == Some(b'.');
        match cell.parse() {
            Ok(value) if self.trusts_points || !may_group() => Ok(value),
            _ => self.localized(cell),
        }
    }

    #[cold]
    fn localized(&self, cell: &str) -> Result<Amount, String> {
        if let Some((currency, _)) = without_currency(cell)
            && let first = *self.currency.get_or_init(|| currency)
            && first != currency
        {
            return Err(format!("{} is not in {first}, as an earlier cell is", quoted(cell)));
        }
        match (read_with(cell, Point), read_with(cell, Comma), self.asked) {
            (None, None, _) => amount(cell),
            (Some(value), _, Some(Point)) | (_, Some(value), Some(Comma)) => Ok(value),
            (_, _, Some(_)) => {
                Err(format!("{} does not fit the mark that {DECIMAL} gives", quoted(cell)))
            }
            (Some(value), None, None) | (None, Some(value), None) => Ok(value),
            (Some(point), Some(comma), None) if point == comma => Ok(point),
            (Some(point), Some(comma), None) => match self.inferred.get_or_init(|| self.infer()) {
                Some(Point) => Ok(point),
                Some(Comma) => Ok(comma),
                None => Err(format!(
                    "{} is {point} with {}, and {comma} with {}: give one of them",
                    quoted(cell),
                    DECIMAL.with("point"),
                    DECIMAL.with("comma")
                )),
            },
        }
    }

    fn infer(&self) -> Option<DecimalMark> {
        let (mut points, mut commas, mut any_comma) = (false, false, false);
        // A faulty row ends the evidence, and is reported when reading reaches it.
        let _ = self.table.each_row(|row| {
            for cell in self.columns.iter().map(|&column| row.cell(column)) {
                let [point, comma] = [Point, Comma].map(|mark| read_with(cell, mark).is_some());
                points |= point && !comma;
                commas |= comma && !point;
                any_comma |= cell.contains(',');
            }
            Ok(())
        });
        match (points, commas) {
            (true, false) => Some(Point),
            (false, true) => Some(Comma),
            // Spreadsheets separate with semicolons where the decimal mark is a comma.
            (false, false) if !any_comma && self.table.separator != b';' => Some(Point),
            _ => None,
        }
    }
}

/// Whether a cell is a number under some decimal mark, or a percentage.
pub(crate) fn looks_numeric(cell: &str) -> bool {
    let cell = cell.trim_end_matches('%').trim_end();
    [Point, Comma].into_iter().any(|mark| read_with(cell, mark).is_some())
        || amount(&cell.replace([',', '.', ' '], "")).is_ok()
}

/// The currency of a cell that a spreadsheet has formatted as money, and its number. Accountants put a negative amount in
/// brackets, and write a dash for 0.
fn without_currency(cell: &str) -> Option<(&'static str, String)> {
    const CURRENCIES: &str = "US$ R$ A$ C$ $ € £ ¥ ￥ ₹ ₩ ₽ ₺ zł Kč kr. kr USD EUR GBP CHF JPY CNY INR CAD AUD SEK NOK DKK PLN";
    let currency = CURRENCIES.split(' ').find(|&sign| cell.contains(sign))?;
    let (before, after) = cell.split_once(currency)?;
    if [before, after].iter().all(|side| side.contains(|it: char| it.is_ascii_digit())) {
        return None;
    }
    let number = [before.trim(), after.trim()].concat();
    let debt = number.strip_prefix('(').and_then(|rest| rest.strip_suffix(')'));
    let number = debt.map(|debt| format!("-{}", debt.trim())).unwrap_or(number);
    Some((currency, if number == "-" { "0".to_owned() } else { number }))
}

/// The cell's value if it is well formed with this decimal mark.
fn read_with(cell: &str, mark: DecimalMark) -> Option<Amount> {
    let bare = without_currency(cell).map(|(_, number)| number);
    let cell = bare.as_deref().unwrap_or(cell);
    let (decimal, grouping) = if mark == Point { ('.', ',') } else { (',', '.') };
    let (signed, fraction) = cell.split_once(decimal).unwrap_or((cell, ""));
    if fraction.contains([',', '.']) {
        return None;
    }
    let whole = signed.trim_start_matches(['-', '+', '−', '–']);
    let is_grouping = |letter| letter == grouping || " \u{a0}\u{202f}\u{2009}'’_".contains(letter);
    let groups: Vec<_> = whole.split(is_grouping).collect();
    if groups.len() > 1 && !is_well_grouped(&groups) {
        return None;
    }
    let point = if signed.len() < cell.len() { "." } else { "" };
    amount(&[&signed[..signed.len() - whole.len()], &groups.concat(), point, fraction].concat())
        .ok()
}

/// `1,234,567`, or the Indian `12,34,567`.
fn is_well_grouped(groups: &[&str]) -> bool {
    let [first, middle @ .., last] = groups else { return false };
    let has_groups_of =
        |size| first.len() <= size && middle.iter().all(|group| group.len() == size);
    groups.iter().all(|group| group.bytes().all(|byte| byte.is_ascii_digit()))
        && !first.is_empty()
        && !first.starts_with('0')
        && last.len() == 3
        && (has_groups_of(3) || has_groups_of(2))
}
