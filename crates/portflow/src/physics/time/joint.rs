//! What to build, as one model: a copy of the network for each case, and a unit for each candidate that all the copies share.

use portflow_power::{Column, Dispatch, Horizon, Limit, Model, Outcome, Stop};

use super::ties::Program;
use crate::build::candidates::Candidate;
use crate::physics::{Error, Halt, verify};
use crate::time::{Aim, item_of};
use crate::{ArcId, BuildError, Element, Network, Series, Solver, StoreTerm};

/// The dense simplex method is tried on up to this many steps, and on more only if they have few nodes in all.
const FEW_STEPS: usize = 4;
const FEW_NODES: usize = 400;

/// Steps in which every demand must be served.
pub(crate) struct Demanded<'a> {
    /// With everything built to its limit, as is the next.
    pub(crate) network: &'a Network,
    pub(crate) series: &'a Series,
    /// With nothing built.
    pub(crate) own: (&'a Network, &'a Series),
    pub(crate) lost: Option<ArcId>,
    pub(crate) has_costs: bool,
}

/// `sign × flow ≤ room + gain × built`, for one candidate in one step.
struct Room {
    candidate: usize,
    line: Option<usize>,
    units: std::ops::Range<usize>,
    sign: f64,
    room: f64,
    gain: f64,
}

pub(crate) struct Joint<'a> {
    solver: &'a Solver,
    gap: f64,
    candidates: &'a [Candidate],
    /// Each copy is one of its steps.
    copies: Horizon,
    rooms: Vec<Room>,
    steps: usize,
    constant: f64,
    least_size: f64,
    /// Whether some copy's bounds fail by themselves.
    is_blocked: bool,
}

/// A verified optimum.
pub(crate) struct Cheapest {
    /// For each candidate.
    pub(crate) amounts: Vec<f64>,
    pub(crate) bound: f64,
    /// The largest flow.
    pub(crate) size: f64,
}

impl<'a> Joint<'a> {
    pub(crate) fn new(solver: &'a Solver, gap: f64, candidates: &'a [Candidate]) -> Self {
        let (copies, rooms, steps, constant, is_blocked) = Default::default();
        // Floats cannot be relied on for less, and rounding the amounts takes the rest of the gap.
        let gap = (gap / 2.0).max(1e-7);
        Self {
            solver,
            gap,
            candidates,
            copies,
            rooms,
            steps,
            constant,
            least_size: f64::INFINITY,
            is_blocked,
        }
    }

    pub(crate) fn add(&mut self, case: &Demanded<'_>) -> Result<(), BuildError> {
        let aim = if case.has_costs { Aim::Cost } else { Aim::Serve };
        let mut program = match self.solver.physics(case.network).program(case.series, aim) {
            Ok(program) => program,
            Err(Halt::Failed(error)) => return Err(error.into()),
            Err(Halt::Infeasible(_)) => {
                self.is_blocked = true;
                return Ok(());
            }
        };
        for (step, frame) in program.frames.iter().enumerate() {
            for firm in frame.firms.iter().filter(|firm| firm.is_demand) {
                program.horizon.set_unit(step, firm.relief, Column::new(0.0, 0.0));
            }
        }
        self.add_rooms(case, &program);
        self.copies.add_step(program.horizon.joined());
        self.steps += program.frames.len();
        self.constant += program.constant;
        self.least_size = self.least_size.min(program.least_size);
        Ok(())
    }

