//! A linear program with one flow for each origin.

use microlp::{ComparisonOp, LinearExpr, OptimizationDirection, Problem, Variable};
use portflow_route::{Amount, Objective};

use crate::sample::Sample;

type Terms = Vec<(Variable, f64)>;

/// The optimum, unless the demands cannot be delivered.
pub(crate) fn optimum(sample: &Sample, objective: Objective) -> Option<f64> {
    let is_throughput = objective == Objective::Throughput;
    let direction = if is_throughput {
        OptimizationDirection::Maximize
    } else {
        OptimizationDirection::Minimize
    };
    let mut program = Problem::new(direction);
    let level = match objective {
        Objective::Utilisation => program.add_var(1.0, (0.0, f64::INFINITY)),
        _ => program.add_var(0.0, (1.0, 1.0)),
    };
    let mut loads = vec![[Terms::new(), Terms::new()]; sample.arcs.len()];
    let mut passing = vec![Terms::new(); sample.nodes];
    for origin in 0..sample.nodes {
        let mut balances = vec![Terms::new(); sample.nodes];
        for ([from, to], amount) in
            sample.demands.iter().filter(|([from, to], _)| *from == origin && from != to)
        {
            let least = if is_throughput { 0.0 } else { amount.to_f64() };
            let sent = program.add_var(f64::from(is_throughput), (least, amount.to_f64()));
            balances[*from].push((sent, 1.0));
            balances[*to].push((sent, -1.0));
            passing[*from].push((sent, 1.0));
        }
        if balances[origin].is_empty() {
            continue;
        }
        for ((ends, capacities, costs), loads) in sample.arcs.iter().zip(&mut loads) {
            for way in 0..2 {
                let [from, to] = [ends[way], ends[1 - way]];
                if from == to
                    || capacities[way].is_zero()
                    || (from != origin && sample.zones.contains(&from))
                {
                    continue;
                }
                let cost = match objective {
                    Objective::Cost => costs[way].to_f64(),
                    _ => f64::from(objective == Objective::Hops),
                };
                let flow = program.add_var(cost, (0.0, f64::INFINITY));
                balances[from].push((flow, -1.0));
                balances[to].push((flow, 1.0));
                passing[to].push((flow, 1.0));
                loads[way].push((flow, 1.0 / capacities[way].to_f64()));
            }
        }
        for terms in balances.into_iter().filter(|terms| !terms.is_empty()) {
            program.add_constraint(LinearExpr::from_iter(terms), ComparisonOp::Eq, 0.0);
        }
    }
    let mut limit = |mut terms: Terms, capacity: f64| {
        terms.push((level, -capacity));
        terms.retain(|&(_, factor)| factor != 0.0);
        if !terms.is_empty() {
            program.add_constraint(LinearExpr::from_iter(terms), ComparisonOp::Le, 0.0);
        }
    };
    for both in loads {
        let rows = if sample.is_shared { vec![both.concat()] } else { both.to_vec() };
        rows.into_iter().for_each(|terms| limit(terms, 1.0));
    }
    for (node, capacity) in sample.node_capacities.iter().filter(|it| it.1 != Amount::INFINITY) {
        limit(passing[*node].clone(), capacity.to_f64());
    }
    match program.solve() {
        Ok(outcome) => Some(outcome.into_solution().unwrap().objective()),
        Err(microlp::Error::Infeasible) => None,
        Err(error) => panic!("the oracle failed: {error}"),
    }
}
