//! The hours or nominations in which demand is to be served.

use std::sync::Arc;

use portflow::{Network, Scenario, Witness, has_demand, port_labels};
use portflow_formats::Snapshot;

use super::serve::RowName;
use crate::error::{Asked, Stop, refuse};
use crate::request::{Rows, Values};
use crate::{Answer, Asker, Costs, Needs, Part, Purpose};

/// A network, and one scenario or more.
pub(super) struct Scenarios {
    pub(super) network: Arc<Network>,
    pub(super) each: Vec<Scenario>,
    /// One for each scenario, or none if there is only the network as it stands.
    pub(super) names: Vec<RowName>,
}

/// What a request says of them.
#[derive(Clone, Copy)]
pub(super) struct Choice<'a> {
    pub(super) at: &'a Values,
    pub(super) assignments: Option<&'a Rows>,
    pub(super) snapshots: bool,
}

impl Choice<'_> {
    pub(super) fn is_many(self) -> bool {
        self.assignments.is_some() || self.snapshots
    }

    pub(super) fn needs(self) -> Needs {
        Needs { snapshots: self.snapshots, ..Needs::new(Purpose::Supplies, Costs::Ignored) }
    }

    /// For a question that has scenarios only when it `serves`.
    pub(super) fn require(self, serves: bool, asker: &Asker) -> Asked<()> {
        match self.is_many() && !serves {
            true => refuse(
                asker.spelt("[assignments] and [snapshots] give demands to serve: add [serve]"),
            ),
            false => Ok(()),
        }
    }

    pub(super) fn of(self, part: &Part, asker: &Asker) -> Asked<Scenarios> {
        let (network, snapshots) = (part.graph()?.clone(), &part.facts.snapshots);
        let ports = port_labels(&network);
        let base = Scenario::default().at(self.at.among(&ports)?);
        let (names, each) = if let Some(rows) = self.assignments {
            let (lines, rows) = rows.among(&ports, asker)?;
            let each = rows.into_iter().map(|row| base.clone().at(row));
            lines.into_iter().map(RowName::Line).zip(each).unzip()
        } else if self.snapshots && snapshots.is_empty() {
            return refuse(asker.spelt(
                "[snapshots] needs time series, such as loads-p_set.csv in a PyPSA folder that is read with \
                 [supplies]; for the values of ports, use [assignments]",
            ));
        } else if self.snapshots {
            let named =
                |it: &Snapshot| (RowName::Snapshot(it.name().to_owned()), during(it, &base));
            snapshots.iter().map(named).unzip()
        } else {
            (Vec::new(), vec![base])
        };
        let has_values = self.assignments.is_some() || !self.at.is_empty();
        let varies = snapshots.iter().any(|it| !it.supplies().is_empty());
        if !has_values && !varies && !has_demand(&network) {
            asker.warn(asker.spelt(
                "there is no demand to serve: read loads with [supplies], or give an output a value with \
                 [at PORT=VALUE]",
            ));
        }
        Ok(Scenarios { network, each, names })
    }
}

impl Scenarios {
    /// Ends the question with a witness, and says which scenario it is of.
    pub(super) fn refuted(&self, witness: &Witness, asker: &Asker) -> Stop {
        let rows =
            (!self.names.is_empty()).then(|| asker.solver.serve_batch(&self.network, &self.each));
        let rows = rows.and_then(Result::ok).unwrap_or_default();
        if let Some((name, _)) = self
            .names
            .iter()
            .zip(rows)
            .find(|(_, row)| matches!(row, portflow::Outcome::Infeasible(_)))
        {
            asker.warn(format_args!("{name} has no flow even with nothing lost"));
        }
        Answer::of_witness(&self.network, witness).stop()
    }
}

fn during(snapshot: &Snapshot, base: &Scenario) -> Scenario {
    let (supplies, arcs) = (snapshot.supplies().iter().cloned(), snapshot.arcs().iter().cloned());
    let scenario = supplies.fold(base.clone(), |it, (supply, range)| it.with_supply(supply, range));
    arcs.fold(scenario, |it, (arc, bounds)| it.with_arc(arc, bounds))
}
