//! A table with one arc in each row.

use portflow_number::{Amount, Direction};

use super::columns::{Columns, Keys};
use super::numbers::Numbers;
use super::rows::{Row, Table};
use crate::error::{Fault, Parsed};
use crate::read::Domain;
use crate::read::draft::{Draft, Link, direction};
use crate::read::fields::unused_lower_bound;
use crate::words::{quoted, truth};

struct Reader<'t> {
    table: &'t Table<'t>,
    columns: Columns,
    numbers: Numbers<'t>,
    /// A column that may or may not say what is in service.
    status: Option<usize>,
}

pub(super) fn read(table: &Table, draft: &mut Draft) -> Parsed {
    let columns = Columns::new(table, draft.options)?;
    draft.heeds(&["--capacity", "--lower", "--from-column", "--to-column"]);
    draft.domain = columns.domain.or(draft.domain);
    match [columns.upper, columns.lanes].map(|it| it.map(|column| quoted(&table.names[column]))) {
        [Some(upper), Some(lanes)] => draft.capacity_from(format_args!("{upper} times {lanes}")),
        [Some(upper), None] => draft.capacity_from(upper),
        [None, _] => {}
    }
    let unused =
        (0..table.names.len()).filter(|&it| ![columns.lower, columns.upper].contains(&Some(it)));
    unused.filter_map(|it| unused_lower_bound(&table.names[it])).for_each(|it| draft.warn(it));
    let numeric = [columns.upper, columns.lower, columns.lanes].into_iter().flatten().collect();
    let numbers = Numbers::new(table, numeric, draft.options.decimal);
    let reader =
        Reader { table, columns, numbers, status: Keys::new(&table.names).find(&["status"]) };
    table.each_row(|row| reader.read_row(row, draft))
}

impl Reader<'_> {
    #[inline]
    fn read_row(&self, row: &Row, draft: &mut Draft) -> Parsed {
        let columns = &self.columns;
        let ends = columns.ends.map(|end| row.text(Some(end)).map(|name| draft.builder.node(name)));
        if ends.contains(&None) {
            self.check_port(row, draft)?;
        }
        let mut link = Link {
            name: row.text(columns.name),
            ends,
            direction: self.direction(row, ends.contains(&None), draft)?,
            lower: None,
            upper: Amount::ZERO,
            two_way: self.is_two_way(row)?,
        };
        if self.is_in_service(row, draft)? {
            link.lower = self.numbers.get(row, columns.lower)?;
            link.upper = self.upper(row, draft)?;
        }
        draft.add_link(link).map_err(|cause| Fault::at(row.whole(), cause))
    }

    fn name(&self, column: usize) -> impl std::fmt::Display {
        quoted(&self.table.names[column])
    }

    /// In other people's tables, an empty end is likelier a gap than a port.
    fn check_port(&self, row: &Row, draft: &mut Draft) -> Parsed {
        let columns = &self.columns;
        let [from, to] = columns.ends;
        let empty = if row.cell(from).is_empty() { from } else { to };
        let is_named =
            columns.name.is_some_and(|it| self.table.names[it].eq_ignore_ascii_case("name"));
        if !is_named || (!columns.is_ours && columns.domain.is_some()) {
            return Err(row.fault(empty, format_args!(
                "{} is empty; only a table with the columns `name`, `from` and `to` can hold ports",
                self.name(empty)
            )));
        }
        if !columns.is_ours {
            draft.warn("rows with a name and only one end were read as ports");
        }
        Ok(())
    }

    #[inline]
    fn direction(&self, row: &Row, is_port: bool, draft: &mut Draft) -> Parsed<Option<Direction>> {
        let column = self.columns.direction;
        let Some((column, word)) = column.zip(row.text(column)) else { return Ok(None) };
        match direction(word) {
            Ok(found) if is_port || found == Direction::Both => Ok(Some(found)),
            Err(cause) if is_port => Err(row.fault(column, cause)),
            _ => {
                draft.warn(format_args!(
                    "{} was not used where it is not `both`",
                    self.name(column)
                ));
                Ok(None)
            }
        }
    }

    #[inline]
    fn truth(&self, row: &Row, column: Option<usize>) -> Parsed<Option<bool>> {
        let Some((column, word)) = column.zip(row.text(column)) else { return Ok(None) };
        truth(word).map(Some).ok_or_else(|| {
            row.fault(
                column,
                format_args!("{} must be true or false, not {}", self.name(column), quoted(word)),
            )
        })
    }

    #[inline]
    fn is_two_way(&self, row: &Row) -> Parsed<bool> {
        let usual = self.columns.domain == Some(Domain::Power);
        let Some((column, meaning)) = self.columns.two_way else { return Ok(usual) };
        Ok(self.truth(row, Some(column))?.map_or(usual, |value| value == meaning))
    }

    #[inline]
    fn is_in_service(&self, row: &Row, draft: &mut Draft) -> Parsed<bool> {
        if row.text(self.status).and_then(truth) == Some(false) {
            draft.warn(
                "rows whose `status` is 0 were kept; name the column `in_service` to close them",
            );
        }
        let is_in_service = self.truth(row, self.columns.in_service)?.unwrap_or(true);
        if !is_in_service {
            draft.warn("rows that are not in service got the bounds [0, 0]");
        }
        Ok(is_in_service)
    }

    #[inline]
    fn upper(&self, row: &Row, draft: &mut Draft) -> Parsed<Amount> {
        let Some(upper) = self.numbers.get(row, self.columns.upper)? else {
            return Ok(draft
                .missing_capacity(|| self.columns.upper.map_or(row.whole(), |it| row.place(it))));
        };
        let Some(column) = self.columns.lanes else { return Ok(upper) };
        match self.numbers.get(row, Some(column))? {
            Some(lanes) if lanes.is_negative() => {
                Err(row.fault(column, "the number of lanes is negative"))
            }
            Some(lanes) => Ok(upper.checked_mul(&lanes).unwrap_or_default()),
            None => {
                draft.warn("links without a number of lanes were given one lane");
                Ok(upper)
            }
        }
    }
}
