//! The paper's operations on typings. Each is right only on principal typings, and keeps them principal.

use std::cmp::Reverse;

use portflow_number::scaled::{Scale, Weight};
use portflow_number::{Amount, Direction, Interval, with_weight};

use crate::port::positions;
use crate::table::Table;
use crate::{Component, Conflict, Outcome, PortLabel, PortSet, Typing, TypingError};

const GROUND: u32 = u32::MAX;

type Joined = Result<Outcome<Typing, Conflict>, TypingError>;

impl Typing {
    /// The typing of a single node with these ports and bounds, and this supply (Algorithm 1).
    ///
    /// # Errors
    /// If two ports share a name, or there are too many.
    pub fn one_node(
        ports: impl IntoIterator<Item = (PortLabel, Interval)>,
        supply: &Interval,
    ) -> Result<Outcome<Self, Conflict>, TypingError> {
        let (ports, bounds): (Vec<PortLabel>, Vec<Interval>) = ports.into_iter().unzip();
        Component::sets_of(ports.len())?;
        let inward = ports.iter().zip(bounds).map(|(port, range)| port.direction().inward(range));
        let arcs: Vec<Interval> =
            inward.chain((*supply != Interval::ZERO).then(|| supply.clone())).collect();
        let scale = Scale::of(arcs.iter().flat_map(|range| [range.lower(), range.upper()]))?;
        let cuts = with_weight!(scale.width(), W => {
            let units = scale.saturating_units::<W>();
            let arcs = arcs.iter().zip(0..).map(|(range, variable)| {
                (variable, [units.weight(range.upper()), units.weight(range.lower()).negated()])
            });
            let table = Table::one_node(arcs, units.ceiling());
            units.amounts(table.values())
        });
        Ok(match Component::from_cuts((0..ports.len()).collect(), cuts)? {
            Outcome::Feasible(node) => Outcome::Feasible(Self::from_components(ports, vec![node])?),
            Outcome::Infeasible(shortfall) => {
                let ports = ports.iter().map(|port| port.name().to_owned()).collect();
                Outcome::Infeasible(Conflict { ports, shortfall })
            }
        })
    }

    /// Parallel addition: the two side by side, as separate components.
    ///
    /// # Errors
    /// If they have a port name in common.
    pub fn parallel(&self, other: &Self) -> Result<Self, TypingError> {
        let (ports, components) = self.beside(other);
        Self::from_components(ports, components)
    }

    /// Total parallel addition: the two side by side, with one table for every set of all their ports.
    ///
    /// # Errors
    /// If they have a port name in common, or too many ports together.
    pub fn total_parallel(&self, other: &Self) -> Result<Self, TypingError> {
        let (ports, components) = self.beside(other);
        let places: Vec<Place> = (0..ports.len()).map(Place::Open).collect();
        let whole = fuse(&components.iter().collect::<Vec<_>>(), &places)?.into_result();
        let whole =
            whole.map_err(|_| TypingError::Malformed { reason: "a table is not submodular" })?;
        Self::from_components(ports, vec![whole])
    }

    /// Binds two ports to each other, so that what leaves through one enters through the other (Algorithm 2).
    ///
    /// # Errors
    /// If a port is unknown, both are inputs or both outputs, or the result has too many ports.
    pub fn bind(&self, first: &str, second: &str) -> Result<Outcome<Self, Conflict>, TypingError> {
        let pair = positions(self.ports(), [first, second])?;
        bind_pairs(self.ports(), self.components(), &[[pair[0], pair[1]]])
    }

    /// Joins two parts, binding all ports that share a name in one pass. The table over all their ports is never built.
    ///
    /// # Errors
    /// If ports of one name are both inputs or both outputs, or the result has too many ports.
    pub fn merge(&self, other: &Self) -> Result<Outcome<Self, Conflict>, TypingError> {
        let (ports, components) = self.beside(other);
        let split = self.ports().len();
        let twin = |first: usize| {
            let second =
                (split..ports.len()).find(|&port| ports[port].name() == ports[first].name());
            second.map(|second| [first, second])
        };
        bind_pairs(&ports, &components, &(0..split).filter_map(twin).collect::<Vec<_>>())
    }

    fn beside(&self, other: &Self) -> (Vec<PortLabel>, Vec<Component>) {
        let shifted = other.components().iter().map(|part| part.renumbered(self.ports().len()));
        let components = self.components().iter().cloned().chain(shifted).collect();
        ([self.ports(), other.ports()].concat(), components)
    }
}

