//! `--set` and `--without`.

use portflow_graph::{Element, Field, Network};
use portflow_number::{Amount, Interval};

use super::arcs::{Fits, unknown};
use super::closing;
use super::list_file::ListFile;
use crate::ReadError;
use crate::spelling::SET;
use crate::words::quoted;

/// `--set` and `--without`: gives arcs new bounds, and then closes others, in each of the networks that has them.
///
/// An item of `set` is `ARC=LOWER:UPPER`, and one of `without` is an `ARC`, as [`find_arc`](super::find_arc) takes it,
/// or else the name of a supply or a store. Bounds
/// are meant in the order in which the ends are written. An item `@FILE` **reads that file** for one item on each line, and
/// `@FILE=LOWER:UPPER` gives those bounds to each arc that it lists. The time is linear in the arcs and the items.
///
/// ```
/// use portflow_graph::Network;
///
/// let mut builder = Network::builder();
/// let line = builder.arc("a", "b", -4..=4);
/// let mut network = builder.build()?;
/// portflow_formats::edit_arcs(&mut [&mut network], &["b->a=0:9"], &[])?;
/// assert_eq!(network.arc(line).bounds().to_string(), "[-9, 0]");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// If an item is malformed, is in none of the networks, or fits several arcs of one. Earlier items may have been applied.
pub fn edit_arcs<T: AsRef<str>>(
    networks: &mut [&mut Network],
    set: &[T],
    without: &[T],
) -> Result<(), ReadError> {
    edit_elements(networks, set, without).map(drop)
}

/// As [`edit_arcs`], and gives the arcs and supplies that it set or closed in each network. A series should leave those alone.
///
/// # Errors
/// As for [`edit_arcs`].
pub fn edit_elements<T: AsRef<str>>(
    networks: &mut [&mut Network],
    set: &[T],
    without: &[T],
) -> Result<Vec<Vec<Element>>, ReadError> {
    let mut edits = Vec::new();
    let set = set.iter().map(|text| (text.as_ref(), None));
    let mut items = set.chain(without.iter().map(|text| (text.as_ref(), Some(Interval::ZERO))));
    items
        .try_for_each(|(text, bounds)| expand(networks, text, bounds, &mut edits))
        .and_then(|()| apply(networks, &edits))
        .map_err(ReadError::new)
}

/// `--reliable`: marks arcs as never lost, in each of the networks that has them. Items are as those of `without` in
/// [`edit_arcs`]. `mark_elsewhere` hears each name, and tells whether something that is no network has it.
///
/// # Errors
/// If an item is found nowhere, or fits several arcs of one network.
#[doc(hidden)]
pub fn mark_reliable(
    networks: &mut [&mut Network],
    arcs: &[String],
    mut mark_elsewhere: impl FnMut(&str) -> bool,
) -> Result<(), ReadError> {
    let mut edits = Vec::new();
    for text in arcs {
        expand(networks, text, Some(Interval::ZERO), &mut edits).map_err(ReadError::new)?;
    }
    let texts: Vec<&str> = edits.iter().map(|edit| edit.arc.as_str()).collect();
    let fits: Vec<_> = networks.iter().map(|network| Fits::of_each(network, &texts)).collect();
    for (at, Edit { arc: text, place, is_optional, .. }) in edits.iter().enumerate() {
        let fault = |cause: String| ReadError::new(format!("{place}{cause}"));
        let mut is_known = mark_elsewhere(text) || *is_optional;
        for (network, fits) in networks.iter_mut().zip(&fits) {
            if let Some((arc, _)) = fits[at].only(network, text).map_err(fault)? {
                network.set_field(arc, Field::Reliable, Some(1.into()));
                is_known = true;
            }
        }
        if !is_known && networks.is_empty() {
            let cause = "a saved part has no inner names, and its arcs are marked when it is saved";
            return Err(fault(format!("there is no port {}: {cause}", quoted(text))));
        } else if !is_known {
            return Err(fault(unknown(networks.iter().map(|it| &**it), text)));
        }
    }
    Ok(())
}

