//! Demand, prices and traffic: what the page holds and what the pictures say.

use portflow::{Amount, Cost, Direction, Network, NodeId, Objective, RouteQuery, Solver, Supply};
use portflow_report::{Report, ReportError, Subject};
use portflow_testkit::awkward;
use serde_json::{Value, json};

use crate::samples::{
    column, county, data, items, mill, panel, ranked, report, routes, tolls, triangle, view,
};

fn note<'a>(data: &'a Value, tab: &str, id: &str) -> &'a str {
    panel(data, tab, id)["note"].as_str().unwrap()
}

#[test]
fn an_infeasible_network_still_says_who_goes_short() {
    let network = county(8);
    let report = report(&network).showing(Subject::Demand).unwrap();
    assert!(report.witness().is_some());
    for text in [report.to_svg(), report.to_dot()] {
        assert!(text.contains("Unserved: 4 of a demand of 82") && text.contains("4 unserved"));
    }
    let data = data(&report);
    assert_eq!(data["opening"], "demand");
    assert_eq!(view(&data, "flow")["reason"], "witness");
    assert_eq!(view(&data, "demand")["proof"], json!([1]));
    assert_eq!(column(&panel(&data, "demand", "short")["rows"], "text"), json!(["4 of 12"]));
    assert!(note(&data, "demand", "short").contains("66.7% of every demand"));
    assert_eq!(ranked(panel(&data, "demand", "losses")), json!([[0, "32"], [2, "24"], [1, "12"]]));
    let cures = panel(&data, "demand", "cures");
    assert_eq!(ranked(cures), json!([[1, "+4"]]));
    assert_eq!(cures["rows"][0]["view"]["caption"], "The whole demand of 82 is served");
    assert!(note(&data, "prices", "unpriced").contains("The Demand tab says who goes short"));
}

#[test]
fn a_witness_of_one_shortfall_also_gives_the_whole() {
    let mut builder = Network::builder();
    builder.supply("east", -184..=-184);
    builder.supply("west", -20..=-20);
    assert!(
        report(&builder.build().unwrap())
            .to_dot()
            .contains("In the whole network, 204 goes unserved")
    );
}

#[test]
fn a_lack_of_production_is_not_blamed_on_arcs() {
    let mut builder = Network::builder();
    builder.supply("plant", 0..=3);
    builder.arc("plant", "town", -9..=9);
    builder.supply("town", -5..=-5);
    let data = data(&report(&builder.build().unwrap()));
    assert!(note(&data, "demand", "cures").contains("too little is produced"));
}

#[test]
fn a_large_price_zone_has_a_colour_of_its_own() {
    let mut builder = Network::builder();
    for (zone, price) in (1..=10).map(|price| (1, price)).chain([(100, 30), (100, 31)]) {
        let plant = format!("plant {price}");
        builder.separate_supply(
            &*plant,
            Supply::new((0..=999).try_into().unwrap()).costing(Cost::linear(price)),
        );
        for town in (0..zone).map(|town| format!("town {town} at {price}")) {
            builder.arc(&*plant, &*town, -9..=9);
            builder.supply(&*town, -1..=-1);
        }
    }
    let network = builder.build().unwrap();
    let svg = report(&network).showing(Subject::Prices).unwrap().to_svg();
    assert!([">price 30<", ">price 31<", "dearest, 31"].iter().all(|words| svg.contains(words)));
}

/// The rankings come from one repaired flow, and each row's picture from a solve of its own.
#[test]
fn the_picture_of_an_outage_or_an_upgrade_adds_up_to_its_row() {
    let amount = |text: &Value| {
        let first = text.as_str().unwrap().split(", and").next().unwrap();
        first.parse::<Amount>().ok()
    };
    let unserved = |view: &Value| -> Amount {
        let discs = items(&view["discs"]).iter().filter(|discs| discs["words"][1] == "unserved");
        discs.flat_map(|discs| items(&discs["nodes"])).map(|node| amount(&node[1]).unwrap()).sum()
    };
    let mut rows = 0;
    let with_demand = |seed| {
        let mut builder = awkward(seed).into_builder();
        builder.separate_supply(NodeId::new(0), Supply::new((-6..=-5).try_into().unwrap()));
        builder.build().unwrap()
    };
    for network in (0..60).map(with_demand) {
        let data = data(&report(&network));
        // The loss of a port that is itself a demand has no picture.
        let listed = |id| {
            let rows = panel(&data, "demand", id)["rows"].as_array().into_iter().flatten();
            rows.filter(|row| !row["view"].is_null())
        };
        for (row, figure) in listed("losses").filter_map(|row| Some((row, amount(&row["text"])?))) {
            assert_eq!(unserved(&row["view"]), figure);
            rows += 1;
        }
        for (row, gain) in listed("cures").filter_map(|row| Some((row, amount(&row["text"])?))) {
            assert_eq!(unserved(&row["view"]) + gain, unserved(view(&data, "demand")));
        }
    }
    assert!(rows > 10, "{rows}");
}

#[test]
fn an_output_that_goes_short_is_not_to_blame() {
    let mut builder = Network::builder();
    builder.supply("well", 0..=9);
    builder.arc("well", "town", 0..=3);
    builder.port("homes", Direction::Out, "town", 5..);
    assert_eq!(view(&data(&report(&builder.build().unwrap())), "demand")["proof"], json!([0]));
}

