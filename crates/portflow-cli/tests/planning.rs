//! `serve`, `outages`, `cuts`, and what `flow` tells a planner.
#![cfg(unix)]

mod common;

use common::Scratch;
use portflow::Amount;
use serde_json::{Value, json};

const COUNTY: &str = "fixtures/county.json";

fn plain(scratch: &Scratch, arguments: &str) -> String {
    String::from_utf8(scratch.shell(&format!("portflow -q {arguments}")).stdout).unwrap()
}

fn column(rows: &Value, key: &str) -> Value {
    rows.as_array().unwrap().iter().map(|row| row[key].clone()).collect()
}

#[test]
fn serve_adds_up_every_island_and_exits_with_its_verdict() {
    let scratch = Scratch::new();
    let lost = "--without spur --without plant,mine --without mine,port --without wind,plant";
    let (code, result) = scratch.json(&format!("serve {COUNTY} {lost} --growth"));
    assert_eq!((code, &result["unserved"], &result["stranded"]), (1, &json!(37), &json!(15)));
    assert_eq!((&result["demand"], &result["growth"]), (&json!(117), &json!(0)));
    assert_eq!(column(&result["short"], "node"), json!(["mine", "village"]));
    let (code, result) = scratch.json(&format!("serve {COUNTY} --set spur=-12:12"));
    assert_eq!((code, &result["short"]), (0, &json!([])));
    let (code, result) = scratch.json(&format!("serve {COUNTY} --set spur=13:20"));
    assert_eq!((code, &result["feasible"]), (1, &json!(false)));
}

#[test]
fn every_kind_of_loss_has_its_own_fields() {
    let scratch = Scratch::new();
    let rows = |flags: &str, key: &str| {
        scratch.json(&format!("outages {COUNTY} --serve {flags}")).1[key].clone()
    };
    let groups = rows("--by AREA", "outages");
    assert_eq!(column(&groups, "group"), json!(["west", "east"]));
    assert_eq!(column(&groups, "unserved"), json!([97, 92]));
    let plain = scratch.transcript(&[&format!("outages {COUNTY} --serve --by area")]);
    assert!(plain.contains("without area west (3 nodes) : 97 unserved"), "{plain}");
    let producers = rows("--producers", "outages");
    assert_eq!(column(&producers, "supply"), json!(["plant", "wind", "turbine"]));
    assert_eq!(column(&producers, "unserved"), json!([82, 4, 12]));
    let spur = &rows("", "outages")[6];
    assert_eq!((&spur["unserved"], &spur["island"]), (&json!(12), &json!(["village"])));
    assert_eq!(column(&rows("--pairs --top 1", "pairs"), "arcs"), json!([[0, 1]]));
    assert_eq!(column(&rows("--upgrades", "upgrades"), "gain"), json!([4]));
}

#[test]
fn each_snapshot_is_served_and_each_loss_names_its_worst() {
    let scratch = Scratch::new();
    std::fs::create_dir(scratch.path("grid")).unwrap();
    for (file, text) in [
        ("buses", "name\na\nb\n"),
        ("lines", "name,bus0,bus1,s_nom\none,a,b,30\ntwo,a,b,20\n"),
        ("generators", "name,bus,p_nom\ncoal,a,100\n"),
        ("loads", "name,bus\ntown,b\n"),
        ("snapshots", "name\nnight\nnoon\ndusk\n"),
        ("loads-p_set", "name,town\nnight,10\nnoon,55\ndusk,40\n"),
    ] {
        scratch.write(&format!("grid/{file}.csv"), text);
    }
    let (code, result) = scratch.json("serve grid --supplies --snapshots --growth");
    assert_eq!((code, column(&result["results"], "unserved")), (1, json!([0, 5, 0])));
    assert_eq!(column(&result["results"], "growth"), json!([5, "10/11", 1.25]));
    let (_, result) = scratch.json("outages grid --supplies --snapshots --serve");
    assert_eq!(column(&result["outages"], "unserved"), json!([35, 25]));
    assert_eq!(column(&result["outages"], "snapshot"), json!(["noon", "noon"]));
}

