#![no_main]

portflow_fuzz::fuzz_format!(Sndlib);
