//! All the demand of each step, exactly.

use foldhash::HashMap;
use portflow_graph::{Element, Network, Series, Target};
use portflow_number::scaled::{Scale, Weight};
use portflow_number::{Amount, Direction, Interval, with_weight};
use rayon::prelude::*;

/// Columns are read this many steps at a time, which keeps them in the cache.
const BLOCK: usize = 64;

/// Long decimals soon sum to fractions, which are slow to add one by one.
fn sum(amounts: &[Amount]) -> Amount {
    let Ok(scale) = Scale::of(amounts) else { return amounts.iter().sum() };
    with_weight!(scale.width(), W => {
        let units = scale.saturating_units::<W>();
        units.finite_amount(&amounts.iter().fold(W::ZERO, |sum, it| sum.plus(&units.weight(it))))
    })
}

/// What an output or a supply must take within these bounds.
fn size(element: Element, bounds: &Interval) -> Amount {
    let is_output = matches!(element, Element::Arc(_));
    (if is_output { bounds.lower().clone() } else { -bounds.upper() }).max(Amount::ZERO)
}

/// For each step, all that its demands must take. The supplies at the positions `replaced` take nothing.
pub(super) fn demands(network: &Network, series: &Series, replaced: &[usize]) -> Vec<Amount> {
    let outputs = network.ports().filter(|port| port.direction() == Direction::Out);
    let outputs = outputs.map(|port| (Element::Arc(port.arc().id()), port.arc().bounds()));
    let supplies = network.supply_terms().enumerate();
    let supplies = supplies.filter(|(at, _)| replaced.binary_search(at).is_err());
    let supplies = supplies.map(|(at, (_, range, _))| (Element::Supply(at), range));
    let varying: HashMap<_, _> = series.targets().map(|it| (it.0, (it.1, it.2))).collect();

    // Supplies that follow one column of sizes count as one. A producer's has a positive factor, and counts for nothing.
    let mut profiles: HashMap<*const Amount, Option<(Amount, &[Amount])>> = HashMap::default();
    let (mut fixed, mut others) = (Vec::new(), Vec::new());
    for (element, own) in outputs.chain(supplies) {
        let [lower, upper] =
            [Target::Lower(element), Target::Upper(element)].map(|it| varying.get(&it));
        let profile =
            upper.filter(|(factor, _)| matches!(element, Element::Supply(_)) && factor.is_finite());
        if let Some(&(factor, column)) = profile {
            let is_of_sizes = || column.len() > 1 && column.iter().all(|it| !it.is_negative());
            let known = profiles.entry(column.as_ptr());
            if let Some((total, _)) =
                known.or_insert_with(|| is_of_sizes().then(|| (Amount::ZERO, &column[..])))
            {
                *total += (-factor).max(Amount::ZERO);
                continue;
            }
        }
        match lower.or(upper) {
            Some(_) => others.push((element, own)),
            None => fixed.push(size(element, own)),
        }
    }
    let profiles = Vec::from_iter(profiles.into_values().flatten().filter(|it| !it.0.is_zero()));
    let fixed = sum(&fixed);

    let block = |first: usize| {
        let steps = first..series.steps().min(first + BLOCK);
        let mut sizes = vec![vec![fixed.clone()]; steps.len()];
        for (factor, column) in &profiles {
            sizes
                .iter_mut()
                .zip(&column[first..])
                .for_each(|(own, value)| own.push(factor * value));
        }
        for &(element, bounds) in &others {
            for (own, step) in sizes.iter_mut().zip(steps.clone()) {
                own.push(size(element, &series.bounds(element, bounds, step)));
            }
        }
        sizes.into_iter().map(|own| sum(&own))
    };
    (0..series.steps()).into_par_iter().step_by(BLOCK).flat_map_iter(block).collect()
}
