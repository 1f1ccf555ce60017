//! The dual simplex method in integers, for bounds on sums of a few variables.
//!
//! Every row has two ends, with a far wall standing in for an infinite one. Any basis then becomes optimal for a new
//! objective by holding each of its rows at the right end, so each solve starts where the last one stopped.

use std::cmp::Ordering;
use std::ops::{Add, Mul, Sub};

use portflow_number::scaled::{BigInt, Scale, Units};
use portflow_number::{Amount, Interval};

use super::basis::Basis;
use crate::TypingError;

/// The most variables. Their determinants fit in 64 bits with room to spare.
pub(super) const MAX_VARIABLES: usize = 3 * CHUNK;
const CHUNK: usize = 8;

/// Which end of a range.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum End {
    Lower,
    Upper,
}

impl End {
    pub(crate) const BOTH: [Self; 2] = [Self::Upper, Self::Lower];

    pub(crate) fn of(self, range: &Interval) -> &Amount {
        if self == Self::Upper { range.upper() } else { range.lower() }
    }

    /// `amount`, with the sign for which larger means further towards this end.
    pub(crate) fn outward(self, amount: &Amount) -> Amount {
        if self == Self::Upper { amount.clone() } else { -amount }
    }

    /// Whether `value` lies past `limit` on this side.
    pub(crate) fn is_past(self, value: &Amount, limit: &Amount) -> bool {
        if self == Self::Upper { value > limit } else { value < limit }
    }

    fn sign(self) -> i64 {
        if self == Self::Upper { 1 } else { -1 }
    }
}

/// Rows that cannot all hold.
pub(super) struct Clash {
    /// The variables in them.
    pub(super) mask: usize,
    pub(super) shortfall: Amount,
}

/// A row of the basis, and the end at which it is held.
#[derive(Clone, Copy)]
struct Held {
    row: usize,
    end: End,
}

pub(super) struct Simplex {
    /// The first rows are the variables alone, between the walls.
    masks: Vec<usize>,
    ends: Vec<[BigInt; 2]>,
    /// `ends` again, if nothing computed from them can overflow.
    small_ends: Option<Vec<[i128; 2]>>,
    wall: BigInt,
    units: Units<BigInt>,
    basis: Basis,
    held: Vec<Held>,
}

impl Simplex {
    /// The walls stand at `reach` if that is given, and else so far out that they change no answer.
    pub(super) fn new(
        variables: usize,
        rows: &[(usize, Interval)],
        reach: Option<&Amount>,
    ) -> Result<Self, TypingError> {
        let alone = (0..variables).map(|variable| (1 << variable, &Interval::UNBOUNDED));
        let (masks, ranges): (Vec<usize>, Vec<&Interval>) =
            alone.chain(rows.iter().map(|(mask, range)| (*mask, range))).unzip();
        let amounts = || ranges.iter().flat_map(|range| [range.lower(), range.upper()]);
        let units = Scale::of(amounts().chain(reach))?.saturating_units::<BigInt>();
        let growth = growth(variables);
        let wall = reach.map_or_else(|| &growth * units.limit() + 1, |reach| units.weight(reach));
        let integer = |range: &Interval, end: End| match end.of(range) {
            bound if bound.is_finite() => units.weight(bound),
            _ => &wall * end.sign(),
        };
        let ends: Vec<[BigInt; 2]> = ranges
            .iter()
            .map(|range| [End::Lower, End::Upper].map(|end| integer(range, end)))
            .collect();
        let small =
            |ends: &[BigInt; 2]| Some([(&ends[0]).try_into().ok()?, (&ends[1]).try_into().ok()?]);
        let fits = (growth * (&wall).max(units.limit())).bits() < u64::from(i128::BITS) - 2;
        let small_ends = if fits { ends.iter().map(small).collect() } else { None };
        let held = (0..variables).map(|row| Held { row, end: End::Upper }).collect();
        Ok(Self { masks, ends, small_ends, wall, units, basis: Basis::identity(variables), held })
    }

    /// Moves to a point where the sum over `mask` is furthest towards `end`, and gives that sum: an infinity if only a
    /// wall stops it.
    pub(super) fn extreme(&mut self, mask: usize, end: End) -> Result<Amount, Clash> {
        for (held, weight) in self.held.iter_mut().zip(self.basis.weights(mask)) {
            if weight != 0 {
                held.end = if weight * end.sign() > 0 { End::Upper } else { End::Lower };
            }
        }
        // Ties are broken by the first basis's rows in turn, as further objectives, so no basis comes twice.
        let first_rows = self.held.iter().map(|held| (self.masks[held.row], held.end));
        let objectives: Vec<(usize, End)> = [(mask, end)].into_iter().chain(first_rows).collect();
        while let Some(entering) = self.most_violated() {
            let weights = self.basis.weights(self.masks[entering.row]);
            let eases = |&j: &usize| weights[j] * entering.end.sign() * self.held[j].end.sign() > 0;
            let leaving = (0..weights.len()).filter(eases).min_by(|&a, &b| {
                self.compare_ratios(&objectives, [a, b], [weights[a].abs(), weights[b].abs()])
            });
            let leaving = leaving.ok_or_else(|| self.clash(entering, &weights))?;
            self.basis.replace(leaving, &weights);
            self.held[leaving] = entering;
        }
        let weights = self.basis.weights(mask);
        let is_wall = |held: &Held| self.end_of(*held).magnitude() == self.wall.magnitude();
        if self.held.iter().zip(&weights).any(|(held, &weight)| weight != 0 && is_wall(held)) {
            return Ok(end.outward(&Amount::INFINITY));
        }
        Ok(self.amount(&self.combine(&weights)))
    }

