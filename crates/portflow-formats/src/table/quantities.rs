//! The columns of a table that hold optional numbers, such as reactances.

use portflow_number::Amount;

use super::layout::Table;
use super::numbers::Numbers;
use super::rows::Row;
use crate::draft::Draft;
use crate::draft::quantities::{Quantity, value, with_key};
use crate::words::{field_key, listed};

pub(crate) struct QuantityColumns<'t> {
    names: &'t [String],
    columns: Vec<(usize, Quantity, Numbers<'t>)>,
}

impl<'t> QuantityColumns<'t> {
    /// Finds those that `is_wanted`. The numbers in the `others` help to tell the decimal mark.
    pub(crate) fn new(
        table: &'t Table,
        others: &[usize],
        is_wanted: impl Fn(usize, Quantity) -> bool,
        draft: &mut Draft,
    ) -> Self {
        let (names, options) = (&table.names, draft.options);
        draft
            .quantities
            .offered
            .extend(names.iter().filter(|_| !options.fields.is_empty()).cloned());
        let found = names.iter().enumerate().filter_map(|(column, name)| {
            Some((column, with_key(&field_key(name), options).filter(|&it| is_wanted(column, it))?))
        });
        let found: Vec<_> = found.collect();
        let mut columns = Vec::new();
        for &quantity in Quantity::ALL {
            let mut rivals: Vec<_> =
                found.iter().filter(|it| it.1 == quantity).map(|it| it.0).collect();
            let exact = options.field_for(quantity).unwrap_or(quantity.name());
            if rivals.iter().any(|&it| names[it] == exact) {
                rivals.retain(|&it| names[it] == exact);
            }
            match rivals[..] {
                [] => {}
                [column] => {
                    let numeric = [others, &rivals].concat();
                    columns.push((column, quantity, Numbers::new(table, numeric, options.decimal)));
                }
                [_, second, ..] => {
                    _ = draft.read_quantity::<()>(quantity, || {
                        let rivals = listed(rivals.iter().map(|&it| &names[it]));
                        Err(table.fault(
                            Some(second),
                            format_args!("{rivals} could each be `{quantity}`"),
                        ))
                    })
                }
            }
        }
        Self { names, columns }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.columns.is_empty()
    }

    /// The quantity in a column.
    pub(crate) fn at(&self, column: usize) -> Option<Quantity> {
        self.columns.iter().find(|it| it.0 == column).map(|it| it.1)
    }

    /// Visits the values that a row has.
    #[inline]
    pub(crate) fn each(
        &self,
        row: &Row,
        draft: &mut Draft,
        mut visit: impl FnMut(&mut Draft, Quantity, Amount),
    ) {
        for &(column, quantity, ref numbers) in &self.columns {
            let read = || {
                value(quantity, [&self.names[column], row.cell(column)], |text| numbers.read(text))
                    .map_err(|cause| row.fault(column, cause))
            };
            if let Some(value) = draft.read_quantity(quantity, read) {
                visit(draft, quantity, value);
            }
        }
    }

    pub(crate) fn values(&self, row: &Row, draft: &mut Draft) -> Vec<(Quantity, Amount)> {
        let mut values = Vec::new();
        self.each(row, draft, |_, quantity, value| values.push((quantity, value)));
        values
    }
}
