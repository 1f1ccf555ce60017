//! What each format means.

use portflow_formats::{Domain, Source, read_network};

use crate::{arcs, fixture, fixture_path, plain, read};

#[test]
fn each_fixture_has_the_arcs_that_it_spells() {
    let expected = [
        (
            "valley.json",
            "in feed >Dam [0, inf]; Dam>Mühle [-1200.5, 1200.5]; Dam>Town [0, 100/3]; both tie >Town [-20, 5]; Mühle [-3, -1]",
        ),
        (
            "lines.csv",
            "Dam>Mühle [-1200.5, 1200.5]; Dam>Town [-30, 30]; Mühle>Town [-12.25, 12.25]",
        ),
        (
            "valley.max",
            "in 1 >1 [0, inf]; out 3 3> [0, inf]; 1>2 [0, 1200]; 1>3 [0, 30]; 2>3 [0, 12]",
        ),
        ("valley.min", "1>2 [5, 1200]; 1>3 [0, 30]; 2>3 [0, 12]; 1 [40, 40]; 3 [-40, -40]"),
        ("valley.m", "1>2 [-inf, inf]; 1>3 [-30, 30]; 2>3 [-50/3, 50/3]; 1>3 [-4, 9]"),
        ("valley.graphml", "0>1 [-1200.5, 1200.5]; 0>2 [-30, 30]; 1>2 [0, 12.25]"),
        ("valley.gml", "0>1 [-1200.5, 1200.5]; 0>2 [-30, 30]; 1>2 [-12.25, 12.25]"),
        (
            "valley.net",
            "in well >well [5, 75.5]; out town town> [0, 36]; well>Mühle [-110, 110]; Mühle>town [0, 60]",
        ),
        ("valley_node_link.json", "Dam>Mühle [0, 1200.5]; Dam>3 [0, 30]; Mühle>3 [0, 12.25]"),
    ];
    for (name, outline) in expected {
        assert_eq!(arcs(&fixture(name), &plain()), outline, "{name}");
    }
}

#[test]
fn summaries_say_what_was_understood() {
    let lines = crate::NETWORKS.map(|name| {
        let reading = read(fixture(name), &plain()).unwrap();
        format!("{name}: {} ({:?}) {:?}", reading.summary(), reading.domain(), reading.warnings())
    });
    insta::assert_snapshot!(lines.join("\n"));
}

#[test]
fn nodes_keep_their_details() {
    let details = [
        ("valley.json", "Dam", Some([0.0, 2.0]), "area", Some("hills")),
        ("valley.m", "2", None, "name", Some("Mill; 50% [old]")),
        ("valley.m", "3", None, "area", Some("2")),
        ("valley.graphml", "0", None, "label", Some("Dam & lake")),
        ("valley.gml", "0", Some([8.5, 47.25]), "label", Some("Dam & lake")),
        ("valley.gml", "1", Some([1.0, 2.0]), "graphics", None),
        ("valley.net", "town", Some([2.0, 0.0]), "x", None),
        ("valley_node_link.json", "Dam", Some([0.0, 2.0]), "pos", None),
    ];
    for (file, name, position, key, value) in details {
        let network = read(fixture(file), &plain()).unwrap().into_network();
        let node = network.find_node(name).unwrap();
        assert_eq!(
            (network.position(node), network.attribute(node, key)),
            (position, value),
            "{file}"
        );
    }
}

#[test]
fn matpower_obeys_its_options() {
    let options = plain().supplies().capacity("RATE_B").one_way();
    assert_eq!(
        arcs(&fixture("valley.m"), &options),
        "1>2 [0, inf]; 1>3 [0, 35]; 2>3 [0, 20]; 1>3 [0, 9]; 1 [10, 80]; 2 [-2.5, -2.5]; 3 [-40, -40]"
    );
}

