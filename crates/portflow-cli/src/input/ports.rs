//! Ports and their values, as they are written on the command line.

use anyhow::{Result, anyhow};
use portflow::{Amount, Assignment, PortLabel};

/// Reads `PORT=VALUE` arguments, and checks them against `ports`.
pub(crate) fn assignment(arguments: &[String], ports: &[PortLabel]) -> Result<Assignment> {
    let parse = |text: &String| {
        let pair = text.rsplit_once('=').ok_or_else(|| anyhow!("write PORT=VALUE"));
        let pair = pair.and_then(|(port, value)| Ok((port.to_owned(), value.parse::<Amount>()?)));
        pair.map_err(|cause| {
            let names = crate::answer::listing(ports.iter().map(PortLabel::name), 60);
            anyhow!("`{text}`: {cause}; the ports are {names}")
        })
    };
    let assignment: Assignment = arguments.iter().map(parse).collect::<Result<_>>()?;
    assignment.resolve(ports)?;
    Ok(assignment)
}

/// The names in a list such as `P,Q`. A port's own name may hold commas.
pub(crate) fn port_names<'a>(list: &'a str, ports: &[PortLabel]) -> Vec<&'a str> {
    let (mut rest, mut names) = (list, Vec::new());
    loop {
        let ends = rest.match_indices(',').map(|(at, _)| at).chain([rest.len()]);
        let known =
            ends.clone().rfind(|&end| ports.iter().any(|port| port.name() == rest[..end].trim()));
        let end = known.or(ends.min()).unwrap_or(rest.len());
        names.push(rest[..end].trim());
        let Some(after) = rest.get(end + 1..) else { return names };
        rest = after;
    }
}
