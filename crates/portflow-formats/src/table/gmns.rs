//! GMNS's travel times, which its links give by their length and their speed, or under the names that assignment tools use.

use portflow_graph::ArcId;

use super::header::Keys;
use super::layout::Table;
use super::numbers::Numbers;
use super::rows::Row;
use crate::draft::Draft;
use crate::draft::quantities::{Quantity, derived};

const MINUTES_IN_AN_HOUR: f64 = 60.0;

pub(super) struct TravelTimes<'t> {
    terms: [(Quantity, Option<usize>); 3],
    /// The length and the speed.
    pace: Option<[usize; 2]>,
    numbers: Numbers<'t>,
}

impl<'t> TravelTimes<'t> {
    /// `None` if the table has none of these columns.
    pub(super) fn new(table: &'t Table, draft: &mut Draft) -> Option<Self> {
        let keys = Keys::new(&table.names);
        let terms = [
            (Quantity::Time, keys.find(&["vdffftt", "vdffftt1", "freeflowtime", "fftt"])),
            (Quantity::B, keys.find(&["vdfalpha", "vdfalpha1"])),
            (Quantity::Power, keys.find(&["vdfbeta", "vdfbeta1"])),
        ];
        let pace = keys.find(&["length"]).zip(keys.find(&["freespeed"])).map(<[_; 2]>::from);
        let has_times = terms[0].1.or(keys.find(&["time"])).is_some();
        if pace.is_some() && !has_times && draft.options.opens_zones {
            draft.note("a link's `time` is 60 × `length` / `free_speed`, which is in minutes if both use one unit of length");
        }
        let columns: Vec<_> =
            terms.iter().filter_map(|term| term.1).chain(pace.into_iter().flatten()).collect();
        (!columns.is_empty()).then(|| Self {
            terms,
            pace,
            numbers: Numbers::new(table, columns, draft.options.decimal),
        })
    }

    /// Gives an arc the terms that it does not have yet.
    pub(super) fn read(&self, row: &Row, arc: ArcId, draft: &mut Draft) {
        for (quantity, column) in self.terms {
            let pace = self.pace.filter(|_| quantity == Quantity::Time);
            if (column.is_none() && pace.is_none())
                || draft.network().arc(arc).field(quantity).is_some()
            {
                continue;
            }
            let value =
                draft.read_quantity(quantity, || match (self.numbers.get(row, column)?, pace) {
                    (None, Some([length, speed])) => {
                        let both = self
                            .numbers
                            .get(row, Some(length))?
                            .zip(self.numbers.get(row, Some(speed))?);
                        Ok(both.and_then(|(length, speed)| {
                            derived(MINUTES_IN_AN_HOUR * length.to_f64() / speed.to_f64())
                        }))
                    }
                    (stated, _) => Ok(stated),
                });
            draft.quantify(arc, quantity, value);
        }
    }
}
