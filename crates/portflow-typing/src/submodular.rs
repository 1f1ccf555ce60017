//! Whether a table of cut values is submodular, as every network's is.

use portflow_number::scaled::{Scale, Weight};
use portflow_number::with_weight;

use crate::lattice::Cuts;
use crate::{Component, PortLabel, Typing, TypingError};

impl Typing {
    /// Checks that every table is submodular, which [`Component::from_cuts`] takes on trust. Call it on tables from
    /// outside: it holds exactly when every bound is reached by some assignment, and binding is right only then.
    ///
    /// A component of `n` ports takes about `n² 2ⁿ / 8` steps.
    ///
    /// # Errors
    /// With the sets whose types do not fit together, or if the numbers are past a limit.
    pub fn validate(&self) -> Result<(), TypingError> {
        for component in self.components() {
            // Looser than the component's own scale, but several times quicker to find.
            let scale = Scale::of(component.cuts())?;
            let fault = with_weight!(scale.width(), W => {
                find_fault(&Cuts::<W>::new(component, &scale.saturating_units()))
            });
            if let Some(pair) = fault {
                return Err(not_submodular(component, self.ports(), pair));
            }
        }
        Ok(())
    }
}

fn not_submodular(component: &Component, ports: &[PortLabel], [a, b]: [usize; 2]) -> TypingError {
    let masks = [a, b, a & b, a | b].into_iter().map(|mask| component.without_ground(mask));
    let mut sets: Vec<_> = masks.filter(|&mask| mask != 0).map(|m| component.set_of(m)).collect();
    sets.sort();
    sets.dedup();
    let sets = sets.iter().map(|set| set.notation(ports).to_string()).collect();
    TypingError::NotSubmodular { sets }
}

/// Two sets whose entries sum to less than those of their union and intersection.
fn find_fault<W: Weight>(cuts: &Cuts<W>) -> Option<[usize; 2]> {
    if cuts.values().iter().all(|value| cuts.is_finite_value(value)) {
        return fault_among_neighbours(cuts.values());
    }
    match cuts.closures() {
        Ok(closures) => fault_in_lattice(cuts, &closures),
        Err(pair) => Some(pair),
    }
}

/// With no infinities it is enough to compare sets that differ by a swap.
fn fault_among_neighbours<W: Weight>(values: &[W]) -> Option<[usize; 2]> {
    let bits = values.len().trailing_zeros();
    let mut gains = Vec::with_capacity(values.len() / 2);
    for high in (1..bits).map(|bit| 1_usize << bit) {
        for (block, entries) in values.chunks_exact(2 * high).enumerate() {
            let (without, with) = entries.split_at(high);
            gains.clear();
            gains.extend(with.iter().zip(without).map(|(with, without)| with.minus(without)));
            for low in (0..high.trailing_zeros()).map(|bit| 1_usize << bit) {
                // No branch and no early exit, so that this compiles to vector instructions.
                let pairs = gains.iter().zip(&gains[low..]).zip(0_u32..);
                let grows = |((before, after), set): ((&W, &W), u32)| {
                    (set & low as u32 == 0) & (after > before)
                };
                if pairs.clone().fold(false, |any, pair| any | grows(pair)) {
                    let set = 2 * high * block + pairs.map(grows).position(|grows| grows)?;
                    return Some([set | low, set | high]);
                }
            }
        }
    }
    None
}

/// The finite entries must be closed under union, and a step up among them adds a whole closure.
fn fault_in_lattice<W: Weight>(cuts: &Cuts<W>, closures: &[usize]) -> Option<[usize; 2]> {
    let values = cuts.values();
    let mut steps = Vec::with_capacity(closures.len());
    for set in cuts.finite_sets() {
        steps.clear();
        for &closure in closures.iter().filter(|&&closure| closure & !set != 0) {
            let step = set | closure;
            if !cuts.is_finite(step) {
                return Some([set, closure]);
            }
            let is_fault = |&&other: &&usize| {
                values[step].plus(&values[other]) < values[step | other].plus(&values[step & other])
            };
            if let Some(&other) = steps.iter().find(is_fault) {
                return Some([other, step]);
            }
            steps.push(step);
        }
    }
    None
}
