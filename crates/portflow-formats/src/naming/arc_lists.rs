//! Lists of arcs.

use portflow_graph::{ArcId, Network};

use super::arcs::{Fits, unknown};
use super::list_file::ListFile;
use crate::ReadError;
use crate::words::quoted;

/// The arcs that some items name, in their order. An item is as [`find_arc`](super::find_arc) takes it, or `@FILE`, which **reads
/// that file** for one arc on each line. The time is linear in the arcs and the items.
///
/// # Errors
/// If an item fits no arc or several, or a file names none.
pub fn find_arcs<T: AsRef<str>>(network: &Network, items: &[T]) -> Result<Vec<ArcId>, ReadError> {
    listed(network, items.iter().map(AsRef::as_ref).collect()).map_err(ReadError::new)
}

fn listed(network: &Network, items: Vec<&str>) -> Result<Vec<ArcId>, String> {
    let mut arcs = Vec::new();
    for (item, fits) in items.iter().zip(Fits::of_each(network, &items)) {
        match fits.only(network, item)? {
            Some((arc, _)) => arcs.push(arc),
            None if ListFile::exists(item) => arcs.extend(in_file(network, item)?),
            None if item.starts_with('@') => {
                return Err(format!("there is no file {}", quoted(&item[1..])));
            }
            None => return Err(unknown([network], item)),
        }
    }
    Ok(arcs)
}

fn in_file(network: &Network, item: &str) -> Result<Vec<ArcId>, String> {
    let (file, mut arcs) = (ListFile::read(item)?, Vec::new());
    let lines: Vec<_> = file.lines().collect();
    let texts: Vec<&str> = lines.iter().map(|line| &*line.text).collect();
    for (line, fits) in lines.iter().zip(Fits::of_each(network, &texts)) {
        match fits.only(network, &line.text).map_err(|cause| line.blame(&cause))? {
            Some((arc, _)) => arcs.push(arc),
            None if line.may_be_comment() => {}
            None => return Err(line.blame(&unknown([network], &line.text))),
        }
    }
    if arcs.is_empty() { Err(format!("{} names no arc", quoted(&item[1..]))) } else { Ok(arcs) }
}
