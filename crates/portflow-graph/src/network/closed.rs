//! Remembering which way a closed arc ran.

use std::collections::BTreeSet;

use portflow_number::Interval;

use super::{Arc, ArcId, Field, Network};

/// The arcs that could run backwards before they were closed. No file holds this, so equality ignores it.
#[derive(Debug, Clone, Default)]
pub(super) struct ClosedLines(pub(super) BTreeSet<ArcId>);

impl PartialEq for ClosedLines {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Network {
    /// Notes that an arc is about to get these bounds.
    pub(super) fn note_closing(&mut self, arc: ArcId, bounds: &Interval) {
        if *bounds == Interval::ZERO && self.arc(arc).is_reversible() {
            self.closed_lines.0.insert(arc);
        } else {
            self.closed_lines.0.remove(&arc);
        }
    }
}

impl Arc<'_> {
    /// Whether flow can run against the arc, or could if it were put back. A closed arc, with the bounds `[0, 0]`, is
    /// reversible if it has a reactance, or was so before [`Network::set_bounds`] closed it.
    pub fn is_reversible(self) -> bool {
        match *self.bounds() == Interval::ZERO {
            true => {
                self.network.closed_lines.0.contains(&self.id)
                    || self.field(Field::Reactance).is_some()
            }
            false => self.bounds().lower().is_negative(),
        }
    }
}