#[test]
fn a_tolerance_forgives_rounding_and_no_more() {
    let scratch = Scratch::new();
    let check = |tolerance: &str| {
        let values = "hydro=66.67 wind=33.34 town=70 mill=30";
        scratch.json(&format!("check fixtures/valley.json {values} --tolerance {tolerance}")).0
    };
    assert_eq!(["0", "0.009", "0.01"].map(check), [1, 1, 0]);
}

/// The sum of the rows on the line that starts with `start`.
fn sum_of_rows(text: &str, start: &str) -> Option<Amount> {
    let line = text.lines().find_map(|line| line.strip_prefix(start))?;
    let signed = |row: &str| {
        let amount: Amount = row.rsplit_once('(')?.1.trim_end_matches(')').parse().unwrap();
        Some(if row.starts_with("less ") { -amount } else { amount })
    };
    Some(line.split(", ").filter_map(signed).sum())
}

#[test]
fn the_rows_of_a_bottleneck_add_up_to_the_answer() {
    let (scratch, mut checked) = (Scratch::new(), 0);
    for seed in 0..60 {
        let mut file = Vec::new();
        let network = portflow_testkit::awkward_of_size(seed, 5, 9, 3);
        portflow_io::write_network(&network, portflow_io::Format::Json, &mut file).unwrap();
        scratch.write("net.json", file);
        for (flag, start) in [("", "maximum: "), ("--min", "minimum: ")] {
            let text = plain(&scratch, &format!("flow net.json {flag}"));
            let Some(sum) = sum_of_rows(&text, "bottleneck: ") else { continue };
            let value = text.lines().find_map(|line| line.strip_prefix(start)).unwrap();
            assert_eq!(sum, value.parse::<Amount>().unwrap().abs(), "{text}");
            checked += 1;
        }
    }
    assert!(checked > 30, "{checked}");

    let lanes: String = (1..=100).map(|size| format!("s,t,{size}\n")).collect();
    scratch.write("lanes.csv", format!("from,to,capacity\n{lanes}"));
    let text = plain(&scratch, "flow lanes.csv --in s --out t");
    assert!(text.contains("37 others"), "{text}");
    assert_eq!(sum_of_rows(&text, "bottleneck: "), Some(5050.into()));
}

#[test]
fn a_path_names_its_port_at_the_end_where_the_flow_meets_it() {
    let scratch = Scratch::new();
    let paths = |supply: i32| {
        let nodes = format!(r#""nodes": [{{"id": "v", "supply": [{supply}, {supply}]}}]"#);
        let arcs = r#""arcs": [{"from": "u", "to": "v", "upper": 0}]"#;
        scratch.write("one.json", format!("{{{nodes}, {arcs}}}"));
        plain(&scratch, "flow one.json --port grid=v --paths").lines().last().unwrap().to_owned()
    };
    assert_eq!([3, -3].map(paths), ["3 : v -> grid", "3 : grid -> v"]);
}

#[test]
fn a_map_has_a_feature_for_each_arc_and_node() {
    let scratch = Scratch::new();
    scratch.shell(&format!("portflow serve {COUNTY} -o map.geojson"));
    let map: Value = serde_json::from_str(&scratch.read("map.geojson")).unwrap();
    let features = map["features"].as_array().unwrap();
    assert_eq!((&map["type"], features.len()), (&json!("FeatureCollection"), 14));
    let (spur, village) = (&features[6], &features[13]);
    assert_eq!(spur["geometry"]["coordinates"], json!([[6.5, 3.5], [8.5, 2.0]]));
    assert_eq!(spur["properties"]["in_cut"], true);
    assert_eq!(village["properties"]["unserved"], 4);
}

#[test]
fn a_person_sees_labels_and_only_real_arcs_and_is_told_what_is_wrong() {
    let scratch = Scratch::new();
    scratch.write(
        "towns.json",
        r#"{"nodes": [{"id": "1", "attributes": {"label": "Ash"}}, {"id": "2", "attributes": {"label": "Elm"}}],
            "arcs": [{"from": "3", "to": "1", "lower": -25000, "upper": 25000}, {"from": "2", "to": "3", "upper": 0},
                     {"from": "3", "to": "4", "upper": 90000}]}"#,
    );
    scratch.write("hours.csv", "town\n50\n");
    insta::assert_snapshot!(scratch.transcript(&[
        "flow towns.json --in west=1,2 --out 4 --paths",
        "outages towns.json --in west=1,2 --out 4",
        "outages towns.json --in west=1,2 --out 4 --nodes",
        "cuts towns.json",
        "cuts towns.json --tree",
        "flow towns.json --in 1 --out 4 -o map.geojson",
        "flow towns.json --all-cuts",
        "flow towns.json --in 1 --out 4 --top 3",
        "outages towns.json --producers",
        "outages towns.json --by area",
        "outages towns.json --top 3",
        "serve towns.json --snapshots",
        "outages fixtures/valley.json --assignments hours.csv",
        "serve fixtures/valley.json --assignments hours.csv --paths",
        "serve fixtures/valley.json --assignments hours.csv -o hours.csv",
        "check fixtures/valley.json town=1 --tolerance -1",
    ]));
}

