//! Rounding floats to decimals that still make up the demands.

use portflow_number::Amount;

use crate::model::{Graph, Split, Terms};
use crate::number::{Number, rounded};

/// The significant digits that are kept: few enough to drop a float's errors, and to keep sums within a machine word.
pub(crate) const DIGITS: usize = 12;

/// A flow below this share of its demand, or a toll below this share of the largest, is a rounding error.
const NEGLIGIBLE: f64 = 1e-13;

/// Each trip's largest flow takes what the others leave. Where trips may be refused, so is whatever overloads a row.
pub(crate) fn round_splits(
    graph: &Graph,
    terms: &Terms<Amount>,
    splits: &[Split<f64>],
) -> Vec<Split<Amount>> {
    let round = |(split, amount): (&Split<f64>, &Amount)| {
        let mut paths: Vec<_> = split.iter().collect();
        paths.sort_by(|a, b| b.1.total_cmp(&a.1));
        let mut exact = vec![(paths[0].0.clone(), amount.clone())];
        for (path, flow) in paths[1..].iter().filter(|it| it.1 > NEGLIGIBLE * paths[0].1) {
            let flow = rounded(*flow, DIGITS).min(exact[0].1.clone());
            exact[0].1 -= &flow;
            exact.push((path.clone(), flow));
        }
        exact
    };
    let mut splits: Vec<_> = splits.iter().zip(&terms.amounts).map(round).collect();
    if graph.may_refuse {
        refuse_overloads(graph, terms, &mut splits);
    }
    splits
}

fn refuse_overloads(graph: &Graph, terms: &Terms<Amount>, splits: &mut [Split<Amount>]) {
    let mut loads = terms.loads(graph, splits);
    // Trips that are split already go first, so that a whole one is not left short by a rounding error.
    for wanted in [false, true] {
        for split in splits.iter_mut().filter(|split| (split.len() == 1) == wanted) {
            let mut refused = Amount::ZERO;
            for (path, flow) in split.iter_mut() {
                let overloaded =
                    graph.rows_on(path).filter(|&(row, _)| loads[row] > terms.capacities[row]);
                let excess = |(row, lane): (usize, usize)| {
                    (&loads[row] - &terms.capacities[row]).over(&terms.weights[lane])
                };
                if let Some(cut) =
                    overloaded.map(excess).max().map(|excess| excess.min(flow.clone()))
                {
                    terms.load(graph, &mut loads, path, &-&cut);
                    *flow -= &cut;
                    refused += cut;
                }
            }
            if refused.is_positive() {
                split.push(([graph.refusal()].into(), refused));
            }
        }
    }
}

/// The tolls in units of `unit`, all to one last decimal place, so that their sums stay short.
pub(crate) fn round_tolls(tolls: &[f64], unit: f64) -> Vec<Amount> {
    let largest = tolls.iter().fold(0.0, |largest, toll| toll.max(largest)) / unit;
    let round = |toll: f64| {
        let lost = largest.log10().floor() - toll.log10().floor();
        match toll > NEGLIGIBLE * largest {
            true => rounded(toll, (DIGITS + 2).saturating_sub(lost as usize).clamp(1, DIGITS)),
            false => Amount::ZERO,
        }
    };
    tolls.iter().map(|toll| round(toll / unit)).collect()
}
