//! One network: types, proofs, checks, comparisons and limits.

use fastrand::Rng;
use portflow::{
    Amount, ArcId, Assignment, Cancellation, Contingency, Direction, Error, Interval, LostArc,
    Network, NodeId, Solver, verify,
};
use portflow_testkit::{Shape, scaled};

use crate::brute::{Ends, by_oracle, by_typings, mask_of, medium, set_of, small, solver};

/// Tells how many ends needed all the losses.
fn assert_guarantees(network: &Network, losses: usize, expected: &Ends, seed: u64) -> usize {
    let solver = solver(seed);
    let survivor = match solver.survive(network, losses).unwrap().into_result() {
        Ok(survivor) => survivor,
        Err(breakdown) => {
            assert_eq!(*expected, None, "{seed}");
            let damaged = LostArc::close_in(breakdown.lost(), network);
            assert!(
                breakdown.lost().len() <= losses
                    && solver.types(&damaged, &[]).unwrap().into_result().is_err(),
                "{seed}"
            );
            return 0;
        }
    };
    let expected = expected.as_ref().unwrap_or_else(|| panic!("{seed}: some losses leave no flow"));
    let mut types = survivor.types().unwrap();
    let spanning = set_of(seed as usize % expected.len());
    types.push((spanning.clone(), survivor.type_of(&spanning).unwrap()));
    for (at, (set, found)) in types.iter().enumerate() {
        assert_eq!([found.min(), found.max()], expected[mask_of(set)].each_ref(), "{seed} {set:?}");
        if types.len() < 20 || at % 13 == 0 {
            solver
                .guarantee_cuts(network, set, found, losses)
                .unwrap_or_else(|it| panic!("{seed} {set:?}: {it}"));
        }
    }
    types.iter().filter(|(_, it)| it.max_lost().len() == losses).count()
}

#[test]
fn small_networks_equal_the_oracle() {
    let mut deepest = [0; 3];
    for seed in 0..390 {
        let (network, at) = (small(seed), seed as usize / 4 % 3);
        deepest[at] += assert_guarantees(&network, at + 1, &by_oracle(&network, at + 1), seed);
    }
    assert!(deepest.iter().all(|&count| count > 5), "{deepest:?}");
}

#[test]
fn larger_networks_equal_a_typing_for_each_choice_of_losses() {
    let mut deepest = [0; 3];
    for seed in 0..120 {
        let losses = [1, 2, 1, 2, 3][seed as usize % 5];
        let network = medium(seed, if losses < 3 { 2 + seed as usize % 7 } else { 3 });
        let network =
            if seed % 11 == 0 { scaled(&network, &"7e40".parse().unwrap()) } else { network };
        deepest[losses - 1] +=
            assert_guarantees(&network, losses, &by_typings(&network, losses), seed);
    }
    assert!(deepest.iter().all(|&count| count > 5), "{deepest:?}");
}

fn grid(seed: u64, side: usize, ports: usize) -> Network {
    let mut builder = Shape::planar(seed, side, 0.9).lines(seed);
    for port in 0..ports {
        builder.port(
            &format!("p{port}"),
            Direction::Both,
            NodeId::new(port * 7 % (side * side)),
            ..,
        );
    }
    builder.build().unwrap()
}

#[test]
fn meshes_with_many_ports_equal_a_typing_for_each_loss() {
    for seed in [2, 3, 4] {
        let network = grid(seed, 6, 8 + seed as usize % 3);
        assert!(assert_guarantees(&network, 1, &by_typings(&network, 1), seed) > 100);
    }
}

