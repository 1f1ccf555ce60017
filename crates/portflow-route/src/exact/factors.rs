//! Sparse Gaussian elimination in exact numbers.

use std::mem;

use portflow_number::Amount;

use crate::number::Number;

/// Unknowns and their coefficients, in order.
type Equation = Vec<(usize, Amount)>;

/// A square system, factored.
pub(crate) struct Factors(Vec<Step>);

/// The elimination of one unknown.
struct Step {
    equation: usize,
    unknown: usize,
    pivot: Amount,
    /// The rest of the equation.
    others: Equation,
    /// The later equations from which a multiple of this one was taken.
    multiples: Vec<(usize, Amount)>,
}

impl Factors {
    /// `None` if the system is singular, or if `gives_up` when told how many products have been taken.
    pub(crate) fn new(
        mut equations: Vec<Equation>,
        gives_up: impl Fn(usize) -> bool,
    ) -> Option<Self> {
        let mut counts = vec![0_usize; equations.len()];
        equations.iter().flatten().for_each(|&(unknown, _)| counts[unknown] += 1);
        let mut left: Vec<_> = (0..equations.len()).collect();
        let (mut steps, mut work) = (Vec::new(), 0);
        while !left.is_empty() {
            // Markowitz's rule: the pivot that can fill in the fewest entries.
            let fills = left.iter().enumerate().flat_map(|(place, &equation)| {
                let (entries, counts) = (&equations[equation], &counts);
                (0..entries.len())
                    .map(move |at| ((entries.len() - 1) * (counts[entries[at].0] - 1), place, at))
            });
            let (_, place, at) = fills.min()?;
            let equation = left.swap_remove(place);
            let mut others = mem::take(&mut equations[equation]);
            others.iter().for_each(|&(unknown, _)| counts[unknown] -= 1);
            let (unknown, pivot) = others.remove(at);
            let mut multiples = Vec::new();
            for &later in &left {
                let entries = &mut equations[later];
                let Ok(at) = entries.binary_search_by_key(&unknown, |entry| entry.0) else {
                    continue;
                };
                if gives_up(work) {
                    return None;
                }
                let multiple = entries.remove(at).1.over(&pivot);
                entries.iter().for_each(|&(unknown, _)| counts[unknown] -= 1);
                subtract(entries, &multiple, &others);
                entries.iter().for_each(|&(unknown, _)| counts[unknown] += 1);
                multiples.push((later, multiple));
            }
            work += multiples.len() * others.len();
            if gives_up(work) {
                return None;
            }
            steps.push(Step { equation, unknown, pivot, others, multiples });
        }
        Some(Self(steps))
    }

    /// The unknowns, given each equation's right-hand side. They are wrong if `halt` has said to stop, here and in the next.
    pub(crate) fn solve(&self, mut sides: Vec<Amount>, halt: impl Fn() -> bool) -> Vec<Amount> {
        for step in self.0.iter().take_while(|_| !halt()) {
            let side = sides[step.equation].clone();
            take_multiples(&mut sides, &side, &step.multiples);
        }
        let mut unknowns = vec![Amount::ZERO; sides.len()];
        for step in self.0.iter().rev().take_while(|_| !halt()) {
            unknowns[step.unknown] =
                (&sides[step.equation] - product(&step.others, &unknowns)).over(&step.pivot);
        }
        unknowns
    }

    /// The multiple of each equation such that together they have these coefficients.
    pub(crate) fn solve_transposed(
        &self,
        mut coefficients: Vec<Amount>,
        halt: impl Fn() -> bool,
    ) -> Vec<Amount> {
        let mut multiples = vec![Amount::ZERO; coefficients.len()];
        for step in self.0.iter().take_while(|_| !halt()) {
            multiples[step.equation] = coefficients[step.unknown].over(&step.pivot);
            take_multiples(&mut coefficients, &multiples[step.equation], &step.others);
        }
        for step in self.0.iter().rev().take_while(|_| !halt()) {
            let later = product(&step.multiples, &multiples);
            multiples[step.equation] -= later;
        }
        multiples
    }
}

fn product(entries: &[(usize, Amount)], values: &[Amount]) -> Amount {
    entries.iter().map(|(at, entry)| entry.times(&values[*at])).filter(|term| !term.is_zero()).sum()
}

fn take_multiples(values: &mut [Amount], factor: &Amount, entries: &[(usize, Amount)]) {
    if !factor.is_zero() {
        entries.iter().for_each(|(at, entry)| values[*at] -= entry.times(factor));
    }
}

fn subtract(equation: &mut Equation, multiple: &Amount, other: &Equation) {
    let mut old = mem::take(equation).into_iter().peekable();
    for (unknown, entry) in other {
        equation.extend(std::iter::from_fn(|| old.next_if(|it| it.0 < *unknown)));
        let term = -multiple.times(entry);
        let sum = match old.next_if(|it| it.0 == *unknown) {
            Some((_, entry)) => entry + term,
            None => term,
        };
        if !sum.is_zero() {
            equation.push((*unknown, sum));
        }
    }
    equation.extend(old);
}
