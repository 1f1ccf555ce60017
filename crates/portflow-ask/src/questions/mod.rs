//! One module for each question: its options, how it is put to the library, and its answer in every form.

pub(crate) mod between;
pub(crate) mod build;
pub(crate) mod check;
pub(crate) mod compare;
pub(crate) mod compose;
pub(crate) mod cost;
pub(crate) mod cuts;
mod details;
pub(crate) mod flow;
mod guarantee;
pub(crate) mod outages;
pub(crate) mod physics;
pub(crate) mod plan;
pub(crate) mod reduce;
pub(crate) mod risk;
pub(crate) mod route;
mod scenarios;
pub(crate) mod screen;
pub(crate) mod serve;
pub(crate) mod time;
pub(crate) mod types;
pub(crate) mod typings;
pub(crate) mod upgrades;

pub(crate) use details::Details;

use prelude::*;

/// What every question needs.
mod prelude {
    pub(super) use super::Question;
    pub(super) use crate::answer::{Found, feasible};
    pub(super) use crate::error::{Asked, refuse};
    pub(super) use crate::form::Forms;
    pub(super) use crate::model::{Scope, Subject};
    pub(super) use crate::text::Page;
    pub(super) use crate::{Answer, Asker, Costs, Form, Held, Needs, Part, Purpose};
}

pub(crate) trait Question {
    /// How files are to be read for it.
    fn needs(&self) -> Needs;

    /// What it obeys and what it asks, from which the gate finds what was left out.
    fn scope(&self) -> Scope;

    /// The files that its answer can be written as. Options that do not go together are refused here, before any work.
    fn forms(&self, asker: &Asker) -> Asked<&'static [Form]>;

    /// The arcs that it never loses. They are marked so in the parts that it is given.
    fn exempted(&self) -> &[String] {
        &[]
    }

    /// There is at least one part. Most questions take only one: see [`Part::only`].
    fn answer(&self, asker: &Asker, parts: &[Part]) -> Asked<Answer>;
}
