//! Finding the nodes and arcs that a person means.
