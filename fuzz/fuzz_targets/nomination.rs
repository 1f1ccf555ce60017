#![no_main]

use portflow_io::{ReadOptions, Source, read_assignments};
use portflow_typing::{Direction, PortLabel};

const NETWORK: &str = include_str!("../../fixtures/files/gaslib-fork.net");

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let sources = vec![Source::bytes("network", NETWORK), Source::bytes("input", bytes)];
    portflow_fuzz::check_sources(sources, &ReadOptions::new());
    let ports = [("well", Direction::In), ("town", Direction::Out), ("works", Direction::Both)];
    let ports = ports.map(|(name, direction)| PortLabel::new(name, direction));
    if let Err(error) = read_assignments(Source::bytes("input", bytes), &ports, &ReadOptions::new())
    {
        portflow_fuzz::check_error(&error);
    }
});
