//! Tables as spreadsheets save them.

use portflow_formats::{DecimalMark, Source, read_assignments, read_network};
use portflow_graph::Direction;
use portflow_typing::PortLabel;

use crate::{arcs, fixture, plain, read};

#[test]
fn every_layout_gives_the_same_arcs() {
    let layouts = [
        "from,to,upper\na,b,1200.5\nb,c,inf",
        " Capacity (MW) , TARGET,Source\n 1200.5 , b,a\n∞,c , b\n",
        "from;to;upper\na;b;1.200,5\nb;c;Unlimited\n",
        "sep=|\nfrom|to|cap\na|b|1 200,5\nb|c|+Inf\n",
        "Lines, as built; 2020\n\nfrom\tto\tcapacity\tnote\na\tb\t1,200.5\tx, y\n\t\t\t\nb\tc\tINFINITY\n",
        "from,to,upper,\n# spare\n\"a\", \"b\", \"1,200.50\",\n,,,\nb,c,inf,\n",
        "# portflow version 1\nfrom,to,upper,note\na,b,1'200.5,\"two\nlines\"\nb,c,inf,5\" pipe",
        ",from,to,upper\n0,a,b,1.2005E+03\n1,b,c,inf\n",
    ];
    for text in layouts {
        assert_eq!(arcs(text, &plain()), "a>b [0, 1200.5]; b>c [0, inf]", "{text}");
    }
}

#[test]
fn an_unclear_number_follows_the_clear_ones_or_is_refused() {
    let cases = [
        (';', "1,200", "2,5", Some("1.2")),
        (';', "1,200", "2.5", Some("1200")),
        (';', "1.200", "2,5", Some("1200")),
        (';', "1.200", "0.500", Some("1.2")),
        (';', "1,200", "1,000,000", Some("1200")),
        (';', "1,200", "7", None),
        (';', "1.200", "7", None),
        (',', "1.200", "7", Some("1.2")),
        (',', "1.200", "\"2,5\"", Some("1200")),
        (',', "\"1,200\"", "7", None),
        ('\t', "1.200", "7", Some("1.2")),
        ('\t', "1.200", "1,300", None),
        (';', "12,34,567", "7", Some("1234567")),
        (';', "1,2,3", "7", None),
        (';', "1 2", "7", None),
    ];
    for (by, first, second, expected) in cases {
        let text = format!("from{by}to{by}upper\na{by}b{by}{first}\nb{by}c{by}{second}\n");
        let found = read(&*text, &plain())
            .map(|it| it.network().arcs().next().unwrap().bounds().upper().to_string());
        assert_eq!(found.ok().as_deref(), expected, "{text}");
    }
    let text = "from;to;upper\na;b;1,200";
    assert_eq!(arcs(text, &plain().decimal(DecimalMark::Point)), "a>b [0, 1200]");
    assert_eq!(arcs(text, &plain().decimal(DecimalMark::Comma)), "a>b [0, 1.2]");
}

#[test]
fn columns_and_options_decide_the_bounds() {
    let gmns =
        "link_id,from_node_id,to_node_id,directed,capacity,lanes\n1,a,b,,900,2\n2,b,c,FALSE,700,1";
    let cases = [
        (gmns, plain(), "a>b [0, 1800]; b>c [-700, 700]"),
        (gmns, plain().one_way(), "a>b [0, 1800]; b>c [0, 700]"),
        ("bus0,bus1,s_nom,directed\na,b,5,1\nb,c,6,", plain(), "a>b [0, 5]; b>c [-6, 6]"),
        ("bus0,bus1,s_nom,active\na,b,5,False", plain(), "a>b [0, 0]"),
        (
            "name,from,to,lower,upper\np,,a,0,3\n,a,b,0,5\n,b,c,1,5",
            plain().two_way(),
            "in p >a [0, 3]; a>b [-5, 5]; b>c [1, 5]",
        ),
        (
            "name,from,to,lower,upper,direction\np,a,,-1,3,both\n,a,b,,2,both",
            plain(),
            "both p >a [-3, 1]; a>b [-2, 2]",
        ),
        ("from,to,upper\na,b,", plain().default_capacity(4), "a>b [0, 4]"),
        ("u,v\na,b", plain().default_capacity(1), "a>b [0, 1]"),
        (
            "P,Q,least,most\na,b,1,2",
            plain().from_column("q").to_column("p").lower("least").capacity("MOST"),
            "b>a [1, 2]",
        ),
    ];
    for (text, options, expected) in cases {
        assert_eq!(arcs(text, &options), expected, "{text}");
    }
}