#[test]
fn a_loss_that_only_strands_production_says_so() {
    let mut builder = Network::builder();
    builder.port("grid", Direction::Both, "town", ..);
    builder.arc("wind", "town", 0..=9);
    builder.supply("wind", 5..=5);
    builder.supply("town", -5..=-5);
    let data = data(&report(&builder.build().unwrap()));
    assert_eq!(ranked(panel(&data, "demand", "losses")), json!([[1, "0, and 5 stranded"]]));
    assert!(
        note(&data, "demand", "losses")
            .starts_with("No single loss of an arc leaves demand unserved")
    );
}

#[test]
fn prices_differ_across_a_congested_arc_by_what_a_unit_more_saves() {
    let network = county(15);
    let report = report(&network).showing(Subject::Prices).unwrap();
    assert!(["costs 1700", "price 50", "congested"].iter().all(|it| report.to_svg().contains(it)));
    let data = data(&report);
    assert_eq!(view(&data, "prices")["prices"], json!(["10", "50", "50", "10"]));
    assert_eq!(ranked(panel(&data, "prices", "congested")), json!([[0, "40"]]));
}

#[test]
fn without_a_demand_the_greatest_flow_is_priced_and_has_its_curve() {
    let data = data(&report(&tolls()));
    assert_eq!(view(&data, "prices")["prices"][0], "0");
    assert_eq!(view(&data, "prices")["caption"], "The greatest flow, 10, costs 22 at its cheapest");
    assert_eq!(data["curve"], json!([["0", "0"], ["4", "4"], ["10", "22"]]));
}

#[test]
fn a_cost_that_cannot_be_used_takes_only_the_prices_from_the_page() {
    let mut builder = mill().into_builder();
    let pays_both_ways = builder.arc("a", "b", -1..=1);
    builder.cost(pays_both_ways, portflow::Cost::per_unit(-1));
    let network = builder.build().unwrap();
    let data = data(&report(&network));
    assert!(!data["typing"].is_null());
    assert!(note(&data, "prices", "unpriced").starts_with("Prices are left out"));
    assert!(report(&network).showing(Subject::Prices).is_err());
}

#[test]
fn a_subject_that_the_network_does_not_raise_is_refused() {
    let network = triangle();
    for subject in [Subject::Demand, Subject::Prices, Subject::Traffic] {
        let refusal = report(&network).showing(subject).unwrap_err();
        assert!(matches!(refusal, ReportError::NothingOn(lacking) if lacking == subject));
    }
    let refusal = Report::of_routing(&mill(), &routes(Objective::Utilisation, 4), "").unwrap_err();
    assert!(matches!(refusal, ReportError::OtherNetwork));
}

#[test]
fn traffic_is_coloured_by_the_fuller_direction() {
    let network = triangle();
    let report = Report::of_routing(&network, &routes(Objective::Utilisation, 4), "").unwrap();
    let svg = report.to_svg();
    assert!(
        ["fits, with a peak load of 83.3%", ">30%<", "sets the peak"]
            .iter()
            .all(|words| svg.contains(words))
    );
    let data = data(&report);
    let view = view(&data, "traffic");
    assert_eq!(view["tags"], json!({"0": "33.3%", "1": "83.3%", "2": "83.3%", "3": "30%"}));
    assert_eq!((&view["loads"], &view["proof"]), (&json!("1336"), &json!([1, 2])));
    assert_eq!(view["labels"]["3"], "3 of 10, and 1 back");
    assert_eq!(column(&panel(&data, "traffic", "upgrades")["rows"], "rank"), json!(["=1", "=1"]));
    assert_eq!(column(&panel(&data, "traffic", "fullest")["rows"], "arc"), json!([1, 2, 0, 3]));
}

#[test]
fn traffic_that_does_not_fit_is_over_its_bounds_or_falls_short() {
    let network = triangle();
    let page = |objective| data(&Report::of_routing(&network, &routes(objective, 8), "").unwrap());
    let (over, short) = (page(Objective::Utilisation), page(Objective::Throughput));
    assert_eq!(
        view(&over, "traffic")["caption"],
        "The traffic does not fit: the peak load is 150%"
    );
    assert!(note(&over, "traffic", "fullest").ends_with("Over 100%: 2 arcs."));
    assert_eq!(
        view(&short, "traffic")["caption"],
        "The traffic does not fit: 10 of 13 is delivered"
    );
    assert_eq!(view(&short, "traffic")["discs"][0]["nodes"], json!([[2, "3", 1.0]]));
}

#[test]
fn a_peak_just_over_the_bound_does_not_read_as_full() {
    let mut builder = Network::builder();
    builder.arc("a", "b", 0..=1_000_000);
    let network = builder.build().unwrap();
    let query = RouteQuery::default().demand(NodeId::new(0), NodeId::new(1), 1_000_001).gap(0);
    let routing = Solver::new().route(&network, &query).unwrap().into_result().unwrap();
    let svg = Report::of_routing(&network, &routing, "").unwrap().to_svg();
    assert!(svg.contains("does not fit: the peak load is 100.1%"));
}
