//! An answer, in each of its forms.

mod body;

use std::any::Any;
use std::fmt::{self, Display};
use std::io::{self, Write};
use std::sync::Arc;

use portflow::{Amount, Network, Outcome, Series, Witness};
use portflow_formats::WriteError;
use portflow_formats::internal::with_decimals;
use serde::Serialize;

use self::body::Statement;
pub(crate) use self::body::{Body, Found};
use crate::asker::spelt;
use crate::error::{Asked, Stop};
use crate::json::Infeasible;
use crate::json::geojson::is_off_the_globe;
use crate::questions::Details;
use crate::text::{Page, printable};
use crate::{Form, Front, Kind, Model, OpenObject, Originals, Part, Value};

/// How a question came out.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// It is answered, and where it asks for a yes or a no, with a yes.
    Yes,
    /// A proven no, such as demand that goes unserved.
    No,
    /// There is no flow at all, and the answer is the proof of that.
    Infeasible,
}

/// The answer to a [`Request`](crate::Request).
pub struct Answer {
    pub(crate) status: Status,
    pub(crate) model: Model,
    pub(crate) warnings: Vec<String>,
    pub(crate) advice: Option<String>,
    pub(crate) originals: Originals,
    pub(crate) front: Option<Arc<dyn Front>>,
    decimals: Option<u8>,
    network: Option<Arc<Network>>,
    series: Option<Series>,
    part: Option<Part>,
    /// Fields that qualify it. For an answer in floats, one is `exact`.
    caveats: Vec<(&'static str, Value)>,
    /// What a person reads last.
    remark: Option<String>,
    body: Box<dyn Body>,
}

impl fmt::Debug for Answer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { status, model, .. } = self;
        f.debug_struct("Answer")
            .field("status", status)
            .field("model", model)
            .finish_non_exhaustive()
    }
}

impl Answer {
    pub(crate) fn new(body: impl Body + 'static) -> Self {
        Self {
            status: Status::Yes,
            model: Model::default(),
            warnings: Vec::new(),
            advice: None,
            originals: Originals::default(),
            front: None,
            decimals: None,
            network: None,
            series: None,
            part: None,
            caveats: Vec::new(),
            remark: None,
            body: Box::new(body),
        }
    }

    pub(crate) fn statement(result: &impl Serialize, text: impl Display) -> Self {
        Self::new(Statement { text: text.to_string(), fields: Value::of(result) })
    }

    /// An answer that has only these [`fields`](Self::fields), to write them as JSON again.
    #[doc(hidden)]
    pub fn of_fields(fields: Value) -> Self {
        Self::new(Statement { text: String::new(), fields })
    }

    pub(crate) fn infeasible(result: &impl Serialize, reason: impl Display) -> Self {
        let answer = Self::statement(result, format_args!("infeasible: {}", printable(reason)));
        Self { status: Status::Infeasible, ..answer }
    }

    pub(crate) fn of_witness(network: &Network, witness: &Witness) -> Self {
        Self::infeasible(&Infeasible::new(network, witness), witness)
    }

    pub(crate) fn yes_if(self, is_yes: bool) -> Self {
        Self { status: if is_yes { Status::Yes } else { Status::No }, ..self }
    }

    /// Names the network whose arcs and nodes it speaks of.
    pub(crate) fn about(self, network: &Arc<Network>) -> Self {
        Self { network: Some(network.clone()), ..self }
    }

    /// Marks it as not exact, with the arcs in which it `burns`.
    pub(crate) fn in_floats(self, burns: Option<Value>) -> Self {
        let caveats =
            burns.map(|arcs| ("burns", arcs)).into_iter().chain([("exact", Value::of(&false))]);
        Self { caveats: caveats.collect(), ..self }
    }

    /// Adds a field, and what a person is told of it.
    pub(crate) fn adding(
        mut self,
        key: &'static str,
        value: Value,
        remark: Option<String>,
    ) -> Self {
        self.caveats.insert(0, (key, value));
        Self { remark: remark.or(self.remark), ..self }
    }

