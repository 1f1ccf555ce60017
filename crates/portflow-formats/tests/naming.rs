//! Nodes by attribute, range and file, and arcs by list.

use std::fmt::Write as _;

use portflow_formats::{
    ReadError, ReadOptions, Reading, Source, edit_arcs, find_arc, find_nodes, node_label,
    read_network,
};
use portflow_graph::Direction::{self, In, Out};
use portflow_graph::Network;
use tempfile::TempDir;

const ARCS: &str =
    "name,from,to,lower,upper\nl1,1,2,-5,5\n,2,3,0,6\n,3,10,-7,7\n,10,area:9,0,8\n,3,2,0,9";
const NODES: &str = "node,area,label,addr:city\n1,2,Mill,\"Paris, Nord\"\n2,1.0,,Lyon\n3,1,Ford,\"Paris, Nord\"\n10,9,Ford,";

fn read(options: &ReadOptions) -> Result<Reading, ReadError> {
    read_network([Source::bytes("arcs", ARCS), Source::bytes("nodes", NODES)], options)
}

fn network() -> Network {
    read(&ReadOptions::new()).unwrap().into_network()
}

fn nodes(list: &str) -> String {
    let network = network();
    let named =
        |nodes: Vec<_>| nodes.into_iter().map(|it| network.node_name(it)).collect::<Vec<_>>();
    find_nodes(&network, list).map_or_else(|error| error.to_string(), |it| named(it).join(" "))
}

fn with_ports(ports: &[(Direction, &str)]) -> Result<Reading, ReadError> {
    read(&ports.iter().fold(ReadOptions::new(), |options, &(way, nodes)| options.port(way, nodes)))
}

/// `@FILE` for a new file.
fn list(folder: &TempDir, content: impl AsRef<[u8]>) -> String {
    let path = folder.path().join("list.txt");
    std::fs::write(&path, content).unwrap();
    format!("@{}", path.display())
}

#[test]
fn members_are_names_then_attributes_or_ranges() {
    assert_eq!(nodes("area:1"), "2 3");
    assert_eq!(nodes("Area: 2, 2..10, Mill"), "1 2 3 10");
    assert_eq!(nodes("area:9"), "area:9");
    assert_eq!(nodes("addr:city:Paris, Nord,10"), "1 3 10");
    assert_eq!(nodes("label:Ford"), "3 10");
}

#[test]
fn a_member_that_matches_nothing_is_an_error() {
    assert_eq!(
        nodes("1,area:7"),
        "no node has `7` as its `area`; the values are `1`, `1.0`, `2`, `9`"
    );
    assert_eq!(
        nodes("aera:1"),
        "there is no node `aera:1` and no attribute `aera`; did you mean `area`?"
    );
    assert_eq!(nodes("4..9"), "no node has a whole number from 4 to 9 as its id");
    assert!(nodes("3..1").ends_with("the lesser comes first"));
    assert_eq!(nodes("@nowhere"), "there is no node `@nowhere` and no file `nowhere`");
}

#[test]
fn a_list_is_read_as_people_save_it() {
    let folder = TempDir::new().unwrap();
    let text = "\u{feff}# north\r\n\"Mill\"\r\n\r\n 10 \r\narea:1";
    let wide: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_eq!(nodes(&list(&folder, text)), "1 10 2 3");
    assert_eq!(nodes(&list(&folder, wide)), "1 10 2 3");
    assert!(
        nodes(&list(&folder, "1\n\nMil"))
            .ends_with("list.txt:3: there is no node `Mil`; did you mean `Mill`?")
    );
    assert!(nodes(&list(&folder, "\n")).ends_with("lists no node"));
}

#[test]
fn a_value_that_was_read_as_a_node_gets_a_warning() {
    let warnings = |nodes| with_ports(&[(In, nodes)]).unwrap().warnings().join("\n");
    assert!(warnings("area=1").ends_with("for every node whose `area` is `1`, write `area:1`"));
    assert!(warnings("north=area:1,2").ends_with("write `area:2`"));
    assert_eq!([warnings("area=3"), warnings("north=1"), warnings("area=area:1")], [""; 3]);
    assert!(with_ports(&[(In, "area=9")]).unwrap_err().cause().ends_with("write `area:9`"));
}

