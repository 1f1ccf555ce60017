//! Checks routes and lengths by their definitions alone. It shares no code with the search.

mod distances;
#[cfg(test)]
mod tests;

#[cfg(feature = "build")]
pub(super) use distances::detours;
use distances::has_path;
pub(super) use distances::{float_need, need, time_of_round};
use portflow_number::Amount;
use portflow_number::scaled::BigInt;

use super::traffic::Traffic;
use super::{
    Delivery, Loading, Objective, Route, RouteError, Routing, Unroutable, Usage, undelivered,
};
use crate::Error;

/// Sums of fractions and square roots are bounded to this many digits, twice as many as the search keeps.
const DIGITS: u32 = 30;

/// Says when to give a check up. The check then fails.
pub(super) type Halt<'a> = &'a (dyn Fn() -> bool + Sync);

/// Whether the routes are allowed and attain the value.
pub(super) fn routes(traffic: &Traffic, routing: &Routing) -> bool {
    let is_throughput = traffic.objective == Objective::Throughput;
    let is_met = |demand: &Delivery| {
        if is_throughput {
            demand.delivered <= demand.amount
        } else {
            demand.delivered == demand.amount
        }
    };
    routing.routes.iter().all(|route| is_walk(traffic, route))
        && routing.demands.iter().all(is_met)
        && is_on_open_arcs(&routing.loading)
        && attains(traffic, routing)
}

/// Whether the lengths prove the bound, or it is the weakest and there are none.
pub(super) fn bound(
    traffic: &Traffic,
    Routing { loading, bound, .. }: &Routing,
    halt: Halt<'_>,
) -> bool {
    (*bound == weakest_bound(traffic) && usages(loading).all(|usage| usage.length.is_zero()))
        || (has_sound_lengths(loading) && proves(traffic, loading, bound, halt).unwrap_or(false))
}

/// The bound that needs no proof.
pub(super) fn weakest_bound(traffic: &Traffic) -> Amount {
    match traffic.objective {
        Objective::Throughput => traffic.demands.iter().map(|it| &it.2).sum(),
        _ => Amount::ZERO,
    }
}

/// Whether the demands cannot be delivered, for the reason given.
pub(super) fn unroutable(traffic: &Traffic, proof: &Unroutable, halt: Halt<'_>) -> bool {
    match proof {
        Unroutable::NoPath(demand) => !has_path(traffic, demand.from(), demand.to()),
        Unroutable::Overloaded { utilisation, lengths } => {
            let proven = |need: Amount| {
                need >= utilisation * lengths.rooms().iter().sum::<Amount>() && need.is_positive()
            };
            *utilisation > 1.into()
                && has_sound_lengths(lengths)
                && need(traffic, lengths, false, None, halt).is_some_and(proven)
        }
    }
}

/// The checked proof that the demand at this position has no path.
pub(super) fn no_path(traffic: &Traffic, demand: usize) -> Result<Unroutable, RouteError> {
    let proof = Unroutable::NoPath(undelivered(traffic, demand));
    unroutable(traffic, &proof, &|| false).then_some(proof).ok_or(Error::failed_check().into())
}

/// Whether the loads are on open arcs, and bring each node what it receives less what it sends.
pub(super) fn balances(traffic: &Traffic, loading: &Loading) -> bool {
    let mut owed = vec![Amount::ZERO; traffic.is_zone.len()];
    for (from, to, amount) in &traffic.demands {
        owed[from.index()] -= amount;
        owed[to.index()] += amount;
    }
    for (link, (_, [with, against])) in traffic.links.iter().zip(loading.arcs()) {
        let (Some(link), net) = (link, &with.load - &against.load) else { continue };
        owed[link.ends[0]] += &net;
        owed[link.ends[1]] -= net;
    }
    owed.iter().all(Amount::is_zero) && is_on_open_arcs(loading)
}

fn is_on_open_arcs(loading: &Loading) -> bool {
    usages(loading).all(|usage| usage.load.is_zero() || usage.capacity.is_positive())
}

