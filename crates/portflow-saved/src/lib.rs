#![doc = include_str!("../README.md")]

mod compact_json;
mod graded_json;
mod json;
mod listing;
mod model;
mod pft;
mod physical;
mod pieces;
mod points;
mod saving;

use portflow::{CompactTyping, GradedTyping, Solver};
use portflow_formats::internal::{error_in_file, read_saved_or_network};
use portflow_formats::{ReadError, ReadOptions, Reading, Source};
use portflow_typing::{Contract, Typing};

pub use pieces::smaller_form;
pub use saving::{Saving, write_compact, write_contract, write_selected_types, write_typing};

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
    /// A typing under physics, checked to have a flow.
    Physical(portflow::physics::Equivalent),
}

/// Reads a saved typing or a contract from one source, or else a network as [`read_network`](portflow_formats::read_network) does.
/// The content tells which. A typing with at most [`Typing::MAX_PORTS`] connected ports comes as a [`Content::Typing`],
/// in whatever form it was saved. Of `options`, only the encoding applies to typings and contracts.
///
/// Checking and tabulating a compact typing take solves, which nothing limits here. [`read_saved`] takes a solver.
///
/// ```
/// use portflow_formats::{ReadError, ReadOptions, Reading, Source};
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
    let solver = Solver::new();
    match read_named(sources, options, &solver)? {
        (Saved { content: Content::Compact(typing), .. }, name)
            if typing.connected_ports() <= Typing::MAX_PORTS =>
        {
            solver
                .tabulate(&typing)
                .map(Content::Typing)
                .map_err(|it| error_in_file(&name, it.to_string()))
        }
        (saved, _) => Ok(saved.content),
    }
}

/// As [`read_part`], but a typing that was saved compact stays so, with any costs. That saves making its tables.
///
/// # Errors
/// As for `read_part`.
pub fn read_compact_part(
    sources: impl IntoIterator<Item = Source>,
    options: &ReadOptions,
) -> Result<Content, ReadError> {
    Ok(read_saved(sources, options, &Solver::new())?.content)
}

/// What a file holds, and what it remembers of the network that it was made from.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Saved {
    /// What it holds.
    pub content: Content,
    /// What that network stated and the typing does not obey, such as `reactance`.
    pub left_out: Vec<String>,
    /// Its guarantees, if it was saved with some. `content` is then the typing with nothing lost.
    pub graded: Option<GradedTyping>,
}

impl From<Content> for Saved {
    fn from(content: Content) -> Self {
        Self { content, left_out: Vec::new(), graded: None }
    }
}

impl From<GradedTyping> for Saved {
    fn from(typing: GradedTyping) -> Self {
        let content = Content::Compact(typing.plain().clone());
        Self { graded: Some(typing), ..content.into() }
    }
}

/// As [`read_compact_part`], where checking the typing keeps to the solver's memory, cancellation and deadline.
///
/// # Errors
/// As for [`read_part`], and if the solver is stopped.
pub fn read_saved(
    sources: impl IntoIterator<Item = Source>,
    options: &ReadOptions,
    solver: &Solver,
) -> Result<Saved, ReadError> {
    read_named(sources, options, solver).map(|(saved, _)| saved)
}

fn read_named(
    sources: impl IntoIterator<Item = Source>,
    options: &ReadOptions,
    solver: &Solver,
) -> Result<(Saved, String), ReadError> {
    read_saved_or_network(
        sources,
        options,
        |bytes| pft::read(bytes, solver),
        |text| json::read(text, solver),
        |reading| Content::Network(reading).into(),
    )
}
