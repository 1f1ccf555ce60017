//! Edge lists, matrices and records, the asides in tables, and formats that are only recognised.

use portflow_formats::Format;
use portflow_number::Direction;

use crate::{arcs, assert_says, outline, plain, read, read_files, remarks};

#[test]
fn every_layout_gives_the_same_arcs() {
    let files = [
        "1 2 5\n2 3 0.5\n",
        "# a remark\n1\t2\t5\n\n2\t3\t0.5 # another\n",
        "1,2,5\n2,3,0.5\n",
        "from to capacity\n1 2 5\n2 3 0.5\n",
        "1 2 {'capacity': 5, 'name': None}\n2 3 {'capacity': np.float64(0.5)}\n",
        "{\"u\": 1, \"v\": 2, \"cap\": 5}\n{\"cap\": 0.5, \"v\": 3, \"u\": 2}\n",
        "1\t2\t{'capacity': 5, 'weight': 1}\n2\t3\t{'capacity': 0.5}\n",
        "1,2,{'capacity': 5, 'weight': 1}\n2,3,{'capacity': 0.5}\n",
        "1.000000000000000000e+00 2.000000000000000000e+00 5.000000000000000000e+00\n2 3 0.5\n",
        r#"{"edges": [{"from": 1, "to": 2, "cap": 5}, {"from": 2, "to": 3, "cap": 0.5}]}"#,
        r#"{"directed": true, "nodes": [{"id": 1}, {"id": 2}, {"id": 3}],
            "edges": [{"from": 1, "to": 2, "capacity": 5}, {"from": 2, "to": 3, "capacity": 0.5}]}"#,
        "# NodeId\tNodeId\tCapacity\tRemark\n1\t2\t5\told\n2\t3\t0.5\tnew\n",
        "| from | to | capacity |\n|:--|---|--:|\n| 1 | 2 | 5 |\n| 2 | 3 | 0.5 |\n",
        "from,to,km,capacity\n,,km,-\n1,2,9,5\n2,3,9,0.5\n",
        "1,2,3\n0,5,0\n0,0,0.5\n0,0,0\n",
        "\"1\" \"2\" \"3\"\n\"1\" 0 5 0\n\"2\" 0 0 0.5\n\"3\" 0 0 0\n",
        ",1,2,3\n1,0,5,0\n2,0,0,0.5\n3,0,0,0\n",
        "%%MatrixMarket matrix array real general\n3 3\n0\n0\n0\n5\n0\n0\n0\n0.5\n0\n",
        "from,to,capacity\n,,MW\n1,2,5\n2,3,0.5\nTotal,,5.5\n",
    ];
    for text in files {
        assert_eq!(arcs(text, &plain()), "1>2 [0, 5]; 2>3 [0, 0.5]", "{text}");
    }
    assert_eq!(arcs("0 5 0\n0 0 2\n0 0 0\n", &plain()), "0>1 [0, 5]; 1>2 [0, 2]");
    assert_eq!(arcs("% sym weighted\n1 2 5\n", &plain()), "1>2 [-5, 5]");
    assert_eq!(arcs("\"Ely, Cambs\",b,5\n", &plain()), "Ely, Cambs>b [0, 5]");
}

#[test]
fn a_table_that_happens_to_be_square_is_no_matrix() {
    let expected = "0>1 [0, 5]; 1>0 [0, 3]; 2>1 [0, 0]";
    assert_eq!(arcs("from,to,capacity\n0,1,5\n1,0,3\n2,1,0\n", &plain()), expected);
    assert_eq!(arcs("0 1 2\n0 2 3\n1 3 4\n2 3 5\n", &plain()).split(';').count(), 4);
}

#[test]
fn a_matrix_from_some_nodes_to_others_is_read_when_asked() {
    let text = ",north,south\nmill,4,\npit,1,2\n";
    assert_says(read(text, &plain()).unwrap_err(), "--format matrix");
    let expected = "mill>north [0, 4]; pit>north [0, 1]; pit>south [0, 2]";
    assert_eq!(arcs(text, &plain().format(Format::Matrix)), expected);
}

