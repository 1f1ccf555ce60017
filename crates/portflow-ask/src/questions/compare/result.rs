//! The result of comparing two parts.

use portflow::Comparison;
use serde::Serialize;

use crate::form::Forms;
use crate::json::pieces::Values;

/// Whether a new part can replace an old one. `equal` is `null` if that was left open.
#[derive(Debug, Serialize)]
pub struct CompareResult {
    substitutable: bool,
    equal: Option<bool>,
    witness: Option<Values>,
    #[serde(flatten)]
    demonic: Option<Demonic>,
}

#[derive(Debug, Serialize)]
struct Demonic {
    input_safe: bool,
    output_safe: bool,
    input_witness: Option<Values>,
    output_witness: Option<Values>,
}

impl CompareResult {
    /// For an angelic or a demonic comparison.
    pub fn new(result: &Comparison) -> Self {
        let safeties = result.is_input_safe().zip(result.is_output_safe());
        Self {
            substitutable: result.is_substitutable(),
            equal: result.equality(),
            witness: result.witness().map(Values::from),
            demonic: safeties.map(|(input_safe, output_safe)| Demonic {
                input_safe,
                output_safe,
                input_witness: result.input_witness().map(Values::from),
                output_witness: result.output_witness().map(Values::from),
            }),
        }
    }
}

impl Forms for CompareResult {}
