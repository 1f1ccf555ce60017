//! What the upgrade of each single edge would gain.
//!
//! An edge that is in every minimum cut gains the lesser of what more can be brought to its start, and what more can be
//! taken from its end. What is brought to one node stays there. That changes no cut, and the next node fetches it from
//! nearby and not from the far side of the network.

use portflow_engine::{Error, Fallback};
use portflow_graph::Adjacency;
use portflow_number::Amount;
use portflow_number::scaled::Weight;

use crate::local::{Local, Role};
use crate::solution::Solution;
use crate::trials::{Tabled, patience};

/// An edge, and the way in which it would carry more.
struct Candidate {
    edge: usize,
    way: usize,
    /// The end that is fed, and the one that is starved.
    ends: [usize; 2],
}

pub(crate) fn of_edges<W: Weight>(
    solution: &Solution<'_, W>,
    is_two_way: &[bool],
) -> Result<Vec<(usize, Amount)>, Error> {
    let (units, last) = (&solution.units, solution.graph.node_count() - 1);
    let intact = solution.intake(last);
    if intact > *units.limit() {
        return Ok(Vec::new());
    }
    let senders = solution.circuit.inner as u32..last as u32;
    let sides = [solution.residual().reachable_from(senders), solution.reaching_last()];
    let candidate = |edge: usize| {
        let [from, to] = solution.circuit.ends[edge].map(|end| end as usize);
        let mut ways = [[from, to], [to, from]].into_iter().enumerate();
        let (way, ends) = ways.find(|(_, ends)| sides[0][ends[0]] && sides[1][ends[1]])?;
        (way == 0 || is_two_way[edge]).then_some(Candidate { edge, way, ends })
    };
    let candidates: Vec<Candidate> = (0..is_two_way.len()).filter_map(candidate).collect();
    let gains = gains(solution, &sides, &candidates, &intact)?;
    let gain = |gain: W| units.amount(&intact.plus(&gain)) - units.finite_amount(&intact);
    Ok(candidates.iter().map(|it| it.edge).zip(gains.into_iter().map(gain)).collect())
}

fn gains<W: Weight>(
    solution: &Solution<'_, W>,
    sides: &[Vec<bool>; 2],
    candidates: &[Candidate],
    intact: &W,
) -> Result<Vec<W>, Error> {
    let (settings, ceiling) = (solution.settings, solution.units.ceiling());
    let (fallback, mut spare) = (Fallback::new(settings, patience(solution)), Spare::new(solution));
    let places = tour(&solution.graph, solution.circuit.inner);
    let mut gains = vec![ceiling.clone(); candidates.len()];
    settings.expect(2 * candidates.len() as u64);
    // The smaller side has the shorter searches, and what it finds limits those of the other.
    let [fed, starved] = sides.each_ref().map(|side| side.iter().filter(|&&is_in| is_in).count());
    for side in if fed <= starved { [0, 1] } else { [1, 0] } {
        let end = |&at: &usize| candidates[at].ends[side];
        let mut order: Vec<usize> = (0..candidates.len()).collect();
        order.sort_by_key(|at| places[end(at)]);
        for group in order.chunk_by(|one, next| end(one) == end(next)) {
            settings.check()?;
            if let Some(tabled) = fallback.tables(|| Tabled::new(solution)) {
                return by_tables(solution, tabled, candidates, intact);
            }
            let most = group.iter().fold(W::ZERO, |most, &at| most.greatest(&gains[at]));
            let before = spare.local.steps();
            let found = spare.at(end(&group[0]), side, &sides[side], &most);
            group.iter().for_each(|&at| gains[at] = gains[at].least(&found));
            fallback.spend(spare.local.steps() - before);
            settings.advance(group.len() as u64);
        }
    }
    settings.check().map(|()| gains)
}

fn by_tables<W: Weight>(
    solution: &Solution<'_, W>,
    tabled: &Tabled<W>,
    candidates: &[Candidate],
    intact: &W,
) -> Result<Vec<W>, Error> {
    let gain = |&Candidate { edge, way, .. }: &Candidate| {
        solution.settings.check()?;
        let mut widened = solution.capacities[edge].clone();
        widened[way] = solution.units.ceiling().clone();
        let [_, taken] =
            tabled.totals_with(&[edge], &widened).expect("an upgrade leaves the flow feasible");
        Ok(taken.minus(intact))
    };
    candidates.iter().map(gain).collect()
}

/// Each node's place in a depth-first order of the inner nodes, in which most lie beside the one before.
fn tour(graph: &Adjacency, inner: usize) -> Vec<usize> {
    let mut places: Vec<usize> = (0..graph.node_count()).collect();
    let (mut is_seen, mut count) = (vec![false; inner], 0);
    let mut pending: Vec<usize> = (0..inner).rev().collect();
    while let Some(node) = pending.pop() {
        if !std::mem::replace(&mut is_seen[node], true) {
            (places[node], count) = (count, count + 1);
            let heads = graph.leaving(node).iter().rev().map(|half| half.head());
            pending.extend(heads.filter(|&head| head < inner && !is_seen[head]));
        }
    }
    places
}

/// The room that an optimal flow leaves on both sides of its minimum cuts.
struct Spare<'a, W> {
    local: Local<'a, W>,
    inner: usize,
    /// For each node, the least cut round it that a search has met. With it, no search need meet that cut again.
    limits: Vec<W>,
}

impl<'a, W: Weight> Spare<'a, W> {
    fn new(solution: &Solution<'a, W>) -> Self {
        let inner = solution.circuit.inner;
        let local = Local::new(solution.settings, &solution.graph, inner, solution.rooms());
        Self { local, inner, limits: vec![solution.units.ceiling().clone(); inner] }
    }

    /// How much more, up to `most`, can be brought to a fed node (`side` 0) or taken from a starved one.
    fn at(&mut self, node: usize, side: usize, members: &[bool], most: &W) -> W {
        let Some(limit) = self.limits.get(node) else { return most.clone() };
        let (asked, inner) = (most.least(limit), self.inner);
        let signed = |amount: &W| if side == 0 { amount.negated() } else { amount.clone() };
        let missing = |local: &Local<'_, W>| signed(local.held(node)).greatest(&W::ZERO);
        let role = |other: usize| match members[other] {
            false => Role::Barred,
            true if other >= inner => Role::Terminal,
            true => Role::Open,
        };
        self.local.give(node, &signed(&asked));
        let is_met = missing(&self.local) == W::ZERO || self.local.spread(node, role);
        let found = asked.minus(&missing(&self.local));
        for &other in self.local.reached().iter().take_while(|_| !is_met) {
            self.limits[other as usize] = self.limits[other as usize].least(&found);
        }
        self.local.give(node, &signed(&asked).negated());
        self.local.keep();
        found
    }
}
