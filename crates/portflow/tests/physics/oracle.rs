//! The laws of physics, written straight from the manual as one linear program for microlp.

use std::collections::BTreeMap;

use microlp::{ComparisonOp, OptimizationDirection, Problem, Variable};
use portflow::{Amount, Cost, CostShape, Direction, Field, Interval, Network};

/// Stands for infinity, which microlp handles badly.
const FAR: f64 = 1e5;

type Sum = Vec<(usize, f64)>;

/// The columns and rows of a network, and the sums that questions are about.
#[derive(Clone, Default)]
pub(crate) struct Laws {
    bounds: Vec<[f64; 2]>,
    rows: Vec<(Sum, [f64; 2])>,
    /// The net inflow through each port.
    pub(crate) ports: Vec<Sum>,
    pub(crate) cost: Sum,
    pub(crate) unserved: Sum,
    pub(crate) stranded: Sum,
    pub(crate) growth: Sum,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Demands {
    Met,
    MayFallShort,
    Grow,
}

pub(crate) fn times(sum: &Sum, factor: f64) -> Sum {
    sum.iter().map(|&(column, weight)| (column, weight * factor)).collect()
}

fn ends(bounds: &Interval) -> [f64; 2] {
    [bounds.lower().to_f64(), bounds.upper().to_f64()]
}

impl Laws {
    pub(crate) fn new(network: &Network, demands: Demands) -> Self {
        let (mut laws, nodes) = (Self::default(), network.declared_nodes().len());
        let angles: Vec<usize> = (0..nodes).map(|_| laws.column([-FAR, FAR])).collect();
        let one = laws.column([1.0; 2]);
        laws.growth = vec![(laws.column([0.0, FAR / 100.0]), 1.0)];
        // What each end of each arc, and the sum of the supplies, brings to a node.
        let mut arrivals: Vec<Vec<Sum>> = vec![vec![Vec::new()]; nodes];
        let mut taken: Vec<Sum> = vec![Vec::new(); nodes];
        for arc in network.declared_arcs() {
            let [from, to] =
                [arc.from(), arc.to()].map(|end| end.map(|it| network.declared_node(it).index()));
            let [lower, upper] = ends(arc.bounds());
            if let Some(port) = arc.port() {
                let sign = if port.direction() == Direction::Out { -1.0 } else { 1.0 };
                let inflow = if sign > 0.0 { [lower, upper] } else { [-upper, -lower] };
                let is_firm = port.direction() != Direction::Both && lower > 0.0;
                let inflow = laws.source(inflow, if is_firm { demands } else { Demands::Met });
                arrivals[from.or(to).unwrap()].push(inflow.clone());
                laws.ports.push(inflow);
                continue;
            }
            let (from, to, field) =
                (from.unwrap(), to.unwrap(), |field| arc.field(field).map(Amount::to_f64));
            if [lower, upper] == [0.0; 2] {
                continue;
            }
            let efficiency = field(Field::Efficiency).unwrap_or(1.0);
            let [with, against] = [[lower, upper], [-upper, -lower]]
                .map(|it| laws.column(it.map(|end| end.max(0.0))));
            let flow = vec![(with, 1.0), (against, -1.0)];
            let mut brought = vec![(from, [-1.0, efficiency]), (to, [efficiency, -1.0])];
            for (node, share) in arc.further_ends() {
                let share = share.to_f64();
                match brought.iter_mut().rfind(|it| it.0 == node.index()) {
                    Some((_, shares)) => *shares = [shares[0] + share, shares[1] - share],
                    None => brought.push((node.index(), [share, -share])),
                }
            }
            for (node, shares) in brought {
                arrivals[node].extend([vec![(with, shares[0])], vec![(against, shares[1])]]);
            }
            taken[to].extend(field(Field::FixedLoss).map(|loss| (one, -loss)));
            if let Some(reactance) = field(Field::Reactance) {
                let across = vec![(angles[from], 1.0), (angles[to], -1.0)];
                let shift = field(Field::Shift).unwrap_or(0.0);
                laws.hold(&[across.clone(), times(&flow, -reactance)].concat(), [shift; 2]);
                laws.hold(
                    &across,
                    [field(Field::AngleMin).unwrap_or(-FAR), field(Field::AngleMax).unwrap_or(FAR)],
                );
            }
            if let Some(CostShape::PerUnit(forward, back)) = arc.cost().as_ref().map(Cost::shape) {
                laws.cost.extend([(with, forward.to_f64()), (against, back.to_f64())]);
            }
        }
        for (node, supply) in network.separate_supplies() {
            let amount = laws.source(ends(supply.range()), demands);
            supply.cost().inspect(|cost| laws.charge(&amount, cost));
            arrivals[node.index()][0].extend(amount);
        }
        for (node, (arrivals, taken)) in
            network.declared_nodes().zip(arrivals.into_iter().zip(taken))
        {
            laws.hold(&[arrivals.concat(), taken].concat(), [0.0; 2]);
            if let Some(capacity) = network.node_capacity(node) {
                let counted: Sum =
                    arrivals.iter().map(|_| (laws.column([0.0, FAR]), 1.0)).collect();
                for (arrival, &(column, _)) in arrivals.into_iter().zip(&counted) {
                    laws.hold(&[arrival, vec![(column, -1.0)]].concat(), [-FAR, 0.0]);
                }
                laws.hold(&counted, [0.0, capacity.to_f64()]);
            }
        }
        laws
    }

