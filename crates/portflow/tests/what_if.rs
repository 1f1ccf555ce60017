//! Live typings, outages, upgrades and reductions, each against solving afresh.
#![expect(deprecated, reason = "the released forms call the new ones, so this tests both")]

mod common;

use common::solvers;
use fastrand::Rng;
use portflow::{
    Amount, ArcId, Assembly, Assignment, Direction, Edit, Error, Interval, Loss, Network, NodeId,
    Outcome, Realization, Solver, Split, pinned,
};
use portflow_testkit::{Shape, awkward, awkward_of_size, awkward_on};

fn varied(seed: u64) -> Network {
    let ports = 2 + seed as usize % 4;
    match seed % 8 {
        0 => awkward_on(seed, &Shape::strip(3, 30).shuffled(seed), ports),
        1 => awkward_on(seed, &Shape::outerplanar(seed, 60), ports),
        2 => awkward_on(seed, &Shape::tree(seed, 50), ports),
        3 => awkward_of_size(seed, 10, 30, 8),
        _ => awkward(seed),
    }
}

fn random_bounds(rng: &mut Rng) -> Interval {
    let upper: Amount = match rng.u8(..40) {
        0 => Amount::INFINITY,
        1 => "22/7".parse().unwrap(),
        2 => (1_i128 << rng.u32(20..126)).into(),
        _ => rng.u8(2..12).into(),
    };
    let lower =
        [Amount::ZERO, Amount::ZERO, -&upper, -&upper, -&upper, 2.into()][rng.usize(..6)].clone();
    Interval::new(lower, upper).unwrap()
}

fn random_edit(network: &Network, rng: &mut Rng) -> Edit {
    let arc = ArcId::new(rng.usize(..network.arc_count()));
    match rng.u8(..10) {
        0 => Edit::Supply(NodeId::new(rng.usize(..network.node_count())), random_bounds(rng)),
        1 => Edit::Lose(arc),
        2 | 3 => Edit::Restore(arc),
        _ => Edit::Bounds(arc, random_bounds(rng)),
    }
}

#[test]
fn a_live_typing_equals_a_fresh_one_after_every_batch() {
    let mut recoveries = 0;
    for seed in (0..120).filter(|&seed| varied(seed).arc_count() > 0) {
        for solver in solvers() {
            let (mut rng, mut live) = (Rng::with_seed(seed), solver.live(varied(seed)).unwrap());
            for step in 0..25 {
                let was_feasible = live.is_feasible();
                let edits: Vec<Edit> = (0..[1, 1, 3, 20][step % 4])
                    .map(|_| random_edit(live.network(), &mut rng))
                    .collect();
                live.update(edits).unwrap();
                assert!(
                    live.typing().unwrap() == Solver::new().typing(live.network()).unwrap(),
                    "seed {seed}, step {step}"
                );
                recoveries += usize::from(!was_feasible && live.is_feasible());
            }
        }
    }
    assert!(recoveries > 100, "{recoveries}");
}

#[test]
fn a_lost_arc_keeps_its_bounds_and_a_refused_batch_changes_nothing() {
    let network = Shape::strip(2, 5).network(1);
    let mut live = Solver::new().live(network.clone()).unwrap();
    let (arc, before) = (ArcId::new(3), live.typing().unwrap());
    let too_fine = format!("0.{}1", "0".repeat(5_000)).parse::<Amount>().unwrap();
    let refused = live.update([
        Edit::Lose(ArcId::new(0)),
        Edit::Bounds(arc, (Amount::ZERO..=too_fine).try_into().unwrap()),
    ]);
    assert!(matches!(refused, Err(Error::Number(_))));
    assert!(matches!(
        live.update([Edit::Lose(arc), Edit::Lose(ArcId::new(99))]),
        Err(Error::UnknownId)
    ));
    assert!(live.network() == &network && live.typing().unwrap() == before);

    let wider = Interval::try_from(0..=77).unwrap();
    live.update([Edit::Lose(arc), Edit::Lose(arc), Edit::Bounds(arc, wider.clone())]).unwrap();
    assert_eq!(live.network().arc(arc).bounds(), &Interval::ZERO);
    live.update([Edit::Restore(arc), Edit::Restore(ArcId::new(0))]).unwrap();
    assert_eq!(live.network().arc(arc).bounds(), &wider);
    assert_eq!(live.network().arc(ArcId::new(0)).bounds(), network.arc(ArcId::new(0)).bounds());
}

