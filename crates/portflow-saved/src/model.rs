//! The `model` of a typing's JSON: what its network stated, and the typing does not obey.

use std::io::{self, Write};

use portflow_formats::internal::{Json, Object, Parsed, json_string};

pub(super) const MODEL: &str = "model";

/// Writes the member and its comma, unless nothing is left out.
pub(super) fn write(left_out: &[String], output: &mut impl Write) -> io::Result<()> {
    write_under(false, left_out, output)
}

/// The same for a typing that may obey physics.
pub(super) fn write_under(
    physics: bool,
    left_out: &[String],
    output: &mut impl Write,
) -> io::Result<()> {
    if left_out.is_empty() {
        return Ok(());
    }
    let names: Vec<String> = left_out.iter().map(|name| json_string(name).to_string()).collect();
    writeln!(
        output,
        "  \"{MODEL}\": {{\"physics\": {physics}, \"left_out\": [{}]}},",
        names.join(", ")
    )
}

/// What is left out.
pub(super) fn read(file: &Object<'_>) -> Parsed<Vec<String>> {
    // A person's contract may use the key for a note of their own.
    let Some(model) = file.get(MODEL)?.filter(|it| it.is_object()) else { return Ok(Vec::new()) };
    let names = model.object()?.get("left_out")?.map_or(Ok(Vec::new()), Json::items)?;
    names.into_iter().map(|name| Ok(name.text()?.into_owned())).collect()
}
