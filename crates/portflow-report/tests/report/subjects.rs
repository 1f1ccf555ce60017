//! Demand, prices and traffic: what the page holds and what the pictures say.

use portflow::{Direction, Network, NodeId, Objective, Supply};
use portflow_report::{Report, ReportError, Subject};
use portflow_testkit::awkward;
use serde_json::{Value, json};

use crate::samples::{column, county, data, items, mill, report, routes, tolls, triangle};

/// A ranking's rows, each as its arc and its amount.
fn ranked(ranking: &Value) -> Value {
    items(&ranking["rows"]).iter().map(|row| json!([row["arc"], row["amount"]])).collect()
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
    let (service, view) = (&data["service"], &data["views"]["demand"]);
    assert_eq!(data["opening"], "demand");
    assert_eq!(data["views"]["flow"]["reason"], "witness");
    assert_eq!(service["short"], json!([{"node": 2, "demand": "12", "unserved": "4"}]));
    assert_eq!((&view["proof"], &service["growth"]), (&json!([1]), &json!("2/3")));
    assert_eq!(ranked(&service["outages"]), json!([[0, "32"], [2, "24"], [1, "12"]]));
    assert_eq!(ranked(&service["upgrades"]), json!([[1, "4"]]));
    assert_eq!(
        service["upgrades"]["rows"][0]["view"]["caption"],
        "The whole demand of 82 is served"
    );
}

/// The rankings come from one repaired flow, and each row's picture from a solve of its own.
#[test]
fn the_picture_of_an_outage_or_an_upgrade_adds_up_to_its_row() {
    let amount = |text: &Value| text.as_str().unwrap().parse::<portflow::Amount>().unwrap();
    let unserved = |row: &Value| -> portflow::Amount {
        row["view"]["unserved"].as_object().unwrap().values().map(amount).sum()
    };
    let mut rows = 0;
    let with_demand = |seed| {
        let mut builder = awkward(seed).into_builder();
        builder.separate_supply(NodeId::new(0), Supply::new((-6..=-5).try_into().unwrap()));
        builder.build().unwrap()
    };
    for network in (0..60).map(with_demand) {
        let service = &data(&report(&network))["service"];
        if service.is_null() {
            continue;
        }
        for row in items(&service["outages"]["rows"]) {
            assert_eq!(unserved(row), amount(&row["amount"]));
            rows += 1;
        }
        for row in items(&service["upgrades"]["rows"]) {
            assert_eq!(unserved(row) + amount(&row["amount"]), amount(&service["unserved"]));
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
    assert_eq!(data(&report(&builder.build().unwrap()))["views"]["demand"]["proof"], json!([0]));
}

#[test]
fn a_loss_that_only_strands_production_is_counted_but_not_ranked() {
    let mut builder = Network::builder();
    builder.port("grid", Direction::Both, "town", ..);
    builder.arc("wind", "town", 0..=9);
    builder.supply("wind", 5..=5);
    builder.supply("town", -5..=-5);
    let service = &data(&report(&builder.build().unwrap()))["service"];
    assert_eq!((&service["stranding"], &service["outages"]["count"]), (&json!(1), &json!(0)));
}

#[test]
fn prices_differ_across_a_congested_arc_by_what_a_unit_more_saves() {
    let network = county(15);
    let report = report(&network).showing(Subject::Prices).unwrap();
    assert!(["costs 1700", "price 50", "congested"].iter().all(|it| report.to_svg().contains(it)));
    let data = data(&report);
    assert_eq!(data["views"]["prices"]["prices"], json!(["10", "50", "50", "10"]));
    assert_eq!(ranked(&data["costs"]["congested"]), json!([[0, "40"]]));
}

#[test]
fn without_a_demand_the_greatest_flow_is_priced_and_has_its_curve() {
    let data = data(&report(&tolls()));
    let costs = &data["costs"];
    assert_eq!(data["views"]["prices"]["prices"][0], "0");
    assert_eq!((&costs["cost"], &costs["isMaximum"]), (&json!("22"), &json!(true)));
    assert_eq!(costs["curve"], json!([["0", "0"], ["4", "4"], ["10", "22"]]));
}

#[test]
fn a_cost_that_cannot_be_used_takes_only_the_prices_from_the_page() {
    let mut builder = mill().into_builder();
    let pays_both_ways = builder.arc("a", "b", -1..=1);
    builder.cost(pays_both_ways, portflow::Cost::per_unit(-1));
    let network = builder.build().unwrap();
    let data = data(&report(&network));
    assert!(data["costs"].is_null() && !data["typing"].is_null());
    assert!(data["omissions"][0].as_str().unwrap().starts_with("Prices are left out"));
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
    let view = &data["views"]["traffic"];
    assert_eq!(view["shares"], json!(["1/3", "5/6", "5/6", "0.3"]));
    assert_eq!((&view["loads"], &view["proof"]), (&json!("1336"), &json!([1, 2])));
    assert_eq!(view["labels"]["3"], "3 of 10, and 1 back");
    assert_eq!(ranked(&data["traffic"]["binding"]), json!([[2, "2/3"], [1, "1/3"]]));
    assert_eq!(column(&data["traffic"]["fullest"]["rows"], "arc"), json!([1, 2, 0, 3]));
}

#[test]
fn traffic_that_does_not_fit_is_over_its_bounds_or_falls_short() {
    let network = triangle();
    let page = |objective| data(&Report::of_routing(&network, &routes(objective, 8), "").unwrap());
    let (over, short) = (page(Objective::Utilisation), page(Objective::Throughput));
    assert_eq!(
        over["views"]["traffic"]["caption"],
        "The traffic does not fit: the peak load is 150%"
    );
    assert_eq!(over["traffic"]["overloaded"], 2);
    assert_eq!(short["views"]["traffic"]["caption"], "Delivered: 10 of 13");
    assert_eq!(short["views"]["traffic"]["unserved"], json!({"2": "3"}));
}
