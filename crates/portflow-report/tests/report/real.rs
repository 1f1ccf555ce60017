//! What networks from real files have: groups, labels, long numbers and lopsided cuts.

use portflow::{Direction, Network, NodeId};
use portflow_testkit::Shape;
use serde_json::json;

use crate::samples::{column, data, items, mill, panel, ranked, report, towns};

#[test]
fn a_group_is_a_stub_at_each_member() {
    let network = towns();
    let report = report(&network);
    let data = data(&report);
    let stubs = &items(&data["arcs"])[5..];
    let stubs: Vec<_> =
        stubs.iter().map(|arc| json!([arc["kind"], arc["node"], arc["port"]])).collect();
    let expected = json!([
        ["port", 0, 0],
        ["port", 1, 0],
        ["port", 3, 1],
        ["port", 4, 1],
        ["hidden", 5, null],
        ["hidden", 6, null]
    ]);
    assert_eq!(json!(stubs), expected);
    assert_eq!(column(&data["nodes"], "hidden"), json!([null, null, null, null, null, true, true]));
    assert_eq!(report.to_svg().matches(">west</text>").count(), 2);
    let dot = report.to_dot();
    assert!(!dot.contains("n5") && !dot.contains("n6") && dot.contains("n3 -> p7"), "{dot}");
}

#[test]
fn a_hub_that_has_a_link_of_its_own_is_drawn() {
    let mut builder = towns().into_builder();
    builder.arc("3", "west", 0..=1);
    let data = data(&report(&builder.build().unwrap()));
    assert_eq!(column(&data["nodes"], "hidden"), json!([null, null, null, null, null, null, true]));
}

#[test]
fn pictures_have_labels_and_short_numbers() {
    let network = towns();
    let report = report(&network);
    for text in [report.to_svg(), report.to_dot()] {
        assert!(
            ["Cedar", "Greatest flow: 12G", "7G of 7G"].iter().all(|words| text.contains(words))
        );
    }
}

#[test]
fn only_real_arcs_are_lost_or_upgraded() {
    let data = data(&report(&towns()));
    assert_eq!(column(&panel(&data, "flow", "outages")["rows"], "arc"), json!([1, 2, 4]));
    let upgrades = &panel(&data, "flow", "upgrades")["rows"];
    assert_eq!(column(upgrades, "arc"), json!([4, 1]));
    assert_eq!(column(upgrades, "text"), json!(["+∞", "+1G"]));
    assert_eq!(upgrades[1]["view"]["caption"], "Greatest flow: 13G");
}

#[test]
fn the_upgrade_of_a_capacity_is_its_nodes() {
    let mut builder = mill().into_builder();
    builder.node_capacity("a", 8);
    let data = data(&report(&builder.build().unwrap()));
    let upgrades = &panel(&data, "flow", "upgrades")["rows"];
    assert_eq!((column(upgrades, "node"), column(upgrades, "text")), (json!([0]), json!(["+3.5"])));
    assert_eq!(upgrades[0]["view"]["caption"], "Greatest flow: 11.5");
}

#[test]
fn the_losses_that_leave_no_flow_are_ranked_before_the_list_is_cut() {
    let mut builder = Network::builder();
    builder.port("feed", Direction::In, "root", 0..);
    for leaf in 1..=1200 {
        let demand = if leaf > 1198 { leaf } else { 1 };
        builder.arc("root", format!("leaf {leaf}"), 0..);
        builder.supply(format!("leaf {leaf}"), -demand..=-demand);
    }
    let data = data(&report(&builder.build().unwrap()));
    let fatal = panel(&data, "flow", "fatal");
    assert_eq!(
        items(&ranked(fatal))[..3],
        [json!([0, "3597"]), json!([1200, "1200"]), json!([1199, "1199"])]
    );
    assert_eq!(items(&column(&fatal["rows"], "rank"))[2..5], ["3", "=4", "=4"]);
    assert_eq!(fatal["foot"], "The first 20 of 1201. Tied with the last row: 1181 more.");
}

#[test]
fn long_names_that_start_alike_stay_apart() {
    let mut builder = Network::builder();
    let name =
        |middle| format!("Substation of the northern district {middle}, second busbar at 380 kV");
    builder.arc(name("Alpha"), name("Beta"), 0..=1);
    let svg = report(&builder.build().unwrap()).to_svg();
    assert!(
        svg.contains("Substati…Alpha, second") && svg.contains("Substati…Beta, second"),
        "{svg}"
    );
}

#[test]
fn a_cut_beside_the_sink_shades_the_sink() {
    let mut builder = Shape::strip(1, 12).lines(0);
    builder.port("s", Direction::In, NodeId::new(0), 0..);
    builder.arc(NodeId::new(11), "end", 0.0..=0.001);
    builder.port("t", Direction::Out, "end", 0..);
    let network = builder.build().unwrap();
    let report = report(&network);
    assert_eq!(report.to_dot().matches("#ffe3a3").count(), 1);
    assert!(report.to_svg().contains("beyond the bottleneck"));
}
