//! Choosing for a problem that has tables among its edges.
