//! The risk where it is enumerated, and what does not depend on the method.

use std::time::Duration;

use fastrand::Rng;
use portflow::{
    Cancellation, Element, Error, Estimate, Exposure, Field, Network, Risk, RiskQuery, RiskShare,
    Series, Solver, Store, StoreTerm, Supply, Target, TimeError,
};

use crate::samples::{amount, column, failing, range, unit};
use crate::states::States;

pub(crate) fn figures(risk: &Risk) -> [Estimate; 4] {
    [risk.shortfall_hours(), risk.unserved_energy(), risk.shortfall_events(), risk.shortfall_days()]
}

fn risk(network: &Network, series: &Series) -> Risk {
    Solver::new().risk(network, series, &RiskQuery::default()).unwrap()
}

#[track_caller]
fn assert_near(found: f64, due: f64, context: impl std::fmt::Debug) {
    assert!((found - due).abs() <= 1e-9 * due.abs().max(1e-3), "{found} is not {due}: {context:?}");
}

fn energies<T>(rows: &[(T, Exposure)]) -> Vec<f64> {
    rows.iter().map(|(_, it)| (it.energy().mean() * 1e9).round() / 1e9).collect()
}

#[test]
fn enumerated_answers_are_those_of_listing_every_state() {
    let mut short = 0;
    for seed in 0..300 {
        let (network, series) = failing(&mut Rng::with_seed(seed), 5, seed % 3 == 0);
        let found = risk(&network, &series);
        assert!(found.is_enumerated());
        for (found, due) in figures(&found).into_iter().zip(States::of(&network, &series).figures())
        {
            assert_near(found.mean(), due, seed);
            assert_eq!([found.low(), found.high()], [found.mean(); 2]);
        }
        for parts in [energies(found.nodes()), energies(found.areas())] {
            assert!(
                (parts.iter().sum::<f64>() - found.unserved_energy().mean()).abs() < 1e-7,
                "{seed}"
            );
        }
        short += usize::from(found.shortfall_hours().mean() > 0.0);
    }
    assert!(short > 150, "only {short} were short");
}

#[test]
fn convolution_shares_and_blames_as_listing_does() {
    for seed in 0..100 {
        let (network, series) = failing(&mut Rng::with_seed(seed), 5, true);
        // A loop that must carry something changes nothing, but is past what convolution takes.
        let mut builder = network.clone().into_builder();
        builder.arc("n0", "n0", 1..=1);
        let [convolved, listed] = [network, builder.build().unwrap()].map(|it| risk(&it, &series));
        let lists =
            |it: &Risk| [energies(it.nodes()), energies(it.areas()), energies(it.supplies())];
        for (one, other) in lists(&convolved).iter().zip(&lists(&listed)) {
            assert_eq!(one.len(), other.len(), "{seed}");
            one.iter()
                .zip(other)
                .for_each(|(one, other)| assert!((one - other).abs() < 1e-7, "{seed}"));
        }
    }
}

#[test]
fn many_producers_behind_wide_one_way_arcs_are_convolved() {
    let mut builder = Network::builder();
    for plant in 0..60 {
        builder.separate_supply(format!("plant {plant}"), unit(1, "0.5"));
        builder.arc(format!("plant {plant}"), "town", 0..=1);
    }
    builder.supply("town", -2..=-2);
    let found = risk(&builder.build().unwrap(), &Series::default());
    assert!(found.is_enumerated());
    assert_near(found.shortfall_hours().mean() * 2_f64.powi(60), 61.0, "hours");
    assert_near(found.unserved_energy().mean() * 2_f64.powi(60), 62.0, "energy");
}

#[test]
fn capacity_equal_to_demand_is_no_shortfall() {
    for demand in ["0.3", "0.3000000000000000000000000000000000003"] {
        let (mut builder, demand) = (Network::builder(), amount(demand));
        for share in ["1/3", "2/3"] {
            let size = portflow::Interval::new(0.into(), &demand * amount(share)).unwrap();
            builder.separate_supply(
                "a",
                Supply::new(size).with_field(Field::OutageRate, amount("0.5")),
            );
        }
        builder.supply("a", portflow::Interval::new(-&demand, -&demand).unwrap());
        assert_eq!(
            risk(&builder.build().unwrap(), &Series::default()).shortfall_hours().mean(),
            0.75
        );
    }
}

