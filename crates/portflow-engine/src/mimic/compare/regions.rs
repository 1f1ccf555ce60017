//! Proving that one graph is within another, a small region at a time.
//!
//! The two are laid over each other. Where the new edge is at least as wide there is nothing to prove. Around any other
//! edge a region grows until its old table, over its boundary, is nowhere above its new one. Regions share no edge, so
//! every cut of the new graph then has an old one that is no larger.

use std::borrow::Cow;

use foldhash::HashMap;
use portflow_graph::Adjacency;
use portflow_number::scaled::Weight;

use super::first_excess;
use crate::mimic::Scaled;
use crate::{Core, Error, Settings};

/// A region stops growing at this many points. Its tables then take about a millisecond.
const MOST_POINTS: usize = 64;
/// After this many suspects, more would only thin out the search among them.
const MOST_SUSPECTS: usize = 16;

/// Pairs of the new graph's points, such that it may carry less from the first to the second.
pub(super) type Suspects = Vec<[u32; 2]>;

/// The suspects, of which there are none if the edges of `old` are proven within those of `new`. Several old points may
/// have one image. Tables are left out. A region has at most `width` points on its boundary.
pub(super) fn suspects<W: Weight>(
    old: &Scaled<'_, W>,
    new: &Scaled<'_, W>,
    images: &[Option<u32>],
    width: usize,
    settings: &Settings,
) -> Result<Suspects, Error> {
    let mut overlay = Overlay::new(&old.core, new, images, width);
    let mut suspects = Vec::new();
    for edge in 0..overlay.ends.len() {
        if suspects.len() >= MOST_SUSPECTS {
            break;
        }
        if overlay.is_spent[edge] || overlay.is_widened(edge) {
            continue;
        }
        let mut region = Vec::new();
        overlay.ends[edge].into_iter().for_each(|end| overlay.include(&mut region, end as usize));
        let first = overlay.doubts(&region, settings)?;
        let (mut grown, mut is_proven) = (region.clone(), first.is_empty());
        while !is_proven && overlay.grow(&mut grown) {
            is_proven = overlay.doubts(&grown, settings)?.is_empty();
        }
        if !is_proven {
            suspects.extend(first);
        }
        for edge in overlay.edges_among(if is_proven { &grown } else { &region }) {
            overlay.is_spent[edge] = true;
        }
    }
    Ok(suspects)
}

/// Both graphs on the new one's points, and more for the old nodes that have no image.
struct Overlay<'a, W> {
    new: &'a Scaled<'a, W>,
    ends: Vec<[u32; 2]>,
    /// Each edge's capacities in the old graph, and in the new.
    capacities: Vec<[[W; 2]; 2]>,
    graph: Adjacency,
    /// Whether each point is in both graphs. One that is not must be inside its region.
    is_shared: Vec<bool>,
    /// Whether each edge has had its region.
    is_spent: Vec<bool>,
    width: usize,
}

impl<'a, W: Weight> Overlay<'a, W> {
    fn new(
        old: &Core<'_, W>,
        new: &'a Scaled<'a, W>,
        images: &[Option<u32>],
        width: usize,
    ) -> Self {
        let mut is_shared = vec![false; new.core.nodes];
        images.iter().flatten().for_each(|&image| is_shared[image as usize] = true);
        let mut stray = || {
            is_shared.push(false);
            is_shared.len() as u32 - 1
        };
        let places: Vec<u32> =
            images.iter().map(|image| image.unwrap_or_else(&mut stray)).collect();
        let (mut ends, mut capacities, mut edges) = (Vec::new(), Vec::new(), HashMap::default());
        for (side, core) in [old, &new.core].into_iter().enumerate() {
            for (own, more) in core.ends.iter().zip(&core.capacities) {
                let [from, to] = own.map(|end| if side == 0 { places[end as usize] } else { end });
                if from == to {
                    continue;
                }
                let edge = *edges.entry([from.min(to), from.max(to)]).or_insert_with_key(|key| {
                    ends.push(*key);
                    capacities.push([[W::ZERO, W::ZERO], [W::ZERO, W::ZERO]]);
                    ends.len() - 1
                });
                for (way, sum) in capacities[edge][side].iter_mut().enumerate() {
                    *sum = sum.plus(&more[way ^ usize::from(from > to)]).least(&core.ceiling);
                }
            }
        }
        let (graph, is_spent) = (Adjacency::new(is_shared.len(), &ends), vec![false; ends.len()]);
        Self { new, ends, capacities, graph, is_shared, is_spent, width }
    }

    /// Whether an edge can be left out of the proof. A new one that forces no flow can, wherever it is.
    fn is_widened(&self, edge: usize) -> bool {
        let [old, new] = &self.capacities[edge];
        old.iter().zip(new).all(|(old, new)| old <= new || new > self.new.units.limit())
    }

    fn is_terminal(&self, point: usize) -> bool {
        (self.new.core.inner()..self.new.core.nodes).contains(&point)
    }

