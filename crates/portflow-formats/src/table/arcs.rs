//! A table with one arc in each row.

use portflow_number::{Amount, Direction};

use super::asides::{aside, is_unit, may_be_aside};
use super::columns::{Columns, Factor};
use super::details::Details;
use super::header::Keys;
use super::layout::{Capacity, NO_ROWS, Table};
use super::numbering::{node, numbered_nodes};
use super::numbers::Numbers;
use super::rows::Row;
use crate::draft::Domain;
use crate::draft::fields::unused_lower_bound;
use crate::draft::{Draft, Link, direction};
use crate::error::{Fault, Parsed};
use crate::spelling::{CAPACITY, FROM_COLUMN, LOWER, TO_COLUMN};
use crate::words::{field_key, listed, quoted, truth};

struct Reader<'t> {
    table: &'t Table<'t>,
    columns: Columns,
    numbers: Numbers<'t>,
    details: Option<Details<'t>>,
    /// A column that may or may not say what is in service.
    status: Option<usize>,
    /// A column that may say `Undirected`, as Gephi's does.
    kind: Option<usize>,
    /// Whether the capacity is one of MATPOWER's, where 0 means no limit.
    is_matpower_rating: bool,
    /// How many cells a whole row has.
    width: usize,
}

/// Reads a table of arcs. `adjust` has the last word on each arc in service, before it is added.
pub(crate) fn read(
    table: &Table,
    draft: &mut Draft,
    mut adjust: impl FnMut(&Row, &mut Link, &mut Draft) -> Parsed,
) -> Parsed {
    let columns = Columns::new(table, draft)?;
    draft.heeds(&[CAPACITY, LOWER, FROM_COLUMN, TO_COLUMN]);
    draft.domain = columns.domain.or(draft.domain);
    let terms =
        || columns.upper.into_iter().chain(columns.factors.iter().map(|&(column, _)| column));
    if columns.upper.is_some() {
        let names: Vec<_> =
            terms().map(|column| quoted(&table.names[column]).to_string()).collect();
        draft.capacity_from(names.join(" times "));
    }
    warn_of_unused(table, &columns, draft);
    draft.number_nodes(|| numbered_nodes(table, columns.ends));
    let numeric = terms().chain(columns.lower).collect();
    let numbers = Numbers::new(table, numeric, draft.options.decimal);
    let keys = Keys::new(&table.names);
    let (status, kind) = (keys.find(&["status"]), keys.find(&["type"]));
    let is_matpower_rating = columns.upper.is_some_and(|column| {
        matches!(field_key(&table.names[column]).as_str(), "ratea" | "rateb" | "ratec")
    });
    let width = table.names.iter().rposition(|name| !name.is_empty()).map_or(0, |last| last + 1);
    let width = if table.hints.is_ragged { 0 } else { width };
    let details = Details::new(table, &columns, draft);
    let reader =
        Reader { table, columns, numbers, details, status, kind, is_matpower_rating, width };
    let before = draft.network().arc_count();
    table.each_row(|row| reader.read_row(row, draft, &mut adjust))?;
    if draft.network().arc_count() == before && !draft.file.is_in_export {
        draft.warn(NO_ROWS);
    }
    Ok(())
}

fn warn_of_unused(table: &Table, columns: &Columns, draft: &mut Draft) {
    let unused = (0..table.names.len()).filter(|&it| {
        ![columns.lower, columns.upper].contains(&Some(it)) && !table.hints.claimed.contains(&it)
    });
    unused.filter_map(|it| unused_lower_bound(&table.names[it])).for_each(|it| draft.warn(it));
    let parallel = Keys::new(&table.names).find(&["parallel"]).filter(|&it| !columns.uses(it));
    if parallel.is_some() && columns.domain == Some(Domain::Power) {
        draft.warn(
            "`parallel` was not used: it multiplies only pandapower's `max_i_ka` and `sn_mva`",
        );
    }
    let rival = Keys::new(&table.names)
        .usual_ends()
        .find(|pair| pair.iter().all(|it| !columns.ends.contains(it)));
    if let Some(rival) = rival.filter(|_| draft.options.from_column.is_none()) {
        let [used, rival] =
            [columns.ends, rival].map(|pair| listed(pair.map(|it| &table.names[it])));
        draft.warn(format_args!(
            "the ends are {used} and not {rival}; {FROM_COLUMN} and {TO_COLUMN} change that"
        ));
    }
}

