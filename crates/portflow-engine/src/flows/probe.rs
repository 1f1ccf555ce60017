//! Many least cuts from one feasible flow, each found near its source where that is possible.

use portflow_graph::Adjacency;
use portflow_maxflow::Residual;
use portflow_number::scaled::Weight;

use super::Preflow;
use crate::mimic::Scaled;
use crate::{Core, Error, Settings};

/// A local search may visit this many edges, and as many as there are, before a solve of the whole takes over.
const LEAST_VISITS: usize = 256;

/// The smallest set of points that is most overfull, and the same for starved. One may be empty.
pub type Stuck = [Vec<u32>; 2];

/// A feasible flow on `graph`, which has the edges of `core`, at any number of terminals.
pub(crate) fn feasible_flow<W: Weight>(
    core: &Core<'_, W>,
    graph: &Adjacency,
    settings: &Settings,
) -> Result<Result<Residual<W>, Stuck>, Error> {
    let start = |graph: &Adjacency, capacities: Vec<[W; 2]>, terminals: usize| {
        Residual::with_stop(graph, capacities, terminals, &core.ceiling, settings.stop())
    };
    let mut room = Ok(core.capacities.clone());
    if core.capacities.as_flattened().iter().any(|capacity| *capacity < W::ZERO) {
        // As one, the terminals cannot overflow however many they are.
        let inner = core.inner() as u32;
        let ends: Vec<[u32; 2]> = core.ends.iter().map(|it| it.map(|end| end.min(inner))).collect();
        let merged = Adjacency::new(inner as usize + 1, &ends);
        room = room.and_then(|capacities| Ok(start(&merged, capacities, 1)?.room().to_vec()));
    }
    let flow = room.and_then(|room| start(graph, room, core.terminals));
    settings.check()?;
    Ok(flow.map_err(|blocked| [blocked.overfull(), blocked.starved()].map(members)))
}

fn members(set: &[bool]) -> Vec<u32> {
    (0..).zip(set).filter_map(|(point, &is_in)| is_in.then_some(point)).collect()
}

#[derive(Debug)]
enum Whole<W> {
    Edges(Residual<W>),
    Mixed(Preflow<W>),
}

/// The room of a least cut, and its smallest side.
type Cut<W> = Option<(W, Vec<u32>)>;

#[derive(Debug)]
pub(crate) struct Probe<'a, W> {
    core: &'a Core<'a, W>,
    settings: &'a Settings,
    graph: Adjacency,
    whole: Whole<W>,
    /// The room of the feasible flow. A local search changes it, and puts it back.
    room: Vec<W>,
    /// For each point, the last search that met it, and the half-edge and the point that it came by.
    marks: Vec<(u64, usize, usize)>,
    searches: u64,
}

impl<'a, W: Weight> Probe<'a, W> {
    pub(crate) fn new(
        scaled: &'a Scaled<'a, W>,
        settings: &'a Settings,
    ) -> Result<Result<Self, Stuck>, Error> {
        let core = &scaled.core;
        let graph = Adjacency::new(core.nodes, &core.ends);
        let whole = if scaled.terms.is_empty() {
            feasible_flow(core, &graph, settings)?.map(Whole::Edges)
        } else {
            Preflow::new(scaled, settings)?.map(Whole::Mixed)
        };
        Ok(whole.map(|whole| {
            let room = match &whole {
                Whole::Edges(residual) => residual.room().as_flattened().to_vec(),
                Whole::Mixed(flow) => flow.room.clone(),
            };
            let marks = vec![(0, 0, 0); core.nodes];
            Self { core, settings, graph, whole, room, marks, searches: 0 }
        }))
    }

    /// The feasible flow along a half-edge.
    pub(crate) fn flow(&self, half: usize) -> W {
        self.core.capacities[half / 2][half % 2].minus(&self.room[half])
    }

    /// What a terminal sends in the feasible flow.
    pub(crate) fn outflow(&self, point: usize) -> W {
        if let Whole::Mixed(flow) = &self.whole {
            return flow.excess[point].negated();
        }
        self.graph.leaving(point).iter().fold(W::ZERO, |sum, half| sum.plus(&self.flow(half.id())))
    }

