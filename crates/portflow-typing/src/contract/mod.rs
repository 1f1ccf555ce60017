//! General typings: partial, and possibly loose.

use std::fmt;

use portflow_number::Interval;

use crate::listing::sorted_types;
use crate::port::{check_names, write_types};
use crate::{PortLabel, PortSet, Typing, TypingError};

/// The paper's general typing: intervals for some sets of ports, as a person would write them. They need not be tight.
///
/// A contract allows the assignments that meet its types and two rules, each of which a type of its own overrides:
///
/// - What enters equals what leaves, unless the set of all the ports has a type.
/// - The value of an `In` or an `Out` port is not negative, unless that port alone has a type.
///
/// The type `[-inf, inf]` therefore lifts a rule. Contracts cannot be bound, because binding is right only on principal
/// typings.
///
/// ```
/// use portflow_typing::{Contract, Direction, Interval, PortLabel, PortSet};
///
/// let ports = vec![PortLabel::new("feed", Direction::In), PortLabel::new("town", Direction::Out)];
/// let feed = PortSet::named(&ports, ["feed"])?;
/// let contract = Contract::new(ports, [(feed, Interval::try_from(0..=40)?)])?;
/// assert_eq!(contract.to_string(), "feed : [0, 40]\n");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Contract {
    ports: Vec<PortLabel>,
    /// Sorted by set. No set is empty or repeated.
    types: Vec<(PortSet, Interval)>,
}

impl Contract {
    /// A contract on `ports`. Each type bounds what enters through its set minus what leaves.
    ///
    /// # Errors
    /// If two ports share a name, or a set is repeated or holds a position past the ports.
    pub fn new(
        ports: Vec<PortLabel>,
        types: impl IntoIterator<Item = (PortSet, Interval)>,
    ) -> Result<Self, TypingError> {
        check_names(&ports)?;
        Ok(Self { types: sorted_types(&ports, types)?, ports })
    }

    /// The ports.
    pub fn ports(&self) -> &[PortLabel] {
        &self.ports
    }

    /// The types that the contract states, smaller sets first. The two rules are not among them.
    pub fn types(&self) -> &[(PortSet, Interval)] {
        &self.types
    }
}

/// Every type of the typing, which allows exactly the same assignments.
impl From<&Typing> for Contract {
    fn from(typing: &Typing) -> Self {
        let mut types: Vec<_> = typing.types().collect();
        let all: PortSet = (0..typing.ports().len()).collect();
        let balance = typing.type_of_set(&all);
        if typing.components().len() > 1 && balance != Interval::ZERO {
            types.push((all, balance));
        }
        types.sort_unstable_by(|a, b| a.0.cmp(&b.0));
        Self { ports: typing.ports().to_vec(), types }
    }
}

/// Writes one line for each stated type, in the paper's notation.
impl fmt::Display for Contract {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_types(f, &self.ports, self.types.iter().cloned())
    }
}