#[test]
fn a_picture_has_the_pages_answer_under_its_title_and_scenario() {
    let scratch = Scratch::new();
    let picture = |command: &str| {
        scratch.shell(&format!("portflow {command} --title 'Winter peak' -o picture.svg"));
        scratch.read("picture.svg")
    };
    for (command, words) in [
        ("report fixtures/county.json", "Unserved: "),
        (
            "report fixtures/triangle.json --without import",
            "Without import · Transport model · Left out: reactance",
        ),
        ("serve fixtures/valley.json --at town=500", "Held at town=500"),
        ("flow fixtures/triangle.json --physics --min", "Least flow"),
        ("cost fixtures/triangle.json --physics", "dearest"),
        ("serve fixtures/island.json --series fixtures/island-day.csv", "demand of"),
        ("build fixtures/growth.json --survive 1", "to widen"),
    ] {
        let svg = picture(command);
        assert!(svg.contains(">Winter peak<") && svg.contains(words), "{command}: {svg}");
    }
    for line in [
        "cost fixtures/market.json --curve -o no.svg",
        "flow fixtures/valley.json --title x -o no.json",
    ] {
        assert_eq!(scratch.shell(&format!("portflow {line}")).status.code(), Some(2), "{line}");
    }
}

#[test]
fn a_report_opens_on_the_question_that_the_network_raises() {
    let scratch = Scratch::new();
    let opening = |arguments: &str| {
        let code =
            scratch.shell(&format!("portflow report {arguments} -o page.html")).status.code();
        let page = scratch.read("page.html");
        let (_, rest) = page.split_once(r#""opening":""#).unwrap();
        (code.unwrap(), rest.split('"').next().unwrap().to_owned())
    };
    for (arguments, code, subject) in [
        ("fixtures/valley.json", 0, "flow"),
        ("fixtures/valley.json --show demand", 0, "demand"),
        (COUNTY, 1, "demand"),
        ("fixtures/triangle.json --physics --show loadings", 0, "loadings"),
        ("fixtures/triangle.json --physics --set direct=-1:1", 1, "demand"),
        ("fixtures/valley.json --survive 0", 0, "guarantee"),
        ("fixtures/valley.json --survive 3", 1, "guarantee"),
        (
            "fixtures/town_net.tntp --demands fixtures/town_trips.tntp --objective system",
            0,
            "roads",
        ),
        ("fixtures/county.json --set spur=-12:12 --show prices", 0, "prices"),
        ("fixtures/valley.json --demands fixtures/valley-demands.csv", 0, "traffic"),
        ("fixtures/valley.json --demands fixtures/valley-demands.csv --scale 99", 1, "traffic"),
    ] {
        assert_eq!(opening(arguments), (code, subject.to_owned()), "{arguments}");
    }
    for flags in [
        "--show prices",
        "--show loadings",
        "--physics --survive 1",
        "--scale 2",
        "--show demand --set mill=0:9",
    ] {
        let output =
            scratch.shell(&format!("portflow report fixtures/valley.json {flags} -o no.svg"));
        assert_eq!((output.status.code(), scratch.path("no.svg").exists()), (Some(2), false));
    }
}
