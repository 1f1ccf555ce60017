//! Putting a request to the library, on behalf of a front end.

use std::borrow::Cow;
use std::fmt::{self, Display};
use std::path::Path;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use portflow::{Solver, Witness};
use portflow_formats::{ReadError, ReadOptions, Source};
use tracing::debug_span;

use crate::beside::{unpacked, unseal};
use crate::error::{Asked, Stop, refuse};
use crate::model::Scope;
use crate::{Answer, AskError, Form, Kind, Originals, Part, Request, Status};

/// A front end: whatever spells requests for its user, and shows the answers. Every method has a default.
pub trait Front: Send + Sync {
    /// Hears of a choice that was made, as it is made.
    fn note(&self, _text: &str) {}

    /// Hears of something that is probably not meant, as it is found. The answer has it too.
    fn warn(&self, _text: &str) {}

    /// Hears that a file has just been read.
    fn has_read(&self) {}

    /// How its user writes an option such as `time_limit`. `value` stands for what follows it, such as `FILE`.
    fn option(&self, name: &str, _value: Option<&str>) -> String {
        format!("`{name}`")
    }

    /// How its user names a question, such as `serve`.
    fn question(&self, name: &str) -> String {
        name.to_owned()
    }

    /// What its user means by a path.
    fn source(&self, path: &Path) -> Source {
        Source::path(path)
    }

    /// Whether a question that can only have an empty answer is refused. Otherwise it gets that answer, and a warning.
    fn refuses_empty_answers(&self) -> bool {
        false
    }
}

pub(crate) struct Silent;

impl Front for Silent {}

/// Answers requests with one solver.
pub struct Asker {
    pub(crate) solver: Solver,
    pub(crate) front: Arc<dyn Front>,
    gathered: Mutex<Gathered>,
}

#[derive(Default)]
struct Gathered {
    warnings: Vec<String>,
    originals: Originals,
    /// For the tables that a request names.
    options: ReadOptions,
}

impl fmt::Debug for Asker {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Asker").field("solver", &self.solver).finish_non_exhaustive()
    }
}

impl Asker {
    /// With this solver's engine and limits.
    pub fn new(solver: Solver) -> Self {
        Self { solver, front: Arc::new(Silent), gathered: Mutex::default() }
    }

    /// Speaks through a front end.
    #[must_use]
    pub fn front(self, front: Arc<dyn Front>) -> Self {
        Self { front, ..self }
    }

    /// Its solver.
    pub fn solver(&self) -> &Solver {
        &self.solver
    }

