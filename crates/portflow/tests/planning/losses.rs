//! Losses of every kind, pairs, upgrades and islands.

use std::cmp::Reverse;

use portflow::{
    Amount, ArcId, Assignment, Contingency, Direction, Effect, Engine, Interval, Islands, Network,
    NetworkBuilder, NodeId, Scenario, Share, Solver, Upgrade,
};
use portflow_testkit::Shape;

use crate::brute::Model;
use crate::samples::{medium, range, small, small_or_capped, solver};
use crate::serve::{served, totals};

fn every_kind(network: &Network) -> Vec<Contingency> {
    let (groups, producers) =
        (Contingency::groups(network, "area"), Contingency::producers(network));
    [Contingency::arcs(network), Contingency::nodes(network), groups, producers].concat()
}

fn links(network: &Network) -> Vec<ArcId> {
    network.declared_arcs().filter(|arc| arc.port().is_none()).map(|arc| arc.id()).collect()
}

fn every_pair(network: &Network) -> Vec<Contingency> {
    let links = links(network);
    let with_later = |(at, &first): (usize, &ArcId)| {
        links[at + 1..].iter().map(move |&second| Contingency::Pair([first, second]))
    };
    links.iter().enumerate().flat_map(with_later).collect()
}

fn losses_of<T>(rows: &[Effect<T>]) -> Vec<Contingency> {
    rows.iter().map(|row| row.lost().clone()).collect()
}

#[test]
fn every_loss_equals_brute_force() {
    for seed in 0..600 {
        let (network, solver) = (small_or_capped(seed), solver(seed));
        let model = Model::new(&network);
        let study =
            solver.serve_outages(&network, &[], every_kind(&network)).unwrap().into_result();
        assert_eq!(study.as_ref().ok().map(|it| totals(it.intact())), model.shortfall(), "{seed}");
        for row in study.iter().flat_map(|study| study.rows()) {
            let expected = model.without(row.lost()).shortfall();
            assert_eq!(row.left().map(totals), expected, "{seed} {:?}", row.lost());
        }
        let study = solver.flow_outages(&network, &Assignment::default(), every_kind(&network));
        let study = study.unwrap().into_result();
        assert_eq!(study.as_ref().ok().map(|it| it.intact().clone()), model.flow(), "{seed}");
        for row in study.iter().flat_map(|study| study.rows()) {
            let expected = model.without(row.lost()).flow();
            assert_eq!(row.left().cloned(), expected, "{seed} {:?}", row.lost());
        }
    }
}

#[test]
fn repairs_on_larger_networks_equal_fresh_solves() {
    for seed in 0..48 {
        let network = medium(seed);
        let losses = links(&network).into_iter().map(Contingency::Arc).collect();
        let study = solver(seed).serve_outages(&network, &[], losses).unwrap().into_result();
        for row in study.iter().flat_map(|study| study.rows()) {
            let mut damaged = network.clone();
            damaged.set_bounds(row.lost().named_arcs()[0], Interval::ZERO);
            let fresh = served(&damaged).map(|service| totals(service.shortfall()));
            assert_eq!(row.left().map(totals), fresh, "{seed} {:?}", row.lost());
        }
    }
}

/// The loss of the one line to a hub takes a little from each of its many spokes.
#[test]
fn a_repair_of_many_paths_equals_a_fresh_solve() {
    for seed in 0..6 {
        let mut builder = Shape::planar(seed, 8, 0.9).lines(seed);
        builder.supply("plant", 0..=100_000);
        let feeder = builder.arc("plant", NodeId::new(0), 0..);
        for node in (0..64).map(NodeId::new) {
            let size = (node.index() as i32 * 7 + seed as i32) % 11 + 1;
            builder.supply(node, if size % 3 == 0 { 0..=4 * size } else { -size..=-size });
        }
        let mut network = builder.build().unwrap();
        let study = Solver::new().serve_outages(&network, &[], vec![Contingency::Arc(feeder)]);
        let study = study.unwrap().into_result().unwrap();
        network.set_bounds(feeder, Interval::ZERO);
        assert_eq!(study.rows()[0].left(), Some(served(&network).unwrap().shortfall()), "{seed}");
    }
}

