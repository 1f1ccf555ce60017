//! The sentence under a caption: what sets the answer.

use portflow::{Amount, ArcId};
use portflow_ask::text::{Ledger, brief};
use serde::Serialize;

use super::Marks;
use crate::declared::{Declared, Place};
use crate::text::printable;

/// The most causes that are named, unless they are the terms of a sum.
const NAMED: usize = 4;

#[derive(Debug, Clone, Default, Serialize)]
pub(crate) struct Account {
    /// The words before the terms.
    opening: String,
    /// The most important first.
    terms: Vec<Term>,
    /// How many more there are.
    others: usize,
    /// What the amounts of the terms add up to, if they are a cut's.
    total: Option<String>,
    /// Whole sentences.
    pub(crate) closing: String,
}

#[derive(Debug, Clone, Serialize)]
struct Term {
    #[serde(flatten)]
    place: Option<Place>,
    /// What it is, if it has no place.
    #[serde(skip_serializing_if = "Option::is_none")]
    words: Option<String>,
    text: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    amount: Option<String>,
}

impl Account {
    pub(crate) fn listing(
        opening: &str,
        causes: impl ExactSizeIterator<Item = (Place, String)>,
    ) -> Self {
        let others = causes.len().saturating_sub(NAMED);
        let term = |(place, text)| Term { place: Some(place), words: None, text, amount: None };
        let terms = causes.take(NAMED).map(term).collect();
        Self { opening: opening.to_owned(), terms, others, ..Self::default() }
    }

    /// The terms of a cut. A ledger adds up to the size of `total`, and these to `total` itself.
    pub(super) fn of_ledger(
        network: Declared<'_>,
        marks: &Marks,
        opening: String,
        ledger: &Ledger,
        total: &Amount,
    ) -> Self {
        let mut rows = Vec::from_iter(ledger.terms());
        rows.sort_by_cached_key(|(_, _, amount)| (amount.is_negative(), -amount.abs()));
        let term = |(arc, what, amount): (Option<ArcId>, &str, &Amount)| Term {
            place: arc.map(|arc| network.place(arc)),
            words: arc.is_none().then(|| printable(what)),
            text: match arc.map(|arc| network.whole.arc(arc)).filter(|arc| !arc.is_auxiliary()) {
                Some(arc) => marks.label(arc, brief),
                None => brief(&amount.abs()),
            },
            amount: Some(if total.is_negative() { -amount } else { amount.clone() }.to_string()),
        };
        let terms = rows.into_iter().map(term).collect();
        Self { opening, terms, total: Some(total.to_string()), ..Self::default() }
    }

    pub(crate) fn closing(self, closing: impl Into<String>) -> Self {
        Self { closing: closing.into(), ..self }
    }

    /// Ends with `closing` if there are no terms.
    pub(crate) fn or_else(self, closing: &str) -> Self {
        if self.terms.is_empty() { self.closing(closing) } else { self }
    }

    /// The arcs that are worth naming on a crowded map, each with its text.
    pub(crate) fn leading(&self) -> impl Iterator<Item = (usize, &str)> {
        self.terms.iter().take(NAMED).filter_map(|term| match term.place? {
            Place::Arc(arc) => Some((arc, term.text.as_str())),
            Place::Node(_) => None,
        })
    }
}
