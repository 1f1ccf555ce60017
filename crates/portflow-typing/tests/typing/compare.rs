//! Subtyping, angelic and demonic.

use fastrand::Rng;
use portflow_graph::Network;
use portflow_testkit::awkward_of_size;
use portflow_typing::{
    Assignment, Comparison, Contract, Direction, Interface, Interval, PortLabel, Typing,
    TypingError,
};

use crate::oracle::{Row, contract_rows, implies, typing_rows};
use crate::samples::*;

fn carries(part: Interface<'_>, assignment: &Assignment) -> bool {
    let verdict = match part {
        Interface::Typing(typing) => typing.check(assignment),
        Interface::Contract(contract) => contract.check(assignment),
        _ => unreachable!(),
    };
    verdict.unwrap().is_satisfied()
}

fn rows_of(part: Interface<'_>) -> Vec<Row> {
    match part {
        Interface::Typing(typing) => typing_rows(typing),
        Interface::Contract(contract) => contract_rows(contract),
        _ => unreachable!(),
    }
}

/// Checks every answer and witness, and says whether the parts are substitutable, input-safe and output-safe.
fn check_against_oracle(ports: &[PortLabel], old: Interface<'_>, new: Interface<'_>) -> [bool; 3] {
    let comparison = Comparison::demonic(old, new).unwrap();
    let (old_rows, new_rows) = (rows_of(old), rows_of(new));
    let is_subtype = implies(&old_rows, &new_rows);
    assert_eq!(comparison.witness().is_none(), is_subtype, "{old:?} {new:?}");
    assert_eq!(comparison.is_equal(), is_subtype && implies(&new_rows, &old_rows));
    assert!(comparison.witness().is_none_or(|point| carries(old, point) && !carries(new, point)));

    let sides = [
        (Direction::In, comparison.is_input_safe(), comparison.input_witness()),
        (Direction::Out, comparison.is_output_safe(), comparison.output_witness()),
    ];
    let [input_safe, output_safe] = sides.map(|(way, is_safe, witness)| {
        let is_given = |name: &str| ports.contains(&PortLabel::new(name, way));
        let mut accepted = old_rows.clone();
        let names = accepted.iter_mut().flat_map(|row| &mut row.names);
        names.filter(|name| !is_given(name)).for_each(|name| name.push('\''));
        let expected = is_subtype && implies(&[accepted, new_rows.clone()].concat(), &old_rows);
        assert_eq!((is_safe, witness.is_none()), (Some(expected), expected), "{old:?} {new:?}");
        if let Some(point) = witness.filter(|_| is_subtype) {
            let given = point.iter().filter(|(name, _)| is_given(name));
            let given = given.map(|(name, value)| (name, value.clone())).collect();
            assert!(carries(new, point) && !carries(old, point) && carries(old, &given));
        }
        expected
    });
    assert_eq!(comparison.is_substitutable(), input_safe && output_safe);
    [is_subtype, input_safe, output_safe]
}

/// The network with one arc's bounds replaced.
fn altered(network: &Network, rng: &mut Rng) -> Network {
    let mut altered = network.clone();
    let arc = network.arcs().nth(rng.usize(..network.arcs().count())).unwrap();
    let change = [Interval::UNBOUNDED, range(0, 3), range(-2, 0), range(1, 1)];
    altered.set_bounds(arc.id(), arc.bounds() + &change[rng.usize(..4)]);
    altered
}

#[test]
fn typings_compare_as_their_polytopes_do() {
    let mut rng = Rng::with_seed(3);
    let mut seen = std::collections::BTreeSet::new();
    for seed in 0..500 {
        let network = awkward_of_size(seed, rng.usize(1..5), rng.usize(..6), rng.usize(2..5));
        let pair = assembled(&network, seed).zip(assembled(&altered(&network, &mut rng), seed + 1));
        let Some((first, mut second)) = pair else { continue };
        if rng.bool() {
            second = second.total_parallel(&Typing::default()).unwrap();
        }
        for (old, new) in [(&first, &second), (&second, &first)] {
            seen.insert(check_against_oracle(old.ports(), old.into(), new.into()));
        }
    }
    assert_eq!(seen.len(), 5, "every possible answer occurs: {seen:?}");
}

#[test]
fn contracts_compare_on_either_side() {
    let mut rng = Rng::with_seed(4);
    let mut substitutable = 0;
    for typing in (0..200).filter_map(|seed| awkward_typing(seed, 2 + seed as usize % 4)) {
        let ports = typing.ports();
        let [loose, strict] = [1, 8].map(|types| random_contract(&mut rng, ports, types));
        let both = loose.intersect(&strict).unwrap().into_result().unwrap_or(strict);
        let parts: [Interface<'_>; 3] = [(&typing).into(), (&loose).into(), (&both).into()];
        let [complete, sound, _, weaker] = [(0, 1), (2, 0), (1, 2), (2, 1)]
            .map(|(old, new)| check_against_oracle(ports, parts[old], parts[new])[0]);
        assert_eq!(loose.is_complete_for(&typing), Ok(complete));
        assert_eq!(both.is_sound_for(&typing), Ok(sound));
        substitutable += usize::from(weaker);
    }
    assert!(substitutable > 60, "{substitutable}");
}

#[test]
fn the_examples_of_the_paper() {
    let [t1, t2, t3] = [T1, T2, T3].map(paper_typing);
    let replaces = |new, old| Comparison::angelic(old, new).unwrap().is_substitutable();
    assert!(replaces(&t1, &t3) && replaces(&t2, &t3));
    assert!(!replaces(&t1, &t2) && !replaces(&t2, &t1));
    assert_eq!(Comparison::angelic(&t3, &t2).unwrap().is_input_safe(), None);

    let safety = [T3, T3_A1_CAPPED, T3_A4_CAPPED, T3_BOTH_CAPPED].map(|old| {
        let [_, input, output] =
            check_against_oracle(t2.ports(), (&paper_typing(old)).into(), (&t2).into());
        [input, output]
    });
    assert_eq!(safety, [[false, false], [true, false], [false, true], [false, false]]);
}

#[test]
fn many_ports_in_small_components_are_no_limit() {
    let (old, new) = (pipes(100, |_| 5), pipes(100, |pipe| if pipe == 70 { 9 } else { 5 }));
    assert!(Comparison::demonic(&old, &new).unwrap().is_substitutable());
    let narrowed = Comparison::angelic(&new, &old).unwrap();
    assert_eq!(narrowed.witness().unwrap().get("out70"), Some(&9.into()));

    let anything = Contract::new(old.ports().to_vec(), []).unwrap();
    assert_eq!(anything.is_complete_for(&old), Ok(true));
    let refused = anything.is_sound_for(&old);
    assert!(matches!(refused, Err(TypingError::TooManyLinkedPorts { ports: 200, .. })));
}

#[test]
fn different_ports_are_named() {
    let old = pipes(1, |_| 5);
    let renamed = old.clone().renamed(|name| name.replace("out", "exit")).unwrap();
    let message = Comparison::angelic(&old, &renamed).unwrap_err().to_string();
    assert!(
        message.contains("only the first has out0, and only the second has exit0"),
        "{message}"
    );

    let two_way = ["in0", "out0"].map(|name| PortLabel::new(name, Direction::Both));
    let two_way = Contract::new(two_way.to_vec(), []).unwrap();
    let message = Comparison::angelic(&old, &two_way).unwrap_err().to_string();
    assert!(message.contains("`in0` is `in` in one part and `both` in the other"), "{message}");
}
