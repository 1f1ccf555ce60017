//! The questions of a compact typing, with no solver.

use portflow_graph::Network;
use portflow_number::Interval;
use portflow_typing::{Assignment, Verdict};

use crate::{CompactTyping, Error, Solver};

impl CompactTyping {
    /// [`CompactQuestions::type_of`](crate::CompactQuestions::type_of) with no limits.
    ///
    /// # Errors
    /// As for that.
    #[deprecated(note = "use `solver.asking(&typing).type_of`, which can be limited and cancelled")]
    pub fn type_of(&self, names: impl IntoIterator<Item: AsRef<str>>) -> Result<Interval, Error> {
        Solver::new().asking(self).type_of(names)
    }

    /// [`CompactQuestions::port_types`](crate::CompactQuestions::port_types) with no limits.
    ///
    /// # Errors
    /// As for that.
    #[deprecated(
        note = "use `solver.asking(&typing).port_types`, which can be limited and cancelled"
    )]
    pub fn port_types(&self) -> Result<Vec<Interval>, Error> {
        Solver::new().asking(self).port_types()
    }

    /// [`CompactQuestions::flow`](crate::CompactQuestions::flow) with no limits.
    ///
    /// # Errors
    /// As for that.
    #[deprecated(note = "use `solver.asking(&typing).flow`, which can be limited and cancelled")]
    pub fn flow(&self) -> Result<Option<Interval>, Error> {
        Solver::new().asking(self).flow()
    }

    /// [`CompactQuestions::check`](crate::CompactQuestions::check) with no limits.
    ///
    /// # Errors
    /// As for that.
    #[deprecated(note = "use `solver.asking(&typing).check`, which can be limited and cancelled")]
    pub fn check(&self, assignment: &Assignment) -> Result<Verdict, Error> {
        Solver::new().asking(self).check(assignment)
    }

    /// [`CompactQuestions::check_all`](crate::CompactQuestions::check_all) with no limits.
    ///
    /// # Errors
    /// As for that.
    #[deprecated(
        note = "use `solver.asking(&typing).check_all`, which can be limited and cancelled"
    )]
    pub fn check_all(&self, assignments: &[Assignment]) -> Result<Vec<Verdict>, Error> {
        Solver::new().asking(self).check_all(assignments)
    }

    /// [`CompactQuestions::to_network`](crate::CompactQuestions::to_network) with no limits.
    ///
    /// # Errors
    /// As for that.
    #[deprecated(
        note = "use `solver.asking(&typing).to_network`, which can be limited and cancelled"
    )]
    pub fn to_network(&self) -> Result<Option<Network>, Error> {
        Solver::new().asking(self).to_network()
    }
}