#[test]
fn each_port_of_many_has_the_guarantee_that_the_whole_network_gives_it() {
    for seed in 0..6 {
        let mut rng = Rng::with_seed(seed);
        let mut builder = Shape::planar(seed, 14, 0.9).lines(seed);
        // Node 0 is a hub, and with an odd seed a demand forces a flow.
        (1..40).for_each(|at| {
            _ = builder.arc(NodeId::new(0), NodeId::new(4 * at), 0..=rng.i64(0..400))
        });
        builder.supply(NodeId::new(0), -(seed as i64 % 2)..=-(seed as i64 % 2));
        for port in 0..[3, 30][seed as usize / 3] {
            let (name, node, most) = (format!("p{port}"), NodeId::new(port * 6), rng.i64(1..3_000));
            builder.port(&name, Direction::Both, node, -most..=most);
        }
        let (network, losses) = (builder.build().unwrap(), 1 + seed as usize / 2 % 2);
        let survivor = Solver::new().survive(&network, losses).unwrap().into_result().unwrap();
        for (port, found) in survivor.port_types().unwrap().iter().enumerate() {
            let set = set_of(1 << port);
            let whole = survivor.type_of(&set).unwrap();
            assert_eq!([found.min(), found.max()], [whole.min(), whole.max()], "{seed} {port}");
            Solver::new().guarantee_cuts(&network, &set, found, losses).unwrap();
        }
    }
}

#[test]
fn the_guarantee_of_a_large_mesh_is_its_worst_outage() {
    const SIDE: usize = 34;
    for seed in 0..2 {
        let (mut rng, mut builder) =
            (Rng::with_seed(seed), Shape::planar(seed, SIDE, 0.95).lines(seed));
        let mut node = move || NodeId::new(rng.usize(..SIDE * SIDE));
        for port in 0..60 {
            let direction = [Direction::In, Direction::Out][port % 2];
            builder.port(&format!("p{port}"), direction, node(), -900..=1_500 + 20 * port as i64);
            // With one-way arcs, the two ends of the range differ.
            (seed == 1).then(|| builder.arc(node(), node(), 0..=300));
        }
        let (network, solver) = (builder.build().unwrap(), Solver::new());
        let survivor = solver.survive(&network, 1).unwrap().into_result().unwrap();
        let found = survivor.type_of(&survivor.inputs()).unwrap();
        let study =
            solver.flow_outages(&network, &Assignment::default(), Contingency::links(&network));
        let study = study.unwrap().into_result().unwrap();
        let ranges = || study.rows().iter().map(|row| row.left().unwrap());
        assert_eq!(Some(found.min()), ranges().map(Interval::lower).max(), "{seed}");
        assert_eq!(Some(found.max()), ranges().map(Interval::upper).min(), "{seed}");
        assert!(found.min() > study.intact().lower() && found.max() < study.intact().upper());
    }
}

#[test]
fn an_assignment_passes_exactly_when_every_set_is_within_its_guarantee() {
    let mut counts = [0; 2];
    for seed in 0..200 {
        let (network, mut rng) =
            (if seed % 25 == 0 { medium(seed, 13) } else { small(seed) }, Rng::with_seed(seed));
        let Some(ends) = by_typings(&network, 1) else { continue };
        let is_wide = network.ports().len() > 12;
        let values: Vec<Option<i32>> = network
            .ports()
            .map(|_| (is_wide || rng.u8(..3) > 0).then(|| rng.i32(0..3) * rng.i32(0..2)))
            .collect();
        let given = network
            .ports()
            .zip(&values)
            .enumerate()
            .filter_map(|(at, (port, it))| Some((at, port, (*it)?)));
        let assignment: Assignment =
            given.clone().map(|(_, port, value)| (port.name(), value)).collect();
        let assigned: usize = given.clone().map(|(at, ..)| 1 << at).sum();
        let is_within = |mask: usize| {
            let members = given.clone().filter(|(at, ..)| mask >> at & 1 == 1);
            let sum: Amount =
                members.map(|(_, port, value)| port.direction().inward(Amount::from(value))).sum();
            ends[mask][0] <= sum && sum <= ends[mask][1]
        };
        let expected = (0..ends.len()).filter(|mask| mask & !assigned == 0).all(is_within);
        let survivor = solver(seed).survive(&network, 1).unwrap().into_result().unwrap();
        let verdict = survivor.check_all(std::slice::from_ref(&assignment)).unwrap().remove(0);
        assert_eq!(verdict.is_satisfied(), expected, "{seed}");
        let after =
            Solver::new().check_batch(&LostArc::close_in(verdict.lost(), &network), &[assignment]);
        assert_eq!(
            after.unwrap().remove(0).into_result().unwrap().is_satisfied(),
            expected,
            "{seed}"
        );
        counts[usize::from(expected)] += 1;
    }
    assert!(counts.iter().all(|&count| count > 25), "{counts:?}");
}

