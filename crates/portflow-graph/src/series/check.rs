//! Whether a series fits a network.

use portflow_number::Amount;

use super::{Element, Series, Target};
use crate::{Network, StoreTerm};

/// Why a series, or a store, does not fit a question over time.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum SeriesError {
    /// There are no steps.
    #[error("the series has no steps")]
    Empty,
    /// A column, the names or the weights do not have one value for each step.
    #[error("a column of the series does not have one value for each step")]
    Ragged,
    /// A target is not in the network, or is an auxiliary arc.
    #[error("the series changes an arc, a supply or a store that the network does not declare")]
    UnknownTarget,
    /// A number is not what it must be.
    #[error("{what} must be {rule}")]
    #[non_exhaustive]
    Value {
        /// Which number, of what, and at which step.
        what: String,
        /// What it must be.
        rule: &'static str,
    },
}

impl Series {
    /// Checks this series, and the stores of the network that it is for.
    ///
    /// # Errors
    /// With the first fault.
    pub fn check(&self, network: &Network) -> Result<(), SeriesError> {
        let steps = self.steps();
        let lengths = [self.cost_weights().len(), self.energy_weights().len()];
        let columns = self.targets().map(|(_, _, column)| column.len()).filter(|&it| it != 1);
        if steps == 0 {
            return Err(SeriesError::Empty);
        } else if columns
            .chain(lengths)
            .chain(self.names.as_ref().map(Vec::len))
            .any(|it| it != steps)
        {
            return Err(SeriesError::Ragged);
        }
        for hours in [self.hours(), self.cost_weights(), self.energy_weights()] {
            if let Some(step) = hours.iter().position(|it| it.is_negative() || !it.is_finite()) {
                let what = format!("the hours of {}", self.describe_step(step));
                return Err(SeriesError::Value { what, rule: "finite, and 0 or more" });
            }
        }
        for (position, (_, store)) in network.stores().enumerate() {
            if let Some((term, rule)) = store.fault() {
                let what = describe(network, Target::Store(position, term));
                return Err(SeriesError::Value { what, rule });
            }
        }
        let counts = [
            network.declared_arcs().len(),
            network.supply_terms().count(),
            network.stores().count(),
        ];
        for (target, factor, column) in self.targets() {
            let is_known = match (target.element(), target) {
                (Some(Element::Arc(arc)), _) => arc.index() < counts[0],
                (Some(Element::Supply(position)), _) => position < counts[1],
                (None, target) => matches!(target, Target::Store(at, _) if at < counts[2]),
            };
            if !is_known {
                return Err(SeriesError::UnknownTarget);
            }
            // Bounds are most of a series, and any finite one will do.
            let is_bound = matches!(target, Target::Lower(_) | Target::Upper(_));
            if is_bound && factor.is_finite() && column.iter().all(Amount::is_finite) {
                continue;
            }
            for step in 0..column.len() {
                if let Some(rule) = self.value(target, step).and_then(|it| fault(target, &it)) {
                    let what =
                        format!("{} at {}", describe(network, target), self.describe_step(step));
                    return Err(SeriesError::Value { what, rule });
                }
            }
        }
        self.check_reserves(network)
    }

    fn check_reserves(&self, network: &Network) -> Result<(), SeriesError> {
        for (position, (_, store)) in network.stores().enumerate() {
            let at = |term, step| self.store_term(position, store, term, step);
            let mut steps = 0..self.steps();
            if let Some(step) =
                steps.find(|&it| at(StoreTerm::Reserve, it) > at(StoreTerm::Energy, it))
            {
                let reserve = describe(network, Target::Store(position, StoreTerm::Reserve));
                let what = format!("{reserve} at {}", self.describe_step(step));
                return Err(SeriesError::Value { what, rule: "at most `energy`" });
            }
        }
        Ok(())
    }

    /// A step as a message names it: by its name, or else by its number from 1.
    pub fn describe_step(&self, step: usize) -> String {
        self.name(step)
            .map_or_else(|| format!("step {}", step + 1), |name| format!("step `{name}`"))
    }
}

fn fault(target: Target, value: &Amount) -> Option<&'static str> {
    let (is_fit, rule) = match target {
        Target::Store(_, term) => return term.fault(value),
        Target::Lower(_) => (*value < Amount::INFINITY, "below infinity"),
        Target::Upper(_) => (*value > Amount::NEG_INFINITY, "above minus infinity"),
        Target::RampUp(_) | Target::RampDown(_) => (!value.is_negative(), "0 or more"),
        Target::Efficiency(_) => (value.is_positive() && value.is_finite(), "finite and above 0"),
        _ => (value.is_finite(), "finite"),
    };
    (!is_fit).then_some(rule)
}

fn describe(network: &Network, target: Target) -> String {
    let number = match target {
        Target::Lower(_) => "the lower bound",
        Target::Upper(_) => "the upper bound",
        Target::Price(_) | Target::PriceAgainst(_) | Target::QuadraticPrice(_) => "the cost",
        Target::Efficiency(_) => "the efficiency",
        Target::RampUp(_) | Target::RampDown(_) => "the ramp limit",
        Target::Emission(_) => "the emission",
        Target::BuildGain(_) | Target::BuildBackGain(_) => "the gain from building",
        Target::Store(position, term) => {
            let (node, store) = network.stores().nth(position).expect("the target is known");
            let name = store.name().map(|name| format!(" `{name}`")).unwrap_or_default();
            return format!(
                "`{}` of the store{name} at `{}`",
                term.name(),
                network.node_name(node)
            );
        }
    };
    let element = target.element().expect("only a store's term has no element");
    format!("{number} of `{}`", element.label(network))
}

impl Element {
    /// What a person calls it: its name, or else an arc's ends or a supply's node.
    ///
    /// # Panics
    /// If it is not in `network`.
    pub fn label(self, network: &Network) -> String {
        match self {
            Self::Arc(arc) => network.arc(arc).to_string(),
            Self::Supply(position) => {
                let (node, supply) =
                    network.separate_supplies().nth(position).expect("a known supply");
                supply.name().map_or_else(|| network.node_name(node).into_owned(), str::to_owned)
            }
        }
    }
}