#[test]
fn losses_round_a_ring_with_few_ports_or_many_equal_fresh_solves() {
    for step in [150, 3] {
        let (mut rng, nodes) = (fastrand::Rng::with_seed(step as u64), 300);
        let mut builder = NetworkBuilder::with_numbered_nodes(nodes);
        for node in 0..nodes {
            let ends = [node, (node + 1) % nodes].map(NodeId::new);
            builder.arc(ends[0], ends[1], -rng.i32(5..20)..=rng.i32(5..20));
            if node % step == 0 {
                let direction = [Direction::In, Direction::Out][node / step % 2];
                builder.port(&format!("p{node}"), direction, ends[0], 0..=rng.i32(20..40));
            }
        }
        let (network, solver) = (builder.build().unwrap(), Solver::new());
        let arcs: Vec<ArcId> = (0..network.arc_count()).step_by(7).map(ArcId::new).collect();
        let losses = arcs.iter().copied().map(Contingency::Arc).collect();
        let study = solver.flow_outages(&network, &Assignment::default(), losses).unwrap();
        for (row, arc) in study.into_result().unwrap().rows().iter().zip(arcs) {
            let mut without = network.clone();
            without.set_bounds(arc, Interval::ZERO);
            let fresh = solver.flow_range(&without).unwrap().into_result().unwrap();
            assert_eq!(row.left(), fresh.as_ref(), "{step}: {arc:?}");
        }
    }
}

#[test]
fn the_worst_pairs_equal_brute_force() {
    for seed in 0..300 {
        let (network, solver, most) = (small_or_capped(seed), solver(seed), seed as usize % 7);
        let model = Model::new(&network);
        if let Ok(study) = solver.serve_pairs(&network, &[], most).unwrap().into_result() {
            let mut pairs = every_pair(&network);
            pairs.sort_by_cached_key(|it| model.without(it).shortfall().map(Reverse));
            pairs.truncate(most);
            assert_eq!(losses_of(study.rows()), pairs, "{seed}");
            let is_right =
                |row: &Effect<_>| row.left().map(totals) == model.without(row.lost()).shortfall();
            assert!(study.rows().iter().all(is_right), "{seed}");
        }
        let study = solver.flow_pairs(&network, &Assignment::default(), most).unwrap();
        if let Ok(study) = study.into_result() {
            let mut pairs = every_pair(&network);
            pairs.sort_by_cached_key(|it| model.without(it).flow().map(|it| it.upper().clone()));
            pairs.truncate(most);
            assert_eq!(losses_of(study.rows()), pairs, "{seed}");
        }
    }
}

#[test]
fn bounds_skip_no_pair_that_is_among_the_worst() {
    let none = Assignment::default();
    for seed in 0..60 {
        let (network, solver, most) =
            (medium(seed), solver(seed / 3), [1, 20, 150][seed as usize % 3]);
        let all = solver.serve_outages(&network, &[], every_pair(&network)).unwrap();
        if let Ok(all) = all.into_result() {
            let mut rows = all.rows().to_vec();
            rows.sort_by_key(|row| row.left().map(|left| Reverse(totals(left))));
            let worst = solver.serve_pairs(&network, &[], most).unwrap().into_result().unwrap();
            assert_eq!(worst.rows(), &rows[..most], "{seed}");
        }
        let all = solver.flow_outages(&network, &none, every_pair(&network)).unwrap();
        if let Ok(all) = all.into_result() {
            let mut rows = all.rows().to_vec();
            rows.sort_by_key(|row| row.left().map(|left| left.upper().clone()));
            let worst = solver.flow_pairs(&network, &none, most).unwrap().into_result().unwrap();
            assert_eq!(worst.rows(), &rows[..most], "{seed}");
        }
    }
}

