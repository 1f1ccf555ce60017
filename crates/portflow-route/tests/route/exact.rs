//! Problems whose answers are known in closed form.

use portflow_number::total_delay;
use portflow_route::{Amount, Answer, Error, Objective, Problem, Search};

use crate::sample::{Sample, number};

#[test]
fn parallel_arcs_follow_the_square_root_law() {
    // With capacities c and a demand d, each arc in use keeps a room in proportion to √c, and the delay is
    // (Σ√c)² / (Σc - d) less the number of arcs.
    let arcs = [(0, 1, "4", 0), (0, 1, "9", 0), (0, 1, "25", 0)];
    for (demand, least) in [("28", "7"), ("37.99", "9997"), ("18", "2"), ("5", "0.25")] {
        let routing = Sample::new(&arcs, &[(0, 1, demand)]).routing(Objective::Delay);
        assert!(*routing.bound() <= number(least) && number(least) <= *routing.value(), "{demand}");
        assert!(routing.is_within_gap(), "{demand}");
    }
}

#[test]
fn a_shared_arc_is_one_queue() {
    let mut sample = Sample::new(&[(0, 1, "4", 0)], &[(0, 1, "1"), (1, 0, "4")]);
    sample.arcs[0].1[1] = 8.into();
    assert_eq!(*sample.routing(Objective::Delay).value(), number("4/3"));
    sample.is_shared = true;
    assert_eq!(*sample.routing(Objective::Delay).value(), number("3"));
    assert_eq!(*sample.routing(Objective::Utilisation).value(), number("0.75"));
}

#[test]
fn thirds_fill_three_arcs_exactly() {
    let sample =
        Sample::new(&[(0, 1, "1/3", 1), (0, 1, "1/3", 2), (0, 1, "1/3", 4)], &[(0, 1, "1")]);
    let routing = sample.routing(Objective::Cost);
    assert_eq!([routing.value(), routing.bound()], [&number("7/3"); 2]);
    assert!(routing.routes().iter().all(|route| *route.amount() == number("1/3")));
}

#[test]
fn no_route_passes_through_a_zone_and_its_capacity_counts_both_ends() {
    let arcs = [(0, 1, "inf", 1), (1, 2, "inf", 1), (0, 2, "inf", 5)];
    let mut sample = Sample::new(&arcs, &[(0, 2, "1"), (0, 1, "2"), (1, 2, "4")]);
    assert_eq!(*sample.routing(Objective::Cost).value(), 8.into());
    assert_eq!(*sample.routing(Objective::Utilisation).value(), 0.into());
    sample.zones.push(1);
    assert_eq!(*sample.routing(Objective::Cost).value(), 11.into());
    sample.node_capacities.push((1, 12.into()));
    assert_eq!(*sample.routing(Objective::Utilisation).value(), number("0.5"));
}

#[test]
fn the_first_demand_without_a_path_is_named() {
    let sample = Sample::new(
        &[(0, 1, "5", 0), (1, 2, "0", 0)],
        &[(0, 1, "1"), (2, 0, "0"), (1, 2, "1"), (0, 2, "1")],
    );
    assert!(matches!(sample.answer(Objective::Hops), Answer::NoPath(2)));
    assert_eq!(*sample.routing(Objective::Throughput).value(), 1.into());
}

#[test]
fn nothing_to_route_costs_nothing() {
    for &objective in Objective::ALL {
        for sample in [Sample::default(), Sample::new(&[(0, 1, "5", 3)], &[(1, 1, "2")])] {
            let routing = sample.routing(objective);
            assert!(
                routing.value().is_zero()
                    && routing.bound().is_zero()
                    && routing.routes().is_empty()
            );
        }
    }
}

#[test]
fn numbers_out_of_range_and_limits_are_errors() {
    let error = |search: Search, problem: Problem| search.solve(&problem).unwrap_err();
    let sample = |capacity, cost, amount| {
        Sample::new(&[(0, 1, capacity, cost), (0, 1, "1", 7)], &[(0, 1, amount)]).problem()
    };
    let cost = || Search::new(Objective::Cost);
    assert_eq!(error(cost(), sample("-1", 1, "1")), Error::Capacity(0));
    assert_eq!(error(cost(), sample("1", -1, "1")), Error::Cost(0));
    assert_eq!(error(cost(), sample("1", 1, "inf")), Error::Demand(0));
    assert_eq!(
        error(Search::new(Objective::Delay).gap(Amount::ZERO), sample("1", 1, "1")),
        Error::Gap
    );
    assert_eq!(error(cost().cancel_when(&|| true), sample("1", 1, "1")), Error::Stopped);
    assert_eq!(error(cost().stop_when(&|| true), sample("1", 1, "2")), Error::Stopped);
    let two_ways =
        Sample::new(&[(0, 1, "1", 1), (0, 1, "1", 7), (1, 0, "1", 1)], &[(0, 1, "2"), (1, 0, "1")]);
    assert!(matches!(error(cost().max_memory(8), two_ways.problem()), Error::OutOfMemory(_)));
}

#[test]
fn a_long_delay_is_rounded_up_a_little() {
    let shares: Vec<_> =
        (0..400).map(|at| Amount::from(1) / Amount::from(1_000_003 + at)).collect();
    let exact: Amount = (0..400).map(|at| Amount::from(1) / Amount::from(1_000_002 + at)).sum();
    let rounded = total_delay(&shares);
    assert!(
        exact < rounded
            && rounded < exact * number("1.00000000001")
            && rounded.to_string().len() < 25
    );
}