    pub(super) fn variables(&self) -> usize {
        self.held.len()
    }

    /// The value of one variable where the last solve stopped.
    pub(super) fn value(&self, variable: usize) -> Amount {
        self.amount(&self.combine(&self.basis.weights(1 << variable)))
    }

    /// Orders two rows of the basis by what the objectives lose, per unit of `rates`, when the row is let go.
    fn compare_ratios(
        &self,
        objectives: &[(usize, End)],
        rows: [usize; 2],
        rates: [i64; 2],
    ) -> Ordering {
        let mut orders = objectives.iter().map(|&(mask, end)| {
            let [a, b] =
                rows.map(|j| self.basis.weight(mask, j) * end.sign() * self.held[j].end.sign());
            (i128::from(a) * i128::from(rates[1])).cmp(&(i128::from(b) * i128::from(rates[0])))
        });
        orders.find(|order| order.is_ne()).unwrap_or(Ordering::Equal)
    }

    fn most_violated(&self) -> Option<Held> {
        match &self.small_ends {
            Some(ends) => self.most_violated_of(ends),
            None => self.most_violated_of(&self.ends),
        }
    }

    fn most_violated_of<N>(&self, ends: &[[N; 2]]) -> Option<Held>
    where
        N: Ord + From<i64>,
        for<'a> &'a N: Add<Output = N> + Sub<Output = N> + Mul<Output = N>,
    {
        let coordinate = |variable: usize| {
            self.held.iter().zip(self.basis.columns()).fold(N::from(0), |sum, (held, column)| {
                &sum + &(&ends[held.row][held.end as usize] * &N::from(column[variable]))
            })
        };
        // The sum over any row is three look-ups.
        let [low, middle, high] = [0, CHUNK, 2 * CHUNK].map(|first| {
            let mut sums = vec![N::from(0)];
            for value in (first..self.held.len()).take(CHUNK).map(coordinate) {
                (0..sums.len()).for_each(|index| sums.push(&sums[index] + &value));
            }
            sums
        });
        let determinant = N::from(self.basis.determinant());
        let (mut worst, mut most) = (None, N::from(0));
        for (row, (&mask, [lower, upper])) in self.masks.iter().zip(ends).enumerate() {
            let chunk = |index: usize| mask >> (index * CHUNK) & ((1 << CHUNK) - 1);
            let sum = &(&low[chunk(0)] + &middle[chunk(1)]) + &high[chunk(2)];
            let above = &sum - &(upper * &determinant);
            let below = &(lower * &determinant) - &sum;
            if above > most {
                (worst, most) = (Some(Held { row, end: End::Upper }), above);
            } else if below > most {
                (worst, most) = (Some(Held { row, end: End::Lower }), below);
            }
        }
        worst
    }

    fn clash(&self, violated: Held, weights: &[i64]) -> Clash {
        let used = self.held.iter().zip(weights).filter(|&(_, &weight)| weight != 0);
        let mask = used.fold(0, |mask, (held, _)| mask | self.masks[held.row]);
        let gap = self.combine(weights) - self.end_of(violated) * self.basis.determinant();
        Clash { mask, shortfall: self.amount(&gap).abs() }
    }

    fn end_of(&self, held: Held) -> &BigInt {
        &self.ends[held.row][held.end as usize]
    }

    /// The weighted sum of the ends at which the basis is held.
    fn combine(&self, weights: &[i64]) -> BigInt {
        let used = self.held.iter().zip(weights).filter(|&(_, &weight)| weight != 0);
        used.map(|(&held, &weight)| self.end_of(held) * weight).sum()
    }

    fn amount(&self, numerator: &BigInt) -> Amount {
        let amount = self.units.finite_amount(numerator);
        amount.checked_div(&self.basis.determinant().into()).expect("the determinant is positive")
    }
}

/// How many times larger than the largest bound a sum can be at a vertex, by Hadamard's bound on determinants.
fn growth(variables: usize) -> BigInt {
    let order = BigInt::from(variables + 1);
    ((order.pow(variables as u32 + 1).sqrt() >> variables) + 1) * &order * &order
}
