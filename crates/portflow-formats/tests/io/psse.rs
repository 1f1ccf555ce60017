//! PSS/E's RAW files.

use crate::{assert_says, fields, fixture, outline, plain, read};

#[test]
fn version_33_has_lines_transformers_and_supplies() {
    let network = read(fixture("grid33.raw"), &plain().supplies()).unwrap().into_network();
    let arcs = "1>2 [-100, 100]; 1>3 [-60, 60]; 2>2-3-4-T2 [-30, 30]; 3>2-3-4-T2 [-20, 20]; 4>2-3-4-T2 [-inf, inf]; 1>3 [0, 5]";
    let supplies = "1 [10, 80]; 2 [-1.5, -1.5]; 3 [-42.5, -42.5]; 4 [0, 12]";
    assert_eq!(outline(&network), format!("{arcs}; {supplies}"));
    let expected = [
        "reactance 0.002",
        // 0.2 on 100 MVA, times both windings' ratios
        "reactance 0.00231, shift 1.57079632679",
        "reactance 0.002; reactance 0.004; reactance 0.0066",
        "set_point 5",
        "1: reference 1; 1: set_point 35; 4: set_point 9",
    ];
    assert_eq!(fields(&network), expected.join("; "));
    assert_eq!(network.attribute(network.find_node("1").unwrap(), "name"), Some("ALDER, N/S"));
    let emergency = read(fixture("grid33.raw"), &plain().capacity("rateB")).unwrap();
    assert_says(outline(emergency.network()), "1>2 [-120, 120]; 1>3 [-70, 70]");
}

#[test]
fn later_versions_have_their_values_in_other_places() {
    let latest = fixture("grid35.raw");
    let earlier = latest
        .replace(", 35,", ", 34,")
        .replace("1.0,0,0,100", "1.0,0,100")
        .replace("0,0,0, 1.1", "0,0, 1.1");
    for text in [latest, earlier] {
        let network = read(text, &plain().supplies()).unwrap().into_network();
        let arcs = "1>2 [-100, 100]; 1>2 [-50, 50]; 1>2 [-70, 70]; 1>2 [-80, 80]";
        assert_eq!(outline(&network), format!("{arcs}; 1 [10, 80]; 2 [-36, -36]"));
        assert_says(
            fields(&network),
            "reactance 0.001; reactance 0.000001; reactance 0.00044; set_point 25;",
        );
        assert!(network.left_out().eq(["impedance_correction"]));
    }
}

#[test]
fn a_case_that_is_not_whole_is_refused() {
    let text = fixture("grid33.raw");
    let refusal = |text: &str| read(text, &plain()).unwrap_err();
    assert_says(refusal(&text[..text.find("1, 2,'B '").unwrap()]), "its branch data has no end");
    assert_says(refusal(&text[..text.find("121.0").unwrap()]), "file:24: this record lacks");
    assert_says(refusal(&text.replace("1,-2,", "1,-7,")), "file:20: there is no bus 7");
    assert_says(refusal(&text.replacen("0, 50.0", "1, 50.0", 1)), "only changes another case");
    assert_says(refusal(&text.replace(", 33,", ", 36,")), "versions 33 to 35");
    assert_says(refusal(&text.replace(", 33,", ", 30,")), "psse2mpc");
}
