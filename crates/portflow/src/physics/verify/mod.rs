//! Checking a solver's outcome against the model alone, with plain sums. Nothing here factorises or pivots.

mod bound;
#[cfg(test)]
mod tests;

use portflow_power::{Duals, Model, Point};

use bound::Lagrangian;

/// The share of the largest flow by which a bound, a balance or a line's law may be missed.
const TOLERANCE: f64 = 1e-7;

/// Where an outcome fails.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Flaw {
    Node(usize),
    Line(usize),
    Unit(usize),
    Limit(usize),
    /// The value and the bound are too far apart.
    Value,
}

/// What has been verified.
#[derive(Debug, Clone, Default)]
pub(super) struct Proof {
    pub(super) value: f64,
    /// No flow costs less.
    pub(super) bound: f64,
    /// How far the value may be from the bound.
    pub(super) allowance: f64,
    /// The largest flow. In a refutation, it is the sum of the terms that force flow.
    pub(super) size: f64,
    /// The largest price.
    pub(super) price: f64,
    /// What a unit more of each unit would cost.
    pub(super) unit_margins: Vec<f64>,
    /// Likewise for each line.
    pub(super) line_margins: Vec<f64>,
}

impl Proof {
    /// Whether the bound proves this value the least.
    pub(super) fn admits(&self, value: f64) -> bool {
        (value - self.bound).abs() <= self.allowance
    }
}

/// The largest size among the numbers.
fn largest(numbers: &[f64]) -> f64 {
    numbers.iter().fold(0.0, |most, number| if number.abs() > most { number.abs() } else { most })
}

/// Checks that a point meets the model with one more line out, and gives its largest flow, or `least` if that is more.
pub(super) fn point(
    model: &Model,
    point: &Point,
    lost: Option<usize>,
    least: f64,
) -> Result<f64, Flaw> {
    let fed = model.feeds().iter().map(|&(unit, _, share)| (share * point.values[unit]).abs());
    let size =
        fed.fold(largest(&point.flows).max(least), |most, it| if it > most { it } else { most });
    meets(model, point, lost, size, |stated| stated).map(|()| size)
}

/// `side` gives what counts of each bound and shift.
#[inline]
fn meets(
    model: &Model,
    Point { values, flows, angles, .. }: &Point,
    lost: Option<usize>,
    size: f64,
    side: impl Fn(f64) -> f64,
) -> Result<(), Flaw> {
    // Each test is written so that a NaN fails it.
    let slack = TOLERANCE * size;
    let holds = |is_so: bool, flaw: Flaw| if is_so { Ok(()) } else { Err(flaw) };
    let is_within = |value: f64, [lower, upper]: [f64; 2]| {
        side(lower) - slack <= value && value <= side(upper) + slack
    };
    holds(size.is_finite(), Flaw::Value)?;
    for (index, (unit, &value)) in model.units().iter().zip(values).enumerate() {
        holds(is_within(value, [unit.lower, unit.upper]), Flaw::Unit(index))?;
    }
    let mut surplus = vec![0.0; model.node_count()];
    model.feeds().iter().for_each(|&(unit, node, share)| surplus[node] += share * values[unit]);

    // Angles are rounded, which no reactance is too small to feel. A line with none is held to the smallest of the others.
    let rounding = 1e-14 * largest(angles);
    let smallest = std::cell::LazyCell::new(|| {
        let sizes = model.lines().iter().map(|line| line.reactance.abs()).filter(|&it| it > 0.0);
        sizes.reduce(f64::min).unwrap_or(1.0)
    });
    for (index, ((line, &rating), &flow)) in
        model.lines().iter().zip(model.ratings()).zip(flows).enumerate()
    {
        if line.is_out || lost == Some(index) {
            holds(flow.abs() <= slack, Flaw::Line(index))?;
            continue;
        }
        let error =
            line.reactance * flow - (angles[line.from] - angles[line.to]) + side(line.shift);
        let reactance = if line.reactance == 0.0 { *smallest } else { line.reactance.abs() };
        holds(
            is_within(flow, rating) && error.abs() <= slack * reactance + rounding,
            Flaw::Line(index),
        )?;
        surplus[line.from] -= flow;
        surplus[line.to] += flow;
    }
    for (node, surplus) in surplus.into_iter().enumerate() {
        holds(surplus.abs() <= slack, Flaw::Node(node))?;
    }
    for (index, limit) in model.limits().iter().enumerate() {
        let of_lines: f64 = limit.lines.iter().map(|&(line, weight)| weight * flows[line]).sum();
        let of_units: f64 = limit.units.iter().map(|&(unit, weight)| weight * values[unit]).sum();
        holds(is_within(of_lines + of_units, [limit.lower, limit.upper]), Flaw::Limit(index))?;
    }
    Ok(())
}

/// Checks that a point meets the model, and that the duals prove its cost, with `constant`, the least to within `gap`.
pub(super) fn optimum(
    model: &Model,
    found: &Point,
    duals: &Duals,
    [least, gap, constant]: [f64; 3],
) -> Result<Proof, Flaw> {
    let size = point(model, found, None, least)?;
    let costs =
        model.units().iter().zip(&found.values).map(|(it, x)| (it.square * x + it.cost) * x);
    let value = constant + costs.sum::<f64>();
    let Lagrangian { terms: [gains, losses], price, unit_margins, line_margins } =
        Lagrangian::of(model, duals, Some((found, size)))?;
    let (bound, allowance) = (constant + gains - losses, gap * value.abs() + 1e-8 * size * price);
    let proof = Proof { value, bound, allowance, size, price, unit_margins, line_margins };
    if proof.admits(value) {
        Ok(Proof { bound: bound.min(value), ..proof })
    } else {
        Err(Flaw::Value)
    }
}

/// Checks that the duals rule out every point. The bound is by how much.
pub(super) fn refutation(model: &Model, duals: &Duals) -> Result<Proof, Flaw> {
    let Lagrangian { terms: [size, possible], price, unit_margins, line_margins } =
        Lagrangian::of(model, duals, None)?;
    let bound = size - possible;
    let proof = Proof { bound, size, price, unit_margins, line_margins, ..Proof::default() };
    if bound > 1e-13 * size { Ok(proof) } else { Err(Flaw::Value) }
}

/// Checks that a point meets the model, and still does, ever more cheaply, however far it moves along the ray.
pub(super) fn unbounded(
    model: &Model,
    start: &Point,
    ray: &Point,
    least: f64,
) -> Result<Proof, Flaw> {
    let size = point(model, start, None, least)?;
    let length = largest(&ray.values).max(largest(&ray.flows));
    meets(model, ray, None, length, |stated| if stated.is_finite() { 0.0 } else { stated })?;
    let steps = || model.units().iter().zip(&ray.values);
    let is_curved =
        steps().any(|(unit, step)| unit.square > 0.0 && step.abs() > TOLERANCE * length);
    let (slope, sizes) = steps()
        .map(|(unit, step)| unit.cost * step)
        .fold((0.0, 0.0), |(sum, sizes), it| (sum + it, sizes + it.abs()));
    let (value, bound) = (f64::NEG_INFINITY, f64::NEG_INFINITY);
    let falls = !is_curved && slope < -1e-9 * sizes;
    if falls { Ok(Proof { value, bound, size, ..Proof::default() }) } else { Err(Flaw::Value) }
}
