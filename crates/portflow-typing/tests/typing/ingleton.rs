//! Principal typings that no network has.

use portflow_typing::{Amount, Component, Direction, PortLabel, Typing};

use crate::samples::awkward_typing;

/// The typing whose entry for each set of `indices` is `cut`, with `ports` of them as ports and any other as the ground.
fn tabulated(ports: usize, indices: usize, cut: impl Fn(usize) -> u32) -> Typing {
    let cuts = (0..1 << indices).map(|set| Amount::from(cut(set))).collect();
    let component =
        Component::from_cuts((0..ports).collect(), cuts).unwrap().into_result().unwrap();
    let labels = (0..ports).map(|port| PortLabel::new(format!("p{port}"), Direction::Both));
    let typing = Typing::from_components(labels.collect(), vec![component]).unwrap();
    typing.validate().unwrap();
    typing
}

/// The rank function of the Vámos matroid on its four pairs, less the size of the set so that it ends with 0.
fn vamos(set: usize) -> u32 {
    let rank = match set.count_ones() {
        2 if set != 0b1100 => 3,
        size => (2 * size).min(4),
    };
    rank - set.count_ones()
}

#[test]
fn a_violation_names_its_sets() {
    let violation = |typing: Typing| typing.ingleton_violation().unwrap().unwrap();
    let plain = violation(tabulated(4, 4, vamos));
    assert_eq!(plain.to_string(), "Ingleton's inequality fails by 1 for {p0}, {p1}, {p2} and {p3}");

    let supplied = violation(tabulated(3, 4, vamos));
    assert_eq!((supplied.ground(), supplied.excess()), (Some(3), &1.into()));

    let among_others = violation(tabulated(12, 12, |set| vamos(set >> 5 & 15)));
    assert_eq!(among_others.sets().concat(), ["p5", "p6", "p7", "p8"]);
}

#[test]
fn a_violation_may_show_only_beside_other_ports() {
    // The first four ports are in the pattern only when the fifth is in the set and the sixth is not.
    let cut = |set: usize| match set >> 4 {
        1 => 40 + vamos(set & 15),
        2 => 40,
        0 => 8 * (set & 15).count_ones().min(1) + 2 * (set & 15).count_ones(),
        _ => 8 * (!set & 15).count_ones().min(1) + 2 * (!set & 15).count_ones(),
    };
    let violation = tabulated(6, 6, cut).ingleton_violation().unwrap().unwrap();
    assert_eq!(violation.base(), ["p4"]);
}

#[test]
fn no_network_has_a_violation() {
    for typing in (0..300).filter_map(|seed| awkward_typing(seed, 3 + seed as usize % 5)) {
        assert_eq!(typing.ingleton_violation(), Ok(None), "{typing}");
    }
}
