//! Which method runs, and when it hands over to another.

use crate::meter::{End, Meter};
use crate::scaling::{self, Aim};
use crate::simplex::{Guess, Pause, Simplex};
use crate::{Integer, dispatch, mesh, paths};

/// How to solve. All give the same least cost, and a basis for the next solve.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Method {
    /// What suits the problem: mostly the dual network simplex method, which hands over to cost scaling if it takes
    /// longer than that would.
    #[default]
    Auto,
    /// The primal network simplex method.
    Primal,
    /// Cost scaling, always from the start. Amounts past 64 bits go to the primal method.
    CostScaling,
}

/// What is known of the basis that the last solve left.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Basis {
    /// There was no solve, so every arc is empty.
    Fresh,
    /// No arc pays under its prices.
    Priced,
    /// Some arcs may pay.
    Stale,
}

/// About the work for each arc and node that cost scaling needs on a hard network. The dual method may do as much, so
/// handing over at worst doubles the time. It also bounds the dual method, which has no rule against cycling.
const PATIENCE: u64 = 4_000;

/// A warm solve may do this much work for each arc and node beyond the longest cold one, and then starts afresh. On a long
/// network the old tree is deep, and after a large change each pivot can go round all of it.
const WARM_PATIENCE: u64 = 100;

/// Once long walks have passed each arc this often, they have cost as much as several searches for a shortest path.
const LONG_WALKS: u64 = 16;

/// On a mesh the dual method's trees grow until each pivot scans much of it. After this much work for each arc and node, a
/// rough flow and the primal method are several times quicker than going on.
const MESH_PATIENCE: u64 = 100;
/// On a mesh with fewer nodes, the two ways tie.
const MESH_FROM: usize = 1 << 12;

/// Few nodes have a supply if at most one in this many does.
const FEW_SUPPLIES: usize = 8;
/// Costs are sampled at this step. It is prime, so that no pattern in the order of arcs is likely to match it.
const SAMPLE_STEP: usize = 61;
/// From this many arcs for each node, the primal method beats the dual one on all arcs, unless some of them pay.
const DENSE: usize = 16;
/// How many of the cheapest arcs, for each node, the dual method is then given. With fewer it often finds no flow.
const CHEAP_ARCS: usize = 11;

pub(crate) fn solve<F: Integer, C: Integer>(
    simplex: &mut Simplex<F, C>,
    method: Method,
    basis: &mut Basis,
    meter: &mut Meter<'_>,
) -> End {
    let mut before = std::mem::replace(basis, Basis::Stale);
    let size = (simplex.links.len() + simplex.supplies.len()) as u64;
    if method == Method::Auto && before == Basis::Priced {
        meter.allow(simplex.cold_work + WARM_PATIENCE * size);
        match automatic(simplex, before, basis, meter) {
            End::OverBudget => simplex.reset(),
            end => return end,
        }
        before = Basis::Fresh;
    }
    let start = meter.work;
    meter.allow(if method == Method::Auto { PATIENCE * size } else { u64::MAX });
    let mut end = match method {
        Method::Auto if before == Basis::Fresh => {
            shortcut(simplex, meter).unwrap_or_else(|| automatic(simplex, before, basis, meter))
        }
        Method::Auto => automatic(simplex, before, basis, meter),
        Method::Primal => primal(simplex, meter),
        Method::CostScaling => by_scaling(simplex, meter),
    };
    if end == End::OverBudget {
        end = by_scaling(simplex, meter.allow(u64::MAX));
    }
    simplex.cold_work = simplex.cold_work.max(meter.work - start);
    match end {
        End::Optimal => *basis = Basis::Priced,
        End::Unbounded(_) if !simplex.is_balanced() => return if_feasible(simplex, end, meter),
        _ => {}
    }
    end
}

/// A first solve of a problem whose shape allows a quicker way than the dual method on all its arcs.
fn shortcut<F: Integer, C: Integer>(
    simplex: &mut Simplex<F, C>,
    meter: &mut Meter<'_>,
) -> Option<End> {
    match dispatch::solve(simplex, meter) {
        Ok(Some(guess)) => return Some(finish(simplex, guess, meter)),
        Ok(None) => {}
        Err(end) => return Some(end),
    }
    let (arcs, nodes) = (simplex.links.len(), simplex.supplies.len());
    if arcs <= DENSE * nodes || simplex.links.iter().any(|link| link.cost < C::ZERO) {
        return None;
    }
    // A dense network's dear arcs are hardly used, except at its supplies, where much must pass through one node.
    let is_busy: Vec<bool> = simplex.supplies.iter().map(|supply| *supply != F::ZERO).collect();
    if is_busy.iter().filter(|&&is_busy| is_busy).count() * FEW_SUPPLIES <= nodes {
        let mut sample: Vec<_> =
            simplex.links.iter().step_by(SAMPLE_STEP).map(|link| link.cost.clone()).collect();
        let rank = CHEAP_ARCS * nodes / SAMPLE_STEP;
        let dearest = sample.select_nth_unstable(rank).1.clone();
        simplex.restrict(|link| {
            (link.cost <= dearest) | is_busy[link.tail as usize] | is_busy[link.head as usize]
        });
        simplex.ready_dual();
        if let end @ (End::Stopped | End::OverBudget) = simplex.dual(meter) {
            simplex.free_memory();
            return Some(end);
        }
    }
    Some(primal(simplex, meter))
}

