//! What is measured, and the targets.

mod duel;
mod flows;
mod typings;

use anyhow::{Context, Result};
use clap::ValueEnum;

use super::Options;
use super::report::Report;
use duel::Duels;

#[derive(Debug, Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Section {
    /// Full typings at 12 ports.
    Typing12,
    /// Full typings at 16 ports.
    Typing16,
    /// One maximum flow on narrow networks.
    Narrow,
    /// One maximum flow where tables cannot help.
    Wide,
    /// Independent components on two threads and one.
    Components,
    /// Peak memory of the `portflow` binary on strips.
    Memory,
}

pub fn run(options: &Options, report: &mut Report) -> Result<()> {
    let mut duels = Duels::default();
    let is_chosen = |section: &&Section| options.only.is_empty() || options.only.contains(section);
    for section in Section::value_variants().iter().filter(is_chosen) {
        let outcome = match section {
            Section::Typing12 => typings::run(options, report, &mut duels, 12),
            Section::Typing16 => typings::run(options, report, &mut duels, 16),
            Section::Narrow => flows::narrow(options, report, &mut duels),
            Section::Wide => flows::wide(options, report, &mut duels),
            Section::Components => typings::components(options, report),
            Section::Memory => flows::memory(options, report),
        };
        outcome.with_context(|| format!("in section {section:?}"))?;
    }
    duels.finish(report);
    Ok(())
}
