//! A flow and its cut.
