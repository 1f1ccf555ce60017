//! Compact typings, and assemblies in every mix of forms, against the oracles and the tables.
#![expect(deprecated, reason = "the released forms call the new ones, so this tests both")]

mod common;

use std::time::{Duration, Instant};

use common::{all_types, names_of, solvers};
use fastrand::Rng;
use portflow::{
    Amount, ArcId, Assembly, Assignment, CompactTyping, Comparison, Component, Constraint,
    Direction, Error, Interval, Network, NodeId, Outcome, OwnedPart, PortLabel, Realization,
    Solver, Split, Typing,
};
use portflow_testkit::{Shape, awkward, awkward_of_size, awkward_on, costs, oracle, scaled};

fn compact(network: &Network) -> Option<CompactTyping> {
    Solver::new().compact(network).unwrap().into_result().ok()
}

fn table(network: &Network) -> Option<Typing> {
    Solver::new().typing(network).unwrap().into_result().ok()
}

fn with_node_capacity(network: Network, seed: u64) -> Network {
    let mut builder = network.clone().into_builder();
    builder.node_capacity(NodeId::new(seed as usize % network.node_count()), seed % 17);
    builder.build().ok().filter(|_| seed.is_multiple_of(3)).unwrap_or(network)
}

/// Awkward bounds on a mesh, with fractions or numbers past 2^127 for some seeds.
fn mesh(seed: u64, ports: usize) -> Network {
    let shape = match seed % 3 {
        0 => Shape::strip(4, 8),
        1 => Shape::sparse(seed, 24, 60),
        _ => Shape::planar(seed, 6, 0.85),
    };
    let factor = ["1", "1", "1", "2/7", "1e45"][seed as usize % 5];
    with_node_capacity(scaled(&awkward_on(seed, &shape, ports), &factor.parse().unwrap()), seed / 3)
}

/// The same parts as networks, compact typings and tables, at random.
fn mixed(split: &Split, rng: &mut Rng) -> Assembly<'static> {
    let mut assembly = Assembly::new();
    for part in split.parts() {
        let network = part.network();
        let typed: Option<OwnedPart> = match rng.u8(..4) {
            0 => None,
            1 => compact(network).map(Into::into),
            _ if network.ports().len() <= 10 => table(network).map(Into::into),
            _ => None,
        };
        assembly.add_owned(part.name(), typed.unwrap_or_else(|| network.clone().into()));
    }
    assembly
}

#[test]
fn a_compact_typing_has_the_types_of_the_oracle() {
    let mut feasible = 0;
    for seed in 0..200 {
        let network = if seed % 2 == 0 { awkward(seed) } else { awkward_of_size(seed, 4, 8, 5) };
        let network = with_node_capacity(network, seed);
        let (expected, typing) = (oracle::types_by_cuts(&network), compact(&network));
        assert_eq!(expected.is_some(), typing.is_some(), "seed {seed}");
        let Some((expected, typing)) = expected.zip(typing) else { continue };
        feasible += 1;
        for (mask, range) in expected.iter().enumerate() {
            assert_eq!(&typing.type_of(names_of(&network, mask)).unwrap(), range, "seed {seed}");
        }
        let own: Vec<_> = (0..network.ports().len()).map(|it| expected[1 << it].clone()).collect();
        assert_eq!(typing.port_types().unwrap(), own, "seed {seed}");
    }
    assert!(feasible > 100, "{feasible}");
}

#[test]
fn every_form_of_a_mesh_has_its_table() {
    let (solver, mut nodes) = (Solver::new(), [0, 0]);
    for seed in 0..150 {
        let network = mesh(seed, 7);
        let Some(expected) = table(&network) else {
            assert!(compact(&network).is_none(), "seed {seed}");
            continue;
        };
        let typing = compact(&network).unwrap();
        assert!(solver.tabulate(&typing).unwrap() == expected, "seed {seed}");
        assert!(table(&typing.to_network().unwrap().unwrap()).unwrap() == expected, "seed {seed}");
        assert_eq!(typing.flow().unwrap(), expected.flow());
        nodes = [nodes[0] + typing.node_count(), nodes[1] + network.node_count()];
    }
    assert!(nodes[1] > 2000 && 2 * nodes[0] < nodes[1], "{nodes:?}");
}

