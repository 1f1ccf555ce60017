//! Questions about flows that follow reactances and efficiencies.
//!
//! Answers are floats. A verifier that shares no code with the solvers has checked each: bounds, balance and the lines' law to
//! 1e-7 of the largest flow, and the value against a bound from the duals. Where [`applies`] is false, the exact questions of
//! [`Solver`] give the same values.
//!
//! ```
//! use portflow::{Direction, Field, FlowQuery, Network, Solver};
//!
//! // Two lines side by side share the flow inversely to their reactances, so the first is full when the second carries 5.
//! let mut builder = Network::builder();
//! for reactance in [1, 2] {
//!     let line = builder.arc("a", "b", -10..=10);
//!     builder.field(line, Field::Reactance, reactance);
//! }
//! builder.port("in", Direction::In, "a", 0..=100);
//! builder.port("out", Direction::Out, "b", 0..=100);
//! let (network, solver) = (builder.build()?, Solver::new());
//! let best = solver.physics(&network).flow(&FlowQuery::maximum())?.into_result()?.into_found();
//! assert!((best.value() - 15.0).abs() < 1e-9);
//! assert!((best.limits()[0].weight() - 1.5).abs() < 1e-9);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod angles;
mod answer;
mod check;
mod conflict;
mod congestion;
mod cost;
mod error;
mod flow;
mod growth;
mod keys;
mod layout;
mod limits;
mod outages;
mod pairs;
mod parts;
mod run;
mod security;
mod serve;
mod throughput;
#[cfg(feature = "time")]
mod time;
mod upgrades;
mod verify;

pub use answer::{Checked, Optimum, State, rounded};
pub use check::{Margin, Verdict};
pub use conflict::Conflict;
pub use error::Error;
pub use keys::Keys;
pub use limits::{Limit, Place};
pub use parts::{Equivalent, Excess};
pub use security::{
    Facet, Island, Loading, Loss, LossPair, Overload, Screened, ScreenedStep, Screening, Security,
};
pub use serve::Service;
#[cfg(feature = "time")]
pub(crate) use time::Judges;
#[cfg(feature = "build")]
pub(crate) use time::{Cheapest, Demanded, Joint};

use crate::{Field, Network, Outcome, Solver};

/// What a question under physics returns: an answer, the proof that no flow exists, or a refusal.
pub type Solved<T> = Result<Outcome<Checked<T>, Conflict>, Error>;

/// Whether a network has a line, or an arc that does not deliver just what enters it.
pub fn applies(network: &Network) -> bool {
    let has = |field, neutral: Option<i32>| {
        let neutral = neutral.map(Into::into);
        let counts =
            |arc: crate::Arc<'_>| arc.field(field).is_some_and(|it| Some(it) != neutral.as_ref());
        network.has_field(field) && network.arcs().any(counts)
    };
    has(Field::Reactance, None)
        || has(Field::Efficiency, Some(1))
        || has(Field::Shift, Some(0))
        || has(Field::FixedLoss, Some(0))
        || network.has_further_ends()
}

/// A network whose flows obey its physics, ready for questions. It comes from [`Solver::physics`].
///
/// Every question fails if a field has a value that physics cannot obey, the grid is singular, the numbers are too badly scaled
/// to pass the verifier, or the solver is stopped.
#[derive(Debug, Clone, Copy)]
pub struct Physics<'a> {
    solver: &'a Solver,
    network: &'a Network,
    gap: f64,
    security: Option<&'a Security>,
    overload_cost: Option<f64>,
    keys: Option<&'a Keys>,
    base: Option<&'a Screened>,
}

impl Solver {
    /// Asks about a network whose flows follow its reactances and efficiencies.
    pub fn physics<'a>(&'a self, network: &'a Network) -> Physics<'a> {
        Physics {
            solver: self,
            network,
            gap: 1e-6,
            security: None,
            overload_cost: None,
            keys: None,
            base: None,
        }
    }
}

impl<'a> Physics<'a> {
    /// Allows only flows that stay within the ratings after any one line's loss that makes no island, while every port, supply
    /// and controllable arc keeps its value. Flows, types, checks, facets, services and costs obey it. The other questions fail.
    #[must_use]
    pub fn secure(self, security: &'a Security) -> Self {
        Self { security: Some(security), ..self }
    }

    /// Lets a line pass its rating in a [secure](Self::secure) [cost](Self::cost). Its greatest excess, with or without a loss,
    /// costs `price` for each unit.
    #[must_use]
    pub fn overload_cost(self, price: f64) -> Self {
        Self { overload_cost: Some(price), ..self }
    }

    /// Holds the supplies and the controllable arcs at a dispatch that was [screened](Self::screen) in this network. Only the
    /// ports then move the flows.
    #[must_use]
    pub fn holding(self, base: &'a Screened) -> Self {
        Self { base: Some(base), ..self }
    }

    /// Makes the members of each group share its value in a fixed proportion. Otherwise they share it freely.
    #[must_use]
    pub fn keys(self, keys: &'a Keys) -> Self {
        Self { keys: Some(keys), ..self }
    }

    /// The share by which a value may differ from its proven bound. The default is 1e-6. A difference below the worth of 1e-8 of
    /// the largest flow always passes.
    #[must_use]
    pub fn gap(self, gap: f64) -> Self {
        Self { gap, ..self }
    }
}

/// Why a question ends early.
enum Halt {
    Infeasible(Box<Conflict>),
    Failed(Error),
}

impl<E: Into<Error>> From<E> for Halt {
    fn from(error: E) -> Self {
        Self::Failed(error.into())
    }
}

/// Parts a proof that there is no flow from a failure.
fn outcome<T>(result: Result<T, Halt>) -> Result<Outcome<T, Conflict>, Error> {
    match result {
        Ok(found) => Ok(Outcome::Feasible(found)),
        Err(Halt::Infeasible(conflict)) => Ok(Outcome::Infeasible(*conflict)),
        Err(Halt::Failed(error)) => Err(error),
    }
}
