//! Rows in a few variables, of which only those are kept that the others do not imply.
//!
//! There are far more rows than variables, so a linear program's basis is one row for each variable. The dual simplex method
//! starts from a corner of a wide box. Its value only falls, so it can stop as soon as that shows a row to be implied.

use super::Facet;
use crate::{Error, Stop, largest};

const OPEN: [f64; 2] = [f64::NEG_INFINITY, f64::INFINITY];
/// The share of a typical bound by which a row must cut to count.
const TOLERANCE: f64 = 1e-8;

pub(super) struct Polytope<'a> {
    rows: Vec<Facet>,
    /// The rows' weights by variable, so that one pass over each gives every row's sum.
    columns: Vec<Vec<f64>>,
    /// For each row, its bounds and the inverse of its length.
    checks: Vec<([f64; 2], f64)>,
    /// Variables are searched this far from zero.
    reach: f64,
    pub(super) tolerance: f64,
    /// How many rows there were after the last pruning.
    pruned: usize,
    /// It grows whenever the polytope shrinks.
    pub(super) version: u32,
    stop: &'a Stop,
}

/// One side of a row, in a basis.
struct Plane {
    /// Its row, unless it is a side of the box.
    row: Option<usize>,
    normal: Vec<f64>,
    bound: f64,
    /// The objective, scaled to a largest weight of 1, is the sum of the planes' normals times these, which are never negative.
    dual: f64,
    /// How the vertex moves for a unit more of the bound.
    edge: Vec<f64>,
}

fn dot(left: &[f64], right: &[f64]) -> f64 {
    left.iter().zip(right).map(|(left, right)| left * right).sum()
}

fn add_multiple(sum: &mut [f64], factor: f64, term: &[f64]) {
    sum.iter_mut().zip(term).for_each(|(sum, term)| *sum += factor * term);
}

impl<'a> Polytope<'a> {
    /// All of space, for rows with these bounds.
    pub(super) fn new(variables: usize, bounds: impl Iterator<Item = f64>, stop: &'a Stop) -> Self {
        let mut sizes: Vec<f64> = bounds.filter(|it| it.is_normal()).map(f64::abs).collect();
        sizes.sort_by(f64::total_cmp);
        let typical = sizes.get(sizes.len() / 2).copied().unwrap_or(1.0);
        let reach = (1e5 * typical).max(100.0 * largest(&sizes));
        Self {
            rows: Vec::new(),
            columns: vec![Vec::new(); variables],
            checks: Vec::new(),
            reach,
            tolerance: TOLERANCE * typical + 1e-13 * reach,
            pruned: 0,
            version: 1,
            stop,
        }
    }

    /// The greatest value of `sign` times a weighted sum. If that is at most `enough`, it may give any number between the two.
    pub(super) fn most(&self, weights: &[f64], sign: f64, enough: f64) -> Result<f64, Error> {
        self.stop.check()?;
        let (count, size) = (weights.len(), largest(weights));
        if size == 0.0 {
            return Ok(0.0);
        }
        let corner = |(at, weight): (usize, &f64)| {
            let mut edge = vec![0.0; count];
            edge[at] = (sign * weight).signum();
            Plane {
                row: None,
                normal: edge.clone(),
                bound: self.reach,
                dual: weight.abs() / size,
                edge,
            }
        };
        let mut basis: Vec<Plane> = weights.iter().enumerate().map(corner).collect();
        let (mut vertex, mut sums) = (vec![0.0; count], vec![0.0; self.rows.len()]);
        let mut rates = vec![0.0; count];
        for step in 0..1000 + 200 * count {
            self.settle(&basis, &mut vertex);
            let value = sign * dot(weights, &vertex);
            if value <= enough {
                return Ok(value);
            }
            if step > 0 && step % (20 + 10 * count) == 0 {
                // Steps may be cycling among duals of zero. Multiples of the golden ratio part them.
                for (at, plane) in basis.iter_mut().enumerate() {
                    plane.dual += 1e-11 * (1.0 + ((at + step) as f64 * 0.618_034).fract());
                }
            }
            let Some((row, side)) = self.broken(&basis, &vertex, &mut sums) else {
                return Ok(value);
            };
            let (Facet { weights, bounds, .. }, sign) = (&self.rows[row], OPEN[side].signum());
            for (rate, plane) in rates.iter_mut().zip(&basis) {
                *rate = sign * dot(weights, &plane.edge);
            }
            let Some(plane) = exchange(&mut basis, &rates) else { break };
            (plane.row, plane.bound) = (Some(row), sign * bounds[side]);
            plane.normal.iter_mut().zip(weights).for_each(|(it, weight)| *it = sign * weight);
        }
        Err(portflow_lp::Error::Numerical.into())
    }

