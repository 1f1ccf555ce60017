//! A node's supplies: one range, or a list of separate ones that add up to it.

use portflow_graph::{NodeId, Supply};
use portflow_number::{Cost, Interval};

use super::Draft;
use super::costs::Stated;
use super::fields::Field;
use crate::error::Parsed;
use crate::json::Json;

const SUPPLY_KEYS: [&str; 3] = ["name", "supply", "supply_cost"];

pub(crate) fn supply(range: Interval, name: Option<&str>, cost: Option<Cost>) -> Supply {
    let named = name.into_iter().fold(Supply::new(range), Supply::named);
    cost.into_iter().fold(named, Supply::costing)
}

/// Reads one number, or `[least, greatest]`.
pub(crate) fn json_range(json: Json) -> Parsed<Interval> {
    let range = if json.is_array() { json.items()? } else { vec![json; 2] };
    let [min, max] = range[..] else {
        return Err(json.fault("a supply is one number, or [least, greatest]"));
    };
    Interval::new(min.amount()?, max.amount()?).map_err(|error| json.fault(error))
}

impl Draft<'_> {
    /// Gives a node what its `supply`, `supply_cost` and `supplies` say.
    pub(crate) fn add_supplies(
        &mut self,
        node: NodeId,
        total: Option<Interval>,
        cost: Option<&Field>,
        list: Option<Json>,
    ) -> Parsed {
        let Some(list) = list else {
            let cost =
                self.read_cost(|| cost.map(Stated::read).transpose()).map(Stated::for_supply);
            match (total, cost) {
                (Some(range), None) => self.builder.supply(node, range),
                (Some(range), cost) => {
                    self.builder.separate_supply(node, supply(range, None, cost))
                }
                (None, Some(_)) => self.warn("a `supply_cost` without a supply was not used"),
                (None, None) => {}
            }
            return Ok(());
        };
        if let Some(cost) = cost {
            self.read_cost::<()>(|| {
                Err(cost.fault("with `supplies`, each of them has its own `supply_cost`"))
            });
        }
        let mut sum = Interval::ZERO;
        list.each(|item| {
            let object = item.object()?;
            object.check_spelling(&SUPPLY_KEYS)?;
            let range = json_range(object.require("supply")?)?;
            let name = object.get("name")?.map(Json::text).transpose()?;
            let cost = self.read_cost(|| {
                let cost = object.get("supply_cost")?;
                cost.map(|cost| Stated::read(&cost.field("supply_cost".into())?)).transpose()
            });
            sum = &sum + &range;
            self.builder.separate_supply(
                node,
                supply(range, name.as_deref(), cost.map(Stated::for_supply)),
            );
            Ok(())
        })?;
        match total {
            Some(total) if total != sum => Err(list.fault(format_args!(
                "the node's supplies add up to {sum}, and its `supply` is {total}: correct one, or leave `supply` out"
            ))),
            _ => Ok(()),
        }
    }
}
