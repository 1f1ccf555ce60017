//! The two inner nodes of a network for four indices.
//!
//! Write the table as a polynomial in the sides `x` of the indices. Arcs among the indices give its terms of degree two
//! and less, so the inner nodes must give the others. They add `min(0, late(x), early(x))`, where both are linear. The
//! *early* node joins the source side once two indices are on it, and the *late* one once three are.
//!
//! Matching the terms of degree three and four leaves one unknown `z` for each index. Every capacity is then at least
//! zero exactly when the sums of two `z` lie within certain bounds. The three ways of adding all four must agree,
//! which can leave too little to keep the late node from some pairs. It then joins those too.

use std::array::from_fn;

use portflow_number::Amount;

use super::pair_sums::PairSums;
use super::{INDICES, POINTS, SETS, subset_sums};

const ALL: usize = SETS - 1;

/// Each pair of indices, followed by the other two. Reversing the list swaps each pair with its others.
const PAIRS: [[usize; INDICES]; 6] =
    [[0, 1, 2, 3], [0, 2, 1, 3], [0, 3, 1, 2], [1, 2, 0, 3], [1, 3, 0, 2], [2, 3, 0, 1]];

/// A cut for every set of the six points, such that the least over the inner nodes' sides is `cuts`.
pub(super) fn completion(cuts: &[Amount; SETS]) -> Option<[Amount; 1 << POINTS]> {
    let terms = Terms::of(cuts);
    let pair_gains = terms.pair_gains();
    // What the late node gains at a pair is matched already, so the rest is matched to the table without it.
    let mut raised = cuts.clone();
    PAIRS.iter().zip(&pair_gains).for_each(|([i, j, ..], gain)| raised[1 << i | 1 << j] += gain);
    let rest = Terms::of(&raised);

    let mut sums = PairSums::default();
    for (([i, j, ..], gain), opposite) in
        PAIRS.into_iter().zip(&pair_gains).zip(pair_gains.iter().rev())
    {
        let least = terms.tie(i, j).max(Amount::ZERO) - opposite;
        sums.at_most(i, j, if gain.is_zero() { rest.most(i, j) } else { least.clone() });
        sums.at_least(i, j, least);
    }
    for (i, j) in (0..INDICES).flat_map(|i| (0..=i).map(move |j| (i, j))) {
        sums.at_least(i, j, rest.cubic(i).max(rest.cubic(j)).clone());
    }
    Some(completed(cuts, &rest.lines(&sums.solve()?)))
}

/// The coefficient of each product of sides.
struct Terms([Amount; SETS]);

impl Terms {
    fn of(cuts: &[Amount; SETS]) -> Self {
        let mut terms = cuts.clone();
        for bit in (0..INDICES).map(|index| 1 << index) {
            for set in (0..SETS).filter(|set| set & bit != 0) {
                terms[set] = &terms[set] - &terms[set ^ bit];
            }
        }
        Self(terms)
    }

    /// The coefficient of all the sides but one.
    fn cubic(&self, without: usize) -> &Amount {
        &self.0[ALL ^ 1 << without]
    }

    /// The value of `z[i] + z[j]` that leaves nothing for the arc between the other two indices.
    fn most(&self, i: usize, j: usize) -> Amount {
        -&self.0[ALL ^ 1 << i ^ 1 << j]
    }

    /// The value of `z[i] + z[j]` at which the late node is about to join `i` and `j`.
    fn tie(&self, i: usize, j: usize) -> Amount {
        &self.0[ALL] + self.cubic(i) + self.cubic(j)
    }

    /// What the late node gains by joining each pair: how far its tie is above the most that all four `z` may sum to.
    fn pair_gains(&self) -> [Amount; PAIRS.len()] {
        let totals = PAIRS[..3].iter().map(|&[i, j, k, l]| self.most(i, j) + self.most(k, l));
        let total = totals.min().expect("there are three");
        PAIRS.map(|[i, j, ..]| (self.tie(i, j) - &total).max(Amount::ZERO))
    }

    /// For each set of indices, `late(x)` and `early(x)`.
    fn lines(&self, z: &[Amount; INDICES]) -> [[Amount; 2]; SETS] {
        let least = z.iter().min().expect("there are four");
        let at_singles: [Amount; INDICES] = from_fn(|index| &z[index] - least);
        let at_triples: [Amount; INDICES] = from_fn(|index| &z[index] + least - self.cubic(index));
        let at_none = at_singles.iter().sum::<Amount>() + least + least;
        let at_all = at_triples.iter().sum::<Amount>() - least - least - &self.0[ALL];
        let late = subset_sums::<SETS>(&at_triples.map(|gain| &at_all - gain));
        let early = subset_sums::<SETS>(&at_singles.map(|gain| &at_none - gain));
        from_fn(|set| [&late[ALL ^ set] - &at_all, &early[set] - &at_none])
    }
}

/// The cut of each set of points, of which the early node is the fifth and the late one the sixth.
fn completed(cuts: &[Amount; SETS], lines: &[[Amount; 2]; SETS]) -> [Amount; 1 << POINTS] {
    // An arc from the late node to the early one, just large enough that no set gains from both.
    let both = lines.iter().map(|[late, early]| -late.max(early));
    let tether = both.fold(Amount::ZERO, Amount::max);
    let between: [Amount; SETS] = from_fn(|set| {
        let [late, early] = &lines[set];
        &cuts[set] - late.min(early).min(&Amount::ZERO)
    });
    from_fn(|points| {
        let (cut, [late, early]) = (&between[points & ALL], &lines[points & ALL]);
        match points >> INDICES {
            0b00 => cut + early,
            0b01 => cut.clone(),
            0b10 => cut + early + late + &tether,
            _ => cut + late,
        }
    })
}
