//! What to build, against one linear program with a copy of the flow for each step and each loss.

use fastrand::Rng;
use microlp::{ComparisonOp, LinearExpr, OptimizationDirection, Problem, Variable};
use portflow::{
    Amount, ArcId, BuildError, BuildQuery, Cancellation, Contingency, Cost, Element, Error,
    Expansion, Field, Interval, Network, NodeId, Obstacle, RouteQuery, Scenario, Series, Solver,
    Store, StoreTerm, Supply, Target, Unbuildable,
};

type Terms = Vec<(Variable, f64)>;

fn range(lower: i32, upper: i32) -> Interval {
    (lower..=upper).try_into().unwrap()
}

/// A ring with chords, of which most can be widened, with producers and demands.
fn sample(rng: &mut Rng) -> Network {
    let mut builder = Network::builder();
    let nodes: Vec<_> = (0..rng.usize(3..7)).map(|node| builder.node(node.to_string())).collect();
    for at in 0..2 * nodes.len() {
        let tail = at % nodes.len();
        let head =
            (tail + if at < nodes.len() { 1 } else { rng.usize(1..nodes.len()) }) % nodes.len();
        let (upper, is_two_way) = (rng.i32(0..5), at < nodes.len() || rng.bool());
        let arc = builder.arc(
            nodes[tail],
            nodes[head],
            range(if is_two_way { -upper } else { 0 }, upper),
        );
        builder.cost(arc, Cost::per_unit(rng.i32(0..4)));
        builder.field(arc, Field::Reactance, rng.i32(1..5));
        builder.field(arc, Field::BuildBackGain, i32::from(is_two_way));
        let fields = [
            (Field::BuildCost, 85, rng.i32(0..9)),
            (Field::BuildLimit, 25, rng.i32(0..6)),
            (Field::Reliable, 10, 1),
        ];
        for (field, percent, value) in fields {
            if rng.u8(..100) < percent {
                builder.field(arc, field, value);
            }
        }
    }
    for (at, &node) in nodes.iter().enumerate() {
        let (size, cost) = (rng.i32(1..9), Cost::linear(rng.i32(0..5)));
        let supply = match at % 3 {
            0 => Supply::new(range(0, size))
                .costing(cost)
                .with_field(Field::BuildCost, rng.i32(1..9)),
            _ => Supply::new(range(-size, -size)),
        };
        builder.separate_supply(node, supply);
    }
    builder.build().unwrap()
}

/// Demands that peak at different steps, and a producer whose gain changes.
fn steps(network: &Network, rng: &mut Rng) -> Series {
    let mut series =
        Series::with_hours((0..rng.usize(1..4)).map(|_| rng.i32(1..3).into()).collect());
    for (at, (_, supply)) in network.separate_supplies().enumerate() {
        let shares: Vec<_> =
            (0..series.steps()).map(|_| Amount::from(rng.i32(1..7)) / Amount::from(4)).collect();
        let (element, size) = (Element::Supply(at), supply.range().upper().clone());
        series.vary(Target::Upper(element), size.clone(), shares.clone());
        match size.is_negative() {
            true => series.vary(Target::Lower(element), size, shares),
            false => series.vary(Target::BuildGain(element), 1, shares),
        }
    }
    series
}

/// The whole program, as it is being written.
struct Whole<'a> {
    network: &'a Network,
    program: Problem,
    /// What is built of each arc.
    built: Vec<Variable>,
}

