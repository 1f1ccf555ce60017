//! A series after building.

use portflow_graph::{Element, Network, Series, Target};
use portflow_number::Amount;

use super::candidates::{Candidate, product, widen};

/// The series for the [widened](super::candidates::widened) network.
pub(super) fn widened_series(
    network: &Network,
    series: &Series,
    candidates: &[Candidate],
    amounts: &[Amount],
) -> Series {
    let (mut wider, steps) = (series.clone(), || 0..series.steps());
    let (supplies, stores) =
        (Vec::from_iter(network.supply_terms()), Vec::from_iter(network.stores()));
    for (candidate, amount) in
        candidates.iter().zip(amounts).filter(|(_, amount)| amount.is_positive())
    {
        let element = candidate.element;
        let own = match element {
            Element::Arc(arc) => network.arc(arc).bounds(),
            Element::Supply(position) => supplies[position].1,
            _ => continue,
        };
        let targets = [Target::Lower, Target::Upper, Target::BuildGain, Target::BuildBackGain];
        if targets.iter().any(|target| series.value(target(element), 0).is_some()) {
            let bounds = |step| {
                widen(&series.bounds(element, own, step), &candidate.gains_at(series, step), amount)
            };
            let bounds: Vec<_> = steps().map(bounds).collect();
            wider.vary(
                Target::Lower(element),
                1,
                Vec::from_iter(bounds.iter().map(|it| it.lower().clone())),
            );
            wider.vary(
                Target::Upper(element),
                1,
                Vec::from_iter(bounds.iter().map(|it| it.upper().clone())),
            );
        }
        let Some(position) = candidate.store.as_ref().map(|store| store.position) else { continue };
        let gains: Vec<_> =
            steps().map(|step| candidate.store_gains(candidate.gains_at(series, step))).collect();
        for (at, &(term, _)) in gains[0].iter().enumerate() {
            let value = |step| {
                series.store_term(position, stores[position].1, term, step)
                    + product(&gains[step][at].1, amount)
            };
            wider.vary(Target::Store(position, term), 1, Vec::from_iter(steps().map(value)));
        }
    }
    wider
}