fn assert_gains(upgrades: &[Upgrade], arcs: usize, gain: impl Fn(usize) -> Amount, seed: u64) {
    let mut expected: Vec<_> = (0..arcs).map(|arc| (arc, gain(arc))).collect();
    expected.retain(|(_, gain)| gain.is_positive());
    expected.sort_by_key(|(_, gain)| Reverse(gain.clone()));
    let found: Vec<_> = upgrades.iter().map(|it| (it.arc().index(), it.gain().clone())).collect();
    assert_eq!(found, expected, "{seed}");
}

#[test]
fn upgrades_equal_brute_force() {
    let mut found = 0;
    for seed in 0..900 {
        let (network, solver) = (small_or_capped(seed), solver(seed));
        let (model, arcs) = (Model::new(&network), network.arc_count());
        if let Ok(upgrades) = solver.serve_upgrades(&network, &[]).unwrap().into_result() {
            let unserved = |model: &Model| model.shortfall().unwrap()[0].clone();
            assert_gains(
                &upgrades,
                arcs,
                |arc| unserved(&model) - unserved(&model.upgraded(&network, arc)),
                seed,
            );
            found += upgrades.len();
        }
        if let Ok(upgrades) = solver.upgrades(&network).unwrap().into_result() {
            let most = |model: &Model| model.flow().unwrap().upper().clone();
            let gain = |arc| {
                most(&model.upgraded(&network, arc)).checked_sub(&most(&model)).unwrap_or_default()
            };
            assert_gains(&upgrades, arcs, gain, seed);
        }
    }
    assert!(found > 50, "{found}");
}

#[test]
fn upgrades_of_many_ports_equal_fresh_solves() {
    let mut found = 0;
    for seed in 0..24 {
        let (mut rng, side) = (fastrand::Rng::with_seed(seed), 3 + seed as usize % 5);
        let mut builder = NetworkBuilder::with_numbered_nodes(side * side);
        for node in 0..side * side {
            let right = (node % side + 1 < side).then_some(node + 1);
            for other in right.into_iter().chain(Some(node + side).filter(|&it| it < side * side)) {
                builder.arc(
                    NodeId::new(node),
                    NodeId::new(other),
                    -rng.i32(0..12)..=rng.i32(1..12),
                );
            }
            let direction = if rng.bool() { Direction::In } else { Direction::Out };
            if rng.bool() {
                builder.port(&format!("p{node}"), direction, NodeId::new(node), 0..=rng.i32(1..15));
            }
        }
        let network = builder.build().unwrap();
        let most = |network: &Network| {
            let range = Solver::new().flow_range(network).unwrap().into_result().unwrap();
            range.map_or(Amount::ZERO, |range| range.upper().clone())
        };
        let gain = |arc: usize| {
            let (mut wider, arc) = (network.clone(), network.arc(ArcId::new(arc)));
            wider.set_bounds(arc.id(), range(if arc.is_reversible() { -9_999 } else { 0 }, 9_999));
            most(&wider) - most(&network)
        };
        let upgrades = solver(seed).upgrades(&network).unwrap().into_result().unwrap();
        assert_gains(&upgrades, network.arc_count(), gain, seed);
        found += upgrades.len();
    }
    assert!(found > 100, "{found}");
}

#[test]
fn a_closed_arc_is_upgraded_the_ways_that_it_ran() {
    let gains = |ends: [&str; 2], lower: i32| {
        let mut builder = Network::builder();
        builder.supply("plant", 0..=100);
        builder.supply("town", -40..=-40);
        let line = builder.arc(ends[0], ends[1], lower..=50);
        let mut network = builder.build().unwrap();
        let gains = |network: &Network, scenario: Scenario| {
            let upgrades = Solver::new().serve_upgrades(network, &[scenario]).unwrap();
            Vec::from_iter(upgrades.into_result().unwrap().iter().map(|it| it.gain().to_string()))
        };
        let by_scenario = gains(&network, Scenario::default().with_arc(line, Interval::ZERO));
        network.set_bounds(line, Interval::ZERO);
        assert_eq!(gains(&network, Scenario::default()), by_scenario);
        by_scenario
    };
    assert_eq!(gains(["plant", "town"], -50), ["40"]);
    assert_eq!(gains(["town", "plant"], -50), ["40"]);
    assert_eq!(gains(["plant", "town"], 0), ["40"]);
    assert!(gains(["town", "plant"], 0).is_empty());
}

