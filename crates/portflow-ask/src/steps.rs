//! The steps of time that a question is over.

use std::path::PathBuf;
use std::sync::Arc;

use portflow::{Element, Network, Series, StoreTerm, Target};
use portflow_formats::internal::sheet_of_steps;
use portflow_formats::{ReadError, ReadOptions, Reading, Source, read_series};
use serde::{Deserialize, Serialize};
use tracing::debug_span;

use crate::error::{Asked, refuse};
use crate::{Answer, Asker, Kind, Needs, Originals, Part};

/// A table that a request names or holds.
#[derive(Debug, Clone, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Table {
    /// A file.
    File(PathBuf),
    /// A name for messages, and delimited text.
    Text(String, String),
    /// A name for messages, and the content of a file.
    Bytes(String, Vec<u8>),
}

impl Asker {
    /// Whether a file is a workbook with a sheet of steps among others.
    #[doc(hidden)]
    pub fn has_sheet_of_steps(&self, file: &std::path::Path) -> bool {
        sheet_of_steps(&self.front.source(file), &ReadOptions::new()).is_some()
    }

    /// Reads some tables together, and passes on their warnings.
    pub(crate) fn read_tables<T>(
        &self,
        tables: &[Table],
        read: impl FnOnce(Vec<Source>, &ReadOptions) -> Result<(T, Vec<String>), ReadError>,
    ) -> Asked<T> {
        let mut originals = Originals::default();
        let source = |table: &Table| match table {
            Table::File(path) => {
                originals.extend(&Originals::of(path, Kind::Other));
                self.front.source(path)
            }
            Table::Text(name, text) => Source::bytes(name, text.clone()),
            Table::Bytes(name, bytes) => Source::bytes(name, bytes.clone()),
        };
        let sources = tables.iter().map(source).collect();
        let (found, warnings) =
            debug_span!("read").in_scope(|| read(sources, &self.table_options()))?;
        self.has_read(originals);
        warnings.iter().for_each(|warning| self.warn(warning));
        Ok(found)
    }
}

/// The snapshots in a network's own files.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Snapshots {
    pub(crate) series: Option<Series>,
    pub(crate) left_out: Vec<String>,
    /// Why they could not be read.
    pub(crate) fault: Option<String>,
    /// How many supplies the network had. A series knows each by its position.
    pub(crate) supplies: usize,
}

impl Snapshots {
    pub(crate) fn of(reading: &Reading, fault: Option<String>) -> Option<Arc<Self>> {
        let (series, left_out) = (reading.series().cloned(), reading.left_out_of_series().to_vec());
        let has_any = series.is_some() || fault.is_some() || !left_out.is_empty();
        has_any.then(|| {
            Self { series, left_out, fault, supplies: reading.network().supply_terms().count() }
                .into()
        })
    }
}

options! {
    /// The steps of time that a question is over. By default there are none.
    pub struct Steps {
        /// Tables with a row for each step, or for each step and name.
        series: Vec<Table>,
        /// Takes the snapshots of the network's own files instead.
        snapshots: bool,
    }
}

/// What questions over steps obey under physics, by the names under which the others leave it out. The first four come with
/// stores, and the rest with snapshots.
const TIES: &[&str] = &[
    "stores",
    "state_of_charge",
    "spill_cost",
    "marginal_cost_storage",
    "ramp_limit_up",
    "ramp_limit_down",
    "global_constraints",
];

impl Steps {
    /// Whether there are any.
    pub fn are_given(&self) -> bool {
        self.snapshots || !self.series.is_empty()
    }

    pub(crate) fn needs(&self, needs: Needs) -> Needs {
        Needs { series: self.are_given(), ..needs }
    }

