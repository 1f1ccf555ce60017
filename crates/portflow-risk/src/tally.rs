//! Sums over samples, and the intervals that they give.

use crate::System;

/// The 97.5% point of the normal distribution.
const Z: f64 = 1.959_963_984_540_054;

/// An expected value over the whole series. In a pair, `false` is for hours and `true` for energy.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Figure {
    /// Hours that are short.
    Hours,
    /// Energy that is not served.
    Energy,
    /// Days with a short step.
    Days,
    /// Runs of short steps.
    Events,
    /// Days that are short at their greatest demand.
    Peaks,
    /// Hours in which the bounds that must hold fail by themselves.
    Blocked,
    /// What a node goes short.
    Node(usize, bool),
    /// What an area goes short.
    Area(usize, bool),
    /// What an item is to blame for.
    Blame(usize, bool),
}

/// A mean with its 95% interval.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Estimate {
    /// The mean.
    pub mean: f64,
    /// The lower end.
    pub low: f64,
    /// The upper end.
    pub high: f64,
}

impl Estimate {
    pub(crate) fn certain(mean: f64) -> Self {
        Self { mean, low: mean, high: mean }
    }

    /// The farther end's distance from the mean, as a share of the mean.
    pub(crate) fn spread(&self) -> f64 {
        (self.high - self.mean).max(self.mean - self.low) / self.mean
    }
}

/// Where each figure stands in a list.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Layout {
    nodes: usize,
    items: usize,
    pub(crate) areas: usize,
}

impl Layout {
    const WHOLE: usize = 6;

    pub(crate) fn of(system: &System) -> Self {
        let areas = system.areas.iter().flatten().max().map_or(0, |&last| last as usize + 1);
        Self { nodes: system.table.nodes, items: system.table.kinds.len(), areas }
    }

    pub(crate) fn len(self) -> usize {
        Self::WHOLE + 2 * (self.nodes + self.items + self.areas)
    }

    #[inline]
    pub(crate) fn place(self, figure: Figure) -> usize {
        let pair = |at: usize, is_energy: bool| Self::WHOLE + 2 * at + usize::from(is_energy);
        match figure {
            Figure::Hours => 0,
            Figure::Energy => 1,
            Figure::Days => 2,
            Figure::Events => 3,
            Figure::Peaks => 4,
            Figure::Blocked => 5,
            Figure::Node(node, is_energy) => pair(node, is_energy),
            Figure::Blame(item, is_energy) => pair(self.nodes + item, is_energy),
            Figure::Area(area, is_energy) => pair(self.nodes + self.items + area, is_energy),
        }
    }
}

/// The sums of some samples.
#[derive(Debug, Clone)]
pub(crate) struct Tally {
    layout: Layout,
    pub(crate) samples: u64,
    /// The samples that were short.
    pub(crate) hits: u64,
    /// For each figure: the sum, the sum of squares and the greatest.
    sums: Vec<[f64; 3]>,
    /// The sample that is being scored, and the places where it is not zero.
    open: Vec<f64>,
    touched: Vec<usize>,
}

impl Tally {
    pub(crate) fn new(layout: Layout) -> Self {
        let (sums, open) = (vec![[0.0; 3]; layout.len()], vec![0.0; layout.len()]);
        Self { layout, samples: 0, hits: 0, sums, open, touched: Vec::new() }
    }

    #[inline]
    pub(crate) fn add(&mut self, figure: Figure, value: f64) {
        let place = self.layout.place(figure);
        if value > 0.0 {
            self.touched.extend((self.open[place] == 0.0).then_some(place));
            self.open[place] += value;
        }
    }

    /// Ends a sample.
    pub(crate) fn close(&mut self) {
        self.samples += 1;
        self.hits += u64::from(!self.touched.is_empty());
        for place in self.touched.drain(..) {
            let (value, [sum, squares, most]) =
                (std::mem::take(&mut self.open[place]), self.sums[place]);
            self.sums[place] = [sum + value, squares + value * value, most.max(value)];
        }
    }

    /// What has been added since the last sample ended, for each figure.
    pub(crate) fn into_open(self) -> Vec<f64> {
        self.open
    }

    /// The counts, and then the place and the sums of each figure that is not zero.
    pub(crate) fn to_numbers(&self) -> Vec<f64> {
        let seen = self.sums.iter().enumerate().filter(|(_, sums)| sums[0] > 0.0);
        let seen =
            seen.flat_map(|(place, &[sum, squares, most])| [place as f64, sum, squares, most]);
        [self.samples as f64, self.hits as f64].into_iter().chain(seen).collect()
    }

    /// Adds a tally that [`to_numbers`](Self::to_numbers) gave. It gives none if they are no such numbers.
    pub(crate) fn merge(&mut self, numbers: &[f64]) -> Option<()> {
        let (&[samples, hits], rest) = numbers.split_first_chunk()?;
        self.samples = self.samples.checked_add(samples as u64)?;
        self.hits = self.hits.checked_add(hits as u64)?;
        let (seen, []) = rest.as_chunks() else { return None };
        for &[place, sum, squares, most] in seen {
            let own = self.sums.get_mut(place as usize)?;
            *own = [own[0] + sum, own[1] + squares, own[2].max(most)];
        }
        Some(())
    }

    /// The interval of Fay and Feuer (1997) for a weighted sum of rare counts. It allows for one more sample as large as
    /// any seen, or as `unseen` if that is larger, and tends to the normal interval as samples grow.
    pub(crate) fn estimate(&self, place: usize, unseen: f64) -> Estimate {
        let count = self.samples.max(1) as f64;
        let [sum, squares, most] = self.sums[place];
        let (mean, next) = (sum / count, most.max(unseen) / count);
        let variance = (squares / count - mean * mean).max(0.0) / count;
        // Samples that are all alike may still hide a rare one that is not short.
        let low = gamma_quantile(mean, variance.max(2.0 * (most / count).powi(2)), -Z);
        Estimate { mean, low, high: gamma_quantile(mean + next, variance + next * next, Z) }
    }
}

/// By Wilson and Hilferty's approximation, where `z` is the quantile of the normal distribution.
fn gamma_quantile(mean: f64, variance: f64, z: f64) -> f64 {
    if mean <= 0.0 {
        return 0.0;
    }
    let spread = variance.sqrt() / mean / 3.0;
    mean * (1.0 - spread * spread + z * spread).max(0.0).powi(3)
}
