//! The least cost that duals prove: that of each unit, line and limit by itself, once it pays and earns what the duals say.

use portflow_power::{Duals, Model, Point};

use super::{Flaw, TOLERANCE, largest};

pub(super) struct Lagrangian {
    /// The sum of the positive terms, and the size of that of the negative ones.
    pub(super) terms: [f64; 2],
    pub(super) price: f64,
    pub(super) unit_margins: Vec<f64>,
    pub(super) line_margins: Vec<f64>,
}

impl Lagrangian {
    /// With a point and its largest flow, costs count. Without one they do not.
    pub(super) fn of(
        model: &Model,
        duals: &Duals,
        found: Option<(&Point, f64)>,
    ) -> Result<Self, Flaw> {
        let costs = model.units().iter().map(|unit| if found.is_some() { unit.cost } else { 0.0 });
        let mut unit_margins: Vec<f64> = costs.collect();
        let cheapest = unit_margins.iter().fold(f64::INFINITY, |least, it| {
            if *it != 0.0 && it.abs() < least { it.abs() } else { least }
        });
        model
            .feeds()
            .iter()
            .for_each(|&(unit, node, share)| unit_margins[unit] -= share * duals.nodes[node]);

        let (mut terms, mut reactances, mut has_reactance) = ([0.0; 2], 0.0, 0.0);
        let mut add = |term: f64| terms[usize::from(term < 0.0)] += term.abs();
        let (mut leaving, mut line_margins) =
            (vec![0.0; model.node_count()], vec![0.0; model.lines().len()]);
        for ((line, &dual), margin) in model.lines().iter().zip(&duals.loops).zip(&mut line_margins)
        {
            if !line.is_out {
                *margin = duals.nodes[line.from] - duals.nodes[line.to] - line.reactance * dual;
                leaving[line.from] += dual;
                leaving[line.to] -= dual;
                reactances += line.reactance.abs();
                has_reactance += 1.0;
                if line.shift != 0.0 {
                    add(-dual * line.shift);
                }
            }
        }
        let price = largest(&duals.nodes).max(largest(&duals.limits)).max(largest(&line_margins));
        let price = if cheapest.is_finite() {
            price.max(cheapest)
        } else if found.is_some() {
            price.max(1.0)
        } else {
            price
        };

        // Angles are free, so the lines' duals must leave none of them worth moving.
        let usual = if reactances > 0.0 { reactances / has_reactance } else { 1.0 };
        let slack = TOLERANCE * (largest(&duals.loops) + price / usual);
        if let Some(node) = leaving.iter().position(|sum| sum.is_nan() || sum.abs() > slack) {
            return Err(Flaw::Node(node));
        }

        // The least of `margin × x` within bounds. A margin that is only rounding is not followed past the largest flow.
        let noise = if found.is_some() { TOLERANCE } else { 1e-9 } * price;
        let least = |margin: f64, [lower, upper]: [f64; 2], at: Option<f64>, flaw: Flaw| {
            let end = if margin > 0.0 { lower } else { upper };
            match found.zip(at) {
                _ if margin == 0.0 => Ok(0.0),
                Some(((_, size), at)) if margin.abs() <= noise => {
                    Ok(margin * end.max(at - size).min(at + size))
                }
                _ if end.is_finite() && margin.is_finite() => Ok(margin * end),
                _ if margin.abs() <= noise => Ok(0.0),
                _ => Err(flaw),
            }
        };
        for (index, (limit, &dual)) in model.limits().iter().zip(&duals.limits).enumerate() {
            limit.lines.iter().for_each(|&(line, weight)| line_margins[line] -= weight * dual);
            limit.units.iter().for_each(|&(unit, weight)| unit_margins[unit] -= weight * dual);
            add(least(dual, [limit.lower, limit.upper], None, Flaw::Limit(index))?);
        }
        for (index, (unit, margin)) in model.units().iter().zip(&mut unit_margins).enumerate() {
            let at = found.map(|(point, _)| point.values[index]);
            match at {
                Some(at) if unit.square > 0.0 => {
                    let best = (-*margin / (2.0 * unit.square)).max(unit.lower).min(unit.upper);
                    add((unit.square * best + *margin) * best);
                    *margin += 2.0 * unit.square * at;
                }
                _ => add(least(*margin, [unit.lower, unit.upper], at, Flaw::Unit(index))?),
            }
        }
        for (index, (line, &rating)) in model.lines().iter().zip(model.ratings()).enumerate() {
            if !line.is_out {
                let at = found.map(|(point, _)| point.flows[index]);
                add(least(line_margins[index], rating, at, Flaw::Line(index))?);
            }
        }
        Ok(Self { terms, price, unit_margins, line_margins })
    }
}