impl Reader<'_> {
    #[inline]
    fn read_row(
        &self,
        row: &Row,
        draft: &mut Draft,
        adjust: &mut impl FnMut(&Row, &mut Link, &mut Draft) -> Parsed,
    ) -> Parsed {
        let columns = &self.columns;
        let ends = columns.ends.map(|column| row.cell(column));
        if may_be_aside(ends, row.text(columns.upper).unwrap_or(""))
            && let Some(note) = aside(self.table, row, columns.ends, columns.name, columns.upper)
        {
            draft.note(note);
            return Ok(());
        }
        let [from, to] = ends.map(|name| (!name.is_empty()).then(|| node(name, draft)));
        let is_port = from.is_none() || to.is_none();
        if is_port {
            self.check_port(row, draft)?;
        }
        if row.len() < self.width {
            draft.warn(
                "some rows have fewer cells than the header; the missing ones were taken as empty",
            );
        }
        if row.starts_with_hash() {
            draft.warn("rows that start with `#` and have several cells were read as arcs, not as comments");
        }
        let (direction, stated) = (self.direction(row, is_port, draft)?, self.stated_two_way(row)?);
        let is_in_service = self.is_in_service(row, draft)?;
        let lower = self.numbers.get(row, columns.lower.filter(|_| is_in_service))?;
        // The order of an undirected edge's ends means nothing, so a lower bound of 0 cannot make it one-way.
        let lower = lower.filter(|lower| stated != Some(true) || is_port || !lower.is_zero());
        let upper = if is_in_service { self.upper(row, draft)? } else { Amount::ZERO };
        let mut link = Link {
            name: row.text(columns.name),
            ends: [from, to],
            direction,
            lower,
            upper,
            two_way: stated.unwrap_or(columns.domain == Some(Domain::Power)),
        };
        if is_in_service {
            adjust(row, &mut link, draft)?;
        }
        let arc = draft.add_link(link).map_err(|cause| {
            let bound = columns.lower.filter(|&it| !row.cell(it).is_empty()).or(columns.upper);
            Fault::at(bound.filter(|_| !is_port).map_or(row.whole(), |it| row.place(it)), cause)
        })?;
        if let Some(details) = &self.details {
            details.read(row, arc, draft);
        }
        Ok(())
    }

    fn name(&self, column: usize) -> impl std::fmt::Display {
        quoted(&self.table.names[column])
    }

    /// In other people's tables, an empty end is likelier a gap than a port.
    fn check_port(&self, row: &Row, draft: &mut Draft) -> Parsed {
        let columns = &self.columns;
        let [from, to] = columns.ends;
        let empty = if row.cell(from).is_empty() { from } else { to };
        if columns.ends.iter().all(|&end| row.cell(end).is_empty()) {
            return Err(Fault::at(
                row.whole(),
                "the arc has neither a `from` nor a `to` node; if this row is a total or a remark, delete it",
            ));
        }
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
    fn stated_two_way(&self, row: &Row) -> Parsed<Option<bool>> {
        let is_undirected =
            row.text(self.kind).is_some_and(|kind| kind.eq_ignore_ascii_case("undirected"));
        let usual = is_undirected.then_some(true).or(self.table.hints.two_way);
        let Some((column, meaning)) = self.columns.two_way else { return Ok(usual) };
        Ok(self.table.truth(row, Some(column))?.map(|value| value == meaning).or(usual))
    }

    #[inline]
    fn is_in_service(&self, row: &Row, draft: &mut Draft) -> Parsed<bool> {
        if row.text(self.status).is_some_and(|status| truth(status) != Some(true)) {
            draft.warn(
                "rows were kept whatever their `status`; a column `in_service` of true and false closes some",
            );
        }
        let is_in_service = self.table.truth(row, self.columns.in_service)?.unwrap_or(true);
        if !is_in_service {
            draft.warn("rows that are not in service got the bounds [0, 0]");
        }
        Ok(is_in_service)
    }

    #[inline(always)]
    fn upper(&self, row: &Row, draft: &mut Draft) -> Parsed<Amount> {
        let upper = self.numbers.get(row, self.columns.upper);
        let Some(upper) = upper.map_err(|fault| self.explain(row, fault))? else {
            if self.columns.upper.is_none()
                && matches!(self.table.hints.capacity, Capacity::Elsewhere)
            {
                return Ok(Amount::ZERO);
            }
            return Ok(draft
                .missing_capacity(|| self.columns.upper.map_or(row.whole(), |it| row.place(it))));
        };
        if self.is_matpower_rating && upper.is_zero() {
            draft.warn(
                "a rating of 0 was read as 0; where it means no limit, as in MATPOWER, write `inf`",
            );
        }
        if self.columns.factors.is_empty() { Ok(upper) } else { self.multiplied(upper, row, draft) }
    }

    fn multiplied(&self, mut upper: Amount, row: &Row, draft: &mut Draft) -> Parsed<Amount> {
        for &(column, kind) in &self.columns.factors {
            match (self.numbers.get(row, Some(column))?, kind) {
                (Some(factor), Factor::Lanes) if factor.is_negative() => {
                    return Err(row.fault(column, "the number of lanes is negative"));
                }
                (Some(factor), _) if factor.is_negative() => {
                    return Err(
                        row.fault(column, format_args!("{} is negative", self.name(column)))
                    );
                }
                (Some(factor), _) => {
                    let factor =
                        if kind == Factor::Percent { factor / Amount::from(100) } else { factor };
                    upper = upper.checked_mul(&factor).unwrap_or_default();
                }
                (None, Factor::Lanes) => {
                    draft.warn("links without a number of lanes were given one lane")
                }
                (None, _) => {}
            }
        }
        Ok(upper)
    }

    #[cold]
    fn explain(&self, row: &Row, fault: Fault) -> Fault {
        match self.columns.upper.filter(|&column| is_unit(row.cell(column))) {
            Some(column) => row.fault(column, "this looks like a row of units: delete it, or put them in the header, as in `capacity (MW)`"),
            None => fault,
        }
    }
}
