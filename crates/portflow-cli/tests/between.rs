//! `flow --between`: each way to list pairs, and each refusal.

mod common;

use common::Scratch;
use serde_json::json;

fn with_network() -> Scratch {
    let scratch = Scratch::new();
    scratch.write("net.csv", "from,to,lower,upper\nu,v,-2,5\nv,=w,0,3.5\nu,=w,0,1/3\n");
    scratch
}

#[test]
fn pairs_keep_their_order_and_repeats_however_they_are_listed() {
    let scratch = with_network();
    let rows = [("u", "v", json!(5)), ("v", "u", json!(2)), ("u", "=w", json!("23/6"))];
    let rows = rows.iter().chain(&rows[..1]);
    let rows: Vec<_> =
        rows.map(|(from, to, value)| json!({"from": from, "to": to, "value": value})).collect();
    for (name, text) in [
        ("header.csv", "from,to\nu,v\nv,u\nu,=w\nu,v\n"),
        ("bare.csv", "u,v\nv,u\nu,=w\nu,v\n"),
        ("bare.txt", "# pairs\nu v\nv u\n\nu =w\nu v"),
        ("sheet.csv", "Study\r\nNote;Target;Source\r\nx;v;u\r\n;u;v\r\n;=w;u\r\n;v;u\r\n;;\r\n"),
    ] {
        scratch.write(name, text);
        let found = scratch.json(&format!("flow net.csv --between {name}"));
        assert_eq!(found, (0, json!({"flows": rows})), "{name}");
    }
}

#[test]
fn trips_start_and_end_at_zones_and_do_not_pass_through_them() {
    let scratch = Scratch::new();
    let links = [(1, 2, 50), (2, 3, 50), (1, 4, 7), (4, 3, 9)];
    let links =
        links.map(|(from, to, capacity)| format!("{from} {to} {capacity} 1 1 0.15 4 0 0 1 ;\n"));
    let head =
        "<NUMBER OF ZONES> 3\n<NUMBER OF NODES> 4\n<FIRST THRU NODE> 4\n<NUMBER OF LINKS> 4\n";
    scratch.write("net.tntp", format!("{head}<END OF METADATA>\n{}", links.concat()));
    scratch.write("trips.tntp", "<NUMBER OF ZONES> 3\n<END OF METADATA>\nOrigin 1\n1 : 4; 2 : 1; 3 : 1;\nOrigin 2\n3 : 0;\n");
    let rows = json!([{"from": "1", "to": "2", "value": 50}, {"from": "1", "to": "3", "value": 7}]);
    assert_eq!(scratch.json("flow net.tntp --between trips.tntp").1["flows"], rows);
}

#[test]
fn faults_are_placed_and_names_stay_text() {
    let scratch = with_network();
    scratch.write("pairs.csv", "from,to\nu,=w\nv,v\n");
    scratch.write("typo.csv", "u,vv\nv,u\n");
    scratch.write("gap.csv", "from,to\nu,v\nu,\n");
    scratch.write("nodes.csv", "u\nv\n");
    scratch.write("none.csv", "from,to\n");
    insta::assert_snapshot!(scratch.transcript(&[
        "flow net.csv --between pairs.csv",
        "flow net.csv --between pairs.csv -o - --output-format csv",
        "flow net.csv --between none.csv",
        "flow net.csv --between typo.csv",
        "flow net.csv --between gap.csv",
        "flow net.csv --between nodes.csv",
        "flow net.csv --between pairs.csv --set 'u->v=1:5'",
        "flow net.csv --between pairs.csv -o pairs.csv",
    ]));
}
