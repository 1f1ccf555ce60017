//! Which attributes of arcs a format can hold beside its own fields.

use std::io;

use portflow_graph::{Arc, Network};

use super::{Declared, is_unprintable};
use crate::draft::quantities::of_arcs;
use crate::words::listed;
use crate::{Format, ReadOptions, Source, read_network};

/// Writes a network with these attributes of its arcs.
type Writer = fn(Declared, &[&str], &mut Vec<u8>) -> io::Result<()>;

/// The attributes that can be written, and a sentence about the others.
pub(super) fn sort(
    network: Declared<'_>,
    format: Format,
    write: Writer,
) -> (Vec<&str>, Option<String>) {
    let (mut kept, mut dropped) = (Vec::new(), Vec::new());
    let quantity = |key: &str| of_arcs(key, &ReadOptions::new());
    let fields: Vec<_> = network.arc_fields().collect();
    // A field that is written stands for the attribute of its name.
    let is_written = |key: &&str| quantity(key).is_some_and(|it| fields.contains(&it));
    for key in network.0.arc_attribute_keys().filter(|key| !is_written(key)) {
        let mut texts = network.arcs().filter_map(|arc| arc.attribute(key)).chain([key]);
        kept.push(key);
        let others: Vec<_> = kept.iter().copied().filter(|key| quantity(key).is_none()).collect();
        if texts.any(|text| text.contains(is_unprintable)) || !are_inert(&others, format, write) {
            dropped.extend(kept.pop());
        }
    }
    (kept, left_out(format, dropped))
}

pub(super) fn left_out<'a>(
    format: Format,
    keys: impl IntoIterator<Item = &'a str>,
) -> Option<String> {
    let keys: Vec<&str> = keys.into_iter().collect();
    let plural = if keys.len() == 1 { "" } else { "s" };
    (!keys.is_empty())
        .then(|| format!("{format} leaves out the arc attribute{plural} {}", listed(keys)))
}

/// Whether fields of these names are read back as mere attributes, unlike `capacity` or `active`. The reader is asked, so
/// that no second list of its words can fall behind.
fn are_inert(keys: &[&str], format: Format, write: Writer) -> bool {
    /// What would close an arc or make it two-way, in a field that the reader heeds.
    const TELLING_VALUES: [&str; 2] = ["0", "Undirected"];
    let mut builder = Network::builder();
    for (to, value) in ["b", "c"].into_iter().zip(TELLING_VALUES) {
        let arc = builder.arc("a", to, 0..=1);
        keys.iter().for_each(|key| builder.arc_attribute(arc, key, value));
    }
    let (Ok(sample), mut bytes) = (builder.build(), Vec::new()) else { return false };
    let options = ReadOptions::new().format(format).costs().arc_attributes();
    write(Declared(&sample), keys, &mut bytes).is_ok()
        && read_network([Source::bytes("sample", bytes)], &options).is_ok_and(|reading| {
            reading.network().arcs().zip(sample.arcs()).all(|(read, arc)| is_same(read, arc, keys))
                && reading.network().arc_count() == sample.arc_count()
        })
}

fn is_same(read: Arc, arc: Arc, keys: &[&str]) -> bool {
    (read.from(), read.to(), read.name(), read.bounds(), read.cost(), read.is_added())
        == (arc.from(), arc.to(), arc.name(), arc.bounds(), arc.cost(), arc.is_added())
        && keys.iter().all(|key| read.attribute(key) == arc.attribute(key))
}
