//! The `.pft` file. This is the only module that uses bincode.
//!
//! The magic, the version, the length of the body and its CRC-32 come first, all little-endian. The body is in bincode's
//! standard encoding, with amounts as exact text.
//!
//! - Version 1 has the ports, then each component's ports and cut values.
//! - Version 2 says after the ports whether it has costs. A component with no cut values is a network: its count of inner
//!   nodes, its arcs, and its tables. An arc has two points, its upper bound, its lower bound unless that is the opposite,
//!   and its cost if there are costs.
//! - Version 3 has sections after the ports, each a tag and its content. A reader that does not know a tag must refuse the
//!   file, so no section needs a length. `model` lists what was left out, and one other section holds the typing.

mod graded;
mod read;
mod write;

use portflow_formats::internal::PFT_MAGIC as MAGIC;
use portflow_typing::Direction;

pub(super) use self::read::read;
pub(super) use self::write::{piece_bytes, write, write_graded, write_physical};

/// The version that holds only tables, and is still written for them.
const TABLES: u32 = 1;
const COMPACT: u32 = 2;
const VERSION: u32 = 3;

/// The tags of version 3.
mod tag {
    pub(super) const MODEL: &str = "model";
    /// What version 1 has after its ports.
    pub(super) const TABLES: &str = "tables";
    /// What version 2 has after its ports.
    pub(super) const COMPACT: &str = "compact";
    /// Whether it has costs, and the JSON of its reduced network.
    pub(super) const PHYSICS: &str = "physics";
    pub(super) const GRADED: &str = "graded";
}

const DIRECTIONS: [Direction; 3] = [Direction::In, Direction::Out, Direction::Both];