    /// Whether its numbers are exact. Otherwise they are floats that a verifier has checked.
    pub fn is_exact(&self) -> bool {
        self.caveats.iter().all(|&(key, _)| key != "exact")
    }

    /// Names the steps that it speaks of.
    pub(crate) fn over(self, series: Series) -> Self {
        Self { series: Some(series), ..self }
    }

    /// The steps that it speaks of, if it has a row for each.
    #[doc(hidden)]
    pub fn series(&self) -> Option<&Series> {
        self.series.as_ref()
    }

    pub(crate) fn giving(self, part: Part) -> Self {
        Self { part: Some(part), ..self }
    }

    pub(crate) fn advising(self, advice: impl Into<Option<String>>) -> Self {
        Self { advice: advice.into(), ..self }
    }

    /// Ends the question with this answer.
    pub(crate) fn stop(self) -> Stop {
        Stop::Answered(self.into())
    }

    /// Rounds the numbers that it writes to so many decimals. Its values stay exact, and so does a typing that is saved.
    #[must_use]
    pub fn decimals(self, decimals: impl Into<Option<u8>>) -> Self {
        Self { decimals: decimals.into(), ..self }
    }

    /// How the question came out.
    pub fn status(&self) -> Status {
        self.status
    }

    /// Which model answered, and what it left out.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// What was probably not meant, a sentence each.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// What to ask next, if another question would say more.
    pub fn advice(&self) -> Option<&str> {
        self.advice.as_deref()
    }

    /// The number that was asked for, such as a flow, a cost or the demand unserved.
    pub fn value(&self) -> Option<&Amount> {
        self.body.value()
    }

    /// The flow on each declared arc, if the answer has one.
    pub fn flows(&self) -> Option<&[Amount]> {
        self.body.flows()?.get(..self.network()?.declared_arcs().len())
    }

    /// The network whose arcs and nodes it speaks of, with any ports held at their values.
    pub fn network(&self) -> Option<&Network> {
        self.network.as_deref()
    }

    /// The typing, the contract or the network that was asked for, ready for further questions.
    pub fn part(&self) -> Option<Part> {
        let mut part = self.part.clone()?;
        part.facts.originals = self.originals.clone();
        part.facts.left_out = self.model.left_out().to_vec();
        Some(part)
    }

    /// The library's own answer, if it is a `T`, such as [`portflow::Flow`] or [`portflow::Routing`].
    pub fn found<T: Any>(&self) -> Option<&T> {
        self.body.inner().downcast_ref()
    }

    /// The fields of its JSON, with their types. A typing has only `model` here: see [`part`](Self::part).
    pub fn fields(&self) -> Value {
        let mut fields = match self.body.fields() {
            Value::Object(fields) => fields,
            _ => Vec::new(),
        };
        let caveats = self.caveats.iter();
        fields.extend(caveats.map(|(key, value)| (Value::Text((*key).into()), value.clone())));
        fields
            .extend(self.model.if_stated().map(|it| (Value::Text("model".into()), Value::of(it))));
        Value::Object(fields)
    }

    /// The fields `paths`, `cycles` and `measures` that its flow would have, whether or not they were asked for.
    #[doc(hidden)]
    pub fn details(&self, paths: bool, measures: bool) -> Option<Value> {
        let network = self.network()?;
        let details =
            if self.is_exact() { Details::of } else { crate::questions::physics::details };
        Some(Value::of(&details(network, self.body.flows()?, paths, measures).json(network)))
    }

    /// For a person. Each list shows at most `rows` lines.
    ///
    /// # Errors
    /// If the output fails.
    pub fn write_text(&self, mut output: impl Write, rows: usize) -> io::Result<()> {
        let mut page = Page::new(&mut output, rows, self.front.as_deref());
        with_decimals(self.decimals, || self.body.text(&mut page)).0?;
        self.remark.iter().try_for_each(|remark| writeln!(page, "\n{remark}"))
    }

