//! Finding the nodes and arcs that a person means.

mod arc_lists;
mod arcs;
mod closing;
mod edits;
mod elements;
mod list_file;
mod members;
mod nodes;

pub use arc_lists::find_arcs;
pub use arcs::{find_arc, find_arc_and_way};
pub use edits::{edit_arcs, edit_elements, mark_reliable};
pub(crate) use elements::{Elements, Hint, Meant, consumes};
pub use members::find_nodes;
pub(crate) use members::{Member, Mentions};
pub(crate) use nodes::Names;
pub use nodes::{find_node, node_label};