fn fresh_range(network: &Network, at: &Assignment) -> Option<Interval> {
    let network = pinned(network, at).unwrap().into_result().ok()?;
    Some(Solver::new().flow_range(&network).unwrap().into_result().ok()?.unwrap_or(Interval::ZERO))
}

fn without(network: &Network, loss: Loss) -> Network {
    let mut damaged = network.clone();
    for arc in network.arcs() {
        let touches =
            [arc.from(), arc.to()].into_iter().flatten().any(|node| loss == Loss::Node(node));
        if touches || loss == Loss::Arc(arc.id()) {
            damaged.set_bounds(arc.id(), Interval::ZERO);
        }
    }
    if let Loss::Node(node) = loss {
        damaged.set_supply(node, None);
    }
    damaged
}

#[test]
fn each_outage_equals_a_fresh_solve() {
    let mut harmful = 0;
    for seed in 0..240 {
        let network =
            if seed % 10 == 9 { Shape::planar(seed, 6, 0.8).network(seed) } else { varied(seed) };
        let at: Assignment =
            network.ports().take(usize::from(seed % 3 == 0)).map(|port| (port.name(), 1)).collect();
        for outages in [Solver::arc_outages, Solver::node_outages] {
            let [auto, tables, flows] =
                solvers().map(|solver| outages(&solver, &network, &at).unwrap().into_result().ok());
            assert!(auto == tables && auto == flows, "seed {seed}");
            assert_eq!(auto.as_ref().map(|all| all.intact().clone()), fresh_range(&network, &at));
            for row in auto.iter().flat_map(|all| all.rows()) {
                assert_eq!(
                    row.flow(),
                    fresh_range(&without(&network, row.loss()), &at).as_ref(),
                    "seed {seed}"
                );
            }
            harmful += auto.map_or(0, |all| all.worst_first().len());
        }
    }
    assert!(harmful > 300, "{harmful}");
}

#[test]
fn upgrades_are_exactly_the_arcs_that_help_alone() {
    let mut found = 0;
    for seed in 0..300 {
        let network = varied(seed);
        let Outcome::Feasible(upgrades) = Solver::new().upgrades(&network).unwrap() else {
            continue;
        };
        let most = |network: &Network| {
            fresh_range(network, &Assignment::default()).unwrap().upper().clone()
        };
        let before = most(&network);
        for arc in network.arcs() {
            let lower = if arc.bounds().lower().is_negative() {
                Amount::NEG_INFINITY
            } else {
                arc.bounds().lower().clone()
            };
            let mut upgraded = network.clone();
            upgraded.set_bounds(arc.id(), (lower..).try_into().unwrap());
            let gain = most(&upgraded).checked_sub(&before).filter(Amount::is_positive);
            assert_eq!(
                upgrades.iter().find(|up| up.arc() == arc.id()).map(|up| up.gain()),
                gain.as_ref(),
                "seed {seed}"
            );
        }
        found += upgrades.len();
    }
    assert!(found > 80, "{found}");
}

#[test]
fn a_reduced_network_is_small_and_has_the_same_typing() {
    for seed in 0..300 {
        let network = if seed % 20 == 0 {
            awkward_on(seed, &Shape::planar(seed, 15, 0.9), 4)
        } else {
            varied(seed)
        };
        let Outcome::Feasible(small) = Solver::new().reduce(&network).unwrap() else { continue };
        assert!(
            Solver::new().typing(&small).unwrap() == Solver::new().typing(&network).unwrap(),
            "seed {seed}"
        );
        assert!(
            network.ports().len() > 4 || small.node_count() <= 12,
            "seed {seed}: {}",
            small.node_count()
        );
    }
}

