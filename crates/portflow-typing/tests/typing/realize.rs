//! Arcs for small tables, against brute force.

use fastrand::Rng;
use portflow_typing::{Amount, Component, Direction, PortLabel, Typing};

use crate::samples::awkward_typing;

/// Checks the arcs by cutting them in every way, and gives how many inner nodes they have.
fn inner_nodes(component: &Component) -> Option<usize> {
    let (arcs, sets) = (component.to_arcs()?, component.cuts().len());
    let indices = sets.ilog2() as usize;
    let points = arcs.iter().flat_map(|(ends, _)| ends).fold(indices, |all, end| all.max(end + 1));
    let cut = |set: usize| -> Amount {
        let terms = arcs.iter().map(|(ends, bounds)| match ends.map(|end| set >> end & 1) {
            [1, 0] => bounds.upper().clone(),
            [0, 1] => -bounds.lower(),
            _ => Amount::ZERO,
        });
        terms.sum()
    };
    let least = |set: usize| (set..1 << points).step_by(sets).map(cut).min().unwrap();
    assert_eq!((0..sets).map(least).collect::<Vec<_>>(), component.cuts(), "{arcs:?}");
    Some(points - indices)
}

#[test]
fn the_tables_of_networks_are_realized_up_to_four_indices() {
    let mut counts = [0; 6];
    for typing in (0..3_000).filter_map(|seed| awkward_typing(seed, 1 + seed as usize % 4)) {
        for component in typing.components() {
            let indices = component.cuts().len().ilog2() as usize;
            assert_eq!(inner_nodes(component).is_some(), indices <= 4, "{typing}");
            counts[indices] += 1;
        }
    }
    assert!(counts[1..].iter().all(|&count| count > 50), "{counts:?}");
}

/// One of the extreme submodular functions of four indices, in a random order, or an unbounded arc.
fn extreme_table(rng: &mut Rng, kind: usize) -> [Amount; 16] {
    let mut order = [0, 1, 2, 3];
    rng.shuffle(&mut order);
    let size = Amount::from(rng.u8(1..4)) / Amount::from([1, 1, 1, 3][rng.usize(..4)]);
    let rank = |set: usize| {
        let [a, b, c, d] = order.map(|index| (set >> index & 1) as i32);
        match kind {
            0 => a | b,
            1 => a | b | c,
            2 => (a + b + c).min(2),
            3..=5 => (a + b + c + d).min(kind as i32 - 2),
            6 => (2 * a + b + c + d).min(2),
            7 | 8 => (a + b + (c | d)).min(2),
            _ if [a, b, c, d] == [0, 0, 1, 1] => 4,
            _ => [0, 2, 3, 4, 4][set.count_ones() as usize],
        }
    };
    std::array::from_fn(|set| match kind {
        10 if set >> order[0] & 1 > set >> order[1] & 1 => Amount::INFINITY,
        10 => Amount::ZERO,
        _ => Amount::from(rank(set) - rank(15) * (set >> order[3] & 1) as i32) * &size,
    })
}

#[test]
fn four_indices_need_two_inner_nodes_unless_ingletons_inequality_fails() {
    let (mut rng, mut counts, mut infinite) = (Rng::with_seed(1), [0; 4], 0);
    let ports: Vec<_> =
        ["a", "b", "c", "d"].map(|name| PortLabel::new(name, Direction::Both)).into();
    for _ in 0..6_000 {
        let mut cuts = vec![Amount::ZERO; 16];
        for _ in 0..rng.usize(1..8) {
            let kind = rng.usize(..=10);
            cuts.iter_mut().zip(extreme_table(&mut rng, kind)).for_each(|(cut, term)| *cut += term);
        }
        infinite += usize::from(cuts.contains(&Amount::INFINITY));
        let component = Component::from_cuts((0..4).collect(), cuts).unwrap();
        let components = vec![component.into_result().unwrap()];
        let typing = Typing::from_components(ports.clone(), components).unwrap();
        typing.validate().unwrap();
        let inner = inner_nodes(&typing.components()[0]);
        assert_eq!(inner.is_none(), typing.ingleton_violation().unwrap().is_some(), "{typing}");
        counts[inner.map_or(0, |inner| 1 + inner)] += 1;
    }
    assert!(infinite > 500 && counts.iter().all(|&count| count > 100), "{counts:?}");
}
