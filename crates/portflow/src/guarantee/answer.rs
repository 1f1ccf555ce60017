//! Guarantees, as a caller reads them.

use std::fmt;

use portflow_graph::{ArcId, Network};
use portflow_number::{Amount, Interval};

/// An arc that is lost. `part` is a position in the assembly, in the order of adding, and 0 for a part alone.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum LostArc {
    /// An arc of a network, or one of its ports together with the port that it binds to.
    #[non_exhaustive]
    Arc {
        /// The network.
        part: usize,
        /// The arc.
        arc: ArcId,
    },
    /// A binding between two saved parts.
    #[non_exhaustive]
    Port {
        /// The first of them.
        part: usize,
        /// The position of its port.
        port: usize,
    },
    /// Some arc inside a saved part, which does not say which.
    #[non_exhaustive]
    Within {
        /// The part.
        part: usize,
    },
}

impl LostArc {
    /// The position of its part.
    pub fn part(self) -> usize {
        let (Self::Arc { part, .. } | Self::Port { part, .. } | Self::Within { part }) = self;
        part
    }

    /// The arc, if it is one of a network.
    pub fn arc(self) -> Option<ArcId> {
        if let Self::Arc { arc, .. } = self { Some(arc) } else { None }
    }

    /// A network with the arcs among `lost` closed.
    ///
    /// # Panics
    /// If one is not a declared arc of it.
    pub fn close_in(lost: &[Self], network: &Network) -> Network {
        let mut damaged = network.clone();
        lost.iter()
            .filter_map(|it| it.arc())
            .for_each(|arc| damaged.set_bounds(arc, Interval::ZERO));
        damaged
    }
}

/// The greatest least and the least greatest net inflow of a set of ports, over all the losses. Every value between the two
/// can be had whatever is lost. They may cross, and then none can. It displays as `[min, max]`.
#[derive(Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Guarantee {
    pub(super) ends: [Amount; 2],
    pub(super) lost: [Vec<LostArc>; 2],
}

impl Guarantee {
    /// The greatest that the least inflow becomes.
    pub fn min(&self) -> &Amount {
        &self.ends[0]
    }

    /// The least that the greatest inflow becomes.
    pub fn max(&self) -> &Amount {
        &self.ends[1]
    }

    /// As few losses as attain [`min`](Self::min). Where several would do, engines may choose different ones.
    pub fn min_lost(&self) -> &[LostArc] {
        &self.lost[0]
    }

    /// The same for [`max`](Self::max).
    pub fn max_lost(&self) -> &[LostArc] {
        &self.lost[1]
    }

    /// The values that are safe, unless the ends cross.
    pub fn range(&self) -> Option<Interval> {
        Interval::new(self.min().clone(), self.max().clone()).ok()
    }

    /// The distance from a finite value to the nearer end: negative if it is past one.
    pub fn room(&self, value: &Amount) -> Amount {
        (self.max() - value).min(value - self.min())
    }
}

impl fmt::Display for Guarantee {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "[{}, {}]", self.min(), self.max())
    }
}

/// Losses that leave a part no flow at all. For the witness, ask any question of the network [without them](LostArc::close_in).
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[error("no flow is left with {} of the arcs lost", lost.len())]
pub struct Breakdown {
    lost: Vec<LostArc>,
}

impl Breakdown {
    pub(crate) fn new(lost: Vec<LostArc>) -> Self {
        Self { lost }
    }

    /// As few losses as do it. There are none if there is no flow to begin with.
    pub fn lost(&self) -> &[LostArc] {
        &self.lost
    }
}
