//! What every command shares: where results go, and what they may not destroy.
#![cfg(unix)]

mod common;

use std::process::{Command, Stdio};

use common::{BINARY, Scratch};

fn scratch() -> Scratch {
    let scratch = Scratch::new();
    scratch.shell("cp fixtures/valley.json net.json");
    scratch
}

/// Standard output, standard error and the exit code.
fn run(scratch: &Scratch, script: &str) -> (String, String, Option<i32>) {
    let output = scratch.shell(script);
    let [out, err] = [output.stdout, output.stderr].map(|it| String::from_utf8(it).unwrap());
    (out, err, output.status.code())
}

#[test]
fn no_result_replaces_an_input_however_it_is_spelt() {
    let scratch = scratch();
    scratch.write("hours.csv", "town\n60\n");
    scratch.write("lost.csv", "highline\n");
    scratch.write("group.csv", "dam\n");
    scratch.shell(
        "ln net.json hard.json; ln -s net.json soft.json; ln -s . here; portflow type net.json -o typing.json; \
         portflow split net.json --by area -o parts",
    );
    let contents = || scratch.shell("cat *.json *.csv parts/*").stdout;
    let before = contents();
    for arguments in [
        "flow net.json -o ./net.json",
        "type net.json -o hard.json",
        "outages net.json -o soft.json",
        "check soft.json town=60 -o here/fixtures/../net.json",
        "compose a=net.json -o net.json",
        "flow - -o net.json < net.json",
        "check net.json --assignments hours.csv -o hours.csv",
        "flow net.json --without @lost.csv -o lost.csv",
        "convert net.json --in g=fork,@group.csv -o group.csv",
        "type typing.json --only town -o typing.json",
        "split parts/hills.json --by area -o parts",
    ] {
        let (_, notes, code) = run(&scratch, &format!("portflow {arguments}"));
        assert!(code == Some(2) && notes.contains("would replace"), "{arguments}: {notes}");
        assert!(contents() == before, "{arguments}");
    }
}

#[test]
fn like_replaces_like() {
    let scratch = scratch();
    let script = "set -e; for f in a.pft a.json; do portflow type net.json -o $f; portflow compose x=$f -o $f; \
                  portflow type $f -o $f; done; portflow convert net.json -o net.json; portflow reduce net.json -o net.json";
    let (_, notes, code) = run(&scratch, script);
    assert_eq!(code, Some(0), "{notes}");
    assert!(scratch.read("a.json").contains("x.town"));
}

#[test]
fn a_link_is_written_through_even_if_it_dangles() {
    let scratch = scratch();
    scratch.shell("mkdir sub; ln -s ../real.json sub/next; ln -s sub/next link.json; ln -s loop.json loop.json");
    assert_eq!(run(&scratch, "portflow flow net.json -o link.json").2, Some(0));
    assert!(scratch.path("link.json").is_symlink() && scratch.read("real.json").contains("arcs"));
    assert_eq!(run(&scratch, "portflow flow net.json -o loop.json").2, Some(2));
}

#[test]
fn a_dash_is_standard_output() {
    let scratch = scratch();
    for (command, extension) in
        [("flow", "csv"), ("type", "pft"), ("convert", "graphml"), ("convert", "json")]
    {
        let script = format!(
            "portflow {command} net.json -o file.{extension} && \
             portflow {command} net.json -o - --output-format {extension} | cmp - file.{extension}"
        );
        assert_eq!(run(&scratch, &script).2, Some(0), "{script}");
    }
    assert_eq!(scratch.json("flow net.json -o -"), scratch.json("flow net.json"));
    assert_eq!(
        run(&scratch, "portflow reduce net.json -o - | portflow compare - net.json").2,
        Some(0)
    );
    assert!(!scratch.path("-").exists());
}

#[test]
fn timings_join_any_json_and_change_nothing_else() {
    let scratch = scratch();
    for arguments in
        ["flow net.json", "type net.json", "plan net.json", "flow net.json --at town=999"]
    {
        let (code, mut timed) = scratch.json(&format!("{arguments} --timings"));
        let timings = timed.as_object_mut().unwrap().remove("timings").unwrap();
        assert!(
            ["read", "solve"].iter().all(|key| timings[key].as_f64().unwrap() > 0.0),
            "{timings}"
        );
        assert_eq!((code, timed), scratch.json(arguments));
    }
    assert!(run(&scratch, "portflow -q flow net.json --timings").1.starts_with("timings: read "));
}

