//! The sets of ports that an assignment leaves the least room.

use portflow_graph::Adjacency;
use portflow_maxflow::Residual;
use portflow_number::scaled::{Scale, Units, Weight};
use portflow_number::{Amount, with_weight};
use portflow_typing::PortSet;

use crate::survey::{Survey, capacities};
use crate::{Error, Problem};

pub fn tight_sets(
    problem: &Problem<'_>,
    given: &[Option<&Amount>],
    is_exact: bool,
) -> Result<Vec<PortSet>, Error> {
    let scale = Survey::new(problem)?.scale.join(&Scale::of(given.iter().copied().flatten())?)?;
    Ok(with_weight!(scale.width(), W => {
        tight_sets_in(problem, given, is_exact, &scale.saturating_units::<W>())
    }))
}

/// Sets of assigned ports among which is one with the least room.
///
/// Each assigned terminal becomes an inner node that a new terminal, the rest of the world, feeds with exactly its value.
/// A cut's capacity is then the room of the set of assigned terminals on the side away from the rest.
fn tight_sets_in<W: Weight>(
    problem: &Problem<'_>,
    given: &[Option<&Amount>],
    is_exact: bool,
    units: &Units<W>,
) -> Vec<PortSet> {
    let (inner, rest) = (problem.inner as u32, problem.node_count() as u32);
    let mut ends = problem.ends.clone();
    let mut capacities = capacities(problem, units);
    for end in ends.as_flattened_mut().iter_mut().filter(|end| **end >= inner) {
        *end = if given[(*end - inner) as usize].is_some() { *end } else { rest };
    }
    let assigned =
        given.iter().zip(inner..).filter_map(|(value, node)| Some((node, units.weight((*value)?))));
    let assigned: Vec<(u32, W)> = assigned.collect();
    for (node, value) in &assigned {
        ends.push([rest, *node]);
        capacities.push([value.clone(), value.negated()]);
    }
    let ports_in = |side: &[bool]| -> PortSet {
        let members = assigned.iter().filter(|(node, _)| side[*node as usize]);
        members.map(|(node, _)| problem.terminals[(node - inner) as usize] as usize).collect()
    };

    let graph = Adjacency::new(rest as usize + 1, &ends);
    let residual = match Residual::new(&graph, capacities, 1, units.ceiling()) {
        Ok(residual) => residual,
        Err(blocked) => {
            let sets = [blocked.overfull(), blocked.starved()].map(ports_in);
            return sets.into_iter().filter(|set| !set.is_empty()).collect();
        }
    };
    // Where the ports must balance exactly, a set and its complement have the same room, so any one can be the root.
    let root = if is_exact { assigned[0].0 } else { rest };
    let mut least = units.limit().plus(units.limit());
    let mut sets = Vec::new();
    for &(node, _) in assigned.iter().filter(|(node, _)| *node != root) {
        for [source, sink] in [[node, root], [root, node]] {
            let mut trial = residual.clone();
            let room = trial.route(&mut [(source, least.clone()), (sink, least.negated())]);
            if room < least {
                least = room;
                let side = if source == node {
                    trial.reachable_from([node])
                } else {
                    trial.reaching([node])
                };
                sets = vec![ports_in(&side)];
            }
        }
    }
    sets
}
