//! `serve` and `cost` over steps.

use fastrand::Rng;
use portflow::{
    Amount, Cost, Element, Field, Network, Scenario, Series, Solver, Store, StoreTerm, Supply,
    Target, TimeQuery, Timeline,
};

use crate::program::least;
use crate::samples::{amount, column, failing, range};

/// A network with stores and a series. With `has_laws` it also has losses, lines, ramps, weights and a limit on emissions.
fn stocked(random: &mut Rng, has_laws: bool, steps: usize) -> (Network, Series) {
    let (mut builder, nodes) = (Network::builder(), random.usize(1..5));
    let share = |random: &mut Rng| {
        amount(if has_laws { ["1", "0.9", "0.5"][random.usize(..3)] } else { "1" })
    };
    for node in (0..nodes).map(|node| format!("n{node}")) {
        let plant = Supply::new(range(i32::from(random.u8(..5) == 0), 9));
        builder.separate_supply(&node, plant.costing(Cost::linear(random.i32(0..9))));
        builder.separate_supply(
            &node,
            Supply::new(range(0, random.i32(0..9))).costing(Cost::linear(40)),
        );
        builder.separate_supply(&node, Supply::new(range(-1, -1)));
        for _ in 0..random.usize(..3) {
            let mut store = Store::new(random.i32(4..12)).cyclic(random.bool());
            for term in StoreTerm::ALL.iter().copied().filter(|&term| term != StoreTerm::Energy) {
                use StoreTerm::{
                    ChargeEfficiency, DischargeEfficiency, Emission, Reserve, Retention,
                };
                store = match term {
                    ChargeEfficiency | DischargeEfficiency | Retention => {
                        store.with(term, share(random))
                    }
                    Reserve if random.u8(..4) == 0 => store.with(term, 1),
                    _ if matches!(term, Reserve | Emission) || random.bool() => store,
                    _ => store.with(term, random.i32(0..4)),
                };
            }
            builder.store(&node, store);
        }
    }
    for _ in 0..random.usize(..7) {
        let ([from, to], most) =
            ([0; 2].map(|_| format!("n{}", random.usize(..nodes))), random.i32(1..6));
        if random.bool() {
            let arc = builder.arc(from, to, 0..=most);
            builder.cost(arc, Cost::per_unit(random.i32(0..3)));
            builder.field(arc, Field::Efficiency, share(random));
        } else {
            let arc = builder.arc(from, to, -most..=most);
            has_laws.then(|| builder.field(arc, Field::Reactance, random.i32(1..4)));
        }
    }
    let hours = |random: &mut Rng| {
        Vec::from_iter((0..steps).map(|_| amount(["1", "0.5", "3"][random.usize(..3)])))
    };
    let mut series = Series::with_hours(hours(random));
    if random.bool() {
        let energy = if has_laws { hours(random) } else { series.hours().to_vec() };
        series.set_weights(hours(random), energy);
    }
    for node in 0..nodes {
        let (plant, demand) = (Element::Supply(3 * node), Element::Supply(3 * node + 2));
        let sizes = column((0..steps).map(|_| random.i32(0..7)));
        [Target::Lower, Target::Upper]
            .into_iter()
            .for_each(|end| series.vary(end(demand), -1, sizes.clone()));
        series.vary(Target::Upper(plant), 1, column((0..steps).map(|_| random.i32(0..12))));
        series.vary(Target::Price(plant), 1, column((0..steps).map(|_| random.i32(0..20))));
        if has_laws && random.bool() {
            series.vary(
                [Target::RampUp, Target::RampDown][random.usize(..2)](plant),
                3,
                column([1]),
            );
            series.vary(Target::Emission(plant), 1, column([random.i32(1..3)]));
            series.limit_emissions(steps as i32 * random.i32(2..20));
        }
    }
    (builder.build().unwrap(), series)
}

/// Each node balances, each level follows from the last, and the steps' costs sum to the whole.
fn assert_holds_together(network: &Network, series: &Series, timeline: &Timeline) {
    let steps: Vec<_> = timeline.steps().iter().flatten().collect();
    let is_near = |one: f64, other: f64| (one - other).abs() <= 1e-4 * (1.0 + one.abs());
    for (at, step) in steps.iter().enumerate().filter(|_| timeline.is_tied()) {
        let mut surplus = vec![0.0; network.node_count()];
        for (arc, flow) in network.arcs().zip(step.arcs()) {
            surplus[arc.from().unwrap().index()] -= flow.to_f64();
            surplus[arc.to().unwrap().index()] +=
                flow.to_f64() * arc.field(Field::Efficiency).map_or(1.0, Amount::to_f64);
        }
        network
            .separate_supplies()
            .zip(step.supplies())
            .for_each(|((node, _), it)| surplus[node.index()] += it.to_f64());
        for (position, ((node, store), state)) in network.stores().zip(step.stores()).enumerate() {
            let (term, hours) = (|term| store.get(term).to_f64(), series.hours()[at].to_f64());
            let [level, charge, discharge, spill] =
                [state.level(), state.charge(), state.discharge(), state.spill()]
                    .map(Amount::to_f64);
            let before =
                steps[(at + steps.len() - 1) % steps.len()].stores()[position].level().to_f64();
            let before =
                if at > 0 || store.is_cyclic() { before } else { term(StoreTerm::Initial) };
            let gain = charge * term(StoreTerm::ChargeEfficiency)
                - discharge / term(StoreTerm::DischargeEfficiency);
            let due = term(StoreTerm::Retention).powf(hours) * before
                + hours * (gain + term(StoreTerm::Inflow) - spill);
            assert!(is_near(level, due), "the level {level} should be {due}");
            assert!(charge.min(discharge) == 0.0 || timeline.burning_stores().contains(&position));
            surplus[node.index()] += discharge - charge;
        }
        assert!(surplus.iter().all(|&it| is_near(it, 0.0)), "{surplus:?}");
    }
    let sum: Amount =
        steps.iter().zip(series.cost_weights()).map(|(step, weight)| step.cost() * weight).sum();
    assert!(is_near(sum.to_f64(), timeline.cost().to_f64()));
}

