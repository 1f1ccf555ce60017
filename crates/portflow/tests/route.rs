//! Many commodities, in a network's own terms.

use std::time::Duration;

use fastrand::Rng;
use portflow::{
    Amount, Bottleneck, Cancellation, Contingency, Cost, Direction, Error, Interval, Network,
    NodeId, Objective, Outcome, RouteError, RouteQuery, Routing, Solver, Unroutable, WithoutArc,
};

fn number(text: &str) -> Amount {
    text.parse().unwrap()
}

fn routing(network: &Network, query: &RouteQuery) -> Routing {
    Solver::new().route(network, query).unwrap().into_result().unwrap()
}

/// A ring with chords, a port, a loop and a node's capacity, and demands on it.
fn sample(seed: u64, objective: Objective) -> (Network, RouteQuery) {
    let (mut builder, mut rng) = (Network::builder(), Rng::with_seed(seed));
    let nodes: Vec<_> = (0..rng.usize(3..7)).map(|node| builder.node(node.to_string())).collect();
    builder.port("ignored", Direction::In, nodes[0], 3..=9);
    for at in 0..2 * nodes.len() {
        let other = if at < nodes.len() { at + 1 } else { rng.usize(..nodes.len()) };
        let upper = rng.i32(1..9);
        let lower = [0, -upper, -rng.i32(1..9)][rng.usize(..3)];
        let arc = builder.arc(nodes[at % nodes.len()], nodes[other % nodes.len()], lower..=upper);
        builder.cost(arc, Cost::two_way(rng.i32(0..5), rng.i32(0..5)));
    }
    builder.node_capacity(nodes[1], rng.i32(3..12));
    let mut demand = |_| {
        (nodes[rng.usize(..nodes.len())], nodes[rng.usize(..nodes.len())], rng.i32(0..4).into())
    };
    let demands: Vec<_> = (0..4).map(&mut demand).collect();
    (builder.build().unwrap(), RouteQuery::new(objective).demands(demands).shared(rng.bool()))
}

/// A few junctions, and roads between them that bend. Each stretch is a two-way arc, a one-way arc or two one-way arcs.
fn winding(seed: u64, objective: Objective) -> (Network, RouteQuery) {
    let (mut builder, mut rng) = (Network::builder(), Rng::with_seed(seed));
    let junctions: Vec<_> = (0..3).map(|node| builder.node(node.to_string())).collect();
    let mut nodes = junctions.clone();
    for road in 0..5 {
        let bends: Vec<_> = (0..2).map(|bend| builder.node(format!("{road}.{bend}"))).collect();
        nodes.extend(&bends);
        let stops = [junctions[road % 3], bends[0], bends[1], junctions[(road + 1) % 3]];
        for stretch in stops.windows(2) {
            let (kind, upper) = (rng.u8(..5), rng.i32(2..9));
            let lower = if kind < 2 { -upper } else { 0 };
            for way in 0..if kind < 3 { 1 } else { 2 } {
                let arc = builder.arc(stretch[way], stretch[1 - way], lower..=upper);
                builder.cost(arc, Cost::two_way(rng.i32(0..5), rng.i32(1..5)));
            }
        }
    }
    let demand = |at: usize| (junctions[at], nodes[rng.usize(..nodes.len())], 2.into());
    let demands: Vec<_> = (0..3).map(demand).collect();
    (builder.build().unwrap(), RouteQuery::new(objective).demands(demands))
}

#[test]
fn each_loss_on_winding_roads_is_the_shortest_paths_with_that_arc_closed() {
    let mut routed = 0;
    for seed in 0..40 {
        let (network, query) = winding(seed, [Objective::Cost, Objective::Hops][seed as usize % 2]);
        let (solver, links) = (Solver::new(), Contingency::links(&network));
        let study = solver.shortest_path_losses(&network, &query, &links).unwrap().into_result();
        for loss in study.iter().flat_map(|study| study.losses()) {
            let mut closed = network.clone();
            closed.set_bounds(loss.lost().named_arcs()[0], Interval::ZERO);
            match (loss.result(), solver.shortest_paths(&closed, &query).unwrap().into_result()) {
                (WithoutArc::Routed { value, .. }, Ok(alone)) if value == alone.utilisation() => {
                    routed += 1
                }
                (WithoutArc::NoPath(ours), Err(Unroutable::NoPath(alone))) if *ours == alone => {}
                other => panic!("seed {seed}: {other:?}"),
            }
        }
    }
    assert!(routed > 300, "{routed}");
}

