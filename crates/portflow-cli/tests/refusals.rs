//! Bad input, bad usage and limits.
#![cfg(unix)]

mod common;

use common::Scratch;

fn assert_refused(scratch: &Scratch, name: &str, commands: &[&str]) {
    let transcript = scratch.transcript(commands);
    assert_eq!(transcript.matches("[exit 2]").count(), commands.len(), "{transcript}");
    insta::assert_snapshot!(name, transcript);
}

#[test]
fn bad_files_name_the_line_and_the_cause() {
    let scratch = Scratch::new();
    for (name, rows) in [
        ("nan", ",a,b,0,NaN"),
        ("order", ",a,b,5,3"),
        ("missing", ",a,b,0,"),
        ("twice", "p,,a,0,1\np,a,,0,1"),
        ("exponent", ",a,b,0,1e999999999"),
        ("empty", ""),
    ] {
        scratch.write(&format!("{name}.csv"), format!("name,from,to,lower,upper\n{rows}\n"));
    }
    scratch.write("lying.max", "p max 2 3\nn 1 s\nn 2 t\na 1 2 7\n");
    scratch
        .shell("portflow type fixtures/valley.json -o whole.pft; head -c 60 whole.pft > cut.pft");
    let files = [
        "nan.csv",
        "order.csv",
        "missing.csv",
        "twice.csv",
        "exponent.csv",
        "empty.csv",
        "lying.max",
        "cut.pft",
        "nowhere.csv",
    ];
    let commands = files.map(|file| format!("type {file}"));
    assert_refused(&scratch, "bad_files", &commands.each_ref().map(String::as_str));
}

#[test]
fn bad_names_list_the_candidates() {
    let scratch = Scratch::new();
    scratch.write("twin.csv", "from,to,lower,upper\na,b,0,1\nb,a,-2,2\n");
    assert_refused(
        &scratch,
        "bad_names",
        &[
            "type fixtures/valley.json --in brigde",
            "type fixtures/valley.json --only hydro,coal",
            "check fixtures/valley.json wind=1 wind=2",
            "check fixtures/valley.json wind=strong",
            "flow fixtures/valley.json --at mill",
            "flow fixtures/valley.json --without 'dam->wharf'",
            "flow fixtures/valley.json --set highline=9:1",
            "flow twin.csv --without a,b",
            "split fixtures/valley.json --by zone -o parts",
            "compose fixtures/valley.json fixtures/valley.json",
            "compare fixtures/valley.json fixtures/paper/n1.csv",
            "type fixtures/valley.json -o result.txt",
            "type fixtures/valley.json -o nowhere/result.pft",
        ],
    );
}

#[test]
fn limits_point_to_a_way_round() {
    let scratch = Scratch::new();
    let ports: String = (0..40).map(|port| format!("p{port},,hub,{port}\n")).collect();
    scratch.write("star.csv", format!("name,from,to,upper\n{ports}drain,hub,,inf\n"));
    let complete: String =
        (0..30).flat_map(|a| (0..a).map(move |b| format!("{a},{b},-1,1\n"))).collect();
    scratch.write("dense.csv", format!("from,to,lower,upper\n{complete}"));
    scratch.shell("portflow type fixtures/valley.json --port dam --as table -o valley.pft");
    assert_refused(
        &scratch,
        "limits",
        &[
            "type star.csv --as table -o star.pft",
            "type star.csv --lean",
            "type dense.csv --in 0 --out 1 --engine tables --max-memory 1M",
            "type dense.csv --in 0 --out 1 --engine paper",
            "plan fixtures/valley.json --engine paper --max-memory 100",
            "reduce valley.pft -o small.csv",
        ],
    );
    assert_eq!(scratch.json("flow star.csv --value-only").1["value"], 780);
    assert_eq!(scratch.json("type star.csv --only p3,p4").1["types"][0]["max"], 7);
    assert_eq!(
        scratch.json("check star.csv p39=39 drain=38").1["violated"]["ports"],
        serde_json::json!(["p39", "drain"])
    );
}

#[test]
fn a_closed_pipe_is_no_error() {
    let scratch = Scratch::new();
    let ports: String = (0..14).map(|port| format!("p{port},,hub,-1,1\n")).collect();
    scratch.write("star.csv", format!("name,from,to,lower,upper\n{ports}"));
    for arguments in ["type star.csv --all", "type star.csv --json", "completions bash"] {
        let output = scratch.shell(&format!("(portflow -q {arguments}; echo $? >&2) | head -c 1"));
        assert_eq!(String::from_utf8_lossy(&output.stderr), "0\n", "{arguments}");
    }
}

#[test]
fn colour_obeys_no_color() {
    let scratch = Scratch::new();
    let has_colour = |setting: &str| {
        scratch
            .shell(&format!("CLICOLOR_FORCE=1 {setting} portflow type nowhere"))
            .stderr
            .contains(&0x1b)
    };
    assert!(has_colour("NO_COLOR=") && !has_colour("NO_COLOR=1"));
}
