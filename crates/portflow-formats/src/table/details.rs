//! What a table says of an arc beside its bounds: its cost and its attributes.

use portflow_graph::ArcId;

use super::columns::Columns;
use super::header::Keys;
use super::layout::Table;
use super::numbers::Numbers;
use super::rows::Row;
use crate::draft::Draft;
use crate::draft::costs::{Stated, arc_cost};
use crate::draft::fields::{Field, find_asked};
use crate::error::Parsed;
use crate::spelling::COST;

pub(super) struct Details<'t> {
    names: &'t [String],
    cost: Option<usize>,
    back_cost: Option<usize>,
    /// Apart from the bounds', so that asking for costs never changes how a bound is read.
    numbers: Numbers<'t>,
    attributes: Vec<usize>,
}

impl<'t> Details<'t> {
    /// `None` if neither costs nor attributes are asked for.
    pub(super) fn new(table: &'t Table, columns: &Columns, draft: &mut Draft) -> Option<Self> {
        let (options, names, keys) = (draft.options, &table.names, Keys::new(&table.names));
        if !options.costs && !options.arc_attributes {
            return None;
        }
        let (cost, back_cost) = match &options.cost {
            Some(asked) => (find_asked(names, asked, COST).ok(), None),
            None if options.costs => (keys.find(&["cost"]), keys.find(&["backcost"])),
            None => (None, None),
        };
        if cost.or(back_cost).is_some() {
            draft.heeds(&[COST]);
            draft.costs.are_given = true;
        } else if table.hints.claimed.is_empty() || options.cost.is_some() {
            draft.lacks_cost(names);
        }
        let is_spare = |&column: &usize| {
            !names[column].is_empty()
                && !columns.uses(column)
                && !table.hints.claimed.contains(&column)
                && ![cost, back_cost].contains(&Some(column))
        };
        let attributes =
            (0..names.len()).filter(|_| options.arc_attributes).filter(is_spare).collect();
        let numeric =
            [cost, back_cost, columns.upper, columns.lower].into_iter().flatten().collect();
        Some(Self {
            names,
            cost,
            back_cost,
            numbers: Numbers::new(table, numeric, options.decimal),
            attributes,
        })
    }

    pub(super) fn read(&self, row: &Row, arc: ArcId, draft: &mut Draft) {
        draft.cost_arc(arc, || {
            arc_cost(
                stated_cost(row, self.cost, &self.numbers)?,
                self.numbers.get(row, self.back_cost)?,
            )
            .map_err(|cause| row.fault(self.back_cost.unwrap_or(0), cause))
        });
        for &column in &self.attributes {
            if let Some(value) = row.text(Some(column)) {
                draft.add_arc_attribute(arc, &self.names[column], value);
            }
        }
    }
}

fn stated_cost(row: &Row, column: Option<usize>, numbers: &Numbers) -> Parsed<Option<Stated>> {
    match column.zip(row.text(column)) {
        Some((column, value)) if value.starts_with('{') => Stated::read(&Field {
            key: "cost".into(),
            value: value.into(),
            place: row.place(column),
        })
        .map(Some),
        _ => Ok(numbers.get(row, column)?.map(Stated::Price)),
    }
}
