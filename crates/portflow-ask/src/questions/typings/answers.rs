//! Typings as answers: whole in either form, a selection of types, or a contract.

use std::any::Any;
use std::io::{self, Write};
use std::sync::Arc;

use portflow::{CompactTyping, Contract, Interval, PortLabel, PortSet, Solver, Typing};
use portflow_formats::{Format, WriteError};
use portflow_saved::{Saving, write_contract, write_selected_types, write_typing};

use crate::answer::Body;
use crate::text::Page;
use crate::{Answer, Form, Held, Kind, Part};

fn write_types(
    page: &mut Page<'_>,
    flow: Option<&Interval>,
    ports: &[PortLabel],
    types: impl Iterator<Item = (PortSet, Interval)>,
    count: usize,
) -> io::Result<()> {
    match flow {
        Some(flow) => writeln!(page, "flow: {flow}\n")?,
        None if ports.is_empty() => writeln!(page, "feasible, with no ports")?,
        None => {}
    }
    page.list(types.map(|(set, range)| format!("{} : {range}", set.notation(ports))), count)
}

/// The type of every set.
pub(super) struct Table(pub(super) Arc<Typing>);

impl Body for Table {
    fn text(&self, page: &mut Page<'_>) -> io::Result<()> {
        let typing = &self.0;
        write_types(
            page,
            typing.flow().as_ref(),
            typing.ports(),
            typing.types(),
            typing.type_count(),
        )
    }

    fn write(&self, form: Form, output: &mut dyn Write) -> Result<(), WriteError> {
        write_typing(&self.0, form.format()?, output)
    }

    fn save(&self, left_out: &[String], output: &mut dyn Write) -> Result<(), WriteError> {
        Saving::new(&Solver::new()).leaving_out(left_out).typing(&self.0, Format::Pft, output)
    }

    fn kind(&self) -> Kind {
        Kind::Typing
    }
}

/// A compact typing for a file, what is shown of it, or both.
pub(super) struct Saved {
    pub(super) typing: Option<Arc<CompactTyping>>,
    pub(super) shown: Option<Box<dyn Body>>,
    pub(super) solver: Solver,
}

impl Body for Saved {
    fn text(&self, page: &mut Page<'_>) -> io::Result<()> {
        self.shown.iter().try_for_each(|shown| shown.text(page))
    }

    fn write(&self, form: Form, output: &mut dyn Write) -> Result<(), WriteError> {
        match &self.typing {
            Some(typing) => Saving::new(&self.solver).compact(typing, form.format()?, output),
            None => self.shown.iter().try_for_each(|shown| shown.write(form, output)),
        }
    }

    fn save(&self, left_out: &[String], output: &mut dyn Write) -> Result<(), WriteError> {
        let saving = Saving::new(&self.solver).leaving_out(left_out);
        match &self.typing {
            Some(typing) => saving.compact(typing, Format::Pft, output),
            None => self.shown.iter().try_for_each(|shown| shown.save(left_out, output)),
        }
    }

    fn json(&self, output: &mut dyn Write) -> Result<(), WriteError> {
        self.shown.as_ref().map_or(self as &dyn Body, |shown| &**shown).write(Form::Json, output)
    }

    fn kind(&self) -> Kind {
        self.shown.as_ref().filter(|_| self.typing.is_none()).map_or(Kind::Typing, |it| it.kind())
    }
}

/// The types of some sets.
pub(crate) struct Selected {
    pub(super) ports: Vec<PortLabel>,
    pub(super) types: Vec<(PortSet, Interval)>,
    pub(super) flow: Option<Interval>,
    /// A list that was asked for is never shortened.
    pub(super) is_asked: bool,
}

impl Selected {
    pub(crate) fn asked(
        ports: Vec<PortLabel>,
        types: Vec<(PortSet, Interval)>,
        flow: Option<Interval>,
    ) -> Self {
        Self { ports, types, flow, is_asked: true }
    }
}

impl Body for Selected {
    fn text(&self, page: &mut Page<'_>) -> io::Result<()> {
        if self.is_asked {
            page.rows = usize::MAX;
        }
        write_types(
            page,
            self.flow.as_ref(),
            &self.ports,
            self.types.iter().cloned(),
            self.types.len(),
        )
    }

    fn write(&self, form: Form, output: &mut dyn Write) -> Result<(), WriteError> {
        let types = self.types.iter().cloned();
        write_selected_types(&self.ports, types, self.flow.as_ref(), form.format()?, output)
    }

    fn kind(&self) -> Kind {
        if self.is_asked { Kind::Contract } else { Kind::Other }
    }

    fn inner(&self) -> &dyn Any {
        &self.types
    }
}

struct Stated {
    contract: Arc<Contract>,
    flow: Option<Interval>,
}

/// Types that stand alone as a contract.
pub(crate) fn stated(contract: Contract, flow: Option<Interval>) -> Answer {
    let contract = Arc::new(contract);
    let part = Part::new("the contract", Held::Contract(contract.clone()));
    Answer::new(Stated { contract, flow }).giving(part)
}

impl Body for Stated {
    fn text(&self, page: &mut Page<'_>) -> io::Result<()> {
        let (ports, types) = (self.contract.ports(), self.contract.types());
        write_types(page, self.flow.as_ref(), ports, types.iter().cloned(), types.len())
    }

    fn write(&self, form: Form, output: &mut dyn Write) -> Result<(), WriteError> {
        write_contract(&self.contract, self.flow.as_ref(), form.format()?, output)
    }

    fn kind(&self) -> Kind {
        Kind::Contract
    }
}