#[test]
fn a_part_replaces_another_when_it_holds_its_ranges_at_every_number_of_losses() {
    let mut counts = [0; 2];
    for seed in 0..320 {
        let (old, mut rng) = (small(seed), Rng::with_seed(seed));
        let mut new = old.clone();
        new.set_bounds(
            ArcId::new(rng.usize(..4)),
            Interval::try_from(-rng.i32(0..9)..=rng.i32(0..9)).unwrap(),
        );
        let prepare =
            |network: &Network| solver(seed).survive(network, 2).unwrap().into_result().ok();
        let Some((first, second)) = prepare(&old).zip(prepare(&new)) else { continue };
        let holds = |old: &Network, new: &Network| {
            (0..=2).all(|losses| {
                let [old, new] = [old, new].map(|it| by_typings(it, losses).unwrap());
                old.iter().zip(&new).all(|(old, new)| new[0] <= old[0] && old[1] <= new[1])
            })
        };
        let (found, expected) = (first.compare(&second).unwrap(), holds(&old, &new));
        assert_eq!(
            (found.is_substitutable(), found.equality()),
            (expected, Some(expected && holds(&new, &old))),
            "{seed}"
        );
        counts[usize::from(expected)] += 1;
    }
    assert!(counts.iter().all(|&count| count > 15), "{counts:?}");
}

#[test]
fn the_verifier_refuses_losses_that_are_not_allowed() {
    let (network, set) = (grid(1, 3, 2), set_of(1));
    let check = |lost: &[ArcId]| verify::guarantee(&network, lost, 1, &[NodeId::new(0)], &set);
    assert!(check(&[ArcId::new(0)]).is_ok());
    assert_eq!(check(&[0, 1].map(ArcId::new)), Err(verify::Flaw::WrongLosses));
    assert_eq!(
        check(&[network.ports().next().unwrap().arc().id()]),
        Err(verify::Flaw::WrongLosses)
    );
}

#[test]
fn any_number_of_losses_is_answered_or_refused_and_can_be_cancelled() {
    let cancellation = Cancellation::new();
    let solver = Solver::new().cancellation(cancellation.clone());
    let survivor = solver.survive(&grid(1, 12, 2), usize::MAX).unwrap().into_result().unwrap();
    assert_eq!(survivor.type_of(&set_of(1)).unwrap().to_string(), "[0, 0]");

    // Two cliques of wide arcs, joined by many thin ones. The wide arcs carry the flow, so each seems worth losing.
    let mut builder = Network::builder();
    for (one, other) in (0..50).flat_map(|one| (0..one).map(move |other| (one, other))) {
        let size = if one / 25 == other / 25 { 1000 } else { i32::from((one + other) % 3 == 0) };
        if size > 0 {
            builder.arc(format!("{one}"), format!("{other}"), -size..=size);
        }
    }
    builder.port("here", Direction::Both, "0", ..);
    builder.port("there", Direction::Both, "49", ..);
    let dense = solver.survive(&builder.build().unwrap(), 20).unwrap().into_result().unwrap();
    assert!(matches!(dense.type_of(&set_of(1)), Err(Error::OutOfReach { losses: 20, .. })));
    cancellation.cancel();
    assert!(matches!(survivor.type_of(&set_of(1)), Err(Error::Cancelled)));
}
