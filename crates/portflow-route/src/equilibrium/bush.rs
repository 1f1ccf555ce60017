//! A bush: the lanes that one origin's traffic may use. They reach every vertex that can be reached, and have no cycle.

use std::collections::BinaryHeap;

use crate::model::{Graph, NONE};
use crate::trees::Reached;

/// A flow below this share of all that enters its head is a rounding error.
const DUST: f64 = 1e-14;

#[derive(Debug, Clone, Copy)]
pub(super) struct Branch {
    pub(super) lane: u32,
    pub(super) tail: u32,
    pub(super) head: u32,
    pub(super) flow: f64,
}

impl Branch {
    fn idle(graph: &Graph, lane: u32) -> Self {
        let [tail, head] = graph.ends[lane as usize];
        Self { lane, tail, head, flow: 0.0 }
    }
}

#[derive(Debug, Clone)]
pub(super) struct Bush {
    pub(super) root: u32,
    /// Those with one head are together, and come before all that leave it.
    pub(super) branches: Vec<Branch>,
}

/// Scratch, with a cell for each vertex.
pub(super) struct Labels {
    /// The least time from the root, and the place of the last branch on the way.
    pub(super) near: Vec<f64>,
    pub(super) quickest: Vec<u32>,
    /// The same for the greatest time.
    pub(super) far: Vec<f64>,
    pub(super) slowest: Vec<u32>,
    last_lanes: Vec<u32>,
    queue: BinaryHeap<Reached<f64>>,
}

impl Labels {
    pub(super) fn new(vertices: usize) -> Self {
        let (times, places) = (vec![0.0; vertices], vec![NONE; vertices]);
        Self {
            near: times.clone(),
            quickest: places.clone(),
            far: times,
            slowest: places.clone(),
            last_lanes: places,
            queue: BinaryHeap::new(),
        }
    }

    /// Dijkstra's method from the `starts`, which lowers `near` where it `may_change`. Tells `settled` of each last lane.
    fn relax(
        &mut self,
        graph: &Graph,
        times: &[f64],
        starts: impl Iterator<Item = u32>,
        may_change: impl Fn(usize) -> bool,
        mut settled: impl FnMut(u32),
    ) {
        let scan = |labels: &mut Self, vertex: u32| {
            for &[lane, head] in graph.exits(vertex) {
                let time = labels.near[vertex as usize] + times[lane as usize];
                if time < labels.near[head as usize] && may_change(head as usize) {
                    (labels.near[head as usize], labels.last_lanes[head as usize]) = (time, lane);
                    labels.queue.push(Reached(time, head));
                }
            }
        };
        starts.for_each(|vertex| scan(self, vertex));
        while let Some(Reached(time, vertex)) = self.queue.pop() {
            if time == self.near[vertex as usize] {
                settled(self.last_lanes[vertex as usize]);
                scan(self, vertex);
            }
        }
    }
}

impl Bush {
    /// Labels each vertex with its least time within the bush.
    pub(super) fn label_near(&self, times: &[f64], labels: &mut Labels) {
        labels.near.fill(f64::INFINITY);
        labels.quickest.fill(NONE);
        labels.near[self.root as usize] = 0.0;
        for (place, branch) in (0..).zip(&self.branches) {
            let head = branch.head as usize;
            let time = labels.near[branch.tail as usize] + times[branch.lane as usize];
            if time < labels.near[head] || labels.quickest[head] == NONE {
                (labels.near[head], labels.quickest[head]) = (time, place);
            }
        }
    }

    /// Labels each vertex with its greatest time over the branches that `count`.
    pub(super) fn label_far(
        &self,
        times: &[f64],
        labels: &mut Labels,
        counts: impl Fn(&Branch) -> bool,
    ) {
        labels.far.fill(f64::NEG_INFINITY);
        labels.far[self.root as usize] = 0.0;
        for (place, branch) in (0..).zip(&self.branches).filter(|(_, branch)| counts(branch)) {
            let head = branch.head as usize;
            let time = labels.far[branch.tail as usize] + times[branch.lane as usize];
            if time > labels.far[head] {
                (labels.far[head], labels.slowest[head]) = (time, place);
            }
        }
    }

