//! `serve --assignments` and `serve --snapshots`.

use std::cmp::Reverse;
use std::io::{self, Write};

use anyhow::{Result, ensure};
use portflow::{Amount, Scenario, Shortfall};
use portflow_io::results::{RowName, ServeRowsResult};
use portflow_io::{Format, WriteError};
use rayon::prelude::*;

use super::{Args, missing, share_of_demand};
use crate::answer::{Answer, csv_or_json};
use crate::scenarios::Scenarios;
use crate::text::{counted, grouped, number, printable, section};
use crate::{Context, Status};

pub(super) fn run(args: &Args, context: &Context) -> Result<Status> {
    ensure!(
        context.usage.count("paths") + context.usage.count("measures") == 0,
        "--paths and --measures describe one flow: choose it with --at or --snapshot"
    );
    let destination = args.output.destination(&["json", "csv"])?;
    let Scenarios { network, each, names } = args.scenarios.read(&args.input, &args.at, context)?;
    let totals = context.solver.serve_each(&network, &each)?;
    let factor = |scenario: &Scenario| {
        let growth = context.solver.growth(&network, scenario)?.into_result().ok().flatten();
        Ok(growth.map(|growth| growth.factor().clone()))
    };
    let growth = args.growth.then(|| each.par_iter().map(factor).collect::<Result<_>>());
    let rows = Rows { names, totals, growth: growth.transpose()? };
    destination.deliver(context, &rows)?;
    Ok(rows.totals.iter().all(is_served).into())
}

fn is_served(totals: &Option<Shortfall>) -> bool {
    totals.as_ref().is_some_and(|totals| totals.unserved().is_zero())
}

struct Rows {
    names: Vec<RowName>,
    totals: Vec<Option<Shortfall>>,
    growth: Option<Vec<Option<Amount>>>,
}

impl Answer for Rows {
    fn plain(&self, output: &mut dyn Write, rows: usize) -> io::Result<()> {
        let served = self.totals.iter().filter(|totals| is_served(totals)).count();
        let noun =
            if matches!(self.names[0], RowName::Line(_)) { "assignment" } else { "snapshot" };
        writeln!(
            output,
            "served in full: {} of {}",
            grouped(served),
            counted(self.names.len(), noun)
        )?;
        let sum = |total: fn(&Shortfall) -> &Amount| self.totals.iter().flatten().map(total).sum();
        let [unserved, demand]: [Amount; 2] = [Shortfall::unserved, Shortfall::demand].map(sum);
        writeln!(output, "unserved in all: {}", share_of_demand(&unserved, &demand))?;
        let factors = self.growth.iter().flatten().zip(&self.names);
        let factors = factors.filter_map(|(factor, name)| Some((factor.as_ref()?, name)));
        if let Some((factor, name)) = factors.min_by_key(|&(factor, _)| factor) {
            writeln!(output, "least growth: {}, in {}", number(factor), printable(name))?;
        }
        let mut worst: Vec<_> = self.names.iter().zip(&self.totals).collect();
        worst.retain(|(_, totals)| {
            !is_served(totals) || totals.as_ref().is_some_and(|it| !it.stranded().is_zero())
        });
        worst.sort_by_key(|&(_, it)| it.as_ref().map(|it| Reverse((it.unserved(), it.stranded()))));
        let line = |(name, totals): (&RowName, &Option<Shortfall>)| match totals {
            Some(totals) => format!("{name} : {}", missing(totals)),
            None => format!("{name} : infeasible, whatever is served"),
        };
        section(output, "worst first", worst.into_iter().map(line), rows)
    }

    fn write(&self, format: Format, output: &mut dyn Write) -> Result<(), WriteError> {
        let result = ServeRowsResult::new(&self.names, &self.totals);
        let result = result.with_growth(self.growth.as_deref());
        csv_or_json!(result, format, output)
    }
}
