//! Every engine against the oracles, and against each other where no oracle can go.

mod common;

use common::{all_types, assert_proves, set_of, solvers};
use fastrand::Rng;
use portflow::{
    Amount, Direction, Engine, Error, Interval, Network, NetworkBuilder, NodeId, Outcome, Solver,
    Typing,
};
use portflow_testkit::{Shape, awkward, awkward_of_size, awkward_on, capped, oracle, scaled};

fn types_by(solver: &Solver, network: &Network) -> Option<Vec<Interval>> {
    match solver.typing(network).unwrap() {
        Outcome::Feasible(typing) => Some(all_types(network, &typing)),
        Outcome::Infeasible(witness) => {
            assert_proves(network, &witness);
            None
        }
    }
}

/// One network in four gets node capacities.
fn sometimes_capped(network: Network, seed: u64) -> Network {
    if seed % 4 == 3 { capped(&network, seed) } else { network }
}

#[test]
fn every_engine_equals_brute_force() {
    let (mut feasible, mut narrowed) = (0, 0);
    for seed in 0..2_000 {
        let network = sometimes_capped(awkward(seed), seed);
        let expected = oracle::types_by_cuts(&network);
        narrowed += usize::from(seed % 4 == 3 && expected != oracle::types_by_cuts(&awkward(seed)));
        feasible += usize::from(expected.is_some());
        let sets: Vec<_> = (0..1 << network.ports().len()).map(set_of).collect();
        for solver in solvers() {
            assert_eq!(types_by(&solver, &network), expected, "seed {seed}, {solver:?}");
            let one_by_one = solver.types(&network, &sets).unwrap().into_result().ok();
            assert_eq!(one_by_one, expected, "seed {seed}, {solver:?}");
        }
    }
    assert!((1_000..1_900).contains(&feasible), "{feasible}");
    assert!(narrowed > 100, "node capacities mattered only {narrowed} times");
}

/// Only half the sets are solved where every node can let out what it can take in.
#[test]
fn networks_of_one_way_cycles_equal_brute_force() {
    for seed in 0..120 {
        let mut rng = Rng::with_seed(seed);
        let mut builder = NetworkBuilder::with_numbered_nodes(6);
        for _ in 0..8 {
            let length = rng.usize(2..6);
            let mut cycle = rng.choose_multiple((0..6).map(NodeId::new), length);
            rng.shuffle(&mut cycle);
            let (lower, upper) = (rng.i64(-1..=seed as i64 % 2), rng.i64(1..9));
            for at in 0..length {
                builder.arc(cycle[at], cycle[(at + 1) % length], lower..=upper);
            }
        }
        // One network in five misses the balance by a single arc.
        if seed % 5 == 0 {
            builder.arc(NodeId::new(0), NodeId::new(1), 0..=3);
        }
        for port in 0..4 + seed as usize % 2 {
            let most = rng.i64(5..40);
            builder.port(&format!("p{port}"), Direction::Both, NodeId::new(port), -most..=most);
        }
        let network = builder.build().unwrap();
        let expected = oracle::types_by_cuts(&network);
        assert!(expected.is_some(), "seed {seed}");
        for solver in solvers() {
            assert_eq!(types_by(&solver, &network), expected, "seed {seed}, {solver:?}");
        }
        let small = Solver::new().reduce(&network).unwrap().into_result().unwrap();
        assert_eq!(
            types_by(&Solver::new().engine(Engine::Tables), &small),
            expected,
            "seed {seed}"
        );
    }
}

#[test]
fn every_engine_equals_linear_programming() {
    let mut feasible = 0;
    for seed in 0..150 {
        let network = sometimes_capped(awkward_of_size(seed, 16, 36, 4), seed);
        let expected = oracle::types_by_lp(&network);
        feasible += usize::from(expected.is_some());
        for solver in solvers() {
            let types = types_by(&solver, &network);
            assert_eq!(types.is_some(), expected.is_some(), "seed {seed}");
            for (range, expected) in types.iter().flatten().zip(expected.iter().flatten()) {
                for (exact, &float) in [range.lower(), range.upper()].into_iter().zip(expected) {
                    assert!(
                        exact.to_f64() == float || (exact.to_f64() - float).abs() < 1e-5,
                        "seed {seed}"
                    );
                }
            }
        }
    }
    assert!((100..150).contains(&feasible), "{feasible}");
}

#[test]
fn answers_stay_exact_at_the_edge_of_each_integer_width() {
    for seed in 0..120 {
        let network = awkward(seed);
        // Small bounds times these land on both sides of each width's limit, and of the integer's own.
        for bits in [17, 19, 21, 24, 30, 49, 51, 53, 56, 62, 113, 115, 117, 120, 126] {
            let network = scaled(&network, &Amount::from((1_i128 << bits) - 1));
            let expected = oracle::types_by_cuts(&network);
            for solver in solvers() {
                assert_eq!(types_by(&solver, &network), expected, "seed {seed}, {bits} bits");
            }
        }
    }
}

