//! `--physics` on every question: its results, its refusals and its notes.
#![cfg(unix)]

mod common;

use common::Scratch;
use serde_json::{Value, json};

fn result(scratch: &Scratch, command: &str) -> Value {
    serde_json::from_slice(&scratch.shell(&format!("portflow {command} --json")).stdout).unwrap()
}

fn said(scratch: &Scratch, command: &str) -> (Option<i32>, String) {
    let output = scratch.shell(&format!("portflow {command}"));
    (output.status.code(), String::from_utf8(output.stderr).unwrap())
}

#[test]
fn every_question_says_that_it_is_in_floats_and_names_the_flag_without_it() {
    let scratch = Scratch::new();
    scratch.write("rows.csv", "export\n10\n20\n");
    let questions = [
        "flow",
        "flow --paths --measures",
        "type",
        "check",
        "check --assignments rows.csv",
        "serve --growth",
        "serve --growth --assignments rows.csv",
        "outages",
        "outages --nodes",
        "outages --serve --producers",
        "outages --serve --pairs",
        "outages --upgrades",
        "outages --serve --upgrades",
        "cost --max",
        "cost --assignments rows.csv",
        "cost --at export=40",
    ];
    for question in questions.map(|question| format!("{question} fixtures/triangle.json")) {
        let answer = result(&scratch, &format!("{question} --dc"));
        assert_eq!(answer["exact"], false, "{question}");
        assert_eq!(answer["model"], json!({"physics": true, "left_out": []}), "{question}");
        assert!(said(&scratch, &question).1.contains("--physics makes flows follow"), "{question}");
        let (status, notes) = said(&scratch, &format!("{question} --dc -o out.csv"));
        assert!(matches!(status, Some(0 | 1)), "{question}: {notes}");
    }
}

#[test]
fn a_network_without_lines_is_still_answered_exactly() {
    let scratch = Scratch::new();
    let answer = result(&scratch, "serve fixtures/county.json --growth --physics");
    assert_eq!((&answer["growth"], answer.get("exact")), (&json!("2/3"), None));
}

#[test]
fn a_witness_has_the_limits_that_conflict() {
    let answer = result(&Scratch::new(), "cost fixtures/triangle.json --physics --at export=40");
    assert_eq!(answer["feasible"], false);
    let limits = answer["witness"]["limits"].as_array().unwrap();
    assert!(limits.contains(&json!({"arc": 0, "weight": 1.5})), "{limits:?}");
}

#[test]
fn an_answer_that_burns_says_so() {
    let scratch = Scratch::new();
    let link = r#"{"from": "a", "to": "b", "lower": -99, "upper": 99, "efficiency": 0.8}"#;
    scratch.write(
        "burn.json",
        &format!(r#"{{"nodes": [{{"id": "a", "supply": 10}}], "arcs": [{link}]}}"#),
    );
    assert_eq!(result(&scratch, "serve burn.json --physics")["burns"], json!([0]));
    assert!(said(&scratch, "serve burn.json --physics").1.contains("only a bound"));
}

#[test]
fn what_physics_cannot_give_is_refused() {
    let scratch = Scratch::new();
    scratch.shell("portflow type fixtures/triangle.json --physics --json > listed.json");
    for (command, word) in [
        ("type fixtures/triangle.json --physics -o part.pft", "cannot be saved"),
        ("cost fixtures/triangle.json --physics --curve", "are exact"),
        ("flow fixtures/triangle.json --physics --all-cuts", "in place of cuts"),
        ("check listed.json export=1", "listed.json"),
    ] {
        let (status, notes) = said(&scratch, command);
        assert!(status == Some(2) && notes.contains(word), "{command}: {notes}");
    }
}
