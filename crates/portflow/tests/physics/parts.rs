//! Equivalents, joined parts and comparisons, against the linear program of the whole.

use fastrand::Rng;
use portflow::physics::{Error, Excess};
use portflow::{
    Amount, ArcId, Assembly, Assignment, Direction, Field, Interval, Network, PortSet, Scenario,
    Solver, Split, port_labels,
};

use crate::oracle::{Demands, Laws};
use crate::questions::{assert_same, ends, found, on_seeds};
use crate::samples::{grid, number};

/// A meshed grid, of whose limits only some can bind. Its ports are `a`, `b` and `c`.
fn meshed(seed: u64) -> Network {
    let (rng, mut builder) = (&mut Rng::with_seed(seed), Network::builder());
    let count = rng.usize(6..14);
    let nodes: Vec<_> = (0..count).map(|node| builder.node(node.to_string())).collect();
    for line in 1..count + count / 2 {
        let to = if line < count { line } else { rng.usize(1..count) };
        let rating = rng.choice([9, 14, 60, 500, 500]).unwrap();
        let arc = builder.arc(nodes[rng.usize(..to)], nodes[to], -rating..=rating);
        let reactance = rng.choice(["0.1", "0.2", "0.3", "0.45", "0.7", "-0.0317"]).unwrap();
        builder.field(arc, Field::Reactance, number(reactance));
        if rng.u8(..8) == 0 {
            builder.field(arc, Field::Shift, number("0.2"));
        }
    }
    for &node in &nodes {
        match rng.u8(..6) {
            0 => builder.supply(node, 0..=rng.i32(2..9)),
            1 | 2 => builder.supply(node, -2..=-2),
            _ => {}
        }
    }
    for (name, direction) in [("a", Direction::In), ("b", Direction::Out), ("c", Direction::Both)] {
        let lower = if direction == Direction::Both { -9 } else { 0 };
        builder.port(name, direction, nodes[rng.usize(..count)], lower..=30);
    }
    builder.build().unwrap()
}

/// Holds the types and two costs of `ours` to those of the oracle on `whole`, and says whether that has a flow.
fn behaves_as(ours: Option<&Network>, whole: &Network, seed: u64) -> bool {
    let (laws, solver) = (Laws::new(whole, Demands::Met), Solver::new());
    for mask in 1..8 {
        let members = || (0..3).filter(move |port| mask >> port & 1 == 1);
        let range = ours.and_then(|ours| {
            let set = PortSet::named(&port_labels(ours), members().map(|it| ["a", "b", "c"][it]));
            found(solver.physics(ours).types(&[set.unwrap()], &Assignment::default()))
        });
        let sum = members().flat_map(|port| laws.ports[port].clone()).collect();
        assert_same(range.map(|it| ends(&it[0])), laws.range(&sum), (seed, mask));
    }
    for at in [Assignment::default(), Assignment::from_iter([("a", 3), ("b", 2)])] {
        let cost = |network| {
            let best = found(solver.physics(network).cost(&Scenario::default().at(at.clone())));
            best.map(|best| [best.value()])
        };
        assert_same(ours.and_then(cost), cost(whole), (seed, "cost"));
    }
    laws.range(&laws.ports[0]).is_some()
}

fn equivalent(network: &Network) -> Option<Network> {
    found(Solver::new().physics(network).equivalent(true)).map(|it| (**it.network()).clone())
}

fn joined<'a>(parts: impl IntoIterator<Item = &'a Network>) -> Network {
    let mut assembly = Assembly::new();
    parts.into_iter().for_each(|part| _ = assembly.add("part", part));
    Solver::new().join(&assembly).unwrap()
}

fn pieces(network: &Network, count: usize) -> Vec<Network> {
    let split = Split::balanced_under_physics(network, count.min(network.declared_nodes().len()));
    split.unwrap().parts().iter().map(|part| part.network().clone()).collect()
}

#[test]
fn an_equivalent_behaves_as_its_network_and_is_smaller() {
    on_seeds(0..150, |seed, network, _| behaves_as(equivalent(network).as_ref(), network, seed));
    let (mut before, mut after) = (0, 0);
    for (seed, network) in (0..60).map(|seed| (seed, meshed(seed))) {
        let small = equivalent(&network);
        if behaves_as(small.as_ref(), &network, seed) {
            before += network.node_count();
            after += small.unwrap().node_count();
        }
    }
    assert!(before > 200 && 4 * after < 3 * before, "{before} nodes became {after}");
}

