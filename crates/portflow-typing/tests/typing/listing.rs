//! Reading a typing from a list of types, and refusing lists that are not principal.

use portflow_typing::{
    Amount, Component, Contract, Direction, Interval, PortLabel, Typing, TypingError,
};

use crate::samples::{T3_A1_CAPPED, awkward_typing, paper_ports, paper_types, range, set_of};

fn refusal(types: Vec<(portflow_typing::PortSet, Interval)>) -> String {
    Typing::from_types(paper_ports(), types).unwrap_err().to_string()
}

#[test]
fn listed_types_read_back_with_or_without_sets_that_span_components() {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut divided = 0;
    for typing in (0..600).filter_map(|seed| awkward_typing(seed, seed as usize % 6)) {
        let read = |types: Vec<_>| Typing::from_types(typing.ports().to_vec(), types).unwrap();
        let mut types: Vec<_> = typing.types().collect();
        rng.shuffle(&mut types);
        assert_eq!(read(types), typing);

        let total = typing.total_parallel(&Typing::default()).unwrap();
        assert_eq!(read(total.types().collect()), total);
        let with_balance = read(Contract::from(&typing).types().to_vec());
        assert_eq!(with_balance.total_parallel(&Typing::default()).unwrap(), total);
        divided += usize::from(typing.components().len() > 1);
    }
    assert!(divided > 50, "{divided}");
}

#[test]
fn the_misprint_in_the_paper_is_refused() {
    let mut types = paper_types(T3_A1_CAPPED);
    assert!(Typing::from_types(paper_ports(), types.clone()).is_ok());
    types[12].1 = range(-23, 0);
    let message = refusal(types);
    assert!(message.contains("`a1 - a3 - a4` is [-23, 0] and `a2` is [0, 25]"), "{message}");
}

#[test]
fn missing_repeated_and_loose_types_are_named() {
    let types = paper_types(T3_A1_CAPPED);
    for (index, (set, _)) in types.iter().enumerate() {
        let name = set.notation(&paper_ports()).to_string();
        let mut short = types.clone();
        let entry = short.remove(index);
        assert!(refusal(short).contains(&format!("`{name}` is missing")));
        let long = [types.clone(), vec![entry]].concat();
        assert!(refusal(long).contains(&format!("`{name}` is given twice")));
    }
    let mut loose = T3_A1_CAPPED;
    loose[4] = 36;
    assert!(refusal(paper_types(loose)).contains("`a1`, `a2`, `a1 + a2` are not submodular"));
    assert!(refusal(vec![(set_of(0b10000), Interval::ZERO)]).contains("not listed"));
}

#[test]
fn validation_agrees_with_the_definition_on_altered_tables() {
    let mut rng = fastrand::Rng::with_seed(2);
    let mut counts = [0, 0];
    for typing in (0..3000).filter_map(|seed| awkward_typing(seed, 2 + seed as usize % 4)) {
        let total = typing.total_parallel(&Typing::default()).unwrap();
        let part = &total.components()[0];
        let mut cuts = part.cuts().to_vec();
        let share = [0.0, 0.0, 0.8][rng.usize(..3)];
        let (last, chosen) = (cuts.len() - 1, rng.usize(1..cuts.len() - 1));
        (1..last).filter(|_| rng.f64() < share).for_each(|set| cuts[set] = Amount::INFINITY);
        cuts[chosen] = if rng.bool() { Amount::INFINITY } else { rng.u8(..20).into() };
        let Ok(altered) = Component::from_cuts(part.ports().clone(), cuts) else { continue };
        let altered = altered.into_result().unwrap();
        let cuts = altered.cuts();
        let sum = |a: usize, b: usize| cuts[a].checked_add(&cuts[b]);
        let expected =
            (0..cuts.len()).all(|a| (0..cuts.len()).all(|b| sum(a, b) >= sum(a | b, a & b)));
        let altered = Typing::from_components(total.ports().to_vec(), vec![altered]).unwrap();
        assert_eq!(altered.validate().is_ok(), expected, "{altered}");
        counts[usize::from(expected)] += 1;
    }
    assert!(counts.iter().all(|&count| count > 200), "{counts:?}");
}

#[test]
fn a_contract_refuses_repeated_names_and_sets() {
    let twins = vec![PortLabel::new("a", Direction::In), PortLabel::new("a", Direction::Out)];
    assert!(matches!(Contract::new(twins, []), Err(TypingError::NameClash { .. })));
    let repeated = [(set_of(1), range(0, 1)), (set_of(1), range(0, 2))];
    let refused = Contract::new(paper_ports(), repeated);
    assert!(matches!(refused, Err(TypingError::RepeatedType { .. })));
}
