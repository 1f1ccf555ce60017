//! `portflow check`.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use portflow::{Assignment, Flow, FlowQuery, Network, Outcome, PortLabel, Verdict, port_labels};
use portflow_io::{Format, WriteError, results};
use rayon::prelude::*;

use crate::answer::{
    Answer, OutputArgs, bottleneck, csv_or_json, listing, print_infeasible, write_rows,
};
use crate::input::{Loaded, ReadFlags, assignment, source};
use crate::{Context, Kind, Status};

#[derive(Debug, clap::Args)]
#[command(override_usage = "portflow check [OPTIONS] <PART> [PORT=VALUE]...")]
pub(crate) struct Args {
    /// A network, a saved typing or a contract, then the values of ports or a GasLib .scn file
    #[arg(value_name = "PART", required = true)]
    arguments: Vec<String>,
    /// Check every row of a CSV file whose header names ports; an empty cell is free. A .scn file has a row for each scenario
    #[arg(long, value_name = "FILE")]
    assignments: Option<PathBuf>,
    /// Accept values that pass no type by more than this, such as those that balance only to rounding
    #[arg(long, value_name = "AMOUNT", default_value = "0", allow_negative_numbers = true)]
    tolerance: portflow::Amount,
    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten)]
    read: ReadFlags,
}

pub(super) fn run(args: &Args, context: &Context) -> Result<Status> {
    let destination = args.output.destination(&["json", "csv"])?;
    if args.tolerance.is_negative() || !args.tolerance.is_finite() {
        bail!("--tolerance must be finite and not negative");
    }
    let is_file = |argument: &&String| *argument == "-" || Path::new(argument).exists();
    let (files, values) =
        args.arguments.split_at(1 + args.arguments[1..].iter().take_while(is_file).count());
    let is_nomination = |file: &String| file.trim_end_matches(".gz").ends_with(".scn");
    let (files, table) = match (files, &args.assignments) {
        ([_, .., last], None) if values.is_empty() && is_nomination(last) => {
            (&files[..files.len() - 1], Some(Path::new(last)))
        }
        _ => (files, args.assignments.as_deref()),
    };
    let part = args.read.part(&files.iter().map(PathBuf::from).collect::<Vec<_>>(), context)?;
    let ports = match &part {
        Loaded::Network(network) => port_labels(network),
        Loaded::Typing(typing) => typing.ports().to_vec(),
        Loaded::Compact(typing) => typing.ports().to_vec(),
        Loaded::Contract(contract) => contract.ports().to_vec(),
    };
    let (lines, assignments): (Vec<usize>, Vec<Assignment>) = match table {
        None => (Vec::new(), vec![assignment(values, &ports)?]),
        Some(_) if !values.is_empty() => {
            bail!("give either PORT=VALUE arguments or --assignments, not both")
        }
        Some(file) => {
            let table = portflow_io::read_assignments(source(file), &ports, &args.read.options())?;
            context.has_read(file, Kind::Other);
            table.warnings().iter().for_each(|warning| context.console.warn(warning));
            table.iter().map(|(line, row)| (line, row.clone())).unzip()
        }
    };
    let verdicts: Vec<Verdict> = match &part {
        Loaded::Network(network) => match context.solver.check(network, &assignments)? {
            Outcome::Feasible(verdicts) => verdicts,
            Outcome::Infeasible(witness) => {
                let result = results::Infeasible::new(network, &witness).denying(&["satisfied"]);
                return print_infeasible(context, &result, witness);
            }
        },
        Loaded::Typing(typing) => {
            assignments.par_iter().map(|row| typing.check(row)).collect::<Result<_, _>>()?
        }
        Loaded::Compact(typing) => typing.check_all(&assignments)?,
        Loaded::Contract(contract) => {
            assignments.par_iter().map(|row| contract.check(row)).collect::<Result<_, _>>()?
        }
    };
    let verdicts: Vec<_> = verdicts.into_iter().map(|it| it.within(&args.tolerance)).collect();
    let has_rows = args.assignments.is_some() || verdicts.len() > 1;
    let blame = match (&part, &verdicts[..]) {
        (Loaded::Network(network), [verdict]) if !has_rows => {
            blame(network, &ports, verdict, context)?
        }
        _ => None,
    };
    let checked = Checked { ports, lines: has_rows.then_some(lines), verdicts, blame };
    destination.deliver(context, &checked)?;
    Ok(checked.failures().next().is_none().into())
}

