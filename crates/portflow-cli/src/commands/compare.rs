//! `portflow compare`.

use std::fmt::Write;
use std::path::PathBuf;
use std::slice;

use anyhow::Result;
use portflow::{Assignment, Comparison, Interface, Outcome, Verdict};
use serde::Serialize;

use crate::answer::{Infeasible, WitnessJson, print_either};
use crate::input::{Loaded, ReadFlags};
use crate::json::Values;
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
    #[command(flatten)]
    read: ReadFlags,
}

#[derive(Serialize)]
struct Compared {
    substitutable: bool,
    equal: bool,
    witness: Option<Values>,
    #[serde(flatten)]
    demonic: Option<Demonic>,
}

#[derive(Serialize)]
struct Demonic {
    input_safe: bool,
    output_safe: bool,
    input_witness: Option<Values>,
    output_witness: Option<Values>,
}

/// Why one of the two parts has no feasible flow.
#[derive(Serialize)]
struct InPart<'a> {
    part: &'a str,
    #[serde(flatten)]
    reason: WitnessJson<'a>,
}

pub(super) fn run(args: &Args, context: &Context) -> Result<Status> {
    let mut parts =
        args.read.parts(&[slice::from_ref(&args.old), slice::from_ref(&args.new)], context)?;
    for (part, file) in parts.iter_mut().zip([&args.old, &args.new]) {
        if let Loaded::Network(network) = part {
            match context.solver.typing(network)? {
                Outcome::Feasible(typing) => *part = Loaded::Typing(typing),
                Outcome::Infeasible(witness) => {
                    let reason = WitnessJson::new(network, &witness);
                    let file = file.display().to_string();
                    let result = Infeasible::new(InPart { part: &file, reason });
                    let safeties: &[_] =
                        if args.demonic { &["input_safe", "output_safe"] } else { &[] };
                    return result
                        .denying(&[&["substitutable", "equal"], safeties].concat())
                        .print(context, format_args!("in {file}, {witness}"));
                }
            }
        }
    }
    let sides: Vec<Interface<'_>> = parts.iter().filter_map(interface).collect();
    let [old, new] = [sides[0], sides[1]];
    let result =
        if args.demonic { Comparison::demonic(old, new)? } else { Comparison::angelic(old, new)? };

    let demonic =
        result.is_input_safe().zip(result.is_output_safe()).map(|(input_safe, output_safe)| {
            Demonic {
                input_safe,
                output_safe,
                input_witness: result.input_witness().map(Values::from),
                output_witness: result.output_witness().map(Values::from),
            }
        });
    let witness = result.witness().map(Values::from);
    let json = Compared {
        substitutable: result.is_substitutable(),
        equal: result.is_equal(),
        witness,
        demonic,
    };
    print_either(context, &json, explain(&result, &parts, args)?)?;
    Ok(result.is_substitutable().into())
}

fn interface(part: &Loaded) -> Option<Interface<'_>> {
    match part {
        Loaded::Network(_) => None,
        Loaded::Typing(typing) => Some(typing.into()),
        Loaded::Contract(contract) => Some(contract.into()),
    }
}

/// The type of `part` that `witness` breaks.
fn broken_type(part: &Loaded, witness: &Assignment) -> Result<String> {
    let (verdict, ports): (Verdict, _) = match part {
        Loaded::Typing(typing) => (typing.check(witness)?, typing.ports()),
        Loaded::Contract(contract) => (contract.check(witness)?, contract.ports()),
        Loaded::Network(_) => return Ok(String::new()),
    };
    Ok(verdict.tightest().map_or_else(String::new, |broken| {
        format!(
            " ({} is {}, outside {})",
            broken.ports().notation(ports),
            broken.value(),
            broken.range()
        )
    }))
}

fn explain(result: &Comparison, parts: &[Loaded], args: &Args) -> Result<String> {
    let (old, new) = (args.old.display(), args.new.display());
    let mut text = match (result.is_equal(), result.is_substitutable()) {
        (true, _) => format!("yes: {new} and {old} are equal, and each can replace the other"),
        (false, true) => format!("yes: {new} can replace {old}, and carries more"),
        (false, false) => format!("no: {new} cannot replace {old}"),
    };
    if let Some(witness) = result.witness() {
        write!(text, "\nonly {old} carries {witness}{}", broken_type(&parts[1], witness)?)?;
    }
    let safeties = [
        ("input", result.is_input_safe(), result.input_witness()),
        ("output", result.is_output_safe(), result.output_witness()),
    ];
    for (side, is_safe, witness) in safeties {
        let Some(is_safe) = is_safe else { continue };
        write!(text, "\n{side}-safe: {}", if is_safe { "yes" } else { "no" })?;
        if let Some(witness) = witness.filter(|_| result.witness().is_none()) {
            write!(text, "; only {new} allows {witness}{}", broken_type(&parts[0], witness)?)?;
        }
    }
    Ok(text)
}
