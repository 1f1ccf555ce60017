//! The kernels behind what-if questions.

mod gains;
mod losses;

pub use gains::gains;
pub use losses::{Case, Ranges, ranges};
