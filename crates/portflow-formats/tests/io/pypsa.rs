//! PyPSA's assets and time series.

use portflow_formats::{ReadOptions, Reading};
use portflow_number::Cost;

use crate::workbooks::workbook;
use crate::{assert_says, outline, plain, read, read_files, remarks};

const EXPORT: [(&str, &str); 7] = [
    ("loads-p_set.csv", ",town\n0,30\n1,45\n"),
    ("generators-p_max_pu.csv", ",wind\n0,0.5\n1,0.25\n"),
    ("links-p_max_pu.csv", ",cable\n0,1\n1,0.5\n"),
    ("snapshots.csv", ",snapshot\n0,2030-01-01 00:00:00\n1,2030-01-01 01:00:00\n"),
    ("links.csv", "name,bus0,bus1,p_nom,marginal_cost\ncable,a,b,60,2\n"),
    ("generators.csv", "name,bus,p_nom,marginal_cost\nwind,a,100,0\ngas,b,20,70\n"),
    ("loads.csv", "name,bus\ntown,b\n"),
];
const FIRST: &str = "a>b [0, 60]; a [0, 50]; b [-30, -10]";
const SECOND: &str = "a>b [0, 30]; a [0, 25]; b [-45, -25]";

fn export(options: ReadOptions) -> Reading {
    read_files(&EXPORT, &options.supplies()).unwrap()
}

#[test]
fn the_first_snapshot_is_read_unless_another_is_chosen() {
    let first = export(plain());
    assert_eq!(outline(first.network()), FIRST);
    assert_says(remarks(&first), "the first of 2");
    for name in ["1", "2030-01-01 01:00:00", "2030-01-01T01"] {
        assert_eq!(outline(export(plain().snapshot(name)).network()), SECOND, "{name}");
    }
    assert_says(read_files(&EXPORT, &plain().snapshot("2030")).unwrap_err(), "not one snapshot");
}

#[test]
fn every_snapshot_can_be_applied_to_one_network() {
    let reading = export(plain().all_snapshots());
    let mut network = reading.network().clone();
    let states = reading.snapshots().iter().rev().map(|snapshot| {
        snapshot.apply(&mut network);
        outline(&network)
    });
    assert_eq!(states.collect::<Vec<_>>(), [SECOND, FIRST]);
}

#[test]
fn marginal_costs_are_read() {
    let network = export(plain().costs()).into_network();
    assert_eq!(network.arcs().next().unwrap().cost(), Some(Cost::linear(2)));
    let (_, gas) = network.separate_supplies().find(|(_, it)| it.name() == Some("gas")).unwrap();
    assert_eq!(gas.cost(), Some(&Cost::linear(70)));
}

#[test]
fn a_series_that_is_cut_short_is_refused() {
    let mut files = EXPORT;
    files[0].1 = ",town\n0,30\n";
    assert_says(read_files(&files, &plain().supplies()).unwrap_err(), "1 row for 2 snapshots");
}

#[test]
fn an_asset_stands_from_its_build_year_for_its_lifetime() {
    let files = [
        ("snapshots.csv", ",period,timestep\n0,2030,noon\n1,2040,noon\n"),
        (
            "links.csv",
            "name,bus0,bus1,p_nom,build_year,lifetime\nold,a,b,5,2000,40\nnew,a,b,7,2040,inf\n",
        ),
        ("generators.csv", "Bus,Name,P_nom,Build_year\na,wind,9,2035\n,Total,9,\n"),
    ];
    let state = |options: ReadOptions| read_files(&files, &options.supplies()).unwrap();
    let (early, late) = ("a>b [0, 5]; a>b [0, 0]; a [0, 0]", "a>b [0, 0]; a>b [0, 7]; a [0, 9]");
    assert_eq!(outline(state(plain()).network()), early);
    assert_eq!(outline(state(plain().snapshot("2040 noon")).network()), late);
    let all = state(plain().all_snapshots());
    let mut network = all.network().clone();
    all.snapshots()[1].apply(&mut network);
    assert_eq!(outline(&network), late);
}

#[test]
fn an_exported_workbook_is_read_whole() {
    let tables = EXPORT.map(|(file, text)| (file.trim_end_matches(".csv"), text));
    let others = [("network", "name\nGrid"), ("buses", "name\na\nb")];
    let book = workbook(&[&tables[..], &others].concat());
    assert_eq!(outline(read(book, &plain().supplies().snapshot("1")).unwrap().network()), SECOND);
}

#[test]
fn piecewise_costs_are_a_fault_and_not_free() {
    let files = [&EXPORT[..], &[("generators-marginal_cost-pw.csv", "name,gas\n0,1\n")]].concat();
    let reading = read_files(&files, &plain().supplies().costs()).unwrap();
    assert_says(reading.require_costs().unwrap_err(), "piecewise");
}
