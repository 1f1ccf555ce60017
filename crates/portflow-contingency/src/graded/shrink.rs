//! Removing nodes whose part in every graded cut can be played by edges between their neighbours.

use portflow_number::scaled::{Units, Weight};
use portflow_schedule::elimination::Skeleton;

use super::grades::Grades;
use super::network::Graded;

/// Nodes with more neighbours are not examined, which keeps the time linear.
const MAX_DEGREE: usize = 8;

struct Shrinker<'a, W> {
    graph: Skeleton,
    halves: Vec<Grades<W>>,
    losses: usize,
    units: &'a Units<W>,
}

/// A smaller network with the same cuts up to `losses`, once each point has merged into its `heir`. It also gives the
/// points that remain.
pub(super) fn shrink<W: Weight>(
    whole: Graded<W>,
    heir: impl Fn(u32) -> u32,
    losses: usize,
    units: &Units<W>,
) -> (Graded<W>, Vec<u32>) {
    let (points, Graded { inner, terminals, ends, halves, mut tables }) = (whole.points(), whole);
    let graph = Skeleton::new(points, ends.len());
    let mut shrinker =
        Shrinker { graph, halves: Vec::with_capacity(2 * halves.len()), losses, units };
    let mut halves = halves.into_iter();
    for ends in ends {
        shrinker
            .add(ends.map(&heir), [(); 2].map(|()| halves.next().expect("an edge has two halves")));
    }
    let mut is_pinned: Vec<bool> = (0..points).map(|point| point >= inner).collect();
    for point in tables.iter_mut().flat_map(|(points, _)| points) {
        *point = heir(*point);
        is_pinned[*point as usize] = true;
    }
    shrinker.remove_all(is_pinned);

    let kept: Vec<u32> =
        (0..points as u32).filter(|&it| shrinker.graph.degree(it).is_some()).collect();
    let mut numbers = vec![0; points];
    kept.iter().zip(0..).for_each(|(&point, number)| numbers[point as usize] = number);
    let (mut small, mut spokes) = (Graded::new(kept.len() - terminals, terminals), Vec::new());
    for &point in &kept {
        shrinker.graph.neighbours(point, &mut spokes);
        for &(other, half) in spokes.iter().filter(|&&(other, _)| other < point) {
            small.add_edge([point, other].map(|end| numbers[end as usize]), shrinker.take(half));
        }
    }
    tables.iter_mut().flat_map(|(points, _)| points).for_each(|it| *it = numbers[*it as usize]);
    (Graded { tables, ..small }, kept)
}

impl<W: Weight> Shrinker<'_, W> {
    fn add(&mut self, [from, to]: [u32; 2], halves: [Grades<W>; 2]) {
        if from == to || halves.iter().all(Grades::is_closed) {
            return;
        }
        let first = self.graph.link(from, to);
        self.halves.resize(self.halves.len().max((first | 1) + 1), Grades::fixed(W::ZERO));
        for (half, more) in [first, first ^ 1].into_iter().zip(halves) {
            let old = &mut self.halves[half];
            *old = if old.is_closed() { more } else { old.plus(&more, self.losses, self.units) };
        }
    }

    fn take(&mut self, half: usize) -> [Grades<W>; 2] {
        [half, half ^ 1]
            .map(|half| std::mem::replace(&mut self.halves[half], Grades::fixed(W::ZERO)))
    }

    fn remove_all(&mut self, mut is_waiting: Vec<bool>) {
        // A pinned point is marked as waiting for good, and so is never examined.
        let free = (0..is_waiting.len() as u32).rev();
        let mut waiting: Vec<u32> =
            free.filter(|&it| !std::mem::replace(&mut is_waiting[it as usize], true)).collect();
        let mut spokes = Vec::new();
        while let Some(node) = waiting.pop() {
            is_waiting[node as usize] = false;
            if self.graph.degree(node).is_some_and(|degree| degree <= MAX_DEGREE) {
                self.graph.neighbours(node, &mut spokes);
                if self.replace(&spokes) {
                    self.graph.remove(node);
                    let others = spokes.iter().map(|&(other, _)| other);
                    waiting.extend(
                        others.filter(|&it| !std::mem::replace(&mut is_waiting[it as usize], true)),
                    );
                }
            }
        }
    }

    /// The sum of the half-edges that leave the node (way 0) or enter it.
    fn total<'a>(&self, spokes: impl Iterator<Item = &'a (u32, usize)>, way: usize) -> Grades<W> {
        let halves = spokes.map(|&(_, half)| &self.halves[half ^ way]);
        halves.fold(Grades::fixed(W::ZERO), |sum, half| sum.plus(half, self.losses, self.units))
    }

    /// Adds the edges that stand for a node, and tells whether there are such. Each spoke is a neighbour and the half-edge to it.
    fn replace(&mut self, spokes: &[(u32, usize)]) -> bool {
        let halves = |way: usize| spokes.iter().map(move |&(_, half)| half ^ way);
        let is_negative = |grades: &Grades<W>| grades.at(self.losses).value < W::ZERO;
        if halves(0).chain(halves(1)).any(|half| is_negative(&self.halves[half])) {
            // A node that some losses leave unable to balance stays, so that those losses are found.
            if spokes.len() > 2 || (0..2).any(|way| is_negative(&self.total(spokes.iter(), way))) {
                return false;
            }
        } else if (0..2).any(|way| halves(way).all(|half| self.halves[half].is_closed())) {
            return true;
        }
        match *spokes {
            [] | [_] => {}
            [(one, to_one), (other, to_other)] => {
                let ([into_one, from_one], [into_other, from_other]) =
                    (self.take(to_one), self.take(to_other));
                self.add([one, other], [from_one.least(&into_other), from_other.least(&into_one)]);
            }
            _ => {
                let Some(&(heir, _)) = spokes.iter().find(|spoke| self.dominates(spoke, spokes))
                else {
                    return false;
                };
                for &(other, half) in spokes {
                    let halves = self.take(half);
                    self.add([heir, other], halves);
                }
            }
        }
        true
    }

    /// Whether one neighbour can balance all the others at every number of losses, and so may as well be the node itself.
    fn dominates(&self, spoke: &(u32, usize), spokes: &[(u32, usize)]) -> bool {
        let others = || spokes.iter().filter(|other| *other != spoke);
        (0..2).all(|way| {
            let own = &self.halves[spoke.1 ^ way];
            // Most spokes fail against some one other, which takes no sum.
            others().all(|other| own.covers(&self.halves[other.1 ^ way ^ 1], self.losses))
                && own.covers(&self.total(others(), way ^ 1), self.losses)
        })
    }
}
