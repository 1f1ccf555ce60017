//! `portflow route`.
#![cfg(unix)]

mod common;

use common::Scratch;
use serde_json::{Value, json};

const VALLEY: &str = "route fixtures/valley.json --demands fixtures/valley-demands.csv";

fn float(number: &Value) -> f64 {
    let text = number.as_str().map_or_else(|| number.to_string(), str::to_owned);
    text.parse::<portflow::Amount>().unwrap().to_f64()
}

#[test]
fn the_printed_routes_are_walks_that_add_up_to_the_printed_loads() {
    let scratch = Scratch::new();
    for objective in ["utilisation", "throughput", "hops", "delay"] {
        let (status, answer) = scratch.json(&format!("{VALLEY} --objective {objective}"));
        let arcs = answer["arcs"].as_array().unwrap();
        let (mut loads, mut delivered) = (vec![[0.0; 2]; arcs.len()], 0.0);
        for route in answer["routes"].as_array().unwrap() {
            let mut at = &route["from"];
            for arc in route["arcs"].as_array().unwrap().iter().map(|arc| float(arc) as usize) {
                let way = usize::from(arcs[arc]["from"] != *at);
                assert_eq!(arcs[arc][["from", "to"][way]], *at);
                at = &arcs[arc][["to", "from"][way]];
                loads[arc][way] += float(&route["amount"]);
            }
            assert_eq!(*at, route["to"]);
            delivered += float(&route["amount"]);
        }
        for (arc, [forward, backward]) in arcs.iter().zip(loads) {
            let error = (float(&arc["forward"]) - forward).abs()
                + (float(&arc["backward"]) - backward).abs();
            assert!(error < 1e-9, "{objective}: {arc}");
        }
        assert!(status == 0 && (delivered - 115.0).abs() < 1e-9, "{objective}");
    }
}

#[test]
fn demands_may_be_a_table_a_matrix_or_trips() {
    let scratch = Scratch::new();
    scratch.write("net.csv", "from,to,lower,upper\n1,2,-10,10\n2,3,-4,8\n");
    scratch.write("table.csv", "Origin;Destination;Demand\n1;3;1,5\n3;1;3\n1;3;0,5\n2;2;9\n");
    scratch.write("matrix.csv", ",1,2,3\n1,0,0,2\n2,0,9,0\n3,3,0,0\n");
    scratch.write(
        "trips.tntp",
        "<NUMBER OF ZONES> 3\n<END OF METADATA>\nOrigin 1\n 3 : 2;\nOrigin 3\n 1 : 3;\n",
    );
    for file in ["table.csv", "matrix.csv", "trips.tntp"] {
        let value = |flags: &str| {
            scratch.json(&format!("route net.csv --demands {file} {flags}")).1["value"].clone()
        };
        assert_eq!([value(""), value("--shared")], [json!(0.75), json!(1)], "{file}");
    }
}

#[test]
fn answers_that_say_no_and_refusals() {
    let scratch = Scratch::new();
    scratch.write("net.csv", "from,to,capacity\na,b,4\nb,c,2\n");
    scratch.write("forced.csv", "from,to,lower,upper\na,c,1,2\n");
    scratch.write("d.csv", "from,to,amount\na,c,3\n");
    scratch.write("back.csv", "from,to,amount\nc,a,3\n");
    scratch.write("unknown.csv", "from,to,amount\na,c,3\na,z,1\n");
    scratch.write("negative.csv", "from,to,amount\na,c,-3\n");
    assert!(scratch.shell("portflow type fixtures/valley.json -o valley.pft").status.success());
    insta::assert_snapshot!(scratch.transcript(&[
        "route net.csv --demands d.csv",
        "route net.csv --demands d.csv --objective throughput",
        "route net.csv --demands d.csv --objective delay --json",
        "route net.csv --demands d.csv --outages --value-only --json",
        "route net.csv --demands d.csv -o out.csv; cat out.csv",
        "route net.csv --demands back.csv --json",
        "route net.csv --demands unknown.csv",
        "route net.csv --demands negative.csv",
        "route net.csv --demands d.csv --objective cost",
        "route net.csv --demands d.csv --scale -1",
        "route net.csv --demands d.csv --objective delay --gap 0",
        "route net.csv --demands d.csv -o d.csv",
        "route forced.csv --demands d.csv",
        "route valley.pft --demands d.csv",
        "route - --demands -",
    ]));
}

#[test]
fn a_time_limit_says_that_the_gap_is_open() {
    let scratch = Scratch::new();
    let (_, answer) = scratch.json(&format!("{VALLEY} --time-limit 0"));
    assert_eq!(answer["within_gap"], false);
    assert!(float(&answer["bound"]) < float(&answer["value"]));
    assert!(scratch.transcript(&[&format!("{VALLEY} --time-limit 0")]).contains("the gap is open"));
}

#[test]
fn a_map_has_each_arcs_utilisation() {
    let scratch = Scratch::new();
    assert!(scratch.shell(&format!("portflow {VALLEY} -o map.geojson")).status.success());
    let map: Value = serde_json::from_str(&scratch.read("map.geojson")).unwrap();
    let shares = map["features"]
        .as_array()
        .unwrap()
        .iter()
        .filter_map(|it| it["properties"].get("utilisation"));
    let fullest = shares.map(float).fold(0.0, f64::max);
    assert!((fullest - float(&scratch.json(VALLEY).1["value"])).abs() < 1e-9);
}
