//! What holds whichever few arcs are lost.

mod answer;
mod check;
mod compare;
mod piece;
mod record;
mod types;
mod typing;

use portflow_contingency::graded::{Graded, Lost};
use portflow_graph::{Arc, Field};
use portflow_typing::{Outcome, PortLabel, Typing};
use rayon::prelude::*;
use tracing::debug_span;

pub use self::answer::{Breakdown, Guarantee, LostArc};
pub use self::check::GuaranteeVerdict;
pub use self::compare::{Excess, GuaranteeComparison};
pub(crate) use self::piece::Piece;
pub use self::piece::PortTerms;
pub use self::record::{GradedComponent, GradedRecord};
pub use self::typing::GradedTyping;
use crate::outages::is_link;
use crate::{Assembly, AssemblyError, Error, Part, Solver};

/// A part that has a flow after any few losses, ready to say what it then guarantees. After a loss, the flow may be routed
/// afresh. Every answer is exact.
///
/// ```
/// use portflow::{Direction, Network, PortSet, Solver};
///
/// let mut builder = Network::builder();
/// builder.port("feed", Direction::In, "a", 0..);
/// builder.arc("a", "b", 0..=55);
/// builder.arc("a", "b", 0..=45);
/// builder.port("town", Direction::Out, "b", 0..);
/// let survivor = Solver::new().survive(&builder.build()?, 1)?.into_result()?;
/// let feed = survivor.type_of(&PortSet::named(survivor.ports(), ["feed"])?)?;
/// assert_eq!(feed.to_string(), "[0, 45]");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone)]
pub struct Survivor {
    solver: Solver,
    losses: usize,
    ports: Vec<PortLabel>,
    terms: Vec<PortTerms>,
    /// The connected pieces that have ports, in the order of their first.
    pieces: Vec<Piece>,
    /// The whole before it was shrunk, if it has too many ports for a table. Two such show best that they are built alike.
    built: Option<Piece>,
    /// What each tag in them stands for.
    causes: Vec<LostArc>,
}

pub(crate) fn is_reliable(arc: Arc<'_>) -> bool {
    arc.field(Field::Reliable).is_some_and(|value| !value.is_zero())
}

pub(crate) fn can_be_lost(arc: Arc<'_>) -> bool {
    is_link(arc) && !is_reliable(arc)
}

impl Solver {
    /// Prepares a network or a [`GradedTyping`] for questions about the loss of up to `losses` arcs, or finds such losses
    /// that leave it no flow. The result keeps this solver's limits.
    ///
    /// Any arc with two ends can be lost, unless it is [reliable](Field::Reliable) or [added](Arc::is_added). Ports and
    /// supplies are never lost.
    ///
    /// # Errors
    /// If a typing was saved for fewer losses, or the work is [out of reach](Error::OutOfReach).
    pub fn survive<'a>(
        &self,
        part: impl Into<Part<'a>>,
        losses: usize,
    ) -> Result<Outcome<Survivor, Breakdown>, Error> {
        let mut assembly = Assembly::new();
        assembly.add("", part);
        self.survive_composed(&assembly, losses).map_err(|error| match error {
            AssemblyError::Part { cause, .. } | AssemblyError::Solver(cause) => cause,
            AssemblyError::Typing(cause) => cause.into(),
            AssemblyError::OutOfMemory { needed, limit } => Error::out_of_memory(needed, limit),
            _ => Error::failed_check(),
        })
    }
}

impl Survivor {
    /// The terminals of `whole` are the ports and the ground.
    pub(crate) fn new(
        solver: &Solver,
        ports: Vec<PortLabel>,
        terms: Vec<PortTerms>,
        whole: &Graded,
        causes: Vec<LostArc>,
        losses: usize,
    ) -> Result<Outcome<Self, Breakdown>, Error> {
        let _span = debug_span!("survive", losses).entered();
        let prepare = |Piece { ports, graded }| {
            let piece = Piece { ports, graded: graded.shrunk(losses)? };
            Ok((piece.held(&terms).blocked(losses, &solver.settings)?, piece))
        };
        let prepared: Vec<Result<_, Error>> =
            Piece::all_of(whole).into_par_iter().map(prepare).collect();
        let (blocked, mut pieces): (Vec<Option<Lost>>, Vec<Piece>) =
            prepared.into_iter().collect::<Result<_, _>>()?;
        pieces.retain(|piece| !piece.ports.is_empty());
        let built = (ports.len() > Typing::MAX_PORTS)
            .then(|| Piece { ports: (0..ports.len() as u32).collect(), graded: whole.clone() });
        let survivor = Self { solver: solver.clone(), losses, ports, terms, pieces, built, causes };
        Ok(match blocked.into_iter().flatten().min_by_key(Lost::len) {
            Some(lost) => Outcome::Infeasible(Breakdown::new(survivor.named(&lost))),
            None => Outcome::Feasible(survivor),
        })
    }

    /// The open ports.
    pub fn ports(&self) -> &[PortLabel] {
        &self.ports
    }

    /// The most arcs that are lost at once.
    pub fn losses(&self) -> usize {
        self.losses
    }

    /// The most ports that are connected.
    pub fn connected_ports(&self) -> usize {
        self.pieces.iter().map(|piece| piece.ports.len()).max().unwrap_or(0)
    }

    fn named(&self, lost: &Lost) -> Vec<LostArc> {
        let mut named: Vec<LostArc> = lost.iter().map(|&tag| self.causes[tag as usize]).collect();
        named.sort_unstable();
        named
    }

    /// Some pieces as one network, whose last terminal is the ground. `terminal` gives that of each port.
    fn side_by_side(
        &self,
        pieces: &[&Piece],
        terminals: usize,
        terminal: impl Fn(usize) -> usize,
    ) -> Graded {
        let held: Vec<_> = pieces.iter().map(|piece| piece.held(&self.terms)).collect();
        let inner: usize = held.iter().map(|graded| graded.inner).sum();
        let (mut whole, mut first) = (Graded::new(inner, terminals), 0);
        for (piece, graded) in pieces.iter().zip(&held) {
            let place = |point: u32| match (point as usize).checked_sub(graded.inner) {
                Some(at) => {
                    (inner
                        + piece
                            .ports
                            .get(at)
                            .map_or(terminals - 1, |&port| terminal(port as usize)))
                        as u32
                }
                None => first + point,
            };
            whole.add_all(graded, place, Clone::clone);
            first += graded.inner as u32;
        }
        whole
    }
}