#[test]
fn a_long_ladder_between_unbounded_ports_keeps_only_the_lines_that_bind() {
    let (mut builder, solver) = (Network::builder(), Solver::new());
    let nodes: Vec<_> = (0..4_000).map(|node| builder.node(node.to_string())).collect();
    let rails = (2..nodes.len()).map(|to| (to - 2, to));
    for (from, to) in rails.chain((1..nodes.len()).step_by(2).map(|to| (to - 1, to))) {
        let rating = if from == 2_000 && to == 2_002 { 7 } else { 100 };
        let arc = builder.arc(nodes[from], nodes[to], -rating..=rating);
        builder.field(arc, Field::Reactance, number("0.1"));
    }
    builder.supply(nodes[3_000], -4..=-4);
    builder.port("a", Direction::Both, nodes[0], ..);
    builder.port("b", Direction::Both, nodes[3_999], ..);
    let small = found(solver.physics(&builder.build().unwrap()).reduce()).unwrap();
    assert!(small.node_count() <= 4, "{} nodes are left", small.node_count());
    // Far from the ends, each rail carries half of what enters.
    let types = solver.physics(&small).types(&[PortSet::from_iter([0])], &Assignment::default());
    assert_same(Some(ends(&found(types).unwrap()[0])), Some([-14.0, 14.0]), "the ladder");
}

#[test]
fn the_equivalents_of_parts_join_to_the_whole() {
    let joins = |seed: u64, whole: &Network| {
        let parts = pieces(whole, 2 + seed as usize % 3);
        let parts: Option<Vec<_>> = parts.iter().map(equivalent).collect();
        behaves_as(parts.and_then(|parts| equivalent(&joined(&parts))).as_ref(), whole, seed)
    };
    on_seeds(0..200, |seed, network, _| joins(seed, network));
    on_seeds(0..60, |seed, _, _| joins(seed, &meshed(seed)));
}

fn beyond(old: &Network, new: &Network) -> Option<Option<Excess>> {
    found(Solver::new().physics(old).excess_over(new))
}

/// One line has half or twice its rating, or half its reactance.
fn changed(network: &Network, seed: u64) -> Network {
    let lines =
        network.arcs().filter(|it| it.port().is_none() && it.field(Field::Reactance).is_some());
    let (lines, rng) = (Vec::from_iter(lines), &mut Rng::with_seed(seed));
    let mut changed = network.clone();
    if let Some(line) = rng.choice(lines) {
        let times = |amount: &Amount, by| amount.checked_div(&number(by)).unwrap_or(amount.clone());
        match rng.choice(["2", "0.5", ""]).unwrap() {
            "" => {
                let half = times(line.field(Field::Reactance).unwrap(), "2");
                changed.set_field(line.id(), Field::Reactance, Some(half));
            }
            by => {
                let [lower, upper] = [line.bounds().lower(), line.bounds().upper()];
                let bounds = Interval::new(times(lower, by), times(upper, by));
                changed.set_bounds(line.id(), bounds.unwrap());
            }
        }
    }
    changed
}

#[test]
fn a_comparison_agrees_with_the_ranges_in_many_directions() {
    let mut verdicts = [0; 2];
    for (seed, old) in (0..160).map(|it| (it, if it % 2 == 0 { meshed(it) } else { grid(it) })) {
        let new = changed(&old, seed);
        let Some(excess) = beyond(&old, &new) else { continue };
        verdicts[usize::from(excess.is_some())] += 1;
        if let Some(excess) = excess {
            let missed = |network| {
                let verdicts = Solver::new()
                    .physics(network)
                    .check_batch(std::slice::from_ref(excess.values()));
                found(verdicts).unwrap()[0].excess().to_f64()
            };
            assert!(missed(&old) < 1e-7 && missed(&new) > 1e-6, "{seed}");
            continue;
        }
        let rng = &mut Rng::with_seed(seed);
        for _ in 0..12 {
            let weights = [(); 3].map(|()| rng.f64() - 0.5);
            let [old, new] = [&old, &new].map(|network| {
                let laws = Laws::new(network, Demands::Met);
                let terms = laws.ports.iter().zip(weights);
                let sum = terms.flat_map(|(port, by)| crate::oracle::times(port, by)).collect();
                laws.range(&sum).unwrap()
            });
            assert!(new[0] < old[0] + 1e-5 && old[1] - 1e-5 < new[1], "{seed}: {old:?}, {new:?}");
        }
    }
    assert!(verdicts.iter().all(|&count| count >= 12), "{verdicts:?}");
}

