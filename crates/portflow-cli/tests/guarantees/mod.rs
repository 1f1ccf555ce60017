//! `--survive` and `--reliable`.

use serde_json::{Value, json};

use crate::common::Scratch;
use crate::notes;

const PIPES: &str = "fixtures/pipes.csv";

/// Each set by its sorted names, with its two ends.
fn ranges(result: &Value) -> Vec<String> {
    let row = |row: &Value| {
        let mut names: Vec<_> =
            row["ports"].as_array().unwrap().iter().map(Value::as_str).collect();
        names.sort_unstable();
        format!("{names:?} {} {}", row["min"], row["max"])
    };
    let mut rows: Vec<String> = result["types"].as_array().unwrap().iter().map(row).collect();
    rows.sort_unstable();
    rows
}

#[test]
fn each_end_names_losses_that_attain_it_and_their_cut() {
    let scratch = Scratch::new();
    let net = "fixtures/valley.json --set mill=0:70";
    let (code, result) = scratch.json(&format!("type {net} --survive 2"));
    assert_eq!((code, &result["survive"]), (0, &json!(2)));
    for row in &result["types"].as_array().unwrap()[..6] {
        let names: Vec<_> =
            row["ports"].as_array().unwrap().iter().flat_map(Value::as_str).collect();
        for end in ["min", "max"] {
            let lost = row[format!("{end}_lost")].as_array().unwrap();
            let without: String = lost.iter().map(|arc| format!(" --without '#{arc}'")).collect();
            let (_, after) =
                scratch.json(&format!("type {net} --only {}{without}", names.join(",")));
            assert_eq!(after["types"][0][end], row[end]);
            let crossing = row[format!("{end}_cut")]["arcs"].as_array().unwrap();
            assert!(lost.len() <= 2 && lost.iter().all(|arc| crossing.contains(arc)), "{row}");
        }
    }
}

#[test]
fn ends_may_cross_and_a_loss_may_leave_no_flow() {
    let scratch = Scratch::new();
    let arcs = "name,from,to,lower,upper\nx,,a,0,20\ny,a,,0,20\nz,b,,0,20\nw,,b,0,20\nforth,a,b,5,5\nback,b,a,5,5";
    scratch.write("loop.csv", arcs);
    let (code, result) = scratch.json("type loop.csv --survive 1 --only x,y");
    assert_eq!(
        (code, &result["types"][0]["min"], &result["types"][0]["max"]),
        (0, &json!(5), &json!(-5))
    );
    assert!(
        scratch.transcript(&["type loop.csv --survive 1 --only x,y"]).contains("no value is safe")
    );

    for (question, field) in [("type", "feasible"), ("check", "satisfied")] {
        let (code, result) = scratch.json(&format!("{question} fixtures/valley.json --survive 1"));
        assert_eq!((code, &result[field], &result["lost"]), (1, &json!(false), &json!([11])));
        assert_eq!(result["witness"]["shortfall"], 10);
    }
}

#[test]
fn a_spur_makes_a_guarantee_zero_until_it_is_reliable() {
    let scratch = Scratch::new();
    let text = scratch.transcript(&[&format!("type {PIPES} --survive 1")]);
    assert!(text.contains("lane is a spur") && text.contains("--reliable"), "{text}");
    scratch.write("kept.txt", "lane\n");
    for (flag, least) in [("", 0), ("--reliable lane", -10), ("--reliable @kept.txt", -10)] {
        let (_, result) = scratch.json(&format!("type {PIPES} --survive 1 --only farm {flag}"));
        assert_eq!(result["types"][0]["min"], least);
    }
}

#[test]
fn checks_and_comparisons_say_which_loss_is_to_blame() {
    let scratch = Scratch::new();
    let (code, no) = scratch.json(&format!("check {PIPES} town=50 --survive 1"));
    assert_eq!((code, &no["lost"], &no["violated"]["min"]), (1, &json!([1]), &json!(-45)));
    assert_eq!(scratch.json(&format!("check {PIPES} town=50 --survive 1 --tolerance 5")).0, 0);
    scratch.write("hours.csv", "town\n45\n46\n");
    let (code, rows) = scratch.json(&format!("check {PIPES} --assignments hours.csv --survive 1"));
    assert_eq!(
        (code, &rows["results"][0]["room"], &rows["results"][1]["lost"]),
        (1, &json!(0), &json!([1]))
    );

    scratch.write("even.csv", scratch.read(PIPES).replace("55", "50").replace("45", "50"));
    assert_eq!(scratch.json(&format!("compare even.csv {PIPES}")).1["equal"], true);
    let (code, no) = scratch.json(&format!("compare even.csv {PIPES} --survive 1"));
    assert_eq!((code, &no["lost"], &no["violated"]["new"]["max"]), (1, &json!([1]), &json!(45)));
    assert_eq!(scratch.json(&format!("compare {PIPES} even.csv --survive 1")).0, 0);
}