/// The flow that reaches the end of the type that was passed. Its cut is to blame.
fn blame<'a>(
    network: &'a Network,
    ports: &[PortLabel],
    verdict: &Verdict,
    context: &Context,
) -> Result<Option<(&'a Network, Flow)>> {
    let Some(violated) = verdict.tightest().filter(|_| !verdict.is_satisfied()) else {
        return Ok(None);
    };
    let query = if violated.value() > violated.range().upper() {
        FlowQuery::maximum()
    } else {
        FlowQuery::minimum()
    };
    let query = query.through(violated.ports().iter().map(|port| ports[port].name()));
    Ok(context.solver.flow(network, &query)?.into_result().ok().map(|flow| (network, flow)))
}

struct Checked<'a> {
    ports: Vec<PortLabel>,
    /// The line of each verdict, if they come from a file.
    lines: Option<Vec<usize>>,
    verdicts: Vec<Verdict>,
    blame: Option<(&'a Network, Flow)>,
}

impl Checked<'_> {
    fn rows(&self) -> impl Iterator<Item = (Option<usize>, &Verdict)> + Clone {
        self.verdicts
            .iter()
            .enumerate()
            .map(|(row, verdict)| (self.lines.as_ref().map(|lines| lines[row]), verdict))
    }

    fn failures(&self) -> impl Iterator<Item = (Option<usize>, &Verdict)> + Clone {
        self.rows().filter(|(_, verdict)| !verdict.is_satisfied())
    }

    fn sentence(&self, verdict: &Verdict) -> String {
        let Some(tightest) = verdict.tightest() else {
            return "yes: no bound applies to the values given".to_owned();
        };
        let (set, value, range) =
            (tightest.ports().notation(&self.ports), tightest.value(), tightest.range());
        if verdict.is_satisfied() && tightest.room().is_negative() {
            let excess = -tightest.room();
            return format!(
                "yes, within the tolerance: {set} is {value}, outside {range} by {excess}"
            );
        } else if verdict.is_satisfied() {
            return format!(
                "yes: the tightest type is {set} : {range}, at {value}, with room {}",
                tightest.room()
            );
        }
        let mut text =
            format!("no: {set} is {value}, outside its type {range} by {}", -tightest.room());
        if let Some(excess) = results::CheckResult::excess(verdict) {
            let way = if excess.is_positive() { "enters" } else { "leaves" };
            text += &format!("; the values do not balance: {} too much {way}", excess.abs());
        }
        text
    }
}

impl Answer for Checked<'_> {
    fn plain(&self, output: &mut dyn Write, rows: usize) -> io::Result<()> {
        if self.lines.is_some() {
            let (count, failed) = (self.verdicts.len(), self.failures().count());
            writeln!(output, "{} of {count} assignments can be carried", count - failed)?;
            let lines = self.failures().map(|(line, verdict)| {
                format!("line {}: {}", line.unwrap_or(0), self.sentence(verdict))
            });
            return write_rows(output, lines, failed, rows);
        }
        writeln!(output, "{}", self.sentence(&self.verdicts[0]))?;
        match &self.blame {
            Some((network, flow)) if bottleneck(network, flow).next().is_some() => {
                writeln!(output, "limited by: {}", listing(bottleneck(network, flow), rows))
            }
            _ => Ok(()),
        }
    }

    fn write(&self, format: Format, output: &mut dyn Write) -> Result<(), WriteError> {
        let result = match &self.lines {
            Some(lines) => results::CheckResult::of_rows(&self.ports, &self.verdicts, lines),
            None => results::CheckResult::new(&self.ports, &self.verdicts[0]),
        };
        let result =
            self.blame.iter().fold(result, |it, (network, flow)| it.blaming(network, flow));
        csv_or_json!(result, format, output)
    }
}
