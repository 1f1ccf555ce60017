//! Series, stores and risk, from files as people save them.

mod common;

use common::Scratch;
use serde_json::{Value, json};

const TOWNS: &str = r#"{"nodes": [
    {"id": "plant", "area": "west", "supply": [0, 10], "supply_cost": 2, "outage_rate": 0.1},
    {"id": "north", "area": "east", "supply": -3},
    {"id": "south", "area": "east", "supplies": [{"supply": -1}, {"name": "roof", "supply": [0, 1]}]}],
  "arcs": [{"name": "tie", "from": "plant", "to": "north", "lower": -9, "upper": 9},
           {"from": "north", "to": "south", "upper": 9}]}"#;

fn towns() -> Scratch {
    let scratch = Scratch::new();
    scratch.write("net.json", TOWNS);
    scratch
}

fn each(result: &Value, key: &str) -> Value {
    result["results"].as_array().unwrap().iter().map(|row| row[key].clone()).collect()
}

#[track_caller]
fn assert_refused(scratch: &Scratch, arguments: &str, words: &str) {
    let output = scratch.shell(&format!("portflow {arguments}"));
    let error = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.code() == Some(2) && error.contains(words), "{arguments}: {error}");
}

#[test]
fn wide_and_long_tables_give_the_same_steps() {
    let scratch = towns();
    for table in [
        "hours,north,south demand,tie\n2,6,2,9\n0.5,9,3,4\n",
        "Plan for May;;;;\n\nWeek;Hours;North (MW);demand_south;tie\n9;2;6;2;9\n10;0,5;9;3;4\n",
        ",hours,demand_factor,plant->north\n0,2,2,9\n1,0.5,3,4\n",
        "date,hours,east,tie\n2030-01-01,2,8,9\n2030-01-02,0.5,12,4\n",
        "week,name,value\n10,north,9\n9,north,6\n9,south demand,2\n10,south demand,3\n10,tie,4\n9,hours,2\n10,hours,0.5\n",
        "week,hours,site,demand,supply\nW9,2,north,6,0\nW9,2,south,2,1\nW10,0.5,north,9,0\nW10,0.5,south,3,1\nW10,0.5,plant,0,4\n",
    ] {
        scratch.write("steps.csv", table);
        let (code, result) = scratch.json("serve net.json --series steps.csv");
        assert_eq!((code, each(&result, "unserved")), (1, json!([0, 7])), "{table}");
        assert_eq!(
            [&result["demand_energy"], &result["unserved_energy"]],
            [&json!(22), &json!(3.5)],
            "{table}"
        );
    }
}

#[test]
fn a_table_that_could_be_misread_is_refused() {
    let scratch = towns();
    for (table, words) in [
        ("hours,nort\n1,2\n", "did you mean `north`?"),
        ("north,temperature\n1,2\n", "is named `temperature`"),
        ("south\n1\n", "could mean any of"),
        ("north\n-1\n", "0 or more"),
        ("north,north demand\n1,2\n", "the same thing"),
        ("north,east\n1,2\n", "part of an area"),
        ("week,node,demand\n1,north,2\n1,north,3\n", "the same name and step"),
        ("node,demand\nnorth,2\n", "must say when"),
        ("hours\n", "no rows"),
    ] {
        scratch.write("steps.csv", table);
        assert_refused(&scratch, "serve net.json --series steps.csv", words);
    }
    for (table, words) in [
        ("name,outage_rate\ntie,5\n", "add `%`"),
        ("name,outage_rate\nrof,0.1\n", "did you mean `roof`?"),
    ] {
        scratch.write("rates.csv", table);
        assert_refused(&scratch, "risk net.json --outage-rates rates.csv", words);
    }
}

#[test]
fn what_is_closed_stays_closed_at_every_step() {
    let scratch = towns();
    scratch.write("steps.csv", "roof,tie\n5,9\n");
    let unserved = |without: &str| {
        scratch.json(&format!("serve net.json --series steps.csv {without}")).1["unserved"].clone()
    };
    assert_eq!(
        [unserved(""), unserved("--without tie"), unserved("--without tie --without roof")],
        [0, 3, 4]
    );
}

