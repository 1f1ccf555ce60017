//! Writing typings and contracts.

use std::io::Write;

use portflow::{CompactTyping, GradedTyping, Solver};
use portflow_engine::mimic::Mimic;
use portflow_formats::{Format, WriteError};
use portflow_typing::{Contract, Interval, PortLabel, PortSet, Typing};

use crate::listing::Listing;
use crate::{compact_json, graded_json, json, pft};

/// How typings are written: within which limits, and what they remember of their network.
#[derive(Debug, Clone, Copy)]
pub struct Saving<'a> {
    pub(crate) solver: &'a Solver,
    pub(crate) left_out: &'a [String],
}

impl<'a> Saving<'a> {
    /// The JSON of a compact typing lists some types, which `solver` finds.
    pub fn new(solver: &'a Solver) -> Self {
        Self { solver, left_out: &[] }
    }

    /// Names what the network stated and the typing does not obey. JSON keeps it as `model.left_out`, and PFT then takes
    /// format version 3.
    #[must_use]
    pub fn leaving_out(self, left_out: &'a [String]) -> Self {
        Self { left_out, ..self }
    }

    /// Writes a typing as PFT, as JSON with one type on each line, or as CSV for a spreadsheet. The first two can be read
    /// back, and their bytes are the same on every machine. The output is streamed and buffered.
    ///
    /// # Errors
    /// For any other format, or if the output fails.
    pub fn typing(
        &self,
        typing: &Typing,
        format: Format,
        output: impl Write,
    ) -> Result<(), WriteError> {
        if format == Format::Pft {
            let pieces: Vec<_> = typing.components().iter().map(Mimic::of_component).collect();
            return Ok(pft::write(typing.ports(), &pieces, false, self.left_out, output)?);
        }
        Listing {
            mark: None,
            ports: typing.ports(),
            flow: typing.flow().as_ref(),
            left_out: self.left_out,
        }
        .write(typing.types(), format, output)
    }

    /// Writes a compact typing whole, as PFT or JSON, with each component in the form that it has. See [`smaller_form`](crate::smaller_form).
    ///
    /// Both are format version 2, but for a PFT file that holds only tables or has something left out.
    /// They show nothing of any inner node's name.
    ///
    /// # Errors
    /// For any other format, or if the output fails.
    pub fn compact(
        &self,
        typing: &CompactTyping,
        format: Format,
        output: impl Write,
    ) -> Result<(), WriteError> {
        match format {
            Format::Pft => Ok(pft::write(
                typing.ports(),
                typing.pieces(),
                typing.has_costs(),
                self.left_out,
                output,
            )?),
            Format::Json => Ok(compact_json::write(self, typing, output)?),
            _ => Err(WriteError::refused(format!(
                "a compact typing is written as .pft or .json, not as {format}"
            ))),
        }
    }

    /// Writes a typing with its guarantees, as PFT or JSON of format version 3. They show nothing of any inner name.
    ///
    /// # Errors
    /// For any other format, or if the output fails.
    pub fn graded(
        &self,
        typing: &GradedTyping,
        format: Format,
        output: impl Write,
    ) -> Result<(), WriteError> {
        match format {
            Format::Pft => Ok(pft::write_graded(typing, self.left_out, output)?),
            Format::Json => Ok(graded_json::write(typing, self.left_out, output)?),
            _ => Err(WriteError::refused(format!(
                "guarantees are saved as .pft or .json, not as {format}"
            ))),
        }
    }

    /// Writes a contract, such as a lean typing, as JSON marked `"contract": true`, or as CSV. `flow` is the range of its
    /// flow, if that is known.
    ///
    /// # Errors
    /// For any other format, or if the output fails.
    pub fn contract(
        &self,
        contract: &Contract,
        flow: Option<&Interval>,
        format: Format,
        output: impl Write,
    ) -> Result<(), WriteError> {
        let listing = Listing {
            mark: Some(json::CONTRACT),
            ports: contract.ports(),
            flow,
            left_out: self.left_out,
        };
        listing.write(contract.types().iter().cloned(), format, output)
    }

    /// Writes the types of some sets of `ports` as JSON marked `"partial": true`, or as CSV. The JSON reads back as a contract
    /// that says nothing of the other sets.
    ///
    /// # Errors
    /// For any other format, or if the output fails.
    ///
    /// # Panics
    /// If a set holds a position past `ports`.
    pub fn selected_types(
        &self,
        ports: &[PortLabel],
        types: impl IntoIterator<Item = (PortSet, Interval)>,
        flow: Option<&Interval>,
        format: Format,
        output: impl Write,
    ) -> Result<(), WriteError> {
        Listing { mark: Some(json::PARTIAL), ports, flow, left_out: self.left_out }.write(
            types.into_iter(),
            format,
            output,
        )
    }
}

/// [`Saving::typing`] with no limits, and nothing left out.
///
/// # Errors
/// As for that.
pub fn write_typing(typing: &Typing, format: Format, output: impl Write) -> Result<(), WriteError> {
    Saving::new(&Solver::new()).typing(typing, format, output)
}

/// [`Saving::compact`] with no limits, and nothing left out.
///
/// # Errors
/// As for that.
pub fn write_compact(
    typing: &CompactTyping,
    format: Format,
    output: impl Write,
) -> Result<(), WriteError> {
    Saving::new(&Solver::new()).compact(typing, format, output)
}

/// [`Saving::contract`] with no limits, and nothing left out.
///
/// # Errors
/// As for that.
pub fn write_contract(
    contract: &Contract,
    flow: Option<&Interval>,
    format: Format,
    output: impl Write,
) -> Result<(), WriteError> {
    Saving::new(&Solver::new()).contract(contract, flow, format, output)
}

/// [`Saving::selected_types`] with no limits, and nothing left out.
///
/// # Errors
/// As for that.
pub fn write_selected_types(
    ports: &[PortLabel],
    types: impl IntoIterator<Item = (PortSet, Interval)>,
    flow: Option<&Interval>,
    format: Format,
    output: impl Write,
) -> Result<(), WriteError> {
    Saving::new(&Solver::new()).selected_types(ports, types, flow, format, output)
}
