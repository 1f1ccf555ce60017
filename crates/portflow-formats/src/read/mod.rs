//! Reading sources as one network.

mod assignments;
mod checks;
mod demands;
mod files;
mod named_values;
mod outage_rates;
mod pairs;
mod parts;
mod ports;
mod reading;
mod series;
mod zones;

pub use assignments::{Assignments, read_assignments};
pub use demands::{Demands, read_demands};
pub use named_values::{read_dispatch, read_keys};
pub use outage_rates::read_outage_rates;
pub use pairs::{Pairs, read_pairs};
pub use reading::Reading;
pub use series::read_series;

use crate::draft::Draft;
use crate::source::Text;
use crate::spelling::{DEFAULT_CAPACITY, FROM_COLUMN, TO_COLUMN};
use crate::{ReadError, ReadOptions, Source};

/// Reads one or more sources as one network, in which nodes of one name are one node.
///
/// If two of the sources have a port of one name, each source is a part instead. Such ports are bound into one arc, and the
/// parts' nodes stay apart.
///
/// Time and memory are linear in the input, and in most formats only one source's text is held at a time.
///
/// # Errors
/// If a source cannot be read or could mean two things, if there are no arcs and no supplies, or if the options name a node or a field
/// that does not exist.
pub fn read_network(
    sources: impl IntoIterator<Item = Source>,
    options: &ReadOptions,
) -> Result<Reading, ReadError> {
    let sources: Vec<_> = sources.into_iter().collect();
    let may_be_parts = sources.len() > 1 && sources.iter().all(Source::can_be_read_again);
    let again = may_be_parts.then(|| sources.clone());
    let texts = sources.into_iter().map(|source| source.load()?.into_text(options));
    // Ports of one name are a fault in one network, so parts are only sought after a fault.
    read_texts(texts, options)
        .or_else(|fault| again.and_then(|it| parts::read(it, options)).unwrap_or(Err(fault)))
}

pub(crate) fn read_texts(
    texts: impl Iterator<Item = Result<Text, ReadError>>,
    options: &ReadOptions,
) -> Result<Reading, ReadError> {
    assemble(texts, options).map_err(|error| error.spelled(options.speller()))
}

fn assemble(
    texts: impl Iterator<Item = Result<Text, ReadError>>,
    options: &ReadOptions,
) -> Result<Reading, ReadError> {
    if options.default_capacity.as_ref().is_some_and(|capacity| capacity.is_negative()) {
        return Err(ReadError::new(format!("{DEFAULT_CAPACITY} cannot be negative")));
    }
    let mut draft = Draft::new(options);
    files::read_all(texts, &mut draft)?;
    let network = draft.network();
    // Supplies alone are a question too, unless they come from a table whose rows may have been meant as arcs.
    let has_supplies = !draft.assets.list.is_empty()
        || network.has_stores()
        || (network.supplies().len() > 0
            && (draft.node_table.is_none() || network.node_count() == 1));
    if network.arc_count() == 0 && !has_supplies {
        return Err(match &draft.node_table {
            Some(file) => ReadError::in_file(
                file,
                format!(
                    "there are no arcs: this was read as a table of nodes. If its rows are arcs, name their ends with {FROM_COLUMN} and {TO_COLUMN}"
                ),
            ),
            None => ReadError::in_file(&draft.files.join(", "), "there are no arcs"),
        });
    }
    let snapshots = draft.finish_assets().map_err(ReadError::new)?;
    draft.finish_quantities()?;
    draft.close_arcs();
    draft.limit_every_node().map_err(ReadError::new)?;
    checks::check_options(&mut draft).map_err(ReadError::new)?;
    ports::add_flagged(&mut draft).map_err(ReadError::new)?;
    Reading::new(draft, snapshots)
}
