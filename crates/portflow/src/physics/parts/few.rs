//! Bounds on every line's flow from one power flow for each free unit, where no island has more than a few.

use super::sums::{Linear, Term, ceiling};
use crate::physics::{Error, Halt};

/// Each free unit takes a number for every line.
const FEW: usize = 32;

/// The free units of each island, and what each of them puts on each line.
pub(super) struct FewUnits {
    /// Each island's terms, without their weights. The last stands for all its fixed units.
    terms: Vec<Vec<Term>>,
    /// For each position among an island's free units, what a unit of that one adds to each line.
    weights: Vec<Vec<f64>>,
    /// What the fixed units and the shifts put on each line.
    constants: Vec<f64>,
}

impl FewUnits {
    /// `None` if some island has too many.
    pub(super) fn new(linear: &mut Linear<'_>) -> Result<Option<Self>, Halt> {
        let (model, grid) = (linear.model(), &linear.grid);
        let islands = grid.references().len();
        let mut free: Vec<Vec<(usize, f64)>> = vec![Vec::new(); islands];
        let (mut fixed, mut totals) = (vec![0.0; grid.node_count()], vec![0.0; islands]);
        let mut injections: Vec<Vec<f64>> = Vec::new();
        for &(unit, node, share) in model.feeds() {
            let (column, own) = (&model.units()[unit], &mut free[grid.island(node)]);
            if column.lower == column.upper {
                fixed[node] += share * column.lower;
                totals[grid.island(node)] += share * column.lower;
                continue;
            }
            match own.last_mut() {
                Some((last, sum)) if *last == unit => *sum += share,
                _ => own.push((unit, share)),
            }
            if own.len() > FEW {
                return Ok(None);
            }
            // Islands do not affect each other, so they share their power flows.
            injections.resize_with(injections.len().max(own.len()), || vec![0.0; fixed.len()]);
            injections[own.len() - 1][node] += share;
        }
        let weights = injections.iter().map(|injections| grid.added_flows(injections)).collect();
        let constants = grid.flow(&fixed).flows;

        // A port's own bounds are often far wider than what the lines let through.
        let count: usize = free.iter().map(Vec::len).sum();
        let is_worth_solving = count <= FEW && count < constants.len();
        let mut terms = Vec::with_capacity(islands);
        for (free, total) in free.into_iter().zip(totals) {
            let mut own = Vec::with_capacity(free.len() + 1);
            for (unit, share) in free {
                let column = linear.model().units()[unit];
                let mut range = [column.lower, column.upper];
                if is_worth_solving {
                    range = linear.narrowed(unit, range)?;
                }
                own.push(Term { weight: 0.0, share, range });
            }
            own.push(Term { weight: 0.0, share: 1.0, range: [total; 2] });
            terms.push(own);
        }
        Ok(Some(Self { terms, weights, constants }))
    }

    /// What `sign` times the flow on a line of this island cannot pass.
    pub(super) fn ceiling(&self, line: usize, island: usize, sign: f64) -> f64 {
        let mut terms = self.terms[island].clone();
        let free = terms.len() - 1;
        for (term, weights) in terms[..free].iter_mut().zip(&self.weights) {
            term.weight = sign * weights[line];
        }
        sign * self.constants[line] + ceiling(&terms)
    }
}

impl Linear<'_> {
    /// The part of its `range` that a unit is proven to stay in.
    fn narrowed(&mut self, unit: usize, [lower, upper]: [f64; 2]) -> Result<[f64; 2], Halt> {
        let value = self.of_units([(unit, 1.0)]);
        let mut most = |sign: f64| match self.greatest(&value, sign) {
            Ok((most, _)) => Ok(most),
            Err(Halt::Failed(Error::BadlyScaled(_))) => Ok(f64::INFINITY),
            Err(halt) => Err(halt),
        };
        let [lower, upper] = [lower.max(-most(-1.0)?), upper.min(most(1.0)?)];
        Ok([lower.min(upper), lower.max(upper)])
    }
}
