//! Whether one mimic carries all that another does, without their tables.
//!
//! That is hard in general: it contains the sparsest cut. A *yes* is proven by lining the two up and comparing small tables
//! around the places where they differ. A *no* is looked for from the places where that fails. If neither comes, terminals
//! are put on one side or the other, which makes both mimics smaller, until tables can decide.

mod align;
mod regions;
mod search;

use fastrand::Rng;
use portflow_graph::Adjacency;
use portflow_number::scaled::{Scale, Weight};
use portflow_number::{Amount, with_weight};

use self::regions::{Suspects, suspects};
use self::search::WitnessSearch;
use super::{Mimic, Scaled, roomy};
use crate::{Error, Settings};

/// Up to this many terminals, two tables are the quickest way.
const TABLED_UP_TO: usize = 12;
/// Before a long search, regions may have this many points on their boundary. A table then takes milliseconds.
const WIDEST_REGION: usize = 18;
/// How many searches for a witness come before any branching, and how many with each branch.
const SEARCHES: [usize; 2] = [32, 4];
/// The visits to each edge that isolating cuts may take, before two mimics are lined up.
const ISOLATING_VISITS: u64 = 64;

/// Whether a new mimic carries all that an old one does.
#[derive(Debug, Clone, PartialEq, Eq)]
#[expect(clippy::exhaustive_enums, reason = "it is hidden")]
pub enum Containment {
    Holds,
    /// What enters through each port in a flow that only the old one carries.
    Fails(Vec<Amount>),
    Unknown,
}

/// How long a comparison may go on.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[expect(clippy::exhaustive_enums, reason = "it is hidden")]
pub enum Patience {
    /// Until it is decided or stopped.
    Endless,
    /// Until its branches have visited about this many edges, so that the outcome is the same on every machine.
    Edges(usize),
}

impl Mimic<'_> {
    /// Whether `new`, which has the same ports, carries all that this does. Both must be feasible.
    pub fn within(
        &self,
        new: &Mimic<'_>,
        patience: Patience,
        settings: &Settings,
    ) -> Result<Containment, Error> {
        settings.check()?;
        let (old, new) = (self.with_small_tables_as_edges(), new.with_small_tables_as_edges());
        // The 1 is the step by which a witness passes a bound.
        let one = Scale::of([&Amount::from(1)])?;
        let scale = roomy(old.scale()?.join(&new.scale()?)?.join(&one)?)?;
        with_weight!(scale.width(), W => {
            let units = scale.saturating_units::<W>();
            decide(&Scaled::new(&old, &units), &Scaled::new(&new, &units), patience, settings)
        })
    }

    /// Whether that can be proven at once, given the inner node of `new` that each of this one's has become.
    pub fn is_plainly_within(
        &self,
        new: &Mimic<'_>,
        mut images: Vec<Option<u32>>,
        settings: &Settings,
    ) -> Result<bool, Error> {
        images.extend((new.inner as u32..=new.ground()).map(Some));
        let scale = roomy(self.scale()?.join(&new.scale()?)?)?;
        with_weight!(scale.width(), W => {
            let units = scale.saturating_units::<W>();
            let (old, new) = (Scaled::new(self, &units), Scaled::new(new, &units));
            Ok(suspects(&old, &new, &images, TABLED_UP_TO, settings)?.is_empty())
        })
    }
}

/// What is known of one branch.
enum Finding {
    Proven,
    /// The terminals of a set through which the old mimic takes more.
    Set(Vec<bool>),
    Open(Suspects),
}

