//! The schedule as a value: checked, priced and serialized.

use portflow_graph::{ArcId, DisjointSets, Network};
#[cfg(feature = "serde")]
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::assembly::{NONE, Outline};

/// Why a schedule does not fit a network, or cannot be planned for it.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum BindingError {
    /// An entry is a port, or no arc of the network at all.
    #[error("entry {position} of the schedule is not an inner arc of the network")]
    #[non_exhaustive]
    NotInner {
        /// The entry's position, from 0.
        position: usize,
    },
    /// An arc comes twice.
    #[error("entry {position} of the schedule binds arc {} again", arc.index())]
    #[non_exhaustive]
    Repeated {
        /// The later entry's position, from 0.
        position: usize,
        /// The arc.
        arc: ArcId,
    },
    /// An inner arc is left out.
    #[error("the schedule never binds arc {}", arc.index())]
    #[non_exhaustive]
    Missing {
        /// The arc.
        arc: ArcId,
    },
    /// Algorithm 4 was asked for on a network that is not [3-regular](portflow_graph::planar::Embedding::is_regular).
    #[error("Algorithm 4 needs a 3-regular network")]
    NotRegular,
}

/// An order in which to bind a network's inner arcs: all but its ports. It serializes as a list of arc indices.
///
/// It holds no network. Each method that takes one checks that the two fit.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct BindingSchedule {
    pub(super) arcs: Vec<ArcId>,
}

impl BindingSchedule {
    /// A caller's own schedule.
    pub fn new(arcs: impl IntoIterator<Item = ArcId>) -> Self {
        Self { arcs: arcs.into_iter().collect() }
    }

    /// The arcs, in order.
    pub fn arcs(&self) -> &[ArcId] {
        &self.arcs
    }

    /// Checks the schedule, and gives its index: the largest dimension of a single node, or of a piece just after one
    /// arc is bound. The time is nearly linear.
    ///
    /// # Errors
    /// Unless the schedule has each inner arc of the network exactly once.
    pub fn index(&self, network: &Network) -> Result<usize, BindingError> {
        Ok(self.replay(&self.checked(network)?, |_| {}))
    }

    /// For each of the [`arcs`](Self::arcs), the dimension of its piece just after it is bound.
    ///
    /// # Errors
    /// As for [`index`](Self::index).
    pub fn dimensions(&self, network: &Network) -> Result<Vec<usize>, BindingError> {
        let mut dimensions = Vec::with_capacity(self.arcs.len());
        self.replay(&self.checked(network)?, |dimension| dimensions.push(dimension));
        Ok(dimensions)
    }

    pub(super) fn checked(&self, network: &Network) -> Result<Outline, BindingError> {
        let outline = Outline::of_network(network);
        let mut seen = vec![false; outline.ends.len()];
        for (position, &arc) in self.arcs.iter().enumerate() {
            if outline.ends.get(arc.index()).is_none_or(|ends| ends.contains(&NONE)) {
                return Err(BindingError::NotInner { position });
            }
            if std::mem::replace(&mut seen[arc.index()], true) {
                return Err(BindingError::Repeated { position, arc });
            }
        }
        let missing = outline.inner_arcs().find(|(arc, _)| !seen[arc.index()]);
        missing.map_or(Ok(outline), |(arc, _)| Err(BindingError::Missing { arc }))
    }

    /// Binds one arc at a time, shows each dimension that results, and gives the index.
    pub(super) fn replay(&self, outline: &Outline, mut show: impl FnMut(usize)) -> usize {
        let mut dimensions = vec![0_u32; outline.nodes];
        for &node in outline.ends.as_flattened().iter().filter(|&&node| node != NONE) {
            dimensions[node as usize] += 1;
        }
        let mut index = dimensions.iter().copied().max().unwrap_or(0);
        let mut pieces = DisjointSets::new(outline.nodes);
        for arc in &self.arcs {
            let [from, to] = outline.ends[arc.index()].map(|node| pieces.find(node));
            let gained = if pieces.union(from, to) { dimensions[to as usize] } else { 0 };
            let dimension = dimensions[from as usize] + gained - 2;
            dimensions[pieces.find(from) as usize] = dimension;
            index = index.max(dimension);
            show(dimension as usize);
        }
        index as usize
    }
}

#[cfg(feature = "serde")]
impl Serialize for BindingSchedule {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.arcs.iter().map(|arc| arc.index() as u32))
    }
}

#[cfg(feature = "serde")]
impl<'de> Deserialize<'de> for BindingSchedule {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let indices = Vec::<u32>::deserialize(deserializer)?;
        Ok(Self::new(indices.into_iter().map(|index| ArcId::new(index as usize))))
    }
}
