//! Other programs' files, each with what its owner means by it.
#![cfg(unix)]

mod common;

use common::Scratch;
use serde_json::{Value, json};

#[test]
fn each_file_means_what_its_owner_means() {
    let scratch = Scratch::new();
    let list = |file| serde_json::from_str::<Vec<Value>>(&scratch.read(file)).unwrap();
    let cases = ["fixtures/files.json", "fixtures/meanings.json"].map(list).concat();
    assert!(cases.len() >= 90);
    for case in cases {
        let words = case["args"].as_array().unwrap().iter();
        let words: Vec<_> = words.map(|word| format!("'{}'", word.as_str().unwrap())).collect();
        let output = scratch.shell(&format!("portflow {} --json", words.join(" ")));
        let stderr = String::from_utf8_lossy(&output.stderr);
        let answer: Value = serde_json::from_slice(&output.stdout).unwrap_or_default();
        for (key, expected) in case["expect"].as_object().unwrap() {
            let is_met = match key.as_str() {
                "exit" => json!(output.status.code()) == *expected,
                "stderr" => stderr.contains(expected.as_str().unwrap()),
                _ => answer[key] == *expected,
            };
            assert!(is_met, "{case}\n{answer}\n{stderr}");
        }
    }
}

#[test]
fn each_file_has_its_own_capacity_and_every_node_one_limit() {
    let scratch = Scratch::new();
    scratch.write("west.csv", "from,to,summer,winter\na,b,9,7\n");
    scratch.write("east.csv", "from,to,summer,winter\nb,c,8,5\n");
    let most = |flags: &str| {
        scratch.json(&format!("flow west.csv east.csv --in a --out c {flags}")).1["flow"]["max"]
            .clone()
    };
    assert_eq!(most("--capacity winter"), 5);
    assert_eq!(most("--capacity winter --capacity summer"), 7);
    assert_eq!(most("--capacity east.csv=summer --capacity west.csv=winter"), 7);
    assert_eq!(most("--capacity summer --node-capacity 3"), 3);
}

#[test]
fn a_label_that_is_also_an_id_wins_with_a_warning() {
    let file = "fixtures/files/gml-networkx-numeric-labels.gml";
    let output = Scratch::new().shell(&format!("portflow flow {file} --in 1 --out 3"));
    assert!(String::from_utf8_lossy(&output.stderr).contains("was taken as a label"));
}

#[test]
fn a_nomination_is_checked_against_a_network_or_its_saved_typing() {
    let scratch = Scratch::new();
    scratch.shell("cp fixtures/files/gaslib-fork* .; portflow type gaslib-fork.net -o fork.pft");
    for part in ["gaslib-fork.net", "fork.pft"] {
        for flag in ["", "--assignments"] {
            let code =
                |name| scratch.json(&format!("check {part} {flag} gaslib-fork-{name}.scn")).0;
            assert_eq!([code("nomination"), code("overload")], [0, 1], "{part} {flag}");
        }
    }
    let fixed = scratch.read("gaslib-fork-nomination.scn");
    scratch.write("range.scn", fixed.replacen(r#"bound="both""#, r#"bound="upper""#, 1));
    let refusal = scratch.shell("portflow check fork.pft range.scn").stderr;
    assert!(String::from_utf8_lossy(&refusal).contains("nominated a range"));
}

#[test]
fn a_workbook_brings_its_own_demands() {
    let (status, answer) = Scratch::new().json("route fixtures/files/book-demands-first.xlsx");
    assert_eq!((status, &answer["value"]), (0, &json!(0.25)));
}
