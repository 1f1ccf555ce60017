//! Distribution factors, for a front end that has arrays.

use std::any::Any;
use std::io::{self, Write};

use portflow::Field;
use serde::Serialize;

use crate::questions::physics::Floats;
use crate::questions::prelude::*;
use crate::security::arcs;

options! {
    /// A matrix of distribution factors. The answer's fields are `rows` and `columns`, and [`Answer::found`] gives its cells as a
    /// `Vec<f64>`, row after row.
    pub struct Factors {
        /// Gives a column for each loss. Otherwise there is one for each node.
        outages: bool,
        /// The arcs that have a row. By default all do.
        monitor: Option<Vec<String>>,
        /// The arcs whose loss has a column. By default all do.
        losses: Option<Vec<String>>,
    }
}

impl Question for Factors {
    fn needs(&self) -> Needs {
        Needs::new(Purpose::Copy, Costs::Ignored)
    }

    fn scope(&self) -> Scope {
        Scope { obeys: &[Field::Circuits, Field::Reference], ..Scope::RANGES.under(true) }
    }

    fn forms(&self, asker: &Asker) -> Asked<&'static [Form]> {
        match self.losses.is_some() && !self.outages {
            true => refuse(asker.spelt("[losses] needs [outages]")),
            false => Ok(Form::JSON),
        }
    }

    fn answer(&self, asker: &Asker, parts: &[Part]) -> Asked<Answer> {
        let network = Part::only(parts)?.graph()?;
        if !network.has_field(Field::Reactance) {
            return refuse("no arc has a reactance, so there are no distribution factors");
        }
        let all = || network.declared_arcs().map(|arc| arc.id()).collect();
        let rows: Vec<_> = arcs(network, self.monitor.as_ref())?.unwrap_or_else(all);
        let losses: Vec<_> = arcs(network, self.losses.as_ref())?.unwrap_or_else(all);
        let mut floats = Floats::new(asker, network);
        let (cells, columns) = match self.outages {
            true => (floats.physics().outage_factors(&rows, &losses), losses.len()),
            false => (floats.physics().transfer_factors(&rows), network.declared_nodes().len()),
        };
        let matrix = Matrix { rows: rows.len(), columns, cells: floats.found(cells)? };
        Ok(floats.finish(Answer::new(matrix)))
    }
}

#[derive(Serialize)]
struct Matrix {
    rows: usize,
    columns: usize,
    #[serde(skip)]
    cells: Vec<f64>,
}

impl Forms for &Matrix {}

impl Found for Matrix {
    fn text(&self, page: &mut Page<'_>) -> io::Result<()> {
        writeln!(page, "factors: {} by {}", self.rows, self.columns)
    }

    fn result(&self) -> impl Forms {
        self
    }

    fn inner(&self) -> &dyn Any {
        &self.cells
    }
}
