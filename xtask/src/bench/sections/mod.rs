//! What is measured, and the targets.

mod compose;
mod cost;
mod criterion;
mod duel;
mod families;
mod flows;
mod formats;
mod growth;
mod guarantees;
mod paper;
mod parts;
mod physics;
mod planning;
mod prepared;
mod python;
mod readers;
mod route;
mod scaling;
mod security;
mod time;
mod traffic;
mod typings;
mod what_if;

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
    /// Typing ten times the nodes.
    Linear,
    /// A flow on every arc against its value alone.
    FullFlow,
    /// The paper engine's time per node, phase by phase.
    Phases,
    /// Planar embedding against Boost.
    Embedding,
    /// A chain of saved parts.
    Compose,
    /// Updates of a live typing.
    Live,
    /// Every arc outage against LEMON.
    Outages,
    /// The sizes of reduced networks.
    Reduce,
    /// Reading DIMACS and CSV.
    Readers,
    /// Reading PSS/E, pandapower and GeoJSON at ten times the size.
    Formats,
    /// Minimum-cost flows against LEMON and OR-Tools.
    Cost,
    /// Many commodities against HiGHS.
    Route,
    /// Equilibrium against AequilibraE, and what to build against HiGHS.
    Traffic,
    /// Dispatch and outages under physics against HiGHS and Clarabel.
    Physics,
    /// Screening, secure dispatch and domains against SciPy, HiGHS and three grid tools.
    Security,
    /// Steps, stores and risk against PyPSA and OR-Tools.
    Time,
    /// Serving demand under outages, and cut trees.
    Planning,
    /// One maximum flow on the textbook families.
    Families,
    /// Many unrelated flows on one network.
    Prepared,
    /// Every command at ten times the size.
    Scaling,
    /// The Python package against NetworkX, SciPy and OR-Tools.
    Python,
    /// Real networks in parts.
    Parts,
    /// Guarantees that survive the loss of arcs.
    Guarantees,
    /// The criterion benches of the kernels and the engines.
    Criterion,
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
            Section::Linear => growth::typing(options, report),
            Section::FullFlow => growth::full_flow(options, report),
            Section::Phases => paper::phases(options, report),
            Section::Embedding => paper::embedding(options, report),
            Section::Compose => compose::run(options, report),
            Section::Live => what_if::live(options, report),
            Section::Outages => what_if::outages(options, report),
            Section::Reduce => what_if::reduce(options, report),
            Section::Readers => readers::run(options, report),
            Section::Formats => formats::run(options, report),
            Section::Cost => cost::run(options, report),
            Section::Route => route::run(options, report),
            Section::Traffic => traffic::run(options, report),
            Section::Physics => physics::run(options, report),
            Section::Security => security::run(options, report),
            Section::Time => time::run(options, report),
            Section::Planning => planning::run(options, report),
            Section::Families => families::run(options, report),
            Section::Prepared => prepared::run(options, report),
            Section::Scaling => scaling::run(options, report),
            Section::Python => python::run(options, report),
            Section::Parts => parts::run(options, report),
            Section::Guarantees => guarantees::run(options, report),
            Section::Criterion => criterion::run(options, report),
        };
        outcome.with_context(|| format!("in section {section:?}"))?;
    }
    duels.finish(report);
    Ok(())
}