#[test]
fn control_characters_in_names_stay_off_the_terminal() {
    let scratch = scratch();
    let [node, port] = [r"a\u001b]0;x\u0007\u009b\r", r"p\u001b[2J\nforged"];
    let arcs = format!(
        r#"{{"name": "{port}", "to": "{node}", "upper": 5}}, {{"name": "q", "from": "{node}", "upper": 3}}"#
    );
    scratch.write("odd.json", format!(r#"{{"arcs": [{arcs}]}}"#));
    for arguments in [
        "type",
        "flow",
        "flow --json",
        "outages",
        "flow --at q=1",
        "flow --at r=1",
        "flow --without r",
    ] {
        let (text, ..) = run(&scratch, &format!("portflow {arguments} odd.json 2>&1"));
        assert!(!text.contains(|letter: char| letter.is_control() && letter != '\n'), "{text:?}");
        assert!(text.contains(r"\u001b") && !text.contains("\nforged"), "{arguments}: {text}");
    }
    assert_eq!(scratch.json("flow odd.json").1["arcs"][0]["to"], "a\u{1b}]0;x\u{7}\u{9b}\r");
}

#[test]
fn an_infeasible_answer_points_to_serve() {
    let (_, notes, code) = run(&scratch(), "portflow flow net.json --without hydro --without wind");
    assert!(code == Some(1) && notes.contains("`portflow serve`"), "{notes}");
}

#[test]
fn no_flow_passes_between_the_members_of_an_in_out_group() {
    let scratch = scratch();
    scratch.write("gap.csv", "name,from,to,upper\nwell,,a,9\n,a,b,2\ntap,b,,9\n");
    let most = |flags: &str| {
        scratch.json(&format!("flow gap.csv --through well {flags}")).1["value"].clone()
    };
    assert_eq!(most("--port g=a,b --at g=0"), 9);
    assert_eq!(most("--in-out g=a,b --at g.in=0 --at g.out=0"), 2);
    assert_eq!(most("--in-out g=a,b --at g.in=0 --at g.out=3"), 5);
}

#[test]
fn a_signal_leaves_no_temporary_file() {
    assert_ends_cleanly("INT", 2);
    // Where the tests run under `nohup`, a hangup must stay ignored.
    if !Command::new("sh").args(["-c", "kill -HUP $$"]).status().unwrap().success() {
        assert_ends_cleanly("HUP", 1);
    }
}

fn assert_ends_cleanly(signal: &str, number: i32) {
    use std::os::unix::process::ExitStatusExt;

    let scratch = scratch();
    let ports: String = (0..20).map(|port| format!("p{port},,hub,-1,1\n")).collect();
    scratch.write("star.csv", format!("name,from,to,lower,upper\n{ports}"));
    scratch.shell("mkdir out");
    let mut command = Command::new(BINARY);
    command.args(["type", "star.csv", "-o", "out/types.csv"]).current_dir(scratch.path(""));
    let mut child = command.stderr(Stdio::null()).spawn().unwrap();
    let files = || std::fs::read_dir(scratch.path("out")).unwrap().count();
    while files() == 0 && child.try_wait().unwrap().is_none() {
        std::thread::sleep(std::time::Duration::from_millis(1));
    }
    scratch.shell(&format!("kill -{signal} {}", child.id()));
    assert_eq!((child.wait().unwrap().signal(), files()), (Some(number), 0));
}

#[test]
fn decimals_round_every_form_of_a_result_but_a_saved_typing() {
    let scratch = scratch();
    scratch.write("third.csv", "from,to,capacity\n1/3,1.2345,2/3\n");
    scratch.write("nodes.csv", "node,x,y\n1/3,7.125,50\n1.2345,8,51\n");
    let run = |command: &str, flags: &str| {
        let ports = "third.csv nodes.csv --in a=1/3 --out b=1.2345";
        let output = scratch.shell(&format!("portflow {command} {ports} {flags}"));
        [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap())
    };
    let [table, notes] = run("flow", "-o - --output-format csv");
    assert!(table.contains(",2/3") && notes.contains("--decimals N rounds them"), "{table}{notes}");
    for form in ["", "--json", "-o - --output-format csv", "-o - --output-format geojson"] {
        let [result, notes] = run("flow", &format!("--decimals 2 {form}"));
        assert!(result.contains("0.67") && !result.contains("2/3"), "{result}");
        assert!(result.contains("1/3") && result.contains("1.2345"), "names stay: {result}");
        assert!(!notes.contains("fractions") && form.contains("geo") == result.contains("7.125"));
    }
    assert!(run("type", "--decimals 2 -o -")[0].contains("2/3"));
}

#[test]
fn a_name_cannot_reverse_the_text_of_a_terminal() {
    let scratch = scratch();
    scratch.write("turn.csv", "from,to,capacity\na,x\u{202e}y,1\nx\u{202e}y,b,much\u{202e}\n");
    scratch.write("fine.csv", "from,to,capacity\na,x\u{202e}y,1\nx\u{202e}y,b,2\n");
    for flags in ["turn.csv", "fine.csv", "fine.csv --json"] {
        let output = scratch.shell(&format!("portflow flow --in a --out b {flags}"));
        let shown = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        assert!(shown.contains("202e") && !shown.contains('\u{202e}'), "{shown}");
    }
}
