#![no_main]

use portflow_io::{ReadOptions, Source};

const NETWORK: &str = include_str!("../../fixtures/files/gaslib-fork.net");

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let sources = vec![Source::bytes("network", NETWORK), Source::bytes("input", bytes)];
    portflow_fuzz::check_sources(sources, &ReadOptions::new());
});
