//! All the steps as one program: each step's model, and the ties between them.

use std::collections::BTreeSet;
use std::ops::Range;
use std::sync::Arc;

use portflow_power::{Horizon, Point};

use super::stores::{Terms, Units};
use super::{Stepper, Task};
use crate::physics::layout::Edge;
use crate::physics::run::Run;
use crate::physics::serve::Firm;
use crate::physics::{Error, Halt};
use crate::time::{Aim, item_of};
use crate::{Element, Series, StoreTerm, Target};

/// What a tie stands for.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Tie {
    Level(usize),
    Ramp(Element),
    Emissions,
}

/// What loses some of its flow, and so can burn a surplus by running both ways.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Burner {
    Arc(usize),
    Store(usize),
}

/// What is kept of a step beside its model.
pub(in crate::physics) struct Frame {
    /// Its first unit, line and node in the joined model.
    pub(in crate::physics) firsts: [usize; 3],
    /// What its costs count for.
    pub(in crate::physics) weight: f64,
    pub(super) firms: Vec<Firm>,
    /// Those that can run both ways, each with its units.
    pub(super) burners: Vec<(Burner, Range<usize>)>,
    pub(in crate::physics) edges: Arc<[Edge]>,
    first_store_unit: usize,
}

impl Frame {
    pub(in crate::physics) fn store(&self, position: usize) -> Units {
        Units::of(self.first_store_unit, position)
    }
}

#[derive(Default)]
pub(in crate::physics) struct Program {
    pub(in crate::physics) horizon: Horizon,
    pub(in crate::physics) frames: Vec<Frame>,
    /// For each tie of the horizon, in order.
    pub(super) ties: Vec<Tie>,
    /// What the costs come to apart from the units'.
    pub(in crate::physics) constant: f64,
    /// As in a layout.
    pub(in crate::physics) least_size: f64,
}

impl Run<'_> {
    /// Sets a step up for a task, with its stores free within their bounds.
    pub(super) fn open(
        &mut self,
        series: &Series,
        step: usize,
        task: Task<'_>,
    ) -> Result<Vec<Firm>, Halt> {
        self.open_stores(series, step, task.aim == Aim::Cost);
        self.take_up(task)
    }
}

impl Program {
    pub(super) fn new(stepper: &mut Stepper<'_>, task: Task<'_>) -> Result<Self, Halt> {
        let (series, network) = (stepper.series, stepper.physics.network);
        let followed = series.targets().filter_map(|(target, ..)| match target {
            Target::RampUp(it) | Target::RampDown(it) | Target::Emission(it) => Some(it),
            _ => None,
        });
        let followed = Vec::from_iter(followed.collect::<BTreeSet<_>>());
        let edges: Vec<_> = followed.iter().map(|&it| item_of(network, it)).collect();
        let mut program = Self { least_size: f64::INFINITY, ..Self::default() };
        let is_uniform = stepper.is_uniform();
        for step in 0..series.steps() {
            stepper.physics.solver.settings.check()?;
            stepper.at(step, |run| {
                let layout = run.layout;
                if let Some(&edge) = edges.iter().find(|&&it| layout.edges[it].line.is_some()) {
                    let fault = "is a line, which can have no ramp limit and no emissions";
                    return Err(Error::Field { place: layout.describe(edge), fault }.into());
                }
                let known = program.frames.last().filter(|_| is_uniform);
                let edges = known.map_or_else(|| layout.edges[..].into(), |it| it.edges.clone());
                program.add_step(run, series, task, edges)
            })?;
        }
        for (position, (_, store)) in network.stores().enumerate() {
            for step in 0..series.steps() {
                program.tie_level(Terms { series, store, position, step });
            }
        }
        let followed = Vec::from_iter(followed.into_iter().zip(edges));
        followed.iter().for_each(|&(element, edge)| program.tie_ramps(series, element, edge));
        program.tie_emissions(stepper, &followed);
        Ok(program)
    }

    /// One step's part of a point of the joined model.
    pub(super) fn part(&self, whole: &Point, step: usize) -> Point {
        let ([units, lines, nodes], model) =
            (self.frames[step].firsts, &self.horizon.steps()[step]);
        let mut own = Point::default();
        own.values = whole.values[units..][..model.units().len()].to_vec();
        own.flows = whole.flows[lines..][..model.lines().len()].to_vec();
        own.angles = whole.angles[nodes..][..model.node_count()].to_vec();
        own
    }

