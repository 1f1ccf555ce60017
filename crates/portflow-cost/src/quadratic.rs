//! Quadratic costs, as the greatest of some of their tangents.
//!
//! The tangents lie below the cost, and more are added around the flow until the prices prove the gap.

use portflow_number::{Amount, Interval};

use crate::Cheapest;
use crate::convex::Convex;
use crate::decimals::{leading_unit, power_of_ten, round_down, round_up};
use crate::model::{Model, Step};

/// Where the least cost may be zero, a share of it means nothing. The gap is then taken of ten to this power.
const NEAR_ZERO: i32 = -12;

/// `a x² + b x + c` with `a` above zero, on more than a point.
#[derive(Debug, Clone)]
pub(crate) struct Quadratic {
    /// Its position among the model's terms.
    pub(crate) term: usize,
    pub(crate) coefficients: [Amount; 3],
    bounds: Interval,
    /// The amounts where a tangent touches, rising. Finite bounds are among them.
    touches: Vec<Amount>,
    /// At least `1 / 4a`, in few digits.
    flatness: Amount,
}

impl Quadratic {
    pub(crate) fn new(term: usize, coefficients: [Amount; 3], bounds: &Interval) -> Self {
        let (lower, upper) = (bounds.lower().clone(), bounds.upper().clone());
        let flatness = round_up(&(Amount::from(1) / (Amount::from(4) * &coefficients[0])));
        let mut quadratic =
            Self { term, coefficients, bounds: bounds.clone(), touches: Vec::new(), flatness };
        quadratic.touch([lower, Amount::ZERO, upper]);
        quadratic
    }

    fn value(&self, amount: &Amount) -> Amount {
        let [a, b, c] = &self.coefficients;
        (a * amount + b) * amount + c
    }

    fn slope(&self, amount: &Amount) -> Amount {
        let [a, b, _] = &self.coefficients;
        (a + a) * amount + b
    }

    /// Two tangents of a parabola meet halfway between the points where they touch.
    pub(crate) fn tangents(&self) -> Convex {
        let half = Amount::from(1) / Amount::from(2);
        let meetings = self.touches.windows(2).map(|pair| (&pair[0] + &pair[1]) * &half);
        let slopes = self.touches.iter().map(|touch| self.slope(touch));
        let pieces = slopes.zip(meetings.chain([self.bounds.upper().clone()]));
        let first = &self.touches[0];
        Convex::new(self.bounds.lower().clone(), pieces, [first, &self.value(first)])
    }

    fn touch(&mut self, amounts: impl IntoIterator<Item = Amount>) {
        let fits = |amount: &Amount| amount.is_finite() && self.bounds.contains(amount);
        self.touches.extend(amounts.into_iter().filter(fits));
        self.touches.sort();
        self.touches.dedup();
    }

    /// At least what another flow would gain on this edge, if its ends had prices that differ by `rise`.
    fn regret(&self, flow: &Amount, rise: &Amount) -> Amount {
        let excess = self.slope(flow) - rise;
        let blocking = if excess.is_positive() { self.bounds.lower() } else { self.bounds.upper() };
        if flow == blocking { Amount::ZERO } else { &excess * &excess * &self.flatness }
    }

    /// Adds the tangent at `flow`, and four to ten at round numbers between its neighbours.
    fn refine(&mut self, flow: &Amount) {
        let Err(after) = self.touches.binary_search(flow) else { return };
        let mirrored = |touch: &Amount| flow + flow - touch;
        let end = self.touches.get(after).cloned();
        let start = after.checked_sub(1).map(|before| self.touches[before].clone());
        let end = end.unwrap_or_else(|| mirrored(&self.touches[after - 1]));
        let start = start.unwrap_or_else(|| mirrored(&end));
        let quarter = (&end - &start) / Amount::from(4);
        let unit = leading_unit(&quarter);
        let steps = [5, 2].map(|digit| Amount::from(digit) * &unit);
        let step = steps.into_iter().find(|step| *step <= quarter).unwrap_or(unit);
        let first = round_down(&start, &step) + &step;
        let grid = std::iter::successors(Some(first), |amount| Some(amount + &step));
        self.touch(grid.take_while(|amount| *amount < end).chain([flow.clone()]));
    }
}

/// Gives each quadratic cost on a cycle that pays without end a steeper last tangent, and tells whether there was one.
pub(crate) fn steepen(model: &mut Model<'_>, cycle: &[Step]) -> bool {
    let mut was_any = false;
    for &(edge, against) in cycle {
        let Model { quadratics, terms, .. } = model;
        let found = quadratics.binary_search_by_key(&edge, |quadratic| terms[quadratic.term].edge);
        let Ok(position) = found else { continue };
        let quadratic = &mut quadratics[position];
        let last = &quadratic.touches[if against { 0 } else { quadratic.touches.len() - 1 }];
        let stride = (last.abs() * Amount::from(9)).max(1.into());
        quadratic.touch([if against { last - stride } else { last + stride }]);
        terms[quadratic.term].convex = quadratic.tangents();
        was_any = true;
    }
    was_any
}

/// Gives an answer for the tangents its true cost and its bound, if they are within the share `gap`. If not, adds tangents.
pub(crate) fn prove(
    model: &mut Model<'_>,
    [flows, prices]: [&[Amount]; 2],
    gap: &Amount,
    cheapest: &mut Cheapest,
) -> bool {
    let (mut cost, mut regrets) = (cheapest.cost.clone(), Vec::new());
    for quadratic in &model.quadratics {
        let term = &model.terms[quadratic.term];
        let (flow, [from, to]) = (&flows[term.edge], term.ends);
        cost += quadratic.value(flow) - term.convex.at(flow);
        regrets.push(quadratic.regret(flow, &(&prices[to] - &prices[from])));
    }
    let shortfall = round_up(&regrets.iter().sum());
    let bound = &cost - &shortfall;
    let may_be_zero = !bound.is_positive() && !cost.is_negative();
    let allowed =
        gap * if may_be_zero { power_of_ten(NEAR_ZERO) } else { cost.abs().min(bound.abs()) };
    if shortfall <= allowed {
        (cheapest.cost, cheapest.bound) = (cost, bound);
        return true;
    }
    // The edges below this are together well within the gap.
    let share = allowed / Amount::from(2 * regrets.len());
    for (quadratic, regret) in model.quadratics.iter_mut().zip(regrets) {
        let term = &mut model.terms[quadratic.term];
        if regret > share {
            quadratic.refine(&flows[term.edge]);
            term.convex = quadratic.tangents();
        }
    }
    false
}
