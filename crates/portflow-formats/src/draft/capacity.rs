//! Where a file's capacities are, and what to do about arcs that have none.

use std::fmt;

use portflow_number::Amount;

use super::Draft;
use super::fields::find_asked;
use crate::error::{Fault, Parsed, Place};
use crate::spelling::{CAPACITY, DEFAULT_CAPACITY, TWO_WAY};
use crate::words::counted;

impl<'a> Draft<'a> {
    /// The field that `--capacity` names for this file: the first of several that it `has`.
    pub(crate) fn asked_capacity(&self, has: impl Fn(&str) -> bool) -> Option<&'a str> {
        let offered = &self.file.capacities;
        offered
            .iter()
            .filter(|_| offered.len() > 1)
            .find(|field| has(field))
            .or(offered.first())
            .copied()
    }

    /// The position of that field among the file's `names`.
    pub(crate) fn capacity_among(
        &self,
        names: &[impl AsRef<str>],
    ) -> Option<Result<usize, String>> {
        let find = |field: &str| find_asked(names, field, CAPACITY);
        self.asked_capacity(|field| find(field).is_ok()).map(find)
    }

    /// Notes that the current file is a matrix of capacities.
    pub(crate) fn begin_matrix(&mut self) {
        self.capacity_from("the matrix's entries");
        self.costs.advice = Some("a matrix holds only capacities".to_owned());
        if self.options.two_way == Some(true) {
            self.warn(format!("with {TWO_WAY}, a pair of nodes that has an entry for each direction gets the sum of the two"));
        }
    }

    /// Notes where capacities come from, for the summary.
    pub(crate) fn capacity_from(&mut self, field: impl fmt::Display) {
        let field = field.to_string();
        if !self.capacity_fields.contains(&field) {
            self.capacity_fields.push(field);
        }
    }

    /// The upper bound of an arc that has none. Without a default the file is refused at its end, with the count.
    #[cold]
    pub(crate) fn missing_capacity(&mut self, place: impl FnOnce() -> Place) -> Amount {
        self.missing.get_or_insert_with(|| (0, place())).0 += 1;
        self.options.default_capacity.clone().unwrap_or(Amount::INFINITY)
    }

    pub(crate) fn end_file(&mut self) -> Parsed {
        let Some((count, first)) = self.missing.take() else { return Ok(()) };
        if let Some(default) = &self.options.default_capacity {
            self.warn(format_args!("{} without a capacity got {default}", counted(count, "arc")));
            return Ok(());
        }
        let subject = match count {
            1 => "this arc has no capacity: give it one".to_owned(),
            _ => format!("{count} arcs have no capacity, and this is the first: give them one"),
        };
        Err(Fault::at(
            first,
            format_args!("{subject}, or use {} (or inf)", DEFAULT_CAPACITY.with("N")),
        ))
    }
}
