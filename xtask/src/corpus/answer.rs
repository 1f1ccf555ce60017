//! Results in JSON, read and compared exactly.

use std::collections::{BTreeMap, BTreeSet};

use anyhow::{Context, Result, ensure};
use portflow::{Amount, Interval};
use serde::de::Error;
use serde::{Deserialize, Deserializer};
use serde_json::value::RawValue;

/// A JSON number or a string such as `"1/3"`, which never passes through a float.
#[derive(Debug, Clone, PartialEq)]
pub struct Exact(pub Amount);

impl<'de> Deserialize<'de> for Exact {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let text = Box::<RawValue>::deserialize(deserializer)?;
        text.get().trim_matches('"').parse().map(Self).map_err(Error::custom)
    }
}

type Ports = BTreeSet<String>;

#[derive(Debug, PartialEq, Deserialize)]
pub struct Range {
    /// Empty for the range of the flow.
    #[serde(default)]
    ports: Ports,
    min: Exact,
    pub max: Exact,
}

impl Range {
    fn interval(&self) -> Result<Interval> {
        Ok(Interval::new(self.min.0.clone(), self.max.0.clone())?)
    }
}

#[derive(Debug, Deserialize)]
pub struct ArcFlow {
    pub flow: Exact,
}

/// A cut or a witness.
#[derive(Debug, Deserialize)]
pub struct Nodes {
    pub nodes: Vec<String>,
    pub shortfall: Option<Exact>,
}

/// What `type` or `flow` prints, or is expected to.
#[derive(Debug, Deserialize)]
pub struct Answer {
    pub feasible: bool,
    pub flow: Option<Range>,
    #[serde(default)]
    types: Vec<Range>,
    pub value: Option<Exact>,
    pub arcs: Option<Vec<ArcFlow>>,
    pub supplies: Option<BTreeMap<String, Exact>>,
    pub cut: Option<Nodes>,
    pub witness: Option<Nodes>,
}

impl Answer {
    pub fn matches(&self, expected: &Self, has_types: bool) -> Result<()> {
        ensure!(self.feasible == expected.feasible, "feasible is {}", self.feasible);
        ensure!(self.flow == expected.flow, "the flow is {:?}, not {:?}", self.flow, expected.flow);
        if has_types { self.types_match(&expected.types) } else { Ok(()) }
    }

    /// `expected` has every set. This answer has those within a component, whose types add up.
    fn types_match(&self, expected: &[Range]) -> Result<()> {
        let printed: BTreeMap<&Ports, &Range> =
            self.types.iter().map(|range| (&range.ports, range)).collect();
        ensure!(printed.len() == self.types.len(), "a set is printed twice");
        let is_within_another = |set: &Ports| {
            printed.keys().any(|other| set.len() < other.len() && set.is_subset(other))
        };
        let components: Vec<&Ports> =
            printed.keys().copied().filter(|set| !is_within_another(set)).collect();
        let mut ports: Vec<&String> = components.iter().copied().flatten().collect();
        ports.sort();
        let wanted: BTreeSet<&String> = expected.iter().flat_map(|range| &range.ports).collect();
        ensure!(
            ports.iter().eq(&wanted),
            "the components have the ports {ports:?}, not {wanted:?}"
        );
        for range in expected {
            let parts = components
                .iter()
                .map(|&component| component & &range.ports)
                .filter(|part| !part.is_empty());
            let type_of = |part: Ports| {
                printed.get(&part).with_context(|| format!("{part:?} has no type"))?.interval()
            };
            let (sum, wanted) = (parts.map(type_of).sum::<Result<Interval>>()?, range.interval()?);
            ensure!(sum == wanted, "the type of {:?} is {sum}, not {wanted}", range.ports);
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn answer(types: &[(&str, &str)]) -> Answer {
        let entry = |(ports, max): &(&str, &str)| {
            format!(
                r#"{{"ports": {:?}, "min": 0, "max": {max}}}"#,
                ports.split(' ').collect::<Vec<_>>()
            )
        };
        let types: Vec<String> = types.iter().map(entry).collect();
        serde_json::from_str(&format!(r#"{{"feasible": true, "types": [{}]}}"#, types.join(",")))
            .unwrap()
    }

    #[test]
    fn types_add_up_across_components_and_are_compared_exactly() {
        let expected = answer(&[("a", "0.1"), ("b", "0.2"), ("a b", "0.3")]);
        let verdict = |types: &[(&str, &str)]| answer(types).matches(&expected, true).is_ok();
        assert!(verdict(&[("a", "0.1"), ("b", r#""1/5""#)]));
        assert!(verdict(&[("a", "0.1"), ("b", "0.2"), ("b a", "0.3")]));
        assert!(!verdict(&[("a", "0.1"), ("b", "0.20000000000000000001")]));
        assert!(!verdict(&[("a", "0.1"), ("a b", "0.3")]));
        assert!(!verdict(&[("a", "0.1"), ("b", "0.2"), ("c", "0")]));
        assert!(!verdict(&[]));
    }
}
