//! `portflow cost`: its forms of output, and what it refuses.
#![cfg(unix)]

mod common;

use common::Scratch;
use serde_json::{Value, json};

fn answer(scratch: &Scratch, arguments: &str) -> (Value, Option<i32>) {
    let output = scratch.shell(&format!("portflow -q cost {arguments} --json"));
    (serde_json::from_slice(&output.stdout).unwrap(), output.status.code())
}

#[test]
fn a_full_node_has_two_prices_and_its_inner_arcs_stay_hidden() {
    let scratch = Scratch::new();
    let network = json!({
        "nodes": [{"id": "a", "supply": [0, 9]}, {"id": "m", "capacity": 2}, {"id": "z", "supply": -5}],
        "arcs": [
            {"from": "a", "to": "m", "upper": 9, "cost": 1},
            {"from": "m", "to": "z", "upper": 9, "cost": 1},
            {"from": "a", "to": "z", "upper": 9, "cost": 7},
        ],
    });
    scratch.write("net.json", network.to_string());
    let (found, _) = answer(&scratch, "net.json --ranges --paths");
    assert_eq!(found["cost"], 25);
    assert_eq!(
        found["full_nodes"],
        json!([{"node": "m", "entry_price": 1, "exit_price": 6, "saving": 5}])
    );
    assert_eq!(found["prices"].as_object().unwrap().len(), 3);
    assert_eq!(found["arcs"].as_array().unwrap().len(), 3);
    assert_eq!(found["arcs"][2]["cost_range"], json!({"min": 2, "max": "inf"}));
    assert_eq!(found["paths"].as_array().unwrap().len(), 2);
}

#[test]
fn an_unbounded_cost_has_its_cycle_in_every_question() {
    let scratch = Scratch::new();
    scratch.write("net.csv", "from,to,capacity,cost\ns,t,1,0\nx,y,inf,-3\ny,x,inf,2\n");
    for question in ["", "--max", "--curve", "--value-only"] {
        let (found, status) = answer(&scratch, &format!("net.csv --in s --out t {question}"));
        assert_eq!((&found["cost"], status), (&json!("-inf"), Some(0)));
        assert!([json!([1, 2]), json!([2, 1])].contains(&found["cycle"]), "{found}");
    }
}

#[test]
fn each_row_has_its_cost_or_its_witness() {
    let scratch = Scratch::new();
    scratch.write("rows.csv", "export\n20\n31\n");
    let (found, status) = answer(&scratch, "fixtures/market.json --assignments rows.csv");
    let (alone, _) = answer(&scratch, "fixtures/market.json --at export=20");
    assert_eq!((&found["results"][0]["cost"], status), (&alone["cost"], Some(1)));
    assert_eq!(found["results"][1]["witness"]["shortfall"], 1);
    assert_eq!(found["results"][1]["line"], 3);
}

#[test]
fn a_map_has_the_prices() {
    let output =
        Scratch::new().shell("portflow -q cost fixtures/market.json -o - --output-format geojson");
    let map: Value = serde_json::from_slice(&output.stdout).unwrap();
    let mut features = map["features"].as_array().unwrap().iter().map(|it| &it["properties"]);
    assert_eq!(features.find(|it| it["node"] == "city").unwrap()["price"], 31);
}

#[test]
fn a_question_without_an_answer_says_why() {
    let scratch = Scratch::new();
    scratch.write("free.csv", "from,to,capacity,weight\na,b,inf,2\n");
    for (arguments, cause) in [
        ("free.csv --in a --out b", "weight"),
        ("free.csv --cost weight --in a --out b --max", "no maximum flow"),
        ("free.csv --cost weight --port a --port b --curve", "no `in` port"),
        ("fixtures/market.json --gap=-1", "gap"),
    ] {
        let output = scratch.shell(&format!("portflow cost {arguments}"));
        let message = String::from_utf8(output.stderr).unwrap();
        assert!(
            output.status.code() == Some(2) && message.contains(cause),
            "{arguments}: {message}"
        );
    }
}