    fn add_rooms(&mut self, case: &Demanded<'_>, program: &Program) {
        let (network, series) = case.own;
        let count =
            |count: fn(&Model) -> usize| self.copies.steps().iter().map(count).sum::<usize>();
        let (units_before, lines_before) =
            (count(|it| it.units().len()), count(|it| it.lines().len()));
        let own: Vec<_> = network
            .arcs()
            .map(|arc| arc.bounds())
            .chain(network.supply_terms().map(|it| it.1))
            .collect();
        let stores: Vec<_> = network.stores().collect();
        for (step, frame) in program.frames.iter().enumerate() {
            let (first_unit, first_line) =
                (units_before + frame.firsts[0], lines_before + frame.firsts[1]);
            for (at, candidate) in self.candidates.iter().enumerate() {
                let mut add = |line: Option<u32>,
                               units: std::ops::Range<usize>,
                               sign,
                               room: f64,
                               gain: f64| {
                    let (line, units) = (
                        line.map(|it| first_line + it as usize),
                        first_unit + units.start..first_unit + units.end,
                    );
                    if gain > 0.0 && room.is_finite() {
                        self.rooms.push(Room { candidate: at, line, units, sign, room, gain });
                    }
                };
                let gains = candidate.gains_at(series, step);
                if let Some(position) = candidate.store.as_ref().map(|store| store.position) {
                    let units = frame.store(position);
                    for (term, gain) in candidate.store_gains(gains) {
                        let (units, sign) = match term {
                            StoreTerm::Energy => (units.level..units.level + 1, 1.0),
                            StoreTerm::Power => (units.discharge..units.discharge + 1, 1.0),
                            // A store that loses nothing charges by a negative discharge.
                            _ if program.horizon.steps()[step].units()[units.discharge].lower
                                < 0.0 =>
                            {
                                (units.discharge..units.discharge + 1, -1.0)
                            }
                            _ => (units.charge..units.charge + 1, -1.0),
                        };
                        add(
                            None,
                            units,
                            sign,
                            series.store_term(position, stores[position].1, term, step).to_f64(),
                            gain.to_f64(),
                        );
                    }
                } else if case.lost.map(Element::Arc) != Some(candidate.element) {
                    let index = item_of(network, candidate.element);
                    let (edge, bounds) =
                        (&frame.edges[index], series.bounds(candidate.element, own[index], step));
                    for ((sign, bound), gain) in
                        [(1.0, bounds.upper()), (-1.0, bounds.lower())].into_iter().zip(gains)
                    {
                        // Each direction of a lossy arc has its own unit, and its own bound.
                        let (pieces, all) = (edge.pieces(), program.horizon.steps()[step].units());
                        let is_with = |unit: &usize| {
                            if sign > 0.0 { all[*unit].upper > 0.0 } else { all[*unit].lower < 0.0 }
                        };
                        let units =
                            match pieces.clone().find(is_with).zip(pieces.clone().rfind(is_with)) {
                                _ if edge.line.is_some() => 0..0,
                                Some((first, last)) if bounds.contains(&crate::Amount::ZERO) => {
                                    first..last + 1
                                }
                                _ => pieces,
                            };
                        add(edge.line, units, sign, sign * bound.to_f64(), gain.to_f64());
                    }
                }
            }
        }
    }

    /// `None` if no amounts will do.
    pub(crate) fn solve(&self) -> Result<Option<Cheapest>, BuildError> {
        if self.is_blocked {
            return Ok(None);
        }
        let mut amounts = vec![0.0; self.candidates.len()];
        if self.steps == 0 {
            return Ok(Some(Cheapest { amounts, bound: 0.0, size: 1.0 }));
        }
        let (mut dispatch, settings) = (Dispatch::new(self.model()), self.solver.settings.clone());
        let stop = Stop::when(move || settings.is_stopped());
        let model = dispatch.model();
        let is_grid = 2 * model.lines().len() > model.node_count();
        let is_dense = model.node_count() <= FEW_NODES || (is_grid && self.steps <= FEW_STEPS);
        for is_whole in [false, true].into_iter().skip(usize::from(!is_dense)) {
            let solved = if is_whole {
                dispatch.solve_whole(&stop, &mut |_| Vec::new())
            } else {
                dispatch.solve(&stop)
            };
            self.solver.settings.check()?;
            let model = dispatch.model();
            match solved {
                Ok(Outcome::Optimal(point, duals)) => {
                    let tolerances = [self.least_size, self.gap, self.constant];
                    let Ok(proof) = verify::optimum(model, &point, &duals, tolerances) else {
                        continue;
                    };
                    // What the flows need, since an amount that costs nothing may be any larger.
                    for Room { candidate, line, units, sign, room, gain } in &self.rooms {
                        let flow = line.map_or(0.0, |it| point.flows[it])
                            + point.values[units.clone()].iter().sum::<f64>();
                        let excess = sign * flow - room;
                        let built = point.values[model.units().len() - amounts.len() + candidate];
                        amounts[*candidate] = (excess / gain).min(built).max(amounts[*candidate]);
                    }
                    return Ok(Some(Cheapest { amounts, bound: proof.bound, size: proof.size }));
                }
                Ok(Outcome::Infeasible(duals)) if verify::refutation(model, &duals).is_ok() => {
                    return Ok(None);
                }
                Ok(Outcome::Unbounded(point, ray))
                    if verify::unbounded(model, &point, &ray, self.least_size).is_ok() =>
                {
                    return Err(BuildError::Unbounded);
                }
                _ => {}
            }
        }
        Err(Error::BadlyScaled("some of the bounds or costs of building".to_owned()).into())
    }

    /// The candidates are the last units.
    fn model(&self) -> Model {
        let mut model = self.copies.joined();
        let first = model.units().len();
        for candidate in self.candidates {
            model.add_unit(
                Column::new(0.0, candidate.limit.to_f64()).costing(candidate.cost.to_f64()),
                [],
            );
        }
        for Room { candidate, line, units, sign, room, gain } in &self.rooms {
            let units = units.clone().map(|unit| (unit, *sign)).chain([(first + candidate, -gain)]);
            model.add_limit(
                Limit::new(f64::NEG_INFINITY, *room)
                    .on_lines(line.map(|it| (it, *sign)))
                    .on_units(units),
            );
        }
        model
    }
}