impl<'a> Whole<'a> {
    fn new(network: &'a Network) -> Self {
        let mut program = Problem::new(OptimizationDirection::Minimize);
        let column = |arc: portflow::Arc<'_>| match arc.field(Field::BuildCost) {
            Some(cost) => program.add_var(
                cost.to_f64(),
                (0.0, arc.field(Field::BuildLimit).map_or(f64::INFINITY, Amount::to_f64)),
            ),
            None => program.add_var(0.0, (0.0, 0.0)),
        };
        Self { network, built: network.arcs().map(column).collect(), program }
    }

    fn losses(&self, survives: bool) -> Vec<Option<ArcId>> {
        let arcs =
            self.network.arcs().filter(|arc| survives && arc.field(Field::Reliable).is_none());
        arcs.map(|arc| Some(arc.id())).chain([None]).collect()
    }

    /// One flow with these terms at the nodes, whose cost counts `weight` times. Gives each arc's two directions.
    fn flow(
        &mut self,
        mut balances: Vec<Terms>,
        lost: Option<ArcId>,
        weight: f64,
    ) -> Vec<[Variable; 2]> {
        let mut flows = Vec::new();
        for arc in self.network.arcs() {
            let most = if lost == Some(arc.id()) { 0.0 } else { f64::INFINITY };
            let ways = [(); 2].map(|()| {
                self.program.add_var(weight * arc.price().unwrap().to_f64(), (0.0, most))
            });
            balances[arc.from().unwrap().index()].extend([(ways[0], -1.0), (ways[1], 1.0)]);
            balances[arc.to().unwrap().index()].extend([(ways[0], 1.0), (ways[1], -1.0)]);
            flows.push(ways);
        }
        balances.into_iter().for_each(|terms| {
            self.program.add_constraint(LinearExpr::from_iter(terms), ComparisonOp::Eq, 0.0)
        });
        flows
    }

    /// Keeps the sum of some flows within the widened bounds.
    fn limit(&mut self, flows: &[Vec<[Variable; 2]>], is_shared: bool) {
        for (at, arc) in self.network.arcs().enumerate() {
            let gains = [1.0, arc.field(Field::BuildBackGain).unwrap().to_f64()];
            for (way, bound) in [arc.bounds().upper().to_f64(), -arc.bounds().lower().to_f64()]
                .into_iter()
                .enumerate()
            {
                let ways = if is_shared && way == 0 { 0..2 } else { way..way + 1 };
                let loads = flows
                    .iter()
                    .flat_map(|flow| flow[at][ways.clone()].iter().map(|&it| (it, 1.0)));
                let terms: LinearExpr = loads.chain([(self.built[at], -gains[way])]).collect();
                self.program.add_constraint(terms, ComparisonOp::Le, bound);
            }
        }
    }

    fn optimum(&self) -> Option<f64> {
        match self.program.solve() {
            Ok(outcome) => Some(outcome.into_solution().unwrap().objective()),
            Err(microlp::Error::Infeasible) => None,
            Err(error) => panic!("the oracle failed: {error}"),
        }
    }
}

fn least_to_serve(
    network: &Network,
    series: &Series,
    [survives, is_operating, has_physics]: [bool; 3],
) -> Option<f64> {
    let mut whole = Whole::new(network);
    let supplies: Vec<_> = network.separate_supplies().collect();
    let costs = supplies.iter().map(|(_, supply)| supply.field(Field::BuildCost));
    let built: Vec<_> = costs
        .map(|cost| cost.map(|it| whole.program.add_var(it.to_f64(), (0.0, f64::INFINITY))))
        .collect();
    for (step, lost) in (0..series.steps())
        .flat_map(|step| Whole::new(network).losses(survives).into_iter().map(move |it| (step, it)))
    {
        let weight =
            if is_operating && lost.is_none() { series.hours()[step].to_f64() } else { 0.0 };
        let mut balances = vec![Terms::new(); network.node_count()];
        for (at, (node, supply)) in supplies.iter().enumerate() {
            let value = |target: fn(Element) -> Target| {
                series.value(target(Element::Supply(at)), step).unwrap().to_f64()
            };
            let size = value(Target::Upper);
            let price = match supply.cost().map(Cost::shape) {
                Some(
                    portflow::CostShape::PerUnit(price, _)
                    | portflow::CostShape::Quadratic([_, price, _]),
                ) => price.to_f64(),
                _ => 0.0,
            };
            let put = whole.program.add_var(
                weight * price,
                if size < 0.0 { (size, size) } else { (0.0, f64::INFINITY) },
            );
            if let Some(built) = built[at] {
                whole.program.add_constraint(
                    [(put, 1.0), (built, -value(Target::BuildGain))],
                    ComparisonOp::Le,
                    size,
                );
            }
            balances[node.index()].push((put, 1.0));
        }
        let flow = whole.flow(balances, lost, weight);
        let angles: Vec<_> =
            network.nodes().map(|_| whole.program.add_var(0.0, (0.0, f64::INFINITY))).collect();
        for (arc, &[with, against]) in
            network.arcs().zip(&flow).filter(|it| has_physics && lost != Some(it.0.id()))
        {
            let reactance = arc.field(Field::Reactance).unwrap().to_f64();
            let can_widen = arc.field(Field::BuildCost).is_some()
                && arc.field(Field::BuildLimit) != Some(&Amount::ZERO);
            let [from, to] = [arc.from(), arc.to()].map(|end| angles[end.unwrap().index()]);
            if can_widen || *arc.bounds() != Interval::ZERO {
                let law = [(with, reactance), (against, -reactance), (from, -1.0), (to, 1.0)];
                whole.program.add_constraint(law, ComparisonOp::Eq, 0.0);
            }
        }
        whole.limit(&[flow], false);
    }
    whole.optimum()
}

