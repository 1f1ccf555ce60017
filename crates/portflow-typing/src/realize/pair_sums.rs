//! Bounds on sums of two unknowns. With a second variable for minus each unknown they are all bounds on
//! differences, which shortest paths solve.

use std::array::from_fn;

use portflow_number::Amount;

use super::INDICES;

/// Variable `i` is an unknown, and `i ^ MINUS` is minus it.
const MINUS: usize = INDICES;

/// Each `(a, b, most)` says that variable `a` is at most `most` above variable `b`.
#[derive(Default)]
pub(super) struct PairSums(Vec<(usize, usize, Amount)>);

impl PairSums {
    /// `z[i] + z[j] <= most`.
    pub(super) fn at_most(&mut self, i: usize, j: usize, most: Amount) {
        self.0.push((i, j ^ MINUS, most));
    }

    /// `z[i] + z[j] >= least`.
    pub(super) fn at_least(&mut self, i: usize, j: usize, least: Amount) {
        self.0.push((i ^ MINUS, j, -least));
    }

    /// Values that meet every bound, by Bellman and Ford. They are all zero if that will do.
    pub(super) fn solve(&self) -> Option<[Amount; INDICES]> {
        let mut values = [Amount::ZERO; 2 * INDICES];
        for _ in 0..values.len() {
            let mut is_settled = true;
            for &(a, b, ref most) in &self.0 {
                for (a, b) in [(a, b), (b ^ MINUS, a ^ MINUS)] {
                    let allowed = &values[b] + most;
                    if allowed < values[a] {
                        (values[a], is_settled) = (allowed, false);
                    }
                }
            }
            if is_settled {
                let half = Amount::from(1) / Amount::from(2);
                return Some(from_fn(|i| (&values[i] - &values[i ^ MINUS]) * &half));
            }
        }
        None
    }
}
