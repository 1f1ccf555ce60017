//! The bounds of a typing that its other bounds do not imply.
//!
//! A table falls into *blocks*, the smallest sets through which the net flow is fixed. Each gives one equation. Within a
//! block, the bound on a set is a facet exactly when holding it at that bound splits neither the set nor the rest.

use portflow_number::scaled::Weight;
use portflow_number::{Amount, Interval, with_weight};

use crate::contract::Bound;
use crate::lattice::{Cuts, members, subsets};
use crate::{Component, Contract, Typing, TypingError};

impl Typing {
    /// The same assignments, from only those bounds that the others do not imply.
    ///
    /// An end that is not needed is infinite, and of two sets that say the same, the smaller is kept. The list stands
    /// alone: it states the balance of the ports and their signs where it needs them, and gives `[-inf, inf]` to a set
    /// for which a rule of [`Contract`] would be wrong. A component of `n` ports takes at most `n 2ⁿ` steps.
    ///
    /// ```
    /// use portflow_typing::{Direction, Interval, PortLabel, Typing};
    ///
    /// let ports = [
    ///     (PortLabel::new("a", Direction::In), Interval::try_from(0..=4)?),
    ///     (PortLabel::new("b", Direction::In), Interval::try_from(0..=5)?),
    ///     (PortLabel::new("c", Direction::Out), Interval::try_from(0..=7)?),
    /// ];
    /// let lean = Typing::one_node(ports, &Interval::ZERO)?.into_result()?.lean()?;
    /// assert_eq!(lean.to_string(), "a : [0, 4]\nb : [0, 5]\n-c : [-7, inf]\na + b - c : [0, 0]\n");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// If the numbers are past a limit.
    pub fn lean(&self) -> Result<Contract, TypingError> {
        Ok(Contract::describing(self, self.facets()?))
    }

    /// The equations and facets of the typing's polytope, in the order of their sets.
    pub(crate) fn facets(&self) -> Result<Vec<Bound>, TypingError> {
        let mut bounds = Vec::new();
        for component in self.components() {
            let scale = component.scale()?;
            let [upper, lower] = with_weight!(scale.width(), W => {
                let cuts = Cuts::<W>::new(component, &scale.saturating_units());
                [Splits::new(&cuts), Splits::new(&cuts.mirrored())]
            });
            for block in upper.pieces(component.cuts().len() - 1) {
                bounds.extend(block_bounds(component, block, &upper, &lower));
            }
        }
        bounds.sort_unstable_by(|a, b| a.0.cmp(&b.0));
        Ok(bounds)
    }
}

fn block_bounds(
    component: &Component,
    block: usize,
    upper: &Splits,
    lower: &Splits,
) -> impl Iterator<Item = Bound> {
    let ports = block & ((1 << component.ports().len()) - 1);
    // Of a set and the rest of its block, the one without the ground, or else the one that is listed first.
    let is_chosen = move |set: usize| {
        let rank = |set: usize| (set.count_ones(), set.trailing_zeros());
        ports != block || set == block || rank(set) < rank(block ^ set)
    };
    subsets(ports).filter(move |&set| is_chosen(set)).filter_map(move |set| {
        let rest = block ^ set;
        let has_upper = rest == 0 || (upper.is_whole(set) && lower.is_whole(rest));
        let has_lower = rest == 0 || (upper.is_whole(rest) && lower.is_whole(set));
        (has_upper || has_lower).then(|| {
            let range = component.type_of_mask(set);
            let least = if has_lower { range.lower().clone() } else { Amount::NEG_INFINITY };
            let most = if has_upper { range.upper().clone() } else { Amount::INFINITY };
            (component.set_of(set), Interval::new(least, most).expect("the type was only widened"))
        })
    })
}

/// How each finite set splits into the smallest pieces whose entries add up to its own.
struct Splits {
    /// One piece of each set, or 0 if the set is not finite. The others are the pieces of what is left.
    first_pieces: Vec<u32>,
}

impl Splits {
    fn new<W: Weight>(cuts: &Cuts<W>) -> Self {
        let values = cuts.values();
        let classes = cuts.classes();
        let mut splits = Self { first_pieces: vec![0; values.len()] };
        for set in cuts.finite_sets().skip(1) {
            // Growing a set by one class can only join some of its pieces to that class.
            let mut smaller = members(set).map(|bit| set & !classes[bit]);
            let smaller = smaller.find(|&smaller| cuts.is_finite(smaller)).unwrap_or(0);
            let stays_apart = |&piece: &usize| {
                cuts.is_finite(set ^ piece)
                    && values[piece].plus(&values[set ^ piece]) == values[set]
            };
            let apart: usize = splits.pieces(smaller).filter(stays_apart).sum();
            splits.first_pieces[set] = (set ^ apart) as u32;
        }
        splits
    }

    fn pieces(&self, mut set: usize) -> impl Iterator<Item = usize> {
        std::iter::from_fn(move || {
            let piece = self.first_pieces[set] as usize;
            set ^= piece;
            (piece != 0).then_some(piece)
        })
    }

    /// Whether a non-empty set is finite and in one piece.
    fn is_whole(&self, set: usize) -> bool {
        self.first_pieces[set] as usize == set
    }
}
