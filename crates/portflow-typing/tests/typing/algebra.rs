//! The algebra, which never sees a graph, against brute force on graphs.

use portflow_testkit::{awkward, oracle};
use portflow_typing::{
    Amount, Assignment, Direction, Interval, Outcome, PortLabel, PortSet, Typing,
};

use crate::samples::assembled;

#[test]
fn merging_nodes_in_any_order_gives_the_principal_typing() {
    let mut feasible = 0;
    for seed in 0..600 {
        let network = awkward(seed);
        let (typing, expected) = (assembled(&network, seed), oracle::types_by_cuts(&network));
        assert_eq!(typing.is_some(), expected.is_some(), "seed {seed}");
        let Some((typing, expected)) = typing.zip(expected) else { continue };
        feasible += 1;
        let total = typing.total_parallel(&Typing::default()).unwrap();
        for (mask, range) in expected.iter().enumerate() {
            let members = network.ports().enumerate().filter(|(bit, _)| mask >> bit & 1 == 1);
            let names: Vec<&str> = members.map(|(_, port)| port.name()).collect();
            assert_eq!(&typing.type_of(&names).unwrap(), range, "seed {seed}");
            assert_eq!(&total.type_of(&names).unwrap(), range, "seed {seed}");
        }
        assert!(total.types().map(|(set, _)| set).is_sorted_by(|a, b| a < b));
        assert_eq!(total.types().count(), expected.len() - 1);
    }
    assert!((300..590).contains(&feasible), "{feasible}");
}

#[test]
fn an_assignment_is_satisfied_when_pinning_its_ports_leaves_a_flow() {
    let mut answers = [0; 2];
    for seed in 0..600 {
        let mut network = awkward(seed);
        let Some(typing) = assembled(&network, seed) else { continue };
        let mut rng = fastrand::Rng::with_seed(seed);
        let ports: Vec<_> =
            network.ports().map(|port| (port.name().to_owned(), port.arc().id())).collect();
        let (mut values, mut within) = (Vec::new(), true);
        for (name, arc) in ports {
            if rng.bool() {
                let value = rng.i32(-1..3);
                within &= network.arc(arc).bounds().contains(&value.into());
                network.set_bounds(arc, (value..=value).try_into().unwrap());
                values.push((name, value));
            }
        }
        let verdict = typing.check(&Assignment::from_iter(values)).unwrap();
        let expected = within && oracle::types_by_cuts(&network).is_some();
        assert_eq!(verdict.is_satisfied(), expected, "seed {seed}");
        answers[usize::from(expected)] += 1;
    }
    assert!(answers.iter().all(|&count| count > 50), "{answers:?}");
}

fn node(ports: &[(&str, Direction, i32, i32)]) -> Typing {
    let ports = ports.iter().map(|&(name, direction, lower, upper)| {
        (PortLabel::new(name, direction), (lower..=upper).try_into().unwrap())
    });
    Typing::one_node(ports, &Interval::ZERO).unwrap().into_result().unwrap()
}

#[test]
fn binding_reports_infeasibility_where_the_paper_would_hide_it() {
    let narrow = node(&[("s", Direction::In, 0, 9), ("m", Direction::Out, 0, 2)]);
    let needy = node(&[("m", Direction::In, 3, 5), ("t", Direction::Out, 0, 9)]);
    let Outcome::Infeasible(conflict) = narrow.merge(&needy).unwrap() else { panic!("feasible") };
    assert_eq!((conflict.ports(), conflict.shortfall()), (&["m".to_owned()][..], &Amount::from(1)));
}

#[test]
fn misuse_is_named() {
    let part = node(&[
        ("a", Direction::In, 0, 5),
        ("b", Direction::In, 0, 5),
        ("c", Direction::Out, 3, 10),
    ]);
    assert!(part.bind("a", "b").unwrap_err().to_string().contains("both are `in` ports"));
    assert_eq!(
        part.type_of(["z"]).unwrap_err().to_string(),
        "there is no port `z`; the ports are a, b, c"
    );
    assert!(part.parallel(&part).unwrap_err().to_string().contains("two ports are named `a`"));
}

#[test]
fn a_verdict_names_the_tightest_set_and_any_imbalance() {
    let part = node(&[
        ("a", Direction::In, 0, 5),
        ("b", Direction::In, 0, 5),
        ("c", Direction::Out, 3, 10),
    ]);
    let check =
        |values: [i32; 3]| part.check(&["a", "b", "c"].into_iter().zip(values).collect()).unwrap();
    let yes = check([2, 4, 6]);
    assert_eq!(
        yes.tightest().map(|c| (c.ports().clone(), c.room())),
        Some((PortSet::from_iter([1]), 1.into()))
    );
    let no = check([2, 2, 7]);
    assert_eq!(no.imbalance().map(|balance| balance.value().clone()), Some((-3).into()));
    assert_eq!(no.tightest(), no.imbalance());
}

#[test]
fn many_pipes_merge_with_one_hub_in_either_order() {
    let node = |ports: Vec<(String, Direction)>| {
        let port = |(name, direction)| {
            (PortLabel::new(name, direction), Interval::try_from(0..=5).unwrap())
        };
        Typing::one_node(ports.into_iter().map(port), &Interval::ZERO)
            .unwrap()
            .into_result()
            .unwrap()
    };
    let pipes = (0..14).fold(Typing::default(), |pipes, index| {
        let pipe =
            node(vec![(format!("x{index}"), Direction::In), (format!("y{index}"), Direction::Out)]);
        pipes.parallel(&pipe).unwrap()
    });
    let inlets = (0..14).map(|index| (format!("y{index}"), Direction::In));
    let hub = node(inlets.chain([("drain".to_owned(), Direction::Out)]).collect());
    for merged in [pipes.merge(&hub), hub.merge(&pipes)] {
        let merged = merged.unwrap().into_result().unwrap();
        assert_eq!(merged.ports().len(), 15);
        assert_eq!(merged.type_of(["x0", "x13"]).unwrap().to_string(), "[0, 5]");
    }
}
