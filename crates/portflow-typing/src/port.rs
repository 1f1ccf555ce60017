//! Ports as a typing knows them, and sets of them.

use std::collections::{HashMap, HashSet};
use std::fmt;

use portflow_number::{Direction, Interval};
use smallvec::SmallVec;

use crate::TypingError;
use crate::lattice::members;

/// A port as seen from outside: its name and direction.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct PortLabel {
    name: String,
    direction: Direction,
}

impl PortLabel {
    /// A port of this name and direction.
    pub fn new(name: impl Into<String>, direction: Direction) -> Self {
        Self { name: name.into(), direction }
    }

    /// The port's name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Which way the port's value is counted.
    pub fn direction(&self) -> Direction {
        self.direction
    }
}

/// Refuses two ports of one name.
pub fn check_names(ports: &[PortLabel]) -> Result<(), TypingError> {
    let mut names = HashSet::with_capacity(ports.len());
    match ports.iter().find(|port| !names.insert(port.name())) {
        Some(port) => Err(TypingError::NameClash { name: port.name.clone() }),
        None => Ok(()),
    }
}

/// The position in `old` of each of `new`, if they are the same ports.
pub fn matching(old: &[PortLabel], new: &[PortLabel]) -> Result<Vec<usize>, TypingError> {
    let only_in = |ports: &[PortLabel], others: &[PortLabel]| -> Vec<String> {
        let names: HashSet<&str> = others.iter().map(PortLabel::name).collect();
        ports
            .iter()
            .filter(|port| !names.contains(port.name()))
            .map(|port| port.name.clone())
            .collect()
    };
    let (first, second) = (only_in(old, new), only_in(new, old));
    if !first.is_empty() || !second.is_empty() {
        return Err(TypingError::DifferentPorts { first, second });
    }
    let positions = positions(old, new.iter().map(PortLabel::name))?;
    match positions.iter().map(|&position| &old[position]).zip(new).find(|(old, new)| old != new) {
        Some((old, new)) => Err(TypingError::DifferentDirections {
            name: old.name.clone(),
            first: old.direction,
            second: new.direction,
        }),
        None => Ok(positions),
    }
}

/// The position among `ports` of each name, in the order given.
pub(crate) fn positions(
    ports: &[PortLabel],
    names: impl IntoIterator<Item: AsRef<str>>,
) -> Result<Vec<usize>, TypingError> {
    let mut unused: HashMap<&str, Option<usize>> =
        ports.iter().enumerate().map(|(position, port)| (port.name(), Some(position))).collect();
    let listing = || ports.iter().map(|port| port.name.clone()).collect();
    let mut take = |name: &str| match unused.get_mut(name).map(Option::take) {
        Some(Some(position)) => Ok(position),
        Some(None) => Err(TypingError::RepeatedPort { name: name.to_owned(), ports: listing() }),
        None => Err(TypingError::UnknownPort { name: name.to_owned(), ports: listing() }),
    };
    names.into_iter().map(|name| take(name.as_ref())).collect()
}

/// A set of ports, as ascending positions in some list of [`PortLabel`]s.
///
/// Sets are ordered as the paper's tables are: by size, then by their ports.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub struct PortSet(SmallVec<[u32; 12]>);

impl PortSet {
    /// The set of those `ports` that have these names.
    ///
    /// # Errors
    /// If a name is unknown or repeated.
    pub fn named(
        ports: &[PortLabel],
        names: impl IntoIterator<Item: AsRef<str>>,
    ) -> Result<Self, TypingError> {
        Ok(positions(ports, names)?.into_iter().collect())
    }

    /// The positions, ascending.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = usize> + Clone {
        self.0.iter().map(|&position| position as usize)
    }

    /// Whether the port at `position` is in the set.
    pub fn contains(&self, position: usize) -> bool {
        u32::try_from(position).is_ok_and(|position| self.0.binary_search(&position).is_ok())
    }

    /// How many ports are in the set.
    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// Whether the set has no ports.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The members whose bits are `mask`.
    pub(crate) fn subset(&self, mask: usize) -> Self {
        Self(members(mask).map_while(|bit| self.0.get(bit).copied()).collect())
    }

    /// The masks of the non-empty subsets, in the order of [`PortSet`].
    pub(crate) fn masks(&self) -> impl Iterator<Item = usize> + use<> {
        let count = self.len() as u32;
        let all = (1_usize << count) - 1;
        // Mirrored and complemented, that order is ascending among masks of one weight.
        (1..=count).flat_map(move |size| {
            let first = all >> size;
            std::iter::successors(Some(first), |&mask| next_of_same_weight(mask))
                .take_while(move |&mask| mask <= all)
                .map(move |mask| (all ^ mask).reverse_bits() >> (usize::BITS - count))
        })
    }

    /// The set in the paper's notation, such as `a1 + a2 - a3`: outputs count negatively.
    ///
    /// # Panics
    /// When displayed, if `ports` is shorter than the list that the set came from.
    pub fn notation<'a>(&'a self, ports: &'a [PortLabel]) -> impl fmt::Display + 'a {
        fmt::from_fn(move |f| {
            for (count, port) in self.iter().map(|position| &ports[position]).enumerate() {
                f.write_str(match (count, port.direction) {
                    (0, Direction::Out) => "-",
                    (0, _) => "",
                    (_, Direction::Out) => " - ",
                    _ => " + ",
                })?;
                f.write_str(&port.name)?;
            }
            Ok(())
        })
    }
}

fn next_of_same_weight(mask: usize) -> Option<usize> {
    let carried = mask + (mask & mask.wrapping_neg());
    (mask != 0).then(|| carried | ((mask ^ carried) >> (mask.trailing_zeros() + 2)))
}

/// Writes one line for each type.
pub(crate) fn write_types(
    f: &mut fmt::Formatter<'_>,
    ports: &[PortLabel],
    mut types: impl Iterator<Item = (PortSet, Interval)>,
) -> fmt::Result {
    types.try_for_each(|(set, range)| writeln!(f, "{} : {range}", set.notation(ports)))
}

impl FromIterator<usize> for PortSet {
    fn from_iter<I: IntoIterator<Item = usize>>(positions: I) -> Self {
        // A position that does not fit stays past every list of ports.
        let narrowed = |position: usize| u32::try_from(position).unwrap_or(u32::MAX);
        let mut set: SmallVec<_> = positions.into_iter().map(narrowed).collect();
        set.sort_unstable();
        set.dedup();
        Self(set)
    }
}

impl Ord for PortSet {
    fn cmp(&self, other: &Self) -> std::cmp::Ordering {
        (self.len(), &self.0).cmp(&(other.len(), &other.0))
    }
}

impl PartialOrd for PortSet {
    fn partial_cmp(&self, other: &Self) -> Option<std::cmp::Ordering> {
        Some(self.cmp(other))
    }
}
