//! The least cost at each value of the flow.

use portflow_engine::{Error, Settings};
use portflow_graph::Network;
use portflow_number::{Amount, Interval};
use tracing::debug_span;

use crate::CostCycle;
use crate::cheapest::value_range;
use crate::convex::Convex;
use crate::decimals::round_down;
use crate::model::Model;
use crate::program::{self, Ending, Program};

/// The least cost at each value of the flow: a convex function that is straight between its points.
#[derive(Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct CostCurve {
    points: Vec<[Amount; 2]>,
    end_slopes: [Amount; 2],
    cycle: Option<CostCycle>,
}

impl CostCurve {
    /// `[value, cost]` at its ends and corners, rising by value. An end may be infinite, and its cost is then the limit. A
    /// curve that is one straight line without ends also has its point at 0. There are none if there is a
    /// [cycle](Self::unbounded).
    pub fn points(&self) -> &[[Amount; 2]] {
        &self.points
    }

    /// The cost of each unit on the first piece and on the last, or zeros if only one value is possible.
    pub fn end_slopes(&self) -> &[Amount; 2] {
        &self.end_slopes
    }

    /// The cycle that pays without end, if the cost is minus infinity at every value.
    pub fn unbounded(&self) -> Option<&CostCycle> {
        self.cycle.as_ref()
    }

    fn of(convex: &Convex) -> Self {
        let (cost, constant) = convex.to_cost();
        let ends = [convex.slopes.first(), convex.slopes.last()];
        let end_slopes = ends.map(|slope| slope.cloned().unwrap_or_default());
        let mut values = convex.knots.to_vec();
        if !values.iter().any(Amount::is_finite) {
            values.insert(1, Amount::ZERO);
        }
        let finite = |value: &Amount| crate::stated::value(&cost, value) + &constant;
        let point = |(position, value): (usize, &Amount)| {
            let (slope, inner) = match position {
                _ if value.is_finite() => return [value.clone(), finite(value)],
                0 => (&end_slopes[0], &values[1]),
                _ => (&end_slopes[1], &values[position - 1]),
            };
            [value.clone(), slope.checked_mul(value).unwrap_or_else(|| finite(inner))]
        };
        Self { points: values.iter().enumerate().map(point).collect(), end_slopes, cycle: None }
    }
}

/// The least cost at each value of the net inflow through the `In` ports, unless there is no flow.
///
/// # Errors
/// If there is no `In` port, or a cost is not finite, not convex, or quadratic.
pub fn cost_curve(network: &Network, settings: &Settings) -> Result<Option<CostCurve>, Error> {
    Ok(curve(network, settings)?.map(|curve| match curve {
        Ok(convex) => CostCurve::of(&convex),
        Err(cycle) => {
            CostCurve { points: Vec::new(), end_slopes: Default::default(), cycle: Some(cycle) }
        }
    }))
}

/// The curve or the cycle, unless there is no flow.
pub(crate) fn curve(
    network: &Network,
    settings: &Settings,
) -> Result<Option<Result<Convex, CostCycle>>, Error> {
    let _span = debug_span!("curve").entered();
    let mut model = Model::new(network)?;
    model.refuse_quadratics()?;
    let Some(range) = value_range(network, settings)? else { return Ok(None) };
    model.gather_inputs();
    let ends = finite_ends(&model, &range);
    let mut program = program::build(&model, &ends)?;
    if let Ending::Unbounded(cycle) = program.solve(&[(model.inflow(), &ends[0])], settings)? {
        return Ok(Some(Err(model.cycle(&cycle))));
    }
    let mut corners = Corners { program, inflow: model.inflow(), settings };
    let points = corners.points(&ends)?;
    let pieces = points.windows(2).map(|pair| {
        let [start, end] = [&pair[0], &pair[1]];
        let value = if end.value == ends[1] { range.upper() } else { &end.value };
        ((&end.cost - &start.cost) / (&end.value - &start.value), value.clone())
    });
    Ok(Some(Ok(Convex::new(range.lower().clone(), pieces, [&points[0].value, &points[0].cost]))))
}

/// The ends of the range, with a value beyond every corner in place of an infinite one.
fn finite_ends(model: &Model<'_>, range: &Interval) -> [Amount; 2] {
    let ends = [range.lower(), range.upper()];
    if ends.iter().all(|end| end.is_finite()) {
        return ends.map(Amount::clone);
    }
    // A corner's value is a sum of knots, one from each edge of a cut.
    let bounds = model.network.arcs().flat_map(|arc| [arc.bounds().lower(), arc.bounds().upper()]);
    let knots = bounds.chain(model.terms.iter().flat_map(|term| &term.convex.knots));
    let total: Amount = knots.filter(|knot| knot.is_finite()).map(Amount::abs).sum();
    let far = total + Amount::from(1);
    ends.map(|end| end.clone().clamp(-&far, far.clone()))
}

/// A point of the curve, and the slope of a line that touches it there.
struct Point {
    value: Amount,
    cost: Amount,
    slope: Amount,
}

struct Corners<'a> {
    program: Box<dyn Program>,
    inflow: [usize; 2],
    settings: &'a Settings,
}

impl Corners<'_> {
    fn at(&mut self, value: Amount) -> Result<Point, Error> {
        match self.program.solve(&[(self.inflow, &value)], self.settings)? {
            Ending::Optimal => Ok(Point {
                value,
                cost: self.program.cost(),
                slope: self.program.slope(self.inflow),
            }),
            _ => Err(Error::failed_check()),
        }
    }

    /// Points between which the curve is straight. Each new one is where the lines at its neighbours meet.
    fn points(&mut self, [first, last]: &[Amount; 2]) -> Result<Vec<Point>, Error> {
        let unit = self.program.unit();
        let (mut done, mut ahead) = (vec![self.at(first.clone())?], Vec::new());
        if first != last {
            ahead.push(self.at(last.clone())?);
        }
        while let (Some(start), Some(end)) = (done.last(), ahead.last()) {
            let (width, rise) = (&end.value - &start.value, &end.cost - &start.cost);
            // Corners lie on multiples of the unit.
            if width == unit || rise == &start.slope * &width || rise == &end.slope * &width {
                done.extend(ahead.pop());
                continue;
            }
            let meeting = (&end.slope * width - rise) / (&end.slope - &start.slope);
            let value = &start.value + round_down(&meeting, &unit).max(unit.clone());
            ahead.push(self.at(value)?);
        }
        Ok(done)
    }
}
