//! Writing a list of types as text.

use std::io::{self, BufWriter, Write};

use portflow_formats::internal::{JsonAmount, json_lines, json_string};
use portflow_formats::{Cell, Format, TableWriter, WriteError};
use portflow_typing::{Interval, PortLabel, PortSet};

use crate::model;

/// What comes before the types.
pub(super) struct Listing<'a> {
    /// A key that is true of it, such as that it is not a whole principal typing.
    pub(super) mark: Option<&'static str>,
    pub(super) ports: &'a [PortLabel],
    pub(super) flow: Option<&'a Interval>,
    pub(super) left_out: &'a [String],
}

impl Listing<'_> {
    pub(super) fn write(
        &self,
        types: impl Iterator<Item = (PortSet, Interval)>,
        format: Format,
        output: impl Write,
    ) -> Result<(), WriteError> {
        match format {
            Format::Json => {
                Ok(self.write_json(types, &mut BufWriter::with_capacity(1 << 16, output))?)
            }
            Format::Csv => Ok(self.write_csv(types, output)?),
            Format::Pft => Err(WriteError::refused(
                "a .pft file holds only a whole principal typing: write .json instead",
            )),
            _ => Err(WriteError::refused(format!(
                "a typing is written as .pft, .json or .csv, not as {format}"
            ))),
        }
    }

    fn write_json(
        &self,
        types: impl Iterator<Item = (PortSet, Interval)>,
        output: &mut impl Write,
    ) -> io::Result<()> {
        output.write_all(b"{\n")?;
        self.write_members(types, output)?;
        output.write_all(b"\n}\n")?;
        output.flush()
    }

    /// The JSON object's members, without its braces.
    pub(super) fn write_members(
        &self,
        types: impl Iterator<Item = (PortSet, Interval)>,
        output: &mut impl Write,
    ) -> io::Result<()> {
        let names: Vec<_> =
            self.ports.iter().map(|port| json_string(port.name()).to_string()).collect();
        output.write_all(b"  \"feasible\": true,\n")?;
        if let Some(mark) = self.mark {
            writeln!(output, "  \"{mark}\": true,")?;
        }
        model::write(self.left_out, output)?;
        write_ports(self.ports, output)?;
        match self.flow {
            Some(flow) => write!(output, ",\n  \"flow\": {{{}}}", range_members(flow))?,
            None => output.write_all(b",\n  \"flow\": null")?,
        }
        output.write_all(b",\n  \"types\": ")?;
        json_lines(output, types, |output, (set, range)| {
            output.write_all(b"{\"ports\": [")?;
            for (count, port) in set.iter().enumerate() {
                if count > 0 {
                    output.write_all(b", ")?;
                }
                output.write_all(names[port].as_bytes())?;
            }
            write!(output, "], {}}}", range_members(&range))
        })
    }

    fn write_csv(
        &self,
        types: impl Iterator<Item = (PortSet, Interval)>,
        output: impl Write,
    ) -> io::Result<()> {
        let mut table = TableWriter::new(output, &["ports", "min", "max"])?;
        for (set, range) in types {
            let notation = set.notation(self.ports).to_string();
            table.row([
                Cell::Text(&notation),
                Cell::Amount(range.lower()),
                Cell::Amount(range.upper()),
            ])?;
        }
        table.finish()
    }
}

/// The member `ports`, without a comma.
pub(super) fn write_ports(ports: &[PortLabel], output: &mut impl Write) -> io::Result<()> {
    output.write_all(b"  \"ports\": ")?;
    json_lines(output, ports, |output, port| {
        let (name, direction) = (json_string(port.name()), port.direction());
        write!(output, "{{\"name\": {name}, \"direction\": \"{direction}\"}}")
    })
}

fn range_members(range: &Interval) -> impl std::fmt::Display {
    std::fmt::from_fn(|f| {
        write!(f, "\"min\": {}, \"max\": {}", JsonAmount(range.lower()), JsonAmount(range.upper()))
    })
}