#[test]
fn matpower_refuses_only_code_that_touches_a_column_in_use() {
    // Whether the case is read without supplies, and with them.
    let code = [
        (
            "mpc.branch(:, [BR_R BR_X]) = mpc.branch(:, [BR_R BR_X]) / (Vbase^2 / Sbase);",
            [true, true],
        ),
        ("[PQ, PV, ...\n REF] = idx_bus;\nVbase = mpc.bus(1, BASE_KV) * 1e3;", [true, true]),
        ("%{\nmpc.branch(:, 6) = 0;\n%}", [true, true]),
        ("if mpc.branch(1, 6) == 0 || mpc.bus(1, 1) >= 2, disp(1); end", [true, true]),
        ("mpc.dcline = [1 3 1 0 0 0 0 1 1 -5 5];", [false, false]),
        ("mpc.branch(:, 3:5) = 0; note = 'mpc.branch = 1';", [true, true]),
        ("mpc.bus(:, [PD, QD]) = mpc.bus(:, [PD, QD]) + 1e3;", [true, false]),
        ("mpc.gen(2, :) = [];", [true, false]),
        ("mpc.branch(:, RATE_A) = 100;", [false, false]),
        ("x = y'; mpc.branch(max(1, 2), 4:7) = 0;", [false, false]),
        ("mpc.branch(:, column) = 0;", [false, false]),
        ("mpc.branch(:, 3) = [];", [false, false]),
        ("mpc.branch(:, 6) *= 2;", [false, false]),
        ("if big mpc.branch(:, 6) = 0; end", [false, false]),
        ("mpc.branch = [mpc.branch; mpc.branch];", [false, false]),
        ("mpc.dcline = [1 3 1 0 0 0 0 1 1 -4 9] * 2;", [false, false]),
        ("mpc = scale_load(2, mpc);", [false, false]),
    ];
    for (code, expected) in code {
        let text = fixture("valley.m") + code;
        assert_eq!(
            [plain(), plain().supplies()].map(|it| read(&*text, &it).is_ok()),
            expected,
            "{code}"
        );
    }
}

#[test]
fn matpower_version_1_with_commas_continuations_and_spaced_expressions() {
    let text = "function [baseMVA, bus, gen, branch] = old\nbus = [7 1; 8.0 1];\n\
        branch = [7, 8, 1 / sqrt(3), 0 ... more\n -1, 9 / 2, 0, 0, 0, 0, 1];";
    assert_eq!(arcs(text, &plain()), "7>8 [-4.5, 4.5]");
}

#[test]
fn a_node_file_places_the_nodes_in_either_order() {
    for names in [["valley_net.tntp", "valley_node.tntp"], ["valley_node.tntp", "valley_net.tntp"]]
    {
        let reading =
            read_network(names.map(|name| Source::path(fixture_path(name))), &plain()).unwrap();
        let network = reading.network();
        assert_eq!(network.position(network.find_node("4").unwrap()), Some([3.0, 0.5]));
        assert_eq!((network.node_count(), reading.domain()), (4, Some(Domain::Road)));
    }
}

#[test]
fn tntp_takes_spaces_large_ids_and_missing_keys() {
    let text = "<NUMBER OF LINKS> 1\n<END OF METADATA>\n~ Init node  Term node  Capacity ;\n 0  4294967299  7;";
    assert_eq!(arcs(text, &plain()), "0>4294967299 [0, 7]");
}

#[test]
fn a_short_dimacs_file_cannot_claim_many_nodes() {
    let reading = read("p max 200000000 1\na 1 199999999 5\n", &plain()).unwrap();
    assert_eq!(reading.network().node_count(), 2);
}

#[test]
fn node_link_reads_what_python_writes() {
    let text = r#"{"directed": false, "nodes": [{"id": [0, 1], "demand": -2, "note": "NaN \" NaN"}, {"id": 1}],
        "links": [{"source": [0,1], "target": 1, "capacity": Infinity, "weight": NaN}]}"#;
    assert_eq!(arcs(text, &plain().supplies()), "[0,1]>1 [-inf, inf]; [0,1] [2, 2]");
}

#[test]
fn gml_may_say_directed_last() {
    let text =
        "graph\n[ node [ id 1 ] edge [ source 1 target 1 capacity +INF lower 2 ] directed 1 ]";
    assert_eq!(arcs(text, &plain()), "1>1 [2, inf]");
}

#[test]
fn graphml_flattens_nested_graphs_and_joins_pieces_of_text() {
    let text = r#"<g:graphml><g:key id="w" attr.name="weight"/><g:graph edgedefault="directed">
        <g:node id="a"><g:graph edgedefault="undirected"><g:node id="b"/>
        <g:edge source="b" target="a"><g:data key="w"> 1<!-- -->&#50;<![CDATA[3]]> </g:data></g:edge>
        </g:graph></g:node></g:graph></g:graphml>"#;
    assert_eq!(arcs(text, &plain().capacity("Weight")), "b>a [-123, 123]");
}

#[test]
fn json_numbers_are_exact_at_any_size() {
    let text = r#"{"arcs": [{"from": 1, "\u0074o": "1", "lower": 1e-20, "upper": 18446744073709551617.1}]}"#;
    assert_eq!(arcs(text, &plain()), "1>1 [0.00000000000000000001, 18446744073709551617.1]");
}
