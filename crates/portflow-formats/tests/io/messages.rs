//! What bad and doubtful input is told.

use portflow_formats::{ReadOptions, Source, read_network};
use portflow_graph::Direction::{Both, In, Out};

use crate::{fixture, plain, read};

/// Each error, with its line and a mark under the fault.
fn errors<T: Into<Vec<u8>>>(cases: impl IntoIterator<Item = (T, ReadOptions)>) -> String {
    let describe = |(text, options): (T, ReadOptions)| {
        let error = read(text, &options).map(|reading| reading.summary().to_string()).unwrap_err();
        let Some((line, span)) = error.line_text().zip(error.span()) else {
            return format!("{error}\n");
        };
        let [before, width] = [&line[..span.start], &line[span]].map(|piece| piece.chars().count());
        format!(
            "{error}\n  | {}\n  | {}{}\n",
            line.replace('\t', " "),
            " ".repeat(before),
            "^".repeat(width.max(1))
        )
    };
    cases.into_iter().map(describe).collect()
}

fn edits<const N: usize>(name: &str, edits: [(&str, &str); N]) -> String {
    errors(edits.map(|(from, to)| (fixture(name).replacen(from, to, 1), plain())))
}

#[test]
fn tables() {
    let files = [
        "",
        "just some words",
        "from,to,upper\n",
        "from,to,upper\na,b,NaN",
        "from,to,upper\na,b,5 MW",
        "from,to,upper\na,b,-5",
        "from,to,upper\na,b,1e9999",
        "from,to,lower,upper\na,b,7,5",
        "from,to,upper\na,b,\nb,c,1\nc,d",
        "from,to,upper\na,b,1,5",
        "from,to,upper,note\na,b,1,\"open\nb,c,2,x\n",
        "from;to;upper\n\"a;1\";b;1,200",
        "from,to,weight\na,b,1",
        "from,to,Cont Rating,LTE Rating\na,b,1,2",
        "from,to,to,upper\na,b,c,1",
        "here,there,capacity\na,b,1",
        "id,here,there\n1,a,b",
        "name,from,to,upper\n,a,,1",
        "name,from,to,upper\np,a,,1\np,,a,1",
        "name,from,to,upper,direction\np,a,,1,in",
        "name,bus0,bus1,s_nom\nL1,a,,1",
        "bus0,bus1,lower,upper\na,b,1,2",
        "from,to,upper,directed\na,b,1,maybe",
        "# portflow version 2\nfrom,to,upper\na,b,1",
        "from,to,upper\na,b,\u{1b}[31m",
        "PK\x03\x04",
        "digraph { a -> b }",
    ];
    insta::assert_snapshot!(errors(files.map(|text| (text, plain()))));
}

#[test]
fn json() {
    insta::assert_snapshot!(edits(
        "valley.json",
        [
            ("\"lower\"", "\"lwoer\""),
            ("\"upper\": \"inf\"", "\"capacity\": 1"),
            ("\"upper\": \"inf\"", "\"upper\": null"),
            ("\"upper\": \"inf\"", "\"upper\": NaN"),
            ("\"upper\": \"inf\"", "\"upper\": 1, \"upper\": 2"),
            ("\"supply\"", "\"suply\""),
            ("[-3, -1]", "[-1, -3]"),
            ("\"nodes\"", "\"Nodes\""),
            ("\"nodes\"", "\"version\": 2, \"nodes\""),
            ("\"id\": \"Mühle\"", "\"id\": \"Dam\""),
            ("20}", "20},"),
            ("]\n}", ""),
        ]
    ));
}

#[test]
fn dimacs_tntp_and_matpower() {
    let dimacs = edits(
        "valley.max",
        [
            ("max 4 3", "max 4 5"),
            ("max 4 3", "max 9000000000 3"),
            ("p max", "p sp"),
            ("p max 4 3\n", ""),
            ("a 2 3 12", "a 2 5 12"),
            ("a 2 3 12", "a 2 3"),
            ("a 2 3 12", "a 2 3 0 12"),
            ("n 3 t", "n 1 t"),
        ],
    );
    let tntp = edits(
        "valley_net.tntp",
        [("LINKS> 6", "LINKS> 7"), ("NODES> 4", "NODES> 3"), ("\t1400", "\t")],
    );
    let matpower = edits(
        "valley.m",
        [
            ("1 3 0.01", "1 33 0.01"),
            ("30   35", "30"),
            ("30   35", "NaN 35"),
            ("mpc.branch", "mpc.lines"),
            ("mpc.bus_name", "mpc.branch(:, RATE_A) = 0;\nmpc.bus_name"),
            ("9;\n];\nmpc.bus_name", "9;\nmpc.bus_name"),
        ],
    );
    insta::assert_snapshot!(dimacs + &tntp + &matpower);
}