#[test]
fn a_few_huge_bounds_among_small_ones_are_not_taken_for_infinite() {
    let mut reached = 0;
    for seed in 0..400 {
        let mut network = sometimes_capped(awkward(seed), seed / 4);
        let huge = scaled(&network, &Amount::from(1_u64 << [22, 25, 40, 60][seed as usize % 4]));
        for arc in huge.arcs().filter(|arc| (arc.id().index() as u64 + seed).is_multiple_of(3)) {
            network.set_bounds(arc.id(), arc.bounds().clone());
        }
        let expected = oracle::types_by_cuts(&network);
        let is_huge = |most: &Amount| most.is_finite() && *most > Amount::from(1 << 18);
        reached += usize::from(expected.iter().flatten().map(Interval::upper).any(is_huge));
        for solver in solvers() {
            assert_eq!(types_by(&solver, &network), expected, "seed {seed}");
        }
    }
    assert!(reached > 10, "a huge bound showed in only {reached} typings");
}

fn typing_on(threads: usize, solver: &Solver, network: &Network) -> Option<Typing> {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
    pool.install(|| solver.typing(network).unwrap().into_result().ok())
}

#[test]
fn engines_and_thread_counts_agree_on_larger_networks() {
    let mut feasible = 0;
    for seed in 0..60 {
        let shape = match seed % 5 {
            0 => Shape::planar(seed, 6, 0.8),
            1 => Shape::outerplanar(seed, 200),
            2 => Shape::rings(seed, 3, 20),
            3 => Shape::sparse(seed, 30, 55),
            _ => Shape::strip(3, 40),
        };
        let network = awkward_on(seed, &shape.shuffled(seed), 5 + seed as usize % 9);
        let expected = typing_on(1, &Solver::new().engine(Engine::Tables), &network);
        feasible += usize::from(expected.is_some());
        let threads = [1, 3, 4].into_iter().cycle().skip(seed as usize);
        for (solver, threads) in solvers().iter().zip(threads) {
            assert!(typing_on(threads, solver, &network) == expected, "seed {seed}, {solver:?}");
        }
    }
    assert!(feasible > 30, "{feasible}");
}

#[test]
fn wide_cuts_and_long_paths_agree_with_tables() {
    // These outlast the path search and the kept trees, and so run push-relabel, with and without lower bounds.
    let mut infeasible = 0;
    for seed in 0..12 {
        let shape = Shape::strip(5, 300).shuffled(seed);
        let mut lengthwise = Shape::strip(400, 3);
        lengthwise.sinks.retain(|node| node % 2 == 0);
        for network in [shape.network(seed), awkward_on(seed, &shape, 4), lengthwise.network(seed)]
        {
            let [auto, tables, flows] = solvers().map(|solver| solver.typing(&network).unwrap());
            assert!(auto == tables && flows == tables, "seed {seed}");
            if let Outcome::Infeasible(witness) = tables {
                assert_proves(&network, &witness);
                infeasible += 1;
            }
        }
    }
    assert!(infeasible < 6, "{infeasible} of the 12 awkward networks have no flow");
}

#[test]
fn a_long_path_is_typed_on_a_small_stack() {
    let network = Shape::strip(1, 100_000).shuffled(1).network(1);
    let narrowest = network.arcs().map(|arc| arc.bounds().upper()).min().unwrap().clone();
    let run = move || {
        solvers().map(|solver| solver.typing(&network).unwrap().into_result().unwrap().flow())
    };
    for flow in
        std::thread::Builder::new().stack_size(256 << 10).spawn(run).unwrap().join().unwrap()
    {
        assert_eq!(flow.unwrap().upper(), &narrowest);
    }
}

fn star(ports: usize) -> Network {
    let mut builder = Network::builder();
    for port in 0..ports {
        builder.port(
            &format!("p{port}"),
            [Direction::In, Direction::Out][port % 2],
            "hub",
            0..=port,
        );
    }
    builder.build().unwrap()
}

#[test]
fn limits_refuse_a_full_typing_but_not_the_flow() {
    let network = star(1_000);
    assert!(matches!(
        Solver::new().typing(&network),
        Err(Error::TooManyPorts { ports: 1_000, .. })
    ));
    let flow = Solver::new().flow_range(&network).unwrap().into_result().unwrap();
    assert_eq!(flow.unwrap().to_string(), "[0, 249500]");
    let small = Solver::new().max_memory(1 << 20);
    assert!(matches!(small.typing(&star(24)), Err(Error::OutOfMemory { .. })));
}

#[test]
fn width_refuses_tables_but_never_auto() {
    let network = Shape::dense(60).network(1);
    let small = Solver::new().max_memory(1 << 16);
    assert!(matches!(
        small.clone().engine(Engine::Tables).typing(&network),
        Err(Error::OutOfMemory { .. })
    ));
    assert_eq!(small.plan(&network).unwrap().engine(), Engine::Flows);
    assert!(small.typing(&network).is_ok());
}

#[test]
fn a_node_capacity_limits_lines_ports_and_supplies_together() {
    let mut builder = Network::builder();
    builder.port("west", Direction::Both, "a", ..);
    builder.port("east", Direction::Both, "c", ..);
    builder.arc("a", "b", -9..=9);
    builder.arc("c", "b", -9..=9);
    builder.supply(NodeId::new(2), 2..=2);
    builder.node_capacity("b", 5);
    let typing = Solver::new().typing(&builder.build().unwrap()).unwrap().into_result().unwrap();
    assert_eq!(typing.to_string(), "west : [-5, 3]\neast : [-5, 3]\nwest + east : [-2, -2]\n");
}
