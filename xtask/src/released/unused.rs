//! Released items that no released code uses.
