//! The one place that chooses between graded tables and repairs. It prices both, and refuses what is out of reach.

use portflow_engine::{Engine, Error, Settings};
use portflow_number::scaled::{Units, Weight};
use portflow_typing::Typing;

use super::grades::{Grades, Lost};
use super::isolate::isolate;
use super::network::Graded;
use super::sets::Sets;
use super::tables;

/// The most steps that a question may take: about an hour. A step looks at one edge or one entry.
const REACH: f64 = 1e12;
/// With no more entries for each edge than this, and a few more for each set, tables need not be priced against repairs.
const NARROW: u64 = 1 << 8;
/// From this many terminals, isolating cuts save more than they cost.
const ISOLATE_FROM: usize = 7;
/// Before a table of cuts, isolation ends after this many trials in a row that bring nothing.
const IDLE_TRIALS: u64 = 4;
/// It comes before the price is known, so it may take only a few seconds.
const ISOLATION_STEPS: u64 = 1 << 30;

/// The cut of each set of terminals, or losses that leave no flow.
pub(super) type Cuts<W> = Result<Vec<Grades<W>>, Lost>;

/// The cuts of a shrunk network. With several terminals, it must have a flow after any losses.
pub(super) fn cuts<W: Weight>(
    mut core: Graded<W>,
    losses: usize,
    units: &Units<W>,
    settings: &Settings,
) -> Result<Cuts<W>, Error> {
    settings.check()?;
    let (most, sets, edges) =
        (losses.min(core.depth()), 1_u64 << core.terminals, core.ends.len() as u64 + 1);
    let by_tables = |core: &Graded<W>, work: u64| {
        let Some(tree) = tables::plan(core, most, work, units, settings) else { return Ok(None) };
        tables::cuts(core, &tree, most, units, settings).map(|cuts| Some(unless_blocked(cuts)))
    };
    let clear = match settings.engine {
        Engine::Flows if core.tables.is_empty() => 0,
        Engine::Tables => REACH as u64,
        _ => {
            let entries: usize = core.tables.iter().map(|(_, cuts)| cuts.len()).sum();
            ((NARROW + sets / 16) * edges + NARROW * entries as u64)
                .saturating_mul(tables::shares(most.min(4)))
        }
    };
    if let Some(cuts) = by_tables(&core, clear)? {
        return Ok(cuts);
    }
    if !core.tables.is_empty() {
        // No flow passes through a graded table, so the edges become a table too.
        return match with_edges_as_table(core, losses, units, settings)? {
            Ok(core) => by_tables(&core, REACH as u64)?.ok_or(Error::GradedTables),
            Err(lost) => Ok(Err(lost)),
        };
    }
    if core.terminals >= ISOLATE_FROM {
        let work = (sets * edges).saturating_mul(most as u64).min(ISOLATION_STEPS);
        core = isolate(core, most, [work, IDLE_TRIALS], units, settings)?;
    }
    let Some(mut search) = Sets::new(&core, most, units, settings)? else {
        return Ok(Err(Lost::new()));
    };
    let steps = search.price()?;
    settings.check()?;
    if settings.engine != Engine::Flows
        && !search.is_done()
        && let Some(cuts) = by_tables(&core, steps.min(REACH) as u64)?
    {
        return Ok(cuts);
    }
    if steps > REACH {
        return Err(Error::out_of_reach(losses, steps));
    }
    if core.terminals > 1 {
        return search.cuts().map(Ok);
    }
    let blocked = search.blocked();
    settings.check()?;
    Ok(blocked.map_or_else(|| Ok(vec![Grades::fixed(W::ZERO); 2]), Err))
}

/// The cuts, or the fewest losses that make the first or the last negative.
fn unless_blocked<W: Weight>(cuts: Vec<Grades<W>>) -> Cuts<W> {
    let ends = [&cuts[0], &cuts[cuts.len() - 1]];
    let grades = (0..=ends[0].depth().max(ends[1].depth()))
        .flat_map(|losses| ends.map(|end| end.at(losses)));
    let blocked =
        grades.into_iter().find(|grade| grade.value < W::ZERO).map(|grade| grade.lost.clone());
    blocked.map_or(Ok(cuts), Err)
}

/// The same network with one more table in place of all its edges, or losses that leave those no flow.
fn with_edges_as_table<W: Weight>(
    mut core: Graded<W>,
    losses: usize,
    units: &Units<W>,
    settings: &Settings,
) -> Result<Result<Graded<W>, Lost>, Error> {
    let mut rest = Graded::new(core.inner, core.terminals);
    rest.tables = std::mem::take(&mut core.tables);
    let is_shared =
        |&point: &usize| (point >= core.inner || rest.meets(point)) && core.meets(point);
    let shared: Vec<u32> = (0..core.points()).filter(is_shared).map(|point| point as u32).collect();
    if shared.len() > Typing::MAX_PORTS {
        return Err(Error::GradedTables);
    }
    settings.reserve((size_of::<Grades<W>>() as u64) << (shared.len() + 1))?;
    let alone = |terminals: usize| {
        let mut alone = Graded::new(core.points(), terminals);
        let terminal = |at: usize| (core.points() + at.min(terminals - 1)) as u32;
        alone.add_all(
            &core,
            |point| shared.binary_search(&point).map_or(point, terminal),
            Grades::clone,
        );
        cuts(alone, losses, units, settings)
    };
    if let Err(lost) = alone(1)? {
        return Ok(Err(lost));
    }
    if shared.len() > 1 {
        let table = alone(shared.len())?.map_err(|_| Error::failed_check())?;
        rest.tables.push((shared, table));
    }
    Ok(Ok(rest))
}
