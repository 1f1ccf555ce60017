//! Shortest paths: one tree for each origin, in parallel.

use std::cmp::Ordering;
use std::collections::BinaryHeap;
use std::ops::Range;

use rayon::prelude::*;

use crate::model::{Graph, NONE, Path, Trip};
use crate::number::Distance;

/// The fewest lanes that are worth a task: below it, waking a thread takes longer than the trees.
pub(crate) const LANES_PER_TASK: usize = 8_192;

pub(crate) struct Tree<N> {
    pub(crate) distances: Vec<N>,
    /// The last lane of the path to each vertex.
    parents: Vec<u32>,
    /// The vertices that have a distance, some of them twice, so that a small tree is cleared quickly.
    touched: Vec<u32>,
    queue: BinaryHeap<Reached<N>>,
}

/// A distance and a vertex. The nearest is the greatest.
#[derive(PartialEq)]
pub(crate) struct Reached<N>(pub(crate) N, pub(crate) u32);

impl<N: Distance> Eq for Reached<N> {}

impl<N: Distance> PartialOrd for Reached<N> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }

    /// The heap asks only this, and one comparison needs no branch.
    #[inline(always)]
    fn le(&self, other: &Self) -> bool {
        other.0 <= self.0
    }
}

impl<N: Distance> Ord for Reached<N> {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        if other.0 > self.0 {
            Ordering::Greater
        } else if other.0 < self.0 {
            Ordering::Less
        } else {
            Ordering::Equal
        }
    }
}

impl<N: Distance> Tree<N> {
    pub(crate) fn new(vertices: usize) -> Self {
        Self {
            distances: vec![N::INFINITY; vertices],
            parents: vec![NONE; vertices],
            touched: Vec::new(),
            queue: BinaryHeap::new(),
        }
    }

    /// Dijkstra's method from the origin of the `trips`. Vertices no nearer than `limit` stay infinitely far, and those
    /// further than every destination may seem further than they are.
    pub(crate) fn grow(&mut self, graph: &Graph, lengths: &[N], trips: &[Trip], limit: &N) {
        self.grow_from(graph, lengths, trips[0].from, trips, limit);
    }

    /// The same from any root. With no trips that are `open`, it reaches every vertex that it can.
    pub(crate) fn grow_from(
        &mut self,
        graph: &Graph,
        lengths: &[N],
        root: u32,
        mut open: &[Trip],
        limit: &N,
    ) {
        let is_whole = open.is_empty();
        self.queue.clear();
        self.touched.drain(..).for_each(|vertex| self.distances[vertex as usize] = N::INFINITY);
        self.touched.push(root);
        self.distances[root as usize] = N::ZERO;
        self.parents[root as usize] = NONE;
        self.queue.push(Reached(N::ZERO, root));
        while let Some(Reached(distance, vertex)) = self.queue.pop() {
            if distance > self.distances[vertex as usize] {
                continue;
            }
            while let [trip, rest @ ..] = open
                && self.distances[trip.to as usize] < distance
            {
                open = rest;
            }
            if open.is_empty() && !is_whole {
                break;
            }
            for &[lane, head] in graph.exits(vertex) {
                let further = distance.clone() + &lengths[lane as usize];
                if further < self.distances[head as usize] && further < *limit {
                    self.distances[head as usize] = further.clone();
                    self.parents[head as usize] = lane;
                    self.touched.push(head);
                    // A dead end, such as a zone, has nothing to pass on.
                    if graph.exits(head).iter().any(|exit| exit[1] != vertex) {
                        self.queue.push(Reached(further, head));
                    }
                }
            }
        }
    }

    pub(crate) fn path(&self, graph: &Graph, to: u32) -> Path {
        let parent = |vertex: u32| Some(self.parents[vertex as usize]).filter(|&lane| lane != NONE);
        let lanes =
            || std::iter::successors(parent(to), |&lane| parent(graph.ends[lane as usize][0]));
        let mut path = vec![0; lanes().count()].into_boxed_slice();
        path.iter_mut().rev().zip(lanes()).for_each(|(place, lane)| *place = lane);
        path
    }
}

/// A path that is shorter than its trip had.
pub(crate) struct Shortcut<N> {
    pub(crate) trip: usize,
    pub(crate) path: Path,
    pub(crate) length: N,
}

impl Graph {
    /// The range of each origin's trips.
    pub(crate) fn origins(&self) -> Vec<Range<usize>> {
        let mut start = 0;
        let range = |trips: &[Trip]| {
            start += trips.len();
            start - trips.len()..start
        };
        self.trips.chunk_by(|a, b| a.from == b.from).map(range).collect()
    }

    /// About how many steps one round of trees takes.
    pub(crate) fn round_work(&self) -> usize {
        self.origins().len() * self.ends.len() + self.trips.len()
    }

    /// Origins are skipped once `halt` says so.
    fn each_origin<N: Distance, T: Send>(
        &self,
        halt: impl Fn() -> bool + Sync,
        visit: impl Fn(&mut Tree<N>, Range<usize>) -> Vec<T> + Sync + Send,
    ) -> Vec<T> {
        let origins =
            self.origins().into_par_iter().with_min_len(LANES_PER_TASK / self.ends.len() + 1);
        let origins = origins.filter(|_| !halt());
        let found: Vec<_> = origins.map_init(|| Tree::new(self.vertex_count()), visit).collect();
        found.into_iter().flatten().collect()
    }

    /// The length of the refusal, if there may be one.
    fn furthest<N: Distance>(&self, lengths: &[N]) -> N {
        if self.may_refuse { lengths[self.refusal() as usize].clone() } else { N::INFINITY }
    }

    /// Each trip's shortest distance, unless `halt` says to stop.
    pub(crate) fn distances<N: Distance>(
        &self,
        lengths: &[N],
        halt: impl Fn() -> bool + Sync,
    ) -> Option<Vec<N>> {
        let limit = self.furthest(lengths);
        let distances = self.each_origin(halt, |tree, trips| {
            let trips = &self.trips[trips];
            tree.grow(self, lengths, trips, &limit);
            let distances = trips.iter().map(|trip| &tree.distances[trip.to as usize]);
            distances.map(|it| if *it < limit { it } else { &limit }).cloned().collect()
        });
        (distances.len() == self.trips.len()).then_some(distances)
    }

    /// The shortest path of each trip for which that is shorter than `to_beat`, in the order of the trips. Once
    /// `halt` says to stop, the trips that are left get none.
    pub(crate) fn shortcuts<N: Distance>(
        &self,
        lengths: &[N],
        to_beat: &[N],
        halt: impl Fn() -> bool + Sync,
    ) -> Vec<Shortcut<N>> {
        let refusal = self.furthest(lengths);
        self.each_origin(halt, |tree, trips| {
            let longest = to_beat[trips.clone()].iter().reduce(|a, b| if b > a { b } else { a });
            let Some(longest) = longest.filter(|&it| *it > N::ZERO) else { return Vec::new() };
            let limit = if *longest < refusal { longest } else { &refusal };
            tree.grow(self, lengths, &self.trips[trips.clone()], limit);
            let shortcut = |trip: usize| {
                let to = self.trips[trip].to;
                let distance = &tree.distances[to as usize];
                let is_refused = *distance >= refusal;
                let length = if is_refused { &refusal } else { distance };
                (*length < to_beat[trip]).then(|| {
                    let path =
                        if is_refused { [self.refusal()].into() } else { tree.path(self, to) };
                    Shortcut { trip, path, length: length.clone() }
                })
            };
            trips.filter_map(shortcut).collect()
        })
    }
}
