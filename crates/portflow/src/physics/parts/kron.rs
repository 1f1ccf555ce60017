//! Kron reduction of lines that have no limits: a node gives way to lines between its neighbours, which share its injection.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};

/// A node with more neighbours stays, since it would leave a line for each pair of them.
const MOST_NEIGHBOURS: usize = 24;

/// A sum, with the sum of its terms' sizes, by which to tell that they have cancelled.
#[derive(Debug, Clone, Copy, Default)]
struct Total {
    value: f64,
    size: f64,
}

impl Total {
    fn add(&mut self, term: f64) {
        self.value += term;
        self.size += term.abs();
    }

    fn net(self) -> Option<f64> {
        (self.value.abs() > 1e-13 * self.size).then_some(self.value)
    }
}

#[derive(Debug, Clone)]
pub(super) struct Mesh {
    /// For each node, the susceptance to each neighbour.
    links: Vec<BTreeMap<usize, Total>>,
    injections: Vec<Total>,
    is_gone: Vec<bool>,
    /// The lines, and two for each node.
    size: usize,
}

impl Mesh {
    pub(super) fn new(nodes: usize) -> Self {
        Self {
            links: vec![BTreeMap::new(); nodes],
            injections: vec![Total::default(); nodes],
            is_gone: vec![false; nodes],
            size: 2 * nodes,
        }
    }

    pub(super) fn inject(&mut self, node: usize, amount: f64) {
        self.injections[node].add(amount);
    }

    /// A shift acts on the rest of the grid as a transfer between the line's ends does.
    pub(super) fn add_line(&mut self, [from, to]: [usize; 2], reactance: f64, shift: f64) {
        if from != to {
            self.link(from, to, reactance.recip());
            self.inject(from, shift / reactance);
            self.inject(to, -shift / reactance);
        }
    }

    fn link(&mut self, one: usize, other: usize, susceptance: f64) {
        self.size += usize::from(!self.links[one].contains_key(&other));
        self.links[one].entry(other).or_default().add(susceptance);
        self.links[other].entry(one).or_default().add(susceptance);
    }

    /// Eliminates nodes that are not pinned, those with the fewest neighbours first, as far as makes the mesh smallest.
    pub(super) fn reduce(&mut self, is_pinned: &[bool]) {
        let mut trial = self.clone();
        let entry = |mesh: &Self, node: usize| Reverse((mesh.links[node].len(), node));
        let loose = (0..is_pinned.len()).filter(|&node| !is_pinned[node]);
        let mut waiting: BinaryHeap<_> = loose.map(|node| entry(self, node)).collect();
        let (mut order, mut best) = (Vec::new(), (self.size, 0));
        while let Some(next @ Reverse((_, node))) = waiting.pop() {
            if trial.is_gone[node] || next != entry(&trial, node) || !trial.can_eliminate(node) {
                continue;
            }
            let neighbours = trial.eliminate(node).into_iter().filter(|&it| !is_pinned[it]);
            waiting.extend(neighbours.map(|node| entry(&trial, node)));
            order.push(node);
            if trial.size <= best.0 {
                best = (trial.size, order.len());
            }
        }
        order[..best.1].iter().for_each(|&node| _ = self.eliminate(node));
    }

    /// Susceptances of opposite signs may all but cancel, and dividing by what is left would lose digits.
    fn can_eliminate(&self, node: usize) -> bool {
        let mut pivot = Total::default();
        self.links[node].values().filter_map(|it| it.net()).for_each(|it| pivot.add(it));
        self.links[node].len() <= MOST_NEIGHBOURS && pivot.value.abs() >= 0.1 * pivot.size
    }

    /// Gives its neighbours.
    fn eliminate(&mut self, node: usize) -> Vec<usize> {
        let links = std::mem::take(&mut self.links[node]);
        self.is_gone[node] = true;
        self.size -= 2 + links.len();
        links.keys().for_each(|&other| _ = self.links[other].remove(&node));
        let star = links.iter().filter_map(|(&other, it)| Some((other, it.net()?)));
        let star: Vec<(usize, f64)> = star.collect();
        let (pivot, injection) = (star.iter().map(|it| it.1).sum::<f64>(), self.injections[node]);
        for (at, &(one, susceptance)) in star.iter().enumerate() {
            let share = susceptance / pivot;
            self.injections[one].value += share * injection.value;
            self.injections[one].size += share.abs() * injection.size;
            star[..at].iter().for_each(|&(other, its)| self.link(one, other, share * its));
        }
        links.into_keys().collect()
    }

    pub(super) fn is_gone(&self, node: usize) -> bool {
        self.is_gone[node]
    }

    pub(super) fn injection(&self, node: usize) -> Option<f64> {
        self.injections[node].net()
    }

    /// The ends and the reactance of each line.
    pub(super) fn lines(&self) -> impl Iterator<Item = ([usize; 2], f64)> {
        self.links.iter().enumerate().flat_map(|(from, links)| {
            links.range(from..).filter_map(move |(&to, it)| Some(([from, to], it.net()?.recip())))
        })
    }
}
