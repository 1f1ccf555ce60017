//! Cheapest flows against a linear program, and against their own prices.
#![cfg(feature = "cost")]

mod functions;
mod sensitivity;
mod shrink;

use portflow::{
    Amount, Assignment, Cancellation, Cheapest, Cost, CostError, CostQuery, CostShape, Direction,
    Error, Interval, Network, Outcome, Solver, pinned, verify,
};
use portflow_testkit::costs::{least_cost, priced};
use portflow_testkit::{awkward, capped, scaled};

fn sample(seed: u64) -> Network {
    let network = awkward(seed);
    priced(&if seed.is_multiple_of(4) { capped(&network, seed) } else { network }, seed)
}

fn amount(text: &str) -> Amount {
    text.parse().unwrap()
}

fn cheapest(network: &Network) -> Option<Cheapest> {
    Solver::new().cost(network, &CostQuery::cheapest()).unwrap().into_result().ok()
}

#[track_caller]
fn assert_near(ours: Option<&Amount>, theirs: Option<f64>, seed: u64) {
    let ours = ours.map(Amount::to_f64);
    let is_near = ours.zip(theirs).is_some_and(|(ours, theirs)| (ours - theirs).abs() < 1e-3);
    assert!(is_near || ours == theirs, "seed {seed}: {ours:?}, and the LP {theirs:?}");
}

/// Where the verifier puts the least cost.
fn proven(network: &Network, found: &Cheapest) -> Interval {
    verify::cost(network, found.arcs(), found.supplies(), found.prices(), found.input_price())
        .unwrap()
}

#[track_caller]
fn assert_proves(network: &Network, found: &Cheapest) {
    assert_eq!(found.bound(), found.cost());
    if found.cycle().is_none() {
        let range = proven(network, found);
        assert_eq!([range.lower(), range.upper()], [found.cost(); 2]);
    }
}

#[test]
fn the_least_cost_is_that_of_a_linear_program() {
    let mut kinds = [0; 3];
    for seed in 0..1500 {
        let network = sample(seed);
        let outcome = Solver::new().cost(&network, &CostQuery::cheapest()).unwrap().into_result();
        assert_near(outcome.as_ref().ok().map(Cheapest::cost), least_cost(&network, None), seed);
        match outcome {
            Ok(found) => {
                assert_proves(&network, &found);
                kinds[usize::from(found.cycle().is_some())] += 1;
            }
            Err(witness) => {
                assert_eq!(verify::witness(&network, witness.nodes()), Ok(witness.shortfall()));
                kinds[2] += 1;
            }
        }
    }
    assert!(kinds.iter().all(|&count| count > 20), "{kinds:?}");
}

#[test]
fn an_unbounded_cycle_is_unbounded_by_itself() {
    let mut count = 0;
    for (seed, network) in (0..1500).map(|seed| (seed, sample(seed))) {
        let Some(cycle) = cheapest(&network).and_then(|it| it.cycle().cloned()) else { continue };
        let mut alone = network.clone();
        for arc in network.declared_arcs() {
            let bounds = arc.bounds();
            let endless = |end: &Amount| {
                if cycle.arcs().contains(&arc.id()) && !end.is_finite() {
                    end.clone()
                } else {
                    Amount::ZERO
                }
            };
            alone.set_bounds(
                arc.id(),
                Interval::new(endless(bounds.lower()), endless(bounds.upper())).unwrap(),
            );
        }
        for (node, _) in network.supplies() {
            let widened = network.supplies_at(node).map(|supply| {
                let range = supply.range().clone();
                let (lower, upper) = (range.lower().clone(), range.upper().clone());
                supply.with_range(
                    Interval::new(lower.min(Amount::ZERO), upper.max(Amount::ZERO)).unwrap(),
                )
            });
            alone.set_supplies(node, widened.filter(|_| cycle.supplies().contains(&node)));
        }
        assert_eq!(least_cost(&alone, None), Some(f64::NEG_INFINITY), "seed {seed}");
        count += 1;
    }
    assert!(count > 20, "{count}");
}

#[test]
fn the_cheapest_maximum_flow_is_that_of_a_linear_program() {
    let mut solved = 0;
    for seed in 0..800 {
        let (network, solver) = (sample(seed), Solver::new());
        let range = solver.flow_range(&network).unwrap().into_result();
        let has_inputs = network.ports().any(|port| port.direction() == Direction::In);
        match (solver.cost(&network, &CostQuery::maximum()), range) {
            (Err(Error::Cost(CostError::NoInputs)), _) => assert!(!has_inputs),
            (Err(Error::Cost(CostError::NoMaximum)), Ok(Some(range))) => {
                assert!(!range.upper().is_finite())
            }
            (Ok(Outcome::Infeasible(_)), Err(_)) => {}
            (Ok(Outcome::Feasible(found)), Ok(Some(range))) => {
                assert_eq!(found.value(), Some(range.upper()));
                let least = least_cost(&network, Some(range.upper().to_f64()));
                assert_near(Some(found.cost()), least, seed);
                assert_proves(&network, &found);
                solved += 1;
            }
            other => panic!("seed {seed}: {other:?}"),
        }
    }
    assert!(solved > 100, "{solved}");
}

