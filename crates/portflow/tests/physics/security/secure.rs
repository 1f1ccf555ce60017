//! Secure questions against a linear program with one copy of the grid for each loss.

use portflow::physics::{Error, Screening};
use portflow::{
    ArcId, Assignment, Contingency, Element, Field, Interval, Network, PortSet, Scenario, Solver,
};

use super::grids::{Grid, amount};
use super::oracle::{assert_near, program, weighted};
use crate::questions::found;

#[test]
fn the_cheapest_secure_dispatch() {
    let mut seen = [0; 3];
    for seed in 0..120 {
        let (grid, solver) = (Grid::new(seed, 6).without_ports(), Solver::new());
        let (network, security) = (grid.network(), grid.security());
        let physics = solver.physics(&network).secure(&security);
        let (ours, laws) =
            (found(physics.cost(&Scenario::default())), program(&grid, true, None, false));
        let theirs = laws.least(&laws.cost);
        assert_eq!(ours.is_some(), theirs.is_some(), "{seed}");
        if let Some((best, theirs)) = ours.zip(theirs) {
            assert_near(best.value(), theirs, seed);
            let values = (0..).map(Element::Supply).zip(best.state().supplies().iter().copied());
            let screening = Screening::default().security(security.clone()).values(values);
            assert!(
                found(solver.physics(&network).screen(&screening)).unwrap().is_secure(),
                "{seed}"
            );
            seen[0] += usize::from(best.limits().iter().any(|limit| limit.lost().is_some()));
        }

        let (price, laws) = (7.5, program(&grid, true, Some(7.5), false));
        let ours = found(physics.overload_cost(price).cost(&Scenario::default()));
        assert_eq!(ours.is_some(), laws.least(&laws.cost).is_some(), "{seed}");
        let Some(best) = ours else { continue };
        assert_near(best.value(), laws.least(&laws.cost).unwrap(), seed);
        let running =
            grid.units.iter().zip(best.state().supplies()).map(|(unit, it)| unit.price * it);
        let paid = best.overloads().iter().map(|overload| price * overload.excess());
        assert_near(running.chain(paid).sum(), best.value(), seed);
        seen[1 + usize::from(theirs.is_some())] += usize::from(!best.overloads().is_empty());
    }
    assert!(seen.iter().all(|&count| count > 2), "{seen:?}");
}

#[test]
fn a_secure_price_is_what_a_little_more_demand_costs() {
    for seed in 0..60 {
        let (mut grid, solver) = (Grid::new(seed, 6).without_ports(), Solver::new());
        let (network, security) = (grid.network(), grid.security());
        let physics = solver.physics(&network).secure(&security).overload_cost(40.0);
        let Some(best) = found(physics.cost(&Scenario::default())) else { continue };
        // Where prices are not unique, any of them is a slope below the cost.
        for change in [-0.5, 1.0] {
            grid.units[1].bounds = [grid.units[1].set_point - change; 2];
            let laws = program(&grid, true, Some(40.0), false);
            let cost = laws.least(&laws.cost).unwrap_or(f64::INFINITY);
            assert!(cost > best.value() + change * best.prices()[1] - 1e-5, "{seed}");
        }
    }
}

#[test]
fn secure_types_and_checks_with_keys() {
    let mut verdicts = [0; 2];
    for seed in 0..60 {
        let (grid, solver) = (Grid::new(seed, 6), Solver::new());
        let (network, security, keys) = (grid.network(), grid.security(), grid.keys());
        let (physics, laws) = (
            solver.physics(&network).secure(&security).keys(&keys),
            program(&grid, true, None, false),
        );
        let sets = [PortSet::from_iter([0]), PortSet::from_iter([0, 2])];
        let types = found(physics.types(&sets, &Assignment::default()));
        assert_eq!(types.is_some(), laws.least(&Vec::new()).is_some(), "{seed}");
        let Some(types) = types else { continue };
        for (range, weights) in types.iter().zip([[1.0, 0.0, 0.0], [1.0, 0.0, 1.0]]) {
            let [least, most] = laws.range(&weighted(&laws, &weights)).unwrap();
            assert_near(range.lower().to_f64(), least, seed);
            assert_near(range.upper().to_f64(), most, seed);
        }
        let (values, mut held) = ([10.37, -9.21], laws.clone());
        (0..2).for_each(|port| held.hold(&laws.ports[port], [values[port]; 2]));
        let row = Assignment::from_iter([("p0", amount(values[0])), ("p1", amount(values[1]))]);
        let is_carried = found(physics.check_batch(&[row])).unwrap()[0].excess().is_zero();
        assert_eq!(is_carried, held.least(&Vec::new()).is_some(), "{seed}");
        verdicts[usize::from(is_carried)] += 1;
    }
    assert!(verdicts.iter().all(|&count| count > 5), "{verdicts:?}");
}

#[test]
fn secure_service_follows_scenarios_that_change_lines() {
    let mut short = 0;
    for seed in 0..40 {
        let (mut grid, solver) = (Grid::new(seed, 6).without_ports(), Solver::new());
        let (network, security, last) = (grid.network(), grid.security(), grid.lines.len() - 1);
        let all = [[-2.0, 2.0], [-40.0, 40.0], [0.0; 2], [-3.0, 3.0]];
        // Closing a line of the tree would part the grid, which the oracle does not follow.
        let all = &all[..if last < grid.nodes - 1 { 2 } else { 4 }];
        let scenario = |&[lower, upper]: &[f64; 2]| {
            Scenario::default()
                .with_arc(ArcId::new(last), Interval::new(amount(lower), amount(upper)).unwrap())
        };
        let rows = solver
            .physics(&network)
            .secure(&security)
            .serve_batch(&Vec::from_iter(all.iter().map(scenario)));
        for (row, &bounds) in found(rows).unwrap().into_iter().zip(all) {
            grid.lines[last].bounds = bounds;
            let (ours, laws) = (row.into_result().ok(), program(&grid, true, None, true));
            let theirs = laws.least(&laws.unserved);
            assert_eq!(ours.is_some(), theirs.is_some(), "{seed}");
            ours.zip(theirs)
                .inspect(|(ours, theirs)| assert_near(ours.unserved().to_f64(), *theirs, seed));
            short += usize::from(theirs > Some(0.01));
        }
    }
    assert!(short > 10);
}

/// With nothing lost, the rated line of this balanced bridge carries none of the transfer.
#[test]
fn a_flow_that_only_a_loss_bounds_is_finite() {
    let mut builder = Network::builder();
    for [from, to] in [["in", "a"], ["in", "b"], ["a", "out"], ["b", "out"], ["a", "b"]] {
        let size = if [from, to] == ["a", "b"] { 10.0 } else { f64::INFINITY };
        let line = builder.arc(from, to, Interval::new(amount(-size), amount(size)).unwrap());
        builder.field(line, Field::Reactance, 1);
    }
    for (name, direction) in [("in", portflow::Direction::In), ("out", portflow::Direction::Out)] {
        builder.port(
            name,
            direction,
            name,
            Interval::new(amount(0.0), amount(f64::INFINITY)).unwrap(),
        );
    }
    let (network, solver, security) = (builder.build().unwrap(), Solver::new(), Default::default());
    let (physics, query) = (solver.physics(&network), portflow::FlowQuery::maximum());
    assert!(found(physics.flow(&query)).unwrap().value().is_infinite());
    assert_near(found(physics.secure(&security).flow(&query)).unwrap().value(), 30.0, "the flow");
    let outages = physics.secure(&security).serve_outages(&[], Contingency::arcs(&network));
    assert!(matches!(outages, Err(Error::Setting(_))), "security is never ignored");
}
