//! The exact numbers that portflow writes beside the rounded ones which other programs read.

use std::borrow::Cow;

use super::fields::Field;

/// Starts the key of a field's exact value.
pub(crate) const EXACT_PREFIX: &str = "portflow_exact_";

/// The fields, with each exact value in place of its rounded one, unless somebody has changed that since.
pub(super) fn with_exact<'f, 'a>(fields: &'f [Field<'a>]) -> Cow<'f, [Field<'a>]> {
    let is_exact = |field: &Field| field.key.starts_with(EXACT_PREFIX);
    if !fields.iter().any(is_exact) {
        return Cow::Borrowed(fields);
    }
    let filled = fields.iter().filter(|field| !field.value.is_empty()).cloned();
    let (exact, mut plain): (Vec<_>, Vec<_>) = filled.partition(is_exact);
    for field in exact {
        let field = Field { key: field.key[EXACT_PREFIX.len()..].to_owned().into(), ..field };
        match plain.iter_mut().find(|other| other.key == field.key) {
            Some(rounded) if was_changed(rounded, &field) => {}
            Some(rounded) => *rounded = field,
            None => plain.push(field),
        }
    }
    Cow::Owned(plain)
}

fn was_changed(rounded: &Field, exact: &Field) -> bool {
    /// More than a program that keeps single-precision floats loses.
    const ROUNDING: f64 = 1e-6;
    let is_capacity = exact.key == "capacity";
    let [Ok(rounded), Ok(exact)] = [rounded, exact].map(|it| it.amount().map(|it| it.to_f64()))
    else {
        return false;
    };
    // Other programs take no negative capacity, so they are shown 0.
    let exact = if is_capacity { exact.max(0.0) } else { exact };
    (rounded - exact).abs() > ROUNDING * exact.abs()
}
