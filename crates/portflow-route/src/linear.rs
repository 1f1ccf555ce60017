//! The linear objectives: floats first, and then as much exact work as it takes.

use portflow_number::Amount;

use crate::exact::{Best, in_lowest_terms, round_splits, round_tolls};
use crate::model::{Graph, Split, Terms};
use crate::number::Number;
use crate::simplex::{Goal, PERTURBATION, Simplex};
use crate::single::Single;
use crate::{Answer, Error, Objective, Routing, Search, landmarks, spread};

/// The products that solving a basis exactly may take before rounding is tried. Past it, its fractions are long anyway.
const VERTEX_WORK: usize = 50_000;

/// The bytes of a matrix for 32 full arcs. Past it, one commodity is quicker as a minimum-cost flow.
const SMALL_MATRIX: u64 = 32 * 32 * 8;

pub(crate) fn solve(
    search: &Search,
    graph: &Graph,
    terms: &Terms<Amount>,
) -> Result<Answer, Error> {
    match settle(search, graph, terms)? {
        Ok(best) => best.finish(),
        Err(demand) => Ok(Answer::NoPath(demand)),
    }
}

/// The best routes and bound, or the first demand that has no path.
pub(crate) fn settle<'a>(
    search: &'a Search,
    graph: &'a Graph,
    terms: &'a Terms<Amount>,
) -> Result<Result<Best<'a>, usize>, Error> {
    let floats = terms.floats();
    let start = match first_splits(search, graph, &floats)? {
        Ok(start) => spread::warm_up(search, graph, &floats, start),
        Err(demand) => return Ok(Err(demand)),
    };
    let mut best = Best::new(search, graph, terms);
    if search.is_stopped() {
        search.check()?;
        best.offer_routes(round_splits(graph, terms, &start));
        if search.is_hurried() {
            return Ok(Ok(best));
        }
    }
    let is_level = search.objective == Objective::Utilisation;
    if let Some(earlier) = search.start.filter(|_| is_level) {
        best.offer_tolls(graph.tolls(&earlier.lengths));
    }
    let goal = Goal {
        floor: i32::from(!is_level),
        perturbation: PERTURBATION,
        gap: search.gap.float(),
        known_level: best.proof.as_ref().map_or(0.0, |(bound, _)| bound.float()),
    };
    let is_done = |best: &Best| best.is_settled() || (search.is_stopped() && best.has_answer());

    let mut simplex = Simplex::new(graph, &floats, &goal, start);
    let single = Single::new(search, graph, terms);
    let most = if single.is_some() { SMALL_MATRIX } else { u64::MAX };
    let small = search.clone().max_memory(search.memory_limit.min(most));
    let tolls = match (simplex.run(&small, &goal), single) {
        (Err(Error::OutOfMemory(_)), Some(single)) => match single.solve(&mut best) {
            Some(()) if best.is_settled() => return Ok(Ok(best)),
            _ => simplex.run(search, &goal)?,
        },
        (tolls, _) => tolls?,
    };
    search.check()?;
    let is_solved = offer_vertex(search, &mut best, &simplex, terms, |work| work > VERTEX_WORK);
    if !best.is_settled() {
        best.offer_routes(round_splits(graph, terms, &simplex.unperturbed_splits()));
        match simplex.is_level_fixed() {
            true => best.offer_tolls(round_tolls(&tolls, 1.0)),
            false => best
                .offer_level_tolls(round_tolls(&tolls, tolls.iter().copied().fold(0.0, f64::max))),
        }
    }
    if !is_done(&best) && !is_solved {
        offer_vertex(search, &mut best, &simplex, terms, |_| search.is_stopped());
    }
    if !is_done(&best) && !search.is_stopped() {
        let mut exact = Simplex::new(graph, terms, &goal, simplex.unperturbed_splits());
        // No estimate in floats may end this search early.
        let tolls = exact.run(search, &Goal { gap: 0.0, ..goal })?;
        offer(&mut best, exact.splits(), tolls, exact.is_level_fixed());
    }
    let may_detour = search.objective != Objective::Hops && best.routes.is_some();
    if search.prefers_short && may_detour && best.is_settled() && !search.is_stopped() {
        shorten(search, &mut best, simplex, graph, terms)?;
    }
    Ok(Ok(best))
}

