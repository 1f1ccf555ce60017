//! A maximum flow in a graded network, repaired as half-edges fall and terminals change sides.
//!
//! Each terminal is *fed* by an edge from a new one, which keeps an unbounded flow within the integers. Sources stand on
//! rung 0 and sinks on rung 1, so the rungs are always a least cut.

use portflow_engine::{Error, Settings};
use portflow_graph::Adjacency;
use portflow_maxflow::Residual;
use portflow_number::scaled::{Units, Weight};

use super::network::Graded;
use crate::rungs::{self, Rungs};

/// A point, and the most that its feed can send to it and take from it.
pub(super) type Feed<W> = (u32, [W; 2]);

/// A state to go back to.
#[derive(Clone, Copy)]
pub(super) struct Mark(pub(super) rungs::Mark, usize, usize);

#[derive(Clone)]
pub(super) struct Repairs<'a, W> {
    pub(super) core: &'a Graded<W>,
    pub(super) units: &'a Units<W>,
    pub(super) settings: &'a Settings,
    pub(super) rungs: Rungs<'a, W>,
    /// The point of each feed. The feeds are the last edges.
    fed: Vec<u32>,
    /// The present capacity of each half-edge.
    capacities: Vec<W>,
    old_capacities: Vec<(u32, W)>,
    /// The half-edges that can fall, each with the least that it can carry.
    losable: Vec<(u32, W)>,
    /// The half-edges that have fallen by one grade, in order. One that fell further is listed again.
    pub(super) fallen: Vec<u32>,
    /// How many half-edges were looked at outside the searches.
    scanned: u64,
}

impl<'a, W: Weight> Repairs<'a, W> {
    /// A feasible flow with every feed a sink, or `None` if there is none. A feed may be the one `source` instead. The
    /// flow is then a maximum one, and that feed's side of the cut is the largest.
    pub(super) fn new(
        core: &'a Graded<W>,
        feeds: Vec<Feed<W>>,
        source: Option<u32>,
        units: &'a Units<W>,
        settings: &'a Settings,
    ) -> Result<Option<Self>, Error> {
        let (points, ceiling) = (core.points(), units.ceiling());
        let terminals = points as u32..(points + feeds.len()) as u32;
        let feed_ends =
            terminals.clone().zip(&feeds).map(|(terminal, &(point, _))| [terminal, point]);
        let ends: Vec<[u32; 2]> = core.ends.iter().copied().chain(feed_ends).collect();
        let graph = Adjacency::new(points + feeds.len(), &ends);
        let (fed, limits): (Vec<u32>, Vec<[W; 2]>) = feeds.into_iter().unzip();
        let edges =
            core.edges().map(|(_, halves)| halves.each_ref().map(|it| it.at(0).value.clone()));
        let capacities: Vec<[W; 2]> = edges.chain(limits).collect();
        let residual =
            Residual::with_stop(&graph, capacities.clone(), fed.len(), ceiling, settings.stop());
        settings.check()?;
        let Ok(mut residual) = residual else { return Ok(None) };
        let mut rungs = vec![1; graph.node_count()];
        if let Some(source) = source.map(|feed| terminals.start + feed) {
            let plenty = ceiling.plus(ceiling);
            let offer =
                |terminal| if terminal == source { plenty.clone() } else { plenty.negated() };
            residual.route(&mut Vec::from_iter(terminals.clone().map(|it| (it, offer(it)))));
            settings.check()?;
            rungs = residual
                .reaching(terminals.filter(|&it| it != source))
                .into_iter()
                .map(u8::from)
                .collect();
        }
        let rungs = Rungs::new(settings, &graph, points, residual.room().to_vec(), rungs, 2);
        let losable = (0..).zip(&core.halves).filter(|(_, grades)| grades.depth() > 0);
        let losable =
            losable.map(|(half, grades)| (half, grades.at(usize::MAX).value.clone())).collect();
        let (capacities, old_capacities, fallen) =
            (capacities.into_flattened(), Vec::new(), Vec::new());
        Ok(Some(Self {
            core,
            units,
            settings,
            rungs,
            fed,
            capacities,
            old_capacities,
            losable,
            fallen,
            scanned: 0,
        }))
    }

    pub(super) fn mark(&self) -> Mark {
        Mark(self.rungs.mark(), self.old_capacities.len(), self.fallen.len())
    }

    pub(super) fn undo(&mut self, Mark(rungs, capacities, fallen): Mark) {
        self.rungs.undo(rungs);
        self.fallen.truncate(fallen);
        for (half, capacity) in self.old_capacities.drain(capacities..).rev() {
            self.capacities[half as usize] = capacity;
        }
    }

