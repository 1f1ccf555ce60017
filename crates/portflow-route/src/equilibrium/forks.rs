//! Forks: two ways through a bush that part at one vertex and meet at another. Flow moves from the slower to the quicker.

use super::bush::{Bush, Labels};
use super::law::Lanes;

/// Two times that differ by less than this share are equal but for rounding.
const NOISE: f64 = 2e-16;

/// The most times that a move is halved because it went too far.
const HALVINGS: usize = 40;

/// A branch's place in its bush, and its lane.
type Step = [u32; 2];

/// The forks of one bush. Finding them takes a pass over the whole bush and levelling them does not, so they serve many times.
#[derive(Default)]
pub(super) struct Forks {
    steps: Vec<Step>,
    forks: Vec<Fork>,
}

struct Fork {
    /// Where among the steps its first way starts, where its second does, and where that ends.
    marks: [usize; 3],
    /// What has moved from the first to the second.
    moved: f64,
}

impl Fork {
    fn ways<'a>(&self, steps: &'a [Step]) -> [&'a [Step]; 2] {
        [0, 1].map(|way| &steps[self.marks[way]..self.marks[way + 1]])
    }
}

impl Forks {
    /// Pairs the quickest way to each vertex with the slowest that is in use through each other branch into it.
    pub(super) fn find(&mut self, bush: &Bush, times: &[f64], labels: &mut Labels) {
        self.steps.clear();
        self.forks.clear();
        bush.label_near(times, labels);
        bush.label_far(times, labels, |branch| branch.flow > 0.0);
        // The root has no branch, and comes first.
        let order = |vertex: u32| labels.quickest[vertex as usize].wrapping_add(1);
        let mut quick_way = Vec::new();
        for (place, branch) in (0..).zip(&bush.branches) {
            let quickest = labels.quickest[branch.head as usize];
            if place == quickest || branch.flow <= 0.0 || labels.far[branch.tail as usize] < 0.0 {
                continue;
            }
            let take = |way: &mut Vec<Step>, place: u32| {
                way.push([place, bush.branches[place as usize].lane]);
                bush.branches[place as usize].tail
            };
            let start = self.steps.len();
            let (mut slow, mut quick) =
                (take(&mut self.steps, place), take(&mut quick_way, quickest));
            while slow != quick {
                if order(slow) > order(quick) {
                    slow = take(&mut self.steps, labels.slowest[slow as usize]);
                } else {
                    quick = take(&mut quick_way, labels.quickest[quick as usize]);
                }
            }
            let middle = self.steps.len();
            self.steps.append(&mut quick_way);
            self.forks.push(Fork { marks: [start, middle, self.steps.len()], moved: 0.0 });
        }
    }

    /// One Newton step on each fork, the furthest from the root first.
    pub(super) fn level(&mut self, bush: &mut Bush, lanes: &mut Lanes) {
        for fork in self.forks.iter_mut().rev() {
            fork.moved += level(fork.ways(&self.steps), bush, lanes);
        }
    }

    pub(super) fn forget_moves(&mut self) {
        self.forks.iter_mut().for_each(|fork| fork.moved = 0.0);
    }

    /// Each change to a branch's flow since then, with its place. Unlike differences of flows, they balance however small.
    pub(super) fn moves(&self) -> impl Iterator<Item = (usize, f64)> {
        let forks = self.forks.iter().filter(|fork| fork.moved != 0.0);
        let ways = forks.flat_map(|it| it.ways(&self.steps).into_iter().zip([-it.moved, it.moved]));
        ways.flat_map(|(way, change)| way.iter().map(move |step| (step[0] as usize, change)))
    }
}

#[inline]
fn sum(way: &[Step], by_lane: &[f64]) -> f64 {
    way.iter().map(|&[_, lane]| by_lane[lane as usize]).sum()
}

/// Gives what moves from the first way to the second.
fn level(ways: [&[Step]; 2], bush: &mut Bush, lanes: &mut Lanes) -> f64 {
    let times = ways.map(|way| sum(way, &lanes.times));
    let [slow, quick] = if times[0] > times[1] { ways } else { [ways[1], ways[0]] };
    let gain = (times[0] - times[1]).abs();
    if gain <= NOISE * times[0] {
        return 0.0;
    }
    let flows = slow.iter().map(|&[place, _]| bush.branches[place as usize].flow);
    let most = flows.fold(f64::INFINITY, f64::min);
    if most <= 0.0 {
        return 0.0;
    }
    let shift = |lanes: &mut Lanes, amount: f64| {
        slow.iter().for_each(|&[_, lane]| lanes.add(lane as usize, -amount));
        quick.iter().for_each(|&[_, lane]| lanes.add(lane as usize, amount));
    };
    let mut moved = most.min(gain / (sum(slow, &lanes.slopes) + sum(quick, &lanes.slopes)));
    shift(lanes, moved);
    // An idle lane has no slope, so a step onto it can go much too far.
    for _ in 0..HALVINGS {
        let loss = sum(quick, &lanes.times) - sum(slow, &lanes.times);
        if loss <= gain / 2.0 + 8.0 * NOISE * times[0] {
            break;
        }
        moved /= 2.0;
        shift(lanes, -moved);
    }
    slow.iter().for_each(|&[place, _]| bush.branches[place as usize].flow -= moved);
    quick.iter().for_each(|&[place, _]| bush.branches[place as usize].flow += moved);
    moved.copysign(times[0] - times[1])
}
