//! Typings from first principles. Nothing here is shared with the engines.
//!
//! Each oracle returns one type for every set of ports, where bit `i` of the index is the `i`th port, or `None` if the
//! network has no feasible flow. They read only what was declared, and model node capacities themselves.

use microlp::{ComparisonOp, Error, OptimizationDirection, Problem, Variable};
use portflow_graph::{Amount, Arc, Interval, Network};

/// The declared nodes at which an arc starts and ends.
pub(crate) fn declared_ends(network: &Network, arc: Arc<'_>) -> [Option<usize>; 2] {
    [arc.from(), arc.to()].map(|end| Some(network.declared_node(end?).index()))
}

/// Hoffman's condition over every set of nodes. The time is exponential in nodes and ports together.
///
/// A cut may also pass through a node that has a capacity. It pays that, and each arc ends on the side that suits it.
pub fn types_by_cuts(network: &Network) -> Option<Vec<Interval>> {
    let (nodes, ports) = (network.declared_nodes().len(), network.ports().len());
    // Points are the nodes, then each port's dangling end, then the ground.
    let mut dangling = nodes..;
    let mut point = |end: Option<usize>| end.or_else(|| dangling.next()).expect("there is no last");
    let arcs = network
        .declared_arcs()
        .map(|arc| (declared_ends(network, arc).map(&mut point), arc.bounds()));
    let supplies = network.supplies().map(|(node, range)| ([nodes + ports, node.index()], range));
    let arcs: Vec<_> = arcs.chain(supplies).collect();

    // Each set of nodes that a cut may pass through, with its price.
    let mut crossings = vec![(0_usize, Amount::ZERO)];
    for node in network.declared_nodes() {
        let Some(capacity) = network.node_capacity(node) else { continue };
        let more = crossings.iter().map(|(set, price)| (set | 1 << node.index(), price + capacity));
        crossings.extend(more.collect::<Vec<_>>());
    }
    let mut least = vec![Amount::INFINITY; 2 << ports];
    for (crossed, price) in crossings {
        for set in (0..2_usize << (nodes + ports)).filter(|set| set & crossed == 0) {
            let mut cut = price.clone();
            for &(ends, bounds) in &arcs {
                let may_be_inside = ends.map(|point| (set | crossed) >> point & 1 == 1);
                let may_be_outside = ends.map(|point| set >> point & 1 == 0);
                let uncut = may_be_inside == [true; 2] || may_be_outside == [true; 2];
                let leaving =
                    (may_be_inside[0] && may_be_outside[1]).then(|| bounds.upper().clone());
                let entering = (may_be_outside[0] && may_be_inside[1]).then(|| -bounds.lower());
                let choices = [uncut.then_some(Amount::ZERO), leaving, entering];
                cut += choices.into_iter().flatten().min().expect("each end has a side");
            }
            let entry = &mut least[set >> nodes];
            *entry = cut.min(entry.clone());
        }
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

type Term = (Variable, f64);

/// Says that those of `terms` that are positive sum to at most `capacity`.
fn limit_positive_parts(problem: &mut Problem, terms: &[Term], capacity: f64) {
    let mut parts = Vec::new();
    for &term in terms {
        let part = problem.add_var(0.0, (0.0, capacity));
        problem.add_constraint([term, (part, -1.0)], ComparisonOp::Le, 0.0);
        parts.push((part, 1.0));
    }
    if !parts.is_empty() {
        problem.add_constraint(parts, ComparisonOp::Le, capacity);
    }
}

/// Says that each declared node balances and keeps to its capacity, given the terms of what enters it.
pub(crate) fn add_nodes(problem: &mut Problem, network: &Network, inflows: Vec<Vec<Term>>) {
    for (node, terms) in network.declared_nodes().zip(inflows) {
        if let Some(capacity) = network.node_capacity(node) {
            limit_positive_parts(problem, &terms, capacity.to_f64());
        }
        // The two ends of a loop cancel, and the solver takes each variable once.
        let is_loop = |&(flow, sign): &Term| terms.contains(&(flow, -sign));
        let balance: Vec<Term> = terms.iter().copied().filter(|term| !is_loop(term)).collect();
        if !balance.is_empty() {
            problem.add_constraint(balance, ComparisonOp::Eq, 0.0);
        }
    }
}

fn most_inflow(network: &Network, set: usize, sign: f64) -> Option<f64> {
    let limits =
        |range: &Interval| (range.lower().to_f64().max(-FAR), range.upper().to_f64().min(FAR));
    let mut problem = Problem::new(OptimizationDirection::Maximize);
    // For each node, the terms of what enters it.
    let mut inflows = vec![Vec::new(); network.declared_nodes().len()];
    let mut bits = 0..;
    for arc in network.declared_arcs() {
        let counted = arc.port().is_some() && bits.next().is_some_and(|bit| set >> bit & 1 == 1);
        let gain = if arc.to().is_some() { sign } else { -sign };
        let flow = problem.add_var(if counted { gain } else { 0.0 }, limits(arc.bounds()));
        let [from, to] = declared_ends(network, arc);
        from.inspect(|&node| inflows[node].push((flow, -1.0)));
        to.inspect(|&node| inflows[node].push((flow, 1.0)));
    }
    for (node, range) in network.supplies() {
        inflows[node.index()].push((problem.add_var(0.0, limits(range)), 1.0));
    }
    add_nodes(&mut problem, network, inflows);
    match problem.solve().map(|outcome| outcome.solution().expect("no time limit").objective()) {
        Ok(most) if most > FAR / 2.0 => Some(f64::INFINITY),
        Ok(most) => Some(most),
        Err(Error::Infeasible) => None,
        Err(error) => panic!("the LP oracle failed: {error}"),
    }
}
