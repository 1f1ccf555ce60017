//! The option `reliable`, which marks arcs as never lost before a question is put.

use std::borrow::Cow;
use std::sync::Arc;

use portflow::Network;
use portflow_formats::mark_reliable;

use crate::error::Asked;
use crate::{Held, Part};

/// The parts with these arcs marked, in each that has them. Of a saved guarantee, only the ports can be named.
pub(crate) fn marked<'a>(parts: &'a [Part], arcs: &[String]) -> Asked<Cow<'a, [Part]>> {
    if arcs.is_empty() {
        return Ok(parts.into());
    }
    let mut parts = parts.to_vec();
    let (mut networks, mut typings): (Vec<&mut Network>, _) = (Vec::new(), Vec::new());
    for Part { held, facts, .. } in &mut parts {
        if let Held::Network(network) = held {
            networks.push(Arc::make_mut(network));
        }
        networks.extend(facts.open.as_mut().map(Arc::make_mut));
        typings.extend(facts.graded.as_mut().map(Arc::make_mut));
    }
    let mark_port = |name: &str| {
        let marked = typings.iter_mut().map(|typing| typing.mark_reliable(name));
        marked.fold(false, |is_known, is_marked| is_known | is_marked)
    };
    mark_reliable(&mut networks, arcs, mark_port)?;
    Ok(parts.into())
}