#[test]
fn numbers_of_any_size_scale_the_cost_exactly() {
    let mut solved = 0;
    for seed in 0..240 {
        let plain = awkward(seed);
        let [size, dearness] = [seed % 4, seed / 4 % 4]
            .map(|kind| amount(["1/7", "3e9", "1e25", "7e60"][kind as usize]));
        let [mut small, mut large] = [plain.clone(), scaled(&plain, &size)];
        for arc in priced(&plain, seed).arcs() {
            if let Some(CostShape::PerUnit(with, against)) = arc.cost().as_ref().map(Cost::shape) {
                small.set_cost(arc.id(), arc.cost());
                large
                    .set_cost(arc.id(), Some(Cost::two_way(with * &dearness, against * &dearness)));
            }
        }
        let found = cheapest(&large).inspect(|found| assert_proves(&large, found));
        let expected = cheapest(&small).map(|found| found.cost() * &size * &dearness);
        assert_eq!(found.as_ref().map(Cheapest::cost), expected.as_ref(), "seed {seed}");
        solved += usize::from(found.is_some());
    }
    assert!(solved > 80, "{solved}");
}

#[test]
fn many_assignments_cost_what_each_does_alone() {
    let mut kinds = [0; 2];
    for seed in 0..200 {
        let (network, solver, mut rng) =
            (sample(seed), Solver::new(), fastrand::Rng::with_seed(seed));
        let mut row = |_| {
            let values = network.ports().take(3).map(|port| (port.name(), rng.i32(-6..8)));
            let given = values.filter(|&(_, value)| value >= -2);
            given.map(|(name, value)| (name, Amount::from(value) / Amount::from(2))).collect()
        };
        let rows: Vec<Assignment> = (0..24).map(&mut row).collect();
        let answers = solver.cost_batch(&network, &CostQuery::cheapest(), &rows).unwrap();
        for (row, answer) in rows.iter().zip(answers) {
            let fixed = pinned(&network, row).unwrap().into_result().ok();
            let alone = fixed.and_then(|fixed| cheapest(&fixed));
            let answer = answer.into_result().ok();
            assert_eq!(answer.as_ref().map(Cheapest::cost), alone.as_ref().map(Cheapest::cost));
            kinds[usize::from(answer.is_some())] += 1;
        }
    }
    assert!(kinds.iter().all(|&count| count > 500), "{kinds:?}");
}

#[test]
fn the_verifier_sees_a_dear_flow_and_a_wrong_price() {
    let mut builder = Network::builder();
    builder.supply("a", 5..=5);
    builder.supply("z", -5..=-5);
    for (capacity, price) in [(Amount::from(3), 1), (Amount::INFINITY, 4)] {
        let arc = builder.arc("a", "z", Interval::new(Amount::ZERO, capacity).unwrap());
        builder.cost(arc, Cost::per_unit(price));
    }
    let network = builder.build().unwrap();
    let found = cheapest(&network).unwrap();
    let check = |flows: [i32; 2], price: i32| {
        let (flows, prices) = (flows.map(Amount::from), [0, price].map(Amount::from));
        let range = verify::cost(&network, &flows, found.supplies(), &prices, &Amount::ZERO);
        range.map(|range| range.to_string())
    };
    assert_eq!(check([3, 2], 4).unwrap(), "[11, 11]");
    assert_eq!(check([2, 3], 4).unwrap(), "[11, 14]");
    assert_eq!(check([3, 2], 3).unwrap(), "[9, 11]");
    assert_eq!(check([3, 2], 5).unwrap(), "[-inf, 11]");
    assert!(matches!(check([4, 1], 4), Err(verify::Flaw::OutOfBounds(_))));
    assert!(matches!(check([3, 1], 4), Err(verify::Flaw::Unbalanced(_))));
}

#[test]
fn a_cancelled_solver_stops() {
    let cancellation = Cancellation::new();
    cancellation.cancel();
    let solved = Solver::new().cancellation(cancellation).cost(&sample(1), &CostQuery::cheapest());
    assert!(matches!(solved, Err(Error::Cancelled)));
}