#[test]
fn a_strong_core_collapses_to_a_node() {
    let mut builder = Shape::strip(30, 30).builder();
    for arc in Shape::strip(30, 30).lines(1).draft().arcs() {
        builder.arc(arc.from().unwrap(), arc.to().unwrap(), -1000..=1000);
    }
    for port in 0..100 {
        builder.port(&format!("p{port}"), Direction::Both, NodeId::new(9 * port), -9..=9);
    }
    assert_eq!(compact(&builder.build().unwrap()).unwrap().node_count(), 1);
}

#[test]
fn every_mix_of_forms_composes_to_the_oracles_types() {
    let mut feasible = 0;
    for seed in 0..150 {
        let network = with_node_capacity(awkward_of_size(seed, 6, 13, 2), seed);
        let Ok(split) = Split::balanced(&network, 2 + seed as usize % 4) else { continue };
        let assembly = mixed(&split, &mut Rng::with_seed(seed));
        let expected = oracle::types_by_cuts(&network);
        feasible += usize::from(expected.is_some());
        for solver in solvers() {
            let composed = solver.compose(&assembly).unwrap().into_result().ok();
            assert_eq!(composed.map(|it| all_types(&network, &it)), expected, "seed {seed}");
        }
    }
    assert!(feasible > 60, "{feasible}");
}

#[test]
fn every_mix_of_a_meshes_parts_gives_its_typing_or_one_conflict() {
    let (mut feasible, mut conflicts) = (0, 0);
    for seed in 0..90 {
        let (mut network, mut rng) = (mesh(seed, 5), Rng::with_seed(seed));
        for node in (0..seed as usize % 4).map(|it| NodeId::new(7 * it)) {
            let supply = rng.i32(-25..25);
            network.set_supply(node, Interval::try_from(supply..=supply).ok());
        }
        let split = Split::balanced(&network, rng.usize(3..12)).unwrap();
        let expected = table(&network).map(|typing| all_types(&network, &typing));
        let mut reasons = Vec::new();
        for solver in solvers() {
            let assembly = mixed(&split, &mut rng);
            let small = solver.compose_compact(&assembly).unwrap();
            let outcomes = [
                solver.compose(&assembly).unwrap(),
                solver.live_assembly(&assembly).unwrap().typing().unwrap(),
                small.map(|typing| solver.tabulate(&typing).unwrap()),
            ];
            for outcome in outcomes.map(Outcome::into_result) {
                assert_eq!(
                    outcome.as_ref().ok().map(|it| all_types(&network, it)),
                    expected,
                    "seed {seed}"
                );
                reasons.extend(outcome.err());
            }
        }
        assert!(
            reasons.iter().all(|it| *it == reasons[0] && it.shortfall().is_positive()),
            "seed {seed}"
        );
        feasible += usize::from(expected.is_some());
        conflicts += usize::from(reasons.first().is_some_and(|it| it.witness().is_none()));
    }
    assert!(feasible > 30 && conflicts > 3, "{feasible} {conflicts}");
}

/// Five ports, whose first four break Ingleton's inequality: no network has this table.
fn unrealisable(names: [String; 5]) -> Typing {
    let rank = |set: usize| match (set & 15, (set & 15).count_ones()) {
        (0b1100, _) | (_, 3..) => 4,
        (_, 2) => 3,
        (_, count) => 2 * count,
    };
    let cuts = (0..32).map(|set| Amount::from(if set < 16 { rank(set) } else { 0 })).collect();
    let component = Component::from_cuts((0..5).collect(), cuts).unwrap().into_result().unwrap();
    let ports = names.map(|name| PortLabel::new(name, Direction::Both));
    Typing::from_components(ports.into(), vec![component]).unwrap()
}