    /// Moves a point to where the planes meet. Nearly parallel ones leave rounding errors in the edges, so it may take a few passes.
    fn settle(&self, basis: &[Plane], point: &mut [f64]) {
        for _ in 0..6 {
            let (noise, mut is_there) = (0.1 * self.noise(point), true);
            for plane in basis {
                let gap = plane.bound - dot(&plane.normal, point);
                if gap.abs() > noise {
                    add_multiple(point, gap, &plane.edge);
                    is_there = false;
                }
            }
            if is_there {
                return;
            }
        }
    }

    fn noise(&self, point: &[f64]) -> f64 {
        1e-4 * self.tolerance + 1e-13 * largest(point)
    }

    /// The row that a point is farthest outside, with the side.
    fn broken(&self, basis: &[Plane], point: &[f64], sums: &mut [f64]) -> Option<(usize, usize)> {
        sums.fill(0.0);
        point.iter().zip(&self.columns).for_each(|(&it, column)| add_multiple(sums, it, column));
        // A row of the basis is met, whatever rounding says.
        basis.iter().filter_map(|plane| plane.row).for_each(|row| sums[row] = f64::NAN);
        let noise = 0.01 * self.tolerance + self.noise(point);
        let (mut farthest, mut found) = (0.0, None);
        for (row, (&sum, &([lower, upper], scale))) in sums.iter().zip(&self.checks).enumerate() {
            let excess = if sum > upper { sum - upper } else { lower - sum };
            if (excess - noise) * scale > farthest {
                (farthest, found) =
                    ((excess - noise) * scale, Some((row, usize::from(sum > upper))));
            }
        }
        found
    }

    fn cuts(&self, row: &Facet, side: usize) -> Result<bool, Error> {
        let sign = OPEN[side].signum();
        let enough = sign * row.bounds[side] + self.tolerance;
        Ok(self.most(&row.weights, sign, enough)? > enough)
    }

    /// Adds a row, unless it is implied. Only the chosen sides are in doubt.
    pub(super) fn add(&mut self, row: Facet, sides: [bool; 2]) -> Result<(), Error> {
        let has_weight = largest(&row.weights) > 0.0;
        if has_weight && ((sides[0] && self.cuts(&row, 0)?) || (sides[1] && self.cuts(&row, 1)?)) {
            self.push(row);
            self.version += 1;
            if self.rows.len() > self.pruned + self.pruned / 2 + 16 {
                self.prune()?;
            }
        }
        Ok(())
    }

    fn push(&mut self, row: Facet) {
        self.columns.iter_mut().zip(&row.weights).for_each(|(column, &it)| column.push(it));
        self.checks.push((row.bounds, dot(&row.weights, &row.weights).sqrt().recip()));
        self.rows.push(row);
    }

    /// Opens each side that the others imply, the latest first. An equation stays whole while either side is needed.
    fn prune(&mut self) -> Result<(), Error> {
        for at in (0..self.rows.len()).rev() {
            self.checks[at].0 = OPEN;
            let row = &self.rows[at];
            let is_needed = [self.cuts(row, 0)?, self.cuts(row, 1)?];
            let is_equation = row.bounds[0] == row.bounds[1] && is_needed != [false; 2];
            for side in (0..2).filter(|&side| is_needed[side] || is_equation) {
                self.checks[at].0[side] = row.bounds[side];
            }
        }
        self.columns.iter_mut().for_each(Vec::clear);
        let (rows, checks) = (std::mem::take(&mut self.rows), std::mem::take(&mut self.checks));
        for (row, (bounds, _)) in rows.into_iter().zip(checks).filter(|it| it.1.0 != OPEN) {
            self.push(Facet { bounds, ..row });
        }
        self.pruned = self.rows.len();
        Ok(())
    }

    pub(super) fn into_facets(mut self) -> Result<Vec<Facet>, Error> {
        self.prune()?;
        Ok(self.rows)
    }
}

/// Gives the place of a plane whose normal is the sum of the basis's normals times `rates`. There is none if no point meets them all.
fn exchange<'a>(basis: &'a mut [Plane], rates: &[f64]) -> Option<&'a mut Plane> {
    // Of the planes whose duals reach zero at about the same step, that with the largest rate leaves, as Harris has it.
    let least = 1e-9 * largest(rates);
    let able = || (0..basis.len()).filter(|&at| rates[at] > least);
    let longest =
        able().map(|at| (basis[at].dual + 1e-12) / rates[at]).fold(f64::INFINITY, f64::min);
    let tied = able().filter(|&at| basis[at].dual / rates[at] <= longest);
    let leaving = tied.max_by(|&one, &other| rates[one].total_cmp(&rates[other]))?;
    let dual = basis[leaving].dual / rates[leaving];
    let mut edge = std::mem::take(&mut basis[leaving].edge);
    let scale = rates[leaving].recip();
    edge.iter_mut().for_each(|it| *it *= scale);
    for (plane, &rate) in basis.iter_mut().zip(rates) {
        plane.dual = (plane.dual - dual * rate).max(0.0);
        add_multiple(&mut plane.edge, -rate, &edge);
    }
    (basis[leaving].dual, basis[leaving].edge) = (dual, edge);
    Some(&mut basis[leaving])
}