fn finish<F: Integer, C: Integer>(
    simplex: &mut Simplex<F, C>,
    guess: Guess<F, C>,
    meter: &mut Meter<'_>,
) -> End {
    simplex.adopt(guess, meter).map_or_else(|end| end, |()| simplex.primal(meter))
}

fn automatic<F: Integer, C: Integer>(
    simplex: &mut Simplex<F, C>,
    before: Basis,
    basis: &mut Basis,
    meter: &mut Meter<'_>,
) -> End {
    // An arc that pays and has no bound cannot be filled. It is free at first, and the primal method sees to it after.
    let mut waived = Vec::new();
    if before == Basis::Fresh {
        let is_endless = |&arc: &usize| {
            simplex.links[arc].cost < C::ZERO && simplex.is_infinite(&simplex.capacities[arc])
        };
        waived.extend(
            (0..simplex.links.len()).filter(is_endless).map(|arc| (arc, simplex.arc(arc).cost)),
        );
        waived.iter().for_each(|(arc, _)| simplex.set_cost(*arc, &C::ZERO));
    }
    let mut end = End::Optimal;
    let is_dual = before == Basis::Priced || simplex.fill_paying_links();
    if is_dual {
        if before == Basis::Priced {
            simplex.loosen();
        }
        simplex.ready_dual();
        end = match before == Basis::Fresh && waived.is_empty() {
            true => match first_dual(simplex, meter) {
                Ok(guess) => return finish(simplex, guess, meter),
                Err(end) => end,
            },
            false => simplex.dual(meter),
        };
    }
    waived.iter().for_each(|(arc, cost)| simplex.set_cost(*arc, cost));
    // A search that found no way out has moved prices across an arc of the tree, so the basis stays stale.
    if is_dual && waived.is_empty() && matches!(end, End::Optimal | End::Stopped) {
        *basis = Basis::Priced;
    } else if end == End::Optimal {
        end = primal(simplex, meter);
    }
    end
}

/// Runs the dual method to its end, unless it is slow in a way that another method suits. That one's flow is then given.
fn first_dual<F: Integer, C: Integer>(
    simplex: &mut Simplex<F, C>,
    meter: &mut Meter<'_>,
) -> Result<Guess<F, C>, End> {
    let (arcs, nodes, mut pause) = (simplex.links.len(), simplex.supplies.len(), Pause::NEVER);
    if paths::suits(simplex) {
        pause.walked = LONG_WALKS * arcs as u64;
    }
    if arcs.min(nodes) >= MESH_FROM {
        pause.work = meter.work + MESH_PATIENCE * (arcs + nodes) as u64;
    }
    loop {
        simplex.dual_until(pause, meter).map_or(Ok(()), Err)?;
        let is_mesh = pause.work < u64::MAX && mesh::is_mesh(simplex);
        let guess = if is_mesh {
            pause.work = u64::MAX;
            scaling::approximate(simplex, Aim::Rough, meter)?
        } else if meter.work > std::mem::replace(&mut pause.work, u64::MAX) {
            None
        } else {
            pause.walked = u64::MAX;
            paths::solve(simplex, meter)?
        };
        if let Some(guess) = guess {
            return Ok(guess);
        }
    }
}

fn primal<F: Integer, C: Integer>(simplex: &mut Simplex<F, C>, meter: &mut Meter<'_>) -> End {
    simplex.free_memory();
    simplex.ready_primal();
    simplex.primal(meter)
}

fn by_scaling<F: Integer, C: Integer>(simplex: &mut Simplex<F, C>, meter: &mut Meter<'_>) -> End {
    simplex.reset();
    match scaling::approximate(simplex, Aim::Close, meter) {
        Ok(Some(guess)) => finish(simplex, guess, meter),
        Ok(None) => primal(simplex, meter),
        Err(end) => end,
    }
}

/// Gives `end` if any flow exists, which is what a solve without costs tells.
fn if_feasible<F: Integer, C: Integer>(
    simplex: &Simplex<F, C>,
    end: End,
    meter: &mut Meter<'_>,
) -> End {
    let mut free = simplex.clone();
    (0..free.links.len()).for_each(|arc| free.set_cost(arc, &C::ZERO));
    free.reset();
    match solve(&mut free, Method::Auto, &mut Basis::Fresh, meter) {
        End::Optimal => end,
        other => other,
    }
}
