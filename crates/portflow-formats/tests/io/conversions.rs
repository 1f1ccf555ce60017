//! Networks written and read back.

use std::fs;
use std::io;

use portflow_formats::{Format, WriteError, write_atomically, write_network};
use portflow_graph::{Direction, Network};
use portflow_testkit::awkward;
use portflow_testkit::oracle::types_by_cuts;

use crate::{fixture, outline, plain, read};

fn written(network: &Network, format: Format) -> Result<Vec<u8>, String> {
    let mut bytes = Vec::new();
    match write_network(network, format, &mut bytes) {
        Ok(_) => Ok(bytes),
        Err(error) => {
            assert!(matches!(error, WriteError::Refused { .. }) && bytes.is_empty());
            Err(error.to_string())
        }
    }
}

fn read_back(network: &Network, format: Format) -> Result<Network, String> {
    Ok(read(written(network, format)?, &plain()).unwrap().into_network())
}

#[test]
fn json_and_graphml_keep_everything_and_csv_keeps_the_arcs() {
    let detailed = read(fixture("valley.json"), &plain()).unwrap().into_network();
    for network in (0..300).map(awkward).filter(|it| it.arc_count() > 0).chain([detailed]) {
        assert_eq!(read_back(&network, Format::Json).unwrap(), network);
        assert_eq!(read_back(&network, Format::GraphMl).unwrap(), network);
        match read_back(&network, Format::Csv) {
            Ok(back) => assert_eq!(outline(&back), outline(&network)),
            Err(_) => assert!(network.supplies().len() > 0),
        }
    }
}

#[test]
fn dimacs_keeps_the_ports_and_the_typing() {
    let mut accepted = 0;
    for seed in 0..200 {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut builder = Network::builder();
        let nodes = ["a", "2", "1", "c d"].map(|name| builder.node(name));
        for _ in 0..5 {
            builder.arc(
                nodes[random.usize(..4)],
                nodes[random.usize(..4)],
                -random.i32(0..3)..=random.i32(0..9),
            );
        }
        for name in ["1", "p \"q\"", "3"] {
            let (direction, node) =
                ([Direction::In, Direction::Out][random.usize(..2)], nodes[random.usize(..4)]);
            match random.bool() {
                true => builder.port(name, direction, node, 0..),
                false => builder.port(name, direction, node, 0..=random.i32(0..9)),
            };
        }
        let network = builder.build().unwrap();
        let Ok(back) = read_back(&network, Format::Dimacs) else { continue };
        let labels = |it: &Network| {
            it.ports().map(|port| (port.name().to_owned(), port.direction())).collect::<Vec<_>>()
        };
        assert_eq!(
            (labels(&back), types_by_cuts(&back)),
            (labels(&network), types_by_cuts(&network)),
            "seed {seed}"
        );
        accepted += 1;
    }
    assert!(accepted > 150);
    let supplied = read(fixture("valley.min"), &plain()).unwrap().into_network();
    assert_eq!(read_back(&supplied, Format::Dimacs).unwrap(), supplied);
}

#[test]
fn names_stay_text() {
    let names = [
        "=1+1",
        "'=x",
        "-a",
        "@b",
        "+c",
        "'d",
        "#e",
        "a,\"b\";c",
        "<a href='x'>&amp;",
        "two\nlines\there",
        "007",
        "port:007",
        "\\N",
        "graph [",
        "a \"b\"",
    ];
    let mut builder = Network::builder();
    for name in names {
        builder.port(name, Direction::In, name, 0..=1);
    }
    let network = builder.build().unwrap();
    for format in [Format::Json, Format::Csv, Format::GraphMl] {
        assert_eq!(read_back(&network, format).unwrap(), network, "{format}");
    }
    let csv = written(&network, Format::Csv).unwrap();
    for record in csv::Reader::from_reader(csv.as_slice()).records() {
        assert!(record.unwrap().iter().all(|cell| !cell.starts_with(['=', '+', '-', '@'])));
    }
    let dot = String::from_utf8(written(&network, Format::Dot).unwrap()).unwrap();
    assert!(
        dot.contains(r#"label="a,\"b\";c""#)
            && dot.contains(r#"label="\\N""#)
            && dot.contains("&amp;amp;")
    );
}

#[test]
fn each_format_is_written_or_refused_with_the_reason() {
    let mut report = String::new();
    for name in ["valley.json", "valley.csv", "valley.max"] {
        let network = read(fixture(name), &plain()).unwrap().into_network();
        for format in
            [Format::Json, Format::Csv, Format::GraphMl, Format::Dimacs, Format::Dot, Format::Gml]
        {
            let outcome = written(&network, format).map(|bytes| String::from_utf8(bytes).unwrap());
            if name == "valley.json" || matches!(format, Format::Csv | Format::Dimacs) {
                report += &format!(
                    "## {name} as {format}\n{}\n",
                    outcome.unwrap_or_else(|reason| reason)
                );
            }
        }
    }
    insta::assert_snapshot!(report);
}

#[test]
fn what_is_left_out_is_listed() {
    let network = read(fixture("valley.gml"), &plain()).unwrap().into_network();
    assert_eq!(
        write_network(&network, Format::Csv, io::sink()).unwrap(),
        ["CSV leaves out the positions of 2 nodes", "CSV leaves out the node attribute `label`"]
    );
}

#[test]
fn a_network_without_arcs_is_not_written() {
    let error = write_network(&Network::default(), Format::Json, Vec::new()).unwrap_err();
    assert_eq!(error.to_string(), "a network with no arcs could not be read back");
}

#[test]
fn a_failed_write_leaves_the_old_file() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("out.json");
    write_atomically(&path, |output| output.write_all(b"old")).unwrap();
    let failed = write_atomically(&path, |output| {
        output.write_all(b"new").and(Err::<(), _>(io::Error::other("no")))
    });
    assert!(failed.is_err());
    assert_eq!(
        (fs::read(&path).unwrap(), fs::read_dir(&folder).unwrap().count()),
        (b"old".to_vec(), 1)
    );
}

#[cfg(unix)]
#[test]
fn permissions_and_links_are_kept() {
    use std::os::unix::fs::{PermissionsExt, symlink};

    let folder = tempfile::tempdir().unwrap();
    let [usual, path, link] = ["usual", "out", "link"].map(|name| folder.path().join(name));
    let mode = |path| fs::metadata(path).unwrap().permissions().mode() & 0o777;
    fs::write(&usual, "").unwrap();
    write_atomically(&path, |output| output.write_all(b"old")).unwrap();
    assert_eq!(mode(&path), mode(&usual));
    fs::set_permissions(&path, fs::Permissions::from_mode(0o640)).unwrap();
    symlink(&path, &link).unwrap();
    write_atomically(&link, |output| output.write_all(b"new")).unwrap();
    assert_eq!((mode(&path), fs::read(&path).unwrap()), (0o640, b"new".to_vec()));
}
