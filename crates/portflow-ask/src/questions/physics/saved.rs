//! A typing under physics as an answer.

use std::io::{self, Write};
use std::sync::Arc;

use portflow::Solver;
use portflow::physics::Equivalent;
use portflow_formats::WriteError;
use portflow_saved::Saving;

use super::types::Listed;
use crate::answer::Body;
use crate::text::Page;
use crate::{Answer, Asker, Form, Held, Kind, Part};

/// The typing for a file, and the types that are shown beside it.
struct Saved {
    typing: Arc<Equivalent>,
    shown: Option<Listed>,
    solver: Solver,
}

pub(super) fn answer(asker: &Asker, typing: Arc<Equivalent>, shown: Option<Listed>) -> Answer {
    let part = Part::new("the typing", Held::Physical(typing.clone()));
    Answer::new(Saved { typing, shown, solver: asker.solver.clone() }).giving(part)
}

impl Body for Saved {
    fn text(&self, page: &mut Page<'_>) -> io::Result<()> {
        self.shown.iter().try_for_each(|shown| shown.text(page))
    }

    fn write(&self, form: Form, output: &mut dyn Write) -> Result<(), WriteError> {
        Saving::new(&self.solver).equivalent(&self.typing, form.format()?, output)
    }

    fn save(&self, left_out: &[String], output: &mut dyn Write) -> Result<(), WriteError> {
        let saving = Saving::new(&self.solver).leaving_out(left_out);
        saving.equivalent(&self.typing, Form::Pft.format()?, output)
    }

    fn json(&self, output: &mut dyn Write) -> Result<(), WriteError> {
        self.shown.as_ref().map_or(self as &dyn Body, |shown| shown).write(Form::Json, output)
    }

    fn kind(&self) -> Kind {
        Kind::Typing
    }
}
