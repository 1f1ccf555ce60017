//! All that a network's arcs and nodes carry, under the keys that the constructors take.

use portflow::{Amount, Arc, Cost, CostShape, Direction, Field, Network, NodeId, Supply};
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyTuple};

use crate::numbers::{to_list, to_python};

pub(crate) struct Details<'a, 'py> {
    pub(crate) py: Python<'py>,
    pub(crate) network: &'a Network,
    pub(crate) as_float: bool,
}

type Dict<'py> = Bound<'py, PyDict>;

impl<'py> Details<'_, 'py> {
    fn number(&self, amount: &Amount) -> PyResult<Bound<'py, PyAny>> {
        to_python(self.py, amount, self.as_float)
    }

    fn pair(&self, amounts: [&Amount; 2]) -> PyResult<Bound<'py, PyTuple>> {
        PyTuple::new(self.py, to_list(self.py, amounts, self.as_float)?)
    }

    fn add_fields<'a>(
        &self,
        dict: &Dict<'py>,
        mut fields: impl Iterator<Item = (Field, &'a Amount)>,
    ) -> PyResult<()> {
        fields.try_for_each(|(field, value)| dict.set_item(field.name(), self.number(value)?))
    }

    /// Under `key`. A second price, for flow against an arc, goes under `back_cost`.
    fn add_cost(&self, dict: &Dict<'py>, key: &str, cost: &Cost) -> PyResult<()> {
        let function = PyDict::new(self.py);
        match cost.shape() {
            CostShape::PerUnit(with, against) if key == "cost" && with != against => {
                dict.set_item(key, self.number(with)?)?;
                return dict.set_item("back_cost", self.number(against)?);
            }
            CostShape::PerUnit(with, against) if key == "cost" || *with == -against => {
                return dict.set_item(key, self.number(with)?);
            }
            CostShape::PerUnit(with, against) => {
                return dict.set_item(key, self.pair([with, against])?);
            }
            CostShape::Points(points) => {
                let points = points.iter().map(|point| self.pair(point.each_ref()));
                function.set_item("points", points.collect::<PyResult<Vec<_>>>()?)?;
            }
            CostShape::Quadratic(terms) => {
                for (name, term) in ["quadratic", "linear", "constant"].into_iter().zip(terms) {
                    function.set_item(name, self.number(term)?)?;
                }
            }
            _ => return Ok(()),
        }
        dict.set_item(key, function)
    }

    /// Beside its name, ends and bounds.
    pub(crate) fn of_arc(&self, arc: Arc<'_>) -> PyResult<Dict<'py>> {
        let dict = PyDict::new(self.py);
        for key in self.network.arc_attribute_keys() {
            arc.attribute(key).map(|value| dict.set_item(key, value)).transpose()?;
        }
        if arc.port().is_some_and(|port| port.direction() == Direction::Both) {
            dict.set_item("direction", "both")?;
        }
        arc.cost().map(|cost| self.add_cost(&dict, "cost", &cost)).transpose()?;
        self.add_fields(&dict, arc.fields()).map(|()| dict)
    }

    fn of_supply(&self, supply: &Supply) -> PyResult<Dict<'py>> {
        let (dict, range) = (PyDict::new(self.py), supply.range());
        dict.set_item("supply", self.pair([range.lower(), range.upper()])?)?;
        supply.name().map(|name| dict.set_item("name", name)).transpose()?;
        supply.cost().map(|cost| self.add_cost(&dict, "supply_cost", cost)).transpose()?;
        Ok(dict)
    }

    pub(crate) fn of_node(&self, node: NodeId) -> PyResult<Dict<'py>> {
        let (dict, network) = (PyDict::new(self.py), self.network);
        for key in network.attribute_keys() {
            network.attribute(node, key).map(|value| dict.set_item(key, value)).transpose()?;
        }
        network.position(node).map(|[x, y]| dict.set_item("pos", (x, y))).transpose()?;
        if let Some(capacity) = network.node_capacity(node) {
            dict.set_item("node_capacity", self.number(capacity)?)?;
        }
        match &network.supplies_at(node).collect::<Vec<_>>()[..] {
            [] => {}
            [only] if only.name().is_none() => dict.update(self.of_supply(only)?.as_mapping())?,
            several => {
                let each = several.iter().map(|supply| self.of_supply(supply));
                dict.set_item("supplies", each.collect::<PyResult<Vec<_>>>()?)?;
            }
        }
        Ok(dict)
    }
}