    /// How much more can go from `source` to the sinks, or with `is_inward` come back, if that is below `limit`.
    pub(crate) fn least_cut(
        &mut self,
        source: usize,
        is_sink: &[bool],
        is_inward: bool,
        limit: &W,
    ) -> Result<Cut<W>, Error> {
        if *limit <= W::ZERO {
            return Ok(None);
        }
        if matches!(self.whole, Whole::Edges(_)) {
            let mut pushes = Vec::new();
            let cut = self.search(source, is_sink, usize::from(is_inward), limit, &mut pushes);
            pushes.into_iter().for_each(|(half, amount)| push(&mut self.room, half ^ 1, &amount));
            if let Some(cut) = cut {
                return self.settings.check().map(|()| cut);
            }
        }
        let sinks = members(is_sink).into_iter();
        let (moved, side) = match &self.whole {
            Whole::Edges(residual) => {
                let mut trial = residual.clone();
                // Many sinks must not all make an offer, so an inward flow runs outwards on reversed edges.
                for (edge, [forward, backward]) in residual.room().iter().enumerate() {
                    if is_inward {
                        trial.set_room(edge, [backward.clone(), forward.clone()]);
                    }
                }
                let mut balances = vec![(source as u32, limit.clone())];
                balances.extend(sinks.map(|sink| (sink, limit.negated())));
                (trial.route(&mut balances), members(&trial.reachable_from([source as u32])))
            }
            Whole::Mixed(flow) => {
                let mut trial = flow.clone();
                if is_inward {
                    trial.mirror();
                }
                trial.excess.fill(W::ZERO);
                trial.excess[source] = limit.clone();
                trial.drain(is_sink, self.settings)?;
                let moved = sinks.fold(W::ZERO, |sum, sink| sum.plus(&trial.excess[sink as usize]));
                let holds =
                    |&at: &usize| !is_sink[at] && trial.excess[at] > W::ZERO || at == source;
                (moved, trial.reachable_from((0..is_sink.len()).filter(holds)))
            }
        };
        self.settings.check()?;
        Ok((moved < *limit).then_some((moved, side)))
    }

    /// The same by breadth-first searches that fill each sink as they meet it, or `None` if they go on for too long.
    fn search(
        &mut self,
        source: usize,
        is_sink: &[bool],
        way: usize,
        limit: &W,
        pushes: &mut Vec<(usize, W)>,
    ) -> Option<Cut<W>> {
        let (mut left, mut visits) = (limit.clone(), LEAST_VISITS + self.room.len());
        'afresh: loop {
            self.searches += 1;
            self.marks[source].0 = self.searches;
            let (mut found, mut next) = (vec![source as u32], 0);
            while let Some(point) = found.get(next).map(|&point| point as usize) {
                next += 1;
                for half in self.graph.leaving(point) {
                    visits = visits.checked_sub(1)?;
                    let (head, half) = (half.head(), half.id() ^ way);
                    if self.room[half] == W::ZERO || self.marks[head].0 == self.searches {
                        continue;
                    }
                    if !is_sink[head] {
                        self.marks[head] = (self.searches, half, point);
                        found.push(head as u32);
                        continue;
                    }
                    let back = |&(_, point): &(usize, usize)| {
                        (point != source).then(|| (self.marks[point].1, self.marks[point].2))
                    };
                    let path = || std::iter::successors(Some((half, point)), back).map(|it| it.0);
                    let amount = path().fold(left.clone(), |most, at| most.least(&self.room[at]));
                    let mut is_cut_off = false;
                    for (step, half) in path().enumerate() {
                        push(&mut self.room, half, &amount);
                        pushes.push((half, amount.clone()));
                        is_cut_off |= step > 0 && self.room[half] == W::ZERO;
                        visits = visits.saturating_sub(1);
                    }
                    left = left.minus(&amount);
                    if left == W::ZERO {
                        return Some(None);
                    } else if is_cut_off {
                        continue 'afresh;
                    }
                }
            }
            return Some(Some((limit.minus(&left), found)));
        }
    }
}

fn push<W: Weight>(room: &mut [W], half: usize, amount: &W) {
    room[half] = room[half].minus(amount);
    room[half ^ 1] = room[half ^ 1].plus(amount);
}
