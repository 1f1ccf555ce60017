//! Questions over a series of steps, against oracles that share no code with them.

mod coverage;
mod risk;
mod samples;
mod states;
