//! A network from a typing alone: the arcs of each small table, side by side, and then reduced.

use portflow_engine::mimic::Effort;
use portflow_graph::Network;
use portflow_typing::{IngletonViolation, Typing};

use crate::{CompactTyping, Error, Part, Solver};

/// What can be said of a network for a typing, from the typing alone.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum Realization {
    /// A small network with this typing.
    Network(Box<Network>),
    /// No network has this typing.
    Impossible(IngletonViolation),
    /// A component has more than four terminals, and no necessary condition fails: the network itself is needed.
    Undecided,
}

impl Solver {
    /// A network with this typing and at most six nodes for each component, if none has more than four terminals: four
    /// ports, or three and supplies. Its typing is checked before it is returned.
    ///
    /// # Errors
    /// If the numbers are past a limit.
    pub fn realize(&self, typing: &Typing) -> Result<Realization, Error> {
        if let Some(violation) = typing.ingleton_violation()? {
            return Ok(Realization::Impossible(violation));
        }
        self.realize_part(typing.into())
    }

    /// The same for a compact typing, at any number of ports. Only a table in it can stand in the way. Its costs are left out.
    ///
    /// # Errors
    /// If the numbers are past a limit.
    pub fn realize_compact(&self, typing: &CompactTyping) -> Result<Realization, Error> {
        if typing.pieces().iter().all(|piece| piece.as_table().is_some()) {
            return self.realize(&self.tabulate(typing)?);
        }
        self.realize_part(typing.into())
    }

    fn realize_part(&self, part: Part<'_>) -> Result<Realization, Error> {
        let pieces = part.pieces();
        let small = self.condensed(&pieces, Effort::Utmost)?.ok_or(Error::failed_check())?;
        if small.iter().any(|piece| !piece.terms.is_empty()) {
            return Ok(Realization::Undecided);
        }
        Ok(Realization::Network(Box::new(self.checked_network(part, &pieces, small)?)))
    }
}
