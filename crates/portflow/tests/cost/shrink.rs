//! Shrinking a network while keeping its costs.

use portflow::{
    Amount, Assignment, Cost, CostQuery, Direction, Network, NetworkBuilder, NodeId, Solver,
    port_labels,
};
use portflow_cost::shrink;
use portflow_engine::Settings;
use portflow_testkit::costs::priced;
use portflow_testkit::{Shape, awkward, awkward_on, capped};

fn cost_at(network: &Network, assignment: &Assignment) -> Option<[Amount; 2]> {
    let query = CostQuery::cheapest().at(assignment.clone());
    let found = Solver::new().cost(network, &query).unwrap().into_result().ok()?;
    Some([found.bound().clone(), found.cost().clone()])
}

#[test]
fn a_shrunk_network_costs_the_same_at_every_assignment() {
    let (mut kinds, mut sizes) = ([0; 2], [0; 2]);
    for seed in 0..900 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let plain = match seed % 4 {
            0 => capped(&awkward(seed), seed),
            1 => awkward_on(seed, &Shape::strip(3, 4), rng.usize(0..4)),
            _ => awkward(seed),
        };
        let mut network = priced(&plain, seed);
        for arc in plain.declared_arcs() {
            match rng.u8(..4) {
                0 | 1 if seed % 5 < 2 => network.set_cost(arc.id(), None),
                0 if seed % 35 == 2 => network.set_cost(arc.id(), Some(Cost::quadratic(1, -3, 2))),
                _ => {}
            }
        }
        let small = shrink(&network, &Settings::default()).unwrap();
        assert_eq!(port_labels(&small), port_labels(&network));
        for round in 0..6 {
            let values = network.ports().map(|port| (port.name(), rng.i32(-5..5)));
            let assignment = values.filter(|&(_, value)| round > 0 && value > -2).collect();
            let [whole, shrunk] = [&network, &small].map(|it| cost_at(it, &assignment));
            assert_eq!(whole.is_some(), shrunk.is_some(), "seed {seed}");
            kinds[usize::from(whole.is_some())] += 1;
            if let Some((whole, shrunk)) = whole.zip(shrunk) {
                assert!(whole[0] <= shrunk[1] && shrunk[0] <= whole[1], "seed {seed}");
            }
        }
        sizes = [sizes[0] + network.node_count(), sizes[1] + small.node_count()];
    }
    assert!(kinds.iter().all(|&count| count > 1000), "{kinds:?}");
    assert!(3 * sizes[1] < 2 * sizes[0], "{sizes:?}");
}

#[test]
fn a_part_with_two_ports_becomes_its_curve() {
    let mut builder = NetworkBuilder::with_numbered_nodes(6);
    builder.port("in", Direction::In, "1", 0..);
    builder.port("out", Direction::Out, "6", 0..);
    for (from, to) in (0..6).flat_map(|from| (0..from).map(move |to| (from, to))) {
        let arc = builder.arc(NodeId::new(from), NodeId::new(to), -2..=3);
        builder.cost(arc, Cost::per_unit(from * from + to));
    }
    let (network, solver) = (builder.build().unwrap(), Solver::new());
    let small = shrink(&network, &Settings::default()).unwrap();
    assert_eq!([small.node_count(), small.arc_count()], [2, 3]);
    assert_eq!(solver.cost_curve(&small).unwrap(), solver.cost_curve(&network).unwrap());
}
