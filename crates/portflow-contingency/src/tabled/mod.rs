//! The optimum of a circuit that has tables of cuts among its edges. Each loss repairs a copy of one flow.

mod paths;

use portflow_engine::{Error, Settings};
use portflow_graph::Adjacency;
use portflow_number::{Amount, Interval};
use rayon::prelude::*;

use crate::Optimum;
use crate::circuit::{Circuit, Edges, Totals};
use paths::{Layout, State};

pub(crate) struct Tabled<'a> {
    layout: Layout<'a>,
    solved: Solved,
}

#[derive(Clone)]
struct Solved {
    state: State,
    totals: Option<Totals>,
}

impl<'a> Tabled<'a> {
    pub(crate) fn new(circuit: &'a Circuit, settings: &'a Settings) -> Self {
        let (layout, state) = Layout::new(circuit, settings);
        Self { layout, solved: Solved { state, totals: None } }
    }

    fn changed(
        &self,
        before: &Solved,
        edges: &[usize],
        bounds: &Interval,
    ) -> Result<Solved, Error> {
        let mut state = before.state.clone();
        edges.iter().for_each(|&edge| self.layout.bound(&mut state, edge, bounds.clone()));
        Ok(Solved { totals: self.layout.optimise(&mut state)?, state })
    }

    fn totals_without(&self, before: &Solved, edges: &[usize]) -> Result<Option<Totals>, Error> {
        let is_attained = before.totals.as_ref().is_some_and(|[_, taken]| taken.is_finite());
        if is_attained && edges.iter().all(|&edge| before.state.flows[edge].is_zero()) {
            return Ok(before.totals.clone());
        }
        Ok(self.changed(before, edges, &Interval::ZERO)?.totals)
    }

    fn residual(&self) -> (Adjacency, usize) {
        let (circuit, openings) = (self.layout.circuit, self.layout.openings(&self.solved.state));
        let nodes = circuit.inner + circuit.terminals;
        (Adjacency::new(nodes, &openings), nodes)
    }
}

/// Puts a node on the first terminal's side with all that it can reach, or on the other with all that can reach it.
fn settle(residual: &Adjacency, sides: &mut [Option<bool>], node: usize, is_first: bool) {
    let mut waiting = vec![node];
    while let Some(node) = waiting.pop() {
        if sides[node].is_none() {
            sides[node] = Some(is_first);
            let halves = residual.leaving(node).iter();
            waiting.extend(halves.filter(|it| (it.id() % 2 == 0) == is_first).map(|it| it.head()));
        }
    }
}

impl Optimum for Tabled<'_> {
    fn solve(&mut self, bounds: &[Interval]) -> Result<Option<Totals>, Error> {
        for (edge, bounds) in bounds.iter().enumerate() {
            self.layout.bound(&mut self.solved.state, edge, bounds.clone());
        }
        self.solved.totals = self.layout.optimise(&mut self.solved.state)?;
        Ok(self.solved.totals.clone())
    }

    fn flows(&self) -> Vec<Amount> {
        self.solved.state.flows.clone()
    }

    fn starved(&self) -> Vec<bool> {
        let (residual, nodes) = self.residual();
        let mut sides = vec![None; nodes];
        settle(&residual, &mut sides, nodes - 1, false);
        sides.iter().map(Option::is_some).collect()
    }

    fn without(&self, losses: &[Edges]) -> Result<Vec<Option<Totals>>, Error> {
        let row = |edges: &Edges| {
            self.layout.settings.advance(1);
            self.totals_without(&self.solved, edges)
        };
        losses.par_iter().map(row).collect()
    }

    fn worst_pairs(
        &self,
        edges: &[usize],
        most: usize,
        [index, count]: [usize; 2],
    ) -> Result<Vec<[usize; 2]>, Error> {
        let worst = |mut pairs: Vec<_>| {
            pairs.sort_unstable();
            pairs.truncate(most);
            pairs
        };
        let after = |(at, &first): (usize, &usize)| {
            self.layout.settings.advance(1);
            let one = self.changed(&self.solved, &[first], &Interval::ZERO)?;
            let pair = |&second: &usize| {
                let totals = self.totals_without(&one, &[second])?;
                Ok((totals.map(|[sent, taken]| [taken, sent]), [first, second]))
            };
            edges[at + 1..].iter().map(pair).collect::<Result<_, Error>>().map(worst)
        };
        let firsts = edges.par_iter().enumerate().filter(|(at, _)| at % count == index);
        let pairs =
            firsts.map(after).try_reduce(Vec::new, |one, other| Ok(worst([one, other].concat())));
        Ok(pairs?.into_iter().map(|(_, pair)| pair).collect())
    }

    fn gains(&self, is_two_way: &[bool]) -> Result<Vec<(usize, Amount)>, Error> {
        let Solved { state, totals } = &self.solved;
        let Some([_, before]) = totals.as_ref().filter(|[_, taken]| taken.is_finite()) else {
            return Ok(Vec::new());
        };
        let gain = |(edge, &is_two_way): (usize, &bool)| {
            let (flow, bounds) = (&state.flows[edge], &state.bounds[edge]);
            if flow != bounds.upper() && !(is_two_way && flow == bounds.lower()) {
                return Ok(None);
            }
            let lower = if is_two_way { Amount::NEG_INFINITY } else { bounds.lower().clone() };
            let wider =
                self.changed(&self.solved, &[edge], &Interval::new(lower, Amount::INFINITY)?)?;
            Ok(wider
                .totals
                .map(|[_, taken]| (edge, taken - before))
                .filter(|it| it.1.is_positive()))
        };
        is_two_way.par_iter().enumerate().map(gain).filter_map(Result::transpose).collect()
    }

    fn sides(&self) -> Box<dyn Iterator<Item = Vec<bool>>> {
        let (residual, nodes) = self.residual();
        let mut start = vec![None; nodes];
        settle(&residual, &mut start, nodes - 2, true);
        settle(&residual, &mut start, nodes - 1, false);
        // Each waits with the node that is to join the first side.
        let mut waiting = vec![(start, nodes - 2)];
        Box::new(std::iter::from_fn(move || {
            let (mut sides, node) = waiting.pop()?;
            settle(&residual, &mut sides, node, true);
            while let Some(free) = sides.iter().position(Option::is_none) {
                waiting.push((sides.clone(), free));
                settle(&residual, &mut sides, free, false);
            }
            Some(sides.into_iter().map(|side| side == Some(true)).collect())
        }))
    }
}
