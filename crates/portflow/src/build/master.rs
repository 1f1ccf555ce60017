//! The cheapest amounts that meet the requirements found so far. Floats find them, and exact numbers prove the bound.

use portflow_lp::{Column, Outcome, Program, Simplex, Status, Stop};
use portflow_number::Amount;

use super::candidates::{Candidate, product};
use super::requirement::Requirement;
use super::{BuildError, decimals};

/// Idle rows leave the simplex once there are this many more than after the last clearing.
const CLUTTER: usize = 64;

/// The most rows that come in at once.
const BATCH: usize = 128;

/// A row that falls short by less than this share is met, as far as floats can tell.
const NOISE: f64 = 1e-10;

/// A requirement in floats, scaled so that its largest weight is 1.
struct Row {
    terms: Vec<(usize, f64)>,
    least: f64,
    scale: f64,
}

impl Row {
    /// The share of `least` that the values lack.
    fn lack(&self, values: &[f64]) -> f64 {
        1.0 - self.terms.iter().map(|&(at, weight)| weight * values[at]).sum::<f64>() / self.least
    }
}

pub(super) struct Master<'a> {
    candidates: &'a [Candidate],
    /// One for each candidate, and last the cost of running.
    columns: Vec<Column>,
    requirements: Vec<Requirement>,
    rows: Vec<Row>,
    simplex: Simplex,
    /// The requirement in each row of the simplex, and that row's dual.
    active: Vec<usize>,
    duals: Vec<f64>,
    values: Vec<f64>,
    reach: f64,
    cleared: usize,
}

impl<'a> Master<'a> {
    pub(super) fn new(candidates: &'a [Candidate]) -> Self {
        let column = |it: &Candidate| Column::new(0.0, it.limit.to_f64()).costing(it.cost.to_f64());
        let running = Column::new(0.0, f64::INFINITY).costing(1.0);
        let columns: Vec<_> = candidates.iter().map(column).chain([running]).collect();
        let (simplex, values) = (Simplex::new(columns.clone(), 1.0), vec![0.0; columns.len()]);
        let (requirements, rows, active, duals) = Default::default();
        Self {
            candidates,
            columns,
            requirements,
            rows,
            simplex,
            active,
            duals,
            values,
            reach: 0.0,
            cleared: 0,
        }
    }

    /// Takes in a requirement that building nothing breaks.
    pub(super) fn add(&mut self, requirement: Requirement) -> Result<(), BuildError> {
        let mut terms: Vec<_> =
            requirement.terms.iter().map(|(at, it)| (*at, it.to_f64())).collect();
        terms.extend(requirement.counts_running.then_some((self.candidates.len(), 1.0)));
        let scale = terms.iter().fold(0.0, |largest, term| term.1.max(largest));
        terms.iter_mut().for_each(|(_, weight)| *weight /= scale);
        let least = requirement.least.to_f64() / scale;
        if !least.is_normal() {
            return Err(BuildError::Numerical);
        }
        let most_needed = terms.iter().map(|&(_, weight)| least / weight.max(NOISE));
        self.reach = most_needed.fold(self.reach, f64::max);
        self.rows.push(Row { terms, least, scale });
        self.requirements.push(requirement);
        Ok(())
    }

    /// Solves with only the rows that turn out to matter.
    pub(super) fn solve(&mut self, stop: &Stop) -> Result<(), portflow_lp::Error> {
        if self.active.len() > self.cleared + CLUTTER {
            let mut kept = self.simplex.remove_idle_rows(|_| true).into_iter();
            self.active.retain(|_| kept.next() == Some(true));
            self.cleared = self.active.len();
        }
        self.simplex.set_reach(2.0 * self.reach.max(f64::MIN_POSITIVE));
        let mut is_active = vec![false; self.rows.len()];
        self.active.iter().for_each(|&row| is_active[row] = true);
        let mut is_stale = self.duals.len() != self.active.len();
        loop {
            let lacks = self.rows.iter().map(|row| row.lack(&self.values)).enumerate();
            let mut broken: Vec<_> =
                lacks.filter(|&(row, lack)| lack > NOISE && !is_active[row]).collect();
            if broken.is_empty() && !is_stale {
                return Ok(());
            }
            broken.sort_by(|a, b| b.1.total_cmp(&a.1));
            for &(row, _) in broken.iter().take(BATCH) {
                let mut weights = vec![0.0; self.columns.len()];
                self.rows[row].terms.iter().for_each(|&(at, weight)| weights[at] = weight);
                self.simplex.add_row(weights, self.rows[row].least, f64::INFINITY);
                self.active.push(row);
                is_active[row] = true;
            }
            (self.values, self.duals) = match self.simplex.solve(u64::MAX, stop)? {
                Status::Optimal | Status::AtReach => {
                    (self.simplex.values().to_vec(), self.simplex.duals())
                }
                _ => self.solve_afresh(stop)?,
            };
            is_stale = false;
        }
    }

