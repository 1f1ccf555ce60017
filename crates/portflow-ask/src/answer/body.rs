//! What a question must give, so that its answer has every form.

use std::any::Any;
use std::io::{self, Write};

use portflow::Amount;
use portflow_formats::WriteError;

use crate::form::Forms;
use crate::text::Page;
use crate::{Form, Kind, Value};

/// What a question found. It owns what it shows, and makes each form only when that is wanted.
pub(crate) trait Found: Send + Sync + 'static {
    /// For a person.
    fn text(&self, page: &mut Page<'_>) -> io::Result<()>;

    /// For programs.
    fn result(&self) -> impl Forms;

    /// The number that was asked for.
    fn value(&self) -> Option<&Amount> {
        None
    }

    /// The flow on each arc, if there is one.
    fn flows(&self) -> Option<&[Amount]> {
        None
    }

    /// The library's own answer.
    fn inner(&self) -> &dyn Any {
        &()
    }
}

/// [`Found`] as an object. Only typings, whose files have writers of their own, implement it directly.
pub(crate) trait Body: Send + Sync {
    fn text(&self, page: &mut Page<'_>) -> io::Result<()>;

    fn write(&self, form: Form, output: &mut dyn Write) -> Result<(), WriteError>;

    /// As a `.pft` file, which remembers what was left out.
    fn save(&self, _left_out: &[String], output: &mut dyn Write) -> Result<(), WriteError> {
        self.write(Form::Pft, output)
    }

    /// The JSON that is shown, which for a typing may be less than its file holds.
    fn json(&self, output: &mut dyn Write) -> Result<(), WriteError> {
        self.write(Form::Json, output)
    }

    fn fields(&self) -> Value {
        Value::Null
    }

    /// What its JSON is when it is read back, and so which input it may replace.
    fn kind(&self) -> Kind {
        Kind::Other
    }

    fn value(&self) -> Option<&Amount> {
        None
    }

    fn flows(&self) -> Option<&[Amount]> {
        None
    }

    fn inner(&self) -> &dyn Any {
        &()
    }
}

impl<T: Found> Body for T {
    fn text(&self, page: &mut Page<'_>) -> io::Result<()> {
        Found::text(self, page)
    }

    fn write(&self, form: Form, output: &mut dyn Write) -> Result<(), WriteError> {
        self.result().write(form, output)
    }

    fn fields(&self) -> Value {
        Value::of(&self.result())
    }

    fn value(&self) -> Option<&Amount> {
        Found::value(self)
    }

    fn flows(&self) -> Option<&[Amount]> {
        Found::flows(self)
    }

    fn inner(&self) -> &dyn Any {
        Found::inner(self)
    }
}

/// An answer that is only some sentences and their JSON.
pub(super) struct Statement {
    pub(super) text: String,
    pub(super) fields: Value,
}

impl Forms for &Value {}

impl Found for Statement {
    fn text(&self, page: &mut Page<'_>) -> io::Result<()> {
        writeln!(page, "{}", self.text)
    }

    fn result(&self) -> impl Forms {
        &self.fields
    }
}
