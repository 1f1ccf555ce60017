//! Whether an assignment meets a contract.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;

use portflow_number::{Amount, Interval};

use super::Bound;
use crate::lp::Polytope;
use crate::sums::total;
use crate::{Assignment, Conflict, Constraint, Contract, PortSet, TypingError, Verdict};

/// The exact range of each set of some ports, or why the contract allows nothing.
type Implied = Result<Vec<Bound>, Conflict>;

impl Contract {
    /// Decides whether the contract allows these values. Ports left out are free.
    ///
    /// The verdict's constraint is a stated type or a rule. With ports left out it may instead be the range that those imply
    /// for a set of the assigned ports. A contract that is not principal can refuse values that are within every such range.
    /// The constraint is then the range of one port [given](Constraint::given) the values of others. If the contract allows
    /// nothing at all, it is the empty set of ports with the shortfall as its range.
    ///
    /// # Errors
    /// If a port is unknown or repeated, or a value is infinite; or if ports are left out and more than
    /// [`MAX_PORTS`](Self::MAX_PORTS) are linked.
    pub fn check(&self, assignment: &Assignment) -> Result<Verdict, TypingError> {
        self.verdict(assignment, &self.bounds(), &mut BTreeMap::new())
    }

    /// The same for many assignments. Those that leave out the same ports share their work.
    ///
    /// # Errors
    /// As for [`check`](Self::check).
    pub fn check_all(&self, assignments: &[Assignment]) -> Result<Vec<Verdict>, TypingError> {
        let (bounds, mut known) = (self.bounds(), BTreeMap::new());
        assignments.iter().map(|it| self.verdict(it, &bounds, &mut known)).collect()
    }

    fn verdict(
        &self,
        assignment: &Assignment,
        bounds: &[Bound],
        known: &mut BTreeMap<PortSet, Implied>,
    ) -> Result<Verdict, TypingError> {
        let values = assignment.resolve(&self.ports)?;
        let assigned: PortSet = (0..values.len()).filter(|&port| values[port].is_some()).collect();
        let inflows = self.ports.iter().zip(values);
        let inflows: Vec<Amount> = inflows
            .map(|(port, value)| port.direction().inward(value.unwrap_or_default()))
            .collect();
        let constraint = |(set, range): &Bound| {
            Constraint::new(set.clone(), total(set, &inflows), range.clone())
        };

        let decided =
            bounds.iter().filter(|(set, _)| set.iter().all(|port| assigned.contains(port)));
        let mut candidates: Vec<Constraint> = decided.map(constraint).collect();
        let balance = candidates.last().filter(|last| last.ports().len() == inflows.len()).cloned();
        candidates.pop_if(|last| balance.is_some() && last.range().lower() == last.range().upper());
        if assigned.len() == inflows.len() {
            return Ok(Verdict::from_constraints(candidates, balance));
        }
        let is_refused = candidates.iter().any(|candidate| candidate.room().is_negative());
        let implied = match known.entry(assigned.clone()) {
            Entry::Occupied(entry) => entry.into_mut(),
            Entry::Vacant(entry) => match self.implied(bounds, &assigned) {
                Ok(implied) => entry.insert(implied),
                // A stated type that is broken needs no linear program.
                Err(_) if is_refused => return Ok(Verdict::from_constraints(candidates, None)),
                Err(error) => return Err(error),
            },
        };
        match implied {
            Ok(types) => {
                candidates.extend(types.iter().map(constraint));
                let excess = candidates.iter().map(|it| -it.room()).fold(Amount::ZERO, Amount::max);
                if !self.allows_near(bounds, &assigned, &inflows, &excess)? {
                    candidates.extend(self.pin_in_turn(bounds.to_vec(), &assigned, &inflows)?);
                }
            }
            Err(conflict) => {
                let range = around(conflict.shortfall(), &Amount::ZERO)?;
                candidates.push(Constraint::new(PortSet::default(), Amount::ZERO, range));
            }
        }
        Ok(Verdict::from_constraints(candidates, None))
    }

    /// The exact range of each set of `assigned` ports that bounds link.
    fn implied(&self, bounds: &[Bound], assigned: &PortSet) -> Result<Implied, TypingError> {
        Ok(Polytope::new(&self.ports, bounds)?.map(|mut polytope| {
            let mut types = Vec::new();
            for group in polytope.groups() {
                let own: PortSet = group.iter().filter(|&port| assigned.contains(port)).collect();
                types.extend(polytope.ranges(own.masks().map(|mask| own.subset(mask))));
            }
            types
        }))
    }

    /// Whether it allows values that are each within `distance` of those assigned.
    fn allows_near(
        &self,
        bounds: &[Bound],
        assigned: &PortSet,
        inflows: &[Amount],
        distance: &Amount,
    ) -> Result<bool, TypingError> {
        let mut bounds = bounds.to_vec();
        for port in assigned.iter() {
            bounds.push((PortSet::from_iter([port]), around(&inflows[port], distance)?));
        }
        Ok(Polytope::new(&self.ports, &bounds)?.is_ok())
    }

    /// The range of each assigned port once those before it are as near their values as they can be.
    fn pin_in_turn(
        &self,
        mut bounds: Vec<Bound>,
        assigned: &PortSet,
        inflows: &[Amount],
    ) -> Result<Vec<Constraint>, TypingError> {
        let mut constraints = Vec::new();
        for port in assigned.iter() {
            let polytope = Polytope::new(&self.ports, &bounds)?;
            let mut polytope = polytope.expect("each port was pinned within its range");
            let (set, range) = polytope.ranges([PortSet::from_iter([port])].into_iter()).remove(0);
            let nearest = (&inflows[port]).clamp(range.lower(), range.upper());
            bounds.push((set.clone(), around(nearest, &Amount::ZERO)?));
            let given = assigned.iter().take_while(|&other| other < port).collect();
            constraints.push(Constraint::new(set, inflows[port].clone(), range).when(given));
        }
        Ok(constraints)
    }
}

fn around(value: &Amount, distance: &Amount) -> Result<Interval, TypingError> {
    Ok(Interval::new(value - distance, value + distance)?)
}
