//! One row of one of pandapower's tables.

use foldhash::HashMap;
use portflow_graph::NodeId;
use portflow_number::Amount;

use crate::draft::Draft;
use crate::draft::quantities::derived;
use crate::error::{Fault, Parsed};
use crate::table::{Numbers, Row, Table};
use crate::words::quoted;

pub(super) struct Element<'a> {
    /// Its table's name.
    pub(super) kind: &'a str,
    pub(super) table: &'a Table<'a>,
    pub(super) columns: &'a HashMap<&'a str, usize>,
    pub(super) numbers: &'a Numbers<'a>,
    pub(super) row: &'a Row<'a>,
}

/// An index, which is saved as a float in a column that has gaps.
pub(super) fn whole(index: &str) -> &str {
    index.strip_suffix(".0").unwrap_or(index)
}

impl Element<'_> {
    pub(super) fn index(&self) -> &str {
        whole(self.row.cell(0))
    }

    /// Its kind and index, by which other tables know it.
    pub(super) fn key(&self) -> String {
        format!("{} {}", self.kind, self.index())
    }

    pub(super) fn name(&self) -> String {
        self.text("name").map_or_else(|| self.key(), str::to_owned)
    }

    pub(super) fn has(&self, key: &str) -> bool {
        self.columns.contains_key(key)
    }

    pub(super) fn text(&self, key: &str) -> Option<&str> {
        self.row.text(self.columns.get(key).copied()).filter(|text| !self.table.is_gap(text))
    }

    pub(super) fn fault(&self, key: &str, cause: impl std::fmt::Display) -> Fault {
        Fault::at(self.columns.get(key).map_or(self.row.whole(), |&it| self.row.place(it)), cause)
    }

    pub(super) fn require(&self, key: &str) -> Parsed<&str> {
        self.text(key).ok_or_else(|| self.fault(key, format_args!("`{key}` is missing")))
    }

    pub(super) fn amount(&self, key: &str) -> Parsed<Option<Amount>> {
        self.numbers.get(self.row, self.columns.get(key).copied())
    }

    pub(super) fn float_or(&self, key: &str, default: f64) -> Parsed<f64> {
        Ok(self.amount(key)?.map_or(default, |amount| amount.to_f64()))
    }

    pub(super) fn float(&self, key: &str) -> Parsed<f64> {
        self.require(key).and_then(|_| self.float_or(key, f64::NAN))
    }

    /// A figure that was worked out from the row.
    pub(super) fn finite(&self, figure: f64, what: &str) -> Parsed<Amount> {
        derived(figure).ok_or_else(|| {
            Fault::at(self.row.whole(), format_args!("this row gives no finite {what}"))
        })
    }

    pub(super) fn is(&self, key: &str, default: bool) -> Parsed<bool> {
        Ok(self.table.truth(self.row, self.columns.get(key).copied())?.unwrap_or(default))
    }

    /// The bus in a column, and its voltage in kV.
    pub(super) fn bus(&self, key: &str, draft: &Draft) -> Parsed<(NodeId, f64)> {
        let index = whole(self.require(key)?);
        let bus = draft
            .network()
            .find_node(index)
            .and_then(|bus| Some((bus, *draft.pandapower.voltages.get(&bus)?)));
        bus.ok_or_else(|| self.fault(key, format_args!("there is no bus {}", quoted(index))))
    }
}