#[test]
fn a_store_is_left_out_unless_physics_ties_the_steps() {
    let scratch = Scratch::new();
    scratch.write("one.csv", "node,demand,store_energy,store_initial\ntown,50,50,50\n");
    scratch.write("day.csv", format!("hours\n{}", "1\n".repeat(24)));
    assert!(scratch.shell("portflow convert one.csv --supplies -o one.json && portflow convert one.json -o one.graphml").status.success());
    for network in ["one.csv --supplies", "one.json", "one.graphml"] {
        let (_, alone) = scratch.json(&format!("serve {network} --series day.csv"));
        assert_eq!(
            (&alone["unserved_energy"], &alone["model"]["left_out"]),
            (&json!(1200), &json!(["stores"]))
        );
        let (_, tied) = scratch.json(&format!("serve {network} --series day.csv --physics"));
        assert_eq!(
            (&tied["unserved_energy"], &tied["model"]["left_out"]),
            (&json!(1150), &json!([]))
        );
    }
}

#[test]
fn rates_come_from_a_table_of_names_or_of_ends() {
    let scratch = towns();
    scratch.write("names.csv", "name,outage_rate (%)\ntie,50\n");
    scratch.write("ends.csv", "From Bus,To Bus,Perm OutRate,Duration\nnorth,plant,876,10\n");
    for rates in ["names.csv", "ends.csv"] {
        let (code, risk) = scratch.json(&format!("risk net.json --outage-rates {rates}"));
        assert_eq!((code, &risk["method"]), (0, &json!("enumerated")));
        assert_eq!(risk["shortfall_hours"], json!({"mean": 0.55, "low": 0.55, "high": 0.55}));
        assert_eq!(
            (&risk["areas"][0]["area"], &risk["arcs"][0]["name"]),
            (&json!("east"), &json!("tie"))
        );
    }
}

#[test]
fn the_tables_of_the_reliability_test_system_are_a_network() {
    let scratch = Scratch::new();
    scratch.write("bus.csv", "Bus ID,Bus Name,MW Load,Area\n101,Ash,10,1\n102,Elm,30,1\n");
    scratch.write(
        "branch.csv",
        "UID,From Bus,To Bus,Cont Rating,Perm OutRate,Duration\nA1,101,102,175,876,10\n",
    );
    scratch.write(
        "gen.csv",
        "GEN UID,Bus ID,Unit Type,PMax MW,PMin MW,FOR,MTTR Hr\n101_CT_1,101,CT,20,8,0.1,50\n",
    );
    scratch.write("load.csv", "Year,Month,Day,Period,1\n2020,1,1,1,20\n");
    let (_, risk) = scratch.json("risk bus.csv branch.csv gen.csv --supplies --series load.csv");
    assert_eq!(risk["unserved_energy"]["mean"], 0.1 * 20.0 + 0.9 * 0.5 * 15.0);
}

/// The costs are PyPSA's own, with HiGHS.
#[test]
fn pypsa_s_weightings_stores_ramps_and_emissions_give_its_cost() {
    let scratch = Scratch::new();
    let (_, result) =
        scratch.json("cost fixtures/files/pypsa-ties --supplies --snapshots --physics");
    assert!(
        (result["cost"].as_f64().unwrap() / 16_026.317_284 - 1.0).abs() < 1e-7,
        "{}",
        result["cost"]
    );
    assert_eq!(result["model"]["left_out"], json!([]));
    let (_, alone) = scratch.json("cost fixtures/files/pypsa-ties --supplies --snapshots");
    for name in ["state_of_charge", "ramp_limit_up", "global_constraints"] {
        assert!(alone["model"]["left_out"].as_array().unwrap().contains(&json!(name)), "{name}");
    }
}
