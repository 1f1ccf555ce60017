//! Prices in a few bands, one for each colour.

use std::ops::Range;

use portflow::Amount;
use portflow_ask::text::brief;

/// The number of colours.
pub(crate) const BANDS: usize = 6;

#[derive(Debug, Clone, Default)]
pub(crate) struct Bands {
    /// The lowest price of each.
    starts: Vec<Amount>,
    /// From the lowest prices up: the place of a colour, and the prices that have it.
    pub(crate) key: Vec<(usize, String)>,
}

/// Prices that a label cannot tell apart.
struct Level<'a> {
    lowest: &'a Amount,
    label: String,
    /// How many prices are lower.
    below: usize,
}

impl Bands {
    /// The band with the most prices is halved until the colours run out, so a zone of many nodes gets its own colour however
    /// many odd prices there are.
    pub(crate) fn new<'a>(prices: impl Iterator<Item = &'a Amount>) -> Self {
        let mut sorted = Vec::from_iter(prices);
        sorted.sort_unstable();
        let firsts = (0..sorted.len()).filter(|&at| at == 0 || sorted[at - 1] != sorted[at]);
        let level =
            |below: usize| Level { lowest: sorted[below], label: brief(sorted[below]), below };
        let mut levels = Vec::from_iter(firsts.map(level));
        levels.dedup_by(|a, b| a.label.trim_start_matches('≈') == b.label.trim_start_matches('≈'));
        let below = |level: usize| levels.get(level).map_or(sorted.len(), |level| level.below);

        let mut bands = Vec::from_iter(Some(0..levels.len()).filter(|all| !all.is_empty()));
        while bands.len() < BANDS {
            let divisible = (0..bands.len()).filter(|&band| bands[band].len() > 1);
            let size = |&band: &usize| below(bands[band].end) - below(bands[band].start);
            let Some(fullest) = divisible.max_by_key(size) else { break };
            let Range { start, end } = bands[fullest];
            let imbalance = |&level: &usize| (2 * below(level)).abs_diff(below(start) + below(end));
            let middle = (start + 1..end).min_by_key(imbalance).unwrap_or(start + 1);
            bands.splice(fullest..=fullest, [start..middle, middle..end]);
        }
        let entry = |(place, band): (usize, &Range<usize>)| {
            let [low, high] = [band.start, band.end - 1].map(|level| &levels[level].label);
            let words = if low == high {
                low.clone()
            } else {
                format!("{low} to {}", high.trim_start_matches('≈'))
            };
            (place * (BANDS - 1) / (bands.len() - 1).max(1), format!("price {words}"))
        };
        Self {
            starts: bands.iter().map(|band| levels[band.start].lowest.clone()).collect(),
            key: bands.iter().enumerate().map(entry).collect(),
        }
    }

    /// The band of a price, as a position in the key.
    pub(crate) fn of(&self, price: &Amount) -> usize {
        self.starts.partition_point(|start| start <= price).saturating_sub(1)
    }
}
