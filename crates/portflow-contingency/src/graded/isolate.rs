//! Merging nodes by isolating cuts that stay least after any losses.
//!
//! As with nothing lost, a node can absorb whatever lies on its side of a least cut to all the other terminals, both
//! outwards and inwards. Here a point must be on that side after every choice of losses.

use std::cmp::Reverse;

use portflow_engine::{Error, Settings};
use portflow_number::scaled::{Units, Weight};
use tracing::debug_span;

use super::network::Graded;
use super::repairs::Repairs;
use super::shrink::shrink;

/// Setting up a trial, or shrinking after one, takes about this many steps for each edge.
const SETUP_STEPS: u64 = 32;

/// A network with the same cuts as a shrunk one that has no tables, and a flow after any losses. It takes about `work` steps,
/// or fewer if `patience` trials in a row bring nothing.
pub(super) fn isolate<W: Weight>(
    mut core: Graded<W>,
    losses: usize,
    [mut work, patience]: [u64; 2],
    units: &Units<W>,
    settings: &Settings,
) -> Result<Graded<W>, Error> {
    let _span = debug_span!("graded isolate", nodes = core.inner).entered();
    let (mut is_tried, mut failures) = (vec![false; core.points()], 0);
    while core.inner > 0 && work > 0 && failures < patience {
        let Some(node) = strongest(&core, &is_tried, losses, units) else { break };
        is_tried[node] = true;
        let mut inside = vec![true; core.points()];
        let mut count = keep_side(&core, node, losses, &mut inside, &mut work, units, settings)?;
        if count > 1 && !core.is_symmetric() {
            count = keep_side(
                &core.clone().reversed(),
                node,
                losses,
                &mut inside,
                &mut work,
                units,
                settings,
            )?;
        }
        failures += 1;
        if count > 1 {
            let heir = |point: u32| if inside[point as usize] { node as u32 } else { point };
            let (smaller, kept) = shrink(core, heir, losses, units);
            is_tried = kept.iter().map(|&point| is_tried[point as usize]).collect();
            (core, failures) = (smaller, 0);
        }
    }
    Ok(core)
}

/// The point not yet tried whose edges carry most after the losses.
fn strongest<W: Weight>(
    core: &Graded<W>,
    is_tried: &[bool],
    losses: usize,
    units: &Units<W>,
) -> Option<usize> {
    // What each point can let out, and the most that one edge's losses take from that.
    let mut strengths = vec![[W::ZERO, W::ZERO]; core.points()];
    for (&tail, grades) in core.ends.as_flattened().iter().zip(&core.halves) {
        let ([total, drop], whole) = (&mut strengths[tail as usize], &grades.at(0).value);
        *total = total.plus(whole).least(&units.ceiling().plus(units.ceiling()));
        *drop = drop.greatest(&whole.minus(&grades.at(losses).value));
    }
    let untried = (0..core.points()).filter(|&point| !is_tried[point]);
    untried.min_by_key(|&point| Reverse(strengths[point][0].minus(&strengths[point][1])))
}

/// Leaves `inside` only what is on the side of `node` after all losses, and gives how many points that is. If the work
/// runs out, it gives none.
fn keep_side<W: Weight>(
    core: &Graded<W>,
    node: usize,
    losses: usize,
    inside: &mut [bool],
    work: &mut u64,
    units: &Units<W>,
    settings: &Settings,
) -> Result<usize, Error> {
    *work = work.saturating_sub(SETUP_STEPS * core.ends.len() as u64 + 1);
    let others = (core.inner..core.points()).filter(|&other| other != node);
    let unbounded =
        |point: usize| (point as u32, [units.ceiling().clone(), units.ceiling().clone()]);
    let feeds = [node].into_iter().chain(others).map(unbounded).collect();
    let repairs =
        Repairs::new(core, feeds, Some(0), units, settings)?.ok_or(Error::failed_check())?;
    if repairs.value() >= *units.limit() {
        return Ok(0);
    }
    inside.iter_mut().enumerate().for_each(|(point, it)| *it &= repairs.rungs.of(point) == 0);
    let count = inside.iter().filter(|&&it| it).count();
    let is_spared = vec![false; core.halves.len()];
    let mut trial = Trial { repairs, inside, count, is_spared, last_step: *work };
    trial.lose(losses);
    settings.check()?;
    *work = work.saturating_sub(trial.repairs.steps());
    Ok(trial.count)
}

struct Trial<'a, W> {
    repairs: Repairs<'a, W>,
    inside: &'a mut [bool],
    count: usize,
    /// Half-edges that an earlier branch has covered.
    is_spared: Vec<bool>,
    last_step: u64,
}

impl<W: Weight> Trial<'_, W> {
    /// Drops the points that any `left` more losses take from the side. A loss on its rim or beyond takes none.
    fn lose(&mut self, left: usize) {
        if left == 0 || self.count <= 1 {
            return;
        }
        let (mut exposed, mark) = (self.repairs.exposed(left, &W::ZERO), self.repairs.mark());
        exposed.retain(|&(_, half)| {
            !self.is_spared[half as usize]
                && self.repairs.rungs.of(self.repairs.ends(half)[1] as usize) == 0
        });
        for &(_, half) in &exposed {
            if self.count <= 1 {
                break;
            }
            let is_repaired =
                self.repairs.fall(half) && self.repairs.value() < *self.repairs.units.limit();
            for point in
                self.repairs.rungs.moved_since(mark.0).filter(|&it| self.repairs.rungs.of(it) == 1)
            {
                self.count -= usize::from(std::mem::take(&mut self.inside[point]));
            }
            if !is_repaired
                || self.repairs.steps() > self.last_step
                || self.repairs.settings.is_stopped()
            {
                self.count = 0;
            }
            self.lose(left - 1);
            self.repairs.undo(mark);
            self.is_spared[half as usize] = true;
        }
        exposed.iter().for_each(|&(_, half)| self.is_spared[half as usize] = false);
    }
}
