//! A comparison as a person reads it.

use std::any::Any;
use std::fmt::Display;
use std::io::{self, Write};
use std::slice;

use portflow::{Assignment, Comparison};

use super::CompareResult;
use crate::questions::check::verdicts;
use crate::questions::prelude::*;
use crate::text::listing;

/// The values of a witness that a person sees where lists are shortened. No table has more ports.
const SHOWN: usize = 24;

pub(super) struct Compared {
    comparison: Comparison,
    /// The old part and the new.
    names: [String; 2],
    /// For the witness, and for those of input and output safety: the type that each breaks.
    broken: [String; 3],
}

impl Compared {
    pub(super) fn new(
        asker: &Asker,
        comparison: Comparison,
        [old, new]: &[Part; 2],
    ) -> Asked<Self> {
        let broken = [
            broken_type(asker, new, comparison.witness())?,
            broken_type(asker, old, comparison.input_witness())?,
            broken_type(asker, old, comparison.output_witness())?,
        ];
        Ok(Self { comparison, names: [old.name.clone(), new.name.clone()], broken })
    }
}

/// The type of `part` that a witness breaks.
fn broken_type(asker: &Asker, part: &Part, witness: Option<&Assignment>) -> Asked<String> {
    let Some(witness) = witness else { return Ok(String::new()) };
    let verdict = verdicts(asker, part, slice::from_ref(witness))?.swap_remove(0);
    Ok(verdict.tightest().map_or_else(String::new, |broken| {
        let set = broken.ports().notation(&part.ports()).to_string();
        format!(" ({set} is {}, outside {})", broken.value(), broken.range())
    }))
}

/// The values of a witness. A long one shows only those that are not zero.
fn values(witness: &Assignment, is_whole: bool) -> String {
    if is_whole || witness.iter().len() <= SHOWN {
        return witness.to_string();
    }
    let mut given = witness.iter().filter(|(_, value)| !value.is_zero()).peekable();
    if given.peek().is_none() {
        return "0 at every port".to_owned();
    }
    let shown = listing(given.map(|(name, value)| format!("{name}={value}")), SHOWN);
    format!("{shown}, with 0 at any other port")
}

pub(crate) fn verdict(
    equal: Option<bool>,
    is_yes: bool,
    old: &impl Display,
    new: &impl Display,
) -> String {
    match (equal, is_yes) {
        (Some(true), _) => {
            format!("yes: {new} and {old} are equal, and each can replace the other")
        }
        (None, true) => {
            format!("yes: {new} can replace {old}; whether it carries more is left open")
        }
        (_, true) => format!("yes: {new} can replace {old}, and carries more"),
        (_, false) => format!("no: {new} cannot replace {old}"),
    }
}

impl Found for Compared {
    fn text(&self, page: &mut Page<'_>) -> io::Result<()> {
        let Self { comparison: result, names: [old, new], broken } = self;
        writeln!(page, "{}", verdict(result.equality(), result.is_substitutable(), old, new))?;
        if let Some(witness) = result.witness() {
            let values = values(witness, page.rows == usize::MAX);
            writeln!(page, "only {old} carries {values}{}", broken[0])?;
        }
        let safeties = [
            ("input", result.is_input_safe(), result.input_witness(), &broken[1]),
            ("output", result.is_output_safe(), result.output_witness(), &broken[2]),
        ];
        for (side, is_safe, witness, broken) in safeties {
            let Some(is_safe) = is_safe else { continue };
            write!(page, "{side}-safe: {}", if is_safe { "yes" } else { "no" })?;
            if let Some(witness) = witness.filter(|_| result.witness().is_none()) {
                write!(page, "; only {new} allows {witness}{broken}")?;
            }
            writeln!(page)?;
        }
        Ok(())
    }

    fn result(&self) -> impl Forms {
        CompareResult::new(&self.comparison)
    }

    fn inner(&self) -> &dyn Any {
        &self.comparison
    }
}
