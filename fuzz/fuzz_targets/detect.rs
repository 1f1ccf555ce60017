#![no_main]

use portflow_io::ReadOptions;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| portflow_fuzz::check(bytes, &ReadOptions::new()));
