//! The flows that a line's limits on its angle allow.

use super::layout::EVERYTHING;
use crate::{Amount, Arc, Field};

/// The least and the greatest flow, or what is wrong with the line's fields.
pub(super) fn of_line(line: Arc<'_>) -> Result<[f64; 2], &'static str> {
    let number = |field, default| line.field(field).map_or(default, Amount::to_f64);
    let (reactance, shift) = (number(Field::Reactance, 0.0), number(Field::Shift, 0.0));
    let has_no_reactance = line.field(Field::Reactance).is_some_and(Amount::is_zero);
    if !(has_no_reactance || (1e-100..1e100).contains(&reactance.abs())) || shift.abs() > 1e100 {
        return Err("has a reactance or a shift that is infinite, or past the range of floats");
    }
    let least = number(Field::AngleMin, f64::NEG_INFINITY) - shift;
    let most = number(Field::AngleMax, f64::INFINITY) - shift;
    match reactance {
        _ if least > most || least == f64::INFINITY || most == f64::NEG_INFINITY => {
            Err("has limits on its angle that no angle meets")
        }
        0.0 if least > 0.0 || most < 0.0 => {
            Err("has no reactance, and a shift outside the limits on its angle")
        }
        0.0 => Ok(EVERYTHING),
        _ if reactance > 0.0 => Ok([least / reactance, most / reactance]),
        _ => Ok([most / reactance, least / reactance]),
    }
}

/// The bounds of a port. If it is one end of a line, the angle beyond it is free, but the limits across it still hold.
pub(super) fn of_port(port: Arc<'_>, [lower, upper]: [f64; 2]) -> Result<[f64; 2], &'static str> {
    if port.field(Field::Reactance).is_none() || [lower, upper] == [0.0; 2] {
        return Ok([lower, upper]);
    }
    match of_line(port)? {
        [least, most] if lower > most || upper < least => {
            Err("has limits on its angle that allow no value within its bounds")
        }
        [least, most] => Ok([lower.max(least), upper.min(most)]),
    }
}
