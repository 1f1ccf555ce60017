//! What the project's other crates share with the readers and writers of networks. It may change in any release.

pub use crate::draft::costs::arc_cost_from;
pub use crate::draft::direction;
pub use crate::error::{Fault, Parsed};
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
    let mut sources = sources.into_iter().peekable();
    let (mut first, mut name) = (None, String::new());
    if let Some(source) = sources.next() {
        let (loaded, is_alone) = (source.load()?, sources.peek().is_none());
        name.clone_from(&loaded.name);
        if is_alone && is_pft(&loaded.bytes) {
            return Ok((pft(&loaded.bytes).map_err(|it| ReadError::in_file(&name, it))?, name));
        }
        let text = loaded.into_text(options)?;
        if is_alone
            && text.format == Format::Json
            && let Some(saved) = text.parse(json)?
        {
            return Ok((saved, name));
        }
        first = Some(Ok(text));
    }
    let others = sources.map(|source| source.load()?.into_text(options));
    Ok((network(read_texts(first.into_iter().chain(others), options)?), name))
}