struct Edit {
    arc: String,
    bounds: Interval,
    /// The start of a message about it: its file and line, if it has them.
    place: String,
    is_optional: bool,
}

/// Adds the edits that one item stands for. Without `bounds`, the item or each of its lines has its own.
fn expand(
    networks: &[&mut Network],
    text: &str,
    bounds: Option<Interval>,
    edits: &mut Vec<Edit>,
) -> Result<(), String> {
    let (arc, bounds) = match bounds {
        None if !(text.starts_with('@') && (ListFile::exists(text) || !text.contains('='))) => {
            let (arc, bounds) = setting(text).map_err(|cause| format!("{SET} {text}: {cause}"))?;
            (arc, Some(bounds))
        }
        _ => (text, bounds),
    };
    let is_arc =
        || networks.iter().any(|it| Fits::of_each(it, &[arc])[0].only(it, arc) != Ok(None));
    if let Some(bounds) = bounds.clone().filter(|_| !arc.starts_with('@') || is_arc()) {
        edits.push(Edit { arc: arc.to_owned(), bounds, place: String::new(), is_optional: false });
        return Ok(());
    }
    if !ListFile::exists(arc) {
        return Err(format!("there is no arc {} and no file {}", quoted(arc), quoted(&arc[1..])));
    }
    for line in ListFile::read(arc)?.lines() {
        let (arc, bounds) =
            match bounds.clone().map_or_else(|| setting(&line.text), |it| Ok((&*line.text, it))) {
                Ok(edit) => edit,
                Err(_) if line.may_be_comment() => continue,
                Err(cause) => return Err(line.blame(&cause)),
            };
        let (place, is_optional) = (line.blame(""), line.may_be_comment());
        edits.push(Edit { arc: arc.to_owned(), bounds, place, is_optional });
    }
    Ok(())
}

fn setting(text: &str) -> Result<(&str, Interval), String> {
    let parts =
        text.rsplit_once('=').and_then(|(arc, bounds)| Some((arc, bounds.split_once(':')?)));
    let (arc, (lower, upper)) = parts.ok_or("write ARC=LOWER:UPPER, such as line7=-40:40")?;
    let amount = |text: &str| text.trim().parse::<Amount>();
    let bounds = amount(lower).and_then(|lower| Interval::new(lower, amount(upper)?));
    Ok((arc, bounds.map_err(|error| error.to_string())?))
}

fn apply(networks: &mut [&mut Network], edits: &[Edit]) -> Result<Vec<Vec<Element>>, String> {
    let mut edited = vec![Vec::new(); networks.len()];
    if edits.is_empty() {
        return Ok(edited);
    }
    let texts: Vec<&str> = edits.iter().map(|edit| edit.arc.as_str()).collect();
    let fits: Vec<_> = networks.iter().map(|network| Fits::of_each(network, &texts)).collect();
    for (at, Edit { arc: text, bounds, place, is_optional }) in edits.iter().enumerate() {
        let mut is_known = *is_optional;
        for ((network, fits), edited) in networks.iter_mut().zip(&fits).zip(&mut edited) {
            let found = fits[at].only(network, text).map_err(|cause| format!("{place}{cause}"))?;
            if let Some((arc, is_reversed)) = found {
                network.set_bounds(arc, if is_reversed { -bounds } else { bounds.clone() });
                edited.push(Element::Arc(arc));
                is_known = true;
            } else if *bounds == Interval::ZERO {
                is_known |= closing::close(network, text, edited)
                    .map_err(|cause| format!("{place}{cause}"))?;
            }
        }
        if !is_known {
            let (all, is_closed) = (networks.iter().map(|it| &**it), *bounds == Interval::ZERO);
            let hint = if is_closed { closing::hint(all.clone(), text) } else { String::new() };
            return Err(format!("{place}{}{hint}", unknown(all, text)));
        }
    }
    Ok(edited)
}
