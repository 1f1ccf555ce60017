//! Demands, as people save them.

use portflow_formats::{ReadError, Source, read_demands};

use crate::workbooks::workbook;
use crate::{assert_says, fixture, outline, plain, read};

fn demands(file: impl Into<Vec<u8>>) -> Result<String, ReadError> {
    let network = read("from,to,upper\n1,2,1\n2,3,1", &plain())?.into_network();
    let demands = read_demands(Source::bytes("demands", file), &network, &plain())?;
    let name = |node| network.node_name(node);
    let pairs =
        demands.iter().map(|(from, to, amount)| format!("{}>{} {amount}", name(from), name(to)));
    Ok(pairs.collect::<Vec<_>>().join("; "))
}

#[test]
fn every_layout_gives_the_same_demands() {
    let files = [
        "from,to,amount\n1,3,2\n2,2,9\n1,3,0.5\n1,2,0\n3,1,4\n",
        "Trips in May\n\nOrigin;Destination;Demand (veh/h)\n1;3;2,5\n3;1;4\nTotal;;6,5\n",
        "o_zone_id,d_zone_id,volume\n1.0,3.0,2.5\n3.0,1.0,4\n",
        "1 3 2.5\n3 1 4\n",
        r#"[{"from": 1, "to": 3, "amount": 2.5}, {"from": 3, "to": 1, "amount": 4}]"#,
        ",1,2,3\n1,0,0,2.5\n2,0,7,0\n3,4,0,0\n",
        "from/to,1,3,Total\n1,-,2.5,2.5\n3,4,,4\nTotal,4,2.5,6.5\n",
        "0 0 2.5\n0 0 0\n4 0 0\n",
        "%%MatrixMarket matrix coordinate real general\n3 3 2\n1 3 2.5\n3 1 4\n",
        "<NUMBER OF ZONES> 3\n<END OF METADATA>\nOrigin 1\n 1 : 0; 3 : 2.5;\nOrigin 3\n1 : 4.0;\n",
    ];
    for text in files {
        assert_eq!(demands(text).as_deref(), Ok("1>3 2.5; 3>1 4"), "{text}");
    }
    let sheets = [("arcs", "from,to,capacity\n1,2,1"), ("trips", "from,to,amount\n1,3,2.5")];
    assert_eq!(demands(workbook(&sheets)).as_deref(), Ok("1>3 2.5"));
}

#[test]
fn a_faulty_demand_is_named_by_its_line() {
    let files = [
        ("from,to,amount\n1,2,1\n1,9,1", "demands:3: there is no node `9`"),
        ("from,to,amount\n1,2,-1", "demands:2: the demand -1 is negative"),
        ("from,to,amount\n1,2,inf", "demands:2: the demand inf is infinite"),
        ("from,to,amount\n1,2,", "demands:2: `amount` is empty"),
        (",1,2\n1,0,1\n2,-3,0", "demands:3: the demand -3 is negative"),
        ("Origin 1\n2 : 1;\n7 : 1;", "demands:3: there is no node `7`"),
    ];
    for (text, message) in files {
        assert_says(demands(text).unwrap_err(), message);
    }
}

#[test]
fn open_zones_keep_their_links_and_are_listed() {
    let reading = read(fixture("valley_net.tntp"), &plain().open_zones()).unwrap();
    let network = reading.network();
    let zones: Vec<_> = reading.zones().iter().map(|&zone| network.node_name(zone)).collect();
    assert_eq!(zones, ["1", "2"]);
    assert_says(outline(network), "1>3 [0, 1500]; 3>1 [0, 1400]");
}
