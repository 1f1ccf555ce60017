//! Convex piecewise-linear functions, and how they combine.

use portflow_number::{Amount, Cost, Interval};
use smallvec::{SmallVec, smallvec};

/// A convex piecewise-linear function on an interval.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Convex {
    /// The ends of the pieces, rising. The outer two may be infinite. A function on one point has only that.
    pub(crate) knots: SmallVec<[Amount; 3]>,
    /// The slope of each piece, rising.
    pub(crate) slopes: SmallVec<[Amount; 2]>,
    /// The value at the [anchor](Self::anchor).
    pub(crate) base: Amount,
}

impl Convex {
    pub(crate) fn point(amount: Amount, value: Amount) -> Self {
        Self { knots: smallvec![amount], slopes: SmallVec::new(), base: value }
    }

    /// From `lower` on, by pieces that each have a slope and an end, and through the point `[amount, value]`. Pieces that
    /// end no later than the one before are dropped.
    pub(crate) fn new(
        lower: Amount,
        pieces: impl IntoIterator<Item = (Amount, Amount)>,
        [amount, value]: [&Amount; 2],
    ) -> Self {
        let mut convex = Self::point(lower, Amount::ZERO);
        for (slope, end) in pieces {
            if end <= *convex.upper() {
                continue;
            }
            if convex.slopes.last() == Some(&slope) {
                convex.knots.pop();
            } else {
                convex.slopes.push(slope);
            }
            convex.knots.push(end);
        }
        convex.base = value - convex.at(amount);
        convex
    }

    pub(crate) fn lower(&self) -> &Amount {
        &self.knots[0]
    }

    pub(crate) fn upper(&self) -> &Amount {
        &self.knots[self.knots.len() - 1]
    }

    pub(crate) fn bounds(&self) -> Interval {
        Interval::new(self.lower().clone(), self.upper().clone()).expect("the knots rise")
    }

    /// The amount nearest to zero.
    pub(crate) fn anchor(&self) -> Amount {
        Amount::ZERO.clamp(self.lower().clone(), self.upper().clone())
    }

    /// Each piece's slope, start and end.
    pub(crate) fn pieces(&self) -> impl DoubleEndedIterator<Item = (&Amount, &Amount, &Amount)> {
        self.slopes
            .iter()
            .zip(self.knots.windows(2))
            .map(|(slope, ends)| (slope, &ends[0], &ends[1]))
    }

    /// The value at a finite amount within the bounds.
    pub(crate) fn at(&self, amount: &Amount) -> Amount {
        let anchor = self.anchor();
        if *amount == anchor {
            return self.base.clone();
        }
        let rises = self.pieces().map(|(slope, start, end)| {
            slope * (amount.clamp(start, end) - (&anchor).clamp(start, end))
        });
        rises.sum::<Amount>() + &self.base
    }

    /// The slopes just below and just above `amount`, where it can move that way.
    pub(crate) fn slopes_around(&self, amount: &Amount) -> [Option<&Amount>; 2] {
        let below = self.knots.partition_point(|knot| knot < amount);
        let above = self.knots.partition_point(|knot| knot <= amount);
        [below, above].map(|count| self.slopes.get(count.checked_sub(1)?))
    }

    /// The function of the opposite amount.
    pub(crate) fn reversed(&self) -> Self {
        Self {
            knots: self.knots.iter().rev().map(|knot| -knot).collect(),
            slopes: self.slopes.iter().rev().map(|slope| -slope).collect(),
            base: self.base.clone(),
        }
    }

    /// The function that costs at `x` what this one does at `x + offset`.
    pub(crate) fn shifted(&self, offset: &Amount) -> Self {
        let pieces = self.pieces().map(|(slope, _, end)| (slope.clone(), end - offset));
        Self::new(self.lower() - offset, pieces, [&(self.anchor() - offset), &self.base])
    }

