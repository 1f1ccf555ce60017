//! A component's table on scaled integers, and the lattice that its finite entries form.

use portflow_number::scaled::{Units, Weight};

use crate::Component;

/// The cut values of one component. Infinite entries hold the ceiling.
pub(crate) struct Cuts<W> {
    values: Vec<W>,
    limit: W,
}

impl<W: Weight> Cuts<W> {
    pub(crate) fn new(component: &Component, units: &Units<W>) -> Self {
        let values = component.cuts().iter().map(|cut| units.weight(cut)).collect();
        Self { values, limit: units.limit().clone() }
    }

    /// The table of the same typing with every flow reversed.
    pub(crate) fn mirrored(mut self) -> Self {
        self.values.reverse();
        self
    }

    pub(crate) fn values(&self) -> &[W] {
        &self.values
    }

    /// How many indices the table has: the ports, and the ground if there is one.
    pub(crate) fn bits(&self) -> usize {
        self.values.len().trailing_zeros() as usize
    }

    /// The mask of all the indices.
    pub(crate) fn everything(&self) -> usize {
        self.values.len() - 1
    }

    pub(crate) fn is_finite_value(&self, value: &W) -> bool {
        *value <= self.limit
    }

    pub(crate) fn is_finite(&self, set: usize) -> bool {
        self.is_finite_value(&self.values[set])
    }

    pub(crate) fn finite_sets(&self) -> impl Iterator<Item = usize> {
        (0..self.values.len()).filter(|&set| self.is_finite(set))
    }

    /// For each index, the smallest finite set that holds it; or two finite sets whose intersection is not finite.
    pub(crate) fn closures(&self) -> Result<Vec<usize>, [usize; 2]> {
        let mut closures = vec![self.everything(); self.bits()];
        for set in self.finite_sets() {
            for bit in members(set) {
                if !self.is_finite(closures[bit] & set) {
                    return Err([closures[bit], set]);
                }
                closures[bit] &= set;
            }
        }
        Ok(closures)
    }

    /// For each index, those that no finite set parts from it.
    pub(crate) fn classes(&self) -> Vec<usize> {
        let mut classes = vec![self.everything(); self.bits()];
        for set in self.finite_sets() {
            for (bit, class) in classes.iter_mut().enumerate() {
                *class &= if set >> bit & 1 == 1 { set } else { !set };
            }
        }
        classes
    }
}

/// The bits of `mask`, ascending.
pub(crate) fn members(mask: usize) -> impl Iterator<Item = usize> + Clone {
    let rests = std::iter::successors(Some(mask), |&rest| Some(rest & rest.wrapping_sub(1)));
    rests.take_while(|&rest| rest != 0).map(|rest| rest.trailing_zeros() as usize)
}

/// The non-empty subsets of `mask`, ascending.
pub(crate) fn subsets(mask: usize) -> impl Iterator<Item = usize> {
    let next = move |&set: &usize| Some(set.wrapping_sub(mask) & mask).filter(|&next| next != 0);
    std::iter::successors(next(&0), next)
}
