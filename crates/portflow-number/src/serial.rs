//! `serde` for numbers. An amount is always text, because many formats would pass a number through a float.

use std::borrow::Cow;
use std::fmt;

use serde::de::{Error, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::{Amount, Cost, CostShape, Interval};

/// The text that it displays as: `"2.5"`, `"1/3"` or `"inf"`.
impl Serialize for Amount {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

impl<'de> Deserialize<'de> for Amount {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_str(AmountText)
    }
}

struct AmountText;

impl Visitor<'_> for AmountText {
    type Value = Amount;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(r#"an amount as text, such as "2.5", "1/3" or "inf""#)
    }

    fn visit_str<E: Error>(self, text: &str) -> Result<Amount, E> {
        text.parse().map_err(E::custom)
    }
}

/// The pair `[lower, upper]`.
impl Serialize for Interval {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        [self.lower(), self.upper()].serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Interval {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let [lower, upper] = <[Amount; 2]>::deserialize(deserializer)?;
        Self::new(lower, upper).map_err(D::Error::custom)
    }
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "Cost", rename_all = "snake_case")]
enum CostRecord<'a> {
    PerUnit([Amount; 2]),
    Points(Cow<'a, [[Amount; 2]]>),
    Quadratic([Amount; 3]),
}

/// One of `per_unit`, `points` and `quadratic`, with the terms of that [`CostShape`].
impl Serialize for Cost {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let record = match self.shape() {
            CostShape::PerUnit(with, against) => {
                CostRecord::PerUnit([with, against].map(Amount::clone))
            }
            CostShape::Points(points) => CostRecord::Points(points.into()),
            CostShape::Quadratic(terms) => CostRecord::Quadratic(terms.clone()),
        };
        record.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Cost {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Ok(match CostRecord::deserialize(deserializer)? {
            CostRecord::PerUnit([with, against]) => Self::two_way(with, against),
            CostRecord::Points(points) => Self::points(points.into_owned()),
            CostRecord::Quadratic([a, b, c]) => Self::quadratic(a, b, c),
        })
    }
}
