//! The columns of a link file that make its travel times.

use portflow_graph::ArcId;

use crate::draft::Draft;
use crate::draft::quantities::{Quantity, value};
use crate::error::Fault;
use crate::number::amount;
use crate::words::field_key;

pub(super) fn is_time(key: &str) -> bool {
    key.starts_with("freeflow") && !key.contains("speed")
        || ["fftt", "fft", "fftime", "ftime"].contains(&key)
}

/// What each column holds, if it is a term of the travel time.
pub(super) struct Roads(Vec<Option<Quantity>>);

impl Roads {
    pub(super) fn new(names: &[&str]) -> Self {
        let mut columns = Vec::new();
        // A name may be followed by its unit, in brackets.
        for key in names.iter().map(|name| field_key(name.split('(').next().unwrap_or(name))) {
            let quantity = match key.as_str() {
                key if is_time(key) || key == "time" => Some(Quantity::Time),
                "b" | "alpha" => Some(Quantity::B),
                "power" | "beta" => Some(Quantity::Power),
                "toll" => Some(Quantity::Toll),
                "length" => Some(Quantity::Length),
                _ => None,
            };
            columns.push(quantity.filter(|_| !columns.contains(&quantity)));
        }
        Self(columns)
    }

    pub(super) fn read<'a>(
        &self,
        cells: impl Iterator<Item = &'a str>,
        arc: ArcId,
        draft: &mut Draft,
    ) {
        for (quantity, cell) in
            self.0.iter().zip(cells).filter_map(|(it, cell)| Some(((*it)?, cell)))
        {
            let read = || {
                value(quantity, [quantity.name(), cell], amount)
                    .map_err(|cause| Fault::at(cell, cause))
            };
            let value = draft.read_quantity(quantity, read);
            draft.quantify(arc, quantity, value);
        }
    }
}
