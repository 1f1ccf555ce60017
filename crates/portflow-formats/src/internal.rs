//! What the project's other crates share with the readers and writers of networks. It may change in any release.

pub use crate::draft::costs::arc_cost_from;
pub use crate::draft::direction;
pub use crate::error::{Fault, Parsed};
use crate::formats::workbook::{Book, is_zip};
pub use crate::json::{Json, Object};
pub use crate::number::JsonAmount;
use crate::read::read_texts;
pub use crate::rounding::{decimals, rounded, with_decimals};
pub use crate::words::{listed, quoted, suggestion};
pub use crate::write::costs::Term as CostTerm;
pub use crate::write::{json_lines, json_string};
use crate::{Format, ReadError, ReadOptions, Reading, Source};

/// Starts a `.pft` file. As in PNG, the odd bytes show when a file was sent as text.
pub const PFT_MAGIC: &[u8; 8] = b"\x89PFT\r\n\x1a\n";

pub(crate) fn is_pft(bytes: &[u8]) -> bool {
    bytes.starts_with(&PFT_MAGIC[..4])
}

/// An error about a file as a whole.
pub fn error_in_file(file: &str, cause: impl Into<String>) -> ReadError {
    ReadError::in_file(file, cause)
}

/// Reads a lone source with `pft` or `json` if it is theirs, and else all the sources as a network. Beside the result is
/// the first source's name.
pub fn read_saved_or_network<T>(
    sources: impl IntoIterator<Item = Source>,
    options: &ReadOptions,
    pft: impl FnOnce(&[u8]) -> Result<T, String>,
    json: impl FnOnce(&str) -> Parsed<Option<T>>,
    network: impl FnOnce(Reading) -> T,
) -> Result<(T, String), ReadError> {
    let mut sources = Vec::from_iter(sources);
    let name = sources.first().map_or("", Source::name).to_owned();
    if sources.len() != 1 {
        return Ok((network(crate::read_network(sources, options)?), name));
    }
    let loaded = sources.remove(0).load()?;
    if is_pft(&loaded.bytes) {
        return Ok((pft(&loaded.bytes).map_err(|it| ReadError::in_file(&name, it))?, name));
    }
    let text = loaded.into_text(options)?;
    if text.format == Format::Json
        && let Some(saved) = text.parse(json)?
    {
        return Ok((saved, name));
    }
    Ok((network(read_texts([Ok(text)].into_iter(), options)?), name))
}

/// Whether a source looks like a saved typing or a contract. A pipe is not opened, and does not.
pub fn is_saved(source: &Source) -> bool {
    let Some(Ok(loaded)) = source.can_be_read_again().then(|| source.clone().load()) else {
        return false;
    };
    if is_pft(&loaded.bytes) {
        return true;
    }
    let first = loaded.bytes.iter().find(|byte| byte.is_ascii_graphic());
    let Some(Ok(text)) = (first == Some(&b'{')).then(|| loaded.into_text(&ReadOptions::new()))
    else {
        return false;
    };
    let lists_types = |content| {
        let file = Json::document(content).object()?;
        let has = |key| file.get(key).is_ok_and(|it| it.is_some());
        Ok((has("types") || has("feasible")) && !has("arcs"))
    };
    text.format == Format::Json
        && ["\"types\"", "\"feasible\""].iter().any(|key| text.content.contains(key))
        && text.parse(lists_types).unwrap_or(false)
}

/// The name of the sheet that surely holds steps of time, if the source is a workbook with such a sheet among others.
pub fn sheet_of_steps(source: &Source, options: &ReadOptions) -> Option<String> {
    let loaded = source.can_be_read_again().then(|| source.clone().load())?.ok()?;
    Book::open(Some(&*loaded.bytes).filter(|bytes| is_zip(bytes))?, options).ok()?.sheet_of_steps()
}
