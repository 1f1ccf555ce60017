//! Flows, cuts, witnesses and verdicts, each against its verifier or a definition.
#![expect(deprecated, reason = "the released forms call the new ones, so this tests both")]

mod common;

use std::collections::BTreeSet;

use common::{assert_proves, names_of, set_of, solvers};
use fastrand::Rng;
use petgraph::algo::is_cyclic_directed;
use petgraph::graph::DiGraph;
use portflow::verify::{self, Flaw};
use portflow::{
    Amount, Assignment, Direction, Flow, FlowQuery, Interval, Network, NodeId, Outcome, PortSet,
    Solver, pinned,
};
use portflow_testkit::{Shape, awkward, awkward_of_size, awkward_on, capped, oracle, scaled};

/// Whether some cycle carries flow that no bound forces.
fn circulates(network: &Network, flow: &Flow) -> bool {
    let edges = network.arcs().zip(flow.arcs()).filter_map(|(arc, amount)| {
        let (from, to) = (arc.from()?.index() as u32, arc.to()?.index() as u32);
        let forwards = amount.is_positive() && amount > arc.bounds().lower();
        let backwards = amount.is_negative() && amount < arc.bounds().upper();
        forwards.then_some((from, to)).or(backwards.then_some((to, from)))
    });
    is_cyclic_directed(&DiGraph::<(), ()>::from_edges(edges))
}

/// It is empty if there are no ports.
fn first_port(network: &Network) -> PortSet {
    set_of(network.ports().len().min(1))
}

fn assert_optimal(network: &Network, flow: &Flow, set: &PortSet, is_maximum: bool) {
    let Some(cut) = flow.cut() else {
        let path = flow.unbounded_path().unwrap();
        let is_open = |arc: portflow::Arc<'_>| {
            !arc.bounds().lower().is_finite() || !arc.bounds().upper().is_finite()
        };
        assert!(!path.is_empty() && path.iter().all(|&arc| is_open(network.arc(arc))));
        let end = if is_maximum { Amount::INFINITY } else { Amount::NEG_INFINITY };
        assert_eq!(*flow.value(), end);
        return;
    };
    assert_eq!(verify::flow(network, flow.arcs(), flow.supplies(), set).as_ref(), Ok(flow.value()));
    let proven = verify::cut(network, cut.nodes(), set).unwrap();
    assert_eq!(if is_maximum { proven.upper() } else { proven.lower() }, flow.value());
    assert!(!circulates(network, flow));
}

/// The least and the greatest flow through a set, or `None` if there is no flow. Every engine proves the same.
fn proven_range(network: &Network, mask: usize) -> Option<Interval> {
    let queries = [(FlowQuery::minimum(), false), (FlowQuery::maximum(), true)];
    let [least, most] = queries.map(|(query, is_maximum)| {
        let query = query.through(names_of(network, mask)).largest_side(mask % 3 == 2);
        let [auto, tables, flows] =
            solvers().map(|solver| match solver.flow(network, &query).unwrap() {
                Outcome::Feasible(flow) => {
                    assert_optimal(network, &flow, &set_of(mask), is_maximum);
                    Some((flow.value().clone(), flow.cut().cloned()))
                }
                Outcome::Infeasible(witness) => {
                    assert_proves(network, &witness);
                    None
                }
            });
        assert!(auto == tables && tables == flows);
        auto.map(|(value, _)| value)
    });
    assert_eq!(least.is_some(), most.is_some());
    Some(Interval::new(least?, most?).unwrap())
}

#[test]
fn every_flow_is_feasible_optimal_and_free_of_cycles() {
    let (mut infeasible, mut bounded, mut unbounded) = (0, 0, 0);
    for seed in 0..1_500 {
        let factor = Amount::from([1, 1, 1, 1 << 20, 1 << 54, 1_i128 << 120][seed as usize % 6]);
        let network = if seed % 5 == 0 { capped(&awkward(seed), seed) } else { awkward(seed) };
        let mask = Rng::with_seed(seed).usize(..1 << network.ports().len());
        let expected = oracle::types_by_cuts(&network).map(|types| {
            Interval::new(types[mask].lower() * &factor, types[mask].upper() * &factor).unwrap()
        });
        assert_eq!(proven_range(&scaled(&network, &factor), mask), expected, "seed {seed}");
        match expected {
            None => infeasible += 1,
            Some(range) if range.upper().is_finite() => {
                bounded += usize::from(range != Interval::ZERO)
            }
            Some(_) => unbounded += 1,
        }
    }
    assert!(
        infeasible > 100 && bounded > 200 && unbounded > 10,
        "{infeasible} {bounded} {unbounded}"
    );
}