fn assert_agrees(seeds: std::ops::Range<u64>, has_laws: bool, steps: std::ops::Range<usize>) {
    let (mut feasible, count) = (0, seeds.end - seeds.start);
    for seed in seeds {
        let (mut random, query) = (Rng::with_seed(seed), TimeQuery::default().physics(true));
        let steps = random.usize(steps.clone());
        let ((network, series), solver) = (stocked(&mut random, has_laws, steps), Solver::new());
        for (serves, ask) in
            [(true, Solver::serve_series as fn(_, _, _, _) -> _), (false, Solver::cost_series)]
        {
            let timeline = ask(&solver, &network, &series, &query)
                .unwrap_or_else(|error| panic!("{seed} {serves}: {error}"));
            let found = timeline
                .conflict()
                .is_none()
                .then(|| if serves { timeline.unserved_energy() } else { timeline.cost() });
            match (found.map(Amount::to_f64), least(&network, &series, serves)) {
                (Some(found), Some(due)) => {
                    assert!(
                        (found - due).abs() <= 1e-5 * (1.0 + due.abs()),
                        "{seed} {serves}: {found} is not {due}"
                    );
                    assert!(has_laws || timeline.is_exact());
                    assert_holds_together(&network, &series, &timeline);
                    feasible += 1;
                }
                (found, due) => assert_eq!(found, due, "{seed} {serves}"),
            }
        }
    }
    assert!(feasible > count, "only {feasible} were feasible");
}

#[test]
fn stores_that_lose_nothing_agree_with_a_linear_program() {
    assert_agrees(0..200, false, 1..6);
}

#[test]
fn losses_lines_ramps_and_emissions_agree_with_a_linear_program() {
    assert_agrees(0..300, true, 1..6);
}

#[test]
fn long_series_agree_with_a_linear_program() {
    assert_agrees(0..16, true, 70..90);
}

#[test]
fn steps_that_stand_alone_are_each_a_question_of_serve() {
    for seed in 0..300 {
        let (network, mut series) = failing(&mut Rng::with_seed(seed), 0, false);
        // So many digits leave no common denominator that 128 bits can hold.
        if seed % 2 == 0 && network.supplies().len() > 0 {
            let sizes =
                (0..series.steps()).map(|step| amount(&format!("{step}.{}", "3".repeat(40))));
            series.vary(Target::Upper(Element::Supply(0)), 1, Vec::from_iter(sizes));
        }
        let timeline =
            Solver::new().serve_series(&network, &series, &TimeQuery::default()).unwrap();
        for (step, found) in timeline.steps().iter().enumerate() {
            let due = Solver::new()
                .serve(&series.network_at(&network, step), &Scenario::default())
                .unwrap()
                .into_result()
                .ok();
            let due = due
                .as_ref()
                .map(|it| it.shortfall())
                .map(|it| [it.demand(), it.unserved(), it.stranded()]);
            assert_eq!(
                found.as_ref().map(|it| [it.demand(), it.unserved(), it.stranded()]),
                due,
                "{seed}"
            );
        }
    }
}

/// A plant at 1 and then at 10, a demand of 4 in the second step, and a store.
fn cheap_then_dear(store: Store, least: i32) -> Timeline {
    let mut builder = Network::builder();
    builder.separate_supply("a", Supply::new(range(least, 99)));
    builder.separate_supply("a", Supply::new(range(-4, -4)));
    builder.store("a", store);
    let mut series = Series::with_hours(vec![2.into(), 3.into()]);
    series.vary(Target::Price(Element::Supply(0)), 1, column([1, 10]));
    [Target::Lower, Target::Upper]
        .into_iter()
        .for_each(|end| series.vary(end(Element::Supply(1)), -1, column([0, 4])));
    Solver::new()
        .cost_series(&builder.build().unwrap(), &series, &TimeQuery::default().physics(true))
        .unwrap()
}

