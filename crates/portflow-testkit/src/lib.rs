//! Seeded networks and independent oracles, for the workspace's tests and benchmarks. It is not published.

mod awkward;
pub mod oracle;
mod shapes;

pub use awkward::{awkward, awkward_of_size, awkward_on, scaled};
pub use shapes::Shape;
