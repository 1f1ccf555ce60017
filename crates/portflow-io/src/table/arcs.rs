//! A table with one arc in each row.

use portflow_graph::NodeId;
use portflow_number::{Amount, Direction};

use super::columns::{Columns, Keys};
use super::details::Details;
use super::numbers::Numbers;
use super::rows::{Row, Table};
use crate::draft::Domain;
use crate::draft::fields::unused_lower_bound;
use crate::draft::{Draft, Link, direction};
use crate::error::{Fault, Parsed};
use crate::number::digits;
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

pub(super) fn read(table: &Table, draft: &mut Draft) -> Parsed {
    let columns = Columns::new(table, draft.options)?;
    draft.heeds(&["--capacity", "--lower", "--from-column", "--to-column"]);
    draft.domain = columns.domain.or(draft.domain);
    match [columns.upper, columns.lanes].map(|it| it.map(|column| quoted(&table.names[column]))) {
        [Some(upper), Some(lanes)] => draft.capacity_from(format_args!("{upper} times {lanes}")),
        [Some(upper), None] => draft.capacity_from(upper),
        [None, _] => {}
    }
    warn_of_unused(table, &columns, draft);
    draft.number_nodes(|| numbered_nodes(table, columns.ends));
    let numeric = [columns.upper, columns.lower, columns.lanes].into_iter().flatten().collect();
    let numbers = Numbers::new(table, numeric, draft.options.decimal);
    let keys = Keys::new(&table.names);
    let (status, kind) = (keys.find(&["status"]), keys.find(&["type"]));
    let is_matpower_rating = columns.upper.is_some_and(|column| {
        matches!(field_key(&table.names[column]).as_str(), "ratea" | "rateb" | "ratec")
    });
    let width = table.names.iter().rposition(|name| !name.is_empty()).map_or(0, |last| last + 1);
    let details = Details::new(table, &columns, draft);
    let reader =
        Reader { table, columns, numbers, details, status, kind, is_matpower_rating, width };
    table.each_row(|row| reader.read_row(row, draft))
}

fn warn_of_unused(table: &Table, columns: &Columns, draft: &mut Draft) {
    let unused =
        (0..table.names.len()).filter(|&it| ![columns.lower, columns.upper].contains(&Some(it)));
    unused.filter_map(|it| unused_lower_bound(&table.names[it])).for_each(|it| draft.warn(it));
    let rival = Keys::new(&table.names)
        .usual_ends()
        .find(|pair| pair.iter().all(|it| !columns.ends.contains(it)));
    if let Some(rival) = rival.filter(|_| draft.options.from_column.is_none()) {
        let [used, rival] =
            [columns.ends, rival].map(|pair| listed(pair.map(|it| &table.names[it])));
        draft.warn(format_args!(
            "the ends are {used} and not {rival}; --from-column and --to-column change that"
        ));
    }
}

/// How many of the names `1`, `2` and so on the table uses without a gap, looking only as far as its ends are numbers.
/// Such nodes need no hashing, which is otherwise most of the time that a large table takes.
fn numbered_nodes(table: &Table, ends: [usize; 2]) -> usize {
    let mut is_used = vec![false; table.body.len() / 2 + 1];
    let mut visit = |cells: [&str; 2]| {
        let numbers = cells.map(node_number);
        numbers
            .into_iter()
            .flatten()
            .for_each(|number| is_used.get_mut(number).into_iter().for_each(|it| *it = true));
        numbers != [None; 2] || cells.contains(&"")
    };
    table.each_pair(ends, &mut visit);
    is_used.iter().skip(1).take_while(|&&is_used| is_used).count()
}

/// The number that a name spells in the plainest way.
#[inline(always)]
fn node_number(name: &str) -> Option<usize> {
    usize::try_from(digits(name).filter(|_| name.len() == 1 || !name.starts_with('0'))?).ok()
}

#[inline(always)]
fn node(name: &str, draft: &mut Draft) -> NodeId {
    match node_number(name) {
        Some(number) if (1..=draft.numbered).contains(&number) => NodeId::new(number - 1),
        _ => draft.builder.node(name),
    }
}

impl Reader<'_> {
    #[inline]
    fn read_row(&self, row: &Row, draft: &mut Draft) -> Parsed {
        let columns = &self.columns;
        let [from, to] = columns.ends;
        let from = row.text(Some(from)).map(|name| node(name, draft));
        let to = row.text(Some(to)).map(|name| node(name, draft));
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
        let (direction, two_way) = (self.direction(row, is_port, draft)?, self.is_two_way(row)?);
        let is_in_service = self.is_in_service(row, draft)?;
        let lower = self.numbers.get(row, columns.lower.filter(|_| is_in_service))?;
        let upper = if is_in_service { self.upper(row, draft)? } else { Amount::ZERO };
        let link = Link {
            name: row.text(columns.name),
            ends: [from, to],
            direction,
            lower,
            upper,
            two_way,
        };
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
        let usual = self.columns.domain == Some(Domain::Power)
            || row.text(self.kind).is_some_and(|kind| kind.eq_ignore_ascii_case("undirected"));
        let Some((column, meaning)) = self.columns.two_way else { return Ok(usual) };
        Ok(self.truth(row, Some(column))?.map_or(usual, |value| value == meaning))
    }

    #[inline]
    fn is_in_service(&self, row: &Row, draft: &mut Draft) -> Parsed<bool> {
        if row.text(self.status).is_some_and(|status| truth(status) != Some(true)) {
            draft.warn(
                "rows were kept whatever their `status`; a column `in_service` of true and false closes some",
            );
        }
        let is_in_service = self.truth(row, self.columns.in_service)?.unwrap_or(true);
        if !is_in_service {
            draft.warn("rows that are not in service got the bounds [0, 0]");
        }
        Ok(is_in_service)
    }

    #[inline(always)]
    fn upper(&self, row: &Row, draft: &mut Draft) -> Parsed<Amount> {
        let Some(upper) = self.numbers.get(row, self.columns.upper)? else {
            return Ok(draft
                .missing_capacity(|| self.columns.upper.map_or(row.whole(), |it| row.place(it))));
        };
        if self.is_matpower_rating && upper.is_zero() {
            draft.warn(
                "a rating of 0 was read as 0; where it means no limit, as in MATPOWER, write `inf`",
            );
        }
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
