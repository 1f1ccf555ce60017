#![no_main]

use portflow_io::ReadOptions;

// The input is the body: behind a true checksum, it reaches the decoder.
libfuzzer_sys::fuzz_target!(|body: &[u8]| {
    let length = (body.len() as u64).to_le_bytes();
    let checksum = crc32fast::hash(body).to_le_bytes();
    let file = [&b"\x89PFT\r\n\x1a\n\x01\0\0\0"[..], &length, &checksum, body].concat();
    portflow_fuzz::check(&file, &ReadOptions::new());
});
