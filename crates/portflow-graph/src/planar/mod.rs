//! Planar embeddings, their peelings, and the transformations that make a network 3-regular and its embedding good.
//!
//! ```
//! use portflow_graph::Network;
//! use portflow_graph::planar::{Embedding, Regular};
//!
//! let mut builder = Network::builder();
//! for (from, to) in [("a", "b"), ("b", "c"), ("c", "d"), ("d", "a")] {
//!     builder.arc(from, to, 0..=5);
//!     builder.arc("hub", from, 0..=1);
//! }
//! let wheel = builder.build()?;
//!
//! let embedding = Embedding::new(&wheel)?;
//! assert_eq!(embedding.faces().len(), 5);
//! assert_eq!(embedding.peelings().outerplanarity(), 2);
//!
//! let regular = Regular::embedded(&wheel, &embedding)?;
//! assert_eq!(regular.network().node_count(), 8); // the hub became a cycle of four
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod drawing;
mod embedding;
mod error;
mod good;
mod groups;
mod kuratowski;
mod left_right;
mod peelings;
mod radial;
mod regular;
mod rotation;
mod simple;

pub use embedding::{Embedding, FaceId};
pub use error::{DrawingError, RegularError, RotationError};
pub use kuratowski::{Kuratowski, KuratowskiKind};
pub use peelings::{ArcKind, Peelings};
pub use regular::Regular;

/// Stands for no node, edge, dart or face in a flat array.
const NONE: u32 = u32::MAX;
