//! General typings: partial, and possibly loose.

mod check;
mod reasoning;

use std::fmt;

use portflow_number::{Direction, Interval};

use crate::listing::sorted_types;
use crate::port::{check_names, write_types};
use crate::{PortLabel, PortSet, Typing, TypingError};

/// A range for the net inflow through a set of ports.
pub(crate) type Bound = (PortSet, Interval);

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
    types: Vec<Bound>,
}

impl Contract {
    /// The most ports that exact linear programming takes at once. Ports are linked by any type that holds several of
    /// them, and by the rule that they balance. A contract itself may have any number.
    pub const MAX_PORTS: usize = 12;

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

    /// The stated types and the rules that they leave in force, sorted by set.
    pub(crate) fn bounds(&self) -> Vec<Bound> {
        let mut bounds = self.types.clone();
        bounds.extend(rules_in_force(&self.ports, &self.types));
        bounds.sort_by(|a, b| a.0.cmp(&b.0));
        bounds
    }

    /// The contract of sorted `types` that define `typing`, with every rule lifted that the typing breaks.
    pub(crate) fn describing(typing: &Typing, mut types: Vec<Bound>) -> Self {
        let ports = typing.ports().to_vec();
        let type_of = typing.type_lookup();
        let broken = rules_in_force(&ports, &types).filter(|(set, rule)| {
            let range = type_of(set);
            range.intersection(rule) != Some(range)
        });
        let lifted: Vec<Bound> = broken.map(|(set, _)| (set, Interval::UNBOUNDED)).collect();
        types.extend(lifted);
        types.sort_by(|a, b| a.0.cmp(&b.0));
        Self { ports, types }
    }
}

/// What a contract says of `set` when it gives it no type.
fn rule(ports: &[PortLabel], set: &PortSet) -> Interval {
    match set.iter().next().map(|port| ports[port].direction()) {
        _ if set.len() == ports.len() => Interval::ZERO,
        Some(way) if set.len() == 1 && way != Direction::Both => way.inward(Interval::NON_NEGATIVE),
        _ => Interval::UNBOUNDED,
    }
}

fn rules_in_force(ports: &[PortLabel], types: &[Bound]) -> impl Iterator<Item = Bound> {
    let singles = (0..ports.len()).map(|port| PortSet::from_iter([port]));
    let sets = singles.chain((ports.len() > 1).then(|| (0..ports.len()).collect()));
    sets.filter(|set| stated(types, set).is_none()).map(|set| (set.clone(), rule(ports, &set)))
}

/// The range that `bounds`, which are sorted by set, give to `set`.
pub(crate) fn stated<'a>(bounds: &'a [Bound], set: &PortSet) -> Option<&'a Interval> {
    bounds.binary_search_by(|(other, _)| other.cmp(set)).ok().map(|index| &bounds[index].1)
}

/// `bounds` with each port at its entry of `positions`, sorted by set.
pub(crate) fn moved(mut bounds: Vec<Bound>, positions: &[usize]) -> Vec<Bound> {
    for (set, _) in &mut bounds {
        *set = set.iter().map(|port| positions[port]).collect();
    }
    bounds.sort_unstable_by(|a, b| a.0.cmp(&b.0));
    bounds
}

/// Every type of the typing, which allows exactly the same assignments. The contract is tight.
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
