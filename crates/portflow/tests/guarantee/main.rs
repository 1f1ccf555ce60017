//! Guarantees against brute force: every choice of losses, typed by the oracle.

mod brute;
mod composed;
mod whole;
