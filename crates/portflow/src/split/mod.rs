//! Splitting a network into parts.
