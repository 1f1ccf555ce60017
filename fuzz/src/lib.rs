//! What every fuzz target checks.

use portflow_io::{
    Content, Format, ReadError, ReadOptions, Source, read_network, read_part, write_network,
};

/// A target that reads its input as one format, with and without supplies and costs.
#[macro_export]
macro_rules! fuzz_format {
    ($format:ident) => {
        libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
            let options = portflow_io::ReadOptions::new().format(portflow_io::Format::$format);
            $crate::check(bytes, &options);
            $crate::check(bytes, &options.supplies().costs().default_capacity(1));
        });
    };
}

/// An error's span lies in its line.
pub fn check_error(error: &ReadError) {
    let excerpt = error.line_text().zip(error.span());
    assert!(excerpt.is_none_or(|(line, span)| line.get(span).is_some()));
}

/// Reading never panics, its errors are sound, and a network's conversions read back.
pub fn check(bytes: &[u8], options: &ReadOptions) {
    check_sources(vec![Source::bytes("input", bytes)], options);
}

/// The same for several files.
pub fn check_sources(sources: Vec<Source>, options: &ReadOptions) {
    let network = match read_part(sources, options) {
        Ok(Content::Network(reading)) => reading.into_network(),
        Ok(_) => return,
        Err(error) => return check_error(&error),
    };
    // A header may claim a million nodes, and writing them all would slow the search.
    if network.node_count() > 1000 {
        return;
    }
    for format in [Format::Json, Format::Csv, Format::GraphMl] {
        let mut written = Vec::new();
        if write_network(&network, format, &mut written).is_ok() {
            let back = read_network([Source::bytes("output", written)], &ReadOptions::new());
            let back = back.expect("what is written can be read").into_network();
            assert!(back.arcs().map(|arc| arc.bounds()).eq(network.arcs().map(|arc| arc.bounds())));
            assert!(back.ports().map(|port| port.name()).eq(network.ports().map(|it| it.name())));
        }
    }
}
