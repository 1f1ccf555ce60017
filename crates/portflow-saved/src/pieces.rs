//! The choice between a piece's two forms.

use portflow::{CompactTyping, Error, Solver};
use portflow_engine::mimic::Mimic;
use portflow_typing::Typing;
use rayon::prelude::*;

use super::pft;

/// A saved entry takes its length and at least one digit.
const LEAST_ENTRY_BYTES: usize = 2;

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
