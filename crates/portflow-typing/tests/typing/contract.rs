//! What contracts imply.

use fastrand::Rng;
use portflow_typing::{
    Amount, Assignment, Constraint, Contract, Direction, Interval, Outcome, PortLabel, PortSet,
    Typing, TypingError,
};

use crate::oracle::{are_equivalent, contract_rows, ends, maximum, rows, typing_rows};
use crate::samples::*;

fn random_ports(rng: &mut Rng, count: usize) -> Vec<PortLabel> {
    let ways = [Direction::In, Direction::Out, Direction::Both];
    (0..count).map(|port| PortLabel::new(format!("p{port}"), ways[rng.usize(..3)])).collect()
}

#[test]
fn tightening_finds_each_exact_range() {
    let mut rng = Rng::with_seed(5);
    let (mut empty, mut fractions) = (0, 0);
    for round in 0..400 {
        let ports = random_ports(&mut rng, 1 + round % 8);
        let contract = random_contract(&mut rng, &ports, 1 + round % 13);
        let given = contract_rows(&contract);
        let Outcome::Feasible(tight) = contract.tighten().unwrap() else {
            assert_eq!(maximum(&given, &given[0]), None, "{contract}");
            assert_eq!(contract.is_tight(), Ok(false));
            empty += 1;
            continue;
        };
        for end in tight.types().iter().flat_map(|(set, range)| ends(tight.ports(), set, range)) {
            let most = maximum(&given, &end).unwrap();
            assert!(most == end.most || (most - end.most).abs() < 1e-5, "{contract}{end:?} {most}");
            fractions += usize::from(end.most.fract().abs() > 0.0);
        }
        assert_eq!(tight.is_tight(), Ok(true));
    }
    assert!(empty > 20 && fractions > 20, "{empty} {fractions}");
}

#[test]
fn huge_numbers_stay_exact() {
    let big = |text: &str| text.parse::<Amount>().unwrap();
    let ports: Vec<_> = ["a", "b", "c"].map(|name| PortLabel::new(name, Direction::In)).into();
    let pair = Interval::new(Amount::ZERO, big("1e60")).unwrap();
    let types = [0b011, 0b101, 0b110].map(|mask| (set_of(mask), pair.clone()));
    let contract =
        Contract::new(ports, types.into_iter().chain([(set_of(7), Interval::UNBOUNDED)]));
    let tight = contract.unwrap().tighten().unwrap().into_result().unwrap();
    assert_eq!(tight.types()[3].1, Interval::new(Amount::ZERO, big("1.5e60")).unwrap());
    assert!(matches!(tight.to_typing(), Err(TypingError::NotSubmodular { .. })));
}

#[test]
fn a_lean_list_gives_back_its_typing() {
    for seed in 0..300 {
        let ports = if seed < 3 { 10 } else { seed as usize % 7 };
        let Some(typing) = awkward_typing(seed, ports) else { continue };
        let total = typing.total_parallel(&Typing::default()).unwrap();
        assert_eq!(typing.lean().unwrap().to_typing(), Ok(Outcome::Feasible(total)), "seed {seed}");
        assert_eq!(Contract::from(&typing).is_tight(), Ok(true), "seed {seed}");
    }
}

#[test]
fn an_intersection_allows_what_both_allow() {
    let [t1, t2, t3] = [T1, T2, T3].map(paper_typing);
    let both = Contract::from(&t1).intersect(&Contract::from(&t2)).unwrap().into_result().unwrap();
    assert_eq!(both.to_typing(), Ok(Outcome::Feasible(t3.clone())));
    assert!(are_equivalent(&contract_rows(&both), &typing_rows(&t3)));

    let mut rng = Rng::with_seed(6);
    for round in 0..200 {
        let ports = random_ports(&mut rng, 1 + round % 4);
        let [first, second] = [2, 3].map(|types| random_contract(&mut rng, &ports, types));
        let expected = [contract_rows(&first), contract_rows(&second)].concat();
        match first.intersect(&second).unwrap() {
            Outcome::Feasible(both) => assert!(are_equivalent(&contract_rows(&both), &expected)),
            Outcome::Infeasible(_) => assert_eq!(maximum(&expected, &expected[0]), None),
        }
    }
}

#[test]
fn a_conflict_names_its_ports_and_the_shortfall() {
    let types = [(set_of(0b0001), range(9, 12)), (set_of(0b1100), range(-5, 0))];
    let contract = Contract::new(paper_ports(), types).unwrap();
    let conflict = contract.tighten().unwrap().into_result().unwrap_err();
    assert_eq!(conflict.to_string(), "no flow meets the bounds of a1, a2, a3, a4: they miss by 4");
}

