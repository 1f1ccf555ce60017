#![no_main]

use portflow_io::ReadOptions;

// The input is the body: behind a true checksum, it reaches the decoder.
libfuzzer_sys::fuzz_target!(|body: &[u8]| {
    let length = (body.len() as u64).to_le_bytes();
    let checksum = crc32fast::hash(body).to_le_bytes();
    for version in 1..=3_u32 {
        let header = [&b"\x89PFT\r\n\x1a\n"[..], &version.to_le_bytes(), &length, &checksum];
        portflow_fuzz::check(&[&header.concat(), body].concat(), &ReadOptions::new());
    }
});