    /// Adds a point, and all the neighbours of each that only one graph has.
    fn include(&self, region: &mut Vec<usize>, point: usize) {
        let mut pending = vec![point];
        while let Some(point) = pending.pop().filter(|_| region.len() <= MOST_POINTS) {
            if !region.contains(&point) {
                region.push(point);
                let around = self.graph.leaving(point).iter().map(|half| half.head());
                pending.extend(around.take_while(|_| !self.is_shared[point]));
            }
        }
    }

    fn edges_among(&self, region: &[usize]) -> Vec<usize> {
        let mut edges = Vec::new();
        // From the end with fewer edges, so that a hub is not scanned for each region at it.
        let rank = |point: usize| (self.graph.leaving(point).len(), point);
        let hub = region.iter().copied().max_by_key(|&point| rank(point));
        for &point in region.iter().filter(|&&point| Some(point) != hub) {
            let halves = self.graph.leaving(point).iter();
            let own =
                halves.filter(|it| rank(it.head()) > rank(point) && region.contains(&it.head()));
            edges.extend(own.map(|half| half.id() / 2).filter(|&edge| !self.is_spent[edge]));
        }
        edges
    }

    /// The neighbours of a point that keep it on the boundary, unless it has to stay there.
    fn outside(&self, region: &[usize], point: usize) -> Option<Vec<usize>> {
        let halves = self.graph.leaving(point);
        let can_open = !self.is_terminal(point)
            && halves.len() <= MOST_POINTS
            && halves.iter().all(|half| !self.is_spent[half.id() / 2]);
        let heads = halves.iter().map(|half| half.head());
        can_open.then(|| heads.filter(|head| !region.contains(head)).collect())
    }

    /// The points inside a region, and those on its boundary.
    fn divided(&self, region: &[usize]) -> (Vec<usize>, Vec<usize>) {
        region.iter().partition(|&&at| self.outside(region, at).is_some_and(|it| it.is_empty()))
    }

    fn fits(&self, region: &[usize]) -> bool {
        region.len() <= MOST_POINTS && self.divided(region).1.len() <= self.width
    }

    /// Takes in the neighbours of the point that has the fewest outside, or else a point that joins two of the region.
    fn grow(&self, region: &mut Vec<usize>) -> bool {
        let mut moves: Vec<Vec<usize>> =
            region.iter().filter_map(|&point| self.outside(region, point)).collect();
        moves.retain(|points| !points.is_empty());
        moves.sort_by_key(Vec::len);
        let halves = region.iter().flat_map(|&at| self.graph.leaving(at).iter().take(MOST_POINTS));
        let mut around: Vec<usize> = halves.map(|half| half.head()).collect();
        around.retain(|head| !region.contains(head));
        around.sort_unstable();
        moves.extend(around.chunk_by(usize::eq).filter(|it| it.len() > 1).map(|it| vec![it[0]]));
        let grown = moves.into_iter().map(|points| {
            let mut grown = region.clone();
            points.into_iter().for_each(|point| self.include(&mut grown, point));
            grown
        });
        let grown = { grown }.find(|grown| self.fits(grown));
        grown.map(|grown| *region = grown).is_some()
    }

    /// The pairs of boundary points between which a region may have lost something: none if it is proven.
    fn doubts(&self, region: &[usize], settings: &Settings) -> Result<Suspects, Error> {
        let (inside, boundary) = self.divided(region);
        let mut sources = 1;
        if self.fits(region) {
            let edges = self.edges_among(region);
            let place =
                |end: u32| inside.iter().chain(&boundary).position(|&at| at == end as usize);
            let ends =
                edges.iter().map(|&edge| self.ends[edge].map(|it| place(it).unwrap_or(0) as u32));
            let ends: Vec<[u32; 2]> = ends.collect();
            let [old, new] = [0, 1].map(|side| {
                let capacities = edges.iter().map(|&edge| self.capacities[edge][side].clone());
                let core = Core {
                    nodes: region.len(),
                    terminals: boundary.len(),
                    ends: Cow::Borrowed(&ends),
                    capacities: capacities.collect(),
                    ceiling: self.new.core.ceiling.clone(),
                };
                Scaled { core, terms: Vec::new(), units: self.new.units }
            });
            let Some(set) = first_excess(&old, &new, settings)? else { return Ok(Vec::new()) };
            sources = set;
        }
        let known = boundary.iter().filter(|&&point| point < self.new.core.nodes).take(self.width);
        let (from, to): (Vec<_>, Vec<_>) = known.zip(0..).partition(|it| sources >> it.1 & 1 == 1);
        let pairs = from.iter().flat_map(|from| to.iter().map(|to| [*from.0 as u32, *to.0 as u32]));
        // With no pair to show, any one still says that there is no proof.
        let pairs: Suspects = pairs.take(MOST_SUSPECTS / 2).collect();
        Ok(if pairs.is_empty() { vec![[0, self.new.core.nodes as u32 - 1]] } else { pairs })
    }
}
