//! The textbook families of hard maximum-flow problems.
