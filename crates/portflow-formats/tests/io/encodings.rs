//! Each format, saved in other ways.

use std::io::Write;

use encoding_rs::{WINDOWS_1250, WINDOWS_1252};
use flate2::Compression;
use flate2::write::GzEncoder;

use crate::{NETWORKS, fixture, outline, plain, read};

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::default());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

#[test]
fn every_format_survives_every_way_of_saving() {
    for name in NETWORKS {
        let text = fixture(name);
        let marked = format!("\u{feff}{text}");
        let variants: [Vec<u8>; 10] = [
            marked.clone().into(),
            marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            WINDOWS_1252.encode(&text).0.into(),
            text.replace('\n', "\r\n").into(),
            text.replace('\n', "\r").into(),
            format!("\n {}", text.replace('\n', "  \n\n ")).into(),
            text.trim_end().into(),
            gzip(text.as_bytes()),
        ];
        let expected = read(text, &plain()).unwrap().into_network();
        for (index, bytes) in variants.into_iter().enumerate() {
            assert_eq!(
                read(bytes, &plain()).unwrap().network(),
                &expected,
                "{name}, variant {index}"
            );
        }
    }
}

#[test]
fn a_code_page_is_named_declared_or_warned_of() {
    let table = WINDOWS_1250.encode("from,to,upper\nŁódź,b,1").0;
    let named = read(&*table, &plain().encoding("cp1250")).unwrap();
    assert_eq!((outline(named.network()).as_str(), named.warnings().len()), ("Łódź>b [0, 1]", 0));
    assert!(read(&*table, &plain()).unwrap().warnings()[0].contains("--encoding"));

    // Two of these bytes happen to be valid UTF-8.
    let western = read(WINDOWS_1252.encode("from,to,upper\nJOSÉ’S,Café,1").0, &plain()).unwrap();
    assert_eq!(outline(western.network()), "JOSÉ’S>Café [0, 1]");

    let xml = fixture("valley.net").replace("UTF-8", "windows-1250").replace("Mühle", "Łódź");
    let declared = read(WINDOWS_1250.encode(&xml).0, &plain()).unwrap();
    assert!(declared.network().find_node("Łódź").is_some());
}

#[test]
fn gzip_that_is_cut_or_grows_too_much_is_refused() {
    let packed = gzip(fixture("valley.csv").as_bytes());
    assert!(read(&packed[..packed.len() - 9], &plain()).unwrap_err().cause().contains("gzip"));
    let huge = gzip(&vec![b'\n'; 1 << 20]).repeat(65);
    assert!(read(huge, &plain()).unwrap_err().cause().contains("limit of 64 MiB"));
}
