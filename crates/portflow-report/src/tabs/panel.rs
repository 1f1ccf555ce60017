//! A panel beside the map: a heading, some sentences and a ranking.

use portflow::Amount;
use portflow_ask::text::grouped;
use rayon::prelude::*;
use serde::Serialize;

use super::View;
use crate::Result;
use crate::declared::Place;

/// The most rows that a ranking lists.
pub(super) const SHOWN: usize = 20;

#[derive(Debug, Clone, Default, Serialize)]
pub(crate) struct Panel {
    id: &'static str,
    heading: &'static str,
    note: String,
    columns: [&'static str; 2],
    rows: Vec<Row>,
    /// What the list leaves out.
    foot: String,
}

#[derive(Debug, Clone, Default, Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Row {
    #[serde(flatten)]
    pub(super) place: Option<Place>,
    /// What it is called, unless that is its place's name.
    pub(super) name: Option<String>,
    /// `3`, or `=3` in a tie.
    pub(super) rank: String,
    pub(super) text: String,
    /// A remark under its name.
    pub(super) aside: Option<String>,
    /// The ends of its bar, and of a paler one behind that.
    pub(super) bars: Vec<[f64; 2]>,
    pub(super) is_bad: bool,
    /// The answer that choosing it shows.
    pub(super) view: Option<View>,
    /// The step that choosing it shows.
    pub(super) step: Option<usize>,
}

impl Row {
    pub(super) fn at(place: Place, text: String, size: &Amount) -> Self {
        Self { place: Some(place), text, bars: vec![[0.0, size.to_f64()]], ..Self::default() }
    }

    pub(super) fn named(name: String, text: String, size: f64) -> Self {
        Self { name: Some(name), text, bars: vec![[0.0, size]], ..Self::default() }
    }

    pub(super) fn bad_if(self, is_bad: bool) -> Self {
        Self { is_bad, ..self }
    }
}

impl Panel {
    pub(super) fn new(id: &'static str, heading: &'static str, note: impl Into<String>) -> Self {
        Self { id, heading, note: note.into(), ..Self::default() }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.rows.is_empty()
    }

    /// Lists rows that are in no order of importance.
    pub(super) fn listing(
        self,
        columns: [&'static str; 2],
        mut rows: Vec<Row>,
        foot: String,
    ) -> Self {
        let ends =
            rows.iter().flat_map(|row| row.bars.iter().flatten()).filter(|end| end.is_finite());
        let (low, high) =
            ends.fold((0.0_f64, 0.0_f64), |(low, high), &end| (low.min(end), high.max(end)));
        for end in rows.iter_mut().flat_map(|row| row.bars.iter_mut().flatten()) {
            *end = (1e3 * ((*end - low) / (high - low).max(f64::MIN_POSITIVE)).clamp(0.0, 1.0))
                .round()
                / 1e3;
        }
        Self { columns, rows, foot, ..self }
    }

    /// Lists the first of some rows, which are in order. Those whose figures read alike are tied.
    pub(super) fn ranking(
        self,
        columns: [&'static str; 2],
        mut all: impl ExactSizeIterator<Item = Row>,
    ) -> Self {
        let (count, mut rows) = (all.len(), Vec::from_iter(all.by_ref().take(SHOWN)));
        let ties_with_last = |row: &Row| rows.last().is_some_and(|last| last.text == row.text);
        let tied = all.take_while(ties_with_last).count();
        let (mut first, listed) = (1, rows.len());
        for run in rows.chunk_by_mut(|a, b| a.text == b.text) {
            let is_tie = run.len() > 1 || (tied > 0 && first == listed);
            run.iter_mut()
                .for_each(|row| row.rank = format!("{}{first}", if is_tie { "=" } else { "" }));
            first += run.len();
        }
        let foot = match (count - listed, tied) {
            (0, _) => String::new(),
            (_, 0) => format!("The first {listed} of {}.", grouped(count)),
            _ => format!(
                "The first {listed} of {}. Tied with the last row: {} more.",
                grouped(count),
                grouped(tied)
            ),
        };
        self.listing(columns, rows, foot)
    }

    /// Gives each of the first `most` rows the view that `find` makes for its position.
    pub(super) fn with_views(
        mut self,
        most: usize,
        find: impl Fn(usize) -> Result<Option<View>> + Sync,
    ) -> Result<Self> {
        let rows = self.rows.par_iter_mut().enumerate().take(most);
        rows.try_for_each(|(position, row)| find(position).map(|view| row.view = view))?;
        if self.rows.len() > most {
            self.foot = format!("{} Only the first {most} have their own maps.", self.foot)
                .trim()
                .to_owned();
        }
        Ok(self)
    }
}