#[test]
fn saved_parts_compose_to_the_whole_and_show_no_inner_name() {
    let scratch = Scratch::new();
    // The arcs of the group cross between the parts, and are still never lost.
    let net = "fixtures/valley.json --set mill=0:70 --port both=fork,square --reliable lowline";
    let whole = scratch.json(&format!("type {net} --survive 1")).1;
    scratch.json(&format!("split {} --by area -o parts", net.replace(" --reliable lowline", "")));
    for (file, form) in [("hills.pft", "auto"), ("hills.json", "auto"), ("hills.pft", "table")] {
        scratch.json(&format!("type parts/hills.json --survive 2 --as {form} -o {file}"));
        let bytes = std::fs::read(scratch.path(file)).unwrap();
        assert!(
            !["dam", "ridge"].iter().any(|name| String::from_utf8_lossy(&bytes).contains(name))
        );
        let others = "$(ls parts/*.json | grep -v hills)";
        let composed =
            scratch.json(&format!("compose {others} {file} --survive 1 --reliable lowline"));
        assert_eq!(ranges(&composed.1), ranges(&whole));
        let [plain, intact] =
            [file, "parts/hills.json"].map(|it| scratch.json(&format!("type {it}")));
        assert_eq!(plain.1, intact.1);
    }
}

#[test]
fn a_saved_part_remembers_what_was_left_out() {
    let scratch = Scratch::new();
    for flags in ["", "--as table", "--as network", "--survive 1 --reliable direct"] {
        scratch
            .write("line.csv", "name,from,to,upper,reactance\nx,,a,9,\ndirect,a,b,5,0.1\ny,b,,9,");
        scratch.json(&format!("type line.csv {flags} -o line.pft"));
        scratch.json("compose line.pft -o again.pft");
        assert_eq!(
            scratch.json("check again.pft x=1").1["model"]["left_out"],
            json!(["reactance"])
        );
    }
    scratch.json(&format!("type {PIPES} --survive 0 -o pipes.pft"));
    assert!(std::fs::read(scratch.path("pipes.pft")).unwrap()[8] < 3);
}

#[test]
fn wide_parts_are_saved_checked_and_compared() {
    let scratch = Scratch::new();
    let ring = |size: u32| {
        let row =
            |at: u32| format!(",n{at},n{},-{size},{size}\ntap{at},n{at},,0,4\n", (at + 1) % 30);
        format!("name,from,to,lower,upper\nfeed,,n0,0,100\n{}", String::from_iter((0..30).map(row)))
    };
    scratch.write("ring.csv", ring(20));
    scratch.write("wider.csv", ring(25) + ",n3,far,-9,9\n,far,n17,-9,9\n");
    let (_, shown) = scratch.json("type ring.csv --survive 1 -o ring.pft");
    assert_eq!((&shown["partial"], &shown["flow"]["max"]), (&json!(true), &json!(24)));
    assert_eq!(scratch.json("check ring.pft feed=25 --survive 1").0, 1);
    assert_eq!(scratch.json("compare ring.csv ring.pft --survive 1").1["equal"], true);
    assert_eq!(scratch.json("compare ring.csv wider.csv --survive 1").0, 0);
    assert_eq!(scratch.json("compare wider.csv ring.csv --survive 1").0, 1);
}

#[test]
fn what_cannot_be_honoured_is_refused() {
    let scratch = Scratch::new();
    scratch.shell(&format!(
        "portflow type {PIPES} -o plain.pft; portflow type {PIPES} --survive 1 -o one.pft; \
         portflow type {PIPES} --survive 1 --json > listed.json"
    ));
    for (arguments, cause) in [
        ("type one.pft --survive 2", "saved for up to 1 arc lost"),
        ("compose plain.pft --survive 1", "no guarantee for losses"),
        ("type fixtures/formats/contract.json --survive 1", "is a contract"),
        ("type listed.json", "lists guarantees"),
        ("type one.pft --survive 1 --reliable lane", "no inner names"),
        ("type fixtures/pipes.csv --survive 1 --reliable lame", "there is no arc `lame`"),
        ("type fixtures/pipes.csv --reliable lane", "needs --survive"),
        ("type fixtures/pipes.csv --survive 1 --lean", "--lean does not go with"),
        ("type fixtures/market.json --survive 1 --costs -o x.pft", "holds no costs"),
        ("check fixtures/triangle.json --survive 1 --physics", "does not go with --physics"),
        ("compare one.pft one.pft --survive 1 --demonic", "does not go with --demonic"),
    ] {
        let refusal = notes(&scratch, arguments);
        assert!(refusal.contains("error") && refusal.contains(cause), "{arguments}: {refusal}");
    }
}
