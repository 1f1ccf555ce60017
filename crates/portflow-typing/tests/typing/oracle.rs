//! Linear programming in floating point, over rows that name their ports.

use std::collections::BTreeMap;

use microlp::{ComparisonOp, Error, OptimizationDirection, Problem};
use portflow_typing::{Contract, Direction, Interval, PortLabel, PortSet, Typing};

/// Stands in for an infinite bound: the solver is unreliable with free variables.
const FAR: f64 = 1e5;

/// `sign` times the net inflow through `names` is at most `most`.
#[derive(Debug, Clone)]
pub(crate) struct Row {
    pub(crate) names: Vec<String>,
    pub(crate) sign: f64,
    pub(crate) most: f64,
}

/// Both ends of a type, finite or not.
pub(crate) fn ends(ports: &[PortLabel], set: &PortSet, range: &Interval) -> [Row; 2] {
    let names: Vec<String> = set.iter().map(|port| ports[port].name().to_owned()).collect();
    [(1.0, range.upper()), (-1.0, range.lower())].map(|(sign, end)| Row {
        names: names.clone(),
        sign,
        most: sign * end.to_f64(),
    })
}

pub(crate) fn rows(ports: &[PortLabel], types: &[(PortSet, Interval)]) -> Vec<Row> {
    let rows = types.iter().flat_map(|(set, range)| ends(ports, set, range));
    rows.filter(|row| row.most.is_finite()).collect()
}

pub(crate) fn typing_rows(typing: &Typing) -> Vec<Row> {
    rows(typing.ports(), &typing.types().collect::<Vec<_>>())
}

/// The stated types and the two rules.
pub(crate) fn contract_rows(contract: &Contract) -> Vec<Row> {
    let (ports, mut types) = (contract.ports(), contract.types().to_vec());
    let signs = ports.iter().enumerate().map(|(position, port)| {
        let range = match port.direction() {
            Direction::In => Interval::NON_NEGATIVE,
            Direction::Out => -Interval::NON_NEGATIVE,
            _ => Interval::UNBOUNDED,
        };
        (PortSet::from_iter([position]), range)
    });
    let rules = signs.chain([((0..ports.len()).collect(), Interval::ZERO)]);
    types.extend(rules.filter(|rule| contract.types().iter().all(|(set, _)| *set != rule.0)));
    rows(ports, &types)
}

/// The greatest value of the left side of `goal` under `rows`, or `None` if they cannot all hold.
pub(crate) fn maximum(rows: &[Row], goal: &Row) -> Option<f64> {
    let mut problem = Problem::new(OptimizationDirection::Maximize);
    let mut variables = BTreeMap::new();
    for name in rows.iter().chain([goal]).flat_map(|row| &row.names) {
        let gain = if goal.names.contains(name) { goal.sign } else { 0.0 };
        variables.entry(name).or_insert_with(|| problem.add_var(gain, (-FAR, FAR)));
    }
    for row in rows {
        let terms: Vec<_> = row.names.iter().map(|name| (variables[name], row.sign)).collect();
        problem.add_constraint(terms, ComparisonOp::Le, row.most + 1e-9);
    }
    match problem.solve().map(|outcome| outcome.solution().expect("no time limit").objective()) {
        Ok(most) => Some(if most > FAR / 20.0 { f64::INFINITY } else { most }),
        Err(Error::Infeasible) => None,
        Err(error) => panic!("the oracle failed: {error}"),
    }
}

/// Whether every point that meets `rows` meets `targets`.
pub(crate) fn implies(rows: &[Row], targets: &[Row]) -> bool {
    targets.iter().all(|target| maximum(rows, target).is_none_or(|most| most < target.most + 1e-5))
}

pub(crate) fn are_equivalent(first: &[Row], second: &[Row]) -> bool {
    implies(first, second) && implies(second, first)
}
