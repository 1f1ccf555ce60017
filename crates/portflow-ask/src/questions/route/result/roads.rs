//! The result of an equilibrium.

use std::io::{self, Write};

use portflow::{Equilibrium, Network, RoadUse};
use portflow_formats::{Cell, TableWriter, WriteError};
use serde::ser::SerializeMap;
use serde::{Serialize, Serializer};

use super::{DemandJson, Losses, amount, write_value};
use crate::form::Forms;
use crate::json::geojson::{Map, Property};
use crate::json::pieces::{ArcName, List};
use crate::request::Aim;

pub(crate) struct RoadsResult<'a> {
    pub(crate) network: &'a Network,
    pub(crate) aim: Aim,
    pub(crate) traffic: &'a Equilibrium,
    pub(crate) losses: Option<Losses<'a>>,
    pub(crate) is_value_only: bool,
}

const COLUMNS: [&str; 5] = ["forward", "backward", "utilisation", "time", "back_time"];

/// A closed direction has no time.
fn cells([with, against]: &[RoadUse; 2]) -> [Option<f64>; 5] {
    let share = with.share().max(against.share());
    [Some(with.load()), Some(against.load()), Some(share), with.time(), against.time()]
}

#[derive(Serialize)]
struct RoadJson<'a> {
    #[serde(flatten)]
    arc: ArcName<'a>,
    forward: f64,
    backward: f64,
    time: Option<f64>,
    back_time: Option<f64>,
}

#[derive(Serialize)]
struct PairJson<'a> {
    #[serde(flatten)]
    demand: DemandJson<'a>,
    time: f64,
}

impl Serialize for RoadsResult<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (network, traffic, mut fields) =
            (self.network, self.traffic, serializer.serialize_map(None)?);
        fields.serialize_entry("feasible", &true)?;
        fields.serialize_entry("objective", self.aim.name())?;
        fields.serialize_entry("exact", &false)?;
        fields.serialize_entry("value", &traffic.value())?;
        fields.serialize_entry("bound", &traffic.bound())?;
        fields.serialize_entry("within_gap", &traffic.is_within_gap())?;
        fields.serialize_entry("total_time", &traffic.total_time())?;
        if !self.is_value_only {
            let arcs = traffic.arcs().map(|(arc, [with, against])| RoadJson {
                arc: ArcName::new(network, network.arc(arc)),
                forward: with.load(),
                backward: against.load(),
                time: with.time(),
                back_time: against.time(),
            });
            fields.serialize_entry("arcs", &List(arcs))?;
            let pairs = traffic
                .demands()
                .map(|(it, time)| PairJson { demand: DemandJson::new(network, it), time });
            fields.serialize_entry("pairs", &List(pairs))?;
        }
        self.losses.iter().try_for_each(|losses| losses.serialize_into(network, &mut fields))?;
        fields.end()
    }
}

impl Forms for RoadsResult<'_> {
    fn table(&self, output: &mut dyn Write) -> io::Result<()> {
        if let Some(losses) = self.losses {
            return losses.table(self.network, output);
        }
        if self.is_value_only {
            let numbers = [self.traffic.value(), self.traffic.bound()].map(amount);
            return write_value(self.aim.name(), numbers.each_ref(), output);
        }
        let mut table =
            TableWriter::new(output, &[&["name", "from", "to"][..], &COLUMNS].concat())?;
        for (arc, ways) in self.traffic.arcs() {
            let (name, numbers) = (
                ArcName::new(self.network, self.network.arc(arc)),
                cells(ways).map(|it| it.map(amount)),
            );
            let numbers = numbers.iter().map(|it| it.as_ref().map_or(Cell::Text(""), Cell::Amount));
            table.row(name.cells().into_iter().chain(numbers))?;
        }
        table.finish()
    }

    fn map(&self, output: &mut dyn Write) -> Result<(), WriteError> {
        let mut map = Map::new(self.network);
        for (arc, ways) in self.traffic.arcs() {
            COLUMNS
                .into_iter()
                .zip(cells(ways))
                .for_each(|(key, it)| map.arc(arc, key, Property::Rounded(it)));
        }
        self.losses.inspect(|losses| losses.mark(&mut map));
        map.write(output)
    }
}
