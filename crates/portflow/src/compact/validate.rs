//! The checks that make pieces from outside a compact typing.

use portflow_engine::mimic::Mimic;
use portflow_number::{Amount, Direction};
use portflow_typing::{Component, PortLabel, Typing, check_names};

use super::CompactTyping;
use crate::{Error, Solver};

const NO_FLOW: &str = "the saved typing admits no flow";

impl Solver {
    /// The typing of pieces that were read, or what is wrong with them.
    #[doc(hidden)]
    pub fn compact_from_pieces(
        &self,
        ports: Vec<PortLabel>,
        pieces: Vec<Mimic<'static>>,
        has_costs: bool,
    ) -> Result<CompactTyping, Error> {
        check_names(&ports)?;
        let mut held: Vec<u32> =
            pieces.iter().flat_map(|piece| piece.ports.iter().copied()).collect();
        held.sort_unstable();
        if !held.into_iter().eq(0..ports.len() as u32)
            || !pieces.iter().all(|it| it.ports.is_sorted())
        {
            return Err(Error::malformed(
                "each port must be in exactly one component, in the order of the ports",
            ));
        }
        for piece in &pieces {
            self.settings.check()?;
            let points = || {
                piece.terms.iter().flat_map(|term| &term.points).chain(piece.ends.as_flattened())
            };
            if piece.inner > points().count() || points().any(|&point| point > piece.ground()) {
                return Err(Error::malformed("a component's count of nodes does not fit its arcs"));
            }
            if has_costs && !piece.terms.is_empty() {
                return Err(Error::malformed("a typing with costs cannot hold a table"));
            }
            piece.terms.iter().try_for_each(|term| check_table(term.points.len(), &term.cuts))?;
            if piece.as_table().is_none() && piece.blocked(&self.settings)?.is_some() {
                return Err(Error::malformed(NO_FLOW));
            }
        }
        Ok(CompactTyping::new(ports, pieces, has_costs))
    }
}

fn check_table(bits: usize, cuts: &[Amount]) -> Result<(), Error> {
    if 1_usize.checked_shl(bits.min(64) as u32) != Some(cuts.len()) {
        return Err(Error::malformed("a table needs one entry for each set"));
    }
    // One bit past the most ports can only be the ground's.
    let ports = if bits > Typing::MAX_PORTS { bits - 1 } else { bits };
    let labels = (1..=ports).map(|bit| PortLabel::new(format!("point {bit}"), Direction::Both));
    let table = Component::from_cuts((0..ports).collect(), cuts.to_vec())?.into_result();
    let table = table.map_err(|_| Error::malformed(NO_FLOW))?;
    Ok(Typing::from_components(labels.collect(), vec![table])?.validate()?)
}