#[test]
fn a_torus_of_tables_that_no_network_has_composes_in_little_memory() {
    let torus = |side: usize| {
        let mut assembly = Assembly::new();
        for cell in 0..side * side {
            let [right, down] = [(cell + 1) % (side * side), (cell + side) % (side * side)];
            let last = if cell < 2 { format!("open{cell}") } else { format!("z{}", cell / 2) };
            let names = [
                format!("x{cell}"),
                format!("y{cell}"),
                format!("x{right}"),
                last,
                format!("y{down}"),
            ];
            assembly.add_owned(cell.to_string(), unrealisable(names));
        }
        assembly
    };
    let one = unrealisable(["a", "b", "c", "d", "e"].map(String::from));
    assert!(matches!(Solver::new().realize(&one).unwrap(), Realization::Impossible(_)));
    let [auto, tables, flows] = solvers().map(|solver| solver.compose(&torus(2)).unwrap());
    assert!(auto == tables && tables == flows);
    let wide =
        Solver::new().max_memory(1 << 20).compose(&torus(20)).unwrap().into_result().unwrap();
    assert_eq!(wide.ports().len(), 2);
}

#[test]
fn a_wide_check_finds_the_room_that_the_table_does() {
    let mut counts = [0, 0];
    for seed in 0..40 {
        let (network, mut rng) = (mesh(5 * seed, 13), Rng::with_seed(seed));
        let Some(expected) = table(&network) else { continue };
        let split = Split::balanced(&network, 6).unwrap();
        let mix =
            Solver::new().compose_compact(&mixed(&split, &mut rng)).unwrap().into_result().unwrap();
        let own = mix.port_types().unwrap();
        for (port, range) in mix.ports().iter().zip(&own) {
            assert_eq!(range, &expected.type_of([port.name()]).unwrap(), "seed {seed}");
        }
        for share in [2, 5, 13] {
            let ports = mix.ports().iter().zip(&own).filter(|_| rng.usize(..13) < share);
            let nearest = |range: &Interval| {
                Amount::from(1).clamp(range.lower().clone(), range.upper().clone())
            };
            let values: Assignment = ports
                .map(|(it, range)| (it.name(), it.direction().inward(nearest(range))))
                .collect();
            let room = expected.check(&values).unwrap().tightest().map(Constraint::room);
            let direct = Solver::new().check(&network, std::slice::from_ref(&values)).unwrap();
            for verdict in [mix.check(&values).unwrap(), direct.into_result().unwrap().remove(0)] {
                assert_eq!(verdict.tightest().map(Constraint::room), room, "seed {seed}: {values}");
                counts[usize::from(verdict.is_satisfied())] += 1;
            }
        }
    }
    assert!(counts.iter().all(|&count| count > 20), "{counts:?}");
}

/// The network beside a node of 25 ports, which puts it past what tables compare.
fn beside_a_star(network: &Network) -> Network {
    let mut builder = network.clone().into_builder();
    (0..25)
        .for_each(|port| _ = builder.port(&format!("ray{port}"), Direction::Both, "star", 0..=1));
    builder.build().unwrap()
}

