//! The hours or nominations in which demand is to be served.

use std::path::PathBuf;

use anyhow::{Result, ensure};
use portflow::{Network, Scenario, has_demand, port_labels};
use portflow_io::results::RowName;
use portflow_io::{Snapshot, read_assignments};

use crate::input::{Costs, NetworkArgs, Purpose, assignment, source};
use crate::{Context, Kind};

#[derive(Debug, clap::Args)]
pub(crate) struct ScenarioFlags {
    /// Serve each row of a table whose header names ports; an empty cell leaves its port as it is
    #[arg(long, value_name = "FILE", conflicts_with_all = ["at", "snapshots"])]
    assignments: Option<PathBuf>,
    /// Serve each snapshot of a PyPSA folder
    #[arg(long, conflicts_with = "snapshot")]
    snapshots: bool,
}

/// A network, and one scenario or more.
pub(crate) struct Scenarios {
    pub(crate) network: Network,
    pub(crate) each: Vec<Scenario>,
    /// One for each scenario, or none if there is only the network as it stands.
    pub(crate) names: Vec<RowName>,
}

impl ScenarioFlags {
    pub(crate) fn is_given(&self) -> bool {
        self.assignments.is_some() || self.snapshots
    }

    /// `at` holds the arguments of `--at`.
    pub(crate) fn read(
        &self,
        input: &NetworkArgs,
        at: &[String],
        context: &Context,
    ) -> Result<Scenarios> {
        let reading = if self.snapshots {
            input.reading_snapshots(context)?
        } else {
            input.reading(context, Purpose::Supplies, Costs::Ignored)?
        };
        let ports = port_labels(reading.network());
        let base = Scenario::default().at(assignment(at, &ports)?);
        let (names, each) = if let Some(file) = &self.assignments {
            ensure!(
                file != "-" || input.files.iter().all(|file| file != "-"),
                "standard input can hold the network or the assignments, but not both"
            );
            let table = read_assignments(source(file), &ports, &input.read.options())?;
            context.has_read(file, Kind::Other);
            table.warnings().iter().for_each(|warning| context.console.warn(warning));
            let rows = table.iter();
            rows.map(|(line, row)| (RowName::Line(line), base.clone().at(row.clone()))).unzip()
        } else if self.snapshots {
            ensure!(
                !reading.snapshots().is_empty(),
                "--snapshots needs time series, such as loads-p_set.csv in a PyPSA folder that is read with \
                 --supplies; for the values of ports, use --assignments"
            );
            let named =
                |it: &Snapshot| (RowName::Snapshot(it.name().to_owned()), during(it, &base));
            reading.snapshots().iter().map(named).unzip()
        } else {
            (Vec::new(), vec![base])
        };
        let has_values = self.assignments.is_some() || !at.is_empty();
        let varies = reading.snapshots().iter().any(|it| !it.supplies().is_empty());
        if !has_values && !varies && !has_demand(reading.network()) {
            context.console.warn(
                "there is no demand to serve: read loads with --supplies, or give an output a value with --at \
                 PORT=VALUE",
            );
        }
        Ok(Scenarios { network: reading.into_network(), each, names })
    }
}

fn during(snapshot: &Snapshot, base: &Scenario) -> Scenario {
    let (supplies, arcs) = (snapshot.supplies().iter().cloned(), snapshot.arcs().iter().cloned());
    let scenario = supplies.fold(base.clone(), |it, (supply, range)| it.with_supply(supply, range));
    arcs.fold(scenario, |it, (arc, bounds)| it.with_arc(arc, bounds))
}