#[test]
fn flows_pass_back_through_sweeps_and_merge_trees() {
    let mut feasible = 0;
    for seed in 0..80 {
        let shape = match seed % 4 {
            0 => Shape::strip(4, 100),
            1 => Shape::outerplanar(seed, 300),
            2 => Shape::planar(seed, 8, 0.8),
            _ => Shape::strip(150, 3),
        };
        let range = proven_range(&awkward_on(seed, &shape, 6), seed as usize % 64);
        feasible += usize::from(range.is_some());
        assert!(proven_range(&shape.shuffled(seed).network(seed), 1).is_some());
    }
    assert!(feasible > 50, "{feasible}");
}

#[test]
fn the_two_cuts_are_the_smallest_and_the_largest() {
    let mut apart = 0;
    for seed in 0..300 {
        let network = awkward(seed);
        let query = FlowQuery::maximum().through(names_of(&network, 1));
        let flows = [false, true].map(|largest| {
            Solver::new().flow(&network, &query.clone().largest_side(largest)).unwrap()
        });
        let [Outcome::Feasible(small), Outcome::Feasible(large)] = flows else {
            assert_eq!(oracle::types_by_cuts(&network), None, "seed {seed}");
            continue;
        };
        assert_optimal(&network, &small, &first_port(&network), true);
        assert_optimal(&network, &large, &first_port(&network), true);
        let Some((smallest, largest)) = small.cut().zip(large.cut()) else { continue };
        apart += usize::from(largest.nodes().len() > smallest.nodes().len() + 1);
        for mask in 0..1 << network.node_count() {
            let nodes: Vec<NodeId> = set_of(mask).iter().map(NodeId::new).collect();
            if verify::cut(&network, &nodes, &first_port(&network)).unwrap().upper()
                == small.value()
            {
                assert!(smallest.nodes().iter().all(|node| nodes.contains(node)), "seed {seed}");
                assert!(nodes.iter().all(|node| largest.nodes().contains(node)), "seed {seed}");
            }
        }
    }
    assert!(apart > 50, "only {apart} networks leave room between the two cuts");
}

/// Values for some ports, from a flow that is extreme for some set. Half the time one is then moved, so that assignments
/// fall on the edge of what is allowed and on both sides of it.
fn random_assignment(network: &Network, rng: &mut Rng) -> Assignment {
    let set = names_of(network, rng.usize(..1 << network.ports().len()));
    let flow = Solver::new().flow(network, &FlowQuery::maximum().through(set)).unwrap();
    let flows = flow.into_result().map(|flow| flow.arcs().to_vec()).unwrap_or_default();
    let share = rng.u8(1..=4);
    let assigned = network.ports().filter(|_| rng.u8(..4) < share);
    let mut values: Vec<(&str, Amount)> = assigned
        .map(|port| (port.name(), flows.get(port.arc().id().index()).cloned().unwrap_or_default()))
        .collect();
    if let Some((_, value)) = rng.choice(&mut values).filter(|_| rng.bool()) {
        *value += Amount::from(rng.i8(-6..=6)) / Amount::from(rng.u8(1..4));
    }
    values.into_iter().collect()
}

/// The definition: every set of assigned ports is within its type.
fn is_within(network: &Network, types: &[Interval], assignment: &Assignment) -> bool {
    types.iter().enumerate().all(|(mask, range)| {
        let members = network.ports().enumerate().filter(|(bit, _)| mask >> bit & 1 == 1);
        let inflows = members
            .map(|(_, port)| Some(port.direction().inward(assignment.get(port.name())?.clone())));
        inflows.sum::<Option<Amount>>().is_none_or(|inflow| range.contains(&inflow))
    })
}

#[test]
fn an_assignment_extends_to_a_flow_exactly_when_it_is_satisfied() {
    let (mut answers, mut values) = ([0; 2], BTreeSet::new());
    for seed in 0..900 {
        let network = if seed % 4 == 0 { capped(&awkward(seed), seed) } else { awkward(seed) };
        let assignment = random_assignment(&network, &mut Rng::with_seed(seed));
        let verdicts = Solver::new().check(&network, std::slice::from_ref(&assignment)).unwrap();
        let verdict = verdicts.into_result().ok().map(|verdicts| verdicts[0].is_satisfied());
        let types = oracle::types_by_cuts(&network);
        assert_eq!(
            verdict,
            types.map(|types| is_within(&network, &types, &assignment)),
            "seed {seed}"
        );

        let query = FlowQuery::maximum().through(names_of(&network, 1)).at(assignment.clone());
        let flow = Solver::new().flow(&network, &query).unwrap().into_result();
        assert_eq!(flow.is_ok(), verdict == Some(true), "seed {seed}");
        match (pinned(&network, &assignment).unwrap(), flow) {
            (Outcome::Feasible(pinned), Ok(flow)) => {
                assert_optimal(&pinned, &flow, &first_port(&network), true);
                values.extend(assignment.iter().map(|(_, value)| value.clone()));
            }
            (Outcome::Feasible(pinned), Err(witness)) => assert_proves(&pinned, &witness),
            (Outcome::Infeasible(witness), flow) => {
                assert!(witness.shortfall().is_positive() && flow.is_err(), "seed {seed}");
            }
        }
        verdict.inspect(|&is_satisfied| answers[usize::from(is_satisfied)] += 1);
    }
    assert!(answers.iter().all(|&count| count > 100), "{answers:?}");
    assert!(values.len() > 30, "the flows carried only {values:?}");
}

