//! The checks that make what a file holds a compact typing, and the choice between a piece's two forms.

use portflow::mimic::Mimic;
use portflow::{CompactTyping, Error, Settings, Solver};
use portflow_typing::{Amount, Component, Direction, PortLabel, Typing, check_names};
use rayon::prelude::*;

use super::pft;

/// A saved entry takes its length and at least one digit.
const LEAST_ENTRY_BYTES: usize = 2;

/// The typing of these pieces, or what is wrong with them.
pub(super) fn checked(
    ports: Vec<PortLabel>,
    pieces: Vec<Mimic<'static>>,
    has_costs: bool,
) -> Result<CompactTyping, String> {
    check_names(&ports).map_err(|error| error.to_string())?;
    let mut held: Vec<u32> = pieces.iter().flat_map(|piece| piece.ports.iter().copied()).collect();
    held.sort_unstable();
    if !held.into_iter().eq(0..ports.len() as u32) || !pieces.iter().all(|it| it.ports.is_sorted())
    {
        return Err("each port must be in exactly one component, in the order of the ports".into());
    }
    for piece in &pieces {
        let points =
            || piece.terms.iter().flat_map(|term| &term.points).chain(piece.ends.as_flattened());
        if piece.inner > points().count() || points().any(|&point| point > piece.ground()) {
            return Err("a component's count of nodes does not fit its arcs".into());
        }
        if has_costs && !piece.terms.is_empty() {
            return Err("a typing with costs cannot hold a table".into());
        }
        piece.terms.iter().try_for_each(|term| check_table(term.points.len(), &term.cuts))?;
        if piece.as_table().is_none()
            && piece.blocked(&Settings::default()).map_err(|error| error.to_string())?.is_some()
        {
            return Err("the saved typing admits no flow".into());
        }
    }
    Ok(CompactTyping::new(ports, pieces, has_costs))
}

fn check_table(bits: usize, cuts: &[Amount]) -> Result<(), String> {
    if 1_usize.checked_shl(bits.min(64) as u32) != Some(cuts.len()) {
        return Err("a table needs one entry for each set".into());
    }
    // One bit past the most ports can only be the ground's.
    let ports = if bits > Typing::MAX_PORTS { bits - 1 } else { bits };
    let labels = (1..=ports).map(|bit| PortLabel::new(format!("point {bit}"), Direction::Both));
    let table = Component::from_cuts((0..ports).collect(), cuts.to_vec());
    let table = table.map_err(|error| error.to_string())?.into_result();
    let table = table.map_err(|_| "the saved typing admits no flow")?;
    let typing = Typing::from_components(labels.collect(), vec![table]);
    typing.and_then(|typing| typing.validate()).map_err(|error| error.to_string())
}

/// The same typing with each component in the form that takes fewer bytes in a `.pft` file: a network, or a table. One
/// with costs stays as it is.
///
/// # Errors
/// If the solver is stopped, or the numbers are past a limit.
pub fn smaller_form(solver: &Solver, typing: &CompactTyping) -> Result<CompactTyping, Error> {
    let networks = solver.with_networks(typing)?;
    if typing.has_costs() {
        return Ok(networks);
    }
    let smaller = |piece: &Mimic<'static>| {
        let bytes = pft::piece_bytes(piece);
        let could_win = piece.as_table().is_none()
            && piece.ports.len() <= Typing::MAX_PORTS
            && LEAST_ENTRY_BYTES << piece.ports.len() <= bytes;
        let table = if could_win { solver.table_of(piece) } else { return Ok(piece.clone()) };
        // Version 2 takes a byte more than version 1, which holds only tables.
        match table {
            Ok(table) if pft::piece_bytes(&table) <= bytes + 1 => Ok(table),
            Ok(_) | Err(Error::OutOfMemory { .. }) => Ok(piece.clone()),
            Err(error) => Err(error),
        }
    };
    let pieces = networks.pieces().par_iter().map(smaller).collect::<Result<_, _>>()?;
    Ok(CompactTyping::new(typing.ports().to_vec(), pieces, false))
}
