//! Equilibria, shortest paths and losses, against closed forms and plain oracles.

use fastrand::Rng;
use portflow::{
    Amount, Cancellation, Contingency, Cost, Equilibrium, Error, Field, Interval, Network, NodeId,
    Objective, Outcome, RouteChoice, RouteError, RouteQuery, Solver, Unroutable, WithoutArc,
};

type Demands = Vec<(NodeId, NodeId, Amount)>;

fn number(text: &str) -> Amount {
    text.parse().unwrap()
}

#[track_caller]
fn assert_near(found: f64, expected: f64, share: f64) {
    assert!((found - expected).abs() <= share * expected.abs().max(1.0), "{found} for {expected}");
}

/// Roads with costs and laws of every kind, and demands on them.
fn sample(seed: u64) -> (Network, Demands, Vec<NodeId>) {
    let (mut builder, mut rng) = (Network::builder(), Rng::with_seed(seed));
    let nodes: Vec<_> = (0..rng.usize(3..10)).map(|node| builder.node(node.to_string())).collect();
    for at in 0..3 * nodes.len() {
        let other = if at < nodes.len() { at + 1 } else { rng.usize(..nodes.len()) };
        let upper = rng.i32(1..9);
        let lower = [0, -upper, -rng.i32(1..9)][rng.usize(..3)];
        let arc = builder.arc(nodes[at % nodes.len()], nodes[other % nodes.len()], lower..=upper);
        builder.cost(arc, Cost::two_way(rng.i32(1..3), rng.i32(1..3)));
        builder.field(arc, Field::Time, rng.i32(0..6));
        builder.field(arc, Field::B, number(["0", "0.15", "1", "2"][rng.usize(..4)]));
        builder.field(arc, Field::Power, number(["0", "0.5", "1", "4", "5.5"][rng.usize(..5)]));
        builder.field(arc, Field::Toll, rng.i32(0..2));
    }
    let mut node = || nodes[rng.usize(..nodes.len())];
    let demands = (1..12).map(|at| (node(), node(), Amount::from(at) / Amount::from(3))).collect();
    let zones = if seed.is_multiple_of(2) { vec![node()] } else { Vec::new() };
    (builder.build().unwrap(), demands, zones)
}

/// Each open direction: its arc, whether it is against it, its tail and its head.
fn ways(network: &Network) -> Vec<(usize, usize, usize, usize)> {
    let mut ways = Vec::new();
    for arc in network.arcs().filter(|arc| arc.from() != arc.to()) {
        let [from, to] = [arc.from(), arc.to()].map(|end| end.unwrap().index());
        ways.push((arc.id().index(), 0, from, to));
        ways.extend(arc.bounds().lower().is_negative().then_some((arc.id().index(), 1, to, from)));
    }
    ways
}

/// Bellman and Ford's distances to a node, through no zone.
fn distances_to(
    network: &Network,
    zones: &[NodeId],
    to: NodeId,
    length: impl Fn(usize, usize) -> f64,
) -> Vec<f64> {
    let mut distances = vec![f64::INFINITY; network.node_count()];
    distances[to.index()] = 0.0;
    for _ in network.nodes() {
        for (arc, way, tail, head) in ways(network) {
            if head == to.index() || !zones.contains(&NodeId::new(head)) {
                distances[tail] = distances[tail].min(length(arc, way) + distances[head]);
            }
        }
    }
    distances
}

fn settled(network: &Network, query: &RouteQuery, choice: &RouteChoice) -> Option<Equilibrium> {
    Solver::new().equilibrium(network, query, choice).unwrap().into_result().ok()
}

#[test]
fn no_trip_has_a_quicker_path_and_a_planner_does_better() {
    let (mut solved, mut improved) = (0, 0);
    for seed in 0..300 {
        let (network, demands, zones) = sample(seed);
        let query =
            RouteQuery::default().demands(demands).zones(zones.clone()).gap(number("1e-10"));
        let Some(selfish) = settled(&network, &query, &RouteChoice::selfish().toll_weight(0.5))
        else {
            continue;
        };
        assert!(selfish.is_within_gap(), "seed {seed}");
        let uses: Vec<_> = selfish.arcs().collect();
        let time = |arc: usize, way: usize| {
            let road = network.arc(uses[arc].0);
            let [time, b, power, toll] = [Field::Time, Field::B, Field::Power, Field::Toll]
                .map(|field| road.field(field).unwrap().to_f64());
            let capacity = [road.bounds().upper(), road.bounds().lower()][way].to_f64().abs();
            time * (1.0 + b * (uses[arc].1[way].load() / capacity).powf(power)) + toll / 2.0
        };
        for (demand, taken) in selfish.demands() {
            let least = distances_to(&network, &zones, demand.to(), time)[demand.from().index()];
            assert_near(taken, least, 1e-6);
        }
        let planned = settled(&network, &query, &RouteChoice::planned().toll_weight(0.5)).unwrap();
        assert!(planned.is_within_gap(), "seed {seed}");
        assert!(planned.total_time() <= selfish.total_time() * (1.0 + 1e-9), "seed {seed}");
        assert_near(planned.value(), planned.total_time(), 1e-9);
        solved += 1;
        improved += usize::from(planned.total_time() < selfish.total_time() * 0.999);
    }
    assert!(solved > 200 && improved > 100, "{solved} {improved}");
}

