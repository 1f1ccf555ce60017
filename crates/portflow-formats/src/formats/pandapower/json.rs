//! The JSON of pandapower's `to_json`, in which each table is a string that holds JSON again.

use super::table_names;
use crate::ReadOptions;
use crate::error::{Fault, Parsed};
use crate::formats::sheet::Grid;
use crate::json::Json;

pub(crate) fn is_network(text: &str) -> bool {
    // Its class is named before or after the tables.
    let ends = [
        &text[..text.floor_char_boundary(256)],
        &text[text.floor_char_boundary(text.len().saturating_sub(256))..],
    ];
    ends.iter().any(|end| end.contains("\"pandapowerNet\"")) && text.contains("\"_object\"")
}

/// Runs `read` on the value under `_object`, which may be written out in a string.
fn within<T>(wrapper: Json, read: impl FnOnce(Json) -> Parsed<T>) -> Parsed<T> {
    let inner = wrapper.object()?.require("_object")?;
    if inner.is_object() {
        return read(inner);
    }
    let text = inner.text()?;
    read(Json::document(&text)).map_err(|fault| fault.moved(inner.place()))
}

/// Each table that is in use and has rows, as its name and its CSV.
pub(crate) fn tables(text: &str, options: &ReadOptions) -> Parsed<Vec<(String, String)>> {
    within(Json::document(text), |network| {
        let (network, mut tables) = (network.object()?, Vec::new());
        network.require("bus")?;
        for name in table_names(options) {
            let Some(table) = network.get(name)? else { continue };
            tables.extend(
                within(table, |frame| as_csv(name, frame, options))?
                    .map(|csv| (name.to_owned(), csv)),
            );
        }
        Ok(tables)
    })
}

/// A data frame that is split into its columns, its index and its data.
fn as_csv(name: &str, frame: Json, options: &ReadOptions) -> Parsed<Option<String>> {
    let (frame, mut grid) = (frame.object()?, Grid::new(name, options.decimal));
    let mut put = |first: &str, cells: Json| {
        grid.text(first).map_err(Fault::whole)?;
        cells.each(|cell| {
            let put = match cell.raw() {
                "null" => grid.text(""),
                number if number.starts_with(|it: char| it == '-' || it.is_ascii_digit()) => {
                    grid.number(number)
                }
                _ => grid.text(&cell.field("".into())?.value),
            };
            put.map_err(Fault::whole)
        })?;
        grid.end_row();
        Ok(())
    };
    put("", frame.require("columns")?)?;
    let (index, data) = (frame.require("index")?.items()?, frame.require("data")?);
    let mut labels = index.iter();
    let uneven = || data.fault(format_args!("`{name}` does not have a row for each index"));
    data.each(|row| put(&labels.next().ok_or_else(uneven)?.field("".into())?.value, row))?;
    if labels.next().is_some() {
        return Err(uneven());
    }
    Ok((!index.is_empty()).then(|| grid.finish()))
}
