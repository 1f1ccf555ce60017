//! A tree of merges, built one merge at a time.

use smallvec::SmallVec;

use super::cluster::Cluster;

/// The most variables that one merge may range over. Its time doubles with each.
pub(super) const MAX_SPAN: u32 = 36;

/// One table of a plan. The first steps are the cluster's pieces, in order.
#[derive(Clone, Default)]
pub(super) struct Step {
    /// The earlier steps that are merged, the one with more pieces first.
    pub(super) inputs: Option<[u32; 2]>,
    pub(super) parent: Option<u32>,
    /// The variables that this step binds. A piece's own are those of the ports that bind to each other.
    pub(super) bound: SmallVec<[u32; 4]>,
    /// The variables that are still to be bound, each with the step that holds the other end while this one is a root.
    links: SmallVec<[(u32, u32); 8]>,
    open_ports: u32,
    has_ground: bool,
    pub(super) pieces: u32,
    pub(super) first_piece: u32,
}

impl Step {
    /// How many variables the table has.
    pub(super) fn width(&self) -> u32 {
        self.links.len() as u32 + self.open_ports + u32::from(self.has_ground)
    }

    /// How many entries the step visits.
    pub(super) fn work(&self) -> u64 {
        1 << (self.width() + self.bound.len() as u32)
    }
}

/// A forest of merges, which is finished when it has one root: its last step.
#[derive(Clone)]
pub(super) struct Plan {
    pub(super) steps: Vec<Step>,
    pub(super) work: u64,
}

impl Plan {
    /// Each piece alone.
    pub(super) fn new(cluster: &Cluster<'_>) -> Self {
        let mut steps = Vec::with_capacity(2 * cluster.pieces.len());
        for (piece, index) in cluster.pieces.iter().zip(0..) {
            let links = || piece.links.iter().copied();
            let mut bound: SmallVec<_> =
                links().filter(|link| link.1 == index).map(|link| link.0).collect();
            bound.sort_unstable();
            bound.dedup();
            steps.push(Step {
                bound,
                links: links().filter(|link| link.1 != index).collect(),
                open_ports: (piece.component.ports().len() - piece.links.len()) as u32,
                has_ground: piece.component.has_ground(),
                pieces: 1,
                first_piece: index,
                ..Step::default()
            });
        }
        Self { work: steps.iter().map(Step::work).sum(), steps }
    }

    pub(super) fn step(&self, index: u32) -> &Step {
        &self.steps[index as usize]
    }

    /// The steps that no merge has taken yet.
    pub(super) fn roots(&self) -> impl Iterator<Item = u32> {
        (0..self.steps.len() as u32).filter(|&index| self.step(index).parent.is_none())
    }

    /// Each root that shares a binding with the root `index`, once, with the width of their merge.
    pub(super) fn neighbours(&self, index: u32) -> impl Iterator<Item = (u32, u32)> {
        let step = self.step(index);
        let mut others: SmallVec<[u32; 16]> = step.links.iter().map(|link| link.1).collect();
        others.sort_unstable();
        let mut start = 0;
        std::iter::from_fn(move || {
            let &other = others.get(start)?;
            let shared = others[start..].partition_point(|&same| same == other);
            start += shared;
            let grounds = u32::from(step.has_ground && self.step(other).has_ground);
            Some((other, step.width() + self.step(other).width() - 2 * shared as u32 - grounds))
        })
    }

    /// Merges two roots into a new one, unless that spans too many variables.
    pub(super) fn merge(&mut self, mut inputs: [u32; 2]) -> Option<u32> {
        inputs.sort_by_key(|&input| std::cmp::Reverse(self.step(input).pieces));
        let [first, second] = inputs.map(|input| self.step(input));
        let links = first.links.iter().chain(&second.links);
        let step = Step {
            inputs: Some(inputs),
            parent: None,
            bound: first
                .links
                .iter()
                .filter(|link| link.1 == inputs[1])
                .map(|link| link.0)
                .collect(),
            links: links.filter(|link| !inputs.contains(&link.1)).copied().collect(),
            open_ports: first.open_ports + second.open_ports,
            has_ground: first.has_ground || second.has_ground,
            pieces: first.pieces + second.pieces,
            first_piece: first.first_piece.min(second.first_piece),
        };
        if step.width() + step.bound.len() as u32 > MAX_SPAN {
            return None;
        }
        let index = self.steps.len() as u32;
        for &(variable, other) in &step.links {
            let ends = self.steps[other as usize].links.iter_mut();
            ends.filter(|end| end.0 == variable).for_each(|end| end.1 = index);
        }
        inputs.into_iter().for_each(|input| self.steps[input as usize].parent = Some(index));
        self.work = self.work.saturating_add(step.work());
        self.steps.push(step);
        Some(index)
    }

    /// The steps under `root`, itself included. Each comes before its inputs, and second inputs before first.
    pub(super) fn subtree(&self, root: u32) -> Vec<u32> {
        let (mut steps, mut pending) = (Vec::new(), vec![root]);
        while let Some(index) = pending.pop() {
            steps.push(index);
            pending.extend(self.step(index).inputs.into_iter().flatten());
        }
        steps
    }

    /// The most entries held at once: when the steps run in order, and when they run in parallel.
    pub(super) fn peaks(&self) -> [u64; 2] {
        let entries = |index: u32| 1_u64 << self.step(index).width();
        let mut peaks: Vec<[u64; 2]> = Vec::with_capacity(self.steps.len());
        for (step, index) in self.steps.iter().zip(0..) {
            // The kernels may copy each input into another layout.
            let Some([first, second]) = step.inputs else {
                peaks.push([2 * step.work(); 2]);
                continue;
            };
            let own = 2 * (entries(first) + entries(second)) + entries(index);
            let [before, after] = [first, second].map(|input| peaks[input as usize]);
            let in_order = before[0].max(entries(first) + after[0]);
            peaks.push([own.max(in_order), own.max(before[1].saturating_add(after[1]))]);
        }
        peaks.pop().unwrap_or_default()
    }
}
