//! Records that name their own fields, as a table with a column for each name.

use foldhash::HashMap;

use super::layout::Table;
use super::rows::Row;
use crate::draft::fields::Field;
use crate::error::{Parsed, Place};
use crate::words::quoted;

/// The most names that records may have between them. Each costs time for every record.
const MAX_KEYS: usize = 256;

/// Takes a record's text and its fields.
pub(crate) type VisitRecord<'v> = &'v mut dyn FnMut(&str, &[Field]) -> Parsed;

impl<'a> Table<'a> {
    /// The table of the records that `each` finds in `text`.
    pub(crate) fn of_records(
        text: &'a str,
        each: impl Fn(VisitRecord) -> Parsed + 'a,
    ) -> Parsed<Self> {
        let (mut names, mut columns) = (Vec::new(), HashMap::default());
        let mut first = None;
        each(&mut |record, fields| {
            first = first.take().or_else(|| Place::from(record).within(text));
            for field in fields {
                if columns.contains_key(&*field.key) {
                    continue;
                }
                if names.len() == MAX_KEYS {
                    return Err(field.fault(format_args!(
                        "records may have at most {MAX_KEYS} kinds of field"
                    )));
                }
                columns.insert(field.key.to_string(), names.len());
                names.push(field.key.to_string());
            }
            Ok(())
        })?;
        let header = &text[first.unwrap_or_default()];
        let mut table = Self::listed(names, header, text, move |visit| {
            let (mut row, mut sorted) = (Row::default(), vec![None; columns.len()]);
            each(&mut |record, fields| {
                for (position, field) in fields.iter().enumerate() {
                    if sorted[columns[&*field.key]].replace(position).is_some() {
                        return Err(
                            field.fault(format_args!("{} is given twice", quoted(&field.key)))
                        );
                    }
                }
                row.restart(&text[Place::from(record).within(text).unwrap_or_default()]);
                for position in sorted.iter_mut().map(Option::take) {
                    match position.map(|position| &fields[position]) {
                        Some(field) => row.push(&field.value, field.place),
                        None => row.push("", record.into()),
                    }
                }
                visit(&row)
            })
        });
        table.hints.has_plain_numbers = true;
        Ok(table)
    }
}
