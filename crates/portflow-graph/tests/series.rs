//! Stores, and series of steps.

use std::sync::Arc;

use portflow_graph::{
    Amount, ArcId, Cost, Element, Interval, Network, NetworkBuilder, Series, SeriesError, Store,
    StoreTerm, Supply, Target,
};

fn range(lower: i32, upper: i32) -> Interval {
    (lower..=upper).try_into().unwrap()
}

fn column(values: &[i32]) -> Arc<[Amount]> {
    values.iter().map(|&value| value.into()).collect()
}

fn town() -> Network {
    let mut builder = Network::builder();
    builder.separate_supply("a", Supply::new(range(4, 10)).named("mill").costing(Cost::linear(3)));
    builder.separate_supply("b", Supply::new(range(-6, -6)).named("cell"));
    builder.separate_supply("b", Supply::new(range(-2, 2)).named("cell"));
    builder.arc("a", "b", -9..=9);
    builder.store("b", Store::new(8).named("cell").replacing_supply(true));
    builder.build().unwrap()
}

#[test]
fn a_step_has_its_own_bounds_and_costs() {
    let (network, mut series, mill) = (town(), Series::new(2), Element::Supply(0));
    series.vary(Target::Upper(mill), 2, column(&[1, 7]));
    series.vary(Target::Price(mill), 1, column(&[5, 6]));
    series.vary(Target::Upper(Element::Arc(ArcId::new(0))), 1, column(&[3]));
    series.check(&network).unwrap();
    for (step, bounds, price) in [(0, range(2, 2), 5), (1, range(4, 14), 6)] {
        let changed = series.network_at(&network, step);
        let (_, supply) = changed.separate_supplies().next().unwrap();
        assert_eq!((supply.range(), supply.cost()), (&bounds, Some(&Cost::two_way(price, -3))));
        assert_eq!(changed.arc(ArcId::new(0)).bounds(), &range(-9, 3));
        assert_eq!(series.slice(step..step + 1).network_at(&network, 0), changed);
    }
}

#[test]
fn a_store_replaces_the_last_supply_of_its_name_and_is_copied() {
    let network = town();
    assert_eq!(network.replaced_supplies(), [2]);
    let mut copy = NetworkBuilder::copy_of(&network);
    network.declared_nodes().for_each(|node| _ = copy.copy_node(&network, node));
    assert!(copy.build().unwrap().stores().eq(network.stores()));
}

#[test]
fn a_series_that_does_not_fit_is_refused() {
    let check = |target, values: &[i32]| {
        let mut series = Series::new(2);
        series.vary(target, 1, column(values));
        series.check(&town()).unwrap_err()
    };
    assert_eq!(check(Target::Upper(Element::Supply(3)), &[1, 2]), SeriesError::UnknownTarget);
    assert_eq!(check(Target::Upper(Element::Supply(0)), &[1, 2, 3]), SeriesError::Ragged);
    assert_eq!(
        check(Target::Store(0, StoreTerm::Retention), &[1, 2]).to_string(),
        "`retention` of the store `cell` at `b` at step 2 must be from 0 to 1"
    );
    assert_eq!(Series::new(0).check(&town()), Err(SeriesError::Empty));
}