#[test]
fn an_assignment_is_allowed_when_pinning_its_ports_leaves_a_point() {
    let mut rng = Rng::with_seed(7);
    let mut counts = [0, 0];
    for round in 0..1000 {
        let ports = random_ports(&mut rng, 1 + round % 5);
        let contract = random_contract(&mut rng, &ports, round % 7);
        let count = rng.usize(..=ports.len());
        let chosen = rng.choose_multiple(0..ports.len(), count).into_iter();
        let chosen: Vec<(usize, i32)> = chosen.map(|port| (port, rng.i32(-1..6))).collect();
        let pins = chosen.iter().map(|&(port, value)| {
            (PortSet::from_iter([port]), ports[port].direction().inward(range(value, value)))
        });
        let pinned = [contract_rows(&contract), rows(&ports, &pins.collect::<Vec<_>>())].concat();
        let expected = pinned.first().is_none_or(|row| maximum(&pinned, row).is_some());
        let assignment: Assignment =
            chosen.iter().map(|&(port, value)| (ports[port].name(), value)).collect();
        let verdict = contract.check(&assignment).unwrap();
        assert_eq!(verdict.is_satisfied(), expected, "{contract}{assignment}");
        counts[usize::from(expected)] += 1;
    }
    assert!(counts.iter().all(|&count| count > 200), "{counts:?}");
}

#[test]
fn a_verdict_names_the_type_or_the_rule() {
    let contract = Contract::from(&paper_typing(T1));
    let check = |values: [i32; 4]| {
        contract.check(&["a1", "a2", "a3", "a4"].into_iter().zip(values).collect()).unwrap()
    };
    assert_eq!(check([15, 0, 3, 12]).tightest().unwrap().ports(), &set_of(0b0101));
    assert_eq!(check([5, 5, 5, 4]).imbalance().unwrap().value(), &1.into());
    assert_eq!(check([5, 5, 5, 5]).tightest().unwrap().room(), 5.into());
}

#[test]
fn with_ports_left_out_the_blame_is_a_set_and_its_own_type() {
    let ways = [("w", Direction::In), ("a", Direction::Out), ("b", Direction::Out)];
    let ports = ways.map(|(name, way)| PortLabel::new(name, way)).into();
    let types = [(0b001, range(0, 50)), (0b010, range(-40, 0)), (0b100, range(-40, 0))];
    let contract = Contract::new(ports, types.map(|(mask, range)| (set_of(mask), range))).unwrap();
    let blamed = |a: i32, b: i32| {
        let verdict = contract.check(&Assignment::from_iter([("a", a), ("b", b)])).unwrap();
        let tightest = verdict.tightest().unwrap();
        assert!(tightest.given().is_empty());
        (tightest.ports().clone(), tightest.range().clone(), tightest.room())
    };
    assert_eq!(blamed(20, 35), (set_of(0b110), range(-50, 0), (-5).into()));
    assert_eq!(blamed(20, 28), (set_of(0b110), range(-50, 0), 2.into()));
    assert_eq!(blamed(41, 35), (set_of(0b110), range(-50, 0), (-26).into()));
}

#[test]
fn a_range_is_true_of_its_set_unless_it_says_what_it_assumes() {
    let mut rng = Rng::with_seed(8);
    let mut checked = 0;
    for round in 0..600 {
        let ports = random_ports(&mut rng, 2 + round % 4);
        let contract = random_contract(&mut rng, &ports, round % 7);
        let values = ports[1..].iter().map(|port| (port.name(), rng.i32(-1..6)));
        let verdict = contract.check(&values.collect()).unwrap();
        let is_plain = |it: &&Constraint| it.given().is_empty() && !it.ports().is_empty();
        let Some(tightest) = verdict.tightest().filter(is_plain) else { continue };
        for end in ends(contract.ports(), tightest.ports(), tightest.range()) {
            let most = maximum(&contract_rows(&contract), &end);
            assert!(most.is_none_or(|most| most <= end.most + 1e-5), "{contract}{end:?}");
            checked += usize::from(most.is_some());
        }
    }
    assert!(checked > 200, "{checked}");
}

/// With `d = -c`, the types of `a + c` and `a + b + d` give `2a + b` a bound that no set has.
#[test]
fn values_that_no_type_refuses_are_refused_given_the_others() {
    let ports = ["a", "b", "c", "d"].map(|name| PortLabel::new(name, Direction::Both)).into();
    let types = [(0b0101, range(-99, 0)), (0b1011, range(-99, 0)), (0b1100, range(0, 0))];
    let types = types.map(|(mask, range)| (set_of(mask), range));
    let contract =
        Contract::new(ports, types.into_iter().chain([(set_of(15), Interval::UNBOUNDED)]));
    let verdict = contract.unwrap().check(&Assignment::from_iter([("a", 3), ("b", -5)])).unwrap();
    let tightest = verdict.tightest().unwrap();
    assert_eq!((tightest.ports(), tightest.given()), (&set_of(0b10), &set_of(0b01)));
    assert_eq!(tightest.room(), (-1).into());
}
