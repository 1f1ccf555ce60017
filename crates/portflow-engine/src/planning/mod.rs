//! The kernels behind what-if questions: losses, upgrades, and families of cuts.

mod circuit;
mod gains;
mod ladder;
mod local;
mod losses;
mod pairs;
mod sides;
mod tree;
mod trials;
mod weakest;

pub use circuit::{Circuit, Edges, Optimum, Totals};
pub use losses::{Case, Ranges, ranges};
pub use tree::cut_tree;
pub use weakest::weakest_cut;