#[test]
fn checking_without_a_typing_finds_the_same_room() {
    let mut answers = [0; 2];
    for seed in 0..80 {
        let mut network = awkward_on(seed, &Shape::dense(5), 13);
        if seed % 2 == 0 {
            let ports: Vec<_> = network.ports().map(|port| port.arc().id()).collect();
            ports
                .into_iter()
                .for_each(|port| network.set_bounds(port, (-9..=9).try_into().unwrap()));
        }
        let mut rng = Rng::with_seed(seed);
        let mut assignments: Vec<Assignment> =
            (0..5).map(|_| random_assignment(&network, &mut rng)).collect();
        assignments.push(network.ports().map(|port| (port.name(), 0)).collect());
        let verdicts = Solver::new().check(&network, &assignments).unwrap().into_result();
        let Outcome::Feasible(typing) = Solver::new().typing(&network).unwrap() else {
            assert_proves(&network, &verdicts.unwrap_err());
            continue;
        };
        let verdicts = verdicts.unwrap();
        assert_eq!(verdicts.len(), assignments.len());
        for (assignment, verdict) in assignments.iter().zip(verdicts) {
            let expected = typing.check(assignment).unwrap();
            let room =
                |verdict: &portflow::Verdict| verdict.tightest().map(|tightest| tightest.room());
            assert_eq!(room(&verdict), room(&expected), "seed {seed}: {assignment}");
            assert_eq!(verdict.imbalance(), expected.imbalance(), "seed {seed}");
            answers[usize::from(verdict.is_satisfied())] += 1;
        }
    }
    assert!(answers.iter().all(|&count| count > 40), "{answers:?}");
}

#[test]
fn the_verifiers_refuse_altered_proofs() {
    let network = Shape::strip(2, 3).network(1);
    let flow = Solver::new().flow(&network, &FlowQuery::maximum()).unwrap().into_result().unwrap();
    let altered = |amount: Amount| {
        let mut arcs = flow.arcs().to_vec();
        arcs[1] = amount;
        verify::flow(&network, &arcs, &[], &first_port(&network))
    };
    assert!(matches!(altered("1/7".parse().unwrap()), Err(Flaw::Unbalanced(_))));
    assert!(matches!(altered(5_000.into()), Err(Flaw::OutOfBounds(_))));
    let stray = [(NodeId::new(0), Amount::from(1))];
    assert!(matches!(
        verify::flow(&network, flow.arcs(), &stray, &first_port(&network)),
        Err(Flaw::OutOfSupply(_))
    ));
    assert_eq!(verify::flow(&network, &[], &[], &first_port(&network)), Err(Flaw::WrongNetwork));
    assert_eq!(verify::witness(&network, &[NodeId::new(0)]), Err(Flaw::NoShortfall));
}

#[test]
fn a_witness_is_a_sentence_in_the_users_names() {
    let sentences = (0..400).filter_map(|seed| {
        Solver::new().typing(&awkward_of_size(seed, 5, 9, 1)).unwrap().into_result().err()
    });
    let sentences: Vec<String> = sentences.map(|witness| witness.to_string()).collect();
    let first = |start: &str, word: &str| {
        sentences.iter().find(|text| text.starts_with(start) && text.contains(word)).unwrap()
    };
    insta::assert_snapshot!(
        [first("node ", "nothing"), first("node ", "produced"), first("nodes ", "must let out")]
            .map(String::as_str)
            .join("\n")
    );
}

#[test]
fn verifiers_refuse_ports_that_the_network_lacks() {
    let mut builder = Network::builder();
    builder.port("in", Direction::In, "a", 0..=5);
    let network = builder.build().unwrap();
    for position in [1, usize::MAX / 2 + 1] {
        let ports = PortSet::from_iter([position]);
        assert_eq!(
            verify::flow(&network, &[Amount::ZERO], &[], &ports),
            Err(verify::Flaw::WrongNetwork)
        );
        assert_eq!(verify::cut(&network, &[], &ports), Err(verify::Flaw::WrongNetwork));
    }
}
