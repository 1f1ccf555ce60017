//! The least delay: routes that leave room on every arc, and then smooth descent.

use portflow_number::Amount;

use crate::exact::{Best, DIGITS, round_splits, round_tolls};
use crate::model::{Graph, Split, Terms};
use crate::number::{Number, rounded};
use crate::spread::{Slope, Spread};
use crate::{Answer, Error, Objective, Search, linear};

/// Sweeps of the known paths for each round of shortest paths.
const SWEEPS: usize = 4;

/// Conjugate gradients in each round. A search that stalls takes as many again for each such round, up to a limit.
const ITERATIONS: usize = 50;
const MOST_EFFORT: usize = 20;

/// Rounds in a row in which the gap does not narrow by a hundredth, after which floats can do no more.
const STALLED: usize = 500;

pub(crate) fn solve(
    search: &Search,
    graph: &Graph,
    terms: &Terms<Amount>,
) -> Result<Answer, Error> {
    let level_search =
        Search { objective: Objective::Utilisation, watcher: &|_| (), ..search.clone() };
    let level_search = level_search.gap(Amount::from(1) / Amount::from(10)).prefer_short(false);
    let exact_search = level_search.clone().gap(Amount::ZERO);
    let mut level = match linear::settle(&level_search, graph, terms)? {
        Ok(level) => level,
        Err(demand) => return Ok(Answer::NoPath(demand)),
    };
    let one = Amount::from(1);
    let is_full = |best: &Best| best.routes.as_ref().is_some_and(|(value, _)| *value == one);
    let is_proven_full = |best: &Best| best.proof.as_ref().is_some_and(|(bound, _)| *bound >= one);
    if is_full(&level) && !is_proven_full(&level) {
        level = linear::settle(&exact_search, graph, terms)?.unwrap_or(level);
    }

    let mut best = Best::new(search, graph, terms);
    if let Some((bound, tolls)) = level.proof.filter(|(bound, _)| *bound >= one) {
        match bound == one {
            true => best.proof = Some((Amount::INFINITY, tolls)),
            false => best.offer_level_tolls(tolls),
        }
    }
    if let Some((value, splits)) = level.routes {
        let floats = |split: &Split<Amount>| {
            let used = split.iter().filter(|(_, flow)| flow.is_positive());
            used.map(|(path, flow)| (path.clone(), flow.float())).collect()
        };
        if value < one && !search.is_hurried() {
            descend(search, &mut best, graph, terms, splits.iter().map(floats).collect())?;
        }
        if !best.is_settled() {
            best.offer_routes(splits);
        }
    }
    best.finish()
}

fn descend(
    search: &Search,
    best: &mut Best,
    graph: &Graph,
    terms: &Terms<Amount>,
    start: Vec<Split<f64>>,
) -> Result<(), Error> {
    let floats = terms.floats();
    let capacities = &floats.capacities;
    let room = |row: usize, load: f64| (capacities[row] - load).max(capacities[row] * f64::EPSILON);
    let penalty = |row: usize, load: f64| {
        let room = room(row, load);
        let price = capacities[row] / (room * room);
        Slope { price, curvature: 2.0 * price / room, stride: room / 3.0 }
    };
    let mut spread = Spread::new(search, graph, &floats, start);
    spread.price(&penalty);
    let (mut bound, mut tolls) = (0.0, vec![0.0; spread.lengths.len()]);
    let mut target = search.gap.float() * 0.9;
    let (mut narrowest, mut stalled) = (f64::INFINITY, 0);
    loop {
        let need = spread.generate();
        let delays = || spread.loads.iter().enumerate().map(|(row, &load)| load / room(row, load));
        let value: f64 = delays().sum();
        // At a row's own price, its term of the bound is the square of its delay.
        let proven = need - delays().map(|delay| delay * delay).sum::<f64>();
        if proven > bound && !search.is_stopped() {
            (bound, tolls) = (proven, spread.lengths.clone());
        }
        let gap = if value > bound { 1.0 - bound / value } else { 0.0 };
        (search.watcher)(gap);
        (narrowest, stalled) =
            if gap < 0.99 * narrowest { (gap, 0) } else { (narrowest, stalled + 1) };
        let is_last = gap == 0.0 || stalled > STALLED || search.is_stopped();
        if gap <= target || is_last {
            search.check()?;
            best.offer_routes(round_splits(graph, terms, &spread.splits));
            best.offer_tolls(round_tolls(&tolls, 1.0));
            if !best.is_settled() {
                // Beside the price of a very narrow arc, all the others were rounded away.
                best.offer_tolls(tolls.iter().map(|&toll| rounded(toll, DIGITS)).collect());
            }
            if is_last || best.is_settled() {
                return Ok(());
            }
            target = gap / 2.0;
        }
        (0..SWEEPS).for_each(|_| spread.sweep(&penalty));
        spread.newton(&penalty, capacities, ITERATIONS * (1 + stalled.min(MOST_EFFORT)));
    }
}
