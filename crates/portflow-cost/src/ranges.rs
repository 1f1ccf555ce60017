//! How far each arc's cost may move with the flow still the cheapest.
//!
//! The flow stays cheapest while no cycle through the arc pays. So each end of the range is the cost of the cheapest
//! detour between the arc's ends, whichever prices happen to prove the flow.

use portflow_engine::{Error, Fallback, Settings};
use portflow_graph::{Arc, ArcId};
use portflow_number::{Amount, CostShape, Interval};
use rayon::prelude::*;

use crate::model::{Model, cost_of, is_two_way};
use crate::openings::{Front, Openings};

/// Searches may look at each edge this often before all detours are found at once, as a narrow network allows.
const STEPS_PER_EDGE: u64 = 1 << 7;

pub(crate) fn of(
    model: &Model<'_>,
    flows: &[Amount],
    prices: &[Amount],
    settings: &Settings,
) -> Result<Vec<Option<Interval>>, Error> {
    let openings = Openings::new(model, flows, prices);
    let arcs = model.network.declared_arcs().len();
    settings.expect(arcs as u64);
    let fallback = Fallback::new(settings, STEPS_PER_EDGE * flows.len() as u64);
    let range = |fronts: &mut [Front; 2], edge: usize| {
        settings.check()?;
        settings.advance(1);
        let (arc, flow) = (model.network.arc(ArcId::new(edge)), &flows[edge]);
        let ([from, to], _) = model.edge(edge);
        let rise = &prices[to] - &prices[from];
        let mut detour = |way: usize, limit: &Amount| {
            if flow == limit {
                return Amount::INFINITY;
            } else if let Some(all) = fallback.tables(|| openings.all_detours(model, settings)) {
                return all[edge][way].clone();
            }
            let (length, steps) = openings.shortest([[from, to], [to, from]][way], edge, fronts);
            fallback.spend(steps as u64);
            length
        };
        Ok(price_range(arc, flow, || {
            [&rise - detour(1, arc.bounds().upper()), &rise + detour(0, arc.bounds().lower())]
        }))
    };
    let fronts = || [(); 2].map(|()| Front::new(model.node_count()));
    (0..arcs).into_par_iter().with_min_len(arcs / 64).map_init(fronts, range).collect()
}

/// The range of an arc's one price, from the least that its slope may be above the flow, and the most below.
fn price_range(
    arc: Arc<'_>,
    flow: &Amount,
    slopes: impl FnOnce() -> [Amount; 2],
) -> Option<Interval> {
    let cost = cost_of(arc);
    let CostShape::PerUnit(with, against) = cost.shape() else { return None };
    let (bounds, is_toll) = (arc.bounds(), with == against);
    if is_two_way(bounds) && !is_toll && *with != -against {
        return None;
    }
    let [least, most] = slopes();
    let [lower, upper] = if is_two_way(bounds) && is_toll {
        // A toll that is paid either way is convex only while it is not negative.
        let [lower, upper] = match flow.cmp(&Amount::ZERO) {
            std::cmp::Ordering::Greater => [least, most],
            std::cmp::Ordering::Less => [-most, -least],
            std::cmp::Ordering::Equal => [least.max(-most), Amount::INFINITY],
        };
        [lower.max(Amount::ZERO), upper]
    } else if bounds.upper().is_positive() || *with == -against && !is_toll {
        [least, most]
    } else {
        [-most, -least]
    };
    Interval::new(lower, upper).ok()
}
