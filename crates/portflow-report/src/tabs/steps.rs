//! A series of steps: a chart of them all, and a map of each.

use std::collections::BTreeMap;

use portflow::{Amount, Direction, Series, Step, Timeline};
use portflow_ask::text::{counted, figure, grouped};
use rayon::prelude::*;
use serde::Serialize;

use super::{Panel, Row, Tab, View};
use crate::Result;
use crate::asking::Asking;
use crate::declared::Declared;
use crate::marks::{Bands, Disc, Discs, Marks, shortage};
use crate::text::printable;

/// The most nodes and arcs that the maps of all steps may have between them, which keeps them to a few megabytes.
const MOST_MARKS: usize = 150_000;
/// With more stores than this, the chart has only the sum of their levels.
const FEW_STORES: usize = 4;

#[derive(Debug, Clone, Serialize)]
pub(crate) struct Steps {
    /// The first is what the steps are judged by, and the others are the levels of stores.
    curves: Vec<Curve>,
    /// The steps that have maps.
    views: BTreeMap<usize, View>,
    /// The step that the tab opens on.
    worst: usize,
}

#[derive(Debug, Clone, Serialize)]
struct Curve {
    name: String,
    /// There is no value where a step is infeasible.
    values: Vec<Option<f32>>,
}

struct Run<'a> {
    asking: &'a Asking,
    network: Declared<'a>,
    series: &'a Series,
    steps: &'a [Option<Step>],
    is_of_costs: bool,
}

impl Run<'_> {
    fn name(&self, at: usize) -> String {
        match self.series.name(at) {
            Some(name) if name.parse::<f64>().is_err() => printable(name),
            Some(number) => format!("Step {number}"),
            None => format!("Step {}", at + 1),
        }
    }

    fn value(&self, at: usize) -> Option<&Amount> {
        self.steps[at].as_ref().map(if self.is_of_costs { Step::cost } else { Step::unserved })
    }

    fn levels(&self, step: &Step) -> Discs {
        let stores = self.network.whole.stores().zip(step.stores());
        Discs::new(Disc::Stored, stores.map(|((node, _), state)| (node, state.level().clone())))
    }

    fn curves(&self) -> Vec<Curve> {
        let curve = |name: String, value: &dyn Fn(&Step) -> f64| Curve {
            name,
            values: self.steps.iter().map(|step| Some(value(step.as_ref()?) as f32)).collect(),
        };
        let mut curves = vec![match self.is_of_costs {
            true => curve("cost of an hour".into(), &|step| step.cost().to_f64()),
            false => curve("unserved".into(), &|step| step.unserved().to_f64()),
        }];
        let count = self.steps.iter().flatten().map(|step| step.stores().len()).max().unwrap_or(0);
        if count > FEW_STORES {
            let sum = |step: &Step| step.stores().iter().map(|it| it.level().to_f64()).sum();
            curves.push(curve(format!("level of all {}", counted(count, "store")), &sum));
            return curves;
        }
        for (at, (node, store)) in self.network.whole.stores().take(count).enumerate() {
            let name = store.name().map_or_else(|| self.network.name(node), printable);
            curves.push(curve(format!("level of {name}"), &|step| {
                step.stores().get(at).map_or(0.0, |it| it.level().to_f64())
            }));
        }
        curves
    }

    /// `then` is the network with that step's bounds.
    fn marks(&self, then: Declared<'_>, at: usize) -> Result<Marks> {
        let Some(step) = &self.steps[at] else {
            return Ok(Marks { caption: "No feasible flow".into(), ..Marks::default() });
        };
        let mut marks = match step.arcs() {
            [] if self.is_of_costs => Marks::default(),
            // Steps that nothing ties have only their totals. A port that was held at a value makes those differ from the network's.
            [] => match self.asking.demand(then)? {
                (marks, Some(served))
                    if figure(served.totals.unserved()) == figure(step.unserved()) =>
                {
                    marks
                }
                _ => Marks::default(),
            },
            flows if self.asking.physics => {
                Marks::of_floats(then, &Vec::from_iter(flows.iter().map(Amount::to_f64)))
            }
            flows => Marks { flows: flows.to_vec(), ..Marks::default() },
        };
        if self.is_of_costs {
            marks.caption = format!("An hour costs {}", figure(step.cost()));
            marks.set_prices(then, step.prices().iter().cloned());
            marks.mark_full_arcs(then);
        } else {
            marks.caption = shortage(step.demand(), step.unserved(), step.stranded());
        }
        marks.discs.insert(0, self.levels(step));
        if !(self.is_of_costs || step.arcs().is_empty() || step.unserved().is_zero()) {
            marks.discs.push(unserved(then, step));
        }
        Ok(marks)
    }
}

