//! Whether an assignment meets a contract.

use portflow_number::{Amount, Interval};

use super::Bound;
use crate::lp::Polytope;
use crate::sums::total;
use crate::{Assignment, Constraint, Contract, PortSet, TypingError, Verdict};

impl Contract {
    /// Decides whether the contract allows these values. Ports left out are free.
    ///
    /// The verdict's constraint is a stated type or a rule. With ports left out it may instead be the range of one port
    /// given the values of those before it, or, if the contract allows nothing at all, the empty set of ports with the
    /// shortfall as its range.
    ///
    /// # Errors
    /// If a port is unknown or repeated, or a value is infinite; or if ports are left out and more than
    /// [`MAX_PORTS`](Self::MAX_PORTS) are linked.
    pub fn check(&self, assignment: &Assignment) -> Result<Verdict, TypingError> {
        let values = assignment.resolve(&self.ports)?;
        let assigned: PortSet = (0..values.len()).filter(|&port| values[port].is_some()).collect();
        let inflows = self.ports.iter().zip(values);
        let inflows: Vec<Amount> = inflows
            .map(|(port, value)| port.direction().inward(value.unwrap_or_default()))
            .collect();

        let bounds = self.bounds();
        let decided =
            bounds.iter().filter(|(set, _)| set.iter().all(|port| assigned.contains(port)));
        let mut candidates: Vec<Constraint> = decided
            .map(|(set, range)| Constraint::new(set.clone(), total(set, &inflows), range.clone()))
            .collect();
        let balance = candidates.last().filter(|last| last.ports().len() == inflows.len()).cloned();
        candidates.pop_if(|last| balance.is_some() && last.range().lower() == last.range().upper());
        let is_refused = candidates.iter().any(|candidate| candidate.room().is_negative());
        if assigned.len() < inflows.len() && !is_refused {
            candidates.extend(self.pin_in_turn(bounds, &assigned, &inflows)?);
        }
        Ok(Verdict::from_constraints(candidates, balance))
    }

    /// The range of each assigned port once those before it have their values, up to the first that is missed.
    fn pin_in_turn(
        &self,
        mut bounds: Vec<Bound>,
        assigned: &PortSet,
        inflows: &[Amount],
    ) -> Result<Vec<Constraint>, TypingError> {
        let exactly = |value: &Amount| Interval::new(value.clone(), value.clone());
        let mut constraints = Vec::new();
        let mut waiting = assigned.iter();
        loop {
            let mut polytope = match Polytope::new(&self.ports, &bounds)? {
                Ok(polytope) => polytope,
                Err(conflict) => {
                    let range = exactly(conflict.shortfall())?;
                    return Ok(vec![Constraint::new(PortSet::default(), Amount::ZERO, range)]);
                }
            };
            let Some(port) = waiting.next() else { return Ok(constraints) };
            let (set, range) = polytope.ranges([PortSet::from_iter([port])].into_iter()).remove(0);
            let is_met = range.contains(&inflows[port]);
            constraints.push(Constraint::new(set.clone(), inflows[port].clone(), range));
            if !is_met {
                return Ok(constraints);
            }
            bounds.push((set, exactly(&inflows[port])?));
        }
    }
}
