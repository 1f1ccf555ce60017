#![no_main]

use portflow_io::{ReadOptions, Source, read_demands, read_network};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let options = ReadOptions::new();
    let arcs = Source::bytes("arcs", "from,to,upper\n1,2,1\n3,4,1\na,b,1\nc,d,1\n");
    let network = read_network([arcs], &options).expect("the arcs are sound").into_network();
    match read_demands(Source::bytes("input", bytes), &network, &options) {
        Ok(demands) => {
            assert!(demands.iter().all(|(from, to, amount)| from != to && amount.is_positive()));
        }
        Err(error) => portflow_fuzz::check_error(&error),
    }
});