#[test]
fn a_node_that_was_saved_as_a_float_is_found_by_its_number() {
    let options = plain().port(Direction::In, "1");
    assert_eq!(arcs("u,v,cap\n1.0,2.0,5\n", &options), "1.0>2.0 [0, 5]; in 1 >1.0 [0, inf]");
}

#[test]
fn what_is_skipped_or_doubtful_is_said() {
    let files = [
        ("from,to,capacity\na,b,5\nTotal,,5", "a row of totals was skipped"),
        ("from,to,capacity\n,,[MW]\na,b,5", "a row of units was skipped"),
        ("from,to,capacity\nSt. Ives,b,5\nb,St Ives,5", "differ only by punctuation"),
        ("# Undirected graph\na b 5\n", "--two-way"),
        ("<END OF METADATA>\n1 2 1 ;\n2 3 1 ;", "every capacity is 1"),
        ("<END OF METADATA>\n~\ttail\thead\tcapacity (veh/h/lane)\t;\n1 2 900 ;", "per lane"),
    ];
    for (text, remark) in files {
        assert_says(remarks(&read(text, &plain()).unwrap()), remark);
    }
    assert_eq!(remarks(&read("from,to,capacity\n1.5,15,5\n15,-15,1", &plain()).unwrap()), "");
}

#[test]
fn faults_and_limits_are_named() {
    let market = |rest: &str| format!("%%MatrixMarket matrix {rest}");
    let files = [
        (market("array real general\n100000 100000\n1\n"), "at most 16384 rows"),
        (market("coordinate real general\n9999999999 9999999999 1\n1 2 1\n"), "at most"),
        (market("coordinate real general\n2 2 2\n1 2 1\n"), "the header says 2 entries"),
        (market("coordinate complex general\n2 2 1\n1 2 1 1\n"), "no capacities"),
        ("a b 1\nb c 1\nc d 1\nd e 1\ne f 1\nNew York g 1\n".to_owned(), "file:6:"),
        ("1 ".repeat(20_000), "at most 16384 rows"),
        ("% bip weighted\n1 1 5\n".to_owned(), "bipartite"),
        ("p sp 2 1\na 1 2 3\n".to_owned(), "--capacity length"),
    ];
    for (text, message) in files {
        assert_says(read(text, &plain()).unwrap_err(), message);
    }
}

#[test]
fn a_format_that_is_not_read_is_named() {
    let files = [
        (
            "0, 100.00, 31, 0, 0, 60.00 / PSS(R)E 31\nt\nt\n1,'A',138.0,3\n0 / END OF BUS DATA\n",
            "psse2mpc",
        ),
        ("[TITLE]\nA town\n[JUNCTIONS]\n10 710 0\n[PIPES]\n1 10 11 100 18 100\n", "EPANET"),
        ("# a\nb 5\nc 2\n# b\nc 1\n", "LGL"),
        (r#"{"nodes": [{"id": 1}], "adjacency": [[]]}"#, "adjacency_graph"),
        ("[[0, 1], [1, 0]]", "orient='records'"),
        ("*Vertices 2\n1 \"a\"\n2 \"b\"\n*Arcs\n1 2 5\n", "Pajek"),
    ];
    for (text, name) in files {
        assert_says(read(text, &plain()).unwrap_err(), name);
    }
}

#[test]
fn pandapower_buses_are_known_by_index_and_by_name() {
    let files = [
        ("bus.csv", ",name,vn_kv\n0,Dam,110\n1,Town,110\n"),
        ("line.csv", ",from_bus,to_bus,max_i_ka,parallel\n0,0,1,0.5,2\n"),
    ];
    let options = plain().capacity("max_i_ka").port(Direction::In, "Dam");
    let reading = read_files(&files, &options).unwrap();
    assert_eq!(outline(reading.network()), "0>1 [-1, 1]; in Dam >0 [0, inf]");
}
