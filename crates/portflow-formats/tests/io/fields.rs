//! The optional fields of arcs, nodes and supplies.

use portflow_formats::{Format, ReadOptions, write_network};
use portflow_graph::{Amount, Field, Interval, Network, Supply};

use crate::{assert_says, fields, outline, plain, read, read_files, remarks};

#[test]
fn every_kind_of_file_has_fields_by_their_names() {
    let files = [
        "from,to,capacity,Reactance (pu),Outage rate,reliable\na,b,5,0.25,2%,yes",
        "from;to;capacity;reactance;outage_rate (%);reliable\na;b;5;0,25;2;WAHR",
        r#"[{"from": "a", "to": "b", "cap": 5, "reactance": 0.25, "outage_rate": 0.02, "reliable": true}]"#,
        r#"{"arcs": [{"from": "a", "to": "b", "upper": 5, "reactance": "1/4", "outage_rate": 0.02, "reliable": true}]}"#,
        "a b {'capacity': 5, 'reactance': 0.25, 'outage_rate': 0.02, 'reliable': True}",
        "graph [ directed 1 node [ id 1 ] node [ id 2 ]
           edge [ source 1 target 2 capacity 5 reactance 0.25 outage_rate 0.02 reliable 1 ] ]",
    ];
    for text in files {
        let reading = read(text, &plain()).unwrap();
        assert_eq!(
            fields(reading.network()),
            "reactance 0.25, reliable 1, outage_rate 0.02",
            "{text}"
        );
        assert_eq!(remarks(&reading), "", "{text}");
    }
}

#[test]
fn an_option_names_another_column() {
    let table = "From Bus,To Bus,Rating,X,B\na,b,5,0.1,7";
    let unasked = read(table, &plain()).unwrap();
    assert_says(
        remarks(&unasked),
        "`X` looks like a reactance and was not used; --reactance uses it",
    );
    assert!(unasked.network().left_out().eq(["X"]));
    let asked = read(table, &plain().field(Field::Reactance, "x")).unwrap();
    assert_eq!((&*fields(asked.network()), asked.network().left_out().len()), ("reactance 0.1", 0));
    let error = read(table, &plain().field(Field::Efficiency, "eta")).unwrap_err();
    assert_says(error, "--efficiency `eta` names no field; there are `From Bus`");
}

#[test]
fn a_fault_in_a_field_stops_only_who_needs_it() {
    let table = "from,to,capacity,reactance,time\na,b,5,0.1,08:00\nb,c,5,high,09:00";
    let reading = read(table, &plain().arc_attributes()).unwrap();
    assert_eq!(fields(reading.network()), "; ");
    assert_eq!(reading.warnings().len(), 1);
    assert!(reading.network().left_out().eq(["reactance"]));
    assert_eq!(reading.network().arcs().next().unwrap().attribute("time"), Some("08:00"));
    assert_eq!(reading.require_fields(&[Field::Efficiency]), Ok(()));
    assert_says(reading.require_fields(&[Field::Reactance]).unwrap_err(), "file:3: `high`");
    assert_says(reading.require_fields(&[Field::Time]).unwrap_err(), "file:2: `08:00`");
    assert_says(read(table, &plain().field(Field::Reactance, "reactance")).unwrap_err(), "`high`");
}

#[test]
fn a_nodes_fields_belong_to_its_supply_and_not_to_its_demand() {
    let nodes = "node,supply_max,demand,outage_rate,reference\na,80,12,0.1,true\nb,,20,,";
    let files = [("arcs", "from,to,capacity\na,b,50"), ("nodes", nodes)];
    let network = read_files(&files, &plain().supplies()).unwrap().into_network();
    assert_eq!(outline(&network), "a>b [0, 50]; a [-12, 68]; b [-20, -20]");
    assert_eq!(fields(&network), "; a: reference 1; a: outage_rate 0.1");
    let (_, plant) = network.separate_supplies().next().unwrap();
    assert_eq!(plant.range().to_string(), "[0, 80]");

    let json = r#"{"arcs": [], "nodes": [{"id": "a", "supply": [0, 5], "outage_rate": 0.1}]}"#;
    assert_eq!(fields(read(json, &plain()).unwrap().network()), "a: outage_rate 0.1");
}

#[test]
fn a_two_way_port_that_is_drawn_outwards_turns_its_shift() {
    let table = "name,from,to,lower,upper,direction,shift,angle_max\np,a,,-1,1,both,0.5,2";
    assert_eq!(fields(read(table, &plain()).unwrap().network()), "shift -0.5, angle_min -2");
}

fn written(network: &Network, format: Format) -> (Network, String) {
    let mut bytes = Vec::new();
    let left_out = write_network(network, format, &mut bytes).unwrap();
    (read(bytes, &plain().costs()).unwrap().into_network(), left_out.join("\n"))
}

#[test]
fn every_field_is_written_and_read_back() {
    let mut builder = Network::builder();
    let arc = builder.arc("a", "b", -3..=5);
    builder.arc("b", "c", 0..=1);
    for (place, &field) in Field::ALL.iter().enumerate().filter(|it| *it.1 != Field::Reference) {
        let third = Amount::from(place as u64) / Amount::from(-3);
        builder.field(arc, field, if field == Field::Reliable { 1.into() } else { third });
    }
    let arcs_only = builder.clone().build().unwrap();
    assert_eq!(written(&arcs_only, Format::Csv), (arcs_only.clone(), String::new()));
    assert_says(written(&arcs_only, Format::Dimacs).1, "DIMACS leaves out `reactance`");

    builder.node_field("a", Field::Reference, 1);
    builder.separate_supply("a", Supply::new(Interval::ZERO).with_field(Field::RepairHours, 50));
    let network = builder.clone().build().unwrap();
    assert_eq!(fields(&written(&network, Format::GraphMl).0), fields(&network));

    builder.further_end(arc, "c", -2);
    builder.leave_out("committable");
    builder.leave_out_of_costs("start_up_cost");
    let network = builder.build().unwrap();
    assert_eq!(written(&network, Format::Json), (network.clone(), String::new()));
    let told = written(&network, Format::GraphMl).1;
    assert_says(&told, "leaves out `further_ends`");
    assert_says(&told, "`committable`, `start_up_cost`");
}

#[test]
fn messages_name_options_as_the_caller_spells_them() {
    let error = read("from,to\na,b", &ReadOptions::new()).unwrap_err();
    assert_says(
        &error,
        "name one with option `capacity`, or use option `default_capacity` set to N",
    );
    let error = error.spelled(|option, value| format!("{}={}", option.name(), value.unwrap_or("")));
    assert_says(error, "name one with capacity=, or use default_capacity=N");
}
