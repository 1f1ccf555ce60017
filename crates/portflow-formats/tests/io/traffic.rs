//! SNDlib's files, travel times, and arcs that widen both ways.

use portflow_formats::{Reading, Source, read_demands};
use portflow_graph::Field;

use crate::{assert_says, outline, plain, read};

const NATIVE: &str = "?SNDlib native format; type: network; version: 1.0
META (
  unit = MBITPERSEC
)
NODES (
  a ( 1.5 2 )  # a comment
  b (3, 4)
  c
)
LINKS (
  L1 ( a b ) 80.00 0.00 2.5 0.00 ( 10 30 40 80 )
  L2 (c b) 0 0 0 7 (155 310)
  L3 ( a c ) 5 0 0 0 ( )
)
DEMANDS (
  D1 ( a c ) 1 10.00 UNLIMITED
  D2 ( c a ) 2 3 4
)
ADMISSIBLE_PATHS (
  D1 (
    P1 ( L1 L2 )
  )
)
";

const XML: &str = r#"<?xml version="1.0" encoding="ISO-8859-1"?>
<network xmlns="http://sndlib.zib.de/network" version="1.0">
 <networkStructure>
  <nodes coordinatesType="geographical">
   <node id="a"><coordinates><x>1.5</x><y>2</y></coordinates></node>
   <node id="b"><coordinates><x>3</x><y>4</y></coordinates></node>
   <node id="c"/>
  </nodes>
  <links>
   <link id="L1"><source>a</source><target>b</target><routingCost>2.5</routingCost>
    <preInstalledModule><capacity>80.0</capacity><cost>0.0</cost></preInstalledModule>
    <additionalModules>
     <addModule><capacity>10</capacity><cost>30</cost></addModule>
     <addModule><capacity>40</capacity><cost>80</cost></addModule>
    </additionalModules>
   </link>
   <link id="L2"><source>c</source><target>b</target><setupCost>7</setupCost>
    <additionalModules><addModule><capacity>155</capacity><cost>310</cost></addModule></additionalModules>
   </link>
   <link id="L3"><source>a</source><target>c</target>
    <preInstalledModule><capacity>5</capacity><cost>0</cost></preInstalledModule>
   </link>
  </links>
 </networkStructure>
 <demands>
  <demand id="D1"><source>a</source><target>c</target><demandValue> 10.0 </demandValue></demand>
  <demand id="D2"><source>c</source><target>a</target><routingUnit>2</routingUnit><demandValue>3</demandValue>
   <maxPathLength>4</maxPathLength></demand>
 </demands>
</network>"#;

/// Each arc's value for a field, or `-`.
fn column(reading: &Reading, field: Field) -> String {
    let values = reading
        .network()
        .arcs()
        .map(|arc| arc.field(field).map_or("-".to_owned(), ToString::to_string));
    values.collect::<Vec<_>>().join(" ")
}

#[test]
fn both_forms_of_sndlib_give_the_same_links_and_demands() {
    let [native, xml] = [NATIVE, XML].map(|text| read(text, &plain().costs()).unwrap());
    assert_eq!(native.network(), xml.network());
    assert_eq!(outline(native.network()), "a>b [-80, 80]; c>b [0, 0]; a>c [-5, 5]");
    assert_eq!(
        [Field::BuildCost, Field::BuildBackGain].map(|it| column(&native, it)),
        ["2 2 -", "- 1 -"]
    );
    assert_eq!(native.network().arcs().next().unwrap().price().unwrap().to_string(), "2.5");
    assert_eq!(native.network().left_out_of_costs().collect::<Vec<_>>(), ["setup_cost"]);
    for text in [NATIVE, XML] {
        let demands =
            read_demands(Source::bytes("demands", text), native.network(), &plain()).unwrap();
        let rows: Vec<_> =
            demands.iter().map(|(from, to, it)| (from.index(), to.index(), it.to_f64())).collect();
        assert_eq!(rows, [(0, 2, 10.0), (2, 0, 6.0)]);
        assert!(
            demands.warnings()[0].contains("routing unit")
                && demands.warnings()[0].contains("any path")
        );
    }
}

#[test]
fn faults_in_sndlib_are_named() {
    for (old, new, words) in [
        ("(c b)", "(c d)", "`d`"),
        ("80.00 0.00 2.5", "80.00 2.5", "a link is"),
        ("80.00", "-80", "negative"),
        ("(155 310)", "(0 310)", "a capacity above 0"),
        ("  c\n", "  a\n", "two nodes"),
        ("type: network", "type: solution", "no network"),
        ("  )\n)\n", "  )\n", "ends before"),
    ] {
        assert_says(read(NATIVE.replace(old, new), &plain()).unwrap_err(), words);
    }
    assert_says(read(XML.replace("<target>b</target>", ""), &plain()).unwrap_err(), "no `target`");
}

#[test]
fn tntp_and_gmns_give_their_travel_times() {
    let fields = [Field::Time, Field::B, Field::Power, Field::Toll, Field::Length];
    let terms = |text: &str| fields.map(|field| column(&read(text, &plain()).unwrap(), field));
    let tntp = "<NUMBER OF LINKS> 2\n<END OF METADATA>\n1 2 900 3 6 0.15 4 30 25 1 ;\n2 1 900 3 inf 0.8 5.5 30 0 1 ;\n";
    assert_eq!(terms(tntp), ["6 inf", "0.15 0.8", "4 5.5", "25 0", "3 3"]);
    let gmns = "link_id,from_node_id,to_node_id,capacity,length,free_speed,toll,VDF_fftt,VDF_alpha,VDF_beta
1,1,2,900,3,30,25,,,\n2,2,1,900,3,30,,7,0.8,5.5\n";
    assert_eq!(terms(gmns), ["6 7", "- 0.8", "- 5.5", "25 -", "3 3"]);
}

#[test]
fn an_arc_that_is_both_ways_widens_both_ways_though_it_is_shut() {
    let table =
        "from,to,upper,direction,build_cost\na,b,0,both,1\na,b,0,,1\na,b,0,both,\na,b,3,both,1\n";
    assert_eq!(column(&read(table, &plain()).unwrap(), Field::BuildBackGain), "1 - - -");
    assert_eq!(column(&read(table, &plain().two_way()).unwrap(), Field::BuildBackGain), "1 1 - -");
}
