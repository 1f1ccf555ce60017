//! `serde` for the types that have rules to keep. Each comes in through its constructor.

use std::borrow::Cow;

use portflow_number::{Amount, Interval};
use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::{Component, Constraint, Contract, PortLabel, PortSet, Typing, TypingError, Verdict};

/// The positions, ascending.
impl Serialize for PortSet {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.iter().map(|position| position as u32))
    }
}

impl<'de> Deserialize<'de> for PortSet {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let positions = Vec::<u32>::deserialize(deserializer)?;
        // Sorting them would silently move the bits of a table.
        if !positions.is_sorted_by(|a, b| a < b) {
            return Err(D::Error::custom(
                "a set must list its ports once each, in ascending order",
            ));
        }
        Ok(positions.into_iter().map(|position| position as usize).collect())
    }
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "Typing", deny_unknown_fields)]
struct TypingRecord<'a> {
    ports: Cow<'a, [PortLabel]>,
    components: Vec<ComponentRecord<'a>>,
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "Component", deny_unknown_fields)]
struct ComponentRecord<'a> {
    ports: PortSet,
    cuts: Cow<'a, [Amount]>,
}

impl TypingRecord<'_> {
    fn checked(self) -> Result<Typing, TypingError> {
        let components = self.components.into_iter().map(|ComponentRecord { ports, cuts }| {
            let infeasible = TypingError::Malformed { reason: "a table allows no flow" };
            Component::from_cuts(ports, cuts.into_owned())?.into_result().or(Err(infeasible))
        });
        let components = components.collect::<Result<_, _>>()?;
        let typing = Typing::from_components(self.ports.into_owned(), components)?;
        typing.validate()?;
        Ok(typing)
    }
}

/// Its `ports`, and its `components` with their `ports` and `cuts`.
impl Serialize for Typing {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let components = self
            .components()
            .iter()
            .map(|part| ComponentRecord { ports: part.ports().clone(), cuts: part.cuts().into() });
        TypingRecord { ports: self.ports().into(), components: components.collect() }
            .serialize(serializer)
    }
}

/// Refuses a table that is not [principal](Typing::validate).
impl<'de> Deserialize<'de> for Typing {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        TypingRecord::deserialize(deserializer)?.checked().map_err(D::Error::custom)
    }
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "Contract", deny_unknown_fields)]
struct ContractRecord<'a> {
    ports: Cow<'a, [PortLabel]>,
    types: Cow<'a, [(PortSet, Interval)]>,
}

/// Its `ports`, and its `types` as pairs of a set and a range.
impl Serialize for Contract {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        ContractRecord { ports: self.ports().into(), types: self.types().into() }
            .serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Contract {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let ContractRecord { ports, types } = ContractRecord::deserialize(deserializer)?;
        Self::new(ports.into_owned(), types.into_owned()).map_err(D::Error::custom)
    }
}

#[derive(PartialEq, Serialize, Deserialize)]
#[serde(rename = "Verdict", deny_unknown_fields)]
struct VerdictRecord {
    satisfied: bool,
    tightest: Option<Constraint>,
    imbalance: Option<Constraint>,
}

impl VerdictRecord {
    fn of(verdict: &Verdict) -> Self {
        let [tightest, imbalance] =
            [verdict.tightest(), verdict.imbalance()].map(Option::<&_>::cloned);
        Self { satisfied: verdict.is_satisfied(), tightest, imbalance }
    }
}

/// `satisfied`, `tightest` and `imbalance`.
impl Serialize for Verdict {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        VerdictRecord::of(self).serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Verdict {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let record = VerdictRecord::deserialize(deserializer)?;
        let verdict = Self::from_constraints(record.tightest.clone(), record.imbalance.clone());
        if VerdictRecord::of(&verdict) != record {
            return Err(D::Error::custom("the verdict does not follow from its constraints"));
        }
        Ok(verdict)
    }
}