/// Two roads that take a hundredth of their load, two that take 45, and a free crossing.
fn braess() -> (Network, RouteQuery) {
    let mut builder = Network::builder();
    for (from, to, time, b) in [
        ("s", "a", "1e-9", "1e9"),
        ("a", "t", "45", "0"),
        ("s", "b", "45", "0"),
        ("b", "t", "1e-9", "1e9"),
        ("a", "b", "0", "0"),
    ] {
        let arc = builder.arc(from, to, 0..=100);
        builder.field(arc, Field::Time, number(time));
        builder.field(arc, Field::B, number(b));
        builder.field(arc, Field::Power, 1);
    }
    let query = RouteQuery::default().demand(builder.node("s"), builder.node("t"), 4000);
    (builder.build().unwrap(), query)
}

#[test]
fn closing_braess_s_crossing_saves_time() {
    let (network, query) = braess();
    let (choice, links) = (RouteChoice::selfish(), Contingency::links(&network));
    let study = Solver::new().equilibrium_losses(&network, &query, &choice, &links).unwrap();
    let study = study.into_result().unwrap();
    assert_near(study.intact().total_time(), 4000.0 * 80.0, 1e-8);
    let best = study.losses().last().unwrap();
    assert_eq!((best.lost(), study.survives()), (&links[4], Some(true)));
    assert_near(best.added_time().unwrap(), 4000.0 * (65.0 - 80.0), 1e-8);
}

#[test]
fn each_closure_is_the_equilibrium_without_those_arcs() {
    let (mut routed, mut cut_off) = (0, 0);
    for seed in 0..80 {
        let (network, demands, zones) = sample(seed);
        let plain = RouteQuery::default().zones(zones).gap(number("1e-9"));
        let (query, choice) = (plain.clone().demands(demands.clone()), RouteChoice::selfish());
        let mut losses = [Contingency::links(&network), Contingency::nodes(&network)].concat();
        losses.push(Contingency::Arcs(
            "duct".into(),
            network.arcs().take(3).map(|it| it.id()).collect(),
        ));
        let study = Solver::new().equilibrium_losses(&network, &query, &choice, &losses).unwrap();
        let Outcome::Feasible(study) = study else { continue };
        for loss in study.losses() {
            let (mut closed, nodes) = (network.clone(), loss.lost().named_nodes());
            let is_lost = |node: Option<NodeId>| nodes.contains(&node.unwrap());
            for arc in network.arcs() {
                if loss.lost().named_arcs().contains(&arc.id())
                    || is_lost(arc.from())
                    || is_lost(arc.to())
                {
                    closed.set_bounds(arc.id(), Interval::ZERO);
                }
            }
            let left = demands.iter().filter(|it| !nodes.contains(&it.0) && !nodes.contains(&it.1));
            match (loss.result(), settled(&closed, &plain.clone().demands(left.cloned()), &choice))
            {
                (WithoutArc::Routed { value, .. }, Some(alone)) => {
                    assert_near(value.to_f64(), alone.value(), 1e-8);
                    routed += 1;
                }
                (WithoutArc::NoPath(_), None) => cut_off += 1,
                other => panic!("seed {seed}: {other:?}"),
            }
        }
    }
    assert!(routed > 500 && cut_off > 20, "{routed} {cut_off}");
}

#[test]
fn roads_that_cannot_be_timed_are_refused_by_name() {
    let (network, query) = braess();
    let refusal = |field: Field, value: Option<&str>| {
        let mut network = network.clone();
        network.set_field(portflow::ArcId::new(0), field, value.map(number));
        Solver::new()
            .equilibrium(&network, &query, &RouteChoice::selfish())
            .unwrap_err()
            .to_string()
    };
    assert!(refusal(Field::Time, None).contains("`s->a` has no `time`"));
    assert!(refusal(Field::Power, Some("-1")).contains("`power` of the arc `s->a` is -1"));
    assert!(refusal(Field::Power, Some("900")).contains("passes 1e308"));

    let ask = |solver: Solver, query| solver.equilibrium(&network, query, &RouteChoice::selfish());
    let [exact, shared] = [query.clone().gap(0), query.clone().shared(true)];
    assert!(matches!(ask(Solver::new(), &exact), Err(RouteError::Gap)));
    assert!(matches!(ask(Solver::new(), &shared), Err(RouteError::SharedRoads)));
    let cancellation = Cancellation::new();
    cancellation.cancel();
    let cancelled = ask(Solver::new().cancellation(cancellation), &query);
    assert!(matches!(cancelled, Err(RouteError::Solver(Error::Cancelled))));
}