#[test]
fn a_shortfall_is_shared_by_demand_as_far_as_the_arcs_allow() {
    let mut builder = Network::builder();
    builder.separate_supply("plant", unit(20, "0.5"));
    builder.supply("plant", 0..=17);
    for (town, demand, capacity) in [("far", 10, 2), ("near", 20, 99), ("next", 10, 99)] {
        builder.supply(town, -demand..=-demand);
        builder.arc("plant", town, 0..=capacity);
    }
    let found = risk(&builder.build().unwrap(), &Series::default());
    assert_eq!(energies(found.nodes()), [8.0, 5.0, 2.5]);
    assert_eq!(energies(found.supplies()), [10.0]);
    assert_eq!((found.arcs()[0].0.index(), energies(found.arcs())), (0, vec![4.0]));
}

#[test]
fn a_store_empties_and_acts_without_foresight() {
    let mut builder = Network::builder();
    builder.supply("a", 0..=10);
    builder.separate_supply("b", Supply::new(range(-1, -1)));
    builder.arc("a", "b", 0..=99);
    let half = amount("0.5");
    builder.store(
        "b",
        Store::new(6).with(StoreTerm::Power, 4).with(StoreTerm::ChargeEfficiency, half),
    );
    let (network, mut series) = (builder.build().unwrap(), Series::new(6));
    for end in [Target::Lower, Target::Upper] {
        series.vary(end(Element::Supply(1)), -1, column([0, 0, 8, 13, 15, 10]));
    }
    // It stores 2, 2 and 1, and then gives 3 and 2.
    let found = Solver::new().risk(&network, &series, &RiskQuery::default().physics(true)).unwrap();
    assert_eq!(figures(&found).map(|it| it.mean()), [1.0, 3.0, 1.0, 1.0]);
    assert_eq!(risk(&network, &series).unserved_energy().mean(), 8.0);
}

#[test]
fn one_seed_gives_one_answer_on_any_threads_or_workers() {
    let (network, series) = crate::coverage::ring("0.02", true, false);
    let query = RiskQuery::default().sampled(true).precision(0.03).seed(5);
    let on = |threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| Solver::new().risk(&network, &series, &query).unwrap())
    };
    let (alone, mut earlier) = (on(1), Vec::new());
    assert_eq!(alone, on(3));
    assert_ne!(alone, Solver::new().risk(&network, &series, &query.clone().seed(6)).unwrap());
    loop {
        let share = |index| {
            Solver::new()
                .risk_share(&network, &series, &query, earlier.clone(), [index, 3])
                .unwrap()
        };
        for share in [0, 1, 2].map(share) {
            match share {
                RiskShare::Done(shared) => return assert_eq!(*shared, alone),
                RiskShare::Batches(batches) => earlier.extend(batches),
            }
        }
    }
}

#[test]
fn a_limit_ends_the_sampling_with_an_interval_that_still_holds() {
    let (network, series) = crate::coverage::ring("0.0001", false, false);
    let query = RiskQuery::default().sampled(true).time_limit(Duration::ZERO);
    let found = Solver::new().risk(&network, &series, &query).unwrap();
    assert!(!found.is_precise() && found.samples() == 1);
    for (found, due) in figures(&found).into_iter().zip(States::of(&network, &series).figures()) {
        assert!(found.low() <= due && due <= found.high(), "{found:?} misses {due}");
    }
    let cancellation = Cancellation::new();
    cancellation.cancel();
    let stopped = Solver::new().cancellation(cancellation).risk(&network, &series, &query);
    assert!(matches!(stopped, Err(TimeError::Solver(Error::Cancelled))));
}

#[test]
fn a_rate_that_is_no_probability_is_refused() {
    let mut builder = Network::builder();
    builder.separate_supply("a", unit(5, "4").named("mill"));
    let error =
        Solver::new().risk(&builder.build().unwrap(), &Series::default(), &RiskQuery::default());
    assert_eq!(
        error.unwrap_err().to_string(),
        "`outage_rate` of `mill` must be a probability, from 0 to 1"
    );
}
