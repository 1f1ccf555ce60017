//! Looking for a set of terminals through which the old mimic takes more than the new.
//!
//! It starts with the terminals nearer to one end of a suspect than to the other. The old mimic's greatest flow for that
//! set is put to the new one. If that carries it, the least cut that is left between the suspect's ends is the next set.

use fastrand::Rng;
use portflow_graph::Adjacency;
use portflow_number::Amount;
use portflow_number::scaled::Weight;

use super::Suspects;
use crate::flows::Probe;
use crate::mimic::Scaled;
use crate::{Error, Settings};

/// One search follows this many sets at most. Most repeat a set sooner.
const MOST_STEPS: usize = 8;

pub(super) struct WitnessSearch<'a, W> {
    old: &'a Scaled<'a, W>,
    new: &'a Scaled<'a, W>,
    graph: Adjacency,
    /// More than any finite cut, and far less than reads as infinite.
    plenty: W,
    settings: &'a Settings,
}

impl<'a, W: Weight> WitnessSearch<'a, W> {
    pub(super) fn new(
        old: &'a Scaled<'a, W>,
        new: &'a Scaled<'a, W>,
        settings: &'a Settings,
    ) -> Self {
        let size =
            |amount: &W| amount.greatest(&amount.negated()).when(amount <= new.units.limit());
        let largest = |term| new.weights(term).iter().map(size).max().unwrap_or(W::ZERO);
        let edges = [old, new].into_iter().flat_map(|it| it.core.capacities.as_flattened());
        let sizes = edges.map(size).chain(old.terms.iter().chain(&new.terms).map(largest));
        let plenty = sizes.fold(new.units.weight(&1.into()), |sum, size| sum.plus(&size));
        Self { old, new, graph: Adjacency::new(new.core.nodes, &new.core.ends), plenty, settings }
    }

    /// Makes some searches, each from a random suspect, or from any two points if there is none.
    pub(super) fn find(
        &self,
        suspects: &Suspects,
        searches: usize,
        rng: &mut Rng,
    ) -> Result<Option<Vec<bool>>, Error> {
        let (inner, nodes) = (self.new.core.inner(), self.new.core.nodes);
        let set_of = |points: Vec<u32>| {
            let mut is_in = vec![false; nodes + 1];
            points.into_iter().for_each(|point| is_in[point as usize] = true);
            is_in[inner..nodes].to_vec()
        };
        let others =
            |set: Vec<bool>| -> Vec<bool> { set.into_iter().map(|is_in| !is_in).collect() };
        for _ in 0..searches {
            let any = [rng.u32(..nodes as u32), rng.u32(..nodes as u32)];
            let [from, to] = rng.choice(suspects).unwrap_or(&any).map(|point| point as usize);
            let mut set = self.nearer(from, to, rng);
            for _ in 0..MOST_STEPS {
                let inflows = self.greatest_inflows(&set, &self.plenty)?;
                let fed = self.new.fed(&inflows.into_iter().map(Some).collect::<Vec<_>>());
                let mut probe = match Probe::new(&fed, self.settings)? {
                    Ok(probe) => probe,
                    Err([overfull, _]) if !overfull.is_empty() => {
                        return Ok(Some(set_of(overfull)));
                    }
                    Err([_, starved]) => return Ok(Some(others(set_of(starved)))),
                };
                // From either end, for the smallest side or the largest.
                let is_inward = rng.bool();
                let [source, sink] = if is_inward { [to, from] } else { [from, to] };
                let is_sink: Vec<bool> = (0..=nodes).map(|at| at == sink && at != source).collect();
                let cut = probe.least_cut(source, &is_sink, is_inward, self.new.units.limit())?;
                let Some((_, side)) = cut else { break };
                let next = if is_inward { others(set_of(side)) } else { set_of(side) };
                if next == std::mem::replace(&mut set, next.clone()) {
                    break;
                }
            }
        }
        Ok(None)
    }

    /// Whether each terminal falls to `from`, as two regions grow at random from `from` and from `to`.
    fn nearer(&self, from: usize, to: usize, rng: &mut Rng) -> Vec<bool> {
        let (inner, nodes) = (self.new.core.inner(), self.new.core.nodes);
        let (mut sides, mut fronts) = (vec![None; nodes], [vec![to], vec![from]]);
        (sides[to], sides[from]) = (Some(false), Some(true));
        let pace = rng.u8(32..224);
        while fronts.iter().any(|front| !front.is_empty()) {
            let side = fronts[0].is_empty() || !fronts[1].is_empty() && rng.u8(..) < pace;
            let front = &mut fronts[usize::from(side)];
            let point = front.swap_remove(rng.usize(..front.len()));
            for head in self.graph.leaving(point).iter().map(|half| half.head()) {
                if sides[head].is_none() {
                    sides[head] = Some(side);
                    front.push(head);
                }
            }
        }
        sides[inner..].iter().map(|side| side.unwrap_or_else(|| rng.bool())).collect()
    }

    /// The most that enters through a set.
    fn most(&self, it: &Scaled<'_, W>, set: &[bool]) -> Result<W, Error> {
        let cuts = it.grouped(2, |terminal| usize::from(!set[terminal])).cuts(self.settings)?;
        Ok(cuts.ok_or(Error::failed_check())?.swap_remove(1))
    }

    /// What enters through each terminal in an old flow that takes the most through `set`, or `enough` if that is unbounded.
    fn greatest_inflows(&self, set: &[bool], enough: &W) -> Result<Vec<W>, Error> {
        let most = self.most(self.old, set)?;
        let value = if most > *self.old.units.limit() { enough.clone() } else { most };
        // Two hubs gather the two sides, and an edge between them forces the value. The last point meets nothing.
        let (inner, hub) = (self.old.core.inner(), self.old.core.nodes as u32);
        let mut closed = self.old.moved(hub as usize + 3, 1, |point| point);
        let (first, ceiling) = (2 * closed.core.ends.len(), &self.old.core.ceiling);
        for (&is_in, point) in set.iter().zip(inner as u32..) {
            closed.add_edge([hub + u32::from(is_in), point], [ceiling.clone(), ceiling.clone()]);
        }
        closed.add_edge([hub, hub + 1], [value.clone(), value.negated()]);
        let probe = Probe::new(&closed, self.settings)?.map_err(|_| Error::failed_check())?;
        Ok((0..set.len()).map(|terminal| probe.flow(first + 2 * terminal)).collect())
    }

    /// What enters through each port in a flow of the old mimic that passes the new one's bound on `set`.
    pub(super) fn witness(&self, set: &[bool]) -> Result<Vec<Amount>, Error> {
        let units = self.new.units;
        let bound = self.most(self.new, set)?;
        if self.most(self.old, set)? <= bound || bound > *units.limit() {
            return Err(Error::failed_check());
        }
        let others: Vec<bool> = set.iter().map(|is_in| !is_in).collect();
        let least = self.most(self.old, &others)?.negated();
        let enough = bound.plus(&units.weight(&1.into())).greatest(&least);
        let inflows = self.greatest_inflows(set, &enough)?;
        Ok(inflows[..set.len() - 1].iter().map(|inflow| units.finite_amount(inflow)).collect())
    }
}
