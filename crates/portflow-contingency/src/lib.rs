#![doc = include_str!("../README.md")]

mod circuit;
mod gains;
pub mod graded;
mod ladder;
mod local;
mod losses;
mod narrow_pairs;
mod optimum;
mod pairs;
mod pieces;
mod rungs;
mod sides;
mod solution;
mod tabled;
mod tree;
mod trials;
mod weakest;
mod worst;

pub use circuit::{Circuit, Edges, Totals};
pub use losses::{Case, Ranges, ranges};
pub use optimum::Optimum;
pub use tree::cut_tree;
pub use weakest::weakest_cut;
