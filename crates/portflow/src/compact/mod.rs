//! Typings at any number of ports.

mod check;
mod compare;
mod forms;
mod questions;
#[cfg(feature = "serde")]
mod serial;
mod validate;

use portflow_engine::mimic::Mimic;
use portflow_typing::{PortLabel, Typing};

pub(crate) use self::check::check_pieces;
pub(crate) use self::forms::component_of;
pub use self::questions::CompactQuestions;

/// A principal typing at any number of ports.
///
/// A [`Typing`] lists every set of ports, so it doubles with each. This holds, for each connected part, a small network
/// with exactly the same cuts, whose inner nodes have no names and mean nothing. A part that came as a table stays one
/// unless it is small. Each [answer](crate::Solver::asking) takes about one maximum flow in that small network.
///
/// ```
/// use portflow::{Assignment, Direction, Network, Solver};
///
/// let mut builder = Network::builder();
/// builder.port("feed", Direction::In, "main", 0..=500);
/// for house in 0..100 {
///     builder.arc("main", format!("house {house}"), 0..=8);
///     builder.port(&format!("tap{house}"), Direction::Out, format!("house {house}"), 0..);
/// }
/// let solver = Solver::new();
/// let typing = solver.compact(&builder.build()?)?.into_result()?;
/// assert_eq!(typing.node_count(), 1);
/// assert_eq!(solver.asking(&typing).type_of(["tap1", "tap2"])?.to_string(), "[-16, 0]");
/// let delivery = Assignment::from_iter([("feed", 3), ("tap7", 4)]);
/// assert!(!solver.asking(&typing).check(&delivery)?.is_satisfied());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, Default)]
pub struct CompactTyping {
    ports: Vec<PortLabel>,
    /// Each is feasible. Only one with costs may have no ports.
    pieces: Vec<Mimic<'static>>,
    has_costs: bool,
}

impl From<&Typing> for CompactTyping {
    fn from(typing: &Typing) -> Self {
        let pieces = typing.components().iter().map(|it| Mimic::of_component(it).into_owned());
        Self::new(typing.ports().to_vec(), pieces.collect(), false)
    }
}

impl From<Typing> for CompactTyping {
    fn from(typing: Typing) -> Self {
        Self::from(&typing)
    }
}

impl CompactTyping {
    /// From feasible pieces, which have each port once.
    #[doc(hidden)]
    pub fn new(ports: Vec<PortLabel>, mut pieces: Vec<Mimic<'static>>, has_costs: bool) -> Self {
        pieces.retain(|piece| !piece.ports.is_empty() || piece.costs.iter().any(Option::is_some));
        pieces.sort_by_key(|piece| piece.ports.first().copied().unwrap_or(u32::MAX));
        Self { ports, pieces, has_costs }
    }

    #[doc(hidden)]
    pub fn pieces(&self) -> &[Mimic<'static>] {
        &self.pieces
    }

    /// The ports, in the network's order.
    pub fn ports(&self) -> &[PortLabel] {
        &self.ports
    }

    /// The most ports that are connected. Up to [`Typing::MAX_PORTS`], it can be [tabulated](crate::Solver::tabulate).
    pub fn connected_ports(&self) -> usize {
        self.pieces.iter().map(|piece| piece.ports.len()).max().unwrap_or(0)
    }

    /// How many inner nodes it holds.
    pub fn node_count(&self) -> usize {
        self.pieces.iter().map(|piece| piece.inner).sum()
    }

    /// Whether it also [keeps](crate::Solver::compact_with_costs) the least cost of each assignment.
    pub fn has_costs(&self) -> bool {
        self.has_costs
    }

    /// Whether some part of it is a table.
    pub fn has_tables(&self) -> bool {
        self.pieces.iter().any(|piece| !piece.terms.is_empty())
    }
}