impl PortLabel {
    /// Checks that this port may be bound to `other`: an input to an output, or a two-way port to any.
    ///
    /// # Errors
    /// If both are inputs, or both outputs.
    pub fn check_binding(&self, other: &Self) -> Result<(), TypingError> {
        let direction = self.direction();
        if direction != other.direction() || direction == Direction::Both {
            return Ok(());
        }
        let [first, second] = [self, other].map(|port| port.name().to_owned());
        Err(TypingError::SameDirection { first, second, direction })
    }
}

/// What becomes of a port.
#[derive(Clone, Copy, PartialEq)]
enum Place {
    /// It stays, at this position.
    Open(usize),
    /// It is one of this pair.
    Bound(usize),
}

fn bind_pairs(ports: &[PortLabel], components: &[Component], pairs: &[[usize; 2]]) -> Joined {
    let mut groups: Vec<Vec<&Component>> = components.iter().map(|part| vec![part]).collect();
    let holds =
        |group: &[&Component], port: usize| group.iter().any(|part| part.ports().contains(port));
    for &[first, second] in pairs {
        ports[first].check_binding(&ports[second])?;
        let joined = groups.extract_if(.., |group| holds(group, first) || holds(group, second));
        let joined = joined.flatten().collect();
        groups.push(joined);
    }
    let mut open = Vec::new();
    let place = |(position, port): (usize, &PortLabel)| {
        pairs.iter().position(|pair| pair.contains(&position)).map(Place::Bound).unwrap_or_else(
            || {
                open.push(port.clone());
                Place::Open(open.len() - 1)
            },
        )
    };
    let places: Vec<Place> = ports.iter().enumerate().map(place).collect();

    let mut fused = Vec::new();
    for group in groups {
        match fuse(&group, &places)? {
            Outcome::Feasible(component) => fused.push(component),
            Outcome::Infeasible(shortfall) => {
                let bound = pairs.iter().flatten().filter(|&&port| holds(&group, port));
                let mut ports: Vec<String> =
                    bound.map(|&port| ports[port].name().to_owned()).collect();
                ports.dedup();
                return Ok(Outcome::Infeasible(Conflict { ports, shortfall }));
            }
        }
    }
    Ok(Outcome::Feasible(Typing::from_components(open, fused)?))
}

/// Adds tables one by one, binding each pair as soon as both its ports are in. The largest goes first, and then always
/// the one that leaves the fewest ports.
fn fuse(parts: &[&Component], places: &[Place]) -> Result<Outcome<Component, Amount>, TypingError> {
    let variable = |port: usize| match places[port] {
        Place::Open(position) => position as u32,
        Place::Bound(pair) => (places.len() + pair) as u32,
    };
    let is_open = |variable: u32| (variable as usize) < places.len();
    let variables = |part: &Component| part.ports().iter().map(variable).collect::<Vec<u32>>();
    let mut scale = Scale::of([])?;
    let (mut boundary, mut steps, mut waiting) = (Vec::new(), Vec::new(), parts.to_vec());
    waiting.sort_by_key(|part| Reverse(part.ports().len()));
    while !waiting.is_empty() {
        let growth = |&at: &usize| -> i32 {
            let own = waiting[at].ports().iter().map(variable);
            own.map(|variable| if boundary.contains(&variable) { -1 } else { 1 }).sum()
        };
        let next = (0..waiting.len()).min_by_key(growth).filter(|_| !steps.is_empty());
        let part = waiting.remove(next.unwrap_or(0));
        scale = scale.join(&part.scale()?)?;
        boundary.extend(variables(part));
        boundary.sort_unstable();
        let bound: Vec<u32> = boundary.windows(2).filter(|w| w[0] == w[1]).map(|w| w[0]).collect();
        boundary.retain(|variable| !bound.contains(variable));
        Component::sets_of(boundary.len())?;
        steps.push((part, bound));
    }
    debug_assert!(boundary.iter().copied().all(is_open));
    let cuts = with_weight!(scale.width(), W => {
        let units = scale.saturating_units::<W>();
        let sum = steps.iter().fold(Table::zero(), |sum, (part, bound)| {
            sum.merge(&part.to_table(&units, variable, GROUND), bound, units.ceiling())
        });
        units.amounts(sum.values())
    });
    Component::from_cuts(boundary.iter().map(|&port| port as usize).collect::<PortSet>(), cuts)
}
