//! A zip archive is read as it is. Checksums keep changes to one from reaching the cells, so other input becomes a sheet.
#![no_main]

use std::io::{Cursor, Write};

use portflow_io::ReadOptions;
use zip::write::SimpleFileOptions;
use zip::{ZipArchive, ZipWriter};

const BOOK: &[u8] = include_bytes!("../../fixtures/files/xlsx-edge-table.xlsx");
const SHEET: &str = "xl/worksheets/sheet1.xml";

fn with_sheet(sheet: &[u8]) -> zip::result::ZipResult<Vec<u8>> {
    let mut original = ZipArchive::new(Cursor::new(BOOK))?;
    let mut book = ZipWriter::new(Cursor::new(Vec::new()));
    for position in 0..original.len() {
        let part = original.by_index_raw(position)?;
        if part.name_raw() != SHEET.as_bytes() {
            book.raw_copy_file(part)?;
        }
    }
    book.start_file(SHEET, SimpleFileOptions::default())?;
    book.write_all(sheet)?;
    Ok(book.finish()?.into_inner())
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let book = if bytes.starts_with(b"PK") {
        bytes.to_vec()
    } else {
        with_sheet(bytes).expect("the fixture is a workbook")
    };
    portflow_fuzz::check(&book, &ReadOptions::new());
});
