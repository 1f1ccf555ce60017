//! Parquet. Its table is copied out as CSV, so that messages give a row's number as they do for a sheet.

use bytes::Bytes;
use parquet::basic::Compression;
use parquet::file::metadata::ParquetMetaData;
use parquet::file::reader::{FileReader, SerializedFileReader};
use parquet::record::Field;

use super::sheet::{Grid, guarded, timestamp};
use crate::ReadOptions;
use crate::words::quoted;

const MAX_COLUMNS: usize = 1 << 14;
const MAX_CELLS: u64 = 1 << 27;
/// The most that the columns may claim to unpack to.
const MAX_BYTES: u64 = 512 << 20;

pub(crate) fn is_parquet(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PAR1") && (bytes.ends_with(b"PAR1") || bytes.get(4) == Some(&0x15))
}

fn damaged(cause: impl std::fmt::Display) -> String {
    format!("the Parquet file is cut short or damaged: {}", quoted(&cause.to_string()))
}

pub(crate) fn as_csv(bytes: Vec<u8>, options: &ReadOptions) -> Result<String, String> {
    guarded(|| {
        let file = SerializedFileReader::new(Bytes::from(bytes)).map_err(damaged)?;
        check(file.metadata())?;
        let mut grid = Grid::new("table", options.decimal);
        for column in file.metadata().file_metadata().schema().get_fields() {
            grid.text(column.name())?;
        }
        grid.end_row();
        for row in file.get_row_iter(None).map_err(damaged)? {
            row.map_err(damaged)?
                .get_column_iter()
                .try_for_each(|(_, field)| put(field, &mut grid))?;
            grid.end_row();
        }
        Ok(grid.finish())
    })
}

fn check(metadata: &ParquetMetaData) -> Result<(), String> {
    let columns = metadata.file_metadata().schema_descr().num_columns();
    let chunks = || metadata.row_groups().iter().flat_map(|group| group.columns());
    let sum = |sizes: &mut dyn Iterator<Item = i64>| {
        sizes.fold(0_u64, |sum, size| sum.saturating_add(size as u64))
    };
    let rows = sum(&mut metadata.row_groups().iter().map(|group| group.num_rows()));
    let cells = sum(&mut chunks().map(|chunk| chunk.num_values()))
        .max(rows.saturating_mul(columns.max(1) as u64));
    if columns > MAX_COLUMNS || cells > MAX_CELLS {
        return Err(format!(
            "a Parquet table may have at most {MAX_COLUMNS} columns and {MAX_CELLS} cells"
        ));
    }
    if sum(&mut chunks().map(|chunk| chunk.uncompressed_size())) > MAX_BYTES {
        return Err(format!(
            "the table is past the limit of {} MiB when unpacked",
            MAX_BYTES >> 20
        ));
    }
    let is_unread =
        |it| matches!(it, Compression::ZSTD(_) | Compression::BROTLI(_) | Compression::LZO);
    if chunks().any(|chunk| is_unread(chunk.compression())) {
        return Err("the table is compressed with Zstandard, Brotli or LZO: write it with compression='snappy'".to_owned());
    }
    Ok(())
}

fn put(field: &Field, grid: &mut Grid) -> Result<(), String> {
    match field {
        Field::Str(text) => grid.text(text),
        Field::Float(number) => grid.number(number),
        Field::Double(number) => grid.number(number),
        Field::Date(days) => grid.text(&timestamp(i64::from(*days) * 86_400)),
        Field::TimestampMillis(time) => grid.text(&timestamp(time / 1000)),
        Field::TimestampMicros(time) => grid.text(&timestamp(time / 1_000_000)),
        // Such as a geometry, which is no value of a cell.
        Field::Null | Field::Bytes(_) => grid.text(""),
        Field::Bool(_) | Field::Group(_) | Field::ListInternal(_) | Field::MapInternal(_) => {
            grid.text(&field.to_string())
        }
        number => grid.number(number),
    }
}
