//! Choosing how to type a [mimic](crate::mimic). No choice here refuses for width: a flow is always possible.

use portflow_number::scaled::{Units, Weight};
use portflow_schedule::elimination::{Budget, MergeTree};
use smallvec::SmallVec;

use super::{Method, tables_for_shrunk};
use crate::memory::{finishing_bytes, widest_table};
use crate::mimic::Scaled;
use crate::{Core, Engine, Error, Settings};

/// Merges that visit this many entries for each edge or entry given cost no more than shrinking would.
const CHEAP_VISITS: u64 = 256;
/// The nanoseconds that one set's flow takes for each edge, and for each entry of a table.
const WAVE_NANOSECONDS: [u64; 2] = [100, 10];
/// From this many terminals there are enough sets to solve that isolating cuts pay for themselves.
const ISOLATED_FROM: usize = 8;
/// The visits to each edge that they may then take.
const ISOLATING_VISITS: u64 = 2;

/// The visits to edges that isolating cuts may take before the table of `core` is found.
pub(crate) fn isolation_before_cuts<W>(core: &Core<'_, W>) -> u64 {
    if core.terminals < ISOLATED_FROM { 0 } else { ISOLATING_VISITS * core.ends.len() as u64 }
}

/// The same for a whole network, if they are likely to pay. They collapse a power grid, whose lines are two-way, and
/// leave one-way streets as they are.
pub(crate) fn isolation_before_solves<W>(method: &Method<'_>, core: &Core<'_, W>) -> Option<u64> {
    let is_grid = matches!(method, Method::Flows { symmetric: true, .. });
    Some(isolation_before_cuts(core)).filter(|&work| is_grid && work > 0)
}

/// The way to the cuts of shrunk edges.
pub(crate) fn for_glued<W: Weight>(
    core: &Core<'_, W>,
    units: &Units<W>,
    settings: &Settings,
) -> Method<'static> {
    let symmetric = core.is_symmetric();
    tables_for_shrunk(core, symmetric, units, settings).unwrap_or(Method::flows(symmetric))
}

/// Merges of edges and tables as they stand, if that is clearly the way to go.
pub(crate) fn cheap_merges<W: Weight>(
    scaled: &Scaled<'_, W>,
    settings: &Settings,
) -> Result<Option<MergeTree>, Error> {
    settings.reserve(finishing_bytes(scaled.core.terminals, scaled.units))?;
    let size = scaled.core.ends.len() as u64 + entries(scaled) + (1 << scaled.core.terminals);
    Ok(merges(scaled, CHEAP_VISITS * size, settings).filter(|_| settings.engine != Engine::Flows))
}

/// Merges of shrunk edges and tables, if they beat a flow through them.
pub(crate) fn merges_among_tables<W: Weight>(
    scaled: &Scaled<'_, W>,
    settings: &Settings,
) -> Option<MergeTree> {
    let [edge, entry] = WAVE_NANOSECONDS;
    let wave = edge * scaled.core.ends.len() as u64 + entry * entries(scaled);
    let flowing = wave.saturating_mul(1 << scaled.core.terminals);
    let (_, work) = settings.table_budget(flowing, scaled.units.weight_bytes())?;
    merges(scaled, work, settings)
}

fn entries<W>(scaled: &Scaled<'_, W>) -> u64 {
    scaled.terms.iter().map(|term| term.cuts.len() as u64).sum()
}

fn merges<W: Weight>(scaled: &Scaled<'_, W>, work: u64, settings: &Settings) -> Option<MergeTree> {
    let core = &scaled.core;
    let edges = core.ends.iter().map(|ends| SmallVec::from_slice(ends));
    let leaves: Vec<_> = edges.chain(scaled.terms.iter().map(|it| it.distinct_points())).collect();
    let budget = Budget::new(widest_table(settings.room(), scaled.units.weight_bytes()), work);
    MergeTree::by_min_degree(core.nodes, core.terminals, &leaves, budget)
}
