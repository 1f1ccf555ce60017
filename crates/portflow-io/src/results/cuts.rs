//! The weakest cut, and the cut tree.
