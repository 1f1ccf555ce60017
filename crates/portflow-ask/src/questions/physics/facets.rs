//! The flow-based domain: all that the ports can carry together.

use std::any::Any;
use std::io::{self, Write};
use std::sync::Arc;

use portflow::physics::{Facet, rounded};
use portflow::{Amount, ArcId, Network};
use portflow_formats::{Cell, TableWriter};
use serde::{Serialize, Serializer};

use super::{Floats, figure};
use crate::json::pieces::{List, Number, Values};
use crate::questions::prelude::*;
use crate::security::Rules;
use crate::text::{arc_name, counted, exact_arc_name};

pub(crate) fn answer(asker: &Asker, network: &Arc<Network>, rules: &Rules) -> Asked<Answer> {
    let mut floats = Floats::new(asker, network).under(rules)?;
    let facets = floats.found(floats.physics().facets())?;
    Ok(floats.finish(Answer::new(Domain { network: network.clone(), facets })))
}

struct Domain {
    network: Arc<Network>,
    facets: Vec<Facet>,
}

fn weights(facet: &Facet) -> impl Iterator<Item = Amount> {
    facet.weights().iter().map(|&weight| rounded(weight, 0.01))
}

impl Domain {
    fn ports(&self) -> impl Iterator<Item = &str> {
        self.network.ports().map(|port| port.name())
    }

    fn bounds(&self, facet: &Facet) -> [Amount; 2] {
        let all =
            self.facets.iter().flat_map(|it| [it.min(), it.max()]).filter(|it| it.is_finite());
        // A balance of 0 is the sum of large terms, and so is rounded like the other rows.
        let size =
            if facet.arc().is_none() { all.fold(0.0, |most, it| it.abs().max(most)) } else { 0.0 };
        [facet.min(), facet.max()].map(|bound| rounded(bound, size))
    }

    /// `direct without upper : -90 <= 0.67 north - 0.33 south <= 90`.
    fn line(&self, facet: &Facet) -> String {
        let name = |arc: ArcId| exact_arc_name(&self.network, self.network.arc(arc));
        let source = match (facet.arc(), facet.lost()) {
            (None, _) => "balance".to_owned(),
            (Some(arc), Some(lost)) => format!("{} after the loss of {}", name(arc), name(lost)),
            (Some(arc), None) if facet.is_angle() => format!("the angle across {}", name(arc)),
            (Some(arc), None) => name(arc),
        };
        let mut sum = String::new();
        for (port, &weight) in self.ports().zip(facet.weights()).filter(|it| *it.1 != 0.0) {
            sum += match (sum.is_empty(), weight < 0.0) {
                (true, is_negative) => ["", "-"][usize::from(is_negative)],
                (false, is_negative) => [" + ", " - "][usize::from(is_negative)],
            };
            let size: f64 = format!("{:.3e}", weight.abs()).parse().unwrap_or_default();
            sum += &if size == 1.0 { port.to_owned() } else { format!("{size} × {port}") };
        }
        let [min, max] = self.bounds(facet);
        match (min.is_finite(), max.is_finite()) {
            _ if min == max => format!("{source} : {sum} = {}", figure(&max)),
            (true, true) => format!("{source} : {} <= {sum} <= {}", figure(&min), figure(&max)),
            (true, false) => format!("{source} : {sum} >= {}", figure(&min)),
            (false, _) => format!("{source} : {sum} <= {}", figure(&max)),
        }
    }
}

impl Found for Domain {
    fn text(&self, page: &mut Page<'_>) -> io::Result<()> {
        let (rows, ports) =
            (counted(self.facets.len(), "row"), counted(self.ports().count(), "port"));
        writeln!(page, "domain: {rows} over {ports}")?;
        page.section("rows", self.facets.iter().map(|facet| self.line(facet)))
    }

    fn result(&self) -> impl Forms {
        self
    }

    fn inner(&self) -> &dyn Any {
        &self.facets
    }
}

impl Forms for &Domain {
    fn table(&self, output: &mut dyn Write) -> io::Result<()> {
        let header =
            ["arc", "name", "lost", "lost_name", "min", "max"].into_iter().chain(self.ports());
        let mut table = TableWriter::new(output, &Vec::from_iter(header))?;
        for facet in &self.facets {
            let named = |arc: ArcId| (arc.index(), arc_name(&self.network, self.network.arc(arc)));
            let sources = [facet.arc().map(named), facet.lost().map(named)];
            let sources = sources.iter().flat_map(|source| match source {
                Some((arc, name)) => [Cell::Count(*arc), Cell::Text(name)],
                None => [Cell::Text(""); 2],
            });
            let numbers: Vec<Amount> =
                self.bounds(facet).into_iter().chain(weights(facet)).collect();
            table.row(sources.chain(numbers.iter().map(Cell::Amount)))?;
        }
        table.finish()
    }
}

impl Serialize for Domain {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        struct All<F> {
            feasible: bool,
            facets: F,
        }
        #[derive(Serialize)]
        struct Row {
            weights: Values,
            min: Number,
            max: Number,
            arc: Option<usize>,
            lost: Option<usize>,
            #[serde(skip_serializing_if = "std::ops::Not::not")]
            angle: bool,
        }
        let rows = self.facets.iter().map(|facet| {
            let [min, max] = self.bounds(facet).map(Number);
            let [arc, lost] = [facet.arc(), facet.lost()].map(|arc| arc.map(ArcId::index));
            let weights =
                Values(self.ports().map(str::to_owned).zip(weights(facet).map(Number)).collect());
            Row { weights, min, max, arc, lost, angle: facet.is_angle() }
        });
        All { feasible: true, facets: List(rows) }.serialize(serializer)
    }
}
