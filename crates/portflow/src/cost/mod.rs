//! The cheapest flow.
