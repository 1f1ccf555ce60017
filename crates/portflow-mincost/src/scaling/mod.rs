//! Cost scaling (Goldberg and Tarjan): push-relabel on prices that are right to within an ever smaller error.
//!
//! It runs on 64-bit integers, with costs rounded if they must be, and stops a little early. The simplex method turns its
//! flow into a basis and finishes exactly.

mod refine;
mod update;

use crate::Integer;
use crate::integer::roughly;
use crate::meter::{End, Meter};
use crate::simplex::{Guess, Simplex};

/// One direction of an arc.
#[derive(Debug, Clone, Copy, Default)]
struct Half {
    room: i64,
    head: u32,
    cost: i32,
}

struct Scaling {
    /// The halves that leave node `v` start at `starts[v]`.
    starts: Vec<u32>,
    halves: Vec<Half>,
    twins: Vec<u32>,
    /// Whether the twin of each half has room, so that a search backwards reads only its own node's halves.
    is_twin_open: Vec<bool>,
    /// The first half of each node that may still pay.
    current: Vec<u32>,
    excesses: Vec<i64>,
    prices: Vec<i64>,
    /// No half with room pays more than this.
    error: i64,
}

/// Costs are stretched or shrunk until the largest is about this.
const LARGEST_COST: f64 = (1 << 30) as f64;

/// Each round divides the error by this. From 4 to 32 the time hardly changes.
const SHRINKAGE: i64 = 16;
/// With an error of this share of a unit of cost, the simplex method has less left to do than another round.
const LAST_ERROR: f64 = 0.1;

/// The error of a rough flow, as a share of a typical cost.
const ROUGH_ERROR: f64 = 0.2;

/// How near to the cheapest a flow should be.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Aim {
    /// One round, which only sends the flow the right general way.
    Rough,
    Close,
}

/// Starts from nothing. Gives `None` if the numbers are too large for it.
pub(crate) fn approximate<F: Integer, C: Integer>(
    problem: &Simplex<F, C>,
    aim: Aim,
    meter: &mut Meter<'_>,
) -> Result<Option<Guess<F, C>>, End> {
    let largest = problem.links.iter().map(|link| roughly(&link.cost).abs()).fold(1.0, f64::max);
    if !largest.is_finite() {
        return Ok(None);
    }
    let stretch = (LARGEST_COST / largest).log2().floor().exp2();
    let Some((mut scaling, backwards)) = Scaling::new(problem, stretch) else { return Ok(None) };
    let [first_error, last_error] = match aim {
        Aim::Rough => [ROUGH_ERROR * typical_cost(problem); 2],
        Aim::Close => [largest / SHRINKAGE as f64, LAST_ERROR],
    }
    .map(|error| (error * stretch).max(1.0) as i64);
    scaling.error = first_error;
    scaling.refine(meter)?;
    while scaling.error > last_error {
        scaling.error = (scaling.error / SHRINKAGE).max(1);
        scaling.refine(meter)?;
    }
    let flow =
        |&half: &u32| F::from_i64(scaling.halves.get(half as usize).map_or(0, |half| half.room));
    let (roof, top) =
        (roughly(&problem.cost_roof) / 2.0, scaling.prices.iter().copied().max().unwrap_or(0));
    let price = |&price: &i64| {
        C::from_f64(((price - top) as f64 / stretch).round().max(-roof)).unwrap_or(C::ZERO)
    };
    let flows: Option<Vec<F>> = backwards.iter().map(flow).collect();
    Ok(flows.map(|flows| Guess { flows, prices: scaling.prices.iter().map(price).collect() }))
}

/// The median size of the costs other than zero.
fn typical_cost<F: Integer, C: Integer>(problem: &Simplex<F, C>) -> f64 {
    let sizes = problem.links.iter().map(|link| roughly(&link.cost).abs());
    let mut sizes: Vec<f64> = sizes.filter(|&size| size > 0.0).collect();
    let middle = sizes.len() / 2;
    if sizes.is_empty() { 1.0 } else { *sizes.select_nth_unstable_by(middle, f64::total_cmp).1 }
}

impl Scaling {
    /// Also gives the half that runs against each arc. A loop has none, and is left to the simplex method.
    fn new<F: Integer, C: Integer>(
        problem: &Simplex<F, C>,
        stretch: f64,
    ) -> Option<(Self, Vec<u32>)> {
        let excesses: Vec<i64> = problem.supplies.iter().map(F::to_i64).collect::<Option<_>>()?;
        // Some cheapest flow has no more than this on any arc, and no node can be sent more than all arcs hold.
        let finite = problem.capacities.iter().filter(|capacity| !problem.is_infinite(capacity));
        let infinite = problem.capacities.len() - finite.clone().count();
        let total = finite
            .chain(&problem.supplies)
            .fold(F::ZERO, |sum, amount| sum.plus(&amount.greatest(&F::ZERO)));
        let enough = total.to_i64()?.checked_add(1)?;
        enough.checked_mul(2 * infinite as i64 + 2)?;

        let count = excesses.len();
        let mut starts = vec![0_u32; count + 1];
        for link in problem.links.iter().filter(|link| link.tail != link.head) {
            starts[link.tail as usize] += 1;
            starts[link.head as usize] += 1;
        }
        let mut total = 0;
        for start in &mut starts {
            total += *start;
            *start = total;
        }
        let total = total as usize;
        let (mut halves, mut twins) = (vec![Half::default(); total], vec![0; total]);
        let (mut is_twin_open, mut backwards) =
            (vec![false; total], vec![u32::MAX; problem.links.len()]);
        let arcs = (0..problem.links.len()).map(|arc| (arc, problem.arc(arc)));
        for (arc, link) in arcs.filter(|(_, link)| link.tail != link.head) {
            let (ends, cost) = ([link.tail, link.head], (roughly(&link.cost) * stretch) as i32);
            let [forward, backward] = ends.map(|node| {
                starts[node as usize] -= 1;
                starts[node as usize]
            });
            let room =
                problem.capacities[arc].to_i64().map_or(enough, |capacity| capacity.min(enough));
            halves[forward as usize] = Half { room, head: ends[1], cost };
            halves[backward as usize] = Half { room: 0, head: ends[0], cost: -cost };
            (twins[forward as usize], twins[backward as usize]) = (backward, forward);
            is_twin_open[backward as usize] = room > 0;
            backwards[arc] = backward;
        }
        let (current, prices) = (starts.clone(), vec![0; count]);
        Some((
            Self { starts, halves, twins, is_twin_open, current, excesses, prices, error: 0 },
            backwards,
        ))
    }

    #[inline(always)]
    fn span(&self, node: u32) -> std::ops::Range<usize> {
        self.starts[node as usize] as usize..self.starts[node as usize + 1] as usize
    }

    /// Sends `amount` from `tail` along one of its halves.
    #[inline(always)]
    fn push(&mut self, tail: u32, half: usize, amount: i64) {
        let twin = self.twins[half] as usize;
        self.halves[half].room -= amount;
        self.halves[twin].room += amount;
        self.is_twin_open[half] = true;
        self.is_twin_open[twin] = self.halves[half].room > 0;
        self.excesses[tail as usize] -= amount;
        self.excesses[self.halves[half].head as usize] += amount;
    }
}
