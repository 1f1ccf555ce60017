//! Prices in a few bands, one for each colour.

use portflow::Amount;
use serde::Serialize;

use portflow_ask::text::brief;

/// The number of colours.
pub(crate) const BANDS: usize = 6;

/// Each node's band, and what each band holds.
#[derive(Debug, Clone, Default, Serialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Bands {
    pub(crate) of_nodes: Vec<usize>,
    /// From the lowest prices up: the place of a colour, and the prices that have it.
    pub(crate) key: Vec<(usize, String)>,
}

impl Bands {
    /// Each band has about as many of the prices that can be told apart in a label.
    pub(crate) fn new(prices: &[Amount]) -> Self {
        let mut sorted: Vec<&Amount> = prices.iter().collect();
        sorted.sort_unstable();
        sorted.dedup();
        let mut levels: Vec<_> = sorted.into_iter().map(|price| (price, brief(price))).collect();
        levels.dedup_by(|a, b| a.1 == b.1);
        let count = levels.len().min(BANDS);
        let start = |band: usize| band * levels.len() / count;
        let key = (0..count).map(|band| {
            let [low, high] = [start(band), start(band + 1) - 1].map(|level| &levels[level].1);
            let words = if low == high { low.clone() } else { format!("{low} to {high}") };
            (band * (BANDS - 1) / (count - 1).max(1), format!("price {words}"))
        });
        let band = |price| (1..count).filter(|&band| levels[start(band)].0 <= price).count();
        Self { of_nodes: prices.iter().map(band).collect(), key: key.collect() }
    }
}
