//! A table as JSON: a list of objects, or one object after another.

use super::{Head, Reader};
use crate::Format;
use crate::draft::Draft;
use crate::error::Parsed;
use crate::json::Json;
use crate::table::{self, Table, VisitRecord};

pub(super) struct Records;

impl Reader for Records {
    fn recognises(&self, head: &Head) -> bool {
        let mut lines = head.lines();
        let is_object = |line: &str| line.starts_with('{') && line.ends_with('}');
        Json::document(head.text).is_list_of_objects()
            || (lines.next().is_some_and(is_object)
                && lines.next().is_some_and(|line| line.starts_with('{')))
    }

    fn read(&self, text: &str, draft: &mut Draft) -> Parsed {
        draft.file.format = Some(Format::Records);
        table::read(open(text)?, draft)
    }
}

pub(crate) fn open(text: &str) -> Parsed<Table<'_>> {
    Table::of_records(text, move |visit| {
        let document = Json::document(text);
        if document.is_array() {
            return document.each(|record| read_record(record, visit));
        }
        document.each_in_sequence(|record| read_record(record, visit))
    })
}

fn read_record(record: Json, visit: VisitRecord) -> Parsed {
    let fields = record.object()?.members.into_iter().map(|(key, value)| value.field(key.text()?));
    visit(record.raw(), &fields.collect::<Parsed<Vec<_>>>()?)
}
