//! A part's guarantees, as its owner saves them.

use portflow_contingency::graded::{Graded, Lost};
use portflow_typing::PortLabel;

use super::{Piece, PortTerms, Survivor};
use crate::{CompactTyping, Error};

/// The typing of a part for each number of losses up to some limit, at any number of ports, with no inner names.
///
/// [`Solver::survive`](crate::Solver::survive) and [`survive_composed`](crate::Solver::survive_composed) take it in place of
/// its network, and give the same ranges. Every other question reads its [`plain`](Self::plain) typing.
#[derive(Debug, Clone)]
pub struct GradedTyping {
    pub(super) losses: usize,
    pub(super) terms: Vec<PortTerms>,
    /// Every loss in them has the tag 0.
    pub(super) pieces: Vec<Piece>,
    pub(super) plain: CompactTyping,
}

impl GradedTyping {
    /// The ports, in the network's order.
    pub fn ports(&self) -> &[PortLabel] {
        self.plain.ports()
    }

    /// The most losses that it speaks for.
    pub fn losses(&self) -> usize {
        self.losses
    }

    /// The typing with nothing lost.
    pub fn plain(&self) -> &CompactTyping {
        &self.plain
    }

    /// A plain typing, taken to lose no arc inside. Its bindings can still be lost.
    #[doc(hidden)]
    pub fn never_lost(plain: CompactTyping) -> Self {
        let with_ports = plain.pieces().iter().filter(|piece| !piece.ports.is_empty());
        let pieces = with_ports.map(Piece::of_plain).collect();
        let terms = vec![PortTerms::default(); plain.ports().len()];
        Self { losses: usize::MAX, terms, pieces, plain }
    }

    /// Keeps any binding of the port of this name from being lost, and tells whether there is such a port.
    pub fn mark_reliable(&mut self, port: &str) -> bool {
        let position = self.ports().iter().position(|label| label.name() == port);
        position.inspect(|&at| self.terms[at].is_reliable = true).is_some()
    }

    /// Its pieces with this tag for every loss, and the terms of its ports.
    pub(crate) fn tagged(&self, tag: u32) -> (Vec<Piece>, Vec<PortTerms>) {
        let piece = |it: &Piece| {
            Piece { ports: it.ports.clone(), graded: retagged(&it.graded, tag) }.connected()
        };
        (self.pieces.iter().map(piece).collect(), self.terms.clone())
    }
}

fn retagged(graded: &Graded, tag: u32) -> Graded {
    let mut copy = Graded::new(graded.inner, graded.terminals);
    let lost = |lost: &Lost| Lost::from_elem(tag, lost.len());
    copy.add_all(graded, |point| point, |grades| grades.map(usize::MAX, Clone::clone, lost));
    copy
}

impl Survivor {
    /// The guarantees as a small graded network, at any number of ports. Any number of these compose.
    ///
    /// # Errors
    /// If the solver is stopped.
    pub fn typing(&self) -> Result<GradedTyping, Error> {
        self.saved(|graded| graded.compacted(self.losses, &self.solver.settings))
    }

    /// The guarantees as a table of every set, which shows nothing else of the network. Such parts compose only while
    /// few ports link them.
    ///
    /// # Errors
    /// As for [`types`](Self::types).
    pub fn table(&self) -> Result<GradedTyping, Error> {
        Error::check_ports(self.connected_ports())?;
        self.saved(|graded| {
            let (mut table, mut cuts) = (Graded::new(0, graded.terminals), self.cuts(graded)?);
            let bits = graded.terminals - usize::from(!graded.meets(graded.points() - 1));
            cuts.truncate(1 << bits);
            table.tables.push(((0..bits as u32).collect(), cuts));
            Ok(table)
        })
    }

    fn saved(
        &self,
        form: impl Fn(&Graded) -> Result<Graded, Error>,
    ) -> Result<GradedTyping, Error> {
        let piece = |it: &Piece| {
            Ok(Piece { ports: it.ports.clone(), graded: retagged(&form(&it.graded)?, 0) })
        };
        let pieces: Vec<Piece> = self.pieces.iter().map(piece).collect::<Result<_, Error>>()?;
        let plain = pieces.iter().map(|it| it.plain(&self.terms)).collect::<Result<_, _>>()?;
        let plain = CompactTyping::new(self.ports.clone(), plain, false);
        Ok(GradedTyping { losses: self.losses, terms: self.terms.clone(), pieces, plain })
    }
}
