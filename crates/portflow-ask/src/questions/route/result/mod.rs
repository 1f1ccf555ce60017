//! Many commodities.

mod loads;
mod outages;
mod roads;
mod unroutable;

use std::io::{self, Write};

pub(super) use loads::Loads;
pub(super) use outages::Losses;
use portflow::{Amount, Bottleneck, Delivery, Network, Objective, RouteOutages, Routing};
pub(super) use roads::RoadsResult;
use serde::ser::SerializeMap;
use serde::{Serialize, Serializer};
pub use unroutable::UnroutableResult;

use crate::form::Forms;
use crate::json::flows::MeasuresJson;
use crate::json::pieces::{List, NodeName, Number};
use portflow_formats::{Cell, TableWriter, WriteError};

/// The result of `route`, and of `route --outages`.
#[derive(Debug, Clone, Copy)]
pub struct RouteResult<'a> {
    network: &'a Network,
    routing: &'a Routing,
    shortest: Option<&'a Amount>,
    losses: Option<Losses<'a>>,
    is_value_only: bool,
}

impl<'a> RouteResult<'a> {
    /// The routes, with their proof.
    pub fn new(network: &'a Network, routing: &'a Routing) -> Self {
        Self { network, routing, shortest: None, losses: None, is_value_only: false }
    }

    /// The same for the whole network, and `outages`, which has a row for each arc lost.
    pub fn of_outages(network: &'a Network, outages: &'a RouteOutages) -> Self {
        Self { losses: Some(Losses::of(outages.study())), ..Self::new(network, outages.intact()) }
    }

    /// Whether to leave out the routes, and all that is said of single arcs, nodes and demands. Outages stay.
    #[must_use]
    pub fn value_only(self, is_value_only: bool) -> Self {
        Self { is_value_only, ..self }
    }

    /// With the utilisation of shortest paths, and with losses.
    pub(super) fn beside(self, shortest: Option<&'a Amount>, losses: Option<Losses<'a>>) -> Self {
        Self { shortest, losses, ..self }
    }

    fn loads(&self) -> Loads<'a> {
        Loads { network: self.network, loading: self.routing.loading(), has_lengths: true }
    }

    fn serialize_details<M: SerializeMap>(&self, fields: &mut M) -> Result<(), M::Error> {
        let (network, routing) = (self.network, self.routing);
        let routes = routing.routes().iter().map(|route| RouteJson {
            from: NodeName::of(network, route.from()),
            to: NodeName::of(network, route.to()),
            amount: route.amount().into(),
            arcs: List(route.steps().iter().map(|(arc, _)| arc.index())),
        });
        fields.serialize_entry("routes", &List(routes))?;
        self.loads().serialize_into(fields)?;
        if routing.objective() == Objective::Throughput {
            let short = routing.demands().iter().filter(|demand| demand.unserved().is_positive());
            let short = short.map(|it| DemandJson {
                unserved: Some(Number(it.unserved())),
                ..DemandJson::new(network, it)
            });
            fields.serialize_entry("short", &List(short))?;
        }
        let upgrades =
            routing.upgrades().into_iter().filter_map(|(bottleneck, gain)| match bottleneck {
                Bottleneck::Arc(arc) => Some(UpgradeJson::Arc { arc: arc.index(), gain }),
                Bottleneck::Node(node) => {
                    Some(UpgradeJson::Node { node: NodeName::of(network, node), gain })
                }
                _ => None,
            });
        fields.serialize_entry("upgrades", &List(upgrades))
    }
}

impl Forms for RouteResult<'_> {
    fn table(&self, output: &mut dyn Write) -> io::Result<()> {
        let routing = self.routing;
        match self.losses {
            Some(losses) => losses.table(self.network, output),
            None if self.is_value_only => {
                write_value(routing.objective().name(), [routing.value(), routing.bound()], output)
            }
            None => self.loads().table(output),
        }
    }

    fn map(&self, output: &mut dyn Write) -> Result<(), WriteError> {
        let mut map = self.loads().map(self.routing.demands());
        self.losses.inspect(|losses| losses.mark(&mut map));
        map.write(output)
    }
}

/// A table of one row, with a value and its bound.
pub(super) fn write_value(
    objective: &str,
    numbers: [&Amount; 2],
    output: &mut dyn Write,
) -> io::Result<()> {
    let mut table = TableWriter::new(output, &["objective", "value", "bound"])?;
    table.row([Cell::Text(objective)].into_iter().chain(numbers.map(Cell::Amount)))?;
    table.finish()
}

/// The shortest decimal that stands for a float.
pub(super) fn amount(float: f64) -> Amount {
    Amount::try_from(float).unwrap_or_default()
}

impl Serialize for RouteResult<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (routing, mut fields) = (self.routing, serializer.serialize_map(None)?);
        fields.serialize_entry("feasible", &true)?;
        fields.serialize_entry("objective", routing.objective().name())?;
        fields.serialize_entry("value", &Number::from(routing.value()))?;
        fields.serialize_entry("bound", &Number::from(routing.bound()))?;
        fields.serialize_entry("within_gap", &routing.is_within_gap())?;
        fields.serialize_entry("fits", &routing.fits())?;
        if let Some(utilisation) = self.shortest {
            fields.serialize_entry("shortest", &Number::from(utilisation))?;
        }
        if !self.is_value_only {
            self.serialize_details(&mut fields)?;
        }
        fields.serialize_entry("measures", &MeasuresJson::from(&routing.measures()))?;
        self.losses
            .iter()
            .try_for_each(|losses| losses.serialize_into(self.network, &mut fields))?;
        fields.end()
    }
}

#[derive(Serialize)]
struct RouteJson<'a, A> {
    from: NodeName<'a>,
    to: NodeName<'a>,
    amount: Number,
    arcs: A,
}

#[derive(Serialize)]
struct NodeJson<'a> {
    node: NodeName<'a>,
    #[serde(skip_serializing_if = "Option::is_none")]
    load: Option<Number>,
    #[serde(skip_serializing_if = "Option::is_none")]
    length: Option<Number>,
}

#[derive(Serialize)]
#[serde(untagged)]
enum UpgradeJson<'a> {
    Arc { arc: usize, gain: f64 },
    Node { node: NodeName<'a>, gain: f64 },
}

#[derive(Serialize)]
struct DemandJson<'a> {
    from: NodeName<'a>,
    to: NodeName<'a>,
    amount: Number,
    #[serde(skip_serializing_if = "Option::is_none")]
    unserved: Option<Number>,
}

impl<'a> DemandJson<'a> {
    fn new(network: &'a Network, demand: &Delivery) -> Self {
        let [from, to] = [demand.from(), demand.to()].map(|node| NodeName::of(network, node));
        Self { from, to, amount: demand.amount().into(), unserved: None }
    }
}
