//! The section of a `.pft` file that holds a typing for each number of losses.

use std::io;

use portflow::{GradedComponent, GradedRecord, PortTerms};
use portflow_typing::{Interval, PortLabel};

use super::read::Body;
use super::write::Draft;

pub(super) fn write(draft: &mut Draft<'_>, record: &GradedRecord) -> io::Result<()> {
    draft.put(record.losses)?;
    for (_, terms) in &record.ports {
        draft.put(terms.is_reliable)?;
        let ends = terms.forced.iter().flat_map(|it| [it.lower(), it.upper()]);
        draft.amounts(&Vec::from_iter(ends.cloned()))?;
    }
    draft.put(record.components.len())?;
    for GradedComponent { ports, nodes, arcs, tables } in &record.components {
        draft.put((ports, nodes, arcs.len()))?;
        for (ends, [forward, backward]) in arcs {
            draft.put(ends)?;
            draft.amounts(forward)?;
            draft.amounts(if backward == forward { &[] } else { backward })?;
        }
        draft.put(tables.len())?;
        for (points, cuts) in tables {
            draft.put((points, cuts.len()))?;
            cuts.iter().try_for_each(|cut| draft.amounts(cut))?;
        }
    }
    Ok(())
}

pub(super) fn read(body: &mut Body<'_>, ports: &[PortLabel]) -> Option<GradedRecord> {
    let losses = body.take()?;
    let ports = ports.iter().map(|port| Some((port.clone(), terms(body)?)));
    let ports = ports.collect::<Option<_>>()?;
    Some(GradedRecord { losses, ports, components: body.list(component)? })
}

fn terms(body: &mut Body<'_>) -> Option<PortTerms> {
    let is_reliable = body.take()?;
    let forced = match &body.amounts()?[..] {
        [] => None,
        [lower, upper] => Some(Interval::new(lower.clone(), upper.clone()).ok()?),
        _ => return None,
    };
    Some(PortTerms { is_reliable, forced })
}

fn component(body: &mut Body<'_>) -> Option<GradedComponent> {
    let (ports, nodes) = (body.list(Body::take)?, body.take()?);
    let arcs = body.list(|body| {
        let (ends, forward, backward) = (body.take()?, body.amounts()?, body.amounts()?);
        let backward = if backward.is_empty() { forward.clone() } else { backward };
        Some((ends, [forward, backward]))
    })?;
    let tables = body.list(|body| Some((body.list(Body::take)?, body.list(Body::amounts)?)))?;
    Some(GradedComponent { ports, nodes, arcs, tables })
}