/// What the demands and the outputs lack.
fn unserved(then: Declared<'_>, step: &Step) -> Discs {
    let supplies = then.whole.separate_supplies().zip(step.supplies());
    let demands = supplies.filter(|((_, it), _)| it.range().upper().is_negative());
    let demands = demands.map(|((node, it), amount)| (node, amount - it.range().upper()));
    let outputs = then.whole.ports().filter(|port| port.direction() == Direction::Out);
    let outputs = outputs.map(|port| {
        (port.node(), port.arc().bounds().lower() - &step.arcs()[port.arc().id().index()])
    });
    let noise = 1e-7 * step.demand().to_f64();
    let short = demands.chain(outputs).filter(|(_, missing)| missing.to_f64() > noise);
    Discs::new(
        Disc::Unserved,
        short.map(|(node, missing)| (then.whole.declared_node(node), missing)),
    )
}

pub(super) fn tab(
    asking: &Asking,
    network: Declared<'_>,
    (series, timeline): (&Series, &Timeline),
    summary: String,
) -> Result<(Marks, Tab)> {
    let steps = timeline.steps();
    let is_of_costs = steps.iter().flatten().any(|step| !step.prices().is_empty());
    let run = Run { asking, network, series, steps, is_of_costs };
    let mut ranked = Vec::from_iter(0..steps.len());
    ranked.sort_by_key(|&at| run.value(at).map(std::cmp::Reverse));
    let Some(&worst) = ranked.first() else { return Err(crate::ReportError::NoMap) };
    let drawn = &ranked[..ranked
        .len()
        .min((MOST_MARKS / (network.node_count() + network.arc_count() + 30)).max(1))];

    // All steps share one scale, so that a colour or a size means the same in each.
    let drawn_steps = || drawn.iter().filter_map(|&at| steps[at].as_ref());
    let bands = Bands::new(
        drawn_steps()
            .flat_map(|step| network.places().filter_map(|node| step.prices().get(node.index()))),
    );
    let fullest = drawn_steps().map(|step| run.levels(step).most).fold(0.0, f64::max);
    let draw = |at: usize| -> Result<(Marks, View)> {
        let then = series.network_at(network.whole, at);
        let then = Declared::new(&then);
        let mut marks = Marks { bands: bands.clone(), ..run.marks(then, at)? };
        marks.caption = format!("{}. {}", run.name(at), marks.caption);
        marks
            .discs
            .iter_mut()
            .filter(|it| it.kind == Disc::Stored)
            .for_each(|it| it.most = fullest);
        let view = View::new(then, &marks);
        Ok((marks, view))
    };
    let views = drawn.par_iter().map(|&at| Ok((at, draw(at)?.1))).collect::<Result<_>>()?;

    let row = |&at: &usize| match run.value(at) {
        Some(value) => Row {
            step: Some(at),
            ..Row::named(run.name(at), figure(value), value.to_f64()).bad_if(!is_of_costs)
        },
        None => Row {
            step: Some(at),
            ..Row::named(run.name(at), "infeasible".into(), 0.0).bad_if(true)
        },
    };
    let notable =
        ranked.partition_point(|&at| is_of_costs || run.value(at).is_none_or(|it| !it.is_zero()));
    let (heading, column) = if is_of_costs {
        ("Dearest steps", "Cost of an hour")
    } else {
        ("Worst steps", "Unserved")
    };
    let left_out = (drawn.len() < steps.len())
        .then(|| format!(" Only the {} worst steps have maps.", grouped(drawn.len())));
    let panel = Panel::new("worst", heading, summary + &left_out.unwrap_or_default());
    let (marks, view) = draw(worst)?;
    let tab = Tab {
        view,
        steps: Some(Steps { curves: run.curves(), views, worst }),
        ..Tab::new("steps", "Steps", network, &marks)
    };
    let tab = match (run.value(worst), is_of_costs) {
        (None, _) => tab.headline("", "Infeasible", true),
        (_, true) => tab.headline("Least cost", &figure(timeline.cost()), false),
        _ => tab.headline("Energy unserved", &figure(timeline.unserved_energy()), notable > 0),
    };
    Ok((marks, tab.with([panel.ranking(["Step", column], ranked[..notable].iter().map(row))])))
}
