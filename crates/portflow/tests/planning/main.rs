//! Serving demand, losses, upgrades, paths and cuts, against brute force.

mod beside;
mod brute;
mod cuts;
mod losses;
mod samples;
mod serve;