#[test]
fn graphs() {
    let graphml = edits(
        "valley.graphml",
        [
            ("<default>30</default>", ""),
            ("\"capacity\"", "\"speed\""),
            ("\"weight\"", "\"upper\""),
            ("target=\"1\"", "target=\"11\""),
            ("&amp;", "&lake;"),
            ("</graphml>", ""),
            ("</node>", "</edge>"),
            ("<node id=\"2\">", "<hyperedge/><node id=\"2\">"),
            ("</graph>", "</graph><graph/>"),
        ],
    );
    let gml = edits(
        "valley.gml",
        [("id 1", "id 0"), ("source 0", ""), ("12.25 ]", "12.25"), ("1200.5", "1 200")],
    );
    let gaslib =
        edits("valley.net", [("to=\"town\"", "to=\"twon\""), ("m_cube_per_s", "kg_per_s")]);
    insta::assert_snapshot!(graphml + &gml + &gaslib);
}

#[test]
fn options() {
    let cases = [
        ("lines.csv", plain().port(In, "Muhle")),
        ("lines.csv", plain().port(In, "g=Dam,Harbour")),
        ("lines.csv", plain().port(In, "Dam,Town")),
        ("lines.csv", plain().port(In, "Dam").port(Out, "Dam")),
        ("lines.csv", plain().capacity("Ratng")),
        ("lines.csv", plain().node_capacity("size")),
        ("lines.csv", plain().encoding("klingon")),
        ("valley.m", plain().capacity("speed")),
        ("valley.gml", plain().lower("floor")),
        ("valley_net.tntp", plain().port(Both, "1")),
        ("typing_v1.json", plain()),
    ];
    let twins = (fixture("valley.graphml").replace("Mühle", "Town"), plain().port(In, "Town"));
    insta::assert_snapshot!(errors(
        cases.map(|(name, options)| (fixture(name), options)).into_iter().chain([twins])
    ));
}

#[test]
fn warnings() {
    let cases = [
        ("from,to,upper\na,b,1\nc,d,1", plain().port(In, "a").port(Out, "d")),
        ("from,to,upper\nNew York,b,1\nb,newyork,1\nB,b,1", plain()),
        ("from,to,upper\n1,2,1\n2.0,3,1", plain()),
        ("from,to,upper\nMühle,Mu\u{308}hle,1", plain()),
        ("source,target,u,v,upper,note\na,b,c,d,1", plain()),
        ("from,to,min_flow,upper\na,b,1,", plain().default_capacity(2)),
        ("from,to,upper,status\na,b,1,0", plain().supplies()),
        ("from,to,upper,status\na,b,1,planned", plain()),
        ("name,from,to,upper\n# old,a,b,1\nnew,a,b,2", plain()),
        ("fbus,tbus,rateA\n1,2,0", plain()),
        ("from,to,upper\na,b,1", plain().port(Both, "g=a,b")),
        ("name,from,to,lower,upper,direction\nx,u,,-2,7,both", plain()),
        (r#"{"arcs": [{"from": "a", "to": "b", "min": 1, "upper": 2, "colour": "red"}]}"#, plain()),
        (
            r#"{"nodes": [{"id": 1, "capacity": 3}], "links": [{"source": 1, "target": 1, "capacity": 1}]}"#,
            plain(),
        ),
    ];
    insta::assert_snapshot!(
        cases
            .map(|(text, options)| read(text, &options).unwrap().warnings().join("\n"))
            .join("\n\n")
    );
}

#[test]
fn capacities_in_two_units_are_warned_of() {
    let warnings = |second: &str| {
        let texts =
            ["from,to,capacity (MW)\na,b,10".to_owned(), format!("from,to,{second}\nb,c,500")];
        let sources = texts.map(|text| Source::bytes(text.clone(), text));
        read_network(sources, &plain()).unwrap().warnings().join("\n")
    };
    assert_eq!(
        warnings("capacity [kW]"),
        "capacities are in `MW` and in `kW`, and were not converted"
    );
    assert_eq!(warnings("limit (MW)"), "");
}
