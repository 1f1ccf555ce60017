//! Questions over a series of steps, against oracles that share no code with them.

mod coverage;
mod lines;
mod program;
mod risk;
mod samples;
mod states;
mod steps;
