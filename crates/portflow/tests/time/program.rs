//! Steps tied by stores, as one linear program for microlp.

use std::collections::BTreeMap;

use microlp::{ComparisonOp, OptimizationDirection, Problem, Variable};
use portflow::{Amount, Cost, CostShape, Element, Field, Network, Series, StoreTerm, Target};

type Sum = Vec<(Variable, f64)>;

fn constrain(
    problem: &mut Problem,
    terms: &[(Variable, f64)],
    comparison: ComparisonOp,
    value: f64,
) {
    let mut merged = BTreeMap::new();
    terms.iter().for_each(|&(variable, weight)| *merged.entry(variable).or_insert(0.0) += weight);
    problem.add_constraint(Vec::from_iter(merged), comparison, value);
}

fn price(cost: Option<&Cost>) -> f64 {
    match cost.map(Cost::shape) {
        Some(CostShape::PerUnit(with, _)) => with.to_f64(),
        _ => 0.0,
    }
}

/// The least cost, or with `serves` the least energy unserved. Only one-way arcs may have a cost or an efficiency.
pub(crate) fn least(network: &Network, series: &Series, serves: bool) -> Option<f64> {
    let mut problem = Problem::new(OptimizationDirection::Minimize);
    let (mut outputs, mut stores, mut emitted) =
        (Vec::<Vec<Variable>>::new(), Vec::new(), Sum::new());
    for step in 0..series.steps() {
        let now = series.network_at(network, step);
        let weight = if serves { 0.0 } else { series.cost_weights()[step].to_f64() };
        let energy = series.energy_weights()[step].to_f64();
        let mut balances = vec![Sum::new(); now.node_count()];
        let angles: Vec<_> = now.nodes().map(|_| problem.add_var(0.0, (-1e4, 1e4))).collect();
        for arc in now.arcs() {
            let bounds = (arc.bounds().lower().to_f64(), arc.bounds().upper().to_f64());
            let flow = problem.add_var(weight * price(arc.cost().as_ref()), bounds);
            let [from, to] = [arc.from(), arc.to()].map(|end| end.unwrap().index());
            balances[from].push((flow, -1.0));
            balances[to].push((flow, arc.field(Field::Efficiency).map_or(1.0, Amount::to_f64)));
            if let Some(reactance) = arc.field(Field::Reactance).filter(|_| bounds != (0.0, 0.0)) {
                let law = [(flow, reactance.to_f64()), (angles[from], -1.0), (angles[to], 1.0)];
                constrain(&mut problem, &law, ComparisonOp::Eq, 0.0);
            }
        }
        outputs.push(Vec::new());
        for (position, (node, supply)) in now.separate_supplies().enumerate() {
            let (lower, upper) = (supply.range().lower().to_f64(), supply.range().upper().to_f64());
            let output = problem.add_var(
                weight * price(supply.cost()),
                (if serves { lower.min(0.0) } else { lower }, upper),
            );
            balances[node.index()].push((output, 1.0));
            if serves && upper < 0.0 {
                balances[node.index()].push((problem.add_var(energy, (0.0, -upper)), 1.0));
            }
            let given = |target: fn(Element) -> Target| {
                series.value(target(Element::Supply(position)), step).map(|it| it.to_f64())
            };
            emitted.extend(given(Target::Emission).map(|rate| (output, rate * energy)));
            for (most, sign) in [(given(Target::RampUp), 1.0), (given(Target::RampDown), -1.0)] {
                if let Some(most) = most.filter(|_| step > 0) {
                    let change = [(output, sign), (outputs[step - 1][position], -sign)];
                    constrain(&mut problem, &change, ComparisonOp::Le, most);
                }
            }
            outputs[step].push(output);
        }
        let mut own = Vec::new();
        for (node, store) in network.stores() {
            let term = |term| store.get(term).to_f64();
            let mut add =
                |cost, least, most| problem.add_var(weight * term(cost), (least, term(most)));
            let level = add(StoreTerm::HoldingCost, term(StoreTerm::Reserve), StoreTerm::Energy);
            let charge = add(StoreTerm::ChargeCost, 0.0, StoreTerm::ChargePower);
            let discharge = add(StoreTerm::Cost, 0.0, StoreTerm::Power);
            own.push([level, charge, discharge, add(StoreTerm::SpillCost, 0.0, StoreTerm::Inflow)]);
            balances[node.index()].extend([(charge, -1.0), (discharge, 1.0)]);
        }
        stores.push(own);
        balances.iter().for_each(|terms| constrain(&mut problem, terms, ComparisonOp::Eq, 0.0));
    }
    for (position, (_, store)) in network.stores().enumerate() {
        for step in 0..series.steps() {
            let (term, hours) = (|term| store.get(term).to_f64(), series.hours()[step].to_f64());
            let ([level, charge, discharge, spill], kept) =
                (stores[step][position], term(StoreTerm::Retention).powf(hours));
            let (stored, drawn) = (
                hours * term(StoreTerm::ChargeEfficiency),
                hours / term(StoreTerm::DischargeEfficiency),
            );
            let mut terms =
                vec![(level, 1.0), (charge, -stored), (discharge, drawn), (spill, hours)];
            let mut constant = hours * term(StoreTerm::Inflow);
            match step > 0 || store.is_cyclic() {
                true => terms.push((
                    stores[(step + series.steps() - 1) % series.steps()][position][0],
                    -kept,
                )),
                false => constant += kept * term(StoreTerm::Initial),
            }
            constrain(&mut problem, &terms, ComparisonOp::Eq, constant);
        }
    }
    series
        .emission_limit()
        .inspect(|most| constrain(&mut problem, &emitted, ComparisonOp::Le, most.to_f64()));
    Some(problem.solve().ok()?.solution()?.objective())
}