    /// For [`Scope::holds`](crate::model::Scope::holds), of a question that uses stores, and ramps and emissions if it `plans`.
    pub(crate) fn ties(&self, physics: bool, plans: bool) -> &'static [&'static str] {
        match (physics, plans && self.snapshots) {
            (false, _) => &[],
            (true, false) => &TIES[..4],
            (true, true) => TIES,
        }
    }

    /// The series, which is one step of an hour if none is given. What was set or closed stays so at every step.
    pub(crate) fn read(&self, part: &Part, asker: &Asker) -> Asked<Series> {
        let (network, own) = (part.graph()?, part.facts.own_steps.as_deref());
        let mut series = match (self.snapshots, &self.series[..]) {
            (false, []) => Series::default(),
            (true, []) => own_series(network, own, asker)?,
            (true, _) => return refuse(asker.spelt("give either [series] or [snapshots]")),
            (false, tables) => {
                if own.is_some_and(|own| own.series.as_ref().is_some_and(|it| it.steps() > 1)) {
                    asker.note(asker.spelt(
                        "the network's own series stay at one snapshot; [snapshots] uses them all",
                    ));
                }
                asker.read_tables(tables, |sources, options| {
                    for source in &sources {
                        if let Some(sheet) = sheet_of_steps(source, options) {
                            asker.note(format_args!(
                                "{}: read the sheet `{sheet}` as steps",
                                source.name()
                            ));
                        }
                    }
                    read_series(sources, network, options)
                })?
            }
        };
        let left_out = own.iter().flat_map(|own| &own.left_out);
        let left_out = left_out.filter(|name| self.snapshots || *name == "state_of_charge");
        let left_out = Vec::from_iter(left_out.map(|name| format!("`{name}`")));
        if !left_out.is_empty() {
            asker.note(format_args!(
                "even under physics, the steps leave out some of the {}",
                left_out.join(", ")
            ));
        }
        let is_demand = |element| {
            let Element::Arc(arc) = element else { return false };
            !self.snapshots
                && network.arc(arc).port().is_some()
                && network.arc(arc).bounds().lower().is_positive()
        };
        let is_closed = |(_, store): (_, &portflow::Store)| {
            [StoreTerm::Energy, StoreTerm::Power].iter().all(|&it| store.get(it).is_zero())
        };
        let (closed, edited) =
            (Vec::from_iter(network.stores().map(is_closed)), &part.facts.edited);
        let edited: std::collections::BTreeSet<_> =
            edited.iter().copied().filter(|&it| !is_demand(it)).collect();
        series.retain(|target| match target {
            Target::Lower(element) | Target::Upper(element) => !edited.contains(&element),
            Target::Store(position, _) => closed.get(position) != Some(&true),
            _ => true,
        });
        Ok(series)
    }

    /// Adds to an answer's model what the snapshots hold and the series does not.
    pub(crate) fn finish(&self, part: &Part, mut answer: Answer) -> Answer {
        let own = part.facts.own_steps.iter().flat_map(|own| &own.left_out);
        own.filter(|name| self.snapshots || *name == "state_of_charge")
            .for_each(|name| answer.model.leave_out(name));
        answer
    }
}

fn own_series(network: &Network, own: Option<&Snapshots>, asker: &Asker) -> Asked<Series> {
    match own {
        Some(Snapshots { fault: Some(fault), .. }) => refuse(fault),
        Some(Snapshots { supplies, .. }) if *supplies != network.supply_terms().count() => {
            refuse("the network's supplies have changed since it was read, so its snapshots no longer fit")
        }
        Some(Snapshots { series: Some(series), .. }) => {
            if series.energy_weights().iter().chain(series.cost_weights()).any(|it| *it != 1.into()) {
                asker.note("each snapshot counts for as many hours as its weighting says");
            }
            Ok(series.clone())
        }
        _ => refuse(asker.spelt(
            "[snapshots] needs time series, such as loads-p_set.csv in a PyPSA folder that is read with \
             [supplies]; for a table of steps use [series], and for the values of ports [assignments]",
        )),
    }
}
