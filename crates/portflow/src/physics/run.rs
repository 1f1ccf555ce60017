//! A layout with its bounds as they now are, and solves that end only in verified answers.

use portflow_power::{Column, Dispatch, Duals, Outcome, Point, Stop};

use super::layout::{Layout, Purpose, floats, ranges};
use super::security::{Guard, Overload};
use super::verify::{self, Flaw, Proof};
use super::{Checked, Conflict, Error, Halt, Optimum, Physics, Solved, State, outcome};
use crate::{ArcId, Assignment, NodeId, Scenario, port_labels};

#[derive(Clone)]
pub(super) struct Run<'a> {
    pub(super) layout: &'a Layout<'a>,
    pub(super) dispatch: Dispatch,
    /// For each edge, without its reliefs.
    pub(super) bounds: Vec<[f64; 2]>,
    pub(super) guard: Option<Guard>,
    pub(super) stop: Stop,
}

/// A verified least value.
#[derive(Clone)]
pub(super) struct Best {
    pub(super) point: Point,
    pub(super) duals: Duals,
    pub(super) proof: Proof,
    /// The direction in which the value falls without end.
    pub(super) ray: Option<Point>,
    pub(super) burns: Vec<usize>,
    pub(super) overloads: Vec<Overload>,
}

impl Physics<'_> {
    /// Lays the network out, and lets `ask` solve it as often as it needs.
    pub(super) fn ask<T>(
        &self,
        purpose: Purpose<'_>,
        ask: impl FnOnce(Run<'_>) -> Result<T, Halt>,
    ) -> Solved<T> {
        if self.security.is_some() {
            return Err(Error::Setting("this question cannot be asked securely"));
        }
        self.ask_securely(purpose, ask)
    }

    /// The same for a question that reasons only from its solves, and so may be asked under security.
    pub(super) fn ask_securely<T>(
        &self,
        purpose: Purpose<'_>,
        ask: impl FnOnce(Run<'_>) -> Result<T, Halt>,
    ) -> Solved<T> {
        if let Some(price) = self.overload_cost {
            if self.security.is_none() || !matches!(purpose, Purpose::Costs(_)) {
                return Err(Error::Setting("only a secure cost can put a price on overloads"));
            } else if !(price > 0.0 && price < 1e100) {
                return Err(Error::Setting("the cost of an overload must be finite and above 0"));
            }
        }
        if !(self.gap > 0.0 && self.gap.is_finite()) {
            return Err(crate::CostError::Gap.into());
        }
        let (layout, model, bounds) = Layout::new(*self, purpose)?;
        let settings = self.solver.settings.clone();
        let stop = Stop::when(move || settings.is_stopped());
        let mut run =
            Run { layout: &layout, dispatch: Dispatch::new(model), bounds, guard: None, stop };
        self.base.map_or(Ok(()), |base| run.hold(base))?;
        let bounded = (0..run.bounds.len()).try_for_each(|edge| run.set(edge, run.bounds[edge]));
        let found = outcome(bounded.and_then(|()| ask(run)))?;
        let burns = layout.burns.lock().expect("no holder panics").iter().copied().collect();
        Ok(found.map(|found| Checked { found, burns }))
    }
}

impl Run<'_> {
    /// Bounds an edge. `[0, 0]` switches it out. It fails if a line's limits on its angle allow none of these flows.
    pub(super) fn set(
        &mut self,
        index: usize,
        bounds @ [lower, upper]: [f64; 2],
    ) -> Result<(), Halt> {
        let (layout, is_out) = (self.layout, bounds == [0.0; 2]);
        let edge = &layout.edges[index];
        self.bounds[index] = bounds;
        // A rating that may be passed is a row of the guard. A bound that forces a flow is no rating.
        let is_soft = layout.physics.overload_cost.is_some() && edge.line.is_some() && !is_out;
        let lower = if is_soft && lower <= 0.0 { f64::NEG_INFINITY } else { lower };
        let upper = if is_soft && upper >= 0.0 { f64::INFINITY } else { upper };
        for unit in edge.pieces() {
            let [start, end] = layout.spans[unit];
            let part = |flow: f64| flow.max(start).min(end) - start.max(0.0).min(end);
            self.change(unit, |it| it.within(part(lower), part(upper)));
        }
        if let Some(unit) = edge.fixed_loss {
            let taken = if is_out { 0.0 } else { 1.0 };
            self.change(unit as usize, |it| it.within(taken, taken));
        }
        if let Some(line) = edge.line.map(|line| line as usize) {
            let [least, most] = layout.by_angle[line];
            if is_out {
                self.dispatch.lose(line);
            } else if lower > most || upper < least {
                return Err(Conflict::of_bounds(
                    layout,
                    index,
                    [lower.max(least), upper.min(most)],
                ));
            } else {
                self.dispatch.set_line(line, self.dispatch.model().lines()[line].out(false));
                self.dispatch.set_rating(line, lower.max(least), upper.min(most));
            }
        } else if let Ok(at) = layout.capacities.binary_search_by_key(&index, |it| it.0) {
            self.dispatch.set_limit(layout.capacities[at].1, f64::NEG_INFINITY, upper);
        }
        Ok(())
    }

    #[inline]
    pub(super) fn change(&mut self, unit: usize, change: impl FnOnce(Column) -> Column) {
        self.dispatch.set_unit(unit, change(self.dispatch.model().units()[unit]));
    }

    /// Closes edges, with their reliefs.
    pub(super) fn lose(&mut self, edges: &[usize]) -> Result<(), Halt> {
        for &edge in edges {
            self.layout.edges[edge]
                .units()
                .for_each(|unit| self.change(unit, |it| it.within(0.0, 0.0)));
            self.set(edge, [0.0; 2])?;
        }
        Ok(())
    }

    /// Gives arcs and supplies the bounds that a scenario has for them.
    pub(super) fn set_ranges(&mut self, scenario: &Scenario) -> Result<(), Halt> {
        let (network, supplies) = (self.layout.network(), self.layout.supplied.len());
        if scenario.arcs.iter().any(|it| it.0.index() >= network.arc_count())
            || scenario.supplies.iter().any(|it| it.0 >= supplies)
        {
            return Err(crate::Error::UnknownId.into());
        }
        if scenario.arcs.iter().any(|(arc, bounds)| !network.arc(*arc).can_take(bounds)) {
            return Err(crate::Error::AuxiliaryArc.into());
        }
        ranges(scenario, network).try_for_each(|(edge, range)| self.set(edge, floats(range)))
    }

    /// The edge of each port that is given a value, with that value.
    pub(super) fn given(&self, at: &Assignment) -> Result<Vec<(usize, f64)>, Halt> {
        let network = self.layout.network();
        let values = network.ports().zip(at.resolve(&port_labels(network))?);
        Ok(values
            .filter_map(|(port, value)| Some((port.arc().id().index(), value?.to_f64())))
            .collect())
    }

    /// Holds ports at their values.
    pub(super) fn pin(&mut self, at: &Assignment) -> Result<(), Halt> {
        self.given(at)?.into_iter().try_for_each(|(edge, value)| self.pin_edge(edge, value))
    }

    pub(super) fn pin_edge(&mut self, edge: usize, value: f64) -> Result<(), Halt> {
        let [lower, upper] = self.bounds[edge];
        match (lower..=upper).contains(&value) {
            true => self.set(edge, [value; 2]),
            false => {
                Err(Conflict::of_bounds(self.layout, edge, [lower.max(value), upper.min(value)]))
            }
        }
    }

    /// The least value of the units' costs. Any arc that it burns in is recorded.
    pub(super) fn solve(&mut self) -> Result<Best, Halt> {
        let best = self.try_solve()?;
        self.record(&best);
        Ok(best)
    }

    pub(super) fn record(&self, best: &Best) {
        if !best.burns.is_empty() {
            let burns = best.burns.iter().map(|&edge| ArcId::new(edge));
            self.layout.burns.lock().expect("no holder panics").extend(burns);
        }
    }

    /// The least value. Where it runs a lossy arc both ways, a flow that does not is looked for.
    pub(super) fn try_solve(&mut self) -> Result<Best, Halt> {
        let best = self.verified()?;
        if best.burns.is_empty() || best.ray.is_some() {
            return Ok(best);
        }
        let (mut one_way, mut last) = (self.clone(), best.clone());
        while !last.burns.is_empty() {
            for &edge in &last.burns {
                let [lower, upper] = one_way.bounds[edge];
                let is_forward = self.flow(edge, &last.point) >= 0.0;
                one_way.set(edge, if is_forward { [0.0, upper] } else { [lower, 0.0] })?;
            }
            match outcome(one_way.verified())? {
                crate::Outcome::Feasible(next) if best.proof.admits(next.proof.value) => {
                    last = next
                }
                _ => return Ok(best),
            }
        }
        let proof = Proof { value: last.proof.value, ..best.proof };
        Ok(Best { point: last.point, proof, burns: Vec::new(), overloads: last.overloads, ..best })
    }

    /// Tries the fast path, and then the method that always works, until the verifier passes an outcome.
    pub(super) fn verified(&mut self) -> Result<Best, Halt> {
        self.prepare_guard()?;
        let mut flaw = None;
        for is_whole in [false, true] {
            let solved = self.solve_guarded(is_whole);
            self.layout.physics.solver.settings.check()?;
            match solved.map(|outcome| self.verify(outcome)) {
                Ok(Ok(result)) => return result,
                Ok(Err(found)) => flaw = flaw.or(Some(found)),
                Err(portflow_power::Error::Solver(_)) => break,
                Err(error) => return Err(self.refusal(&error).into()),
            }
        }
        Err(Error::BadlyScaled(self.describe(flaw.unwrap_or(Flaw::Value))).into())
    }

    fn verify(&self, outcome: Outcome) -> Result<Result<Best, Halt>, Flaw> {
        let (model, least) = (self.dispatch.model(), self.layout.least_size);
        let (proof, point, duals, ray) = match outcome {
            Outcome::Optimal(point, duals) => {
                let [gap, constant] = [self.layout.physics.gap, self.layout.constant];
                (
                    verify::optimum(model, &point, &duals, [least, gap, constant])?,
                    point,
                    duals,
                    None,
                )
            }
            Outcome::Unbounded(point, ray) => {
                (verify::unbounded(model, &point, &ray, least)?, point, Duals::default(), Some(ray))
            }
            Outcome::Infeasible(duals) => {
                let proof = verify::refutation(model, &duals)?;
                return Ok(Err(Conflict::of_proof(self, &duals, &proof)));
            }
        };
        let runs_both_ways = |&edge: &usize| {
            let values = &point.values[self.layout.edges[edge].pieces()];
            [1.0, -1.0]
                .iter()
                .all(|sign| values.iter().any(|value| sign * value > 1e-8 * proof.size))
        };
        let burns = self.layout.lossy.iter().copied().filter(runs_both_ways).collect();
        let overloads = self.guard.iter().flat_map(|it| it.overloads(&point, proof.size)).collect();
        Ok(Ok(Best { point, duals, proof, ray, burns, overloads }))
    }

    pub(super) fn describe(&self, flaw: Flaw) -> String {
        let (layout, mut edges) = (self.layout, self.layout.edges.iter());
        let edge = match flaw {
            Flaw::Node(node) => {
                return format!("the node {}", layout.network().node_name(NodeId::new(node)));
            }
            Flaw::Line(line) => edges.position(|edge| edge.line == Some(line as u32)),
            Flaw::Unit(unit) => edges.position(|edge| edge.units().contains(&unit)),
            Flaw::Limit(limit) => layout.capacities.iter().find(|it| it.1 == limit).map(|it| it.0),
            Flaw::Value => None,
        };
        // With no place to blame, the largest number is the likeliest cause.
        let size = |&edge: &usize| {
            let costs =
                layout.edges[edge].pieces().map(|unit| self.dispatch.model().units()[unit].cost);
            costs
                .chain(self.bounds[edge])
                .filter(|it| it.is_finite())
                .fold(0.0, |most, it| it.abs().max(most))
        };
        let edge =
            edge.or_else(|| (0..layout.edges.len()).max_by(|a, b| size(a).total_cmp(&size(b))));
        edge.map_or_else(|| "the network".to_owned(), |edge| layout.describe(edge))
    }

    pub(super) fn flow(&self, edge: usize, point: &Point) -> f64 {
        if let Some(&(port, share)) = self.layout.groups.members.get(&edge) {
            return share * self.flow(port, point);
        }
        match &self.layout.edges[edge] {
            super::layout::Edge { line: Some(line), .. } => point.flows[*line as usize],
            edge => point.values[edge.units()].iter().sum(),
        }
    }

    pub(super) fn state(&self, best: &Best) -> State {
        let network = self.layout.network();
        let flows = |edges: std::ops::Range<usize>| {
            edges.map(|edge| self.flow(edge, &best.point)).collect()
        };
        State {
            arcs: flows(0..network.declared_arcs().len()),
            supplies: flows(network.arc_count()..self.bounds.len()),
            angles: best.point.angles.clone(),
            size: best.proof.size,
        }
    }

    pub(super) fn optimum(&self, best: &Best) -> Optimum {
        let (value, bound, state) = (best.proof.value, best.proof.bound, self.state(best));
        let (limits, endless) = match &best.ray {
            None => (self.limits(&best.duals, &best.proof), Vec::new()),
            Some(ray) => {
                let grows = (0..state.arcs.len()).filter(|&arc| self.flow(arc, ray).abs() > 1e-7);
                (Vec::new(), grows.map(ArcId::new).collect())
            }
        };
        let prices = self.layout.groups.price_hubs(best.duals.nodes.clone());
        Optimum { value, bound, state, prices, limits, endless, overloads: best.overloads.clone() }
    }

    /// Answers each row on a copy of this run. Rows go in stretches of a fixed length, each row from the basis of the one before,
    /// so no answer depends on the threads.
    pub(super) fn each<R: Sync, T: Send>(
        &self,
        rows: &[R],
        answer: impl Fn(&mut Self, &R) -> Result<T, Halt> + Sync,
    ) -> Result<Vec<crate::Outcome<T, Conflict>>, Error> {
        use rayon::prelude::*;

        let settings = &self.layout.physics.solver.settings;
        settings.expect(rows.len() as u64);
        let stretch = |rows: &[R]| {
            let mut run = self.clone();
            let row = |row| {
                let found = answer(&mut run, row);
                let changed =
                    (0..self.bounds.len()).filter(|&edge| run.bounds[edge] != self.bounds[edge]);
                let restored = Vec::from_iter(changed)
                    .into_iter()
                    .try_for_each(|edge| run.set(edge, self.bounds[edge]));
                settings.advance(1);
                outcome(restored.and(found))
            };
            rows.iter().map(row).collect::<Result<Vec<_>, Error>>()
        };
        let stretches: Vec<_> = rows.par_chunks(64).map(stretch).collect::<Result<_, _>>()?;
        Ok(stretches.into_iter().flatten().collect())
    }
}
