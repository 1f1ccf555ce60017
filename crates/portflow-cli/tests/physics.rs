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
        format!(r#"{{"nodes": [{{"id": "a", "supply": 10}}], "arcs": [{link}]}}"#),
    );
    assert_eq!(result(&scratch, "serve burn.json --physics")["burns"], json!([0]));
    assert!(said(&scratch, "serve burn.json --physics").1.contains("only a bound"));
}

#[test]
fn what_physics_cannot_give_is_refused() {
    let scratch = Scratch::new();
    scratch.shell("portflow type fixtures/triangle.json --physics --json > listed.json");
    scratch.shell("portflow type fixtures/triangle.json -o plain.pft");
    scratch.shell("portflow type fixtures/triangle.json --physics -o part.pft");
    scratch.shell("portflow type fixtures/triangle.json --dc -o - | sed 's/\"min\": -15,/\"min\": -16,/' > altered.json");
    for (command, word) in [
        ("type fixtures/triangle.json --physics --lean", "cannot be made lean"),
        ("compose plain.pft --physics", "saved without its `reactance`"),
        ("cost part.pft", "keeps no costs"),
        ("check part.pft --survive 1", "with no guarantee"),
        ("compare part.pft part.pft --demonic", "cannot be decided"),
        ("check altered.json", "is given as"),
        ("cost fixtures/triangle.json --physics --curve", "are exact"),
        ("flow fixtures/triangle.json --physics --all-cuts", "in place of cuts"),
        ("check listed.json export=1", "do not decide"),
    ] {
        let (status, notes) = said(&scratch, command);
        assert!(status == Some(2) && notes.contains(word), "{command}: {notes}");
    }
}

#[test]
fn saved_parts_compose_to_the_whole_with_its_costs() {
    let scratch = Scratch::new();
    scratch.shell("portflow split fixtures/triangle.json --physics --parts 3 -o parts");
    for (part, file) in [(1, "a.pft"), (2, "b.json"), (3, "c.pft")] {
        let (status, notes) =
            said(&scratch, &format!("type parts/{part}.json --dc --costs -o {file}"));
        assert_eq!(status, Some(0), "{notes}");
    }
    scratch.shell("portflow compose a.pft b.json c.pft -o whole.json");
    let whole = result(&scratch, "type fixtures/triangle.json --physics --only export");
    for parts in ["compose a.pft b.json c.pft", "compose parts/*.json --dc", "type whole.json"] {
        let composed = result(&scratch, &format!("{parts} --only export"));
        assert_eq!((&composed["types"], &composed["model"]), (&whole["types"], &whole["model"]));
    }
    assert_eq!(result(&scratch, "cost whole.json")["cost"], 2100);
    assert_eq!(result(&scratch, "check whole.json export=20")["satisfied"], false);
    assert_eq!(result(&scratch, "compare whole.json fixtures/triangle.json")["equal"], true);
    let saved = String::from_utf8(scratch.shell("cat whole.json").stdout).unwrap();
    assert!(saved.contains("\"version\": 3") && !saved.contains("dam"), "{saved}");
}

#[test]
fn a_stronger_line_can_make_a_worse_part() {
    let scratch = Scratch::new();
    let grid = |rating, reactance| {
        let line = |from, to, rating: i32, reactance| json!({"from": from, "to": to, "lower": -rating, "upper": rating, "reactance": reactance});
        let arcs =
            [line("a", "b", rating, reactance), line("b", "c", 10, 1), line("a", "c", 20, 1)];
        json!({"arcs": arcs}).to_string()
    };
    scratch.write("old.json", grid(10, 2));
    scratch.write("new.json", grid(20, 0));
    let compare = "compare old.json new.json --in a --out c";
    assert_eq!(result(&scratch, compare)["substitutable"], true);
    let verdict = result(&scratch, &format!("{compare} --physics"));
    assert_eq!(verdict["substitutable"], false);
    assert!(verdict["witness"]["a"].as_f64().unwrap() > 20.0, "{verdict}");
}

#[test]
fn a_reduced_grid_has_the_same_types_and_a_plan_counts_them() {
    let scratch = Scratch::new();
    let (status, notes) = said(&scratch, "reduce fixtures/triangle.json --physics -o small.json");
    assert!(status == Some(0) && notes.contains("limits are exact"), "{notes}");
    let types = |file| result(&scratch, &format!("type {file} --physics"));
    assert_eq!(types("small.json"), types("fixtures/triangle.json"));
    let plan = result(&scratch, "plan fixtures/triangle.json --physics");
    assert_eq!((&plan["lines"], &plan["solves"]), (&json!(3), &json!(7)));
}

#[test]
fn a_saved_part_serves_as_a_neighbour() {
    let scratch = Scratch::new();
    scratch.shell("portflow split fixtures/triangle.json --physics --parts 3 -o parts");
    for (own, others) in [(1, [2, 3]), (2, [1, 3]), (3, [1, 2])] {
        let [one, other] = others.map(|part| format!("parts/{part}.json"));
        scratch.shell(&format!("portflow compose {one} {other} --dc --costs -o rest.pft"));
        let beside = |question: &str| {
            result(&scratch, &format!("{question} parts/{own}.json rest.pft --dc"))
        };
        let best = beside("cost");
        assert_eq!(best["cost"], 2100, "{own}");
        assert_eq!(best["prices"].as_object().unwrap().len(), 1, "{best}");
        assert_eq!(best["arcs"].as_array().unwrap().len(), 4, "{best}");
        assert_eq!(beside("flow --through export --min")["value"], -15);
        assert_eq!(beside("cost --at export=40")["feasible"], false);
        assert!(beside("outages --serve")["outages"].as_array().unwrap().len() <= 4);
    }
    for (flags, word) in [("", "saved under physics"), ("--secure", "own lines")] {
        let (status, notes) = said(&scratch, &format!("cost parts/3.json rest.pft {flags}"));
        assert!(status == Some(2) && notes.contains(word), "{notes}");
    }
}