#[test]
fn a_price_is_that_of_a_unit_of_energy_through_the_store() {
    for (efficiency, price) in [("1", 1), ("0.25", 4)] {
        let timeline = cheap_then_dear(
            Store::new(99).with(StoreTerm::ChargeEfficiency, amount(efficiency)),
            0,
        );
        let prices: Vec<_> =
            timeline.steps().iter().flatten().map(|step| step.prices()[0].clone()).collect();
        assert_eq!((prices, timeline.cost()), (vec![1.into(), price.into()], &(12 * price).into()));
    }
}

#[test]
fn a_store_burns_only_a_surplus_that_has_nowhere_else_to_go() {
    let store = Store::new(1).with(StoreTerm::ChargeEfficiency, amount("0.5"));
    assert!(cheap_then_dear(store.clone(), 0).burning_stores().is_empty());
    assert_eq!(cheap_then_dear(store, 3).burning_stores(), [0]);
    let conflict = cheap_then_dear(Store::new(1), 3);
    assert!(
        conflict.conflict().unwrap().contains("step 1")
            && conflict.steps().iter().all(Option::is_none)
    );
}

#[test]
fn a_value_past_its_port_s_bound_goes_short_as_in_one_step() {
    let mut builder = Network::builder();
    builder.port("out", portflow::Direction::Out, "a", range(0, 3));
    builder.store("a", Store::new(99).with(StoreTerm::Initial, 99));
    let at = portflow::Assignment::from_iter([("out", 5)]);
    let query = TimeQuery::default().physics(true).at(at);
    let timeline = Solver::new().serve_series(&builder.build().unwrap(), &Series::new(2), &query);
    assert_eq!(timeline.unwrap().unserved_energy(), &4.into());
}

#[test]
fn a_node_s_capacity_holds_its_stores_back_in_both_methods() {
    for efficiency in ["1", "0.9"] {
        let (mut builder, full) = (Network::builder(), Store::new(99).with(StoreTerm::Initial, 99));
        builder.store("a", full.with(StoreTerm::DischargeEfficiency, amount(efficiency)));
        builder.node_capacity("a", 3);
        builder.arc("a", "b", 0..=9);
        builder.supply("b", -5..=-5);
        let query = TimeQuery::default().physics(true);
        let timeline =
            Solver::new().serve_series(&builder.build().unwrap(), &Series::new(2), &query);
        assert_eq!(timeline.unwrap().unserved_energy(), &4.into());
    }
}

#[test]
fn the_least_is_stranded_once_the_most_is_served_however_long_the_series() {
    for steps in [4, 300] {
        let mut builder = Network::builder();
        builder.separate_supply("a", Supply::new(range(6, 6)));
        builder.separate_supply("a", Supply::new(range(-1, -1)));
        builder.store("a", Store::new(2).with(StoreTerm::Retention, amount("0.5")));
        // The store takes 2 of a surplus of 5, and then has 1 for a deficit of 3.
        let (mut series, sizes) = (Series::new(steps), column((0..steps).map(|it| [1, 9][it % 2])));
        for end in [Target::Lower, Target::Upper] {
            series.vary(end(Element::Supply(1)), -1, sizes.clone());
        }
        let query = TimeQuery::default().physics(true);
        let found = Solver::new().serve_series(&builder.build().unwrap(), &series, &query).unwrap();
        let each =
            [found.unserved_energy(), found.stranded_energy()].map(|it| it.to_f64() / steps as f64);
        assert!((each[0] - 1.0).abs() < 1e-6 && (each[1] - 1.5).abs() < 1e-6, "{each:?}");
    }
}

/// Two lines of 5 carry 10, or securely 5, of what is cheap. A store lets the idle first step carry its share.
#[test]
fn every_step_is_secure_with_or_without_stores() {
    for (steps, has_store, due) in [(2, false, 35.0), (2, true, 8.0), (300, true, 8.0)] {
        let mut builder = Network::builder();
        builder.separate_supply("a", Supply::new(range(0, 99)).costing(Cost::linear(1)));
        builder.separate_supply("b", Supply::new(range(0, 99)).costing(Cost::linear(10)));
        builder.separate_supply("b", Supply::new(range(-1, -1)));
        for _ in 0..2 {
            let line = builder.arc("a", "b", -5..=5);
            builder.field(line, Field::Reactance, 1);
        }
        has_store.then(|| builder.store("b", Store::new(9)));
        let (mut series, sizes) = (Series::new(steps), column((0..steps).map(|it| [0, 8][it % 2])));
        for end in [Target::Lower, Target::Upper] {
            series.vary(end(Element::Supply(2)), -1, sizes.clone());
        }
        let query = TimeQuery::default().secure(portflow::physics::Security::default());
        let found = Solver::new().cost_series(&builder.build().unwrap(), &series, &query).unwrap();
        assert!(
            (found.cost().to_f64() * 2.0 / steps as f64 - due).abs() < 1e-5,
            "{}",
            found.cost()
        );
        let mut carried = found.steps().iter().flatten().map(|step| step.arcs()[0].to_f64());
        assert!(carried.all(|flow| flow < 2.5 + 1e-5));
    }
}
