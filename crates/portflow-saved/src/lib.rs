#![doc = include_str!("../README.md")]

mod compact_json;
mod json;
mod listing;
mod pft;
mod pieces;

use std::io::Write;

use listing::Listing;
use portflow::mimic::Mimic;
use portflow::{CompactTyping, Solver};
use portflow_formats::internal::{error_in_file, read_saved_or_network};
use portflow_formats::{Format, ReadError, ReadOptions, Reading, Source, WriteError};
use portflow_typing::{Contract, Interval, PortLabel, PortSet, Typing};

pub use pieces::smaller_form;

/// What a file holds: a network, or what its owner publishes of one.
#[derive(Debug, Clone)]
#[non_exhaustive]
#[expect(clippy::large_enum_variant, reason = "there is one for each file")]
pub enum Content {
    /// A network.
    Network(Reading),
    /// A principal typing, checked to be one.
    Typing(Typing),
    /// A list of types that is partial, or is marked as a contract.
    Contract(Contract),
    /// A principal typing that was saved compact, checked to be one.
    Compact(CompactTyping),
}

/// Reads a saved typing or a contract from one source, or else a network as [`read_network`](portflow_formats::read_network) does.
/// The content tells which. A typing with at most [`Typing::MAX_PORTS`] connected ports comes as a [`Content::Typing`],
/// in whatever form it was saved. Of `options`, only the encoding applies to typings and contracts.
///
/// ```
/// use portflow_formats::{ReadOptions, Source};
/// use portflow_saved::{Content, read_part};
///
/// let json = r#"{"ports": [{"name": "feed", "direction": "in"}, {"name": "town", "direction": "out"}],
///                "types": [{"ports": ["feed"], "min": 0, "max": 40}]}"#;
/// let part = read_part([Source::bytes("promise.json", json)], &ReadOptions::new())?;
/// assert!(matches!(part, Content::Contract(_)));
/// # Ok::<(), portflow_formats::ReadError>(())
/// ```
///
/// # Errors
/// As for a network. Also if a `.pft` file is damaged or too new, if a complete table is not principal and not marked
/// `"contract": true`, if the file records that there is no flow, or if a typing is one of several sources.
pub fn read_part(
    sources: impl IntoIterator<Item = Source>,
    options: &ReadOptions,
) -> Result<Content, ReadError> {
    read_with(sources, options, |typing| {
        if typing.connected_ports() > Typing::MAX_PORTS {
            return Ok(Content::Compact(typing));
        }
        Solver::new().tabulate(&typing).map(Content::Typing)
    })
}

/// As [`read_part`], but a typing that was saved compact stays so, with any costs. That saves making its tables.
///
/// # Errors
/// As for `read_part`.
pub fn read_compact_part(
    sources: impl IntoIterator<Item = Source>,
    options: &ReadOptions,
) -> Result<Content, ReadError> {
    read_with(sources, options, |typing| Ok(Content::Compact(typing)))
}

fn read_with(
    sources: impl IntoIterator<Item = Source>,
    options: &ReadOptions,
    convert: impl FnOnce(CompactTyping) -> Result<Content, portflow::Error>,
) -> Result<Content, ReadError> {
    match read_saved_or_network(sources, options, pft::read, json::read, Content::Network)? {
        (Content::Compact(typing), name) => {
            convert(typing).map_err(|it| error_in_file(&name, it.to_string()))
        }
        (content, _) => Ok(content),
    }
}

/// Writes a typing as PFT, as JSON with one type on each line, or as CSV for a spreadsheet. The first two can be read
/// back, and their bytes are the same on every machine. The output is streamed and buffered.
///
/// # Errors
/// For any other format, or if the output fails.
pub fn write_typing(typing: &Typing, format: Format, output: impl Write) -> Result<(), WriteError> {
    if format == Format::Pft {
        let pieces: Vec<_> = typing.components().iter().map(Mimic::of_component).collect();
        return Ok(pft::write(typing.ports(), &pieces, false, output)?);
    }
    Listing { mark: None, ports: typing.ports(), flow: typing.flow().as_ref() }.write(
        typing.types(),
        format,
        output,
    )
}

/// Writes a compact typing whole, as PFT or JSON, with each component in the form that it has. See [`smaller_form`].
///
/// Both are format version 2, but for a PFT file that holds only tables. They show nothing of any inner node's name.
///
/// # Errors
/// For any other format, or if the output fails.
pub fn write_compact(
    typing: &CompactTyping,
    format: Format,
    output: impl Write,
) -> Result<(), WriteError> {
    match format {
        Format::Pft => Ok(pft::write(typing.ports(), typing.pieces(), typing.has_costs(), output)?),
        Format::Json => Ok(compact_json::write(typing, output)?),
        _ => Err(WriteError::refused(format!(
            "a compact typing is written as .pft or .json, not as {format}"
        ))),
    }
}

/// Writes a contract, such as a lean typing, as JSON marked `"contract": true`, or as CSV. `flow` is the range of its
/// flow, if that is known.
///
/// # Errors
/// For any other format, or if the output fails.
pub fn write_contract(
    contract: &Contract,
    flow: Option<&Interval>,
    format: Format,
    output: impl Write,
) -> Result<(), WriteError> {
    let listing = Listing { mark: Some(json::CONTRACT), ports: contract.ports(), flow };
    listing.write(contract.types().iter().cloned(), format, output)
}

/// Writes the types of some sets of `ports` as JSON marked `"partial": true`, or as CSV. The JSON reads back as a contract
/// that says nothing of the other sets.
///
/// # Errors
/// For any other format, or if the output fails.
///
/// # Panics
/// If a set holds a position past `ports`.
pub fn write_selected_types(
    ports: &[PortLabel],
    types: impl IntoIterator<Item = (PortSet, Interval)>,
    flow: Option<&Interval>,
    format: Format,
    output: impl Write,
) -> Result<(), WriteError> {
    Listing { mark: Some(json::PARTIAL), ports, flow }.write(types.into_iter(), format, output)
}