/// Follows one demand down every shortest path.
fn spread(
    steps: &[(usize, usize, usize, usize)],
    loads: &mut [[Amount; 2]],
    at: usize,
    amount: &Amount,
) {
    let exits: Vec<_> = steps.iter().filter(|step| step.2 == at).collect();
    for &&(arc, way, _, head) in &exits {
        let share = amount / Amount::from(exits.len());
        loads[arc][way] += &share;
        spread(steps, loads, head, &share);
    }
}

#[test]
fn shortest_paths_split_as_a_plain_recursion_does() {
    let mut fractional = 0;
    for seed in 0..300 {
        let (network, demands, zones) = sample(seed);
        let objective = if seed % 3 == 0 { Objective::Cost } else { Objective::Hops };
        let costs: Vec<_> = network.arcs().map(|arc| arc.cost().unwrap()).collect();
        let length = |arc: usize, way: usize| match costs[arc].shape() {
            portflow::CostShape::PerUnit(with, against) if objective == Objective::Cost => {
                [with, against][way].to_f64()
            }
            _ => 1.0,
        };
        let (mut loads, mut has_paths) = (vec![[Amount::ZERO; 2]; network.arc_count()], true);
        for (from, to, amount) in &demands {
            let left = distances_to(&network, &zones, *to, length);
            let mut steps = ways(&network);
            steps.retain(|&(arc, way, tail, head)| {
                let may_enter = head == to.index() || !zones.contains(&NodeId::new(head));
                may_enter && left[tail].is_finite() && left[tail] == left[head] + length(arc, way)
            });
            has_paths &= left[from.index()].is_finite();
            spread(&steps, &mut loads, from.index(), amount);
        }
        let query = RouteQuery::new(objective).demands(demands).zones(zones);
        match Solver::new().shortest_paths(&network, &query).unwrap().into_result() {
            Ok(found) => {
                let ours = found
                    .loading()
                    .arcs()
                    .map(|(_, ways)| ways.each_ref().map(|it| it.load().clone()));
                assert_eq!(ours.collect::<Vec<_>>(), loads, "seed {seed}");
                let thirds =
                    |load: &Amount| (load * Amount::from(3)).to_ratio().unwrap().is_integer();
                fractional += usize::from(!loads.iter().flatten().all(thirds));
            }
            Err(proof) => {
                assert!(matches!(proof, Unroutable::NoPath(_)) && !has_paths, "seed {seed}")
            }
        }
    }
    assert!(fractional > 100, "{fractional}");
}

#[test]
fn free_arcs_tie_unless_they_form_a_cycle() {
    for (lower, direct) in [(0, 3), (-9, 6)] {
        let mut builder = Network::builder();
        for (from, to, lower, cost) in [("a", "c", 0, 1), ("a", "b", lower, 0), ("b", "c", 0, 1)] {
            let arc = builder.arc(from, to, lower..=9);
            builder.cost(arc, Cost::per_unit(cost));
        }
        let query =
            RouteQuery::new(Objective::Cost).demand(builder.node("a"), builder.node("c"), 6);
        let found = Solver::new().shortest_paths(&builder.build().unwrap(), &query).unwrap();
        assert_eq!(
            found.into_result().unwrap().utilisation(),
            &(Amount::from(direct) / Amount::from(9))
        );
    }
}

#[test]
fn a_ring_survives_each_arc_and_node_but_not_a_shared_duct() {
    let mut builder = Network::builder();
    for (from, to, ducts) in
        [("a", "b", "east"), ("b", "c", "north"), ("c", "d", "east; west"), ("d", "a", "")]
    {
        let arc = builder.arc(from, to, -5..=5);
        builder.arc_attribute(arc, "duct", ducts);
    }
    let query = RouteQuery::default().demand(builder.node("a"), builder.node("c"), 5);
    let network = builder.build().unwrap();
    let study = |query: &RouteQuery, losses: Vec<Contingency>| {
        Solver::new().route_losses(&network, query, &losses).unwrap().into_result().unwrap()
    };
    let verdict = |query, losses| {
        let study = study(query, losses);
        (study.survives(), study.failing(), study.losses().len())
    };
    let larger = query.clone().scale(number("1.01"));
    assert_eq!(verdict(&query, Contingency::links(&network)), (Some(true), 0, 4));
    assert_eq!(verdict(&larger, Contingency::links(&network)), (Some(false), 4, 4));
    assert_eq!(verdict(&larger, Contingency::nodes(&network)), (Some(false), 2, 4));
    assert_eq!(verdict(&query, Contingency::link_groups(&network, "duct")), (Some(false), 1, 3));
    let dropped: Amount =
        study(&query, Contingency::nodes(&network)).losses().iter().map(|it| it.dropped()).sum();
    assert_eq!(dropped, 10.into());
}
