//! The JSON that programs rely on, and the paper's examples.
#![cfg(unix)]

mod common;

use std::collections::BTreeMap;

use common::Scratch;
use serde_json::value::RawValue;
use serde_json::{Value, json};

const ENGINES: [&str; 4] = ["auto", "tables", "flows", "paper"];

/// Numbers stay text, so that no float stands between a result and its expectation.
type Object = BTreeMap<String, Box<RawValue>>;

fn exact(typing: &str) -> BTreeMap<String, String> {
    let typing: Object = serde_json::from_str(typing).unwrap();
    let range = |range: &Object| format!("{} {}", range["min"], range["max"]);
    let mut fields = BTreeMap::from([("feasible".to_owned(), typing["feasible"].to_string())]);
    if let Some(types) = typing.get("types") {
        fields
            .insert("flow".to_owned(), range(&serde_json::from_str(typing["flow"].get()).unwrap()));
        let types: Vec<Object> = serde_json::from_str(types.get()).unwrap();
        fields.extend(
            types.iter().map(|entry| (entry["ports"].get().replace(' ', ""), range(entry))),
        );
    }
    fields
}

fn assert_types(scratch: &Scratch, file: &str, expected: &str) {
    for engine in ENGINES {
        let output = scratch.shell(&format!("portflow type {file} --json --engine {engine}"));
        let expected = exact(expected);
        assert_eq!(output.status.code(), Some(i32::from(expected["feasible"] == "false")));
        assert_eq!(
            exact(&String::from_utf8(output.stdout).unwrap()),
            expected,
            "{engine} on {}",
            scratch.read(file)
        );
    }
}

#[test]
fn the_papers_tables_and_the_pitfalls_match_on_every_engine() {
    let scratch = Scratch::new();
    for name in ["n1", "n2", "n3", "n3_a1_capped", "n3_a4_capped", "n3_a1_a4_capped"] {
        let expected = scratch.read(&format!("fixtures/paper/{name}.expect.json"));
        assert_types(&scratch, &format!("fixtures/paper/{name}.csv"), &expected);
    }
    let pitfalls: Vec<Object> =
        serde_json::from_str(&scratch.read("fixtures/pitfalls.json")).unwrap();
    assert_eq!(pitfalls.len(), 14);
    for case in pitfalls {
        scratch.write("case.json", case["network"].get());
        assert_types(&scratch, "case.json", case["expect"].get());
    }
}

#[test]
fn the_papers_assignments_are_decided_as_it_says() {
    let scratch = Scratch::new();
    scratch.shell("for n in n1 n2; do portflow type fixtures/paper/$n.csv -o $n.pft; cp fixtures/paper/$n.csv .; done");
    for extension in ["csv", "pft"] {
        let check = |name: &str, values: &str| {
            let (code, result) = scratch.json(&format!("check {name}.{extension} {values}"));
            (code, result["violated"].clone())
        };
        let (first, second) = ("a1=15 a2=0 a3=3 a4=12", "a1=0 a2=25 a3=0 a4=25");
        assert_eq!(
            check("n1", first),
            (1, json!({"ports": ["a1", "a3"], "value": 12, "min": -10, "max": 10}))
        );
        assert_eq!(
            check("n2", second),
            (1, json!({"ports": ["a1", "a4"], "value": -25, "min": -23, "max": 15}))
        );
        assert_eq!([check("n2", first), check("n1", second)], [(0, Value::Null), (0, Value::Null)]);
    }
}

#[test]
fn the_papers_substitutions_are_decided_as_it_says() {
    let scratch = Scratch::new();
    let compare = |old: &str, new: &str, flag: &str| {
        scratch.json(&format!("compare fixtures/paper/{old}.csv fixtures/paper/{new}.csv {flag}"))
    };
    for (old, new, code) in [("n3", "n1", 0), ("n3", "n2", 0), ("n1", "n2", 1), ("n2", "n1", 1)] {
        let (actual, result) = compare(old, new, "");
        assert_eq!(
            (actual, &result["equal"], result["witness"].is_object()),
            (code, &json!(false), code == 1)
        );
    }
    for (old, safe) in [
        ("n3", [false, false]),
        ("n3_a1_capped", [true, false]),
        ("n3_a4_capped", [false, true]),
        ("n3_a1_a4_capped", [false, false]),
    ] {
        let (code, result) = compare(old, "n2", "--demonic");
        assert_eq!(
            (code, json!([result["input_safe"], result["output_safe"]])),
            (1, json!(safe)),
            "{old}"
        );
    }
}

#[test]
fn split_parts_compose_to_the_whole() {
    let scratch = Scratch::new();
    for how in ["--by area", "--parts 3"] {
        let script = format!(
            "rm -rf parts; portflow split fixtures/valley.json {how} -o parts &&
             for part in parts/*.json; do portflow type $part -o $part.pft; done &&
             portflow compose parts/*.pft -o whole.pft"
        );
        assert!(scratch.shell(&script).status.success());
        assert_eq!(scratch.json("compare fixtures/valley.json whole.pft").1["equal"], true);
    }
}

#[test]
fn json_results_keep_their_shape() {
    let scratch = Scratch::new();
    scratch.write("a.json", r#"{"nodes": [{"id": "v", "supply": [-3, -1]}], "arcs": [{"name": "a1", "to": "u", "upper": "46/3"},
        {"from": "u", "to": "v", "lower": -4, "upper": 4.5}, {"name": "a2", "from": "v", "upper": "inf"}]}"#);
    scratch.write(
        "capped.json",
        r#"{"nodes": [{"id": "m", "capacity": 2}],
        "arcs": [{"from": "s", "to": "m", "upper": 5}, {"from": "m", "to": "t", "upper": 5}]}"#,
    );
    scratch.write("rows.csv", "a1,a2\n3,1\n9,\n");
    let transcript = scratch.transcript(&[
        "type a.json --json",
        "type a.json --json --only a1,a2",
        "type a.json --json --lean",
        "flow a.json --json",
        "flow a.json --json --min --at a2=1 --largest-cut",
        "flow a.json --json --value-only",
        "flow a.json --json --set a1=0:inf --set u,v=0:inf",
        "flow a.json --json --without a1",
        "flow a.json --json --at a1=16",
        "flow capped.json --json --in s --out t",
        "flow capped.json --json --port s --port t",
        "check a.json --json a1=3 a2=1",
        "check a.json --json a1=4 a2=4",
        "check a.json --json --assignments rows.csv",
        "check a.json --json --without a1",
        "outages a.json --json",
        "outages capped.json --json --in s --out t --nodes",
        "outages capped.json --json --in s --out t --upgrades",
        "compare a.json a.json --json --demonic",
        "compose x=a.json y=a.json --bind x.a2=y.a1 --set a2=0:0.5 --json",
        "plan a.json --json",
        "plan fixtures/valley.json --json --engine paper",
        "split a.json --parts 2 -o parts --json",
        "reduce a.json -o small.json --json",
    ]);
    insta::assert_snapshot!(transcript);
}

#[test]
fn results_are_written_as_csv_without_formulas() {
    let scratch = Scratch::new();
    scratch.write("a.csv", "name,from,to,upper\n=in,,@u,3\n+pipe,@u,v,2\nout,v,,inf\n");
    let commands = [
        "type a.csv",
        "flow a.csv",
        "outages a.csv",
        "outages a.csv --upgrades",
        "check a.csv out=9",
    ];
    let tables = commands.map(|command| {
        scratch.shell(&format!("portflow {command} -o result.csv"));
        scratch.read("result.csv").replace("\r\n", "\n")
    });
    insta::assert_snapshot!(tables.join("\n"));
}
