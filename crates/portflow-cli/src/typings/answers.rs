//! Typings as answers: whole in either form, a selection of types, or a contract.

use std::io::{self, Write};

use portflow::{CompactTyping, Contract, Interval, PortLabel, PortSet, Typing};
use portflow_io::{Format, WriteError};

use crate::Kind;
use crate::answer::{Answer, write_rows};

/// A compact typing for a file, and what `--json` prints of it.
pub(super) struct Saved {
    pub(super) typing: CompactTyping,
    pub(super) shown: Option<Box<dyn Answer>>,
}

impl Answer for Saved {
    fn plain(&self, output: &mut dyn Write, rows: usize) -> io::Result<()> {
        self.shown.iter().try_for_each(|shown| shown.plain(output, rows))
    }

    fn write(&self, format: Format, output: &mut dyn Write) -> Result<(), WriteError> {
        portflow_io::write_compact(&self.typing, format, output)
    }

    fn json(&self, output: &mut dyn Write) -> Result<(), WriteError> {
        self.shown.iter().try_for_each(|shown| shown.json(output))
    }

    fn kind(&self) -> Kind {
        Kind::Typing
    }
}

/// The type of each port alone: a list that, unlike one that was asked for, is shortened.
pub(super) struct Singles(pub(super) Selected);

impl Answer for Singles {
    fn plain(&self, output: &mut dyn Write, rows: usize) -> io::Result<()> {
        let Selected { ports, types, flow } = &self.0;
        write_types(output, flow.as_ref(), ports, (types.iter().cloned(), types.len()), rows)
    }

    fn write(&self, format: Format, output: &mut dyn Write) -> Result<(), WriteError> {
        self.0.write(format, output)
    }
}

fn write_types(
    output: &mut dyn Write,
    flow: Option<&Interval>,
    ports: &[PortLabel],
    (types, count): (impl Iterator<Item = (PortSet, Interval)>, usize),
    rows: usize,
) -> io::Result<()> {
    match flow {
        Some(flow) => writeln!(output, "flow: {flow}\n")?,
        None if ports.is_empty() => writeln!(output, "feasible, with no ports")?,
        None => {}
    }
    write_rows(
        output,
        types.map(|(set, range)| format!("{} : {range}", set.notation(ports))),
        count,
        rows,
    )
}

impl Answer for Typing {
    fn plain(&self, output: &mut dyn Write, rows: usize) -> io::Result<()> {
        write_types(
            output,
            self.flow().as_ref(),
            self.ports(),
            (self.types(), self.type_count()),
            rows,
        )
    }

    fn write(&self, format: Format, output: &mut dyn Write) -> Result<(), WriteError> {
        portflow_io::write_typing(self, format, output)
    }

    fn kind(&self) -> Kind {
        Kind::Typing
    }
}

/// The types of some sets.
pub(crate) struct Selected {
    pub(crate) ports: Vec<PortLabel>,
    pub(crate) types: Vec<(PortSet, Interval)>,
    pub(crate) flow: Option<Interval>,
}

impl Answer for Selected {
    fn plain(&self, output: &mut dyn Write, _: usize) -> io::Result<()> {
        write_types(
            output,
            self.flow.as_ref(),
            &self.ports,
            (self.types.iter().cloned(), 0),
            usize::MAX,
        )
    }

    fn write(&self, format: Format, output: &mut dyn Write) -> Result<(), WriteError> {
        portflow_io::write_selected_types(
            &self.ports,
            self.types.iter().cloned(),
            self.flow.as_ref(),
            format,
            output,
        )
    }

    fn kind(&self) -> Kind {
        Kind::Contract
    }
}

/// Types that stand alone as a contract.
pub(crate) struct Stated {
    pub(crate) contract: Contract,
    pub(crate) flow: Option<Interval>,
}

impl Answer for Stated {
    fn plain(&self, output: &mut dyn Write, rows: usize) -> io::Result<()> {
        let types = self.contract.types();
        write_types(
            output,
            self.flow.as_ref(),
            self.contract.ports(),
            (types.iter().cloned(), types.len()),
            rows,
        )
    }

    fn write(&self, format: Format, output: &mut dyn Write) -> Result<(), WriteError> {
        portflow_io::write_contract(&self.contract, self.flow.as_ref(), format, output)
    }

    fn kind(&self) -> Kind {
        Kind::Contract
    }
}
