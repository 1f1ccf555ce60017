//! Typings past 24 connected ports, through every command.
#![cfg(unix)]

mod common;

use common::Scratch;
use serde_json::{Value, json};

/// A ring of 30 secretly named nodes with chords, each with a port, as `ring.csv`.
fn ring() -> Scratch {
    let rows = (0..30).map(|at| {
        let (next, across) = ((at + 1) % 30, (at + 7) % 30);
        format!(
            "p{at},,secret{at},-20,20\nline{at},secret{at},secret{next},-{0},{0}\n,secret{at},secret{across},0,2\n",
            3 + at % 4
        )
    });
    let scratch = Scratch::new();
    scratch.write("ring.csv", format!("name,from,to,lower,upper\n{}", rows.collect::<String>()));
    scratch
}

fn run(scratch: &Scratch, script: &str) {
    let output = scratch.shell(&format!("set -e; {script}"));
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
}

#[test]
fn a_wide_typing_is_listed_in_part_and_saved_whole() {
    let scratch = ring();
    let (_, listed) = scratch.json("type ring.csv");
    assert_eq!((&listed["partial"], listed["types"].as_array().unwrap().len()), (&json!(true), 30));
    assert_eq!(listed["types"][1], json!({"ports": ["p1"], "min": -9, "max": 9}));
    let only = "--only p0,p1,p2,p17 --only p5";
    for file in ["ring.pft", "ring.json"] {
        assert_eq!(scratch.json(&format!("type ring.csv -o {file}")).1, listed);
        assert!(
            !String::from_utf8_lossy(&std::fs::read(scratch.path(file)).unwrap())
                .contains("secret")
        );
        for question in [format!("type PART {only}"), "type PART".into()] {
            let [saved, whole] =
                [file, "ring.csv"].map(|it| scratch.json(&question.replace("PART", it)));
            assert_eq!(saved, whole);
        }
        assert_eq!(scratch.json(&format!("check {file} p1=10")).1["violated"]["max"], 9);
        run(&scratch, &format!("portflow reduce {file} -o small.csv"));
        assert_eq!(scratch.json("compare ring.csv small.csv").1["equal"], true);
    }
}

#[test]
fn parts_in_any_form_compose_with_their_ports_open() {
    let scratch = ring();
    run(
        &scratch,
        "portflow split ring.csv --parts 10 -o parts; cd parts
         for n in 1 2 3; do portflow type $n.json --as table -o $n.pft; rm $n.json; done
         for n in 4 5; do portflow type $n.json --as network -o $n.pft; rm $n.json; done
         portflow compose * -o ../whole.pft",
    );
    let sorted = |mut result: Value| {
        result["types"].as_array_mut().unwrap().sort_by_key(Value::to_string);
        result["types"].take()
    };
    for question in ["", "--only p3,p9"] {
        let whole = scratch.json(&format!("type ring.csv {question}")).1;
        let ranges = |it: Value| {
            sorted(it).as_array().unwrap().iter().map(|it| it["max"].clone()).collect::<Vec<_>>()
        };
        for command in ["compose parts/*", "type whole.pft"] {
            assert_eq!(
                ranges(scratch.json(&format!("{command} {question}")).1),
                ranges(whole.clone())
            );
        }
    }
    let refusal = scratch.shell("portflow compose parts/* --as table -o table.pft");
    assert!(refusal.status.code() == Some(2) && !scratch.path("table.pft").exists());
}

#[test]
fn a_wider_line_replaces_the_old_one_and_not_the_reverse() {
    let scratch = ring();
    run(
        &scratch,
        "portflow type ring.csv -o old.pft; portflow type ring.csv --set line4=-5:5 -o new.pft",
    );
    let (code, wider) = scratch.json("compare old.pft new.pft");
    assert_eq!((code, &wider["equal"]), (0, &json!(false)));
    let (code, narrower) = scratch.json("compare new.pft old.pft");
    let values = narrower["witness"].as_object().unwrap().iter();
    let values: String = values.map(|(port, value)| format!(" {port}={value}")).collect();
    let carried = ["new", "old"].map(|it| scratch.json(&format!("check {it}.pft {values}")).0);
    assert_eq!((code, carried), (1, [0, 1]));

    let late = scratch.shell("portflow compare old.pft new.pft --time-limit 1e-9");
    assert!(
        late.status.code() == Some(2)
            && String::from_utf8_lossy(&late.stderr).contains("undecided")
    );
}
