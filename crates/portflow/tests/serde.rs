//! Networks, typings and answers through `serde` and back.
#![cfg(feature = "serde")]

use std::fmt::Debug;

use portflow::serde::Serialize;
use portflow::serde::de::DeserializeOwned;
use portflow::{
    Assignment, CompactTyping, Cost, Direction, Field, FlowQuery, Interval, Network, Outcome,
    Scenario, Solver, Split, Supply, Typing, Witness,
};
use portflow_testkit::{awkward, capped};
use serde_json::{Value, json};

fn assert_returns<T: Serialize + DeserializeOwned + PartialEq + Debug>(value: &T) {
    let text = serde_json::to_string(value).unwrap();
    assert_eq!(&serde_json::from_str::<T>(&text).unwrap(), value, "{text}");
}

fn refusal<T: DeserializeOwned + Debug>(value: Value) -> String {
    serde_json::from_value::<T>(value).unwrap_err().to_string()
}

fn pipe() -> Network {
    let mut builder = Network::builder();
    builder.port("in", Direction::In, "a", 0..);
    builder.port("out", Direction::Out, "a", 0.5..=2.5);
    builder.build().unwrap()
}

#[test]
fn networks_and_their_answers_come_back_equal() {
    let (solver, mut answers) = (Solver::new(), [0; 2]);
    for seed in 0..200 {
        let network = if seed % 3 == 0 { capped(&awkward(seed), seed) } else { awkward(seed) };
        let zeros: Assignment = network.ports().map(|port| (port.name(), 0)).collect();
        let typing = solver.typing(&network).unwrap();
        assert_returns(&network);
        assert_returns(&typing);
        assert_returns(&zeros);
        assert_returns(&solver.flow(&network, &FlowQuery::maximum()).unwrap());
        assert_returns(&solver.serve(&network, &Scenario::default()).unwrap());
        #[cfg(feature = "cost")]
        assert_returns(
            &solver.cost(&network, &portflow::CostQuery::cheapest().ranges(true)).unwrap(),
        );
        assert_returns(&solver.check_batch(&network, &[zeros]).unwrap());
        assert_returns(&Split::balanced(&network, 1).unwrap());
        if let Outcome::Feasible(typing) = &typing {
            assert_returns(&solver.realize(typing).unwrap());
        }
        answers[usize::from(matches!(typing, Outcome::Feasible(_)))] += 1;
    }
    assert!(answers.iter().all(|&count| count > 10), "{answers:?}");
}

#[test]
fn a_network_keeps_all_that_it_carries() {
    let mut builder = pipe().into_builder();
    let line = builder.named_arc("line", "a", "b", -2..=5);
    builder.cost(line, Cost::two_way(3, 7));
    builder.arc_attribute(line, "owner", "grid");
    builder.field(line, Field::Reactance, -3);
    builder.node_field("b", Field::Reference, 1);
    builder.leave_out("committable");
    let tank = portflow::Store::new(8).named("a: tank").with(portflow::StoreTerm::Power, 2);
    builder.store("b", tank.cyclic(true).replacing_supply(true));
    builder.store("b", portflow::Store::new(3));
    builder.leave_out_of_costs("start_up_cost");
    builder.mark_added(line);
    builder.mark_hub("b");
    builder.position("a", [0.1 + 0.2, -1e-300]);
    builder.attribute("a", "area", "north");
    let points = Cost::points([[0, 0], [2, 1], [3, 9]].map(|point| point.map(Into::into)));
    for cost in [points, Cost::quadratic(1, 2, 3)] {
        let supply = Supply::new(Interval::NON_NEGATIVE).named("unit").costing(cost);
        builder.separate_supply("b", supply.with_field(Field::RepairHours, 50));
    }
    assert_returns(&builder.build().unwrap());
}

#[test]
fn stored_text_keeps_its_meaning() {
    let network = json!({
        "nodes": [{"name": "a"}],
        "arcs": [
            {"name": "in", "to": 0, "port": "in", "bounds": ["0", "inf"]},
            {"name": "out", "from": 0, "port": "out", "bounds": ["1/2", "2.5"]},
        ],
    });
    assert_eq!(serde_json::from_value::<Network>(network).unwrap(), pipe());
    let typing = json!({"feasible": {
        "ports": [{"name": "in", "direction": "in"}, {"name": "out", "direction": "out"}],
        "components": [{"ports": [0, 1], "cuts": ["0", "2.5", "-0.5", "0"]}],
    }});
    assert_eq!(json!(Solver::new().typing(&pipe()).unwrap()), typing);
}

#[test]
fn values_that_break_a_rule_are_refused() {
    let altered = |mut value: Value, place: &str, new: Value| {
        *value.pointer_mut(place).unwrap() = new;
        value
    };
    let network = |place, new| refusal::<Network>(altered(json!(pipe()), place, new));
    assert!(network("/arcs/0/bounds/0", json!(0.1)).contains("an amount as text"));
    assert!(network("/arcs/0/port", json!("out")).contains("arc 0"));
    assert!(network("/nodes", json!([{"name": "a"}, {"name": "a"}])).contains("two nodes"));
    assert!(network("/arcs/0/to", json!(7)).contains("node"));
    assert!(network("/arcs/1/bounds/0", json!("3")).contains('3'));

    let pipe = json!(Solver::new().typing(&pipe()).unwrap().into_result().unwrap());
    let typing = |place, new| refusal::<Typing>(altered(pipe.clone(), place, new));
    assert!(typing("/components/0/ports", json!([1, 0])).contains("ascending"));
    assert!(typing("/components/0/cuts/0", json!("-1")).contains("no flow"));
    for (place, new) in [("/components/0/cuts/1", json!("0")), ("/components/0/ports/1", json!(9))]
    {
        assert!(!typing(place, new).is_empty());
    }

    let witness =
        (0..).find_map(|seed| Solver::new().typing(&awkward(seed)).unwrap().into_result().err());
    let witness = altered(json!(witness), "/possible", json!("inf"));
    assert!(refusal::<Witness>(witness).contains("more than is possible"));
}

#[test]
fn a_compact_typing_comes_back_with_its_types_and_is_checked() {
    let (solver, mut count) = (Solver::new(), 0);
    for network in (0..100).map(awkward) {
        let Ok(typing) = solver.typing(&network).unwrap().into_result() else { continue };
        let small = solver.compact(&network).unwrap().into_result().unwrap();
        for compact in [small, CompactTyping::from(&typing)] {
            let back = serde_json::from_value(serde_json::to_value(&compact).unwrap()).unwrap();
            assert!(solver.tabulate(&back).unwrap().types().eq(typing.types()));
            count += 1;
        }
    }
    assert!(count > 100, "{count}");
    let compact = solver.compact(&pipe()).unwrap().into_result().unwrap();
    let mut damaged = serde_json::to_value(&compact).unwrap();
    damaged["components"][0]["ports"] = json!([0, 0]);
    assert!(refusal::<CompactTyping>(damaged).contains("exactly one component"));
}
