//! Composing networks and saved typings.