    /// The values and the duals by the interior-point method, for when rounding has confused the simplex.
    fn solve_afresh(&self, stop: &Stop) -> Result<(Vec<f64>, Vec<f64>), portflow_lp::Error> {
        let mut program = Program::new();
        self.columns.iter().for_each(|&column| _ = program.add_column(column));
        for row in self.active.iter().map(|&row| &self.rows[row]) {
            program.add_row(row.terms.iter().copied(), row.least * (1.0 - NOISE), f64::INFINITY);
        }
        match program.solve(stop)? {
            Outcome::Optimal(best) => Ok((best.values().to_vec(), best.duals().to_vec())),
            _ => Err(portflow_lp::Error::Numerical),
        }
    }

    /// Short decimals that meet every requirement exactly, and are about the share `margin` above the last solve's.
    pub(super) fn amounts(&self, margin: f64) -> Vec<Amount> {
        let values = &self.values[..self.candidates.len()];
        let noise = values.iter().fold(0.0, |largest, value| value.max(largest)) * NOISE / 100.0;
        let amount = |(&value, candidate): (&f64, &Candidate)| {
            let tolerance = noise + value * NOISE.max(margin / 2.0);
            let amount = decimals::near(value.max(0.0) * (1.0 + margin), tolerance);
            amount.min(candidate.limit.clone())
        };
        let mut amounts: Vec<_> = values.iter().zip(self.candidates).map(amount).collect();
        let floats: Vec<_> = amounts.iter().map(Amount::to_f64).chain([f64::INFINITY]).collect();
        let tight =
            self.rows.iter().zip(&self.requirements).filter(|it| it.0.lack(&floats) > -NOISE);
        tight.for_each(|(_, requirement)| requirement.meet(self.candidates, &mut amounts));
        amounts
    }

    /// What the duals of the last solve prove that every widening costs at least.
    pub(super) fn bound(&self) -> Amount {
        let largest = self.duals.iter().fold(0.0, |largest, dual| dual.max(largest));
        let (mut worth, mut paid) = (Amount::ZERO, vec![Amount::ZERO; self.columns.len()]);
        let is_free = |at: usize| {
            self.candidates[at].cost.is_zero() && !self.candidates[at].limit.is_finite()
        };
        for (&row, &dual) in self.active.iter().zip(&self.duals) {
            let (requirement, price) = (&self.requirements[row], dual / self.rows[row].scale);
            if dual <= largest * NOISE / 1e3 || requirement.terms.iter().any(|term| is_free(term.0))
            {
                continue;
            }
            let price = decimals::near(price, price * NOISE / 10.0);
            worth += &price * &requirement.least;
            requirement.terms.iter().for_each(|(at, weight)| paid[*at] += &price * weight);
            if requirement.counts_running {
                paid[self.candidates.len()] += price;
            }
        }
        let (one, none) = (Amount::from(1), Amount::INFINITY);
        let terms = self.candidates.iter().map(|it| (&it.cost, &it.limit)).chain([(&one, &none)]);
        let overpaid: Vec<_> = terms.zip(&paid).filter(|((cost, _), paid)| paid > cost).collect();
        // Rounding leaves some columns slightly overpaid. Lowering all the prices a little mends that.
        let shares =
            overpaid.iter().map(|((cost, limit), paid)| (*cost / *paid, limit.is_finite()));
        let slight = shares
            .filter(|(share, is_limited)| !is_limited || share.to_f64() > 1.0 - 100.0 * NOISE);
        let share = slight.map(|(share, _)| share).min().unwrap_or(one.clone());
        let refunds = overpaid.iter().map(|((cost, limit), paid)| {
            product(&(&share * *paid - *cost).max(Amount::ZERO), limit)
        });
        (&share * worth - refunds.sum::<Amount>()).max(Amount::ZERO)
    }
}
