//! The whole sparse program: units, flows and angles, with a row for each node, line and limit.

use portflow_lp::Program;

use super::{Duals, Model, Outcome, Point};
use crate::{Column, Error, Grid, PowerFlow, Stop};

pub(super) fn solve(model: &Model, stop: &Stop) -> Result<Outcome, Error> {
    let grid = Grid::new(model.nodes, model.lines.clone())?;
    // Angles are counted in a unit that makes a typical reactance 1, so that they are as large as flows.
    let sizes = model.lines.iter().map(|line| line.reactance.abs()).filter(|&size| size > 0.0);
    let (count, logarithms) =
        sizes.fold((0.0, 0.0), |(count, sum), it| (count + 1.0, sum + it.ln()));
    let radian = if count > 0.0 { f64::exp(logarithms / count) } else { 1.0 };

    let mut program = Program::new();
    let (first_flow, first_angle) = (model.units.len(), model.units.len() + model.lines.len());
    let flows = (0..model.lines.len()).map(|line| model.rating(line));
    let angles = (0..model.nodes).map(|node| match grid.references()[grid.island(node)] == node {
        true => [0.0; 2],
        false => [f64::NEG_INFINITY, f64::INFINITY],
    });
    let states = flows.chain(angles).map(|[lower, upper]| Column::new(lower, upper));
    model.units.iter().copied().chain(states).for_each(|column| _ = program.add_column(column));

    (0..model.nodes).for_each(|_| _ = program.add_row([], 0.0, 0.0));
    model.feeds.iter().for_each(|&(unit, node, share)| program.add_term(node, unit, share));
    for (index, line) in model.lines.iter().enumerate() {
        let flow = first_flow + index;
        if line.is_out {
            program.add_row([], f64::NEG_INFINITY, f64::INFINITY);
            continue;
        }
        program.add_term(line.from, flow, -1.0);
        program.add_term(line.to, flow, 1.0);
        let angles = [(first_angle + line.from, -1.0), (first_angle + line.to, 1.0)];
        let law = angles.into_iter().chain([(flow, line.reactance / radian)]);
        program.add_row(law, -line.shift / radian, -line.shift / radian);
    }
    for limit in model.limits.iter() {
        let lines = limit.lines.iter().map(|&(line, weight)| (first_flow + line, weight));
        program.add_row(lines.chain(limit.units.iter().copied()), limit.lower, limit.upper);
    }

    let point = |columns: &[f64]| Point {
        values: columns[..first_flow].to_vec(),
        flows: columns[first_flow..first_angle].to_vec(),
        angles: columns[first_angle..].iter().map(|angle| angle * radian).collect(),
    };
    // The method meets the lines' law only roughly where reactances differ widely, and a power flow meets it fully.
    let polished = |columns: &[f64]| match point(columns) {
        rough if grid.has_free_loop() => rough,
        Point { values, .. } => {
            let PowerFlow { angles, flows } = grid.flow(&model.injections(&values));
            Point { values, flows, angles }
        }
    };
    let duals = |rows: &[f64]| {
        let (laws, limits) = rows[model.nodes..].split_at(model.lines.len());
        let loops = laws.iter().map(|dual| dual / radian).collect();
        Duals { nodes: rows[..model.nodes].to_vec(), loops, limits: limits.to_vec() }
    };
    Ok(match program.solve(stop)? {
        portflow_lp::Outcome::Optimal(best) => {
            Outcome::Optimal(polished(best.values()), duals(best.duals()))
        }
        portflow_lp::Outcome::Infeasible(weights) => Outcome::Infeasible(duals(&weights)),
        portflow_lp::Outcome::Unbounded { point: start, ray } => {
            Outcome::Unbounded(polished(&start), point(&ray))
        }
    })
}