fn decide<W: Weight>(
    old: &Scaled<'_, W>,
    new: &Scaled<'_, W>,
    patience: Patience,
    settings: &Settings,
) -> Result<Containment, Error> {
    if old.core.nodes == new.core.nodes && old.terms.is_empty() && new.terms.is_empty() {
        let same: Vec<Option<u32>> = (0..old.core.nodes as u32).map(Some).collect();
        if suspects(old, new, &same, TABLED_UP_TO, settings)?.is_empty() {
            return Ok(Containment::Holds);
        }
    }
    let (old, new) = (small(old, settings)?, small(new, settings)?);
    let (root, mut rng) = (WitnessSearch::new(&old, &new, settings), Rng::with_seed(0));
    let first_suspects = match examine(&old, &new, TABLED_UP_TO, settings)? {
        Finding::Proven => return Ok(Containment::Holds),
        Finding::Set(set) => return root.witness(&set).map(Containment::Fails),
        Finding::Open(suspects) => suspects,
    };
    // Each branch gives some terminals a side.
    let (mut branches, mut visited) = (vec![vec![None; old.core.terminals]], 0);
    while let Some(sides) = branches.pop() {
        if let Some(set) =
            root.find(&first_suspects, SEARCHES[usize::from(visited > 0)], &mut rng)?
        {
            return root.witness(&set).map(Containment::Fails);
        }
        if visited == 0 && patience != Patience::Edges(0) {
            match examine(&old, &new, WIDEST_REGION, settings)? {
                Finding::Proven => break,
                Finding::Set(set) => return root.witness(&set).map(Containment::Fails),
                Finding::Open(_) => {}
            }
        }
        visited += 1 + old.core.ends.len() + new.core.ends.len();
        if matches!(patience, Patience::Edges(most) if visited > most) {
            return Ok(Containment::Unknown);
        }
        // The two sides become the first two terminals.
        let free: Vec<usize> = (0..sides.len()).filter(|&at| sides[at].is_none()).collect();
        let group = |terminal: usize| match sides[terminal] {
            Some(side) => usize::from(side),
            None => 2 + free.partition_point(|&other| other < terminal),
        };
        let [old, new] = [&old, &new].map(|it| small(&it.grouped(2 + free.len(), group), settings));
        let (old, new) = (old?, new?);
        let (set, suspects) = match examine(&old, &new, TABLED_UP_TO, settings)? {
            Finding::Proven => continue,
            Finding::Set(set) => (Some(set), Vec::new()),
            Finding::Open(suspects) => (
                WitnessSearch::new(&old, &new, settings).find(&suspects, SEARCHES[1], &mut rng)?,
                suspects,
            ),
        };
        if let Some(set) = set {
            let set: Vec<bool> = (0..sides.len()).map(|terminal| set[group(terminal)]).collect();
            return root.witness(&set).map(Containment::Fails);
        }
        let next = free[nearest_terminal(&new, &suspects) - 2];
        // A table has both orders of the two sides, so the first terminal needs only one of them.
        for side in [true, false].into_iter().take(if free.len() == sides.len() { 1 } else { 2 }) {
            let mut branch = sides.clone();
            branch[next] = Some(side);
            branches.push(branch);
        }
    }
    Ok(Containment::Holds)
}

fn small<'a, W: Weight>(it: &Scaled<'a, W>, settings: &Settings) -> Result<Scaled<'a, W>, Error> {
    it.shrunk(ISOLATING_VISITS * it.core.ends.len() as u64, settings)?.ok_or(Error::failed_check())
}

fn examine<W: Weight>(
    old: &Scaled<'_, W>,
    new: &Scaled<'_, W>,
    width: usize,
    settings: &Settings,
) -> Result<Finding, Error> {
    let terminals = old.core.terminals;
    if terminals <= width {
        let set = |mask: usize| (0..terminals).map(|bit| mask >> bit & 1 == 1).collect();
        return Ok(
            first_excess(old, new, settings)?.map_or(Finding::Proven, |it| Finding::Set(set(it)))
        );
    }
    // Equal tables cancel if what they meet counts as terminals.
    let (old_edges, new_edges) = (old.pinned(), new.pinned());
    let tables = |it: &Scaled<'_, W>| -> Vec<Vec<u32>> {
        let from_end = |point: &u32| it.core.nodes as u32 - point;
        it.terms.iter().map(|term| term.points.iter().map(from_end).collect()).collect()
    };
    if tables(&old_edges) != tables(&new_edges)
        || old.terms.iter().zip(&new.terms).any(|(old, new)| old.cuts != new.cuts)
    {
        return Ok(Finding::Open(Vec::new()));
    }
    let mut images = align::images(&old_edges.core, &new_edges.core);
    let found = suspects(&old_edges, &new_edges, &images, width, settings)?;
    let is_proven = found.is_empty()
        || align::merge_strays(&old_edges.core, &new_edges.core, &mut images)
            && suspects(&old_edges, &new_edges, &images, width, settings)?.is_empty();
    // Pinning renumbers the points.
    let found = if old.terms.is_empty() { found } else { Vec::new() };
    Ok(if is_proven { Finding::Proven } else { Finding::Open(found) })
}

/// The first set of terminals through which `old` takes more than `new`.
fn first_excess<W: Weight>(
    old: &Scaled<'_, W>,
    new: &Scaled<'_, W>,
    settings: &Settings,
) -> Result<Option<usize>, Error> {
    let limit = old.units.limit();
    let (old, new) = old.cuts(settings)?.zip(new.cuts(settings)?).ok_or(Error::failed_check())?;
    Ok(old.iter().zip(&new).position(|(old, new)| old > new && new <= limit))
}

/// The terminal after the first two that is nearest to a suspect.
fn nearest_terminal<W: Weight>(it: &Scaled<'_, W>, suspects: &Suspects) -> usize {
    let (inner, graph) = (it.core.inner(), Adjacency::new(it.core.nodes, &it.core.ends));
    let mut found: Vec<usize> = suspects.iter().take(1).flatten().map(|&at| at as usize).collect();
    let (mut is_seen, mut next) = (vec![false; it.core.nodes], 0);
    while let Some(&point) = found.get(next) {
        next += 1;
        if point >= inner + 2 {
            return point - inner;
        }
        let heads = graph.leaving(point).iter().map(|half| half.head());
        found.extend(heads.filter(|&head| !std::mem::replace(&mut is_seen[head], true)));
    }
    2
}
