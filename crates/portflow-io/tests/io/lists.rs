//! Edge lists, matrices and records, the asides in tables, and formats that are only recognised.

use crate::{arcs, assert_says, plain, read, remarks};

#[test]
fn every_layout_gives_the_same_arcs() {
    let files = [
        "1 2 5\n2 3 0.5\n",
        "# a remark\n1\t2\t5\n\n2\t3\t0.5 # another\n",
        "1,2,5\n2,3,0.5\n",
        "from to capacity\n1 2 5\n2 3 0.5\n",
        "1 2 {'capacity': 5, 'name': None}\n2 3 {'capacity': np.float64(0.5)}\n",
        "{\"u\": 1, \"v\": 2, \"cap\": 5}\n{\"cap\": 0.5, \"v\": 3, \"u\": 2}\n",
        ",1,2,3\n1,0,5,0\n2,0,0,0.5\n3,0,0,0\n",
        "%%MatrixMarket matrix array real general\n3 3\n0\n0\n0\n5\n0\n0\n0\n0.5\n0\n",
        "from,to,capacity\n,,MW\n1,2,5\n2,3,0.5\nTotal,,5.5\n",
    ];
    for text in files {
        assert_eq!(arcs(text, &plain()), "1>2 [0, 5]; 2>3 [0, 0.5]", "{text}");
    }
    assert_eq!(arcs("0 5 0\n0 0 2\n0 0 0\n", &plain()), "0>1 [0, 5]; 1>2 [0, 2]");
    assert_eq!(arcs("% sym weighted\n1 2 5\n", &plain()), "1>2 [-5, 5]");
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
            "0, 100.00, 33, 0, 0, 60.00 / PSS(R)E 33\nt\nt\n1,'A',138.0,3\n0 / END OF BUS DATA\n",
            "psse2mpc",
        ),
        ("[TITLE]\nA town\n[JUNCTIONS]\n10 710 0\n[PIPES]\n1 10 11 100 18 100\n", "EPANET"),
        ("?SNDlib native format; type: network; version: 1.0\nNODES (\n A ( 1 2 )\n)\n", "SNDlib"),
        ("<network xmlns=\"http://sndlib.zib.de/network\"><networkStructure/></network>", "SNDlib"),
        ("*Vertices 2\n1 \"a\"\n2 \"b\"\n*Arcs\n1 2 5\n", "Pajek"),
    ];
    for (text, name) in files {
        assert_says(read(text, &plain()).unwrap_err(), name);
    }
}
