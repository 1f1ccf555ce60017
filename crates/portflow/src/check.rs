//! Whether a network can carry an assignment.

use portflow_engine::flows::tight_sets;
use portflow_engine::{Problem, Terminals};
use portflow_graph::Network;
use portflow_number::Amount;
use portflow_typing::{Assignment, Constraint, Outcome, PortSet, Verdict};
use rayon::prelude::*;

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
        let grouping = Terminals::apart(network);
        let problems = Problem::components(network, &grouping);

        let verdicts: Outcome<Vec<Result<Verdict, Error>>, _> =
            if grouping.most_ports(&problems) <= TYPED_UP_TO {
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
                let value = set.iter().filter_map(|port| inflows[port].as_ref()).sum();
                Ok(self
                    .settings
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

            let sets = tight_sets(problem, &given, is_exact)?;
            for set in sets {
                candidates.extend(constraint(set)?);
            }
        }
        Ok(Verdict::from_constraints(candidates, balances))
    }
}