#[test]
fn putting_a_lost_arc_back_gains_no_more_than_its_upgrade() {
    let mut restored = 0;
    for seed in 0..400 {
        let (network, solver) = (small_or_capped(seed), solver(seed));
        let most = |network: &Network| Some(Model::new(network).flow()?.upper().clone());
        for arc in links(&network) {
            let mut damaged = network.clone();
            damaged.set_bounds(arc, Interval::ZERO);
            let Some((whole, left)) = most(&network).zip(most(&damaged)) else { continue };
            if left < whole {
                let upgrades = solver.upgrades(&damaged).unwrap().into_result().unwrap();
                let upgrade = upgrades.iter().find(|it| it.arc() == arc);
                assert!(upgrade.is_some_and(|it| &left + it.gain() >= whole), "{seed}");
                restored += 1;
            }
        }
    }
    assert!(restored > 20, "{restored}");
}

#[test]
fn the_shares_of_the_pairs_hold_the_worst_of_all() {
    let network = medium(2);
    let worst = |engine, share| {
        let study = Solver::new().engine(engine).serve_pairs_in(&network, &[], 5, share).unwrap();
        losses_of(study.into_result().unwrap().rows())
    };
    let [shares, by_tables] = [Engine::Flows, Engine::Tables]
        .map(|engine| [0, 1].map(|index| worst(engine, Share::new(index, 2).unwrap())));
    assert_eq!(shares, by_tables);
    assert!(shares[0].iter().all(|pair| !shares[1].contains(pair)));
    let all = worst(Engine::Auto, Share::default());
    assert!(all.iter().all(|pair| shares.concat().contains(pair)));
    assert_eq!(Share::new(2, 2), None);
}

/// Each node's piece, as the least node in it, or `None` for a node that is lost.
fn pieces(network: &Network, lost: &Contingency) -> Vec<Option<NodeId>> {
    let mut pieces: Vec<_> = network
        .declared_nodes()
        .map(|it| (!lost.named_nodes().contains(&it)).then_some(it))
        .collect();
    for arc in links(network).into_iter().filter(|arc| !lost.named_arcs().contains(arc)) {
        let arc = network.arc(arc);
        let ends =
            [arc.from(), arc.to()].map(|end| pieces[network.declared_node(end.unwrap()).index()]);
        if *arc.bounds() != Interval::ZERO && !ends.contains(&None) {
            let least = ends[0].min(ends[1]);
            pieces.iter_mut().filter(|it| ends.contains(it)).for_each(|it| *it = least);
        }
    }
    pieces
}

#[test]
fn an_island_is_all_but_one_largest_part_of_each_broken_piece() {
    let mut count = 0;
    for network in (0..150).map(small).chain((0..8).map(medium)) {
        let (islands, before) = (Islands::new(&network), pieces(&network, &Contingency::Supply(0)));
        for lost in
            every_kind(&network).into_iter().chain(every_pair(&network).into_iter().take(40))
        {
            let after = pieces(&network, &lost);
            let island: Vec<_> = islands.after(&lost).iter().flat_map(|it| it.nodes()).collect();
            assert!(island.iter().all(|node| after[node.index()].is_some()));
            for piece in network.declared_nodes().map(Some) {
                let members = network.declared_nodes().filter(|it| before[it.index()] == piece);
                let left = members.filter(|node| after[node.index()].is_some());
                let size =
                    |node: NodeId| after.iter().filter(|it| **it == after[node.index()]).count();
                let kept: Vec<_> = left.clone().filter(|node| !island.contains(node)).collect();
                assert_eq!(kept.len(), left.map(size).max().unwrap_or(0), "{lost:?}");
                assert!(kept.iter().all(|node| after[node.index()] == after[kept[0].index()]));
            }
            count += usize::from(!island.is_empty());
        }
    }
    assert!(count > 500, "{count}");
}