    fn add_step(
        &mut self,
        run: &mut Run<'_>,
        series: &Series,
        task: Task<'_>,
        edges: Arc<[Edge]>,
    ) -> Result<(), Halt> {
        let (step, layout) = (self.frames.len(), run.layout);
        let firms = run.open(series, step, task)?;
        let weights = match task.aim {
            Aim::Serve => series.energy_weights(),
            Aim::Cost => series.cost_weights(),
        };
        let (model, weight) = (run.dispatch.model(), weights[step].to_f64());
        let firsts = match self.frames.last().zip(self.horizon.steps().last()) {
            Some((Frame { firsts: [units, lines, nodes], .. }, last)) => {
                [units + last.units().len(), lines + last.lines().len(), nodes + last.node_count()]
            }
            None => [0; 3],
        };
        self.horizon.add_step(model.clone());
        for (unit, it) in model.units().iter().enumerate() {
            let weighted = it.costing(weight * it.cost).squared(weight * it.square);
            self.horizon.set_unit(step, unit, weighted);
        }
        self.constant += weight * layout.constant;
        self.least_size = self.least_size.min(layout.least_size);

        let stores = (0..layout.network().stores().count()).map(|position| layout.store(position));
        let arcs = layout.lossy.iter().map(|&arc| (Burner::Arc(arc), layout.edges[arc].pieces()));
        let pairs = stores.map(|units| units.charge..units.discharge + 1);
        let is_two_way = |(_, units): &(Burner, Range<usize>)| {
            let own = &model.units()[units.clone()];
            own.iter().any(|it| it.lower < 0.0 && it.upper <= 0.0)
                && own.iter().any(|it| it.upper > 0.0)
        };
        self.frames.push(Frame {
            firsts,
            weight,
            firms,
            burners: arcs.chain((0..).map(Burner::Store).zip(pairs)).filter(is_two_way).collect(),
            edges,
            first_store_unit: layout.first_store_unit,
        });
        Ok(())
    }

    /// The verifier's tolerance is a share of the largest flow, so each sum is scaled to the size of a flow by `span`.
    fn add_tie(&mut self, tie: Tie, terms: Vec<(usize, usize, f64)>, bounds: [f64; 2], span: f64) {
        let terms = terms.into_iter().map(|(step, unit, weight)| (step, unit, weight / span));
        self.horizon.add_tie(terms.filter(|it| it.2 != 0.0), bounds[0] / span, bounds[1] / span);
        self.ties.push(tie);
    }

    fn tie_level(&mut self, store: Terms<'_>) {
        let units = self.frames[store.step].store(store.position);
        let (step, hours) = (store.step, store.series.hours()[store.step].to_f64());
        let kept = store.get(StoreTerm::Retention).powf(hours);
        let mut terms = vec![
            (step, units.level, 1.0),
            (step, units.charge, hours * store.get(StoreTerm::ChargeEfficiency)),
            (step, units.discharge, hours / store.get(StoreTerm::DischargeEfficiency)),
            (step, units.spill, hours),
        ];
        let mut gained = hours * store.get(StoreTerm::Inflow);
        match step.checked_sub(1).or(store.store.is_cyclic().then_some(self.frames.len() - 1)) {
            Some(before) => {
                terms.push((before, self.frames[before].store(store.position).level, -kept))
            }
            None => gained += kept * store.get(StoreTerm::Initial),
        }
        self.add_tie(Tie::Level(store.position), terms, [gained; 2], hours.max(1.0));
    }

    /// The terms of the flow of an edge at a step, times a weight.
    fn flow(&self, edge: usize, step: usize, weight: f64) -> Vec<(usize, usize, f64)> {
        self.frames[step].edges[edge].units().map(|unit| (step, unit, weight)).collect()
    }

    fn tie_ramps(&mut self, series: &Series, element: Element, edge: usize) {
        for step in 1..series.steps() {
            let [down, up] = [Target::RampDown(element), Target::RampUp(element)]
                .map(|target| series.value(target, step).map_or(f64::INFINITY, |it| it.to_f64()));
            if down.min(up).is_finite() {
                let terms = [self.flow(edge, step, 1.0), self.flow(edge, step - 1, -1.0)].concat();
                self.add_tie(Tie::Ramp(element), terms, [-down, up], 1.0);
            }
        }
    }

    fn tie_emissions(&mut self, stepper: &Stepper<'_>, followed: &[(Element, usize)]) {
        let (series, last) = (stepper.series, self.frames.len() - 1);
        let Some(mut most) = series.emission_limit().map(|it| it.to_f64()) else { return };
        let mut terms = Vec::new();
        for (step, hours) in series.energy_weights().iter().enumerate() {
            for &(element, edge) in followed {
                let Some(rate) = series.value(Target::Emission(element), step) else { continue };
                terms.extend(self.flow(edge, step, rate.to_f64() * hours.to_f64()));
            }
        }
        let stores = stepper.physics.network.stores().enumerate();
        for (position, (_, store)) in stores.filter(|(_, it)| !it.1.is_cyclic()) {
            let first = Terms { series, store, position, step: 0 };
            let rate = first.get(StoreTerm::Emission);
            terms.push((last, self.frames[last].store(position).level, -rate));
            most -= rate * first.get(StoreTerm::Initial);
        }
        let heaviest = terms.iter().fold(0.0, |most: f64, it| most.max(it.2.abs()));
        let span = if heaviest > 0.0 { heaviest * (series.steps() as f64).sqrt() } else { 1.0 };
        if most < f64::INFINITY {
            self.add_tie(Tie::Emissions, terms, [f64::NEG_INFINITY, most], span);
        }
    }
}
