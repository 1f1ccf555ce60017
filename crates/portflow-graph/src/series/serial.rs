//! `serde` for a series. A column that targets share is written once.

use std::sync::Arc;

use portflow_number::Amount;
use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::{Series, Target};

#[derive(Serialize, Deserialize)]
#[serde(rename = "Series", deny_unknown_fields)]
struct Record {
    hours: Vec<Amount>,
    names: Option<Vec<String>>,
    weights: Option<[Vec<Amount>; 2]>,
    columns: Vec<Arc<[Amount]>>,
    /// Each with its factor, and the position of its column.
    targets: Vec<(Target, Amount, usize)>,
    emission_limit: Option<Amount>,
}

impl Serialize for Series {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (mut columns, mut known) = (Vec::new(), foldhash::HashMap::default());
        let targets = self.targets().map(|(target, factor, column)| {
            let position = *known.entry(column.as_ptr()).or_insert(columns.len());
            columns.extend((position == columns.len()).then(|| column.clone()));
            (target, factor.clone(), position)
        });
        let (targets, Self { hours, names, weights, emission_limit, .. }) =
            (targets.collect(), self.clone());
        Record { hours, names, weights, columns, targets, emission_limit }.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Series {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let Record { hours, names, weights, columns, targets, emission_limit } =
            Record::deserialize(deserializer)?;
        let vary = |(target, factor, at): (Target, Amount, usize)| {
            Some((target, (factor, columns.get(at)?.clone())))
        };
        let varying = targets.into_iter().map(vary).collect::<Option<_>>();
        let varying = varying.ok_or_else(|| D::Error::custom("a target has no column"))?;
        Ok(Self { hours, names, weights, varying, emission_limit })
    }
}
