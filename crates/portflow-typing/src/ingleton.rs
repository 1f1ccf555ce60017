//! Ingleton's inequality, which the typing of every network obeys.

use std::fmt;

use portflow_number::scaled::Weight;
use portflow_number::{Amount, with_weight};

use crate::lattice::{Cuts, members, subsets};
use crate::{Component, PortLabel, Typing, TypingError};

/// The most inequalities tried for one component.
const BUDGET: usize = 1 << 26;
/// The most indices for which all choices of four sets fit in the budget.
const EXHAUSTIVE_UP_TO: usize = 10;

/// Proof that no network has a typing, although it is principal.
///
/// Write `f(X)` for the most that can enter through `X` and the [`base`](Self::base) together. For any four disjoint
/// [`sets`](Self::sets) `i`, `j`, `k` and `l`, a network has
/// `f(i) + f(j) + f(kl) + f(ijk) + f(ijl) <= f(ij) + f(ik) + f(il) + f(jk) + f(jl)`. Here the left side is larger.
#[derive(Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct IngletonViolation {
    sets: [Vec<String>; 4],
    ground: Option<usize>,
    base: Vec<String>,
    excess: Amount,
}

impl IngletonViolation {
    /// The names of the ports in `i`, `j`, `k` and `l`.
    pub fn sets(&self) -> &[Vec<String>; 4] {
        &self.sets
    }

    /// Which of the four sets also holds the ground, through which the supplies enter.
    pub fn ground(&self) -> Option<usize> {
        self.ground
    }

    /// The ports that are counted in every term. Often there are none.
    pub fn base(&self) -> &[String] {
        &self.base
    }

    /// By how much the left side is larger.
    pub fn excess(&self) -> &Amount {
        &self.excess
    }
}

impl fmt::Display for IngletonViolation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [i, j, k, l] = std::array::from_fn(|index| {
            let supplies = (self.ground == Some(index)).then_some("the supplies");
            self.sets[index]
                .iter()
                .map(String::as_str)
                .chain(supplies)
                .collect::<Vec<_>>()
                .join(", ")
        });
        write!(
            f,
            "Ingleton's inequality fails by {} for {{{i}}}, {{{j}}}, {{{k}}} and {{{l}}}",
            self.excess
        )?;
        if !self.base.is_empty() {
            write!(f, ", with {{{}}} added to every term", self.base.join(", "))?;
        }
        Ok(())
    }
}

impl Typing {
    /// Looks for proof that no network has this typing. Finding none does not show that one has.
    ///
    /// Counting the ground as a port, it tries every choice of sets in a component of up to 10 ports, every choice of
    /// four single ports up to 16, and the first 2²⁶ of those beyond. The other necessary condition is
    /// [`validate`](Self::validate), which should pass first.
    ///
    /// # Errors
    /// If the numbers are past a limit.
    pub fn ingleton_violation(&self) -> Result<Option<IngletonViolation>, TypingError> {
        for component in self.components() {
            let scale = component.scale()?;
            let found = with_weight!(scale.width(), W => {
                let units = scale.saturating_units::<W>();
                search(&Cuts::new(component, &units), component.ports().len())
                    .map(|(choice, excess)| (choice, units.finite_amount(&excess)))
            });
            if let Some((choice, excess)) = found {
                return Ok(Some(choice.named(component, self.ports(), excess)));
            }
        }
        Ok(None)
    }
}

#[derive(Clone, Copy)]
struct Choice {
    base: usize,
    sets: [usize; 4],
}

impl Choice {
    fn excess<W: Weight>(self, cuts: &Cuts<W>) -> Option<W> {
        let [i, j, k, l] = self.sets;
        let (left, right) =
            ([i, j, k | l, i | j | k, i | j | l], [i | j, i | k, i | l, j | k, j | l]);
        let sum = |sets: [usize; 5]| {
            sets.iter().fold(W::ZERO, |sum, set| sum.plus(&cuts.values()[self.base | set]))
        };
        let excess = sum(left).minus(&sum(right));
        // If the right side is finite, then so is the left, by submodularity.
        (excess > W::ZERO && right.iter().all(|set| cuts.is_finite(self.base | set)))
            .then_some(excess)
    }

    fn named(self, part: &Component, ports: &[PortLabel], excess: Amount) -> IngletonViolation {
        let names = |mask| part.set_of(mask).iter().map(|port| ports[port].name().into()).collect();
        let ground = self.sets.iter().position(|set| set >> part.ports().len() != 0);
        IngletonViolation { sets: self.sets.map(names), ground, base: names(self.base), excess }
    }
}

fn search<W: Weight>(cuts: &Cuts<W>, ports: usize) -> Option<(Choice, W)> {
    let all = cuts.everything();
    // Complementing every set gives an inequality of the same form, so no base need hold the ground.
    let bases = || 0..1_usize << ports;
    let singles = |free| members(free).map(|bit| 1 << bit);
    let violated = |choice: Choice| Some((choice, choice.excess(cuts)?));
    let found =
        bases().flat_map(|base| choices(all, base, singles)).take(BUDGET).find_map(violated);
    if found.is_some() || cuts.bits() > EXHAUSTIVE_UP_TO {
        return found;
    }
    bases().flat_map(|base| choices(all, base, subsets)).find_map(violated)
}

/// Four disjoint sets outside `base`, each taken from `candidates` of what is free, up to symmetry.
fn choices<I: Iterator<Item = usize>>(
    all: usize,
    base: usize,
    candidates: impl Fn(usize) -> I + Copy,
) -> impl Iterator<Item = Choice> {
    let pairs = move |free: usize| {
        candidates(free).flat_map(move |first| {
            let later = free & !first & !(first ^ (first - 1));
            candidates(later).map(move |second| [first, second])
        })
    };
    pairs(all ^ base).flat_map(move |[i, j]| {
        pairs(all ^ base ^ i ^ j).map(move |[k, l]| Choice { base, sets: [i, j, k, l] })
    })
}
