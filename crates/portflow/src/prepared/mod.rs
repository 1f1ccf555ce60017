//! Many unrelated flows on one network.
