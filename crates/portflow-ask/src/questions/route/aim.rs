//! What decides the routes.

use std::fmt;
use std::str::FromStr;

use portflow::Objective;
use serde::Deserialize;

use crate::text::listing;
use crate::{AskError, ErrorKind};

/// What decides the routes: something to make best, or the way in which routers or drivers choose.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(try_from = "String")]
#[non_exhaustive]
pub enum Aim {
    /// The best routes within the capacities.
    Best(Objective),
    /// Shortest paths, with ties split evenly.
    Shortest,
    /// Wardrop's equilibrium: no trip has a quicker path.
    Equilibrium,
    /// The least total time on the same roads.
    System,
}

impl Aim {
    /// Every aim.
    pub fn all() -> impl Iterator<Item = Self> {
        let best = Objective::ALL.iter().copied().map(Self::Best);
        best.chain([Self::Shortest, Self::Equilibrium, Self::System])
    }

    /// What a request calls it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Best(objective) => objective.name(),
            Self::Shortest => "shortest",
            Self::Equilibrium => "equilibrium",
            Self::System => "system",
        }
    }

    pub(super) fn has_congestion(self) -> bool {
        matches!(self, Self::Equilibrium | Self::System)
    }
}

impl Default for Aim {
    fn default() -> Self {
        Objective::default().into()
    }
}

impl From<Objective> for Aim {
    fn from(objective: Objective) -> Self {
        Self::Best(objective)
    }
}

impl FromStr for Aim {
    type Err = AskError;

    fn from_str(name: &str) -> Result<Self, AskError> {
        Self::all().find(|aim| aim.name() == name).ok_or_else(|| {
            AskError::new(
                ErrorKind::Input,
                format_args!("the objectives are {}", listing(Self::all(), usize::MAX)),
            )
        })
    }
}

impl TryFrom<String> for Aim {
    type Error = AskError;

    fn try_from(name: String) -> Result<Self, AskError> {
        name.parse()
    }
}

impl fmt::Display for Aim {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}
