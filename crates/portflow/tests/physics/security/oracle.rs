//! A power flow by Gaussian elimination, and a linear program with a copy of the grid for each loss.

use super::grids::{Grid, Line};
use crate::oracle::{Laws, times};

type Sum = Vec<(usize, f64)>;

const ANY: [f64; 2] = [f64::NEG_INFINITY, f64::INFINITY];

/// Whether lines in service connect each node to `start`.
pub(super) fn reached(nodes: usize, lines: &[Line], start: usize) -> Vec<bool> {
    let mut is_reached = vec![false; nodes];
    is_reached[start] = true;
    for line in (0..nodes).flat_map(|_| lines).filter(|line| line.bounds != [0.0; 2]) {
        if line.ends.iter().any(|&end| is_reached[end]) {
            line.ends.iter().for_each(|&end| is_reached[end] = true);
        }
    }
    is_reached
}

pub(super) fn is_connected(nodes: usize, lines: &[Line]) -> bool {
    !reached(nodes, lines, 0).contains(&false)
}

/// The flows of connected lines. The unknowns are the flows and then the angles.
pub(super) fn flows(lines: &[Line], injections: &[f64], reference: usize) -> Vec<f64> {
    let (count, size) = (lines.len(), lines.len() + injections.len());
    let mut rows = vec![vec![0.0; size + 1]; size];
    for (index, line) in lines.iter().enumerate() {
        rows[index][index] = 1.0;
        if line.bounds != [0.0; 2] {
            (rows[index][index], rows[index][size]) = (line.reactance, -line.shift);
            for (end, sign) in line.ends.into_iter().zip([1.0, -1.0]) {
                (rows[index][count + end], rows[count + end][index]) = (-sign, sign);
            }
        }
    }
    injections.iter().enumerate().for_each(|(node, &it)| rows[count + node][size] = it);
    rows[count + reference].fill(0.0);
    rows[count + reference][count + reference] = 1.0;
    for at in 0..size {
        let best = (at..size).max_by(|&a, &b| rows[a][at].abs().total_cmp(&rows[b][at].abs()));
        rows.swap(at, best.unwrap());
        let pivot: Vec<f64> = rows[at].iter().map(|it| it / rows[at][at]).collect();
        for row in rows.iter_mut().filter(|row| row[at] != 0.0) {
            let factor = row[at];
            row.iter_mut().zip(&pivot).for_each(|(own, pivot)| *own -= factor * pivot);
        }
        rows[at] = pivot;
    }
    rows[..count].iter().map(|row| row[size]).collect()
}

/// With `overload_cost`, ratings may be passed. With `may_shed`, demands may fall short.
pub(super) fn program(
    grid: &Grid,
    is_secure: bool,
    overload_cost: Option<f64>,
    may_shed: bool,
) -> Laws {
    let (mut laws, mut entering) = (Laws::default(), vec![Sum::new(); grid.nodes]);
    for unit in &grid.units {
        let column = laws.column(unit.bounds);
        laws.cost.push((column, unit.price));
        entering[unit.node].push((column, 1.0));
        if may_shed && unit.bounds[1] < 0.0 {
            let short = laws.column([0.0, -unit.bounds[1]]);
            laws.unserved.push((short, 1.0));
            entering[unit.node].push((short, 1.0));
        }
    }
    for members in &grid.ports {
        let column = laws.column([-grid.port_size, grid.port_size]);
        let total: f64 = members.iter().map(|it| it.1).sum();
        members.iter().for_each(|&(node, key)| entering[node].push((column, key / total)));
        laws.ports.push(vec![(column, 1.0)]);
    }
    let most = if overload_cost.is_some() { 1e3 } else { 0.0 };
    let excesses: Vec<usize> = grid.lines.iter().map(|_| laws.column([0.0, most])).collect();
    laws.cost.extend(excesses.iter().map(|&excess| (excess, overload_cost.unwrap_or(0.0))));

    let after = grid.losses().into_iter().filter(|_| is_secure).map(|line| grid.after(&[line]));
    for lines in after.filter(|lines| is_connected(grid.nodes, lines)).chain([grid.lines.clone()]) {
        let swing = |node: usize| if node == 0 { [0.0; 2] } else { [-1e3, 1e3] };
        let angles: Vec<usize> = (0..grid.nodes).map(|node| laws.column(swing(node))).collect();
        let mut balances = entering.clone();
        for (line, &excess) in lines.iter().zip(&excesses).filter(|it| it.0.bounds != [0.0; 2]) {
            let ([from, to], flow) = (line.ends, laws.column([-1e3, 1e3]));
            let across = vec![(angles[from], 1.0), (angles[to], -1.0)];
            laws.hold(&[across.clone(), vec![(flow, -line.reactance)]].concat(), [line.shift; 2]);
            laws.hold(&across, [-line.angle, line.angle]);
            laws.hold(&vec![(flow, 1.0), (excess, 1.0)], [line.bounds[0], ANY[1]]);
            laws.hold(&vec![(flow, 1.0), (excess, -1.0)], [ANY[0], line.bounds[1]]);
            balances[from].push((flow, -1.0));
            balances[to].push((flow, 1.0));
        }
        balances.iter().for_each(|balance| laws.hold(balance, [0.0; 2]));
    }
    laws
}

/// A weighted sum of the ports' values.
pub(super) fn weighted(laws: &Laws, weights: &[f64]) -> Sum {
    laws.ports.iter().zip(weights).flat_map(|(port, &weight)| times(port, weight)).collect()
}

#[track_caller]
pub(super) fn assert_near(ours: f64, theirs: f64, what: impl std::fmt::Debug) {
    assert!(
        (ours - theirs).abs() <= 1e-6 * theirs.abs().max(1.0),
        "{what:?}: {ours} is not {theirs}"
    );
}
