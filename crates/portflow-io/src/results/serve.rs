//! Who goes short.