#[test]
fn each_outage_is_the_answer_with_that_arc_closed() {
    let mut kinds = [0; 3];
    for seed in 0..160 {
        let objective = Objective::ALL[seed as usize % Objective::ALL.len()];
        let (network, query) = if seed < 120 { sample } else { winding }(seed, objective);
        let Outcome::Feasible(all) = Solver::new().route_outages(&network, &query).unwrap() else {
            continue;
        };
        for outage in all.outages() {
            let mut closed = network.clone();
            closed.set_bounds(outage.arc(), Interval::ZERO);
            match (outage.result(), Solver::new().route(&closed, &query).unwrap().into_result()) {
                (WithoutArc::Routed { value, bound, .. }, Ok(alone)) => {
                    let overlaps = bound <= alone.value() && alone.bound() <= value;
                    assert!(
                        value == alone.value() || (objective == Objective::Delay && overlaps),
                        "seed {seed}"
                    );
                    kinds[0] += 1;
                }
                (WithoutArc::NoPath(ours), Err(Unroutable::NoPath(alone))) if *ours == alone => {
                    kinds[1] += 1
                }
                (WithoutArc::Overloaded(_), Err(Unroutable::Overloaded { .. })) => kinds[2] += 1,
                other => panic!("seed {seed}: {other:?}"),
            }
        }
    }
    assert!(kinds.iter().all(|&count| count > 10), "{kinds:?}");
}

/// One arc from `a` to `b`, and its ends.
fn link(lower: i32, upper: i32, cost: Cost) -> (Network, [NodeId; 2]) {
    let mut builder = Network::builder();
    let ends = ["a", "b"].map(|name| builder.node(name));
    let arc = builder.arc(ends[0], ends[1], lower..=upper);
    builder.cost(arc, cost);
    (builder.build().unwrap(), ends)
}

#[test]
fn repeated_pairs_add_up_and_empty_demands_are_skipped() {
    let (network, [a, b]) = link(0, 10, Cost::per_unit(1));
    let query = RouteQuery::new(Objective::Utilisation)
        .demand(a, b, 1)
        .demand(b, a, 0)
        .demand(a, a, 7)
        .demand(a, b, 2);
    let routing = routing(&network, &query.scale(2));
    assert_eq!(
        (routing.demands().len(), routing.value(), routing.fits()),
        (1, &number("0.6"), Some(true))
    );
}

#[test]
fn a_node_can_be_the_bottleneck() {
    let (network, [a, b]) = link(-10, 10, Cost::per_unit(1));
    let mut builder = network.into_builder();
    builder.node_capacity(b, 4);
    let query = RouteQuery::new(Objective::Throughput).demand(a, b, 3).demand(b, a, 3);
    let routing = routing(&builder.build().unwrap(), &query);
    assert_eq!((routing.value(), routing.fits()), (&4.into(), Some(false)));
    assert_eq!(routing.upgrades(), [(Bottleneck::Node(b), 1.0)]);
}

#[test]
fn what_cannot_be_routed_is_refused_by_name() {
    let refusal = |(network, [a, b]): (Network, [NodeId; 2]), amount: i32| {
        let query = RouteQuery::new(Objective::Cost).demand(a, b, amount);
        Solver::new().route(&network, &query).unwrap_err()
    };
    assert!(matches!(refusal(link(1, 2, Cost::per_unit(1)), 1), RouteError::ForcedFlow { .. }));
    assert!(matches!(refusal(link(0, 2, Cost::per_unit(1)), -1), RouteError::Demand { .. }));
    assert!(refusal(link(-2, 2, Cost::linear(1)), 1).to_string().contains("a negative cost"));
    assert!(
        refusal(link(0, 2, Cost::quadratic(1, 0, 0)), 1).to_string().contains("a quadratic cost")
    );
    let stranger = (link(0, 2, Cost::per_unit(1)).0, [NodeId::new(0), NodeId::new(2)]);
    assert!(matches!(refusal(stranger, 1), RouteError::Solver(Error::UnknownId)));
}

#[test]
fn a_time_limit_leaves_a_true_interval_and_cancelling_leaves_nothing() {
    let mut open = 0;
    for seed in 0..40 {
        let (network, query) = sample(seed, Objective::Utilisation);
        let best = routing(&network, &query);
        let hurried = routing(&network, &query.time_limit(Duration::ZERO));
        assert!(hurried.bound() <= best.value() && best.value() <= hurried.value(), "seed {seed}");
        open += usize::from(!hurried.is_within_gap());
    }
    assert!(open > 5, "{open}");

    let (cancellation, (network, query)) = (Cancellation::new(), sample(0, Objective::Utilisation));
    cancellation.cancel();
    let refusal = Solver::new().cancellation(cancellation).route(&network, &query).unwrap_err();
    assert!(matches!(refusal, RouteError::Solver(Error::Cancelled)));
}
