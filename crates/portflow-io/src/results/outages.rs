//! Losses and upgrades.
