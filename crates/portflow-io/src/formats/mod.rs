//! One reader for each format that is not a table.

pub(crate) mod dimacs;
pub(crate) mod gaslib;
pub(crate) mod gml;
pub(crate) mod graphml;
pub(crate) mod json_network;
pub(crate) mod matpower;
mod node_link;
pub(crate) mod tntp;
mod xml;
