//! Many unrelated flows.
