//! A node's supplies: one range, or a list of separate ones that add up to it.

use portflow_graph::{NodeId, Supply};
use portflow_number::{Amount, Cost, Interval};

use super::Draft;
use super::costs::Stated;
use super::fields::Field;
use super::quantities::{Owner, Quantity, owner};
use crate::error::Parsed;
use crate::json::{Json, Object};
use crate::words::quoted;

const SUPPLY_KEYS: [&str; 3] = ["name", "supply", "supply_cost"];

pub(crate) fn supply(range: Interval, name: Option<&str>, cost: Option<Cost>) -> Supply {
    let named = name.into_iter().fold(Supply::new(range), Supply::named);
    cost.into_iter().fold(named, Supply::costing)
}

pub(crate) fn with_values(supply: Supply, values: Vec<(Quantity, Amount)>) -> Supply {
    values.into_iter().fold(supply, |supply, (quantity, value)| supply.with_field(quantity, value))
}

/// The quantity of a supply that a key of portflow's JSON names.
pub(crate) fn of_supply(key: Json) -> Option<Quantity> {
    Quantity::named(&key.text().ok()?).filter(|&it| owner(it) == Owner::ArcOrSupply)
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
    /// The quantities of a supply among the members of its object, or of its node's.
    pub(crate) fn supply_values(&mut self, object: &Object) -> Parsed<Vec<(Quantity, Amount)>> {
        let mut values = Vec::new();
        for &(key, value) in &object.members {
            let Some(quantity) = of_supply(key) else { continue };
            let value = self.quantity_in(quantity, &value.field(key.text()?)?);
            values.extend(value.map(|value| (quantity, value)));
        }
        Ok(values)
    }

    /// Gives a node what its `supply`, `supply_cost` and `supplies` say. `values` belong to a `supply` that stands alone.
    pub(crate) fn add_supplies(
        &mut self,
        node: NodeId,
        total: Option<Interval>,
        cost: Option<&Field>,
        values: Vec<(Quantity, Amount)>,
        list: Option<Json>,
    ) -> Parsed {
        let Some(list) = list else {
            let cost =
                self.read_cost(|| cost.map(Stated::read).transpose()).map(Stated::for_supply);
            match (total, cost) {
                (Some(range), None) if values.is_empty() => self.builder.supply(node, range),
                (Some(range), cost) => self
                    .builder
                    .separate_supply(node, with_values(supply(range, None, cost), values)),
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
            for (key, _) in object.others(&SUPPLY_KEYS).filter(|it| of_supply(it.0).is_none()) {
                let key = key.text()?;
                self.warn(format_args!("the key {} is unknown and was not used", quoted(&key)));
            }
            let values = self.supply_values(&object)?;
            let supply = supply(range, name.as_deref(), cost.map(Stated::for_supply));
            self.builder.separate_supply(node, with_values(supply, values));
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
