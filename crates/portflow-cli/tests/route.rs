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

#[test]
fn a_toll_undoes_the_paradox_of_braess() {
    let scratch = Scratch::new();
    let total = |flags: &str| {
        let town = "route fixtures/town_net.tntp --demands fixtures/town_trips.tntp --gap 1e-10";
        float(&scratch.json(&format!("{town} --objective {flags}")).1["total_time"])
    };
    // Without the shortcut, each way takes 5 × 2.5 + 25 × 1.075.
    for flags in ["equilibrium --toll-weight 1", "equilibrium --without '#4'"] {
        assert!((total(flags) - 3000.0 * 39.375).abs() < 1e-3, "{flags}");
    }
    assert!(total("system") < total("equilibrium").min(3000.0 * 39.375));
}

#[test]
fn what_is_built_for_traffic_survives_every_loss() {
    let scratch = Scratch::new();
    let traffic = "--demands fixtures/backbone.txt --survive 1";
    let (status, before) = scratch.json(&format!("route fixtures/backbone.txt {traffic}"));
    assert_eq!((status, &before["survives"]), (1, &json!(false)));
    let (status, plan) =
        scratch.json(&format!("build fixtures/backbone.txt {traffic} --write wider.json"));
    assert!(status == 0 && float(&plan["cost"]) <= float(&plan["bound"]) * (1.0 + 1e-6));
    let (status, after) = scratch.json(&format!("route wider.json {traffic}"));
    assert_eq!((status, &after["failing"]), (0, &json!(0)));
}

#[test]
fn what_is_built_for_demands_serves_them_after_every_loss() {
    let scratch = Scratch::new();
    for physics in ["", "--physics"] {
        assert_eq!(scratch.json(&format!("serve fixtures/growth.json {physics}")).0, 1);
        let build = format!("build fixtures/growth.json {physics} --survive 1 --write wider.json");
        assert_eq!(scratch.json(&build).0, 0);
        let (_, study) = scratch.json(&format!("outages wider.json --serve {physics}"));
        let rows = study["outages"].as_array().unwrap();
        assert!(rows.len() == 5 && rows.iter().all(|row| row["unserved"] == 0), "{study}");
    }
    let (status, blame) =
        scratch.json("build fixtures/growth.json --survive 1 --without north --without cable");
    assert_eq!((status, &blame["lost"], &blame["shortfall"]), (1, &json!([2]), &json!(80)));
}

#[test]
fn extendable_assets_grow_from_their_least_size_with_the_wind() {
    let scratch = Scratch::new();
    std::fs::create_dir(scratch.path("grid")).unwrap();
    for (table, text) in [
        ("network", "name,pypsa_version\ngrid,1.0.0\n"),
        ("snapshots", "snapshot\nnoon\nnight\n"),
        ("buses", "name\nfield\ntown\n"),
        ("links", "name,bus0,bus1,p_nom_extendable,capital_cost\ncable,field,town,True,1\n"),
        ("generators", "name,bus,p_nom_extendable,p_nom_min,capital_cost\nwind,field,True,4,10\n"),
        ("generators-p_max_pu", "snapshot,wind\nnoon,1\nnight,0.25\n"),
        ("loads", "name,bus,p_set\nhomes,town,10\n"),
        (
            "storage_units",
            "name,bus,p_nom_extendable,p_nom_max,max_hours,capital_cost\ntank,town,True,50,0.5,3\n",
        ),
    ] {
        scratch.write(&format!("grid/{table}.csv"), text);
    }
    let cost =
        |flags: &str| float(&scratch.json(&format!("build grid --supplies {flags}")).1["cost"]);
    // 40 of wind and 10 of cable.
    assert_eq!(cost("--snapshots --without tank"), 370.0);
    // 16 of wind and of cable, and a tank that holds 6.
    assert_eq!(cost("--snapshots --physics"), 172.0);
    // 9 from a tank that is never empty, and 1 of cable.
    assert_eq!(cost("--snapshots"), 28.0);
}