#[test]
fn a_part_and_its_equivalent_replace_each_other() {
    on_seeds(0..60, |seed, _, _| {
        let part = pieces(&meshed(seed), 2).swap_remove(0);
        let Some(small) = equivalent(&part) else { return false };
        assert_eq!(
            [beyond(&part, &small), beyond(&small, &part)],
            [Some(None), Some(None)],
            "{seed}"
        );
        true
    });
}

/// A line between two ports that are lines too.
fn corridor(reactance: &str, rating: i32) -> Network {
    let mut builder = Network::builder();
    let line = builder.arc("west", "east", -rating..=rating);
    builder.field(line, Field::Reactance, number(reactance));
    for name in ["west", "east"] {
        let port = builder.port(name, Direction::Both, name, -100..=100);
        builder.field(port, Field::Reactance, 0);
    }
    builder.build().unwrap()
}

#[test]
fn a_doubled_line_cannot_replace_a_single_one_where_angles_are_tied() {
    let single = corridor("0.2", 10);
    assert_eq!(beyond(&single, &corridor("0.2", 20)), Some(None));
    let excess = beyond(&single, &corridor("0.1", 20)).unwrap().unwrap();
    let [values, angles] = [excess.values(), excess.angles()].map(|it| {
        ["west", "east"].map(|name| it.iter().find(|it| it.0 == name).unwrap().1.to_f64())
    });
    assert!((angles[0] - angles[1] - 0.2 * values[0]).abs() < 1e-9 && values[0] != 0.0);

    // A controllable port ties no angle, so only the flows count.
    let loose = |mut network: Network| {
        network.set_field(ArcId::new(2), Field::Reactance, None);
        network
    };
    assert_eq!(beyond(&loose(single.clone()), &loose(corridor("0.1", 20))), Some(None));
    assert_eq!(beyond(&single, &loose(single.clone())), Some(None));
    assert!(beyond(&loose(single.clone()), &single).unwrap().is_some());
}

/// A chain of lines with a port and a plant at each node. The part that is `pooled` has one plant for all.
fn chain(nodes: i32, is_pooled: bool) -> Network {
    let mut builder = Network::builder();
    for node in 0..nodes {
        builder.port(&format!("p{node}"), Direction::Both, node.to_string(), -4..=4);
        if node > 0 {
            let line = builder.arc((node - 1).to_string(), node.to_string(), -99..=99);
            builder.field(line, Field::Reactance, 1);
        }
        builder.supply(if is_pooled { 0 } else { node }.to_string(), 0..=1);
    }
    builder.build().unwrap()
}

#[test]
fn unlike_parts_are_decided_at_few_ports_and_never_guessed_at_many() {
    assert_eq!(beyond(&chain(3, false), &chain(3, true)), Some(None));
    assert_eq!(beyond(&chain(3, true), &chain(3, false)), Some(None));
    let (old, new, solver) = (chain(12, false), chain(12, true), Solver::new());
    assert!(matches!(solver.physics(&old).excess_over(&new), Err(Error::Undecided)));
}

#[test]
fn the_angle_across_an_open_port_is_limited() {
    let mut part = corridor("0.2", 50);
    part.set_field(ArcId::new(1), Field::Reactance, Some(number("0.1")));
    part.set_field(ArcId::new(1), Field::AngleMax, Some(number("2")));
    let sets = [PortSet::from_iter([0])];
    let types = found(Solver::new().physics(&part).types(&sets, &Assignment::default()));
    assert_eq!(ends(&types.unwrap()[0]), [-50.0, 20.0]);
}

#[test]
fn a_network_beside_an_equivalent_behaves_as_the_whole() {
    on_seeds(0..120, |seed, whole, _| {
        // A capacity beyond a cut sees only the net flow of an arc that burns, so that bound is looser.
        let is_limited = |node| whole.node_capacity(whole.declared_node(node)).is_some();
        let may_burn = |arc: portflow::Arc<'_>| {
            arc.field(Field::Efficiency).is_some()
                && arc.is_reversible()
                && arc.to().is_some_and(is_limited)
        };
        if whole.arcs().any(may_burn) {
            return false;
        }
        let parts = pieces(whole, 3);
        let others: Option<Vec<_>> = parts[1..].iter().map(equivalent).collect();
        let beside = others.map(|others| {
            let named = Vec::from_iter(others.iter().map(|it| ("other", it)));
            Solver::new().beside_under_physics(("own", &parts[0]), &named).unwrap()
        });
        behaves_as(beside.as_ref(), whole, seed)
    });
}
