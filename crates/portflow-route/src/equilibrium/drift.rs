//! Going on in the direction that the last sweeps took.
//!
//! Where two origins should trade places on a steep lane, each can move only as far as the other has made room. Sweeps then
//! crawl in one direction, and this follows it for all the bushes at once.

use super::bush::Bush;
use super::law::Lanes;

/// The most times that the step is doubled.
const DOUBLINGS: i32 = 20;

/// How one bush's flows have changed.
pub(super) struct Drift {
    /// The place of each branch that has, and by how much.
    changes: Vec<(usize, f64)>,
    /// How many times more it can change so before some branch runs dry.
    reach: f64,
}

impl Drift {
    /// The sum of some moves, each of which is a branch's place and a change in its flow.
    pub(super) fn of(moves: impl Iterator<Item = (usize, f64)>, bush: &Bush) -> Self {
        let mut changes: Vec<_> = moves.collect();
        changes.sort_by_key(|&(place, _)| place);
        changes.dedup_by(|next, kept| {
            kept.1 += if next.0 == kept.0 { next.1 } else { 0.0 };
            next.0 == kept.0
        });
        let falling = changes.iter().filter(|(_, change)| *change < 0.0);
        let reach =
            falling.map(|&(place, change)| bush.branches[place].flow / -change).reduce(f64::min);
        Self { changes, reach: reach.unwrap_or(0.0) }
    }
}

/// Doubles the step for as long as the potential is still falling at its end.
pub(super) fn follow(drifts: &mut [(Drift, &mut Bush)], lanes: &mut Lanes) {
    let (mut taken, mut changes) = (0.0, vec![0.0; lanes.loads.len()]);
    for step in (0..DOUBLINGS).map(|doublings| 2_f64.powi(doublings)) {
        changes.fill(0.0);
        for (drift, bush) in drifts.iter().filter(|(drift, _)| drift.reach > taken) {
            for &(place, change) in &drift.changes {
                changes[bush.branches[place].lane as usize] +=
                    (step.min(drift.reach) - taken) * change;
            }
        }
        if lanes.slope_after(&changes) >= 0.0 {
            break;
        }
        changes.iter().enumerate().for_each(|(lane, &change)| lanes.add(lane, change));
        taken = step;
    }
    for (drift, bush) in drifts {
        for &(place, change) in &drift.changes {
            let flow = &mut bush.branches[place].flow;
            *flow = (*flow + taken.min(drift.reach) * change).max(0.0);
        }
    }
}
