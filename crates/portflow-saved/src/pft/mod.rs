//! The `.pft` file. This is the only module that uses bincode.
//!
//! The magic, the version, the length of the body and its CRC-32 come first, all little-endian. The body is in bincode's
//! standard encoding, with amounts as exact text.
//!
//! - Version 1 has the ports, then each component's ports and cut values.
//! - Version 2 says after the ports whether it has costs. A component with no cut values is a network: its count of inner
//!   nodes, its arcs, and its tables. An arc has two points, its upper bound, its lower bound unless that is the opposite,
//!   and its cost if there are costs.

mod read;
mod write;

use portflow_formats::internal::PFT_MAGIC as MAGIC;
use portflow_typing::Direction;

pub(super) use self::read::read;
pub(super) use self::write::{piece_bytes, write};

/// The version that holds only tables, and is still written for them.
const TABLES: u32 = 1;
const VERSION: u32 = 2;
const DIRECTIONS: [Direction; 3] = [Direction::In, Direction::Out, Direction::Both];
