//! The flow through a set of ports, and its range.

use super::layout::Purpose;
use super::run::{Best, Run};
use super::{Halt, Optimum, Physics, Solved, rounded};
use crate::types::inputs;
use crate::{Assignment, Direction, FlowQuery, Interval, PortSet, port_labels};

impl Physics<'_> {
    /// The greatest or the least net inflow through some ports, with the limits that hold it back.
    ///
    /// # Errors
    /// If the query names an unknown port, and as for [every question](Physics).
    pub fn flow(&self, query: &FlowQuery) -> Solved<Optimum> {
        let ports = match &query.ports {
            Some(names) => PortSet::named(&port_labels(self.network), names)?,
            None => inputs(self.network),
        };
        self.ask_securely(Purpose::Flows, |mut run| {
            run.pin(&query.assignment)?;
            let sign = if query.maximizes { -1.0 } else { 1.0 };
            run.aim(&ports, sign);
            let best = run.solve()?;
            Ok(run.optimum(&best).scaled(sign))
        })
    }

    /// The range of the net inflow through each set while the ports in `at` keep their values, [rounded].
    ///
    /// # Errors
    /// If a port is unknown, and as for [every question](Physics).
    pub fn types(&self, sets: &[PortSet], at: &Assignment) -> Solved<Vec<Interval>> {
        if sets.iter().flat_map(PortSet::iter).any(|port| port >= self.network.ports().len()) {
            return Err(crate::Error::UnknownId.into());
        }
        self.ask_securely(Purpose::Flows, |mut run| {
            run.pin(at)?;
            run.solve()?;
            run.types(sets)
        })
    }
}

impl Run<'_> {
    /// The pieces of a set's ports, each with the sign of its inflow.
    pub(super) fn inflow(&self, ports: &PortSet) -> Vec<(usize, f64)> {
        let chosen =
            self.layout.network().ports().enumerate().filter(|(at, _)| ports.contains(*at));
        let terms = chosen.flat_map(|(_, port)| {
            let sign = if port.direction() == Direction::Out { -1.0 } else { 1.0 };
            self.layout.edges[port.arc().id().index()].pieces().map(move |unit| (unit, sign))
        });
        terms.collect()
    }

    /// Makes each unit of the ports' net inflow cost this much.
    pub(super) fn aim(&mut self, ports: &PortSet, cost: f64) {
        for (unit, sign) in self.inflow(ports) {
            self.change(unit, |it| it.costing(sign * cost));
        }
    }

    /// The types of a run that is feasible and has no costs.
    pub(super) fn types(&self, sets: &[PortSet]) -> Result<Vec<Interval>, Halt> {
        let ends = |sign: f64| {
            let ends = self.each(sets, |run, set| {
                run.aim(set, sign);
                let best = run.solve();
                run.aim(set, 0.0);
                best.map(|best| End::of(&best))
            })?;
            let feasible = |end: crate::Outcome<End, _>| {
                end.into_result().map_err(|it| Halt::Infeasible(Box::new(it)))
            };
            ends.into_iter().map(feasible).collect::<Result<Vec<End>, Halt>>()
        };
        Ok(ends(1.0)?
            .into_iter()
            .zip(ends(-1.0)?)
            .map(|(least, most)| range(least, most))
            .collect())
    }
}

/// A least value, and the size of the flows behind it.
#[derive(Clone, Copy)]
pub(super) struct End {
    pub(super) value: f64,
    pub(super) size: f64,
}

impl End {
    pub(super) fn of(best: &Best) -> Self {
        Self { value: best.proof.value, size: best.proof.size }
    }
}

/// From the least inflow, and the least of its negative.
pub(super) fn range(least: End, most: End) -> Interval {
    let (lower, upper) = (rounded(least.value, least.size), rounded(-most.value, most.size));
    Interval::new(lower.clone().min(upper.clone()), upper.max(lower))
        .expect("the ends are in order")
}
