//! Typings from first principles. Nothing here is shared with the engines.
//!
//! Each oracle returns one type for every set of ports, where bit `i` of the index is the `i`th port, or `None` if the
//! network has no feasible flow.

use microlp::{ComparisonOp, Error, OptimizationDirection, Problem};
use portflow_graph::{Amount, Interval, Network, NodeId};

/// Hoffman's condition over every set of nodes. The time is exponential in nodes and ports together.
pub fn types_by_cuts(network: &Network) -> Option<Vec<Interval>> {
    let (nodes, ports) = (network.node_count(), network.ports().len());
    // Points are the nodes, then each port's dangling end, then the ground.
    let mut dangling = nodes..;
    let mut point = |end: Option<NodeId>| end.map(NodeId::index).or_else(|| dangling.next());
    let arcs = network.arcs().map(|arc| (point(arc.from()), point(arc.to()), arc.bounds()));
    let supplies =
        network.supplies().map(|(node, range)| (Some(nodes + ports), Some(node.index()), range));
    let arcs: Vec<_> = arcs.chain(supplies).collect();

    let mut least = vec![Amount::INFINITY; 2 << ports];
    for set in 0..2_usize << (nodes + ports) {
        let holds = |point: Option<usize>| point.is_some_and(|point| set >> point & 1 == 1);
        let cut = arcs.iter().try_fold(Amount::ZERO, |sum, &(from, to, bounds)| {
            match (holds(from), holds(to)) {
                (true, false) => sum.checked_add(bounds.upper()),
                (false, true) => sum.checked_sub(bounds.lower()),
                _ => Some(sum),
            }
        });
        let entry = &mut least[set >> nodes];
        *entry = cut.expect("no term is -inf").min(entry.clone());
    }
    let everything = least.len() - 1;
    let range = |set: usize| Interval::new(-&least[everything ^ set], least[set].clone());
    (least[0].is_zero() && least[everything].is_zero())
        .then(|| (0..1 << ports).map(|set| range(set).expect("a flow exists")).collect())
}

/// Two linear programs for each set, in floating point: `[min, max]`.
pub fn types_by_lp(network: &Network) -> Option<Vec<[f64; 2]>> {
    let range =
        |set: usize| Some([-most_inflow(network, set, -1.0)?, most_inflow(network, set, 1.0)?]);
    (0..1 << network.ports().len()).map(range).collect()
}

/// Stands in for an infinite bound: the solver is unreliable with free variables.
const FAR: f64 = 1e6;

fn most_inflow(network: &Network, set: usize, sign: f64) -> Option<f64> {
    let limits =
        |range: &Interval| (range.lower().to_f64().max(-FAR), range.upper().to_f64().min(FAR));
    let mut problem = Problem::new(OptimizationDirection::Maximize);
    let mut balances = vec![Vec::new(); network.node_count()];
    let mut bits = 0..;
    for arc in network.arcs() {
        let counted = arc.port().is_some() && bits.next().is_some_and(|bit| set >> bit & 1 == 1);
        let gain = if arc.to().is_some() { sign } else { -sign };
        let flow = problem.add_var(if counted { gain } else { 0.0 }, limits(arc.bounds()));
        if arc.from() != arc.to() {
            arc.from().inspect(|node| balances[node.index()].push((flow, -1.0)));
            arc.to().inspect(|node| balances[node.index()].push((flow, 1.0)));
        }
    }
    for (node, range) in network.supplies() {
        balances[node.index()].push((problem.add_var(0.0, limits(range)), 1.0));
    }
    for balance in balances.into_iter().filter(|terms| !terms.is_empty()) {
        problem.add_constraint(balance, ComparisonOp::Eq, 0.0);
    }
    match problem.solve().map(|outcome| outcome.solution().expect("no time limit").objective()) {
        Ok(most) if most > FAR / 2.0 => Some(f64::INFINITY),
        Ok(most) => Some(most),
        Err(Error::Infeasible) => None,
        Err(error) => panic!("the LP oracle failed: {error}"),
    }
}
