//! The input stands in for each table of a small export in turn.
#![no_main]

use portflow_io::{ReadOptions, Source, read_network};

const EXPORT: [(&str, &str); 9] = [
    ("buses.csv", "name,v_nom\na,380\nb,380\n"),
    ("snapshots.csv", ",snapshot\n0,night\n1,day\n"),
    ("lines.csv", "name,bus0,bus1,s_nom\na,a,b,9\n"),
    ("links.csv", "name,bus0,bus1,p_nom\na,a,b,9\n"),
    ("generators.csv", "name,bus,p_nom,marginal_cost\na,a,9,1\n"),
    ("storage_units.csv", "name,bus,p_nom\na,a,9\n"),
    ("loads.csv", "name,bus\nb,b\n"),
    ("loads-p_set.csv", ",b\n0,1\n1,2\n"),
    ("links-p_max_pu.csv", ",a\n0,1\n1,0.5\n"),
];

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let options = ReadOptions::new().supplies().costs().all_snapshots();
    for (replaced, _) in EXPORT {
        let sources = EXPORT.map(|(name, text)| {
            Source::bytes(name, if name == replaced { bytes } else { text.as_bytes() })
        });
        match read_network(sources, &options) {
            Ok(reading) => {
                let mut network = reading.network().clone();
                reading.snapshots().iter().for_each(|snapshot| snapshot.apply(&mut network));
            }
            Err(error) => portflow_fuzz::check_error(&error),
        }
    }
});
