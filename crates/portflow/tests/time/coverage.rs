//! The 95% intervals cover the truth about that often.

use portflow::{
    Element, Field, Network, RiskQuery, Series, Solver, Store, StoreTerm, Supply, Target,
};

use crate::risk::figures;
use crate::samples::{amount, column, range, unit};
use crate::states::States;

const SEEDS: u64 = 200;

/// Four nodes in a ring, which is short in several unlike ways, each needing two outages or more. A store has no power, so
/// that it changes the method and not the truth.
pub(crate) fn ring(rate: &str, lasts: bool, has_store: bool) -> (Network, Series) {
    let mut builder = Network::builder();
    for (node, size) in [("a", 12), ("a", 7), ("a", 5), ("c", 9)] {
        let repair = lasts.then_some(9).into_iter();
        builder.separate_supply(
            node,
            repair.fold(unit(size, rate), |it, hours| it.with_field(Field::RepairHours, hours)),
        );
    }
    for (from, to) in [("a", "b"), ("b", "c"), ("c", "d"), ("d", "a")] {
        let arc = builder.arc(from, to, -20..=20);
        builder.field(arc, Field::OutageRate, amount(rate));
        if lasts {
            builder.field(arc, Field::RepairHours, 4);
        }
    }
    for node in ["b", "d"] {
        builder.separate_supply(node, Supply::new(range(-1, -1)));
    }
    if has_store {
        builder.store("b", Store::new(5).with(StoreTerm::Initial, 5).with(StoreTerm::Power, 0));
    }
    let mut series = Series::with_hours(vec![6.into(); 6]);
    for (position, sizes) in [(4, [3, 5, 9, 8, 2, 6]), (5, [2, 6, 9, 9, 3, 1])] {
        for end in [Target::Lower, Target::Upper] {
            series.vary(end(Element::Supply(position)), -1, column(sizes));
        }
    }
    (builder.build().unwrap(), series)
}

fn assert_covers((network, series): (Network, Series), precision: f64) {
    let (truth, mut covered, mut sums) =
        (States::of(&network, &series).figures(), [0; 4], [0.0; 4]);
    let query = RiskQuery::default().sampled(true).physics(true).precision(precision);
    for seed in 0..SEEDS {
        let risk = Solver::new().risk(&network, &series, &query.clone().seed(seed)).unwrap();
        assert!(risk.is_precise() && !risk.is_enumerated());
        for (at, found) in figures(&risk).into_iter().enumerate() {
            covered[at] += u64::from(found.low() <= truth[at] && truth[at] <= found.high());
            sums[at] += found.mean() / SEEDS as f64;
            assert!(at > 1 || found.high() <= found.mean() * (1.0 + precision));
        }
    }
    // 190 are due, with a standard deviation of 3.
    assert!(covered.iter().all(|count| (180..SEEDS).contains(count)), "{covered:?}");
    assert!(
        sums.iter().zip(truth).all(|(mean, truth)| (mean / truth - 1.0).abs() < precision / 5.0)
    );
}

#[test]
fn for_common_shortfalls_and_outages_that_last() {
    assert_covers(ring("0.05", true, false), 0.1);
}

#[test]
fn for_shortfalls_once_in_ten_million_hours() {
    assert_covers(ring("0.0002", false, false), 0.1);
}

#[test]
fn for_whole_series_with_a_store() {
    assert_covers(ring("0.15", true, true), 0.1);
}