    /// How many half-edges have been looked at in all.
    pub(super) fn steps(&self) -> u64 {
        self.rungs.local.steps() + self.scanned
    }

    #[inline]
    fn flow(&self, half: usize) -> W {
        self.capacities[half].minus(&self.rungs.local.room(half / 2)[half % 2])
    }

    /// The tail and the head of one of the network's own half-edges.
    pub(super) fn ends(&self, half: u32) -> [u32; 2] {
        let (ends, way) = (self.core.ends[half as usize / 2], half as usize % 2);
        [ends[way], ends[1 - way]]
    }

    pub(super) fn is_source(&self, feed: usize) -> bool {
        self.rungs.of(self.core.points() + feed) == 0
    }

    /// Whether a feed crosses the cut.
    pub(super) fn is_cut(&self, feed: usize) -> bool {
        self.is_source(feed) != (self.rungs.of(self.fed[feed] as usize) == 0)
    }

    /// What the sources send.
    pub(super) fn value(&self) -> W {
        let sources = (0..self.fed.len()).filter(|&feed| self.is_source(feed));
        sources.fold(W::ZERO, |sum, feed| sum.plus(&self.flow(2 * (self.core.ends.len() + feed))))
    }

    /// Makes the feeds whose bits are set the sources.
    pub(super) fn choose_sources(&mut self, set: usize) {
        for feed in 0..self.fed.len() {
            let is_source = set >> feed & 1 == 1;
            if is_source == self.is_source(feed) {
                continue;
            }
            let (terminal, edge) =
                ((self.core.points() + feed) as u32, self.core.ends.len() + feed);
            self.rungs.put(terminal, u8::from(!is_source));
            if self.is_cut(feed) {
                // No room may lead upwards, so the feed is filled at once.
                let (mut room, way) =
                    (self.rungs.local.room(edge).clone(), usize::from(!is_source));
                let amount = std::mem::replace(&mut room[way], W::ZERO);
                room[1 - way] = room[1 - way].plus(&amount);
                self.rungs.local.set_room(edge, room);
                let ends = [terminal, self.fed[feed]];
                self.rungs.carry([ends[way], ends[1 - way]], &amount);
                self.rungs.settle();
            }
        }
    }

    /// The half-edges that carry more than `least` beyond what `left` more losses could leave them, with that excess,
    /// greatest first.
    pub(super) fn exposed(&mut self, left: usize, least: &W) -> Vec<(W, u32)> {
        self.scanned += self.losable.len() as u64 / 4;
        let carrying = self
            .losable
            .iter()
            .filter(|(half, floor)| self.flow(*half as usize).minus(floor) > *least);
        let excess =
            |&(half, _): &(u32, W)| (self.flow(half as usize).minus(self.after(half, left)), half);
        let mut exposed: Vec<(W, u32)> =
            carrying.map(excess).filter(|(excess, _)| excess > least).collect();
        exposed.sort_unstable_by(|one, other| other.cmp(one));
        exposed
    }

    /// What a half-edge can carry after more losses.
    pub(super) fn after(&self, half: u32, losses: usize) -> &'a W {
        let fallen = self.fallen.iter().filter(|&&other| other == half).count();
        &self.core.halves[half as usize].at(fallen.saturating_add(losses)).value
    }

    /// Lets a half-edge fall by one grade, and tells whether a flow is left. If not, only an undo means anything.
    pub(super) fn fall(&mut self, half: u32) -> bool {
        self.narrow(half, self.after(half, 1));
        self.fallen.push(half);
        self.rungs.settle()
    }

    /// Lets every half-edge fall by `losses` grades, and tells the same.
    pub(super) fn fall_all(&mut self, losses: usize) -> bool {
        for at in 0..self.losable.len() {
            let half = self.losable[at].0;
            self.narrow(half, self.after(half, losses));
        }
        self.rungs.settle()
    }

    /// Lowers a capacity, and leaves the nodes to be settled. An arc that is lost forces no flow either, so the other
    /// half rises if it must.
    pub(super) fn narrow(&mut self, half: u32, capacity: &W) {
        let (own, other) = (half as usize, half as usize ^ 1);
        if *capacity >= self.capacities[own] {
            return;
        }
        let (flow, backward) =
            (self.flow(own), self.capacities[other].greatest(&capacity.negated()));
        let kept = flow.least(capacity);
        let mut room = [capacity.minus(&kept), backward.plus(&kept)];
        room.rotate_left(own % 2);
        self.rungs.local.set_room(own / 2, room);
        for (half, new) in [(own, capacity.clone()), (other, backward)] {
            self.old_capacities
                .push((half as u32, std::mem::replace(&mut self.capacities[half], new)));
        }
        if kept != flow {
            self.rungs.carry(self.ends(half), &kept.minus(&flow));
        }
    }
}
