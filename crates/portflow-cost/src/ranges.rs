//! How far each arc's cost may move with the flow still the cheapest.
//!
//! The flow stays cheapest while no cycle through the arc pays. So each end of the range is the cost of the cheapest
//! detour between the arc's ends, whichever prices happen to prove the flow.

use portflow_engine::{Error, Fallback, Settings};
use portflow_graph::{Arc, ArcId};
use portflow_number::scaled::{Scale, Units, Weight};
use portflow_number::{Amount, CostShape, Interval, with_weight};
use rayon::prelude::*;

use crate::detours;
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
    let lengths = |(edge, flow): (usize, &Amount)| {
        let ([from, to], convex) = model.edge(edge);
        let (rise, [below, above]) = (&prices[to] - &prices[from], convex.slopes_around(flow));
        let ways = [above.map(|up| up - &rise), below.map(|down| &rise - down)];
        ([from as u32, to as u32], ways.map(|length| length.unwrap_or(Amount::INFINITY)))
    };
    let (ends, lengths) = flows.iter().enumerate().map(lengths).unzip();
    let reduced = Reduced { model, flows, prices, ends, lengths };
    let scale = Scale::of(reduced.lengths.as_flattened().iter().chain(prices))?;
    with_weight!(scale.width(), W => reduced.ranges(&scale.saturating_units::<W>(), settings))
}

/// A cheapest flow, with what one more unit would cost beyond the prices along each edge and against it.
struct Reduced<'a> {
    model: &'a Model<'a>,
    flows: &'a [Amount],
    prices: &'a [Amount],
    ends: Vec<[u32; 2]>,
    lengths: Vec<[Amount; 2]>,
}

impl Reduced<'_> {
    fn ranges<W: Weight>(
        &self,
        units: &Units<W>,
        settings: &Settings,
    ) -> Result<Vec<Option<Interval>>, Error> {
        let Self { model, flows, prices, ends, lengths } = self;
        let weights = lengths.iter().map(|ways| ways.each_ref().map(|it| units.weight(it)));
        let openings = Openings::new(model.node_count(), ends, weights, units.ceiling().clone());
        let all_detours = || detours::of_all(model.node_count(), ends, lengths, settings);
        let arcs = model.network.declared_arcs().len();
        settings.expect(arcs as u64);
        let fallback = Fallback::new(settings, STEPS_PER_EDGE * flows.len() as u64);
        let range = |fronts: &mut [Front<W>; 2], edge: usize| {
            settings.check()?;
            settings.advance(1);
            let (arc, flow) = (model.network.arc(ArcId::new(edge)), &flows[edge]);
            let [from, to] = ends[edge].map(|end| end as usize);
            let rise = &prices[to] - &prices[from];
            let mut detour = |way: usize, limit: &Amount, stops_at_zero: bool| {
                if flow == limit {
                    return Amount::INFINITY;
                } else if let Some(all) = fallback.tables(all_detours) {
                    return all[edge][way].clone();
                }
                let enough = match (stops_at_zero, way) {
                    (false, _) => units.ceiling().clone(),
                    (true, 0) => units.weight(&rise).negated().greatest(&W::ZERO),
                    (true, _) => units.weight(&rise).greatest(&W::ZERO),
                };
                let ends = [[from, to], [to, from]][way];
                let (length, steps) = openings.shortest(ends, edge, enough, fronts);
                fallback.spend(steps as u64);
                units.amount(&length)
            };
            Ok(price_range(arc, flow, |[least, most]| {
                let (lower, upper) = (arc.bounds().lower(), arc.bounds().upper());
                [&rise - detour(1, upper, least), &rise + detour(0, lower, most)]
            }))
        };
        let fronts = || [openings.front(), openings.front()];
        (0..arcs).into_par_iter().with_min_len(arcs / 64).map_init(fronts, range).collect()
    }
}

/// The range of an arc's one price, from the least that its slope may be above the flow, and the most below. `slopes` is
/// told of each whether it may stop at zero, which keeps most searches short.
fn price_range(
    arc: Arc<'_>,
    flow: &Amount,
    slopes: impl FnOnce([bool; 2]) -> [Amount; 2],
) -> Option<Interval> {
    let cost = cost_of(arc);
    let CostShape::PerUnit(with, against) = cost.shape() else { return None };
    let (bounds, is_toll) = (arc.bounds(), with == against);
    if is_two_way(bounds) && !is_toll && *with != -against {
        return None;
    }
    // A toll that is paid either way is convex only while it is not negative.
    let is_floored = is_two_way(bounds) && is_toll;
    let [least, most] =
        slopes([!flow.is_negative(), !flow.is_positive()].map(|it| it && is_floored));
    let [lower, upper] = if is_floored {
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