    /// The cost of one amount that passes through both, unless none can.
    pub(crate) fn in_series(&self, other: &Self) -> Option<Self> {
        let bounds = self.bounds().intersection(&other.bounds())?;
        let mut ends: Vec<&Amount> = self.knots.iter().chain(&other.knots).collect();
        ends.retain(|&end| end > bounds.lower() && end <= bounds.upper());
        ends.sort();
        let pieces = ends.into_iter().map(|end| {
            let slopes = [self, other].map(|convex| convex.slopes_around(end)[0]);
            (slopes.into_iter().flatten().sum(), end.clone())
        });
        let anchor = Amount::ZERO.clamp(bounds.lower().clone(), bounds.upper().clone());
        let value = self.at(&anchor) + other.at(&anchor);
        Some(Self::new(bounds.lower().clone(), pieces, [&anchor, &value]))
    }

    /// The least cost of an amount that is shared among `all`, unless a cycle through two of them pays without end.
    pub(crate) fn in_parallel(all: &[Self]) -> Option<Self> {
        let pieces = || all.iter().flat_map(Self::pieces);
        let least = pieces().filter(|piece| !piece.1.is_finite()).map(|piece| piece.0).max();
        let most = pieces().filter(|piece| !piece.2.is_finite()).map(|piece| piece.0).min();
        let least = least.cloned().unwrap_or(Amount::NEG_INFINITY);
        let most = most.cloned().unwrap_or(Amount::INFINITY);
        let slope = (least <= most).then(|| Amount::ZERO.clamp(least, most))?;

        // Where all have one slope, the sharing is the cheapest. From there, the cheapest pieces go first either way.
        let (mut amount, mut value) = (Amount::ZERO, Amount::ZERO);
        let (mut below, mut above) = (Vec::new(), Vec::new());
        for convex in all {
            let own = convex.touching(&slope);
            for (slope, start, end) in convex.pieces() {
                below.extend((*start < own).then(|| (slope, end.min(&own) - start)));
                above.extend((*end > own).then(|| (slope, end - start.max(&own))));
            }
            value += convex.at(&own);
            amount += own;
        }
        below.sort_by(|one, other| other.0.cmp(one.0));
        above.sort_by(|one, other| one.0.cmp(other.0));
        let (mut lower, mut upper, mut joined) = (amount.clone(), amount.clone(), Vec::new());
        for (slope, width) in below {
            joined.push((slope.clone(), lower.clone()));
            lower -= width;
        }
        joined.reverse();
        for (slope, width) in above {
            upper += width;
            joined.push((slope.clone(), upper.clone()));
        }
        Some(Self::new(lower, joined, [&amount, &value]))
    }

    /// The amount nearest to zero at which a line of this slope touches from below. It is infinite if no line does.
    pub(crate) fn touching(&self, slope: &Amount) -> Amount {
        let first = self.slopes.partition_point(|own| own < slope);
        let last = self.slopes.partition_point(|own| own <= slope);
        Amount::ZERO.clamp(self.knots[first].clone(), self.knots[last].clone())
    }

    /// A cost that differs from this function by a constant, and that constant.
    pub(crate) fn to_cost(&self) -> (Cost, Amount) {
        let (first, last) = (self.slopes.first(), self.slopes.last());
        let (first, last) = (first.cloned().unwrap_or_default(), last.cloned().unwrap_or_default());
        let cost = match &self.knots[..] {
            [_] | [_, _] if !self.lower().is_negative() => Cost::per_unit(last.clone()),
            [_] | [_, _] => Cost::linear(last.clone()),
            [_, middle, _] if middle.is_zero() => Cost::two_way(last.clone(), -first),
            knots => {
                let mut amounts = knots.to_vec();
                let (end, one) = (knots.len() - 1, Amount::from(1));
                for (outer, near) in [(0, &knots[1] - &one), (end, &knots[end - 1] + &one)] {
                    if !knots[outer].is_finite() {
                        amounts[outer] = near;
                    }
                }
                let mut points = vec![[amounts[0].clone(), self.at(&amounts[0])]];
                for (slope, ends) in self.slopes.iter().zip(amounts.windows(2)) {
                    let value = &points[points.len() - 1][1] + slope * (&ends[1] - &ends[0]);
                    points.push([ends[1].clone(), value]);
                }
                return (Cost::points(points), Amount::ZERO);
            }
        };
        (cost, &self.base - last * self.anchor())
    }
}