fn least_to_route(
    network: &Network,
    demands: &[(NodeId, NodeId, Amount)],
    [survives, is_operating, is_shared]: [bool; 3],
) -> Option<f64> {
    let mut whole = Whole::new(network);
    for lost in whole.losses(survives) {
        let mut flows = Vec::new();
        for (from, to, amount) in demands.iter().filter(|demand| demand.0 != demand.1) {
            let sent = whole.program.add_var(0.0, (amount.to_f64(), amount.to_f64()));
            let mut balances = vec![Terms::new(); network.node_count()];
            balances[from.index()].push((sent, 1.0));
            balances[to.index()].push((sent, -1.0));
            flows.push(whole.flow(balances, lost, f64::from(is_operating && lost.is_none())));
        }
        whole.limit(&flows, is_shared);
    }
    whole.optimum()
}

fn build(network: &Network, query: &BuildQuery) -> Result<Expansion, Unbuildable> {
    Solver::new().build(network, query).unwrap().into_result()
}

/// The plan, if there is one, once it is known to agree with the oracle.
#[track_caller]
fn agreed(
    found: Result<Expansion, Unbuildable>,
    least: Option<f64>,
    seed: u64,
) -> Option<Expansion> {
    match (found, least) {
        (Ok(plan), Some(least)) => {
            let (cost, bound) = (plan.cost().to_f64(), plan.bound().to_f64());
            let slack = 1e-7 * (1.0 + least);
            assert!(
                bound - slack <= least && least <= cost + slack,
                "seed {seed}: {least} is not in {bound}..{cost}"
            );
            assert!(plan.is_within_gap(), "seed {seed}: {bound}..{cost}");
            Some(plan)
        }
        (Err(_), None) => None,
        other => panic!("seed {seed}: {other:?}"),
    }
}

fn may_be_lost(network: &Network) -> Vec<Contingency> {
    network
        .arcs()
        .filter(|arc| arc.field(Field::Reliable).is_none())
        .map(|arc| Contingency::Arc(arc.id()))
        .collect()
}

#[test]
fn demands_at_nodes_cost_what_the_whole_program_does() {
    let (mut built, mut exact) = (0, 0);
    for seed in 0..300 {
        let mut rng = Rng::with_seed(seed);
        let (network, survives) = (sample(&mut rng), seed % 2 == 0);
        let series = steps(&network, &mut rng);
        let least = least_to_serve(&network, &series, [survives, false, false]);
        let Some(plan) =
            agreed(build(&network, &BuildQuery::over(series).surviving(survives)), least, seed)
        else {
            continue;
        };
        built += 1;
        exact += usize::from(plan.cost() == *plan.bound());
    }
    assert!(built > 200 && built < 295 && exact > 100, "{built} {exact}");
}

#[test]
fn physics_and_running_cost_what_the_whole_program_does() {
    let mut built = [0; 4];
    for seed in 0..180 {
        let mut rng = Rng::with_seed(seed);
        let mut network = sample(&mut rng);
        // Lines that are shut, or one-way, seldom leave any plan.
        for arc in (0..network.arc_count()).map(ArcId::new).filter(|_| seed % 5 != 0) {
            let size = rng.i32(1..5);
            network.set_bounds(arc, range(-size, size));
            network.set_field(arc, Field::BuildBackGain, Some(1.into()));
        }
        let (series, kind) = (steps(&network, &mut rng), 1 + seed as usize % 3);
        let flags @ [survives, is_operating, has_physics] =
            [seed % 2 == 0, kind & 1 != 0, kind & 2 != 0];
        let query = BuildQuery::over(series.clone()).surviving(survives).operating(is_operating);
        let (found, least) = (
            build(&network, &query.physics(has_physics)),
            least_to_serve(&network, &series, flags),
        );
        // The program ties the angles of a line that is not built, so a real plan may do better.
        let is_unbuilt = |arc: portflow::Arc<'_>| {
            *arc.bounds() == Interval::ZERO && arc.field(Field::BuildCost).is_some()
        };
        if has_physics && network.arcs().any(is_unbuilt) {
            let cost = found.map_or(f64::INFINITY, |plan| plan.cost().to_f64());
            assert!(cost <= least.unwrap_or(f64::INFINITY) * (1.0 + 1e-6), "seed {seed}");
        } else {
            built[kind] += usize::from(agreed(found, least, seed).is_some());
        }
    }
    assert!(built[1..].iter().all(|&count| count > 10), "{built:?}");
}

#[test]
fn a_store_spares_what_the_peak_would_need() {
    let mut builder = Network::builder();
    builder.separate_supply("town", Supply::new(range(0, 0)).with_field(Field::BuildCost, 10));
    builder.separate_supply("town", Supply::new(range(-30, -30)));
    builder.store(
        "town",
        Store::new(100).with(StoreTerm::ChargeEfficiency, Amount::from(1) / Amount::from(2)),
    );
    let (network, mut series) = (builder.build().unwrap(), Series::new(2));
    for end in [Target::Lower, Target::Upper] {
        series.vary(end(Element::Supply(1)), -30, [0.into(), 1.into()]);
    }
    for (has_physics, cost) in [(false, 300), (true, 200)] {
        let plan = build(&network, &BuildQuery::over(series.clone()).physics(has_physics));
        assert_eq!(plan.unwrap().cost(), cost.into());
    }
}

