//! What a contract implies, decided exactly.

use portflow_number::{Amount, Interval};

use super::{Bound, moved, rule, stated};
use crate::lp::Polytope;
use crate::port::matching;
use crate::sums::minus;
use crate::{Conflict, Contract, Interface, Outcome, PortSet, Typing, TypingError};

impl Contract {
    /// Whether some assignment that the contract allows reaches each end of each stated type.
    ///
    /// # Errors
    /// If more than [`MAX_PORTS`](Self::MAX_PORTS) ports are linked.
    pub fn is_tight(&self) -> Result<bool, TypingError> {
        Ok(self.tighten()?.into_result().is_ok_and(|tight| tight == *self))
    }

    /// The same assignments, with each stated type narrowed to its exact range; or why the contract allows none.
    ///
    /// # Errors
    /// If more than [`MAX_PORTS`](Self::MAX_PORTS) ports are linked.
    pub fn tighten(&self) -> Result<Outcome<Self, Conflict>, TypingError> {
        let types = self.ranges(self.types.iter().map(|(set, _)| set.clone()))?;
        Ok(types.map(|types| Self { ports: self.ports.clone(), types }).into())
    }

    /// The principal typing that allows the same assignments, as one component; or why the contract allows none.
    ///
    /// # Errors
    /// [`NotSubmodular`](TypingError::NotSubmodular) if no principal typing does, or if there are more than
    /// [`MAX_PORTS`](Self::MAX_PORTS) ports.
    pub fn to_typing(&self) -> Result<Outcome<Typing, Conflict>, TypingError> {
        let all: PortSet = (0..self.ports.len()).collect();
        if all.len() > Self::MAX_PORTS {
            return Err(TypingError::TooManyLinkedPorts { ports: all.len() });
        }
        Ok(match self.ranges(all.masks().map(|mask| all.subset(mask)))? {
            Ok(types) => Outcome::Feasible(Typing::from_types(self.ports.clone(), types)?),
            Err(conflict) => Outcome::Infeasible(conflict),
        })
    }

    fn ranges(
        &self,
        sets: impl Iterator<Item = PortSet>,
    ) -> Result<Result<Vec<Bound>, Conflict>, TypingError> {
        Ok(Polytope::new(&self.ports, &self.bounds())?.map(|mut polytope| polytope.ranges(sets)))
    }

    /// The contract that allows what both do, type by type, with the ports in this one's order.
    ///
    /// It is infeasible only if two types of one set do not meet. [`tighten`](Self::tighten) finds any deeper conflict.
    ///
    /// # Errors
    /// If the ports differ in name or direction.
    pub fn intersect(&self, other: &Self) -> Result<Outcome<Self, Conflict>, TypingError> {
        let others = moved(other.types.clone(), &matching(&self.ports, &other.ports)?);
        let mut sets: Vec<&PortSet> =
            self.types.iter().chain(&others).map(|(set, _)| set).collect();
        sets.sort();
        sets.dedup();
        let meet = |set: &PortSet| {
            let [first, second] = [&self.types, &others]
                .map(|types| stated(types, set).cloned().unwrap_or_else(|| rule(&self.ports, set)));
            let range = first.intersection(&second).ok_or_else(|| Conflict {
                ports: set.iter().map(|port| self.ports[port].name().to_owned()).collect(),
                shortfall: gap(&first, &second),
            });
            Ok((set.clone(), range?))
        };
        let types: Result<Vec<Bound>, Conflict> = sets.into_iter().map(meet).collect();
        Ok(types.map(|types| Self { ports: self.ports.clone(), types }).into())
    }

    /// Whether a network with this typing carries every assignment that the contract allows. For a witness, make a
    /// [`Comparison`](crate::Comparison) with the contract as the old part.
    ///
    /// # Errors
    /// If the ports differ, or linear programming is needed past [`MAX_PORTS`](Self::MAX_PORTS).
    pub fn is_sound_for(&self, typing: &Typing) -> Result<bool, TypingError> {
        Ok(Interface::from(self).beyond(typing.into())?.is_none())
    }

    /// Whether the contract allows every assignment that a network with this typing carries, at any number of ports.
    /// For a witness, make a [`Comparison`](crate::Comparison) with the contract as the new part.
    ///
    /// # Errors
    /// If the ports differ in name or direction.
    pub fn is_complete_for(&self, typing: &Typing) -> Result<bool, TypingError> {
        Ok(Interface::from(typing).beyond(self.into())?.is_none())
    }
}

/// The distance between two intervals that do not meet.
fn gap(first: &Interval, second: &Interval) -> Amount {
    minus(first.lower().max(second.lower()), first.upper().min(second.upper()))
}
