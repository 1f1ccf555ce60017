//! A screening of each step of a series.

use std::any::Any;
use std::io::{self, Write};
use std::sync::Arc;

use portflow::physics::{Conflict, ScreenedStep, rounded};
use portflow::{Network, Outcome, Series};
use portflow_formats::{Cell, TableWriter};
use serde::{Serialize, Serializer};

use super::result::{Line, write_row};
use super::text::{loaded, losses, name};
use crate::json::pieces::{List, Number};
use crate::questions::prelude::*;
use crate::text::{arc_name, counted, grouped};

type Step = Result<ScreenedStep, Conflict>;

pub(super) fn answer(
    network: &Arc<Network>,
    series: &Series,
    steps: Vec<Outcome<ScreenedStep, Conflict>>,
) -> Answer {
    let names = (0..steps.len()).map(|step| series.name(step).map(str::to_owned)).collect();
    let steps: Vec<Step> = steps.into_iter().map(Outcome::into_result).collect();
    let are_secure = steps.iter().all(is_secure);
    Answer::new(Each { network: network.clone(), names, steps }).yes_if(are_secure)
}

fn is_secure(step: &Step) -> bool {
    step.as_ref().is_ok_and(|step| step.worst().is_none())
}

struct Each {
    network: Arc<Network>,
    names: Vec<Option<String>>,
    steps: Vec<Step>,
}

impl Each {
    fn line(&self, step: usize) -> String {
        let what = match &self.steps[step] {
            Err(conflict) => format!("no dispatch: {conflict}"),
            Ok(found) => found.worst().map_or_else(String::new, |(line, lost)| {
                let when = lost.map_or_else(
                    || "with nothing lost".to_owned(),
                    |lost| format!("after the loss of {}", name(&self.network, lost)),
                );
                let (intact, failing) =
                    (counted(found.overloaded(), "overload"), losses(found.failing()));
                format!(
                    "{} {when}; {intact} with nothing lost, and some after {failing}",
                    loaded(&self.network, &line)
                )
            }),
        };
        format!("{} : {what}", self.names[step].clone().unwrap_or_else(|| format!("step {step}")))
    }
}

impl Found for Each {
    fn text(&self, page: &mut Page<'_>) -> io::Result<()> {
        let mut failing: Vec<usize> =
            (0..self.steps.len()).filter(|&at| !is_secure(&self.steps[at])).collect();
        let verdict = if failing.is_empty() { "secure" } else { "not secure" };
        let secure = grouped(self.steps.len() - failing.len());
        writeln!(
            page,
            "{verdict}: no overload in {secure} of {}",
            counted(self.steps.len(), "step")
        )?;
        failing.sort_by_cached_key(|&step| {
            let worst = self.steps[step].as_ref().ok().and_then(ScreenedStep::worst);
            std::cmp::Reverse(super::share(worst.map_or(f64::INFINITY, |it| it.0.loading())))
        });
        page.section("steps, the worst first", failing.into_iter().map(|step| self.line(step)))
    }

    fn result(&self) -> impl Forms {
        self
    }

    fn inner(&self) -> &dyn Any {
        &self.steps
    }
}

impl Forms for &Each {
    fn table(&self, output: &mut dyn Write) -> io::Result<()> {
        let header = [
            "step",
            "name",
            "secure",
            "overloaded",
            "failing",
            "imbalance",
            "lost_arc",
            "lost_name",
        ];
        let mut table = TableWriter::new(output, &[&header[..], &Line::HEADER].concat())?;
        for (index, (step, name)) in self.steps.iter().zip(&self.names).enumerate() {
            let (found, mut cells) = (step.as_ref().ok(), [Cell::Text(""); 8]);
            let (worst, imbalance) =
                (found.and_then(ScreenedStep::worst), found.map(|it| rounded(it.imbalance(), 0.0)));
            let lost = worst
                .and_then(|it| it.1)
                .map(|it| (it.index(), arc_name(&self.network, self.network.arc(it))));
            let secure = if is_secure(step) { "yes" } else { "no" };
            cells[..3].copy_from_slice(&[
                Cell::Count(index),
                Cell::Text(name.as_deref().unwrap_or("")),
                Cell::Text(secure),
            ]);
            if let Some((found, imbalance)) = found.zip(imbalance.as_ref()) {
                let counts = [
                    Cell::Count(found.overloaded()),
                    Cell::Count(found.failing()),
                    Cell::Amount(imbalance),
                ];
                cells[3..6].copy_from_slice(&counts);
            }
            if let Some((arc, name)) = &lost {
                cells[6..].copy_from_slice(&[Cell::Count(*arc), Cell::Text(name)]);
            }
            write_row(&mut table, &self.network, &cells, worst.as_ref().map(|it| &it.0))?;
        }
        table.finish()
    }
}

impl Serialize for Each {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        struct All<R> {
            secure: bool,
            results: R,
        }
        #[derive(Serialize)]
        struct Row<'a> {
            step: usize,
            #[serde(skip_serializing_if = "Option::is_none")]
            name: Option<&'a str>,
            secure: bool,
            #[serde(flatten)]
            found: Detail,
        }
        #[derive(Serialize)]
        #[serde(untagged)]
        enum Detail {
            Screened {
                overloaded: usize,
                failing: usize,
                imbalance: Number,
                #[serde(skip_serializing_if = "Option::is_none")]
                worst: Option<Line>,
                #[serde(skip_serializing_if = "Option::is_none")]
                lost: Option<usize>,
            },
            Refuted {
                feasible: bool,
                reason: String,
            },
        }
        let rows = self.steps.iter().zip(&self.names).enumerate().map(|(index, (step, name))| {
            let found = match step {
                Ok(found) => Detail::Screened {
                    overloaded: found.overloaded(),
                    failing: found.failing(),
                    imbalance: Number(rounded(found.imbalance(), 0.0)),
                    worst: found.worst().map(|it| Line::of(&it.0)),
                    lost: found.worst().and_then(|it| Some(it.1?.index())),
                },
                Err(conflict) => Detail::Refuted { feasible: false, reason: conflict.to_string() },
            };
            Row { step: index, name: name.as_deref(), secure: is_secure(step), found }
        });
        All { secure: self.steps.iter().all(is_secure), results: List(rows) }.serialize(serializer)
    }
}
