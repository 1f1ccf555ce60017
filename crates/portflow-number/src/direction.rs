//! The sign convention of a port.

use std::fmt;
use std::ops::Neg;

/// Which way a port's value is counted.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum Direction {
    /// An input: a positive value enters.
    In,
    /// An output: a positive value leaves.
    Out,
    /// A two-way port: a positive value enters, and it counts as neither input nor output.
    Both,
}

impl Direction {
    /// Turns a port's value, or an interval of values, into what enters through it, and back.
    pub fn inward<T: Neg<Output = T>>(self, value: T) -> T {
        if self == Self::Out { -value } else { value }
    }
}

/// Writes `in`, `out` or `both`.
impl fmt::Display for Direction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::In => "in",
            Self::Out => "out",
            Self::Both => "both",
        })
    }
}
