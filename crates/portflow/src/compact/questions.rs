//! What a compact typing answers, within a solver's limits.

use portflow_engine::Settings;
use portflow_engine::mimic::Mimic;
use portflow_graph::Network;
use portflow_number::{Direction, Interval};
use portflow_typing::{Assignment, PortSet, Verdict};

use super::{CompactTyping, check_pieces};
use crate::{Error, Solver};

/// The questions of a [`CompactTyping`]. Each takes solves, so it keeps to a solver's memory, cancellation and deadline.
#[derive(Debug, Clone, Copy)]
pub struct CompactQuestions<'a> {
    typing: &'a CompactTyping,
    settings: &'a Settings,
}

impl Solver {
    /// The questions of a compact typing, as this solver answers them.
    pub fn asking<'a>(&'a self, typing: &'a CompactTyping) -> CompactQuestions<'a> {
        CompactQuestions { typing, settings: &self.settings }
    }
}

impl CompactQuestions<'_> {
    /// The exact range of what enters through the named ports, minus what leaves through them.
    ///
    /// # Errors
    /// If a name is unknown or repeated.
    pub fn type_of(&self, names: impl IntoIterator<Item: AsRef<str>>) -> Result<Interval, Error> {
        self.type_of_set(&PortSet::named(&self.typing.ports, names)?)
    }

    fn type_of_set(&self, set: &PortSet) -> Result<Interval, Error> {
        self.settings.check()?;
        let is_met = |piece: &&Mimic<'_>| piece.ports.iter().any(|&at| set.contains(at as usize));
        let range = |piece: &Mimic<'_>| {
            let range = piece.range(|at| set.contains(piece.ports[at] as usize), self.settings)?;
            range.ok_or(Error::failed_check())
        };
        self.typing.pieces.iter().filter(is_met).map(range).sum()
    }

    /// The type of each port alone, in the order of [`ports`](CompactTyping::ports). It is far quicker than asking for each.
    ///
    /// # Errors
    /// If the numbers are past a limit, or the solver is stopped.
    pub fn port_types(&self) -> Result<Vec<Interval>, Error> {
        self.settings.check()?;
        let mut types = vec![Interval::ZERO; self.typing.ports.len()];
        for piece in &self.typing.pieces {
            let ranges = piece.own_ranges(self.settings)?.ok_or(Error::failed_check())?;
            piece.ports.iter().zip(ranges).for_each(|(&at, range)| types[at as usize] = range);
        }
        Ok(types)
    }

    /// The least and the greatest flow: the type of all the `In` ports, or `None` if there are none.
    ///
    /// # Errors
    /// If the numbers are past a limit, or the solver is stopped.
    pub fn flow(&self) -> Result<Option<Interval>, Error> {
        let is_input = |&port: &usize| self.typing.ports[port].direction() == Direction::In;
        let inputs: PortSet = (0..self.typing.ports.len()).filter(is_input).collect();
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
        self.settings.check()?;
        check_pieces(&self.typing.ports, &self.typing.pieces, assignments, self.settings)
    }

    /// The small network itself, with numbered nodes and any costs, or `None` if it holds a table. For a smaller one, or
    /// one from small tables, see [`Solver::realize_compact`](crate::Solver::realize_compact).
    ///
    /// # Errors
    /// If the numbers are past a limit, or the solver is stopped.
    pub fn to_network(&self) -> Result<Option<Network>, Error> {
        let network = || Mimic::network_of(&self.typing.pieces, &self.typing.ports, self.settings);
        (!self.typing.has_tables()).then(network).transpose()
    }
}
