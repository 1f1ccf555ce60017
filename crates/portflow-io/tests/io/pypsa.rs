//! PyPSA's assets and time series.

use portflow_io::{ReadOptions, Reading};
use portflow_number::Cost;

use crate::{assert_says, outline, plain, read_files, remarks};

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