    /// Cuts off what the graph no longer has, and reaches every other vertex by its quickest path. An empty bush becomes a
    /// tree. `labels.near` is then infinite exactly where there is no path.
    pub(super) fn graft(&mut self, graph: &Graph, times: &[f64], labels: &mut Labels) {
        let mut is_attached = vec![false; graph.vertex_count()];
        is_attached[self.root as usize] = true;
        self.branches.retain(|branch| {
            let is_open = graph.ends.get(branch.lane as usize) == Some(&[branch.tail, branch.head]);
            let stays = is_open && is_attached[branch.tail as usize];
            if stays {
                is_attached[branch.head as usize] = true;
            }
            stays
        });
        self.label_near(times, labels);
        let grow = |lane| self.branches.push(Branch::idle(graph, lane));
        let attached = (0..graph.vertex_count() as u32).filter(|&it| is_attached[it as usize]);
        labels.relax(graph, times, attached, |vertex| !is_attached[vertex], grow);
    }

    /// Sends the demands afresh, in the shares that the branches into each vertex have now. No rounding error builds up.
    pub(super) fn load(&mut self, demands: impl Iterator<Item = (u32, f64)>, labels: &mut Labels) {
        let through = &mut labels.far;
        through.fill(0.0);
        demands.for_each(|(vertex, amount)| through[vertex as usize] += amount);
        for entering in self.branches.chunk_by_mut(|a, b| a.head == b.head).rev() {
            let total = through[entering[0].head as usize];
            entering.iter_mut().filter(|it| it.flow < DUST * total).for_each(|it| it.flow = 0.0);
            let carried: f64 = entering.iter().map(|branch| branch.flow).sum();
            if entering.len() == 1 || carried == 0.0 {
                entering[0].flow = total;
            } else {
                entering.iter_mut().for_each(|branch| branch.flow *= total / carried);
            }
            entering.iter().for_each(|branch| through[branch.tail as usize] += branch.flow);
        }
    }

    /// Drops the idle branches and takes in the shortcuts. `labels.near` is then each vertex's least time by any lanes.
    ///
    /// A lane is taken in if it shortens the slowest way to its head. The slowest times then never fall along a branch,
    /// and rise along a new one, so no cycle can form.
    pub(super) fn improve(&mut self, graph: &Graph, times: &[f64], labels: &mut Labels) {
        self.label_near(times, labels);
        let mut places = 0..;
        self.branches.retain(|branch| {
            places.next() == Some(labels.quickest[branch.head as usize]) || branch.flow > 0.0
        });
        self.label_far(times, labels, |_| true);
        let (kept, far) = (self.branches.len(), &labels.far);
        for (tail, &time) in (0..).zip(far).filter(|(_, time)| **time >= 0.0) {
            let is_shortcut =
                |&&[lane, head]: &&[u32; 2]| time + times[lane as usize] < far[head as usize];
            let shortcuts = graph.exits(tail).iter().filter(is_shortcut);
            self.branches.extend(shortcuts.map(|&[lane, _]| Branch::idle(graph, lane)));
        }
        if self.branches.len() > kept {
            // The bits of floats that are not negative are in their order. Equal times keep the order that they had.
            let key = |head: usize| (far[head].to_bits(), labels.quickest[head]);
            self.branches.sort_by_key(|branch| key(branch.head as usize));
        }
        labels.relax(graph, times, 0..graph.vertex_count() as u32, |_| true, |_| ());
    }

    /// Labels each vertex, in `near`, with the mean time of the traffic that reaches it.
    pub(super) fn label_mean(&self, times: &[f64], labels: &mut Labels) {
        labels.near.fill(0.0);
        for entering in self.branches.chunk_by(|a, b| a.head == b.head) {
            let arrival = |it: &Branch| labels.near[it.tail as usize] + times[it.lane as usize];
            let flow: f64 = entering.iter().map(|branch| branch.flow).sum();
            if flow > 0.0 {
                let mean = entering.iter().map(|it| it.flow / flow * arrival(it)).sum();
                labels.near[entering[0].head as usize] = mean;
            }
        }
    }
}
