//! Costs and separate supplies as files spell them.

use std::fmt;

use portflow_graph::{Arc, Network, NodeId, Supply};
use portflow_number::{Amount, Cost, CostShape};

use super::{json_members, json_string};
use crate::number::JsonAmount;

/// The value of a `cost`, `back_cost` or `supply_cost`. It displays as JSON.
#[derive(Debug)]
#[non_exhaustive]
pub enum Term {
    /// A price for each unit.
    Price(Amount),
    /// Any other cost.
    Function(Cost),
}

impl Term {
    /// An arc's `cost`, and its `back_cost` if that differs.
    pub(super) fn of_arc(arc: Arc) -> [Option<Self>; 2] {
        Self::of_cost(arc.cost())
    }

    /// The same for a cost by itself.
    pub fn of_cost(cost: Option<Cost>) -> [Option<Self>; 2] {
        let Some(cost) = cost else { return [None, None] };
        match cost.shape() {
            CostShape::PerUnit(with, against) => {
                [Some(with), Some(against).filter(|_| against != with)]
                    .map(|price| price.cloned().map(Self::Price))
            }
            _ => [Some(Self::Function(cost)), None],
        }
    }

    /// A supply's price counts with its sign.
    pub(super) fn of_supply(supply: &Supply) -> Option<Self> {
        let cost = supply.cost()?;
        Some(match cost.shape() {
            CostShape::PerUnit(with, against) if *with == -against => Self::Price(with.clone()),
            _ => Self::Function(cost.clone()),
        })
    }
}

impl fmt::Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let shape = match self {
            Self::Price(price) => return JsonAmount(price).fmt(f),
            Self::Function(cost) => cost.shape(),
        };
        let pair = |[amount, cost]: &[Amount; 2]| {
            format!("[{}, {}]", JsonAmount(amount), JsonAmount(cost))
        };
        let points: Vec<String> = match shape {
            CostShape::Quadratic(terms) => {
                let [a, b, c] = terms.each_ref().map(JsonAmount);
                return write!(f, r#"{{"quadratic": {a}, "linear": {b}, "constant": {c}}}"#);
            }
            CostShape::Points(points) => points.iter().map(pair).collect(),
            CostShape::PerUnit(with, against) => {
                let points = [(-1, against), (0, &Amount::ZERO), (1, with)];
                points.map(|(amount, cost)| pair(&[amount.into(), cost.clone()])).into()
            }
            _ => return Err(fmt::Error),
        };
        write!(f, r#"{{"points": [{}]}}"#, points.join(", "))
    }
}

/// What a node's `supply`, which is a sum, leaves unsaid.
pub(super) enum Behind {
    Nothing,
    /// The cost of its one unnamed supply.
    Cost(Term),
    /// The JSON list of its supplies.
    Supplies(String),
}

impl Behind {
    pub(super) fn supply_of(network: &Network, node: NodeId) -> Self {
        let supplies: Vec<Supply> = network.supplies_at(node).collect();
        match &supplies[..] {
            [] => Self::Nothing,
            [only] if only.name().is_none() && only.fields().next().is_none() => {
                Term::of_supply(only).map_or(Self::Nothing, Self::Cost)
            }
            _ => {
                let items: Vec<String> = supplies.iter().map(supply_json).collect();
                Self::Supplies(format!("[{}]", items.join(", ")))
            }
        }
    }
}

fn supply_json(supply: &Supply) -> String {
    let name = supply.name().map(|name| format!("\"name\": {}, ", json_string(name)));
    let cost = Term::of_supply(supply).map(|cost| format!(", \"supply_cost\": {cost}"));
    let [name, cost] = [name, cost].map(Option::unwrap_or_default);
    let [min, max] = [supply.range().lower(), supply.range().upper()].map(JsonAmount);
    format!("{{{name}\"supply\": [{min}, {max}]{cost}{}}}", json_members(supply.fields()))
}
