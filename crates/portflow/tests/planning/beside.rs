//! A network beside its neighbour's typing answers as the whole does, whether that is a network or a table.

use portflow::{
    Assignment, CompactTyping, Contingency, FlowQuery, Interval, Network, Outcome, PortSet,
    Scenario, Solver, Split, port_labels,
};
use portflow_testkit::{awkward_of_size, capped};

/// An awkward network in which every arc has a name of its own.
fn named(seed: u64) -> Network {
    let plain = awkward_of_size(seed, 7, 13, 3);
    let plain = if seed.is_multiple_of(5) { capped(&plain, seed) } else { plain };
    let mut builder = Network::builder();
    let nodes = Vec::from_iter(plain.declared_nodes().map(|it| builder.copy_node(&plain, it)));
    for arc in plain.declared_arcs() {
        match [arc.from(), arc.to()].map(|end| Some(nodes[plain.declared_node(end?).index()])) {
            [Some(from), Some(to)] => {
                builder.named_arc(&format!("a{}", arc.id().index()), from, to, arc.bounds().clone())
            }
            _ => builder.copy_arc(arc, |node| nodes[node.index()]),
        };
    }
    builder.build().unwrap()
}

/// The whole, its first half, and that half beside the other as a network and as a table.
fn cases() -> impl Iterator<Item = (Network, Network, [Network; 2])> {
    (0..150).filter_map(|seed| {
        let (whole, solver) = (named(seed), Solver::new());
        let split = Split::balanced(&whole, 2).unwrap();
        let [own, other] = [0, 1].map(|at| split.parts()[at].network());
        let table = solver.typing(other).unwrap().into_result().ok()?;
        let compact = solver.compact(other).unwrap().into_result().unwrap();
        let forms = [compact, CompactTyping::from(table)];
        let joined =
            forms.map(|typing| solver.beside(("own", own), &[("other", &typing)]).unwrap());
        Some((whole, own.clone(), joined))
    })
}

#[test]
fn types_and_flows_are_those_of_the_whole() {
    let (solver, mut tabled, mut infeasible) = (Solver::new(), 0, 0);
    for (whole, _, joined) in cases() {
        tabled += joined[1].tables().count();
        for (network, names) in
            joined.iter().flat_map(|it| [&["p0"][..], &["p1", "p2"]].map(|names| (it, names)))
        {
            let range = |network: &Network| {
                let set = PortSet::named(&port_labels(network), names).unwrap();
                solver.types(network, &[set]).unwrap().into_result()
            };
            if let Err(witness) = range(network) {
                assert!(range(&whole).is_err() && witness.shortfall().is_positive());
                infeasible += 1;
                continue;
            }
            assert_eq!(range(network), range(&whole));
            for query in [
                FlowQuery::maximum(),
                FlowQuery::minimum(),
                FlowQuery::maximum().largest_side(true),
            ] {
                let query = query.through(names.iter().copied());
                let [flow, expected] = [network, &whole]
                    .map(|it| solver.flow(it, &query).unwrap().into_result().unwrap());
                assert_eq!(flow.value(), expected.value());
                let Some((cut, expected)) = flow.cut().zip(expected.cut()) else { continue };
                let own_side = |of: &Network, cut: &portflow::Cut| {
                    let names = cut
                        .nodes()
                        .iter()
                        .filter(|&&it| of.declared_node(it) == it && of.sealed_part(it).is_none())
                        .map(|&it| of.node_name(it));
                    Vec::from_iter(
                        names.filter(|name| network.find_node(name).is_some()).map(String::from),
                    )
                };
                assert_eq!(own_side(network, cut), own_side(&whole, expected));
                // With its own arcs held at these flows, the whole can still balance.
                let mut held = whole.clone();
                for (arc, amount) in network.declared_arcs().zip(flow.arcs()) {
                    assert!(arc.bounds().contains(amount));
                    let is_tie = [arc.from(), arc.to()]
                        .into_iter()
                        .flatten()
                        .any(|it| network.sealed_part(it).is_some());
                    if let Some(same) = whole.arcs().find(|it| it.name() == arc.name() && !is_tie) {
                        held.set_bounds(
                            same.id(),
                            Interval::new(amount.clone(), amount.clone()).unwrap(),
                        );
                    }
                }
                assert!(matches!(solver.types(&held, &[]).unwrap(), Outcome::Feasible(_)));
            }
        }
    }
    assert!(tabled > 50 && infeasible > 5, "{tabled} tables, {infeasible} without a flow");
}

#[test]
fn each_own_loss_leaves_what_it_leaves_in_the_whole() {
    let (solver, free, mut compared) = (Solver::new(), Assignment::default(), 0);
    for (whole, own, joined) in cases() {
        let rows = |network: &Network| {
            let study = solver
                .flow_outages(network, &free, Contingency::arcs(network))
                .unwrap()
                .into_result()
                .ok()?;
            let row = |it: &portflow::Effect<Interval>| {
                (network.arc(it.lost().named_arcs()[0]).to_string(), it.left().cloned())
            };
            Some(Vec::from_iter(study.rows().iter().map(row)))
        };
        let Some(expected) = rows(&whole) else { continue };
        for network in &joined {
            let rows = rows(network).unwrap();
            assert_eq!(rows.len(), own.declared_arcs().len());
            // The neighbour's end of a tie keeps its own bounds, which may force a flow.
            for (row, _) in
                rows.iter().zip(own.arcs()).filter(|(_, arc)| arc.bounds().contains(&0.into()))
            {
                assert!(expected.contains(row) || row.0.contains("->"), "{row:?}");
                compared += 1;
            }
        }
    }
    assert!(compared > 1000, "{compared}");
}

#[test]
fn a_table_serves_and_ranks_as_a_network_does() {
    let (solver, mut short) = (Solver::new(), 0);
    for (_, own, joined) in cases() {
        let outputs = joined[0].ports().filter(|port| port.direction() == portflow::Direction::Out);
        let scenario =
            Scenario::default().at(outputs.map(|port| (port.name().to_owned(), 6)).collect());
        let scenarios = [scenario.clone()];
        let [one, other] = joined.each_ref().map(|network| {
            let service = solver.serve(network, &scenario).unwrap().into_result().ok()?;
            assert!(
                service
                    .short()
                    .iter()
                    .all(|it| it.port().is_some() || network.sealed_part(it.node()).is_none())
            );
            short += usize::from(service.shortfall().unserved().is_positive());
            let growth = solver.growth(network, &scenario).unwrap().into_result().unwrap();
            let mut upgrades =
                solver.serve_upgrades(network, &scenarios).unwrap().into_result().unwrap();
            upgrades.retain(|it| it.arc().index() < own.declared_arcs().len());
            Some((
                service.shortfall().clone(),
                growth.map(|it| it.factor().clone()),
                upgrades,
                solver.serve_outages(network, &scenarios, Contingency::nodes(network)).unwrap(),
                solver.serve_pairs(network, &scenarios, 4).unwrap(),
                solver.flow_pairs(network, &Assignment::default(), 4).unwrap().into_result().ok(),
            ))
        });
        assert_eq!(one, other);
    }
    assert!(short > 50, "{short}");
}