#[test]
fn a_secure_dispatch_that_was_saved_passes_the_screening() {
    let scratch = Scratch::new();
    let own = result(&scratch, "screen fixtures/ring.json");
    let worst = json!({"arc": 2, "flow": 85, "loading": 1.0625});
    assert_eq!(
        own["outages"][0],
        json!({"arc": 0, "overloads": 1, "worst": worst, "added": worst})
    );
    assert_eq!(
        own["outages"][5],
        json!({"arc": 5, "island": ["farm"], "island_size": 1, "imbalance": -20})
    );
    scratch.write("few.csv", "name,value\nplant,50\n");
    scratch.write("lines.txt", "west\n#2\n");
    scratch.write("steps.csv", "demand_factor\n0.5\n1\n");
    let statuses = [
        ("cost --secure -o best.json", 0),
        ("cost --secure -o best.csv", 0),
        ("screen -o all.csv", 1),
        ("screen --dispatch best.json", 0),
        ("screen --dispatch best.csv", 0),
        ("screen --dispatch best.csv --limit 0.9", 1),
        ("screen --dispatch best.csv --pairs -o pairs.csv", 1),
        ("screen --dispatch few.csv", 0),
        ("check --port dam --port city --dispatch best.json --secure", 0),
        ("check --port dam --port city --dispatch best.csv --secure", 0),
        ("screen --dispatch cheapest", 1),
        ("screen --emergency 1.1", 0),
        ("screen --losses @lines.txt", 0),
        ("screen --monitor @lines.txt", 1),
        ("screen --monitor west", 0),
        ("screen --series steps.csv -o steps-out.csv", 1),
        ("serve --secure --growth", 0),
        ("serve --secure --emergency 0.5", 1),
    ];
    for (question, due) in statuses {
        let (status, notes) = said(&scratch, &format!("{question} fixtures/ring.json"));
        assert_eq!(status, Some(due), "{question}: {notes}");
    }
}

#[test]
fn an_insecure_grid_names_the_line_the_loss_and_the_way_out() {
    let (scratch, question) = (Scratch::new(), "cost fixtures/triangle.json --secure");
    let limits = &result(&scratch, question)["witness"]["limits"];
    assert_eq!(*limits, json!([{"arc": 0, "lost": 2, "weight": 1}]));
    assert!(said(&scratch, question).1.contains("--overload-cost PRICE"));
    let priced = result(&scratch, &format!("{question} --overload-cost 100"));
    assert_eq!(priced["overloads"][0], json!({"arc": 0, "excess": 60, "lost": 2}));
}

#[test]
fn security_is_never_ignored() {
    let scratch = Scratch::new();
    scratch.write("steps.csv", "demand_factor\n1\n");
    scratch.write("line.csv", "name,value\nhill,1\n");
    let groups = "fixtures/ring.json --in north=area:north --out south=area:south";
    let refusals = [
        ("screen fixtures/valley.json".to_owned(), "no line to lose"),
        ("flow fixtures/valley.json --secure".to_owned(), "no line to lose"),
        ("screen fixtures/triangle.json --monitor import".to_owned(), "is no line"),
        ("screen fixtures/ring.json --emergency 0".to_owned(), "above 0"),
        ("screen fixtures/ring.json --dispatch line.csv".to_owned(), "is a line"),
        ("screen fixtures/ring.json --pairs --series steps.csv".to_owned(), "one step"),
        ("cost fixtures/ring.json --overload-cost 5".to_owned(), "need --secure"),
        ("cost fixtures/ring.json --secure --curve".to_owned(), "--curve"),
        (format!("type {groups} --secure -o saved.pft"), "pft"),
        (format!("type {groups} --secure --survive 1"), "--survive"),
        (format!("type {groups} --facets --keys equal"), "the supply at dam is free"),
        (format!("type {groups} --facets --dispatch own"), "give keys"),
    ];
    for (question, cause) in refusals {
        let (status, message) = said(&scratch, &question);
        assert!(status == Some(2) && message.contains(cause), "{question}: {message}");
    }
}

#[test]
fn the_flow_over_the_ties_leaves_out_local_demand() {
    let question = "flow fixtures/ring.json --in north=area:north --out south=area:south";
    let plain = result(&Scratch::new(), question);
    assert_eq!(
        (&plain["value"], &plain["ties"]),
        (&json!(310), &json!({"north": 280, "south": 280}))
    );
    assert_eq!(plain.get("exact"), None);
}

#[test]
fn the_files_of_version_3_keep_opening() {
    let scratch = Scratch::new();
    for file in ["fixtures/formats/physics_v3.json", "fixtures/formats/physics_v3.pft"] {
        assert_eq!(result(&scratch, &format!("cost {file}"))["cost"], 2100);
        let verdict = result(&scratch, &format!("compare {file} fixtures/triangle.json"));
        assert_eq!(verdict["equal"], true);
    }
}
