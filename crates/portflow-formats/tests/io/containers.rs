//! The binary files whose tables another crate unpacks.
#![cfg(all(feature = "netcdf", feature = "parquet"))]

use portflow_formats::DecimalMark;

use crate::{assert_says, fields, fixture_path, outline, plain, read};

fn bytes(name: &str) -> Vec<u8> {
    std::fs::read(fixture_path(name)).unwrap()
}

#[test]
fn a_netcdf_file_is_pypsas_tables() {
    let arcs = "a>b [-1.125, 1.125]; b>c, east [0, 60]";
    let (first, second) =
        ("a [0, 50]; b [0, 20]; c, east [-30, -30]", "a [0, 25]; b [0, 20]; c, east [-45, -45]");
    let state = |options| read(bytes("grid.nc"), &options).unwrap();
    let supplies = || plain().supplies();
    for options in [supplies(), supplies().decimal(DecimalMark::Comma)] {
        let network = state(options).into_network();
        assert_eq!(outline(&network), format!("{arcs}; {first}"));
        assert_says(fields(&network), "reactance 0.002; efficiency 0.9; a: reference 1;");
    }
    for name in ["1", "2030-01-01 01:00:00"] {
        assert_eq!(
            outline(state(supplies().snapshot(name)).network()),
            format!("{arcs}; {second}")
        );
    }
    let all = state(supplies().all_snapshots());
    let mut network = all.network().clone();
    all.snapshots()[1].apply(&mut network);
    assert_eq!(outline(&network), format!("{arcs}; {second}"));
    let steps = state(supplies().series());
    let network = steps.series().unwrap().network_at(steps.network(), 1);
    assert_eq!(outline(&network), format!("{arcs}; {second}"));
}

#[test]
fn a_parquet_file_is_a_table() {
    let reading = read(bytes("lines.parquet"), &plain().costs()).unwrap();
    assert_eq!(outline(reading.network()), "a>b, east [-1.125, 1.125]; b, east>c [0, 0.0000002]");
    assert_eq!(fields(reading.network()), "reactance 0.1; ");
    assert!(reading.require_costs().is_ok());
    assert_says(reading.summary(), "Parquet, capacity `capacity`");
    assert_says(read(bytes("zstd.parquet"), &plain()).unwrap_err(), "compression='snappy'");
}

#[test]
fn a_damaged_container_is_refused_or_read_and_never_panics() {
    let mut random = fastrand::Rng::with_seed(1);
    for name in ["grid.nc", "lines.parquet"] {
        let whole = bytes(name);
        assert_says(read(&whole[..whole.len() / 2], &plain()).unwrap_err(), "cut short");
        for _ in 0..60 {
            let mut damaged = whole.clone();
            for _ in 0..4 {
                damaged[random.usize(8..whole.len())] = random.u8(..);
            }
            if let Err(error) = read(damaged, &plain().supplies()) {
                assert!(error.file().is_none_or(|file| file.starts_with("file")), "{error}");
            }
        }
    }
}
