//! What a table's columns mean.

use super::header::{Keys, is_capacity};
use super::layout::{Capacity, Table};
use crate::ReadOptions;
use crate::draft::fields::{LOWER_KEYS, find_asked};
use crate::draft::{Domain, Draft};
use crate::error::Parsed;
use crate::spelling::{CAPACITY, DEFAULT_CAPACITY, FORMAT, FROM_COLUMN, LOWER, Mark, TO_COLUMN};
use crate::words::{listed, quoted};

/// A column that multiplies the capacity.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Factor {
    /// GMNS gives the capacity of one lane.
    Lanes,
    Plain,
    Percent,
}

/// The columns of a table of arcs.
pub(super) struct Columns {
    pub(super) ends: [usize; 2],
    pub(super) name: Option<usize>,
    pub(super) upper: Option<usize>,
    pub(super) lower: Option<usize>,
    pub(super) direction: Option<usize>,
    /// A column of yes and no, and which of them means two-way.
    pub(super) two_way: Option<(usize, bool)>,
    pub(super) in_service: Option<usize>,
    /// What the capacity is multiplied by.
    pub(super) factors: Vec<(usize, Factor)>,
    pub(super) domain: Option<Domain>,
    /// Whether the ends are called `from` and `to`.
    pub(super) is_ours: bool,
}

impl Columns {
    pub(super) fn new(table: &Table, draft: &Draft) -> Parsed<Self> {
        let options = draft.options;
        let keys = Keys::new(&table.names);
        let ends = ends(table, &keys, options)?;
        let [from, to] = ends.map(|column| keys.0[column].as_str());
        let is_gmns = from == "fromnodeid";
        let lower = asked(table, &options.lower, LOWER)?.or_else(|| keys.find(&LOWER_KEYS));
        let upper = capacity(table, &keys, draft, |column| {
            !ends.contains(&column) && Some(column) != lower
        })?;
        // OSMnx gives a two-way street a row for each direction, so its `oneway` only describes the street.
        let is_osmnx = from != "from"
            && (keys.find(&["osmid"]).is_some() || from == "u" && keys.find(&["key"]).is_some());
        let one_way = keys
            .find(&["directed"])
            .or(keys.find(&["oneway"]).filter(|_| !is_osmnx))
            .map(|column| (column, false));
        let power = (from.contains("bus") && to.contains("bus")).then_some(Domain::Power);
        let factors: &[_] = match upper.map(|column| keys.0[column].as_str()) {
            Some("capacity") if is_gmns => &[("lanes", Factor::Lanes)],
            // pandapower's lines and transformers
            Some("maxika" | "snmva") if power.is_some() => &[
                ("parallel", Factor::Plain),
                ("df", Factor::Plain),
                ("maxloadingpercent", Factor::Percent),
            ],
            _ => &[],
        };
        let factors = factors
            .iter()
            .filter_map(|&(key, factor)| Some((keys.find(&[key])?, factor)))
            .collect();
        let columns = Self {
            ends,
            name: keys.find(&["linkid", "name", "uid", "edgeid", "lineid", "branchid", "id"]),
            upper,
            lower,
            direction: keys.find(&["direction"]),
            two_way: one_way.or(keys
                .find(&["twoway", "bidirectional", "undirected"])
                .map(|column| (column, true))),
            in_service: keys.find(&["inservice", "active", "brstatus"]),
            factors,
            domain: power.or(keys.find(&["lanes"]).map(|_| Domain::Road)),
            is_ours: (from, to) == ("from", "to"),
        };
        columns.check_distinct(table).map(|()| columns)
    }

    /// Whether a column has a part in an arc's ends, name or bounds.
    pub(super) fn uses(&self, column: usize) -> bool {
        let two_way = self.two_way.map(|(column, _)| column);
        let others = [self.name, self.upper, self.lower, self.direction, two_way, self.in_service];
        let is_factor = self.factors.iter().any(|&(other, _)| other == column);
        is_factor || self.ends.contains(&column) || others.contains(&Some(column))
    }

    fn check_distinct(&self, table: &Table) -> Parsed {
        let deciding = [self.upper, self.lower, self.two_way.map(|(column, _)| column)];
        let deciding =
            deciding.into_iter().chain(self.factors.iter().map(|&(column, _)| Some(column)));
        let used: Vec<_> = self.ends.into_iter().chain(deciding.flatten()).collect();
        for (count, &column) in used.iter().enumerate() {
            let name = &table.names[column];
            let twin = table.names.iter().rposition(|other| other.eq_ignore_ascii_case(name));
            if twin != Some(column) {
                return Err(
                    table.fault(twin, format_args!("two columns are named {}", quoted(name)))
                );
            }
            if used[..count].contains(&column) {
                return Err(table
                    .fault(twin, format_args!("the column {} is asked for twice", quoted(name))));
            }
        }
        Ok(())
    }
}

fn asked(table: &Table, name: &Option<String>, flag: Mark) -> Parsed<Option<usize>> {
    let found = name.as_deref().map(|name| find_asked(&table.names, name, flag));
    found.transpose().map_err(|cause| table.fault(None, cause))
}

fn filled_names(table: &Table) -> String {
    listed(table.names.iter().filter(|name| !name.is_empty()))
}

fn ends(table: &Table, keys: &Keys, options: &ReadOptions) -> Parsed<[usize; 2]> {
    let usual = keys.usual_ends().next();
    let from = asked(table, &options.from_column, FROM_COLUMN)?;
    let to = asked(table, &options.to_column, TO_COLUMN)?;
    let from = from.or(usual.map(|[from, _]| from)).or_else(|| keys.find(&["from", "source"]));
    let to = to.or(usual.map(|[_, to]| to)).or_else(|| keys.find(&["to", "target"]));
    from.zip(to).map(Into::into).ok_or_else(|| match table.names.len() {
        1 => table.fault(None, format!("this is not a format that portflow knows. A table needs a header such as `from,to,capacity`; {FORMAT} names another format")),
        _ => table.fault(None, format_args!(
            "cannot tell which of {} hold an arc's ends: name them with {FROM_COLUMN} and {TO_COLUMN}, or add a header such as `from,to,capacity`. A matrix needs {}", filled_names(table), FORMAT.with("matrix")
        )),
    })
}

fn capacity(
    table: &Table,
    keys: &Keys,
    draft: &Draft,
    is_free: impl Fn(usize) -> bool,
) -> Parsed<Option<usize>> {
    let options = draft.options;
    match (draft.capacity_among(&table.names), table.hints.capacity) {
        (Some(found), _) => return found.map(Some).map_err(|cause| table.fault(None, cause)),
        (None, Capacity::Column(column)) => return Ok(Some(column)),
        (None, Capacity::Elsewhere) => return Ok(None),
        (None, Capacity::Named) => {}
    }
    let found: Vec<_> =
        (0..keys.0.len()).filter(|&it| is_free(it) && is_capacity(&keys.0[it])).collect();
    match found[..] {
        [] if options.default_capacity.is_none() => Err(table.fault(
            None,
            format_args!(
                "no column is a capacity: name one with {CAPACITY}, or use {}. The columns are {}",
                DEFAULT_CAPACITY.with("N"),
                filled_names(table)
            ),
        )),
        [_, second, ..] => Err(table.fault(
            Some(second),
            format_args!(
                "{} could each be the capacity: choose one with {CAPACITY}",
                listed(found.iter().map(|&column| &table.names[column]))
            ),
        )),
        _ => Ok(found.first().copied()),
    }
}
