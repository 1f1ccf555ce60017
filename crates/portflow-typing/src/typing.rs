//! The principal typing and the questions that it answers directly.

use std::fmt;

use portflow_number::{Direction, Interval};

use crate::groups::Partition;
use crate::port::{check_names, write_types};
use crate::{Component, PortLabel, PortSet, TypingError};

/// The principal typing of a network that has a feasible flow.
///
/// It is *locally total*: it stores a type for every set of ports within one [`Component`]. The type of a set that spans
/// components is the sum of its parts. It displays as one line for each stored type, in the paper's notation.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Typing {
    ports: Vec<PortLabel>,
    /// Sorted by first port, and none is empty.
    components: Vec<Component>,
}

impl Typing {
    /// The most ports that one component may have. Its table doubles with each.
    pub const MAX_PORTS: usize = 24;

    /// Puts components together.
    ///
    /// # Errors
    /// If two ports share a name, or a port is not in exactly one component.
    pub fn from_components(
        ports: Vec<PortLabel>,
        mut components: Vec<Component>,
    ) -> Result<Self, TypingError> {
        check_names(&ports)?;
        let mut members: Vec<_> = components.iter().flat_map(|part| part.ports().iter()).collect();
        members.sort_unstable();
        if !members.into_iter().eq(0..ports.len()) {
            return Err(TypingError::Malformed {
                reason: "each port must be in exactly one table",
            });
        }
        components.retain(|component| !component.ports().is_empty());
        components.sort_by_key(|component| component.ports().iter().next());
        Ok(Self { ports, components })
    }

    /// The ports, in the network's order.
    pub fn ports(&self) -> &[PortLabel] {
        &self.ports
    }

    /// The connected parts that have ports, in the order of their first ports.
    pub fn components(&self) -> &[Component] {
        &self.components
    }

    /// The exact range of what enters through the named ports, minus what leaves through them.
    ///
    /// # Errors
    /// If a name is unknown or repeated.
    pub fn type_of(
        &self,
        names: impl IntoIterator<Item: AsRef<str>>,
    ) -> Result<Interval, TypingError> {
        Ok(self.type_of_set(&PortSet::named(&self.ports, names)?))
    }

    pub(crate) fn type_of_set(&self, set: &PortSet) -> Interval {
        self.components.iter().map(|part| part.type_of_mask(part.mask_of(set))).sum()
    }

    /// The types of many sets, each in time that does not grow with the number of components.
    pub(crate) fn type_lookup(&self) -> impl Fn(&PortSet) -> Interval {
        let partition = self.partition();
        move |set| {
            partition.masks(set).map(|(part, mask)| self.components[part].type_of_mask(mask)).sum()
        }
    }

    pub(crate) fn partition(&self) -> Partition {
        Partition::new(self.components.iter().map(Component::ports))
    }

    /// The least and the greatest flow: the type of all the `In` ports, or `None` if there are none.
    pub fn flow(&self) -> Option<Interval> {
        let inputs = self.ports_of(Direction::In);
        (!inputs.is_empty()).then(|| self.type_of_set(&inputs))
    }

    pub(crate) fn ports_of(&self, direction: Direction) -> PortSet {
        (0..self.ports.len()).filter(|&port| self.ports[port].direction() == direction).collect()
    }

    /// Every non-empty set of ports within one component, with its type: component by component, smaller sets first.
    pub fn types(&self) -> impl Iterator<Item = (PortSet, Interval)> {
        self.components.iter().flat_map(|part| {
            part.ports().masks().map(|mask| (part.set_of(mask), part.type_of_mask(mask)))
        })
    }

    /// How many items [`types`](Self::types) has.
    pub fn type_count(&self) -> usize {
        self.components.iter().map(|part| (1 << part.ports().len()) - 1).sum()
    }

    /// The same typing with other names for its ports.
    ///
    /// # Errors
    /// If two ports would share a name.
    pub fn renamed(self, mut rename: impl FnMut(&str) -> String) -> Result<Self, TypingError> {
        let ports =
            self.ports.iter().map(|port| PortLabel::new(rename(port.name()), port.direction()));
        Self::from_components(ports.collect(), self.components)
    }
}

impl fmt::Display for Typing {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_types(f, &self.ports, self.types())
    }
}
