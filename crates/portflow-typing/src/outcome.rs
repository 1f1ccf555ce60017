//! Infeasibility as a result.

use portflow_number::Amount;

/// An answer, or the proof `Why` that no flow meets the bounds.
#[derive(Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "snake_case"))]
#[must_use]
#[expect(clippy::exhaustive_enums, reason = "a flow exists or it does not")]
pub enum Outcome<T, Why> {
    /// A flow exists, and this is the answer.
    Feasible(T),
    /// No flow exists, and this is why.
    Infeasible(Why),
}

impl<T, Why> Outcome<T, Why> {
    /// For callers to whom infeasibility is an error.
    ///
    /// # Errors
    /// With the proof, if there is no flow.
    pub fn into_result(self) -> Result<T, Why> {
        match self {
            Self::Feasible(answer) => Ok(answer),
            Self::Infeasible(why) => Err(why),
        }
    }

    /// Transforms the answer, and leaves a proof as it is.
    pub fn map<U>(self, transform: impl FnOnce(T) -> U) -> Outcome<U, Why> {
        self.into_result().map(transform).into()
    }
}

impl<T, Why> From<Result<T, Why>> for Outcome<T, Why> {
    fn from(result: Result<T, Why>) -> Self {
        result.map_or_else(Self::Infeasible, Self::Feasible)
    }
}

/// All the answers of a batch, or its first proof.
impl<T, Why, All: FromIterator<T>> FromIterator<Outcome<T, Why>> for Outcome<All, Why> {
    fn from_iter<I: IntoIterator<Item = Outcome<T, Why>>>(rows: I) -> Self {
        rows.into_iter().map(Outcome::into_result).collect::<Result<All, Why>>().into()
    }
}

/// Why typings that were joined, or the bounds at one node, admit no flow.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[error("no flow meets the bounds of {}: they miss by {shortfall}", ports.join(", "))]
pub struct Conflict {
    pub(crate) ports: Vec<String>,
    pub(crate) shortfall: Amount,
}

impl Conflict {
    /// The ports that were being bound, or those of the one node.
    pub fn ports(&self) -> &[String] {
        &self.ports
    }

    /// How much flow has nowhere to go, or to come from.
    pub fn shortfall(&self) -> &Amount {
        &self.shortfall
    }
}