/// Replaces the best routes by short ones, if exact numbers confirm that those are as good.
fn shorten(
    search: &Search,
    best: &mut Best,
    simplex: Simplex<f64>,
    graph: &Graph,
    terms: &Terms<Amount>,
) -> Result<(), Error> {
    let tilted = simplex.tilted_terms();
    let mut simplex = simplex;
    if simplex.shorten(search, &tilted).is_err() {
        // A matrix past the memory limit leaves the routes as they were.
        return search.check();
    }
    let is_exact = best.routes.as_ref().zip(best.proof.as_ref()).is_some_and(|(a, b)| a.0 == b.0);
    let most_work = if is_exact { 20 * VERTEX_WORK } else { VERTEX_WORK };
    let vertex = simplex.vertex(search, terms, |work| work > most_work);
    search.check()?;
    if !vertex.is_some_and(|vertex| best.prefer_routes(vertex.splits)) {
        best.prefer_routes(round_splits(graph, terms, &simplex.unperturbed_splits()));
    }
    Ok(())
}

/// Whether the basis could be solved.
fn offer_vertex(
    search: &Search,
    best: &mut Best,
    simplex: &Simplex<f64>,
    terms: &Terms<Amount>,
    gives_up: impl Fn(usize) -> bool,
) -> bool {
    let vertex = simplex.vertex(search, terms, gives_up);
    vertex
        .map(|vertex| offer(best, vertex.splits, vertex.tolls, simplex.is_level_fixed()))
        .is_some()
}

fn offer(best: &mut Best, splits: Vec<Split<Amount>>, tolls: Vec<Amount>, is_level_fixed: bool) {
    best.offer_routes(splits);
    match is_level_fixed {
        _ if best.routes.as_ref().zip(best.proof.as_ref()).is_some_and(|(a, b)| a.0 == b.0) => {}
        true => best.offer_tolls(tolls),
        false => best.offer_level_tolls(in_lowest_terms(&tolls)),
    }
}

/// For each trip its earlier routes that still serve, or else a short path. The inner error is a demand with no path.
fn first_splits(
    search: &Search,
    graph: &Graph,
    terms: &Terms<f64>,
) -> Result<Result<Vec<Split<f64>>, usize>, Error> {
    let routes = search.start.map_or(&[][..], Routing::routes);
    let mut splits: Vec<Split<f64>> = Vec::with_capacity(graph.trips.len());
    for trip in &graph.trips {
        let own = routes[routes.partition_point(|route| route.demand < trip.demand)..].iter();
        let own = own.take_while(|route| route.demand == trip.demand);
        let open = own.filter(|route| graph.serves(trip, &route.path));
        splits.push(open.map(|route| (route.path.clone(), route.amount.float())).collect());
    }
    for (split, amount) in splits.iter_mut().zip(&terms.amounts) {
        let kept: f64 = split.iter().map(|(_, flow)| flow).sum();
        split.iter_mut().for_each(|(_, flow)| *flow *= amount / kept);
    }

    // Without costs, a wide lane is a short one. No path is as long as the refusal.
    let mut lengths = terms.costs.clone();
    if lengths[..lengths.len() - 1].iter().all(|&cost| cost == 0.0) {
        let narrowness = |(&row, weight): (&u32, &f64)| {
            terms.capacities.get(row as usize).map_or(0.0, |it| weight / it)
        };
        lengths = graph.rows.iter().zip(&terms.weights).map(narrowness).collect();
        lengths[graph.refusal() as usize] = f64::MAX;
    }
    let to_beat: Vec<_> =
        splits.iter().map(|split| if split.is_empty() { f64::INFINITY } else { 0.0 }).collect();
    for shortcut in graph.shortcuts(&lengths, &to_beat, || search.is_hurried()) {
        splits[shortcut.trip].push((shortcut.path, terms.amounts[shortcut.trip]));
    }
    if search.is_hurried() {
        search.check()?;
        return Ok(landmarks::fill(search, graph, terms, &lengths, &mut splits)?.map(|()| splits));
    }
    let pathless = graph.trips.iter().zip(&splits).filter(|(_, split)| split.is_empty());
    Ok(pathless.map(|(trip, _)| trip.demand).min().map_or(Ok(splits), Err))
}
