//! What to build, for programs.

use std::io::{self, Write};

use portflow::{Amount, Element, Expansion, Network, NodeId, Supply, Timeline};
use portflow_formats::{Cell, TableWriter, WriteError};
use serde::ser::SerializeMap;
use serde::{Serialize, Serializer};

use crate::form::Forms;
use crate::json::geojson::Map;
use crate::json::pieces::{ArcName, List, NodeName, Number};

pub(super) struct BuildResult<'a> {
    network: &'a Network,
    supplies: Vec<(NodeId, Supply)>,
    plan: &'a Expansion,
}

/// Which arc or supply is meant.
#[derive(Serialize)]
#[serde(untagged)]
pub(super) enum ElementJson<'a> {
    Arc {
        arc: usize,
        #[serde(flatten)]
        name: ArcName<'a>,
    },
    Supply {
        supply: usize,
        name: Option<&'a str>,
        node: NodeName<'a>,
    },
}

impl<'a> ElementJson<'a> {
    pub(super) fn new(
        network: &'a Network,
        supplies: &'a [(NodeId, Supply)],
        element: Element,
    ) -> Option<Self> {
        match element {
            Element::Arc(arc) => {
                Some(Self::Arc { arc: arc.index(), name: ArcName::new(network, network.arc(arc)) })
            }
            Element::Supply(supply) => {
                let (node, own) = &supplies[supply];
                Some(Self::Supply { supply, name: own.name(), node: NodeName::of(network, *node) })
            }
            _ => None,
        }
    }
}

#[derive(Serialize)]
#[serde(untagged)]
enum Figure {
    Exact(Number),
    Float(f64),
}

#[derive(Serialize)]
struct Row<'a> {
    #[serde(flatten)]
    element: Option<ElementJson<'a>>,
    amount: Figure,
    cost: Figure,
}

impl<'a> BuildResult<'a> {
    pub(super) fn new(network: &'a Network, plan: &'a Expansion) -> Self {
        Self { network, supplies: network.separate_supplies().collect(), plan }
    }

    fn figure(&self, amount: &Amount) -> Figure {
        if self.plan.is_exact() {
            Figure::Exact(amount.into())
        } else {
            Figure::Float(amount.to_f64())
        }
    }
}

impl Serialize for BuildResult<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (plan, mut fields) = (self.plan, serializer.serialize_map(None)?);
        fields.serialize_entry("feasible", &true)?;
        if !plan.is_exact() {
            fields.serialize_entry("exact", &false)?;
        }
        fields.serialize_entry("cost", &self.figure(&plan.cost()))?;
        fields.serialize_entry("bound", &self.figure(plan.bound()))?;
        fields.serialize_entry("within_gap", &plan.is_within_gap())?;
        if let Some(running) = plan.operating_cost() {
            fields.serialize_entry("operating_cost", &self.figure(running))?;
        }
        if let Some(burns) =
            plan.operation().map(Timeline::burning_arcs).filter(|it| !it.is_empty())
        {
            fields.serialize_entry("burns", &List(burns.iter().map(|arc| arc.index())))?;
        }
        let rows = plan.widenings().iter().map(|it| Row {
            element: ElementJson::new(self.network, &self.supplies, it.element()),
            amount: self.figure(it.amount()),
            cost: self.figure(it.cost()),
        });
        fields.serialize_entry("build", &List(rows))?;
        fields.end()
    }
}

impl Forms for BuildResult<'_> {
    /// A supply's node is its `to`.
    fn table(&self, output: &mut dyn Write) -> io::Result<()> {
        let mut table =
            TableWriter::new(output, &["kind", "index", "name", "from", "to", "amount", "cost"])?;
        for widening in self.plan.widenings() {
            let element = ElementJson::new(self.network, &self.supplies, widening.element());
            let (kind, index, names) = match &element {
                Some(ElementJson::Arc { arc, name }) => ("arc", arc, name.cells()),
                Some(ElementJson::Supply { supply, name, node }) => {
                    ("supply", supply, [name.unwrap_or(""), "", node].map(Cell::Text))
                }
                None => continue,
            };
            let numbers = [widening.amount(), widening.cost()].map(Cell::Amount);
            table.row(
                [Cell::Text(kind), Cell::Count(*index)].into_iter().chain(names).chain(numbers),
            )?;
        }
        table.finish()
    }

    /// Arcs and nodes have what is `built` at them, and what that comes to as `spent`.
    fn map(&self, output: &mut dyn Write) -> Result<(), WriteError> {
        let (mut map, mut at_nodes) =
            (Map::new(self.network), std::collections::BTreeMap::<_, [Amount; 2]>::new());
        for widening in self.plan.widenings() {
            match widening.element() {
                Element::Arc(arc) => {
                    map.arc(arc, "built", widening.amount());
                    map.arc(arc, "spent", widening.cost());
                }
                Element::Supply(supply) => {
                    let [built, spent] = at_nodes.entry(self.supplies[supply].0).or_default();
                    *built += widening.amount();
                    *spent += widening.cost();
                }
                _ => {}
            }
        }
        for (node, [built, spent]) in at_nodes {
            map.node(node, "built", &built);
            map.node(node, "spent", &spent);
        }
        map.write(output)
    }
}
