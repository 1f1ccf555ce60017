//! GeoJSON's lines and points.

use crate::{assert_says, fields, outline, plain, read, remarks};

fn collection(features: &[(&str, &str, &str)]) -> String {
    let feature = |(kind, coordinates, properties): &(&str, &str, &str)| {
        let geometry = format!(r#"{{"type": "{kind}", "coordinates": {coordinates}}}"#);
        format!(r#"{{"type": "Feature", "geometry": {geometry}, "properties": {{{properties}}}}}"#)
    };
    let features: Vec<_> = features.iter().map(feature).collect();
    format!("{{\"type\": \"FeatureCollection\", \"features\": [\n{}]}}", features.join(",\n"))
}

#[test]
fn lines_that_name_their_ends_are_a_table_with_positions() {
    let text = collection(&[
        (
            "LineString",
            "[[7, 50], [7.5, 50], [8, 51, 120]]",
            r#""From Bus": 1, "To Bus": 2, "Rating": 175, "reactance": 0.1"#,
        ),
        ("Polygon", "[]", ""),
    ]);
    let reading = read(text, &plain()).unwrap();
    let network = reading.network();
    assert_eq!((&*outline(network), &*fields(network)), ("1>2 [-175, 175]", "reactance 0.1"));
    assert_eq!(network.position(network.find_node("2").unwrap()), Some([8.0, 51.0]));
    assert_says(remarks(&reading), "no lines or points were skipped");
}

#[test]
fn other_lines_meet_where_their_ends_do() {
    let text = collection(&[
        ("LineString", "[[7, 50], [8.0, 51]]", r#""capacity": 5"#),
        (
            "MultiLineString",
            "[[[8, 51], [8.5, 51]], [[8.5, 51], [9, 52]]]",
            r#""capacity": 3, "oneway": true"#,
        ),
        ("Point", "[7, 50]", r#""name": "mill", "supply_max": 4"#),
    ]);
    let reading = read(text, &plain()).unwrap();
    assert_eq!(outline(reading.network()), "mill>8 51 [-5, 5]; 8 51>9 52 [0, 3]; mill [0, 4]");
    assert_says(remarks(&reading), "lines are two-way");
}

#[test]
fn a_fault_names_its_feature() {
    let refusal = |feature| read(collection(&[feature]), &plain()).unwrap_err();
    assert_says(refusal(("LineString", "[[7, 50]]", "")), "file:2: a position is two numbers");
    assert_says(
        refusal(("LineString", "[[7, 50], [8, 50]]", r#""cap": "wide""#)),
        "file:2: `wide`",
    );
}