fn usages(loading: &Loading) -> impl Iterator<Item = &Usage> {
    loading.arcs().flat_map(|(_, ways)| ways).chain(loading.nodes().map(|(_, usage)| usage))
}

fn is_walk(traffic: &Traffic, route: &Route) -> bool {
    let mut at = route.from().index();
    for (taken, &(arc, is_against)) in route.steps.iter().enumerate() {
        let Some(link) = &traffic.links[arc.index()] else { return false };
        if link.ends[usize::from(is_against)] != at || (taken > 0 && traffic.is_zone[at]) {
            return false;
        }
        at = link.ends[usize::from(!is_against)];
    }
    at == route.to().index() && route.amount.is_positive()
}

fn attains(traffic: &Traffic, routing: &Routing) -> bool {
    let (shares, value) = (routing.loading.shares(), &routing.value);
    let fullest = shares.iter().max().cloned().unwrap_or_default();
    match traffic.objective {
        Objective::Utilisation => fullest == *value,
        _ if fullest > 1.into() => false,
        Objective::Throughput => {
            routing.demands.iter().map(|it| &it.delivered).sum::<Amount>() == *value
        }
        Objective::Delay if fullest == 1.into() => *value == Amount::INFINITY,
        Objective::Delay => {
            let delays: Vec<_> =
                shares.iter().map(|share| share / (Amount::from(1) - share)).collect();
            value.is_finite()
                && (is_just_below(&delays, value) || delays.iter().sum::<Amount>() == *value)
        }
        _ => {
            let links = traffic.links.iter().zip(routing.loading.arcs());
            let ways = links.flat_map(|(link, (_, ways))| {
                link.iter().flat_map(move |it| it.costs.iter().zip(ways))
            });
            ways.map(|(cost, way)| cost * &way.load).sum::<Amount>() == *value
        }
    }
}

/// Whether the sum of the terms is at most `value`, and within a billionth of it. The exact sum may be too long to take.
fn is_just_below(terms: &[Amount], value: &Amount) -> bool {
    let Some(scale) = Amount::from(BigInt::from(10).pow(DIGITS)).checked_div(value) else {
        return false;
    };
    let ceiling =
        |term: &Amount| (term * &scale).to_ratio().unwrap_or_default().ceil().to_integer();
    let (sum, whole) = (terms.iter().map(ceiling).sum::<BigInt>(), BigInt::from(10).pow(DIGITS));
    sum <= whole && (&whole - sum) * 1_000_000_000 <= whole
}

fn has_sound_lengths(loading: &Loading) -> bool {
    usages(loading).all(|Usage { length, capacity, .. }| {
        length.is_zero() || (length.is_positive() && length.is_finite() && capacity.is_finite())
    })
}

/// `None` if a demand that must be delivered has no path.
fn proves(traffic: &Traffic, loading: &Loading, bound: &Amount, halt: Halt<'_>) -> Option<bool> {
    let (one, rooms) = (Amount::from(1), loading.rooms());
    let room: Amount = rooms.iter().sum();
    let most = (traffic.objective == Objective::Throughput).then_some(&one);
    let need = need(traffic, loading, true, most, halt)?;
    Some(match traffic.objective {
        Objective::Utilisation => *bound == need.checked_div(&room).unwrap_or_default(),
        Objective::Throughput => {
            *bound == room + traffic.demands.iter().map(|it| &it.2).sum::<Amount>() - need
        }
        // Some arc is full whatever the routes.
        Objective::Delay if *bound == Amount::INFINITY => need >= room && room.is_positive(),
        Objective::Delay => {
            let scale = Amount::from(BigInt::from(10).pow(DIGITS));
            let root = |term: &Amount| {
                (term * &scale * &scale).to_ratio().unwrap_or_default().to_integer().sqrt()
            };
            let above = || rooms.iter().filter(|&term| *term > one);
            let roots = Amount::from(above().map(root).sum::<BigInt>() * 2) / &scale;
            *bound <= need - above().sum::<Amount>() - Amount::from(above().count()) + roots
        }
        _ => *bound == need - room,
    })
}