#[test]
fn numbered_nodes_mix_with_named_ones() {
    let reading = read("from,to,upper\n2,1,1\n0,02,1\n4,x,1\ny,z,1\n3,2,1", &plain()).unwrap();
    let network = reading.network();
    assert_eq!(
        crate::outline(network),
        "2>1 [0, 1]; 0>02 [0, 1]; 4>x [0, 1]; y>z [0, 1]; 3>2 [0, 1]"
    );
    assert_eq!(network.node_count(), 9);
}

#[test]
fn a_node_table_adds_to_the_arcs() {
    let nodes = "name;x;y;Area;Throughput;demand\nDam;1,5;2;hills;1.000,5;-4\nTown;;;;;4\n";
    let sources = [Source::bytes("buses", nodes), Source::bytes("lines", fixture("lines.csv"))];
    let reading = read_network(sources, &plain().node_capacity("throughput").supplies()).unwrap();
    let network = reading.network();
    let dam = network.find_node("Dam").unwrap();
    assert_eq!(
        (network.position(dam), network.attribute(dam, "Area")),
        (Some([1.5, 2.0]), Some("hills"))
    );
    assert_eq!(network.node_capacity(dam).unwrap().to_string(), "1000.5");
    assert_eq!(network.supply(dam).unwrap().to_string(), "[4, 4]");
    assert_eq!(reading.warnings(), [""; 0]);
}

#[test]
fn assignments_leave_empty_cells_free() {
    let ports = ["feed", "town", "mill"].map(|name| PortLabel::new(name, Direction::In));
    let rows = |text: &str| {
        let table = read_assignments(Source::bytes("day", text), &ports, &plain())
            .map_err(|it| it.to_string())?;
        Ok::<_, String>(
            table.iter().map(|(line, row)| format!("{line}: {row}")).collect::<Vec<_>>().join("; "),
        )
    };
    assert_eq!(
        rows(&fixture("assignments.csv")).unwrap(),
        "2: feed=12.5 town=10 mill=2.5; 3: feed=1042.25 mill=900"
    );
    assert_eq!(rows("Monday\nFeed;town\n\n1,5;-2\n").unwrap(), "4: feed=1.5 town=-2");
    assert_eq!(rows("feed\n1\n2").unwrap(), "2: feed=1; 3: feed=2");
    assert_eq!(
        rows("feed,twon\n1,2").unwrap_err(),
        "day:1: there is no port `twon`; did you mean `town`?"
    );
    assert_eq!(rows("feed [MW],Town (MW),remark\n1,2,cold").unwrap(), "2: feed=1 town=2");
    assert_eq!(rows("Hour,feed\n7,1").unwrap(), "2: feed=1");
    assert_eq!(rows("price,feed,town,mill\n7,3,2,1").unwrap(), "2: feed=3 town=2 mill=1");
    assert_eq!(
        rows("feed;town_demand\n1;\n1;5.000,5").unwrap_err(),
        "day:1: there is no port `town_demand`; the ports are `feed`, `town`, `mill`. To have the column skipped, name it `label`"
    );
    assert_eq!(rows("feed\ninf").unwrap_err(), "day:2: a port's value must be finite");
    assert_eq!(rows("feed,feed\n1,2").unwrap_err(), "day:1: two columns are for the port `feed`");
    assert!(
        rows("feed\n1,5").is_err() && rows("feed,town\n").is_err() && rows("1,2\n3,4").is_err()
    );
}

#[test]
fn gephi_says_which_edges_are_undirected() {
    let text = "Source,Target,Type,Capacity\na,b,Undirected,5\nb,c,Directed,4";
    let network = read(text, &plain()).unwrap().into_network();
    let bounds: Vec<_> = network.arcs().map(|arc| arc.bounds().to_string()).collect();
    assert_eq!(bounds, ["[-5, 5]", "[0, 4]"]);
}