#[test]
fn every_typing_of_three_ports_is_realized() {
    let mut with_ground = 0;
    for seed in 0..400 {
        let mut network =
            awkward_of_size(seed, 6, 12, 1 + seed as usize % 8 / 3 + usize::from(seed % 8 == 5));
        if seed % 2 == 1 {
            let mut rng = Rng::with_seed(seed);
            (0..3).for_each(|node| {
                network.set_supply(NodeId::new(node), Some(random_bounds(&mut rng)))
            });
        }
        let Outcome::Feasible(typing) = Solver::new().typing(&network).unwrap() else { continue };
        let Realization::Network(small) = Solver::new().realize(&typing).unwrap() else {
            panic!("seed {seed}")
        };
        with_ground += usize::from(typing.components().iter().any(|part| part.cuts().len() == 16));
        assert!(Solver::new().typing(&small).unwrap() == Outcome::Feasible(typing), "seed {seed}");
    }
    assert!(with_ground > 50, "{with_ground}");
}

#[test]
fn five_ports_need_the_network() {
    let mut builder = Network::builder();
    ["a", "b", "c", "d", "e"]
        .iter()
        .for_each(|name| _ = builder.port(name, Direction::Both, "hub", -1..=1));
    let typing = Solver::new().typing(&builder.build().unwrap()).unwrap().into_result().unwrap();
    assert_eq!(Solver::new().realize(&typing).unwrap(), Realization::Undecided);
}

#[test]
fn a_live_assembly_equals_a_fresh_one_after_every_swap() {
    let mut feasible = 0;
    for seed in 0..40 {
        let mut rng = Rng::with_seed(seed);
        let Ok(split) = Split::balanced(&awkward_on(seed, &Shape::strip(2, 16), 3), 8) else {
            continue;
        };
        let mut parts: Vec<Network> =
            split.parts().iter().map(|part| part.network().clone()).collect();
        fn assembled(parts: &[Network]) -> Assembly<'_> {
            let mut assembly = Assembly::new();
            parts
                .iter()
                .enumerate()
                .for_each(|(index, part)| _ = assembly.add(index.to_string(), part));
            assembly
        }
        let mut live = Solver::new().live_assembly(&assembled(&parts)).unwrap();
        for step in 0..20 {
            let position = rng.usize(..parts.len());
            let mut part = split.parts()[position].network().clone();
            part.set_bounds(ArcId::new(rng.usize(..part.arc_count())), random_bounds(&mut rng));
            part.set_supply(NodeId::new(0), (step % 5 == 0).then(|| random_bounds(&mut rng)));
            live.swap(position, &part).unwrap();
            parts[position] = part;
            let fresh = Solver::new().compose(&assembled(&parts)).unwrap();
            feasible += usize::from(matches!(fresh, Outcome::Feasible(_)));
            assert!(live.typing().unwrap() == fresh, "seed {seed}, step {step}");
        }
        // A copy of one part in another's place puts some name in three parts.
        let before = live.typing().unwrap();
        assert!(live.swap(0, &parts[3]).is_err() && live.swap(99, &parts[3]).is_err());
        assert!(live.typing().unwrap() == before);
    }
    assert!(feasible > 300, "{feasible}");
}

#[test]
fn edits_at_a_node_capacity_are_kept_or_refused() {
    let mut builder = Network::builder();
    builder.port("in", Direction::In, "a", 0..);
    builder.port("out", Direction::Out, "b", 0..);
    builder.arc("a", "b", 0..=9);
    builder.node_capacity("a", 4);
    let network = builder.build().unwrap();
    let capacity = Solver::new().upgrades(&network).unwrap().into_result().unwrap()[0].arc();
    let joint = network.ports().next().unwrap().node();
    let plumbing = network.arcs().last().unwrap().id();
    let range = |lower: i32, upper: i32| Interval::try_from(lower..=upper).unwrap();

    let mut live = Solver::new().live(network).unwrap();
    for refused in [Edit::Lose(plumbing), Edit::Bounds(capacity, range(1, 7))] {
        assert!(matches!(live.update([refused]), Err(Error::AuxiliaryArc)));
    }
    live.update([Edit::Bounds(capacity, range(0, 7)), Edit::Supply(joint, range(-2, -2))]).unwrap();
    let rebuilt = live.network().clone().into_builder().build().unwrap();
    for typing in [live.typing(), Solver::new().typing(&rebuilt)] {
        assert_eq!(typing.unwrap().into_result().unwrap().flow(), Some(range(2, 7)));
    }
}