#[test]
fn a_wide_comparison_agrees_with_the_tables() {
    let (solver, mut counts) = (Solver::new(), [0, 0]);
    for seed in 0..45 {
        let (old, mut rng) = (mesh(5 * seed + 1, 14), Rng::with_seed(seed));
        let mut new = old.clone();
        for _ in 0..rng.usize(1..4) {
            let arc = new.arc(ArcId::new(rng.usize(..new.declared_arcs().len())));
            let change = Interval::try_from(-rng.i32(0..3)..=rng.i32(0..9)).unwrap();
            new.set_bounds(arc.id(), arc.bounds() + &change);
        }
        let Some(tables) = table(&old).zip(table(&new)) else { continue };
        let (old, new) = (beside_a_star(&old), beside_a_star(&new));
        for ((old, new), (first, second)) in
            [((&old, &new), (&tables.0, &tables.1)), ((&new, &old), (&tables.1, &tables.0))]
        {
            let expected = Comparison::angelic(first, second).unwrap();
            let [small_old, small_new] = [old, new].map(|it| compact(it).unwrap());
            for found in [solver.compare(old, new), solver.compare(&small_old, &small_new)] {
                let found = found.unwrap().into_result().unwrap();
                assert_eq!(found.is_substitutable(), expected.is_substitutable(), "seed {seed}");
                assert!(found.equality().is_none_or(|it| it == expected.is_equal()), "seed {seed}");
                if let Some(witness) = found.witness() {
                    let carries = [&small_old, &small_new]
                        .map(|it| it.check(witness).unwrap().is_satisfied());
                    assert_eq!(carries, [true, false], "seed {seed}");
                }
                counts[usize::from(found.is_substitutable())] += 1;
            }
        }
    }
    assert!(counts.iter().all(|&count| count > 12), "{counts:?}");
}

#[test]
fn a_wide_comparison_stops_at_its_deadline() {
    let network = beside_a_star(&Network::default());
    let late = Solver::new().deadline(Instant::now() - Duration::from_millis(1));
    assert!(matches!(late.compare(&network, &network), Err(Error::DeadlinePassed)));
}

#[test]
#[cfg(feature = "cost")]
fn parts_with_costs_compose_to_the_oracles_least_cost() {
    let (solver, mut priced_out) = (Solver::new(), 0);
    for seed in 0..60 {
        let network = costs::priced(&awkward_on(seed, &Shape::strip(3, 5), 3), seed);
        let mut assembly = Assembly::new();
        let parts = Split::balanced(&network, 2 + seed as usize % 5).unwrap();
        for part in parts.parts() {
            match solver.compact_with_costs(part.network()).unwrap() {
                Outcome::Feasible(typing) => assembly.add_owned(part.name(), typing),
                Outcome::Infeasible(_) => assembly.add(part.name(), part.network()),
            };
        }
        let composed = solver.compose_compact(&assembly).unwrap().into_result().ok();
        let found = composed.map(|typing| {
            let small = typing.to_network().unwrap().unwrap();
            assert_eq!(
                all_types(&network, &table(&small).unwrap()),
                all_types(&network, &table(&network).unwrap())
            );
            let cheapest = solver.cost(&small, &portflow::CostQuery::cheapest()).unwrap();
            cheapest.into_result().unwrap().cost().to_f64()
        });
        let expected = costs::least_cost(&network, None);
        assert_eq!(found.is_some(), expected.is_some(), "seed {seed}");
        for (found, expected) in found.into_iter().zip(expected) {
            assert!(
                found == expected || (found - expected).abs() < 1e-6,
                "seed {seed}: {found}, {expected}"
            );
            priced_out += usize::from(found.is_finite());
        }
    }
    assert!(priced_out > 20, "{priced_out}");
}

#[test]
fn a_wide_network_reduces() {
    let mut feasible = 0;
    for seed in 0..12 {
        let network = mesh(5 * seed, 30);
        let Ok(small) = Solver::new().reduce(&network).unwrap().into_result() else { continue };
        feasible += 1;
        let mut rng = Rng::with_seed(seed);
        let sets: Vec<_> = (0..20).map(|_| common::set_of(rng.usize(..1 << 30))).collect();
        let [given, made] = [&network, &small].map(|it| Solver::new().types(it, &sets).unwrap());
        assert_eq!(given, made, "seed {seed}");
    }
    assert!(feasible > 4, "{feasible}");
}
