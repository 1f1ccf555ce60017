//! Costs, supplies, attributes and marks in written files, and what other programs need of those files.

use portflow_formats::{Format, ReadOptions, Source, read_network, write_network};
use portflow_graph::{Amount, Cost, Direction, Interval, Network, Supply};

fn written(network: &Network, format: Format) -> (String, Vec<String>) {
    let mut bytes = Vec::new();
    let left_out = write_network(network, format, &mut bytes).unwrap();
    (String::from_utf8(bytes).unwrap(), left_out)
}

fn read(text: &str) -> Network {
    let options = ReadOptions::new().costs().arc_attributes();
    read_network([Source::bytes("file", text)], &options).unwrap().into_network()
}

fn third(count: i32) -> Amount {
    Amount::from(count) / Amount::from(3)
}

/// Arcs with every shape of cost.
fn costly() -> Network {
    let mut builder = Network::builder();
    let points = Cost::points([[0.into(), 0.into()], [third(1), 2.into()]]);
    let costs =
        [Cost::per_unit(third(2)), Cost::linear(4), Cost::quadratic(1, third(1), 5), points];
    for cost in costs {
        let arc = builder.arc("a", "b", Interval::new(third(-7), third(8)).unwrap());
        builder.cost(arc, cost);
    }
    let arc = builder.arc("b", "a", -5..=-2);
    builder.arc_attribute(arc, "owner", "=A & \"B\"");
    builder.arc_attribute(arc, "slope", "-2.5");
    let port = builder.port("tie", Direction::Both, "a", -1..=3);
    builder.cost(port, Cost::two_way(1, 2));
    builder.build().unwrap()
}

#[test]
fn costs_and_attributes_come_back() {
    for format in [Format::Json, Format::Csv, Format::GraphMl] {
        let (text, left_out) = written(&costly(), format);
        assert_eq!((read(&text), left_out), (costly(), Vec::new()), "{text}");
    }
}

#[test]
fn separate_supplies_and_marks_come_back() {
    let mut builder = costly().into_builder();
    let range = |lower: i32, upper| Supply::new(Interval::new(lower.into(), third(upper)).unwrap());
    builder.separate_supply("a", range(-4, -12).named("load"));
    builder.separate_supply("a", range(0, 10).costing(Cost::quadratic(1, 2, 3)));
    builder.separate_supply("b", range(0, 9).costing(Cost::linear(third(1))));
    builder.mark_hub("hub");
    let arc = builder.arc("hub", "a", 0..);
    builder.mark_added(arc);
    let network = builder.build().unwrap();
    for format in [Format::Json, Format::GraphMl] {
        let (text, _) = written(&network, format);
        assert_eq!(read(&text), network, "{text}");
    }
    let (json, _) = written(&network, Format::Json);
    assert!(
        json.contains(
            r#""supply": [-4, "-2/3"], "supplies": [{"name": "load", "supply": [-4, -4]}"#
        )
    );
}

#[test]
fn an_attribute_that_would_change_an_arc_is_left_out() {
    let mut builder = Network::builder();
    let arc = builder.arc("a", "b", 0..=5);
    for key in ["active", "capacity", "cost", "owner"] {
        builder.arc_attribute(arc, key, "0");
    }
    let network = builder.build().unwrap();
    let (text, left_out) = written(&network, Format::Csv);
    assert_eq!(text, "name,from,to,lower,upper,owner\n,a,b,0,5,0\n");
    assert_eq!(left_out, ["CSV leaves out the arc attributes `active`, `capacity`, `cost`"]);
    let back = read(&written(&network, Format::GraphMl).0);
    assert_eq!((back.arc(arc).bounds(), back.has_costs()), (network.arc(arc).bounds(), false));
}

#[test]
fn graphml_has_plain_numbers_and_an_edge_each_way() {
    let (text, _) = written(&read("from,to,lower,upper\na,b,-4,1/3"), Format::GraphMl);
    assert!(text.contains(r#"attr.name="capacity" attr.type="double""#));
    assert!(text.contains(r#"<data key="capacity">0.3333333333333333</data>"#));
    assert!(text.contains(r#"<edge source="b" target="a"><data key="capacity">4</data>"#));
}

#[test]
fn dimacs_has_one_source_and_one_sink() {
    let network = read("name,from,to,upper\nx,,1,inf\ny,,2,3\n,1,3,4\n,2,3,inf\nz,3,,inf");
    let (text, _) = written(&network, Format::Dimacs);
    let problem: Vec<_> = text.lines().filter(|line| !line.starts_with('c')).collect();
    assert_eq!(
        problem,
        ["p max 5 5", "n 4 s", "n 5 t", "a 4 1 8", "a 4 2 3", "a 1 3 4", "a 2 3 8", "a 3 5 8"]
    );
    assert_eq!(written(&read(&text), Format::Csv), written(&network, Format::Csv));
}

#[test]
fn dimacs_warns_of_what_other_programs_will_miss() {
    let remarks = |rows| written(&read(&format!("name,from,to,upper\n{rows}")), Format::Dimacs).1;
    assert_eq!(
        remarks("x,,1,5\n,1,2,4"),
        ["there is no `out` port, so the DIMACS sink has no arcs"]
    );
    assert!(remarks(",1,2,4")[0].ends_with("no source and no sink"));
    assert!(remarks("x,,1,inf\ny,1,,inf")[0].starts_with("the flow is unbounded"));
}

#[test]
fn dimacs_keeps_all_the_costs_or_none() {
    let dimacs = |rows| {
        written(&read(&format!("from,to,lower,upper,cost,back_cost\n{rows}")), Format::Dimacs)
    };
    assert_eq!(
        dimacs("1,2,-3,4,5,-2"),
        ("p min 2 2\na 1 2 0 4 5\na 2 1 0 3 -2\n".to_owned(), Vec::new())
    );
    for rows in ["1,2,0,4,5,\n1,2,0,4,0.5,", "1,2,-3,4,-1,"] {
        let (text, left_out) = dimacs(rows);
        assert!(
            text.lines().skip(1).all(|line| line.ends_with(" 0")) && left_out.len() == 1,
            "{text}"
        );
    }
}

#[test]
fn files_from_the_first_release_read_as_they_did() {
    let dimacs = "p max 3 2\nc portflow port 1 \"x\"\nn 1 s\nn 2 s\nn 3 t\na 1 3 4\na 2 3 3\n";
    let expected =
        "name,from,to,lower,upper\nx,,1,0,inf\n2,,2,0,inf\n3,3,,0,inf\n,1,3,0,4\n,2,3,0,3\n";
    assert_eq!(written(&read(dimacs), Format::Csv).0, expected);
    let graphml = r#"<graphml><key id="lower" for="edge" attr.name="lower" attr.type="string"/>
        <key id="capacity" for="edge" attr.name="capacity" attr.type="string"/>
        <graph edgedefault="directed"><node id="a"/><node id="b"/><edge source="a" target="b">
        <data key="lower">-1/3</data><data key="capacity">Infinity</data></edge></graph></graphml>"#;
    assert_eq!(written(&read(graphml), Format::Csv).0, "name,from,to,lower,upper\n,a,b,-1/3,inf\n");
}
