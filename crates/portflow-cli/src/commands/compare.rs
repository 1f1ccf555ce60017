//! `portflow compare`.

use std::fmt::Write;
use std::path::PathBuf;
use std::slice;
use std::time::{Duration, Instant};

use anyhow::{Context as _, Result, bail};
use portflow::{
    Assignment, Comparison, Error, Interface, Outcome, PortLabel, Solver, Verdict, port_labels,
};
use portflow_io::results::{CompareResult, Infeasible};

use crate::answer::{print_either, print_infeasible};
use crate::input::{Loaded, ReadFlags};
use crate::text::listing;
use crate::{Context, Status};

#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    /// The part in place: a network, a saved typing or a contract
    old: PathBuf,
    /// Its replacement
    new: PathBuf,
    /// Decide strong subtyping: NEW may route flow in any way that it can
    #[arg(long)]
    demonic: bool,
    /// Past 24 connected ports, give up as undecided after this long
    #[arg(long, value_name = "SECONDS", default_value = "60", value_parser = seconds)]
    time_limit: Duration,
    /// Do not shorten a long witness
    #[arg(long)]
    all: bool,
    #[command(flatten)]
    read: ReadFlags,
}

/// The values of a witness that a person sees without `--all`. No table has more ports.
const SHOWN: usize = 24;

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.trim().parse().ok().filter(|&seconds: &f64| seconds > 0.0);
    let limit =
        seconds.map(|seconds| Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX));
    limit.ok_or("write a positive number of seconds")
}

pub(super) fn run(args: &Args, context: &Context) -> Result<Status> {
    let mut parts =
        args.read.parts(&[slice::from_ref(&args.old), slice::from_ref(&args.new)], context)?;
    let has_contract = parts.iter().any(|part| part.as_part().is_none());
    for (part, file) in parts.iter_mut().zip([&args.old, &args.new]) {
        let outcome = match &*part {
            Loaded::Network(network) => match context.solver.typing(network) {
                Err(Error::TooManyPorts { .. }) if !has_contract => {
                    context.solver.types(network, &[]).map(|outcome| outcome.map(|_| None))
                }
                typed => typed.map(|outcome| outcome.map(Some)),
            },
            Loaded::Compact(typing) if has_contract => {
                context.solver.tabulate(typing).map(|typing| Outcome::Feasible(Some(typing)))
            }
            _ => continue,
        };
        match (outcome.with_context(|| file.display().to_string())?, &*part) {
            (Outcome::Feasible(Some(typing)), _) => *part = Loaded::Typing(typing),
            (Outcome::Infeasible(witness), Loaded::Network(network)) => {
                let file = file.display().to_string();
                let safeties: &[_] =
                    if args.demonic { &["input_safe", "output_safe"] } else { &[] };
                let denied = [&["substitutable", "equal"], safeties].concat();
                let result = Infeasible::in_part(&file, network, &witness).denying(&denied);
                return print_infeasible(context, &result, format_args!("in {file}, {witness}"));
            }
            _ => {}
        }
    }
    let result = decide(&parts, args, &context.solver)?;
    let text =
        if context.json { String::new() } else { explain(&result, &parts, args, &context.solver)? };
    print_either(context, &CompareResult::new(&result), text)?;
    Ok(result.is_substitutable().into())
}

fn decide(parts: &[Loaded], args: &Args, solver: &Solver) -> Result<Comparison> {
    let Some((old, new)) = parts[0].as_part().zip(parts[1].as_part()) else {
        let sides: Vec<Interface<'_>> = parts.iter().filter_map(interface).collect();
        let compare = if args.demonic { Comparison::demonic } else { Comparison::angelic };
        return Ok(compare(sides[0], sides[1])?);
    };
    let is_wide = |part: &Loaded| match part {
        Loaded::Compact(typing) => typing.connected_ports() > portflow::Typing::MAX_PORTS,
        part => matches!(part, Loaded::Network(_)),
    };
    let deadline =
        Instant::now().checked_add(args.time_limit).filter(|_| parts.iter().any(is_wide));
    let solver = deadline.into_iter().fold(solver.clone(), Solver::deadline);
    match if args.demonic { solver.compare_demonic(old, new) } else { solver.compare(old, new) } {
        Err(Error::DeadlinePassed) => bail!(
            "undecided: in {} s, neither a proof nor a witness was found. --time-limit allows longer",
            args.time_limit.as_secs_f64()
        ),
        outcome => Ok(outcome?.into_result()?),
    }
}

fn interface(part: &Loaded) -> Option<Interface<'_>> {
    match part {
        Loaded::Typing(typing) => Some(typing.into()),
        Loaded::Contract(contract) => Some(contract.into()),
        Loaded::Network(_) | Loaded::Compact(_) => None,
    }
}

/// The values of a witness. A long one shows only those that are not zero.
fn values(witness: &Assignment, args: &Args) -> String {
    if args.all || witness.iter().len() <= SHOWN {
        return witness.to_string();
    }
    let given = witness.iter().filter(|(_, value)| !value.is_zero());
    let shown = listing(given.map(|(name, value)| format!("{name}={value}")), SHOWN);
    if shown.is_empty() {
        "0 at every port".to_owned()
    } else {
        format!("{shown}, with 0 at any other port")
    }
}

/// The type of `part` that `witness` breaks.
fn broken_type(part: &Loaded, witness: &Assignment, solver: &Solver) -> Result<String> {
    let (verdict, ports): (Verdict, Vec<PortLabel>) = match part {
        Loaded::Typing(typing) => (typing.check(witness)?, typing.ports().to_vec()),
        Loaded::Compact(typing) => (typing.check(witness)?, typing.ports().to_vec()),
        Loaded::Contract(contract) => (contract.check(witness)?, contract.ports().to_vec()),
        Loaded::Network(network) => {
            let verdicts = solver.check(network, slice::from_ref(witness))?;
            (verdicts.into_result()?.swap_remove(0), port_labels(network))
        }
    };
    Ok(verdict.tightest().map_or_else(String::new, |broken| {
        format!(
            " ({} is {}, outside {})",
            broken.ports().notation(&ports),
            broken.value(),
            broken.range()
        )
    }))
}

fn explain(result: &Comparison, parts: &[Loaded], args: &Args, solver: &Solver) -> Result<String> {
    let (old, new) = (args.old.display(), args.new.display());
    let mut text = match (result.equality(), result.is_substitutable()) {
        (Some(true), _) => {
            format!("yes: {new} and {old} are equal, and each can replace the other")
        }
        (None, true) => {
            format!("yes: {new} can replace {old}; whether it carries more is left open")
        }
        (_, true) => format!("yes: {new} can replace {old}, and carries more"),
        (_, false) => format!("no: {new} cannot replace {old}"),
    };
    if let Some(witness) = result.witness() {
        write!(
            text,
            "\nonly {old} carries {}{}",
            values(witness, args),
            broken_type(&parts[1], witness, solver)?
        )?;
    }
    let safeties = [
        ("input", result.is_input_safe(), result.input_witness()),
        ("output", result.is_output_safe(), result.output_witness()),
    ];
    for (side, is_safe, witness) in safeties {
        let Some(is_safe) = is_safe else { continue };
        write!(text, "\n{side}-safe: {}", if is_safe { "yes" } else { "no" })?;
        if let Some(witness) = witness.filter(|_| result.witness().is_none()) {
            write!(
                text,
                "; only {new} allows {witness}{}",
                broken_type(&parts[0], witness, solver)?
            )?;
        }
    }
    Ok(text)
}