    pub(crate) fn column(&mut self, bounds: [f64; 2]) -> usize {
        self.bounds.push(bounds.map(|end| end.clamp(-FAR, FAR)));
        self.bounds.len() - 1
    }

    pub(crate) fn hold(&mut self, sum: &Sum, bounds: [f64; 2]) {
        self.rows.push((sum.clone(), bounds));
    }

    /// What a supply or a port puts in.
    fn source(&mut self, [lower, upper]: [f64; 2], demands: Demands) -> Sum {
        if demands == Demands::Grow && upper < 0.0 {
            let (amount, factor) = (self.column([-FAR, 0.0]), self.growth[0].0);
            self.hold(&vec![(amount, 1.0), (factor, -lower)], [0.0, FAR]);
            self.hold(&vec![(amount, 1.0), (factor, -upper)], [-FAR, 0.0]);
            return vec![(amount, 1.0)];
        }
        let mut amount = vec![(self.column([lower, upper]), 1.0)];
        if demands != Demands::Met && (upper < 0.0 || lower > 0.0) {
            let short = self.column([0.0, lower.max(-upper)]);
            if upper < 0.0 { &mut self.unserved } else { &mut self.stranded }.push((short, 1.0));
            amount.push((short, -upper.signum()));
        }
        amount
    }

    /// A convex cost is the greatest of its lines.
    fn charge(&mut self, amount: &Sum, cost: &Cost) {
        let lines: Vec<[f64; 2]> = match cost.shape() {
            CostShape::PerUnit(with, against) => {
                vec![[with.to_f64(), 0.0], [-against.to_f64(), 0.0]]
            }
            CostShape::Quadratic([_, slope, constant]) => vec![[slope.to_f64(), constant.to_f64()]],
            CostShape::Points(points) => {
                let line = |pair: &[[Amount; 2]]| {
                    let slope = (&pair[1][1] - &pair[0][1]) / (&pair[1][0] - &pair[0][0]);
                    [slope.to_f64(), (&pair[0][1] - slope * &pair[0][0]).to_f64()]
                };
                points.windows(2).map(line).collect()
            }
            _ => panic!("an unknown cost"),
        };
        let paid = self.column([-FAR, FAR]);
        for [slope, constant] in lines {
            self.hold(&[times(amount, -slope), vec![(paid, 1.0)]].concat(), [constant, FAR]);
        }
        self.cost.push((paid, 1.0));
    }

    /// The least value of a sum, if there is a flow.
    pub(crate) fn least(&self, objective: &Sum) -> Option<f64> {
        let mut problem = Problem::new(OptimizationDirection::Minimize);
        let weight =
            |column: usize| objective.iter().filter(|it| it.0 == column).map(|it| it.1).sum();
        let columns = self.bounds.iter().enumerate();
        let variables: Vec<Variable> =
            columns.map(|(at, it)| problem.add_var(weight(at), (it[0], it[1]))).collect();
        for (sum, [lower, upper]) in &self.rows {
            let mut terms = BTreeMap::new();
            sum.iter().for_each(|&(column, weight)| {
                *terms.entry(variables[column]).or_insert(0.0) += weight
            });
            let senses = [(ComparisonOp::Ge, *lower), (ComparisonOp::Le, *upper)];
            for (sense, bound) in senses.into_iter().filter(|it| it.1.abs() < FAR) {
                problem.add_constraint(terms.clone(), sense, bound);
            }
        }
        let value = match problem.solve() {
            Err(microlp::Error::Infeasible) => return None,
            solved => solved.unwrap().solution().unwrap().objective(),
        };
        Some(if value < -FAR / 200.0 { f64::NEG_INFINITY } else { value })
    }

    pub(crate) fn range(&self, sum: &Sum) -> Option<[f64; 2]> {
        Some([self.least(sum)?, -self.least(&times(sum, -1.0))?])
    }

    /// The least unserved, and then the least stranded.
    pub(crate) fn shortfall(mut self) -> Option<[f64; 2]> {
        let unserved = self.least(&self.unserved)?;
        self.hold(&self.unserved.clone(), [-FAR, unserved + 1e-9]);
        Some([unserved, self.least(&self.stranded)?])
    }
}
