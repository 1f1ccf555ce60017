//! The coloured discs on nodes: what goes short there, or the price.

use portflow::Direction;

use super::{ALARM, PRICES, STRANDED, port_colour};
use crate::marks::{Disc, Marks};

pub(super) struct Dot {
    pub(super) node: usize,
    pub(super) colour: &'static str,
    /// Its amount, as a share of the greatest. A price has none.
    pub(super) share: Option<f64>,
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
        let mut key = Vec::from_iter(
            marks.bands.key.iter().map(|(place, words)| (PRICES[*place], words.clone())),
        );
        let dot = |(node, price)| {
            Some(Dot { node, colour: key.get(marks.bands.of(price))?.0, share: None })
        };
        let mut dots = Vec::from_iter(marks.prices.iter().enumerate().filter_map(dot));
        for discs in marks.discs.iter().filter(|discs| !discs.amounts.is_empty()) {
            let colour = match discs.kind {
                Disc::Unserved | Disc::AtRisk => ALARM,
                Disc::Stranded => STRANDED,
                Disc::Built => port_colour(Direction::In),
                Disc::Stored => port_colour(Direction::Out),
            };
            key.insert(0, (colour, discs.kind.words()[2].to_owned()));
            dots.extend(discs.sized().map(|(node, _, share)| Dot {
                node,
                colour,
                share: Some(share),
            }));
        }
        Self { dots, key }
    }
}
