//! Whether a network can carry an assignment.

use portflow_graph::{Adjacency, Network};
use portflow_maxflow::Residual;
use portflow_number::scaled::{Scale, Units, Weight};
use portflow_number::{Amount, with_weight};
use portflow_typing::{Assignment, Constraint, Outcome, PortSet, Verdict};
use rayon::prelude::*;

use crate::problem::{Grouping, Problem};
use crate::survey::{Survey, capacities, sum};
use crate::types::most_ports;
use crate::{Error, Solved, Solver, port_labels};

/// Up to this many ports in a component, one typing answers every assignment.
const TYPED_UP_TO: usize = 12;

impl Solver {
    /// Decides for each assignment whether some flow carries it. Ports left out are free. Any number of ports will do.
    ///
    /// For the arcs to blame, ask for a [`flow`](Self::flow) [`through`](crate::FlowQuery::through) the violated set.
    /// The outcome is infeasible only if the network has no flow at all.
    ///
    /// # Errors
    /// If a port is unknown or repeated, or a value is infinite.
    pub fn check(&self, network: &Network, assignments: &[Assignment]) -> Solved<Vec<Verdict>> {
        let labels = port_labels(network);
        let values = assignments.iter().map(|assignment| assignment.resolve(&labels));
        let values = values.collect::<Result<Vec<_>, _>>()?;
        let grouping = Grouping::apart(network);
        let problems = Problem::components(network, &grouping);

        let verdicts: Outcome<Vec<Result<Verdict, Error>>, _> =
            if most_ports(&problems, &grouping) <= TYPED_UP_TO {
                self.typing(network)?.map(|typing| {
                    assignments.par_iter().map(|given| Ok(typing.check(given)?)).collect()
                })
            } else {
                let by_flows = |values: &Vec<Option<Amount>>| {
                    let inflows = labels
                        .iter()
                        .zip(values)
                        .map(|(port, value)| Some(port.direction().inward(value.clone()?)));
                    self.check_by_flows(&problems, &inflows.collect::<Vec<_>>())
                };
                self.types(network, &[])?.map(|_| values.par_iter().map(by_flows).collect())
            };
        Ok(match verdicts {
            Outcome::Feasible(verdicts) => {
                Outcome::Feasible(verdicts.into_iter().collect::<Result<_, _>>()?)
            }
            Outcome::Infeasible(witness) => Outcome::Infeasible(witness),
        })
    }

    fn check_by_flows(
        &self,
        problems: &[Problem<'_>],
        inflows: &[Option<Amount>],
    ) -> Result<Verdict, Error> {
        let (mut candidates, mut balances) = (Vec::new(), Vec::new());
        for problem in problems {
            let constraint = |set: PortSet| -> Result<Option<Constraint>, Error> {
                let value = set
                    .iter()
                    .filter_map(|port| inflows[port].as_ref())
                    .fold(Amount::ZERO, |a, b| sum(&a, b));
                Ok(self
                    .range(problem.network, &set)?
                    .map(|range| Constraint::new(set, value, range)))
            };
            let ports = || {
                problem
                    .terminals
                    .iter()
                    .map(|&port| port as usize)
                    .filter(|&port| port < inflows.len())
            };
            let given: Vec<Option<&Amount>> = problem
                .terminals
                .iter()
                .map(|&port| inflows.get(port as usize)?.as_ref())
                .collect();
            if given.iter().all(Option::is_none) {
                continue;
            }
            let balance = if ports().all(|port| inflows[port].is_some()) {
                constraint(ports().collect())?
            } else {
                None
            };
            let is_exact =
                balance.as_ref().is_some_and(|all| all.range().lower() == all.range().upper());
            balances.extend(balance);

            let scale =
                Survey::new(problem)?.scale.join(&Scale::of(given.iter().copied().flatten())?)?;
            let sets = with_weight!(scale.width(), W => {
                tight_sets(problem, &given, is_exact, &scale.saturating_units::<W>())
            });
            for set in sets {
                candidates.extend(constraint(set)?);
            }
        }
        Ok(Verdict::from_constraints(candidates, balances))
    }
}

/// Sets of assigned ports among which is one with the least room.
///
/// Each assigned terminal becomes an inner node that a new terminal, the rest of the world, feeds with exactly its value.
/// A cut's capacity is then the room of the set of assigned terminals on the side away from the rest.
fn tight_sets<W: Weight>(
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