#[test]
fn a_node_that_is_both_in_and_out_is_named() {
    let error = with_ports(&[(In, "1"), (Out, "1")]).unwrap_err();
    assert!(
        error.cause().starts_with("the node `1` is in both option `in` `1` and option `out` `1`")
    );
    let reading = with_ports(&[(In, "a=1..2"), (Out, "b=area:1")]).unwrap();
    assert!(reading.warnings()[0].starts_with("the node `2` is in both"));
}

#[test]
fn hubs_and_what_flags_add_are_marked() {
    let network = with_ports(&[(In, "area:1"), (Out, "10")]).unwrap().into_network();
    let hubs: Vec<_> = network.nodes().filter(|&node| network.is_hub(node)).collect();
    assert_eq!(hubs, [network.find_node("area:1 (group)").unwrap()]);
    assert!(network.arcs().all(|arc| arc.is_added() == (arc.id().index() >= 5)));
    assert_eq!(network.arc_count(), 9);
}

#[test]
fn a_part_skips_only_the_groups_of_which_it_has_no_node() {
    let ports = |nodes: &str| {
        let reading = read(&ReadOptions::new().skip_absent_ports().port(In, nodes));
        reading.map(|it| it.network().ports().len()).ok()
    };
    let folder = TempDir::new().unwrap();
    assert_eq!(ports(&format!("g=area:7,40..50,{}", list(&folder, "x\ny"))), Some(0));
    assert_eq!(
        [ports("g=area:1"), ports("g=area:1,x"), ports("g=@nowhere")],
        [Some(1), None, None]
    );
}

#[test]
fn labels_are_shown_where_there_are_any() {
    let network = network();
    let label = |name| node_label(&network, network.find_node(name).unwrap());
    assert_eq!([label("1"), label("2")], [Some("Mill"), None]);
}

#[test]
fn arcs_answer_to_names_indices_and_ends() {
    let network = network();
    let index = |text| find_arc(&network, text).map(|arc| arc.index()).ok();
    assert_eq!(["l1", "#3", "2->Mill", "2,3", "3-2"].map(index), [0, 3, 0, 1, 4].map(Some));
    assert_eq!(["#5", "area:9->10", "l2"].map(index), [None; 3]);
}

#[test]
fn edits_come_from_lists() {
    let folder = TempDir::new().unwrap();
    let edited = |set: &[&str], without: &[&str]| {
        let mut network = network();
        edit_arcs(&mut [&mut network], set, without).map_err(|error| error.to_string())?;
        Ok::<_, String>(network.arcs().map(|arc| arc.bounds().to_string()).collect::<String>())
    };
    let arcs = list(&folder, "# storm\nl1\n#1\n\"10,3\"\n");
    assert_eq!(edited(&[], &[&arcs]).unwrap(), "[0, 0][0, 0][0, 0][0, 8][0, 9]");
    assert_eq!(edited(&[&format!("{arcs}=0:1")], &[]).unwrap(), "[0, 1][0, 1][-1, 0][0, 8][0, 9]");
    let settings = list(&folder, "l1=1:2\n# note\n#4=0:inf\n");
    assert_eq!(edited(&[&settings], &["#1"]).unwrap(), "[1, 2][0, 0][-7, 7][0, 8][0, inf]");
    assert!(
        edited(&[], &[&list(&folder, "l1\n#9")])
            .unwrap_err()
            .contains("list.txt:2: there is no arc `#9`")
    );
    assert!(
        edited(&[&list(&folder, "l1")], &[])
            .unwrap_err()
            .contains("list.txt:1: write ARC=LOWER:UPPER")
    );
}

/// With a pass over the arcs or the labels for each line, this would take minutes.
#[test]
fn a_long_list_closes_just_its_arcs() {
    const LENGTH: usize = 100_000;
    let (mut builder, mut lines) = (Network::builder(), String::new());
    for at in 0..LENGTH {
        builder.arc(at.to_string(), (at + 1).to_string(), 0..=1);
        builder.attribute(at.to_string(), "label", &format!("bus {at}"));
    }
    (0..LENGTH).step_by(2).for_each(|at| writeln!(lines, "bus {at}->{}", at + 1).unwrap());
    let (mut network, folder) = (builder.build().unwrap(), TempDir::new().unwrap());
    edit_arcs(&mut [&mut network], &[], &[list(&folder, lines)]).unwrap();
    assert!(
        network.arcs().all(|arc| arc.bounds().upper().is_zero() == (arc.id().index() % 2 == 0))
    );
}
