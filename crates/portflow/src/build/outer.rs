//! Assets whose bounds are stated at their greatest size, as PyPSA's extendable ones are. Building starts from their least.

use portflow_graph::{Element, Network, Series, Target};
use portflow_number::{Amount, Interval};

use super::candidates::{Candidate, change, product, resize_stores};

/// The network and the series with each candidate that has a [`BuildFrom`](crate::Field::BuildFrom) at that size.
pub(super) fn at_least_size(
    network: &Network,
    series: &Series,
    candidates: &[Candidate],
) -> (Network, Series) {
    let mut steps = series.clone();
    let shrunk =
        candidates.iter().filter_map(|candidate| Some((candidate, candidate.from.as_ref()?)));
    for (&Candidate { element, .. }, size) in shrunk.clone() {
        let bounds: [fn(Element) -> Target; 2] = [Target::Upper, Target::Lower];
        let ways = bounds.into_iter().zip([size.clone(), -size]);
        for ((bound, size), gain) in ways.zip([Target::BuildGain, Target::BuildBackGain]) {
            let gains = (0..series.steps()).map(|step| series.value(gain(element), step));
            if let Some(gains) = gains.collect::<Option<Vec<_>>>() {
                steps.vary(bound(element), size, gains);
            }
        }
    }
    for (candidate, size) in shrunk.clone() {
        let Some(store) = &candidate.store else { continue };
        for (at, (term, _)) in
            candidate.store_gains(candidate.gains.clone()).into_iter().enumerate()
        {
            let gain =
                |step| candidate.store_gains(candidate.gains_at(series, step)).swap_remove(at).1;
            let sizes = (0..series.steps()).map(|step| product(size, &gain(step)));
            steps.vary(Target::Store(store.position, term), 1, Vec::from_iter(sizes));
        }
    }
    let edits = shrunk.clone().map(|(candidate, size)| {
        let [up, down] = candidate.gains.each_ref().map(|gain| gain * size);
        let is_two_way = candidate.gains[1].is_positive();
        let bounds = move |own: &Interval| {
            let lower: Amount =
                if is_two_way { -down } else { own.lower().clone().min(up.clone()) };
            Interval::new(lower, up).expect("sizes and gains are not negative")
        };
        (candidate.element, bounds, Vec::new())
    });
    let mut least = change(network, edits);
    resize_stores(&mut least, shrunk, |_, size| size);
    (least, steps)
}
