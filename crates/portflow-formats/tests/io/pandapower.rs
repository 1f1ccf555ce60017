//! pandapower's JSON and workbooks.

use portflow_graph::{Cost, Field};

use crate::workbooks::workbook;
use crate::{assert_says, fields, fixture, outline, plain, read, remarks};

#[test]
fn branches_have_the_reactances_of_its_dc_power_flow() {
    // From the branch matrix of pandapower 3.1's `rundcpp`: x times the tap over the base, and the shift.
    let expected = [
        ("main", 0.0004958677686, 0.0),
        ("trafo 0", 0.001716073561, 0.02014116993),
        ("trafo 1", 0.003998199595, -0.01745329252),
        ("trafo3w 0 hv", 0.00337543565, 0.0),
        ("trafo3w 0 mv", -0.0006103482088, 0.0),
        ("trafo3w 0 lv", 0.004329542762, 0.0),
        ("impedance 0", 0.005, 0.0),
        ("coupler", 0.0, 0.0),
    ];
    let network = read(fixture("grid_pandapower.json"), &plain()).unwrap().into_network();
    for (name, reactance, shift) in expected {
        let arc = network.arcs().find(|arc| arc.name() == Some(name)).unwrap();
        let value = |field| arc.field(field).map_or(0.0, |value| value.to_f64());
        assert!(arc.field(Field::Reactance).is_some(), "{name}");
        assert!(
            (value(Field::Reactance) - reactance).abs() < 1e-11,
            "{name}: {}",
            value(Field::Reactance)
        );
        assert!((value(Field::Shift) - shift).abs() < 1e-10, "{name}");
    }
    assert_says(fields(&network), "efficiency 0.98, fixed_loss 0.1, set_point 5");
    assert_eq!(network.position(network.find_node("1").unwrap()), Some([8.0, 50.5]));
}

#[test]
fn ratings_are_in_mw_and_what_is_out_carries_nothing() {
    let reading = read(fixture("grid_pandapower.json"), &plain().supplies().costs()).unwrap();
    let (network, arcs) = (reading.network(), outline(reading.network()));
    // Behind an open switch, at a dead bus, and out of service itself
    assert_says(
        &arcs,
        "0>1 [-152.420471066, 152.420471066]; 0>1 [0, 0]; 1>6 [-95.2627944163, 95.2627944163]; 6>7 [0, 0]; 0>6 [0, 0]; 0>2 [-80, 80]",
    );
    assert!(
        arcs.ends_with("0 [-inf, inf]; 2 [1, 1]; 3 [-30, -30]; 4 [1, 9]; 5 [-8, -2]"),
        "{arcs}"
    );
    let cost = |name| {
        network.separate_supplies().find(|it| it.1.name() == Some(name)).unwrap().1.cost().cloned()
    };
    let points = [[1, 10], [5, 50], [9, 210]].map(|point| point.map(Into::into));
    assert_eq!(cost("gen 0"), Some(Cost::points(points)));
    assert_eq!(cost("load 2"), Some(Cost::linear(50)));
}

#[test]
fn a_workbook_is_read_whole_and_a_capacity_in_ka_keeps_to_its_lines() {
    let book = workbook(&[
        ("trafo", ",hv_bus,lv_bus,sn_mva,vk_percent\n0,1,2,40,10"),
        ("line", ",from_bus,to_bus,length_km,x_ohm_per_km,max_i_ka\n0,0,1,2,0.5,1"),
        ("bus", ",vn_kv\n0,10\n1,10\n2,0.4"),
    ]);
    let whole = read(&*book, &plain()).unwrap().into_network();
    assert_eq!(outline(&whole), "0>1 [-17.3205080757, 17.3205080757]; 1>2 [-40, 40]");
    assert_eq!(fields(&whole), "reactance 0.01; reactance 0.0025");
    let lines = read(book, &plain().capacity("max_i_ka")).unwrap();
    assert_eq!(outline(lines.network()), "0>1 [-1, 1]");
    assert_says(remarks(&lines), "`trafo` was left out");
}

#[test]
fn a_fault_names_its_table_and_row() {
    let book = workbook(&[("bus", ",vn_kv\n0,10"), ("line", ",from_bus,to_bus,max_i_ka\n0,0,4,1")]);
    assert_says(read(book, &plain()).unwrap_err(), "file [line]:2: there is no bus `4`");
    let text = fixture("grid_pandapower.json");
    assert_says(read(&text[..text.len() / 2], &plain()).unwrap_err(), "ends too soon");
}

#[test]
fn a_dc_line_runs_as_its_setting_says_and_a_loading_of_zero_closes_nothing() {
    let book = workbook(&[
        ("bus", ",vn_kv\n0,10\n1,10"),
        ("trafo", ",hv_bus,lv_bus,sn_mva,vk_percent,max_loading_percent\n0,0,1,40,10,0"),
        ("dcline", ",from_bus,to_bus,p_mw,max_p_mw,loss_percent\n0,0,1,-5,8,10"),
    ]);
    let network = read(book, &plain()).unwrap().into_network();
    assert_eq!(outline(&network), "0>1 [-40, 40]; 1>0 [0, 8]");
    assert_says(fields(&network), "efficiency 0.9");
}
