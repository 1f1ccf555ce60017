//! The rows of the simplex: which are broken, and what each is in terms of the columns.

use std::borrow::Cow;

use super::Model;
use super::fast::Fast;

/// What a row stands for.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Row {
    Balance(usize),
    Rating(usize),
    Limit(usize),
}

impl Row {
    /// A unit's own weight in it, apart from what the unit feeds.
    pub(super) fn weight(self, model: &Model, unit: usize) -> f64 {
        let Self::Limit(limit) = self else { return 0.0 };
        model.limits[limit].units.iter().filter(|it| it.0 == unit).map(|it| it.1).sum()
    }

    pub(super) fn lines(self, model: &Model) -> Cow<'_, [(usize, f64)]> {
        match self {
            Self::Balance(_) => Cow::Borrowed(&[]),
            Self::Rating(line) => Cow::Owned(vec![(line, 1.0)]),
            Self::Limit(limit) => Cow::Borrowed(&model.limits[limit].lines),
        }
    }
}

/// What the rows come to where every column is zero.
pub(super) struct Origin {
    pub(super) imbalances: Vec<f64>,
    pub(super) flows: Vec<f64>,
}

/// How badly a value misses its bounds, as a share of them, if by more than rounding.
#[inline]
pub(super) fn breach(value: f64, [lower, upper]: [f64; 2], noise: f64) -> Option<f64> {
    if lower <= value && value <= upper {
        return None;
    }
    let bound = if value > upper { upper } else { lower };
    let excess = (value - bound).abs();
    (excess > 1e-10 * bound.abs() + noise).then(|| excess / (bound.abs() + 1e3 * noise))
}

/// The ratings and limits that are broken, each with its breach.
pub(super) fn broken(model: &Model, flows: &[f64], values: &[f64], noise: f64) -> Vec<(f64, Row)> {
    let ratings = flows.iter().enumerate().filter_map(|(line, &flow)| {
        Some((breach(flow, model.rating(line), noise)?, Row::Rating(line)))
    });
    let limits = model.limits.iter().enumerate().filter_map(|(index, limit)| {
        let sum = limit.sum(flows, values);
        Some((breach(sum, [limit.lower, limit.upper], noise)?, Row::Limit(index)))
    });
    ratings.chain(limits).collect()
}

impl Fast {
    pub(super) fn imbalances(&self, injections: &[f64]) -> Vec<f64> {
        let grid = &self.view.grid;
        if let [_] = grid.references() {
            return vec![injections.iter().sum()];
        }
        let mut sums = vec![0.0; grid.references().len()];
        injections.iter().enumerate().for_each(|(node, it)| sums[grid.island(node)] += it);
        sums
    }

    pub(super) fn coefficients(&self, model: &Model, row: Row) -> Vec<f64> {
        let grid = &self.view.grid;
        let units: &[_] = match row {
            Row::Balance(island) => {
                return self
                    .columns
                    .row(|node| f64::from(u8::from(grid.island(node) == island)), &[]);
            }
            Row::Rating(_) => &[],
            Row::Limit(limit) => &model.limits[limit].units,
        };
        let lines = row.lines(model);
        if lines.is_empty() {
            return self.columns.row(|_| 0.0, units);
        }
        let factors = grid.angles(None, &self.view.before_losses(&lines));
        self.columns.row(|node| factors[node], units)
    }

    /// The bounds on what the columns add to a row.
    pub(super) fn bounds(&self, model: &Model, origin: &Origin, row: Row) -> [f64; 2] {
        let (bounds, constant) = match row {
            Row::Balance(island) => ([0.0; 2], origin.imbalances[island]),
            Row::Rating(line) => (model.rating(line), origin.flows[line]),
            Row::Limit(index) => {
                let limit = &model.limits[index];
                ([limit.lower, limit.upper], limit.sum(&origin.flows, &self.columns.constants))
            }
        };
        bounds.map(|bound| bound - constant)
    }
}
