//! Which method runs, and when it hands over to another.

use crate::meter::{End, Meter};
use crate::simplex::Simplex;
use crate::{Integer, scaling};

/// How to solve. All give the same least cost, and a basis for the next solve.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Method {
    /// The dual network simplex method, which hands over to cost scaling if it takes longer than that would.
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

pub(crate) fn solve<F: Integer, C: Integer>(
    simplex: &mut Simplex<F, C>,
    method: Method,
    basis: &mut Basis,
    meter: &mut Meter<'_>,
) -> End {
    let before = std::mem::replace(basis, Basis::Stale);
    let end = match method {
        Method::Auto => automatic(simplex, before, basis, meter),
        Method::Primal => primal(simplex, meter),
        Method::CostScaling => by_scaling(simplex, meter),
    };
    match end {
        End::Optimal => *basis = Basis::Priced,
        End::Unbounded(_) if !simplex.is_balanced() => return if_feasible(simplex, end, meter),
        _ => {}
    }
    end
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
    let size = (simplex.links.len() + simplex.supplies.len()) as u64;
    meter.allow(PATIENCE * size);
    let mut end = End::Optimal;
    let is_dual = before == Basis::Priced || simplex.fill_paying_links();
    if is_dual {
        simplex.ready_dual();
        end = simplex.dual(meter);
    }
    waived.iter().for_each(|(arc, cost)| simplex.set_cost(*arc, cost));
    // A search that found no way out has moved prices across an arc of the tree, so the basis stays stale.
    if is_dual && waived.is_empty() && matches!(end, End::Optimal | End::Stopped) {
        *basis = Basis::Priced;
    } else if end == End::Optimal {
        end = primal(simplex, meter);
    }
    if end == End::OverBudget { by_scaling(simplex, meter.allow(u64::MAX)) } else { end }
}

fn primal<F: Integer, C: Integer>(simplex: &mut Simplex<F, C>, meter: &mut Meter<'_>) -> End {
    simplex.free_memory();
    simplex.ready_primal();
    simplex.primal(meter)
}

fn by_scaling<F: Integer, C: Integer>(simplex: &mut Simplex<F, C>, meter: &mut Meter<'_>) -> End {
    simplex.reset();
    match scaling::approximate(simplex, meter) {
        Ok(Some(near)) => match simplex.adopt(&near.flows, near.prices, meter) {
            Ok(()) => simplex.primal(meter),
            Err(end) => end,
        },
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