#[test]
fn the_widened_network_serves_everything_after_each_loss() {
    for seed in 0..100 {
        let network = sample(&mut Rng::with_seed(seed));
        match build(&network, &BuildQuery::serving().surviving(true)) {
            Ok(plan) => {
                let study = Solver::new().serve_outages(
                    plan.network(),
                    &[Scenario::default()],
                    may_be_lost(&network),
                );
                let study = study.unwrap().into_result().unwrap();
                assert!(
                    study.intact().unserved().is_zero() && study.worst_first().is_empty(),
                    "seed {seed}"
                );
            }
            Err(proof) => assert!(
                matches!(proof.obstacle(), Obstacle::Cut { shortfall, .. } if shortfall.is_positive())
            ),
        }
    }
}

#[test]
fn traffic_costs_what_the_whole_program_does_and_then_fits() {
    let mut built = 0;
    for seed in 0..160 {
        let mut rng = Rng::with_seed(seed);
        let network = sample(&mut rng);
        let mut node = || NodeId::new(rng.usize(..network.node_count()));
        let demands: Vec<_> = (1..5).map(|amount| (node(), node(), amount.into())).collect();
        let flags @ [survives, is_operating, is_shared] = [1, 2, 4].map(|bit| seed & bit != 0);
        let traffic = RouteQuery::default().demands(demands.clone()).shared(is_shared);
        let query =
            BuildQuery::routing(traffic.clone()).surviving(survives).operating(is_operating);
        let Some(plan) =
            agreed(build(&network, &query), least_to_route(&network, &demands, flags), seed)
        else {
            continue;
        };
        let losses = if survives { may_be_lost(&network) } else { Vec::new() };
        let study = Solver::new().route_losses(plan.network(), &traffic, &losses).unwrap();
        assert_eq!(study.into_result().unwrap().survives(), Some(true), "seed {seed}");
        built += 1;
    }
    assert!(built > 100 && built < 158, "{built}");
}

/// A town on a spur, behind two lines that can be widened.
fn spur() -> Network {
    let mut builder = Network::builder();
    builder.supply("plant", 0..=100);
    builder.supply("town", -40..=-40);
    for (from, to) in [("plant", "hub"), ("plant", "hub"), ("hub", "town")] {
        let arc = builder.arc(from, to, -25..=25);
        builder.field(arc, Field::BuildCost, 2);
    }
    builder.build().unwrap()
}

#[test]
fn a_bridge_or_a_limit_is_blamed_by_name() {
    let (mut network, bridge) = (spur(), ArcId::new(2));
    let blame = |network: &Network| {
        let proof = build(network, &BuildQuery::serving().surviving(true)).unwrap_err();
        let Obstacle::Cut { nodes, arcs, shortfall, .. } = proof.obstacle() else {
            panic!("{proof:?}")
        };
        (proof.lost(), nodes.clone(), arcs.clone(), shortfall.clone())
    };
    let town = vec![network.find_node("town").unwrap()];
    assert_eq!(blame(&network), (Some(bridge), town.clone(), vec![], 40.into()));
    network.set_field(bridge, Field::BuildLimit, Some(10.into()));
    assert_eq!(blame(&network), (None, town, vec![bridge], 5.into()));

    network.set_field(bridge, Field::BuildLimit, Some(20.into()));
    network.set_field(bridge, Field::Reliable, Some(1.into()));
    let plan = build(&network, &BuildQuery::serving().surviving(true)).unwrap();
    assert_eq!((plan.cost(), plan.bound()), (90.into(), &90.into()));
    assert_eq!(plan.network().arc(bridge).field(Field::BuildLimit), Some(&5.into()));
}

#[test]
fn unfit_fields_are_refused_and_cancelling_leaves_nothing() {
    let mut network = spur();
    let cancellation = Cancellation::new();
    cancellation.cancel();
    let cancelled =
        Solver::new().cancellation(cancellation).build(&network, &BuildQuery::serving());
    assert!(matches!(cancelled, Err(BuildError::Solver(Error::Cancelled))));

    network.set_field(ArcId::new(2), Field::BuildCost, Some((-1).into()));
    let refusal = Solver::new().build(&network, &BuildQuery::serving()).unwrap_err();
    assert_eq!(
        refusal.to_string(),
        "the `build_cost` of `hub->town` is -1, but it must be finite, and 0 or more"
    );
}
