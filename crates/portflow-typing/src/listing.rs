//! A principal typing from a list of its types.

use portflow_number::{Amount, Interval};

use crate::contract::Bound;
use crate::groups::Groups;
use crate::{Component, PortLabel, PortSet, Typing, TypingError};

impl Typing {
    /// The typing that has these types, after checking that they are principal. It reads back what
    /// [`types`](Self::types) lists, in any order.
    ///
    /// Ports that are listed together form a component, and every non-empty set within one needs a type. Sets that span
    /// components may be listed too, with the sum of their parts' types. A component has supplies if the type of all
    /// its ports is not `[0, 0]`. For a partial or loose list, use a [`Contract`](crate::Contract).
    ///
    /// ```
    /// use portflow_typing::{Direction, Interval, PortLabel, PortSet, Typing};
    ///
    /// let ports = vec![PortLabel::new("a", Direction::In), PortLabel::new("b", Direction::Out)];
    /// let types = [
    ///     (PortSet::named(&ports, ["a"])?, Interval::try_from(2..=5)?),
    ///     (PortSet::named(&ports, ["b"])?, Interval::try_from(-5..=-2)?),
    ///     (PortSet::named(&ports, ["a", "b"])?, Interval::ZERO),
    /// ];
    /// assert_eq!(Typing::from_types(ports, types)?.flow(), Some(Interval::try_from(2..=5)?));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// Naming the sets at fault, if a type is missing or repeated, or the table is asymmetric or not submodular. Also
    /// if two ports share a name, or a component has too many.
    pub fn from_types(
        ports: Vec<PortLabel>,
        types: impl IntoIterator<Item = (PortSet, Interval)>,
    ) -> Result<Self, TypingError> {
        let types = sorted_types(&ports, types)?;
        let mut groups = Groups::new(ports.len());
        types.iter().for_each(|(set, _)| groups.join(set.iter()));
        let mut components = Vec::new();
        for (group, listed) in entries_within(&mut groups, types.iter()) {
            if is_complete(&group, &listed) {
                components.push(component(&ports, group, &listed)?);
            } else {
                components.extend(separate(&ports, &group, &listed)?);
            }
        }
        let typing = Self::from_components(ports, components)?;
        typing.validate()?;
        Ok(typing)
    }
}

/// `types` in the order of their sets, without the empty set, after checking that no set comes twice.
pub(crate) fn sorted_types(
    ports: &[PortLabel],
    types: impl IntoIterator<Item = Bound>,
) -> Result<Vec<Bound>, TypingError> {
    let mut types: Vec<Bound> = types.into_iter().collect();
    if types.iter().any(|(set, _)| set.iter().any(|port| port >= ports.len())) {
        return Err(TypingError::Malformed { reason: "a set holds a port that is not listed" });
    }
    if types.iter().any(|(set, range)| set.is_empty() && *range != Interval::ZERO) {
        return Err(TypingError::Malformed { reason: "the type of the empty set must be [0, 0]" });
    }
    types.retain(|(set, _)| !set.is_empty());
    types.sort_unstable_by(|a, b| a.0.cmp(&b.0));
    match types.windows(2).find(|pair| pair[0].0 == pair[1].0) {
        Some(pair) => Err(TypingError::RepeatedType { set: pair[0].0.notation(ports).to_string() }),
        None => Ok(types),
    }
}

/// Each group, with the entries that lie within it.
fn entries_within<'a>(
    groups: &mut Groups,
    entries: impl Iterator<Item = &'a Bound>,
) -> Vec<(PortSet, Vec<&'a Bound>)> {
    let mut within: Vec<_> = groups.sets().into_iter().map(|group| (group, Vec::new())).collect();
    for entry in entries {
        let leader = entry.0.iter().next().map(|port| groups.leader(port));
        if entry.0.iter().all(|port| Some(groups.leader(port)) == leader) {
            let index = within.partition_point(|(group, _)| group.iter().next() < leader);
            within[index].1.push(entry);
        }
    }
    within
}

fn is_complete(group: &PortSet, listed: &[&Bound]) -> bool {
    Component::sets_of(group.len()).is_ok_and(|sets| sets == listed.len() + 1)
}

/// Divides a group that lacks some types into the smallest components whose sums explain every listed type.
fn separate(
    ports: &[PortLabel],
    group: &PortSet,
    listed: &[&Bound],
) -> Result<Vec<Component>, TypingError> {
    // A table that lacks only its last line has lost the one type that says whether its ports balance.
    let lacks_one = Component::sets_of(group.len()).is_ok_and(|sets| sets == listed.len() + 2);
    if lacks_one && listed.last().is_none_or(|(set, _)| set != group) {
        return Err(missing(ports, group, listed));
    }
    let type_of = |set: &PortSet| {
        listed.binary_search_by(|(other, _)| other.cmp(set)).ok().map(|at| listed[at].1.clone())
    };
    let mut blocks = Groups::new(ports.len());
    let mut settled = false;
    while !std::mem::replace(&mut settled, true) {
        for (set, range) in listed {
            let sum: Option<Interval> = blocks.divide(set.iter()).iter().map(type_of).sum();
            if sum.as_ref() != Some(range) {
                blocks.join(set.iter());
                settled = false;
            }
        }
    }
    let blocks = entries_within(&mut blocks, listed.iter().copied()).into_iter();
    blocks
        .filter(|(block, _)| block.iter().all(|port| group.contains(port)))
        .map(|(block, listed)| match is_complete(&block, &listed) {
            true => component(ports, block, &listed),
            false => Err(missing(ports, &block, &listed)),
        })
        .collect()
}

/// Names the first set within `group` that is not listed.
fn missing(ports: &[PortLabel], group: &PortSet, listed: &[&Bound]) -> TypingError {
    if let Err(too_many) = Component::sets_of(group.len()) {
        return too_many;
    }
    let mut listed = listed.iter().map(|(set, _)| set);
    let set = group.masks().map(|mask| group.subset(mask)).find(|set| Some(set) != listed.next());
    TypingError::MissingType { set: set.unwrap_or_default().notation(ports).to_string() }
}

/// The table of `group`, given the type of each of its sets in order.
fn component(
    ports: &[PortLabel],
    group: PortSet,
    listed: &[&Bound],
) -> Result<Component, TypingError> {
    let mut ranges = vec![&Interval::ZERO; listed.len() + 1];
    group.masks().zip(listed).for_each(|(mask, (_, range))| ranges[mask] = range);
    let all = ranges.len() - 1;
    let mut cuts: Vec<Amount> = ranges.iter().map(|range| range.upper().clone()).collect();
    if *ranges[all] != Interval::ZERO {
        cuts.extend(ranges.iter().rev().map(|range| -range.lower()));
    } else if let Some(mask) = group.masks().find(|&m| -ranges[m].lower() != cuts[all ^ m]) {
        let [set, complement] = [mask, all ^ mask]
            .map(|mask| format!("`{}` is {}", group.subset(mask).notation(ports), ranges[mask]));
        return Err(TypingError::Asymmetric { set, complement });
    }
    let component = Component::from_cuts(group, cuts)?.into_result();
    component.map_err(|_| TypingError::Malformed { reason: "a table must start and end with 0" })
}
