#![no_main]

use portflow_io::{ReadOptions, Source, read_assignments};
use portflow_typing::{Direction, PortLabel};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let ports = ["feed", "town", "mill", "1"].map(|name| PortLabel::new(name, Direction::In));
    if let Ok(rows) = read_assignments(Source::bytes("input", bytes), &ports, &ReadOptions::new()) {
        assert!(rows.iter().all(|(_, assignment)| assignment.resolve(&ports).is_ok()));
    }
});
