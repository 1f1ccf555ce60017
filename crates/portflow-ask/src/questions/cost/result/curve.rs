//! The least cost at each value of the flow.

use std::io::{self, Write};

use portflow::{Amount, CostCurve, Network};
use serde::{Serialize, Serializer};

use super::CycleJson;
use crate::form::Forms;
use crate::json::pieces::Number;
use portflow_formats::{Cell, TableWriter};

/// The result of `cost --curve`.
#[derive(Debug, Clone)]
pub struct CurveResult<'a> {
    network: &'a Network,
    curve: &'a CostCurve,
}

#[derive(Serialize)]
struct Point {
    flow: Number,
    cost: Number,
    #[serde(skip_serializing_if = "Option::is_none")]
    slope: Option<Number>,
}

impl<'a> CurveResult<'a> {
    /// For the curve of this network.
    pub fn new(network: &'a Network, curve: &'a CostCurve) -> Self {
        Self { network, curve }
    }

    /// Each point, with the slope that leads to it if it is infinite.
    fn points(&self) -> impl Iterator<Item = (&'a [Amount; 2], Option<&'a Amount>)> {
        let slope = |flow: &Amount| &self.curve.end_slopes()[usize::from(flow.is_positive())];
        let points = self.curve.points().iter();
        points.map(move |point| (point, (!point[0].is_finite()).then(|| slope(&point[0]))))
    }
}

impl Forms for CurveResult<'_> {
    /// A row for each point.
    fn table(&self, output: &mut dyn Write) -> io::Result<()> {
        let mut table = TableWriter::new(output, &["flow", "cost", "slope"])?;
        if self.curve.unbounded().is_some() {
            table.row([Cell::Text(""), Cell::Amount(&Amount::NEG_INFINITY), Cell::Text("")])?;
        }
        for ([flow, cost], slope) in self.points() {
            let slope = slope.map_or(Cell::Text(""), Cell::Amount);
            table.row([Cell::Amount(flow), Cell::Amount(cost), slope])?;
        }
        table.finish()
    }
}

impl Serialize for CurveResult<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        struct All<'a> {
            feasible: bool,
            /// The least on the curve.
            cost: Number,
            #[serde(flatten)]
            cycle: Option<CycleJson<'a>>,
            curve: Vec<Point>,
        }
        let point = |([flow, cost], slope): (&[Amount; 2], Option<&Amount>)| Point {
            flow: flow.into(),
            cost: cost.into(),
            slope: slope.map(Number::from),
        };
        let least = self.points().map(|([_, cost], _)| cost).min();
        let all = All {
            feasible: true,
            cost: Number(least.cloned().unwrap_or(Amount::NEG_INFINITY)),
            cycle: self.curve.unbounded().map(|cycle| CycleJson::new(self.network, cycle)),
            curve: self.points().map(point).collect(),
        };
        all.serialize(serializer)
    }
}