    /// The files that the answer to a request can be written as.
    ///
    /// # Errors
    /// If the request's options do not go together.
    pub fn forms(&self, request: &Request) -> Result<&'static [Form], AskError> {
        request.question().forms(self).map_err(Stop::into_error)
    }

    /// Answers a request. Most take one part; `Compare` takes two, and `Compose` any number.
    ///
    /// # Errors
    /// If the request makes no sense for these parts, or is past a limit. Having no feasible flow is an answer.
    pub fn ask(&self, request: &Request, parts: &[Part]) -> Result<Answer, AskError> {
        let (question, mut scope) = (request.question(), request.question().scope());
        scope.physics |= parts.iter().any(|part| part.equivalent().is_some());
        let given = &*unpacked(parts);
        let mut parts = Cow::Borrowed(given);
        let answer = question.forms(self).and_then(|_| {
            if parts.is_empty() {
                return refuse("there is no part to ask about");
            }
            parts = self.gathered_for(request, given)?;
            let parts = &*parts;
            parts.iter().try_for_each(|part| self.vet(part, question.needs()))?;
            parts.iter().try_for_each(|part| self.vet_fields(part, &scope))?;
            self.note_model(parts, &scope);
            if let Some(unit) = parts.iter().find_map(|part| part.facts.flow_unit.as_ref()) {
                let options = self.gathered().options.clone();
                self.read_tables_with(options.flow_unit(unit));
            }
            question.answer(self, &crate::reliable::marked(parts, question.exempted())?)
        });
        match answer {
            Ok(answer) => Ok(self.finish(unseal(answer, given), &parts, &scope)),
            Err(Stop::Answered(answer)) => Ok(self.finish(*answer, &parts, &scope)),
            Err(Stop::Refused(error)) => Err(error),
        }
    }

    /// The answer that a network has no feasible flow, for a witness that was found some other way.
    #[doc(hidden)]
    pub fn infeasible(&self, part: &Part, witness: &Witness) -> Answer {
        let answer = Answer::of_witness(part.network().unwrap_or(&Arc::default()), witness);
        self.finish(answer, std::slice::from_ref(part), &Scope::RANGES)
    }

    fn finish(&self, mut answer: Answer, parts: &[Part], scope: &Scope) -> Answer {
        let has_network = parts.iter().any(|part| part.network().is_some());
        if answer.status == Status::Infeasible && has_network && !scope.lets_demand_fall_short {
            let advice =
                self.spelt("`[?serve]` lets demands fall short, and finds who goes without");
            answer.advice.get_or_insert(advice);
        }
        answer.model.add(parts, scope);
        answer.warnings = self.take_warnings();
        answer.originals = self.originals();
        parts.iter().for_each(|part| answer.originals.extend(&part.facts.originals));
        answer.front = Some(self.front.clone());
        answer
    }

    fn gathered(&self) -> MutexGuard<'_, Gathered> {
        self.gathered.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The warnings that no answer has taken yet.
    #[doc(hidden)]
    pub fn take_warnings(&self) -> Vec<String> {
        std::mem::take(&mut self.gathered().warnings)
    }

    /// The files that it has read.
    #[doc(hidden)]
    pub fn originals(&self) -> Originals {
        self.gathered().originals.clone()
    }

    /// Has the tables that requests name read with this decimal mark, encoding and so on.
    #[doc(hidden)]
    pub fn read_tables_with(&self, options: ReadOptions) {
        self.gathered().options = options;
    }

    pub(crate) fn table_options(&self) -> ReadOptions {
        self.gathered().options.clone()
    }

    pub(crate) fn note(&self, text: impl Display) {
        self.front.note(&text.to_string());
    }

    pub(crate) fn warn(&self, text: impl Display) {
        let text = text.to_string();
        self.front.warn(&text);
        self.gathered().warnings.push(text);
    }

    /// See [`spelt`].
    pub(crate) fn spelt(&self, template: &'static str) -> String {
        spelt(&*self.front, template)
    }

    /// Says why the answer can only be empty, or refuses the question for that reason.
    pub(crate) fn expect_nothing(&self, why: &'static str) -> Asked<()> {
        if self.front.refuses_empty_answers() {
            return refuse(self.spelt(why));
        }
        self.warn(self.spelt(why));
        Ok(())
    }

    /// Reads a file that a request names, and passes on the warnings that `warnings` finds in it.
    pub(crate) fn read_table<T>(
        &self,
        path: &Path,
        read: impl FnOnce(Source, &ReadOptions) -> Result<T, ReadError>,
        warnings: impl FnOnce(&T) -> &[String],
    ) -> Asked<T> {
        let options = self.gathered().options.clone();
        let table = debug_span!("read").in_scope(|| read(self.front.source(path), &options))?;
        self.has_read(Originals::of(path, Kind::Other));
        warnings(&table).iter().for_each(|warning| self.warn(warning));
        Ok(table)
    }

    pub(crate) fn has_read(&self, originals: Originals) {
        self.gathered().originals.extend(&originals);
        self.front.has_read();
    }
}

/// A message in a front end's own words. `[name]` and `[name VALUE]` stand for an option, and `[?name]` for a question.
///
/// The template is never a user's text, which may hold brackets of its own.
pub(crate) fn spelt(front: &dyn Front, template: &'static str) -> String {
    let mut pieces = template.split('[');
    let mut text = pieces.next().unwrap_or_default().to_owned();
    for (mention, rest) in pieces.map(|piece| piece.split_once(']').unwrap_or((piece, ""))) {
        text += &match (mention.strip_prefix('?'), mention.split_once(' ')) {
            (Some(question), _) => front.question(question),
            (None, Some((name, value))) => front.option(name, Some(value)),
            (None, None) => front.option(mention, None),
        };
        text += rest;
    }
    text
}
