//! Values for some or all ports.

use std::fmt;

use portflow_number::Amount;

use crate::port::positions;
use crate::{PortLabel, TypingError};

/// Values for some or all ports, by name. A positive value leaves at an `Out` port, and enters at the others.
///
/// Collect one from `(name, value)` pairs.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(transparent))]
pub struct Assignment(Vec<(String, Amount)>);

impl Assignment {
    /// The names and values, in the order given.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (&str, &Amount)> + Clone {
        self.0.iter().map(|(name, value)| (name.as_str(), value))
    }

    /// The value of one port.
    pub fn get(&self, name: &str) -> Option<&Amount> {
        self.iter().find(|&(other, _)| other == name).map(|(_, value)| value)
    }

    /// For each of `ports`, its value, or `None` if it is left free.
    ///
    /// # Errors
    /// If a name is unknown or repeated, or a value is infinite.
    pub fn resolve(&self, ports: &[PortLabel]) -> Result<Vec<Option<Amount>>, TypingError> {
        let mut values = vec![None; ports.len()];
        let positions = positions(ports, self.iter().map(|(name, _)| name))?;
        for (position, (name, value)) in positions.into_iter().zip(&self.0) {
            if !value.is_finite() {
                return Err(TypingError::InfiniteValue { name: name.clone() });
            }
            values[position] = Some(value.clone());
        }
        Ok(values)
    }
}

impl<Name: Into<String>, Value: Into<Amount>> FromIterator<(Name, Value)> for Assignment {
    fn from_iter<I: IntoIterator<Item = (Name, Value)>>(pairs: I) -> Self {
        Self(pairs.into_iter().map(|(name, value)| (name.into(), value.into())).collect())
    }
}

/// Writes `a1=15 a2=0`.
impl fmt::Display for Assignment {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let pairs: Vec<_> = self.iter().map(|(name, value)| format!("{name}={value}")).collect();
        f.write_str(&pairs.join(" "))
    }
}
