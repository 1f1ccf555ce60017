//! Costs and separate supplies, from each format that has them.

use portflow_formats::{ReadOptions, Reading};
use portflow_number::{Amount, Cost};

use crate::{assert_says, fixture, plain, read, remarks};

fn arc_costs(text: &str, options: &ReadOptions) -> Vec<Option<Cost>> {
    let reading = read(text, options).unwrap();
    reading.require_costs().unwrap();
    reading.network().arcs().map(|arc| arc.cost()).collect()
}

fn points<const N: usize>(points: [[&str; 2]; N]) -> Cost {
    Cost::points(points.map(|point| point.map(|it| it.parse::<Amount>().unwrap())))
}

/// Each supply's name and range, and its cost.
fn supplies(reading: &Reading) -> Vec<(String, Option<Cost>)> {
    let supplies = reading.network().separate_supplies().map(|(_, supply)| {
        (format!("{} {}", supply.name().unwrap_or(""), supply.range()), supply.cost().cloned())
    });
    supplies.collect()
}

fn case_with(gencost: &str) -> Reading {
    let text = format!("{}mpc.gencost = [{gencost}];", fixture("valley.m"));
    read(text, &plain().supplies().costs()).unwrap()
}

#[test]
fn every_format_with_costs_gives_them() {
    let files = [
        "from,to,upper,Cost (EUR)\na,b,5,3",
        r#"{"arcs": [{"from": "a", "to": "b", "upper": 5, "cost": 3}]}"#,
        r#"[{"from": "a", "to": "b", "upper": 5, "cost": 3}]"#,
        "a b {'capacity': 5, 'cost': 3}",
        "p min 2 1\na 1 2 0 5 3",
        "<NUMBER OF LINKS> 1\n<END OF METADATA>\n1 2 5 9 3 0.15 4 0 0 1 ;",
        "graph [ node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 capacity 5 cost 3 ] ]",
        "@nodes\nlabel\n0\n1\n@arcs\n\t\tcapacity cost\n0 1 5 3",
    ];
    for text in files {
        assert_eq!(arc_costs(text, &plain().costs()), [Some(Cost::per_unit(3))], "{text}");
        assert!(read(text, &plain()).unwrap().network().arcs().all(|arc| arc.cost().is_none()));
    }
    let paths = plain().default_capacity(1).costs();
    assert_eq!(arc_costs("p sp 2 1\na 1 2 3", &paths), [Some(Cost::per_unit(3))]);
    assert_eq!(arc_costs("p min 2 1\na 1 2 -5 5 3", &plain().costs()), [Some(Cost::linear(3))]);
}

#[test]
fn json_has_back_costs_and_functions() {
    let text = r#"{"arcs": [
        {"from": "a", "to": "b", "lower": -5, "upper": 5, "cost": 3, "back_cost": 1},
        {"from": "a", "to": "b", "upper": 5, "cost": {"points": [[0, 0], [1, 2], [2, 7]]}},
        {"from": "a", "to": "b", "upper": 5, "cost": {"quadratic": 2, "constant": 1}}]}"#;
    let expected = [
        Cost::two_way(3, 1),
        points([["0", "0"], ["1", "2"], ["2", "7"]]),
        Cost::quadratic(2, 0, 1),
    ];
    assert_eq!(arc_costs(text, &plain().costs()), expected.map(Some));
}

#[test]
fn a_file_without_costs_lists_its_fields() {
    let text = "from,to,upper,weight\na,b,5,3";
    assert_says(read(text, &plain().costs()).unwrap().require_costs().unwrap_err(), "`weight`");
    assert_eq!(arc_costs(text, &plain().cost("Weight")), [Some(Cost::per_unit(3))]);
    let misspelt = read(text, &plain().cost("wieght")).unwrap();
    assert_says(misspelt.require_costs().unwrap_err(), "did you mean `weight`?");
}

#[test]
fn a_faulty_cost_stops_only_those_who_need_it() {
    let reading = read("from,to,upper,cost\na,b,5,3\nb,c,5,dear", &plain().costs()).unwrap();
    assert_eq!(reading.require_costs().unwrap_err().line(), Some(3));
    assert!(reading.network().arcs().all(|arc| arc.cost().is_none()));
}

#[test]
fn a_bus_keeps_its_loads_and_generators_apart() {
    let reading = case_with("2 0 0 3 0.5 20 100; 2 0 0 2 1 0 0");
    let expected = [
        ("gen 1 [10, 80]", Some(Cost::quadratic("0.5".parse::<Amount>().unwrap(), 20, 100))),
        ("load [-2.5, -2.5]", None),
        ("load [-40, -40]", None),
    ];
    assert_eq!(supplies(&reading), expected.map(|(name, cost)| (name.to_owned(), cost)));
    let cubic = case_with("2 0 0 4 1 1 1 1; 2 0 0 2 1 0 0 0");
    assert_says(cubic.require_costs().unwrap_err(), "degree 2");
}

#[test]
fn only_rounding_is_forgiven_a_piecewise_cost() {
    let rounded = case_with("1 0 0 4 10 1000 40 2000.0001 70 3000 80 4000");
    let hull = points([["10", "1000"], ["70", "3000"], ["80", "4000"]]);
    assert_eq!(supplies(&rounded)[0].1, Some(hull));
    assert_says(remarks(&rounded), "gen 1 is not convex");
    let concave = case_with("1 0 0 3 10 1000 40 2001 70 3000");
    let stated = points([["10", "1000"], ["40", "2001"], ["70", "3000"]]);
    assert_eq!(supplies(&concave)[0].1, Some(stated));
    assert_eq!(remarks(&concave), "");
}

#[test]
fn separate_supplies_must_add_up() {
    let node = |total: &str| {
        let text = format!(
            r#"{{"nodes": [{{"id": "a", "supply": {total}, "supplies": [
                {{"name": "mill", "supply": [0, 9], "supply_cost": 4}}, {{"supply": -2}}]}}],
                "arcs": [{{"from": "a", "to": "b", "upper": 1}}]}}"#
        );
        read(text, &plain().costs())
    };
    let expected =
        [("mill [0, 9]".to_owned(), Some(Cost::linear(4))), (" [-2, -2]".to_owned(), None)];
    assert_eq!(supplies(&node("[-2, 7]").unwrap()), expected);
    assert_says(node("[0, 7]").unwrap_err(), "add up to [-2, 7]");
}
