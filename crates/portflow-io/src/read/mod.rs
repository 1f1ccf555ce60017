//! Reading sources as one network.

mod checks;
mod demands;
mod ports;
mod reading;

pub use demands::{Demands, read_demands};
pub use ports::find_node;
pub use reading::Reading;

use crate::draft::Draft;
pub(crate) use crate::draft::{self, graph, nodes};
use crate::error::{Fault, Parsed};
use crate::formats::{dimacs, gaslib, gml, graphml, json_network, matpower, tntp};

use crate::source::Text;
use crate::{Format, ReadError, ReadOptions, Source, table};

/// Reads one or more sources as one network, in which nodes of one name are one node.
///
/// Time and memory are linear in the input, and only one source's text is held at a time.
///
/// # Errors
/// If a source cannot be read or could mean two things, if there are no arcs, or if the options name a node or a field
/// that does not exist.
pub fn read_network(
    sources: impl IntoIterator<Item = Source>,
    options: &ReadOptions,
) -> Result<Reading, ReadError> {
    let texts = sources.into_iter().map(|source| source.load()?.into_text(options));
    read_texts(texts, options)
}

pub(crate) fn read_texts(
    texts: impl Iterator<Item = Result<Text, ReadError>>,
    options: &ReadOptions,
) -> Result<Reading, ReadError> {
    if options.default_capacity.as_ref().is_some_and(|capacity| capacity.is_negative()) {
        return Err(ReadError::new("--default-capacity cannot be negative"));
    }
    let mut draft = Draft::new(options);
    for text in texts {
        let text = text?;
        draft.warnings.extend(text.warning.clone());
        draft.begin_file(&text.name);
        text.parse(|content| read_file(content, text.format, &mut draft))?;
        draft.costs.end_file(&text.name, &text.content);
    }
    if draft.network().arc_count() == 0 {
        return Err(match &draft.node_table {
            Some(file) => ReadError::in_file(
                file,
                "there are no arcs: this was read as a table of nodes. If its rows are arcs, name their ends with --from-column and --to-column",
            ),
            None => ReadError::in_file(&draft.files.join(", "), "there are no arcs"),
        });
    }
    checks::check_options(&mut draft).map_err(ReadError::new)?;
    ports::add_flagged(&mut draft).map_err(ReadError::new)?;
    Reading::new(draft)
}

fn read_file(text: &str, mut format: Format, draft: &mut Draft) -> Parsed {
    if text.trim_start().is_empty() {
        return Err(Fault::whole("the file is empty"));
    }
    match format {
        Format::Json | Format::NodeLink => format = json_network::read(text, draft)?,
        Format::Csv => table::read(text, draft)?,
        Format::Dimacs => dimacs::read(text, draft)?,
        Format::Matpower => matpower::read(text, draft)?,
        Format::Tntp => tntp::read(text, draft)?,
        Format::GraphMl => graphml::read(text, draft)?,
        Format::Gml => gml::read(text, draft)?,
        Format::GasLib => gaslib::read(text, draft)?,
        Format::Dot | Format::Pft => {
            return Err(Fault::whole(format_args!("a network cannot be read from {format}")));
        }
    }
    if !draft.formats.contains(&format) {
        draft.formats.push(format);
    }
    draft.end_file()
}
