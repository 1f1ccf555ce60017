//! The total typing of one connected part.

use portflow_number::scaled::{Scale, Units, Weight};
use portflow_number::{Amount, Interval};

use crate::table::Table;
use crate::{Outcome, PortSet, Typing, TypingError};

/// The types of every set of ports in one connected part of a network, as a flat table of cut values.
///
/// Bit `i` of an index stands for the `i`th of [`ports`](Self::ports). The entry is the most that can enter through that
/// set; the least is minus the entry of its complement. A part with supplies has one more bit, the highest, for the
/// *ground*: a hidden terminal from which all supplies come.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Component {
    ports: PortSet,
    cuts: Vec<Amount>,
}

impl Component {
    /// Wraps the cut values that an engine computed, or gives the shortfall if they show that no flow exists.
    ///
    /// `cuts` has one bit for each port, and may have one for the ground. It must come from a network, or be submodular:
    /// that is not checked here, and answers from any other table mean nothing.
    ///
    /// # Errors
    /// If there are too many ports, or `cuts` has the wrong length or entries that no network has.
    pub fn from_cuts(
        ports: PortSet,
        mut cuts: Vec<Amount>,
    ) -> Result<Outcome<Self, Amount>, TypingError> {
        let sets = Self::sets_of(ports.len())?;
        if cuts.len() != sets && cuts.len() != 2 * sets {
            return Err(TypingError::Malformed { reason: "a table needs one entry for each set" });
        }
        let [none, all] = [&cuts[0], &cuts[cuts.len() - 1]];
        if none.min(all).is_negative() {
            return Ok(Outcome::Infeasible(-none.min(all)));
        }
        if !none.is_zero() || !all.is_zero() {
            return Err(TypingError::Malformed { reason: "a table must start and end with 0" });
        }
        let is_range = |(upper, opposite): (&Amount, &Amount)| {
            !upper.is_negative() || (upper.is_finite() && -upper <= *opposite)
        };
        if !cuts.iter().zip(cuts.iter().rev()).all(is_range) {
            return Err(TypingError::Malformed { reason: "a type is empty" });
        }
        // Supplies that must balance among themselves do not show from outside.
        if cuts.len() > sets && cuts[sets - 1].is_zero() && cuts[sets].is_zero() {
            cuts.truncate(sets);
            cuts.shrink_to_fit();
        }
        Ok(Outcome::Feasible(Self { ports, cuts }))
    }

    /// How many sets this many ports have, if they are within the limit.
    pub(crate) fn sets_of(ports: usize) -> Result<usize, TypingError> {
        if ports > Typing::MAX_PORTS {
            Err(TypingError::TooManyPorts { ports })
        } else {
            Ok(1 << ports)
        }
    }

    /// The component's ports, as positions in its typing's list.
    pub fn ports(&self) -> &PortSet {
        &self.ports
    }

    /// The cut values.
    pub fn cuts(&self) -> &[Amount] {
        &self.cuts
    }

    /// Whether the table has a bit for the ground: what enters through the ports need not all leave through them.
    pub fn has_ground(&self) -> bool {
        self.cuts.len() > 1 << self.ports.len()
    }

    /// The scale of a sum that takes one entry of this table.
    ///
    /// # Errors
    /// If the entries' common denominator is past the limit.
    pub fn scale(&self) -> Result<Scale, TypingError> {
        Ok(Scale::of_alternatives(&self.cuts)?)
    }

    /// The table as integers, with `variable` naming each port's index and `ground` the ground's. Ports that are given
    /// one variable are bound to each other once it is eliminated.
    pub fn to_table<W: Weight>(
        &self,
        units: &Units<W>,
        variable: impl FnMut(usize) -> u32,
        ground: u32,
    ) -> Table<W> {
        let variables: Vec<u32> =
            self.ports.iter().map(variable).chain(self.has_ground().then_some(ground)).collect();
        Table::new(&variables, self.cuts.iter().map(|cut| units.weight(cut)).collect())
    }

    /// The type of the set whose bits are `mask`.
    pub(crate) fn type_of_mask(&self, mask: usize) -> Interval {
        let complement = (self.cuts.len() - 1) ^ mask;
        Interval::new(-&self.cuts[complement], self.cuts[mask].clone())
            .expect("`from_cuts` refuses empty types")
    }

    /// The bits of those of the component's ports that are in `set`.
    pub(crate) fn mask_of(&self, set: &PortSet) -> usize {
        let members = self.ports.iter().enumerate().filter(|&(_, port)| set.contains(port));
        members.map(|(bit, _)| 1 << bit).sum()
    }

    /// The ports whose bits are `mask`.
    pub(crate) fn set_of(&self, mask: usize) -> PortSet {
        self.ports.subset(mask)
    }

    /// The ports whose type holds the entry at `mask`: as its upper end, or with the ground as its lower end.
    pub(crate) fn without_ground(&self, mask: usize) -> usize {
        if mask >> self.ports.len() == 0 { mask } else { (self.cuts.len() - 1) ^ mask }
    }

    pub(crate) fn renumbered(&self, offset: usize) -> Self {
        Self {
            ports: self.ports.iter().map(|port| port + offset).collect(),
            cuts: self.cuts.clone(),
        }
    }
}
