//! Passing over the steps of a simulation in which nothing can happen.
//!
//! Steps are ranked by how hard they are, and each *grade* holds the worst of every bound up to some rank. A set of outages
//! that is served at a grade is served at all its steps. Sets recur, so each one's highest grade is remembered.

use foldhash::HashMap;

use crate::rounds::mixed;
use crate::score::Study;
use crate::{Flows, Kind};

const GRADES: usize = 31;
const MOST_REMEMBERED: usize = 1 << 21;

/// For each set of outages, by its hash, how many grades it passes.
pub(crate) type Memory = HashMap<u128, u8>;

/// In a memory, a set that has been seen once and has no grade yet.
const SEEN: u8 = u8::MAX;

/// What a unit adds to the hash of a set, by exclusive or.
pub(crate) fn key_of(position: usize) -> u128 {
    let [high, low] = [0, 1].map(|half| u128::from(mixed(2 * position as u64 + half)));
    high << 64 | low
}

pub(crate) struct Screen {
    /// For each step, the least grade that holds it.
    pub(crate) grades: Vec<u8>,
    /// For each grade, each item's worst bounds.
    bounds: Vec<Vec<[i128; 2]>>,
    /// Each store's node, and the charge that keeps it full.
    upkeep: Vec<(u32, i128)>,
}

impl Screen {
    /// There is none where more capacity or less demand might do harm, or where a full store might not stay so.
    pub(crate) fn new(study: &Study<'_>) -> Option<Self> {
        let (system, table) = (study.system, &study.system.table);
        let mut upkeep = Vec::new();
        for store in &system.stores {
            let (full, mut most) = (store.steps[0].levels[1], 0.0_f64);
            for (step, &hours) in store.steps.iter().zip(&system.hours) {
                let offer = step.offer(store.node, full, hours);
                let stays =
                    step.levels[1] == full && step.level_after(full, -offer.take, hours) == full;
                most = stays.then_some(most.max(offer.take))?;
            }
            upkeep.push((store.node, table.integer(most)));
        }
        let margin = |step| {
            let own = |(link, factor): (&crate::table::Link, &f64)| {
                let rise = table.kinds[link.item].rise(|_| 1.0);
                let counts = rise != 0.0 && usize::from(rise > 0.0) == link.end;
                if counts { rise * factor * table.rough.columns[link.column][step] } else { 0.0 }
            };
            table.links.iter().zip(&table.rough.factors).map(own).sum::<f64>()
        };
        let mut order: Vec<(f64, usize)> =
            (0..table.steps).map(|step| (margin(step), step)).collect();
        order.sort_by(|one, other| other.0.total_cmp(&one.0));

        let mut screen = Self { grades: vec![0; table.steps], bounds: Vec::new(), upkeep };
        let (mut bounds, mut worst) = (Vec::new(), Vec::<[i128; 2]>::new());
        for (rank, &(_, step)) in order.iter().enumerate() {
            table.load(step, &mut bounds);
            worst.extend_from_slice(&bounds[worst.len()..]);
            for ((worst, &now), &kind) in worst.iter_mut().zip(&bounds).zip(&table.kinds) {
                let (free, _) = kind.parts(now);
                let (lower, upper) = (worst[0].max(now[0]), worst[1].min(now[1]));
                *worst = match kind {
                    _ if free[0] > 0 || free[1] < 0 => return None,
                    Kind::Out(_) => [lower, upper.max(lower)],
                    _ => [lower.min(upper), upper],
                };
            }
            screen.grades[step] = screen.bounds.len() as u8;
            // Grades are finer among the hard steps, where most sets of outages stop passing.
            let left = 1.0 - (screen.bounds.len() + 1) as f64 / GRADES as f64;
            if (table.steps - rank - 1) as f64 <= table.steps as f64 * left * left {
                screen.bounds.push(worst.clone());
            }
        }
        study.is_transport.then_some(screen)
    }

    /// Whether a step is sure to be served. Grading takes several solves, so a set is graded only when it comes again.
    pub(crate) fn clears(
        &self,
        memory: &mut Memory,
        flows: &mut Flows<'_>,
        key: u128,
        step: usize,
        out: &[u32],
    ) -> bool {
        match memory.get(&key).copied() {
            Some(SEEN) => _ = memory.remove(&key),
            Some(passed) => return self.grades[step] < passed,
            None => {
                if memory.len() < MOST_REMEMBERED {
                    memory.insert(key, SEEN);
                }
                return false;
            }
        }
        self.grades[step] < self.passed(memory, flows, key, || out.to_vec())
    }

    /// How many grades are served, with the stores kept full, when the items `out` are lost. `key` is that set's hash.
    pub(crate) fn passed(
        &self,
        memory: &mut Memory,
        flows: &mut Flows<'_>,
        key: u128,
        out: impl FnOnce() -> Vec<u32>,
    ) -> u8 {
        if memory.len() >= MOST_REMEMBERED {
            memory.clear();
        }
        *memory.entry(key).or_insert_with(|| {
            let out = out();
            let mut passes = |bounds: &Vec<[i128; 2]>| {
                flows.bounds.clone_from(bounds);
                flows.lose(&out).is_empty() && flows.serves_all(&self.upkeep)
            };
            let is_easy = self.bounds.last().is_some_and(&mut passes);
            (if is_easy { self.bounds.len() } else { self.bounds.partition_point(passes) }) as u8
        })
    }
}
