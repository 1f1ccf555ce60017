//! The coloured discs on nodes: what goes short there, or the price.

use super::{ALARM, PRICES, STRANDED};
use crate::marks::{Bands, Marks};

pub(super) struct Dot {
    pub(super) node: usize,
    pub(super) colour: &'static str,
    /// Its amount, as a share of the greatest. A price has none.
    share: Option<f64>,
}

impl Dot {
    pub(super) fn radius(&self, scale: f64) -> f64 {
        self.share.map_or(1.0 + 7.5 * scale, |share| 5.0 + 8.0 * share.sqrt())
    }
}

pub(super) struct Dots {
    pub(super) dots: Vec<Dot>,
    /// Each colour with its meaning.
    pub(super) key: Vec<(&'static str, String)>,
}

impl Dots {
    pub(super) fn new(marks: &Marks) -> Self {
        let Bands { of_nodes, key } = Bands::new(&marks.prices);
        let dot =
            |(node, band): (usize, usize)| Dot { node, colour: PRICES[key[band].0], share: None };
        let mut dots: Vec<_> = of_nodes.into_iter().enumerate().map(dot).collect();
        let mut key: Vec<_> =
            key.into_iter().map(|(place, words)| (PRICES[place], words)).collect();

        let most = marks.unserved.iter().chain(&marks.stranded).map(|(_, amount)| amount).max();
        let kinds = [
            (&marks.stranded, STRANDED, "stranded production"),
            (&marks.unserved, ALARM, "unserved demand"),
        ];
        for (amounts, colour, meaning) in kinds.into_iter().filter(|kind| !kind.0.is_empty()) {
            key.insert(0, (colour, meaning.to_owned()));
            dots.extend(amounts.iter().map(|(node, amount)| {
                let share = most.and_then(|most| amount.checked_div(most));
                Dot { node: *node, colour, share: Some(share.map_or(1.0, |share| share.to_f64())) }
            }));
        }
        Self { dots, key }
    }
}
