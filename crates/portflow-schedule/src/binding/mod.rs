//! Binding schedules: the order in which the paper reassembles a network, arc by arc.
//!
//! Cut every inner arc in two, and each node is a *piece* of its own. A [`BindingSchedule`] joins the halves again. The
//! *dimension* of a piece is the number of its ports and loose half-arcs, and the schedule's *index* is the largest
//! dimension on the way. Typing the network takes about 2^index steps for each node.
//!
//! ```
//! use portflow_graph::planar::Embedding;
//! use portflow_graph::{ArcId, Network};
//! use portflow_schedule::binding::{BindingSchedule, Choice};
//!
//! let mut builder = Network::builder();
//! for (from, to) in [("a", "b"), ("c", "d"), ("a", "c"), ("a", "d"), ("b", "c"), ("b", "d")] {
//!     builder.arc(from, to, 0..=1);
//! }
//! let network = builder.build()?;
//!
//! let in_order = BindingSchedule::new((0..6).map(ArcId::new));
//! assert_eq!(in_order.dimensions(&network)?, [4, 4, 6, 4, 2, 0]);
//! assert_eq!(in_order.index(&network)?, 6);
//!
//! let choice = Choice::new(&Embedding::new(&network)?.peelings())?;
//! assert_eq!(choice.schedule().index(&network)?, 5);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod assembly;
mod choice;
mod concentric;
mod reassembly;
mod schedule;
mod spanning_tree;

pub use choice::{Choice, Method};
pub use reassembly::{Reassembly, Step};
pub use schedule::{BindingError, BindingSchedule};
