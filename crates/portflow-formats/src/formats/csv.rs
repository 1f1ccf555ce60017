//! Tables with commas, semicolons, tabs or bars between their cells.

use super::{Head, Reader, pypsa};
use crate::draft::Draft;
use crate::error::Parsed;

pub(super) struct Csv;

impl Reader for Csv {
    fn recognises(&self, _head: &Head) -> bool {
        true
    }

    fn waits(&self, stem: &str, _text: &str) -> bool {
        pypsa::is_series(stem)
    }

    fn read(&self, text: &str, draft: &mut Draft) -> Parsed {
        pypsa::read_any_table(text, false, draft)
    }
}
