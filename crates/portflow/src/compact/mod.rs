//! Typings at any number of ports.

mod check;
mod compare;
mod forms;

use portflow_engine::Settings;
use portflow_engine::mimic::Mimic;
use portflow_graph::Network;
use portflow_number::{Direction, Interval};
use portflow_typing::{Assignment, PortLabel, PortSet, Typing, Verdict};

pub(crate) use self::check::check_pieces;
pub(crate) use self::forms::component_of;
use crate::Error;

/// A principal typing at any number of ports.
///
/// A [`Typing`] lists every set of ports, so it doubles with each. This holds, for each connected part, a small network
/// with exactly the same cuts, whose inner nodes have no names and mean nothing. A part that came as a table stays one
/// unless it is small. Each answer takes about one maximum flow in that small network.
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
/// let typing = Solver::new().compact(&builder.build()?)?.into_result()?;
/// assert_eq!(typing.node_count(), 1);
/// assert_eq!(typing.type_of(["tap1", "tap2"])?.to_string(), "[-16, 0]");
/// assert!(!typing.check(&Assignment::from_iter([("feed", 3), ("tap7", 4)]))?.is_satisfied());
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

    /// The exact range of what enters through the named ports, minus what leaves through them.
    ///
    /// # Errors
    /// If a name is unknown or repeated.
    pub fn type_of(&self, names: impl IntoIterator<Item: AsRef<str>>) -> Result<Interval, Error> {
        self.type_of_set(&PortSet::named(&self.ports, names)?)
    }

    fn type_of_set(&self, set: &PortSet) -> Result<Interval, Error> {
        let settings = Settings::default();
        let is_met = |piece: &&Mimic<'_>| piece.ports.iter().any(|&at| set.contains(at as usize));
        let range = |piece: &Mimic<'_>| {
            let range = piece.range(|at| set.contains(piece.ports[at] as usize), &settings)?;
            range.ok_or(Error::SelfCheck)
        };
        self.pieces.iter().filter(is_met).map(range).sum()
    }

    /// The type of each port alone, in the order of [`ports`](Self::ports). It is far quicker than asking for each.
    ///
    /// # Errors
    /// If the numbers are past a limit.
    pub fn port_types(&self) -> Result<Vec<Interval>, Error> {
        let (mut types, settings) = (vec![Interval::ZERO; self.ports.len()], Settings::default());
        for piece in &self.pieces {
            let ranges = piece.own_ranges(&settings)?.ok_or(Error::SelfCheck)?;
            piece.ports.iter().zip(ranges).for_each(|(&at, range)| types[at as usize] = range);
        }
        Ok(types)
    }

    /// The least and the greatest flow: the type of all the `In` ports, or `None` if there are none.
    ///
    /// # Errors
    /// If the numbers are past a limit.
    pub fn flow(&self) -> Result<Option<Interval>, Error> {
        let is_input = |&port: &usize| self.ports[port].direction() == Direction::In;
        let inputs: PortSet = (0..self.ports.len()).filter(is_input).collect();
        (!inputs.is_empty()).then(|| self.type_of_set(&inputs)).transpose()
    }

    /// Decides whether some flow gives the ports these values. Ports left out are free.
    ///
    /// # Errors
    /// If a port is unknown or repeated, or a value is infinite.
    pub fn check(&self, assignment: &Assignment) -> Result<Verdict, Error> {
        Ok(self.check_all(std::slice::from_ref(assignment))?.swap_remove(0))
    }

    /// The same for many assignments, in parallel.
    ///
    /// # Errors
    /// As for [`check`](Self::check).
    pub fn check_all(&self, assignments: &[Assignment]) -> Result<Vec<Verdict>, Error> {
        check_pieces(&self.ports, &self.pieces, assignments, &Settings::default())
    }

    /// The small network itself, with numbered nodes and any costs, or `None` if it holds a table. For a smaller one, or
    /// one from small tables, see [`Solver::realize_compact`](crate::Solver::realize_compact).
    ///
    /// # Errors
    /// If the numbers are past a limit.
    pub fn to_network(&self) -> Result<Option<Network>, Error> {
        let network = || Mimic::network_of(&self.pieces, &self.ports, &Settings::default());
        (!self.has_tables()).then(network).transpose()
    }

    /// Whether some part of it is a table.
    pub fn has_tables(&self) -> bool {
        self.pieces.iter().any(|piece| !piece.terms.is_empty())
    }
}
