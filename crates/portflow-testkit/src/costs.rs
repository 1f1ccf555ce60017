//! Seeded costs, and the least cost by a linear program. Nothing here is shared with the solver, and the program
//! models node capacities itself.

use fastrand::Rng;
use microlp::{ComparisonOp, Error, OptimizationDirection, Problem};
use portflow_graph::{Amount, Direction, Interval, Network, Supply};
use portflow_number::{Cost, CostShape};

use crate::oracle::{add_nodes, declared_ends};

/// The network with convex costs of every piecewise-linear kind, and with some more supplies.
pub fn priced(network: &Network, seed: u64) -> Network {
    let mut rng = Rng::with_seed(seed ^ 0xc057);
    let mut builder = network.clone().into_builder();
    for arc in network.declared_arcs() {
        if rng.u8(..5) > 0 {
            builder.cost(arc.id(), convex(&mut rng));
        }
    }
    for node in network.declared_nodes() {
        while rng.u8(..4) == 0 && !seed.is_multiple_of(3) {
            let upper = if rng.u8(..8) == 0 { Amount::INFINITY } else { rng.i32(0..9).into() };
            let range = Interval::new(rng.i32(-4..=0).into(), upper).expect("it holds zero");
            builder.separate_supply(node, Supply::new(range).costing(convex(&mut rng)));
        }
    }
    builder.build().expect("the network is legal")
}

fn convex(rng: &mut Rng) -> Cost {
    let share = Amount::from(1) / Amount::from([1, 1, 1, 2, 3][rng.usize(..5)]);
    let price = Amount::from(rng.i32(0..10)) * &share;
    match rng.u8(..8) {
        0..=3 => Cost::per_unit(price),
        4 => Cost::two_way(&price - Amount::from(3), Amount::from(rng.i32(3..9))),
        5 => Cost::linear(price - Amount::from(2)),
        _ => {
            let (mut x, mut y, mut slope) = (rng.i32(-6..2), rng.i32(-9..9), rng.i32(-6..3));
            let point = |_| {
                let point = [Amount::from(x) * &share, y.into()];
                let width = rng.i32(1..5);
                (x, y, slope) = (x + width, y + slope * width, slope + rng.i32(0..6));
                point
            };
            Cost::points((0..2 + price.to_f64() as usize % 4).map(point))
        }
    }
}

/// Stands in for an infinite bound: the solver is unreliable with free variables.
const FAR: f64 = 1e6;

/// The least cost, at a given net inflow through the `In` ports if there is one, or `None` if there is no such flow.
///
/// # Panics
/// If a cost is quadratic.
pub fn least_cost(network: &Network, value: Option<f64>) -> Option<f64> {
    let mut problem = Problem::new(OptimizationDirection::Minimize);
    let (mut inflows, mut inputs) = (vec![Vec::new(); network.declared_nodes().len()], Vec::new());
    let mut variable = |bounds: &Interval, cost: Option<&Cost>| {
        let limits = (bounds.lower().to_f64().max(-FAR), bounds.upper().to_f64().min(FAR));
        let flow = problem.add_var(0.0, limits);
        if let Some(cost) = cost {
            // A convex cost is the greatest of its lines.
            let paid = problem.add_var(1.0, (-1e3 * FAR, 1e3 * FAR));
            for [slope, height] in lines(cost) {
                problem.add_constraint([(paid, 1.0), (flow, -slope)], ComparisonOp::Ge, height);
            }
        }
        flow
    };
    for arc in network.declared_arcs() {
        let flow = variable(arc.bounds(), arc.cost().as_ref());
        let [from, to] = declared_ends(network, arc);
        from.inspect(|&node| inflows[node].push((flow, -1.0)));
        to.inspect(|&node| inflows[node].push((flow, 1.0)));
        inputs.extend(
            arc.port().filter(|port| port.direction() == Direction::In).map(|_| (flow, 1.0)),
        );
    }
    let mut supplies = vec![Vec::new(); inflows.len()];
    for (node, supply) in network.separate_supplies() {
        supplies[node.index()].push((variable(supply.range(), supply.cost()), 1.0));
    }
    // A node's supplies meet one another first, and only their sum counts towards its capacity.
    for (inflows, terms) in inflows.iter_mut().zip(supplies).filter(|(_, it)| !it.is_empty()) {
        let sum = problem.add_var(0.0, (-1e2 * FAR, 1e2 * FAR));
        problem.add_constraint([terms, vec![(sum, -1.0)]].concat(), ComparisonOp::Eq, 0.0);
        inflows.push((sum, 1.0));
    }
    add_nodes(&mut problem, network, inflows);
    if let Some(value) = value {
        problem.add_constraint(inputs, ComparisonOp::Eq, value);
    }
    match problem.solve().map(|outcome| outcome.solution().expect("no time limit").objective()) {
        Ok(least) if least < -FAR / 100.0 => Some(f64::NEG_INFINITY),
        Ok(least) => Some(least),
        Err(Error::Infeasible) => None,
        Err(error) => panic!("the linear program failed: {error}"),
    }
}

/// The slope of each piece, and its height at zero.
fn lines(cost: &Cost) -> Vec<[f64; 2]> {
    match cost.shape() {
        CostShape::PerUnit(with, against) => vec![[with.to_f64(), 0.0], [-against.to_f64(), 0.0]],
        CostShape::Points(points) => Vec::from_iter(points.windows(2).map(|pair| {
            let [[x0, y0], [x1, y1]] = [0, 1].map(|at| pair[at].each_ref().map(Amount::to_f64));
            let slope = (y1 - y0) / (x1 - x0);
            [slope, y0 - slope * x0]
        })),
        _ => panic!("a linear program has no quadratic costs"),
    }
}