    /// The same as a string, without its last line end.
    pub fn text(&self, rows: usize) -> String {
        let mut text = Vec::new();
        self.write_text(&mut text, rows).expect("memory takes any text");
        String::from_utf8_lossy(text.trim_ascii_end()).into_owned()
    }

    /// As JSON. For a typing that is to be saved compact, this is its list of types.
    ///
    /// # Errors
    /// If the output fails.
    pub fn write_json(&self, mut output: impl Write) -> Result<(), WriteError> {
        let write = || self.with_model(&mut output, |output| self.body.json(output));
        with_decimals(self.rounding(Form::Json, self.decimals), write).0
    }

    /// As a file.
    ///
    /// # Errors
    /// If the answer has no such [form](crate::Asker::forms), or the output fails.
    pub fn write(&self, form: Form, output: impl Write) -> Result<(), WriteError> {
        self.write_rounded(form, self.decimals, output)
    }

    /// The same with other decimals than its own.
    #[doc(hidden)]
    pub fn write_rounded(
        &self,
        form: Form,
        decimals: Option<u8>,
        mut output: impl Write,
    ) -> Result<(), WriteError> {
        let (written, has_fractions) =
            with_decimals(self.rounding(form, decimals), || match form {
                Form::Json => self.with_model(&mut output, |output| self.body.write(form, output)),
                Form::Pft => self.body.save(self.model.left_out(), &mut output),
                _ => self.body.write(form, &mut output),
            });
        let Some(front) = self.front.as_deref() else { return written };
        if has_fractions {
            front.note(&spelt(front, "the table holds exact fractions, which other programs read as text: [decimals N] rounds them"));
        }
        if form == Form::GeoJson && self.network().is_some_and(is_off_the_globe) {
            front.warn("a map's positions must be a longitude and a latitude, and these are out of range: they were written as they were read");
        }
        written
    }

    /// What portflow reads back is never rounded, since it would then promise another thing.
    fn rounding(&self, form: Form, decimals: Option<u8>) -> Option<u8> {
        decimals.filter(|_| self.kind(form) == Kind::Other)
    }

    fn with_model(
        &self,
        output: &mut dyn Write,
        write: impl FnOnce(&mut dyn Write) -> Result<(), WriteError>,
    ) -> Result<(), WriteError> {
        if self.model.if_stated().is_none() {
            return with_fields(output, &self.caveats, Box::new(write));
        }
        let mut object = OpenObject::new(output);
        with_fields(&mut object, &self.caveats, Box::new(write))?;
        object.close("model", &self.model)?;
        Ok(())
    }

    /// What a file of this form is when it is read back.
    #[doc(hidden)]
    pub fn kind(&self, form: Form) -> Kind {
        match form {
            Form::Pft => Kind::Typing,
            Form::Json => self.body.kind(),
            _ => Kind::Other,
        }
    }

    /// The files that it was found from.
    #[doc(hidden)]
    pub fn originals(&self) -> &Originals {
        &self.originals
    }
}

type Writing<'a> = Box<dyn FnOnce(&mut dyn Write) -> Result<(), WriteError> + 'a>;

/// Writes a JSON object with some more fields at its end.
fn with_fields(
    output: &mut dyn Write,
    fields: &[(&str, Value)],
    write: Writing<'_>,
) -> Result<(), WriteError> {
    let Some(((key, value), earlier)) = fields.split_last() else { return write(output) };
    let mut object = OpenObject::new(output);
    with_fields(&mut object, earlier, write)?;
    object.close(key, value)?;
    Ok(())
}

/// What the library found, or else the end of the question with its witness.
pub(crate) fn feasible<T>(network: &Network, outcome: Outcome<T, Witness>) -> Asked<T> {
    outcome.into_result().map_err(|witness| Answer::of_witness(network, &witness).stop())
}
