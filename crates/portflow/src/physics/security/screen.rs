//! The flows of one fixed dispatch, and the overloads after each line's loss.

use std::collections::BTreeMap;

use portflow_power::{Column, Point};
use tracing::debug_span;

use super::screened::{MARGIN, rank};
use super::{Island, Loading, Loss, LossPair, Screened, Security, Watch, balance, largest, rating};
use crate::physics::layout::{EVERYTHING, Purpose};
use crate::physics::run::Run;
use crate::physics::{Error, Halt, Physics, Solved, verify};
use crate::{Amount, Element, Field, NodeId, Scenario};

/// The most nodes that are listed of one island.
const MOST_NAMED: usize = 50;

/// What to screen. By default it is the network's own dispatch, after each single loss.
///
/// In that dispatch, each supply, port and controllable arc has its [set point](Field::SetPoint), or else the value nearest to
/// zero that its bounds allow. Each island's [reference](Field::Reference), or else its first node, takes up the imbalance.
#[derive(Debug, Clone, PartialEq)]
pub struct Screening {
    security: Security,
    limit: f64,
    is_cheapest: bool,
    values: BTreeMap<Element, f64>,
    pub(super) bounded: Vec<Element>,
    pub(super) pairs: Option<usize>,
}

impl Default for Screening {
    fn default() -> Self {
        let (security, is_cheapest, values, bounded, pairs) = Default::default();
        Self { security, limit: 1.0, is_cheapest, values, bounded, pairs }
    }
}

impl Screening {
    /// Chooses the losses, the lines and their ratings. Only monitored lines count as overloaded with nothing lost, too.
    #[must_use]
    pub fn security(self, security: Security) -> Self {
        Self { security, ..self }
    }

    /// A line is overloaded if its loading is above this by more than 1e-6. The default is 1.
    #[must_use]
    pub fn limit(self, limit: f64) -> Self {
        Self { limit, ..self }
    }

    /// Takes the cheapest dispatch in place of the network's own. Ports that were [added](crate::Arc::is_added) take no part in it.
    #[must_use]
    pub fn cheapest(self) -> Self {
        Self { is_cheapest: true, ..self }
    }

    /// Gives some supplies, ports and controllable arcs other values. A value for a line is ignored.
    #[must_use]
    pub fn values(mut self, values: impl IntoIterator<Item = (Element, f64)>) -> Self {
        self.values.extend(values);
        self
    }

    /// Moves the values of these into their bounds. Otherwise a set point holds wherever it lies.
    #[must_use]
    pub fn within_bounds(mut self, elements: impl IntoIterator<Item = Element>) -> Self {
        self.bounded.extend(elements);
        self
    }

    /// Also finds this many pairs of losses with the greatest loading.
    #[must_use]
    pub fn pairs(self, most: usize) -> Self {
        Self { pairs: Some(most), ..self }
    }
}

impl Physics<'_> {
    /// The flows of one dispatch, and the overloads after each line's loss. Nothing is redispatched. Only the
    /// [cheapest](Screening::cheapest) dispatch can be infeasible.
    ///
    /// ```
    /// use portflow::physics::Screening;
    /// use portflow::{Field, Network, Solver};
    ///
    /// let mut builder = Network::builder();
    /// for _ in 0..2 {
    ///     let line = builder.arc("plant", "town", -10..=10);
    ///     builder.field(line, Field::Reactance, 1);
    /// }
    /// builder.supply("town", -15..=-15);
    /// let (network, solver) = (builder.build()?, Solver::new());
    /// let screened = solver.physics(&network).screen(&Screening::default())?.into_result()?.into_found();
    /// let worst = screened.losses()[0].worst().expect("one line cannot carry it all");
    /// assert!(screened.overloaded().is_empty() && (worst.loading() - 1.5).abs() < 1e-9);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// If a list names an arc that is no line, a number is out of range, and as for [every question](Physics).
    pub fn screen(&self, screening: &Screening) -> Solved<Screened> {
        let _span = debug_span!("screen").entered();
        self.screen_showing(screening, true)
    }

    pub(super) fn screen_showing(&self, screening: &Screening, progress: bool) -> Solved<Screened> {
        if !(screening.limit >= 0.0 && screening.limit.is_finite()) {
            return Err(Error::Setting("the limit on loading must be finite and not negative"));
        }
        let unchanged = [Scenario::default()];
        let purpose =
            if screening.is_cheapest { Purpose::Costs(&unchanged) } else { Purpose::Flows };
        self.ask(purpose, |mut run| {
            let watch = run.watch(&screening.security)?;
            let values = run.dispatched(screening)?;
            let mut screened = run.power_flow(watch, &values, screening)?;
            let found = run.screen_losses(&mut screened, screening.pairs, progress);
            found.map_err(|error| run.refusal(&error))?;
            Ok(screened)
        })
    }
}

impl Run<'_> {
    /// Fixes the bounds of all but lines, ports and the arcs of groups, before any is set.
    pub(in crate::physics) fn hold(&mut self, base: &Screened) -> Result<(), Error> {
        let (layout, network) = (self.layout, self.layout.network());
        if (base.values.len(), base.angles.len())
            != (self.bounds.len(), network.declared_nodes().len())
        {
            return Err(Error::Setting("the dispatch to hold is of another network"));
        }
        let stays_free =
            |arc: crate::Arc<'_>| arc.port().is_some() || arc.is_added() || arc.is_auxiliary();
        let is_free = network.arcs().map(stays_free).chain(std::iter::repeat(false));
        for (index, (edge, is_free)) in layout.edges.iter().zip(is_free).enumerate() {
            if !is_free && edge.line.is_none() && self.bounds[index] != [0.0; 2] {
                // At just zero an arc would be switched out, and its fixed loss with it.
                let is_idle = base.values[index] == 0.0 && edge.fixed_loss.is_some();
                self.bounds[index] = [if is_idle { 1e-100 } else { base.values[index] }; 2];
            }
        }
        for &(node, amount) in &base.references {
            self.dispatch.add_unit(Column::new(amount, amount), [(node.index(), 1.0)]);
        }
        Ok(())
    }

    /// The value of each edge. That of a line means nothing.
    fn dispatched(&mut self, screening: &Screening) -> Result<Vec<f64>, Halt> {
        let network = self.layout.network();
        let mut values: Vec<f64> = if screening.is_cheapest {
            for port in network.ports().map(|port| port.arc()).filter(|arc| arc.is_added()) {
                let [lower, upper] = self.bounds[port.id().index()];
                self.set(port.id().index(), [0f64.clamp(lower, upper); 2])?;
            }
            let best = self.solve()?;
            if best.ray.is_some() {
                return Err(Error::Setting(
                    "the cost falls without end, so no dispatch is cheapest",
                )
                .into());
            }
            (0..self.bounds.len()).map(|edge| self.flow(edge, &best.point)).collect()
        } else {
            let float = |value: Option<&Amount>| value.map(Amount::to_f64);
            let arcs = network.arcs().map(|arc| float(arc.field(Field::SetPoint)));
            let supplies = network.separate_supplies().map(|it| float(it.1.field(Field::SetPoint)));
            let points = arcs.chain(supplies).zip(&self.bounds);
            points
                .map(|(point, &[lower, upper])| point.unwrap_or(0f64.clamp(lower, upper)))
                .collect()
        };
        let edge = |element: Element| match element {
            Element::Arc(arc) if arc.index() < network.arc_count() => Ok(arc.index()),
            Element::Supply(at) if at < self.layout.supplied.len() => Ok(network.arc_count() + at),
            _ => Err(crate::Error::UnknownId),
        };
        for (&element, &value) in &screening.values {
            values[edge(element)?] = value;
        }
        let closed = (0..network.arc_count()).filter(|&arc| self.bounds[arc] == [0.0; 2]);
        for edge in screening.bounded.iter().map(|&it| edge(it)).chain(closed.map(Ok)) {
            let edge = edge?;
            values[edge] = values[edge].clamp(self.bounds[edge][0], self.bounds[edge][1]);
        }
        match values.iter().position(|value| value.is_nan() || value.abs() > 1e100) {
            Some(edge) => Err(self.fault(edge, "needs a finite set point").into()),
            None => Ok(values),
        }
    }

    /// The verified state with nothing lost. The run has no bounds left after this.
    fn power_flow(
        &mut self,
        watch: Watch,
        values: &[f64],
        screening: &Screening,
    ) -> Result<Screened, Error> {
        let (layout, grid, mut point) = (self.layout, watch.outages.grid(), Point::default());
        point.values = vec![0.0; self.dispatch.model().units().len()];
        for (edge, &value) in layout.edges.iter().zip(values) {
            for unit in edge.pieces() {
                let [start, end] = layout.spans[unit];
                point.values[unit] = value.clamp(start, end) - 0f64.clamp(start, end);
            }
            if let Some(unit) = edge.fixed_loss {
                point.values[unit as usize] = self.dispatch.model().units()[unit as usize].lower;
            }
        }
        let (references, mut injections) = (self.references(grid), self.injections(&point.values));
        let amounts = balance(grid, &references, &mut injections);
        let state = grid.flow(&injections);
        (point.flows, point.angles) = (state.flows, state.angles);

        let free = Column::new(f64::NEG_INFINITY, f64::INFINITY);
        (0..point.values.len()).for_each(|unit| self.dispatch.set_unit(unit, free));
        (0..point.flows.len())
            .for_each(|line| self.dispatch.set_rating(line, free.lower, free.upper));
        let limits = 0..self.dispatch.model().limits().len();
        limits.for_each(|limit| self.dispatch.set_limit(limit, free.lower, free.upper));
        references.iter().for_each(|&node| _ = self.dispatch.add_unit(free, [(node, 1.0)]));
        point.values.extend(&amounts);
        let size = verify::point(self.dispatch.model(), &point, None, layout.least_size)
            .map_err(|flaw| Error::BadlyScaled(self.describe(flaw)))?;

        let arcs = 0..layout.network().declared_arcs().len();
        let (mut loadings, mut overloaded) = (vec![None; arcs.len()], Vec::new());
        let noise = 1e-12 * largest(&point.flows);
        for (line, (&arc, &flow)) in watch.arcs.iter().zip(&point.flows).enumerate() {
            let bound = rating(self.bounds[arc.index()])[usize::from(flow > 0.0)];
            let loading = if flow.abs() <= noise { 0.0 } else { (flow / bound).abs() };
            loadings[arc.index()] =
                (bound.is_finite() && !grid.lines()[line].is_out).then_some(loading);
            if loading > screening.limit + MARGIN && watch.ratings[line] != EVERYTHING {
                overloaded.push(Loading { arc, flow, loading });
            }
        }
        overloaded.sort_by_key(rank);
        let angle = |node: usize| point.angles[node] - point.angles[references[grid.island(node)]];
        let taken = references.iter().zip(amounts).filter(|it| it.1.abs() > 1e-10 * size);
        Ok(Screened {
            flows: arcs.map(|arc| self.flow(arc, &point)).collect(),
            angles: (0..grid.node_count()).map(angle).collect(),
            references: taken.map(|(&node, amount)| (NodeId::new(node), amount)).collect(),
            losses: Vec::new(),
            pairs: None,
            limit: screening.limit,
            emergency: screening.security.emergency,
            loadings,
            overloaded,
            size,
            values: values.to_vec(),
            injections,
            watch,
        })
    }

    fn screen_losses(
        &self,
        screened: &mut Screened,
        pairs: Option<usize>,
        progress: bool,
    ) -> Result<(), portflow_power::Error> {
        let Watch { outages, arcs, ratings } = &screened.watch;
        let settings = &self.layout.physics.solver.settings;
        let passes = u64::from(progress) * (1 + u64::from(pairs.is_some()));
        settings.expect(passes * outages.meshed().len() as u64);
        let advance = |count: usize| settings.advance(u64::from(progress) * count as u64);
        let flows: Vec<f64> = arcs.iter().map(|arc| screened.flows[arc.index()]).collect();
        let loading = |it: portflow_power::Loading| {
            let is_barred = ratings[it.line][usize::from(it.flow > 0.0)] == 0.0 && it.loading > 1.0;
            let loading = if is_barred { f64::INFINITY } else { it.loading };
            Loading { arc: arcs[it.line], flow: it.flow, loading }
        };

        let found =
            outages.screen(&flows, ratings, screened.limit + MARGIN, &self.stop, &advance)?;
        let meshed = outages.meshed().iter().zip(found).map(|(outage, it)| Loss {
            arc: arcs[outage.line],
            overloads: it.overloads,
            worst: it.worst.map(loading),
            added: it.added.map(loading),
            island: None,
        });
        let pieces = outages.grid().cut_off_by_each(outages.bridges(), MOST_NAMED);
        let bridges = outages.bridges().iter().zip(pieces).map(|(&line, piece)| {
            let island = Island {
                nodes: piece.nodes.into_iter().map(NodeId::new).collect(),
                size: piece.size,
                imbalance: if piece.holds_from { flows[line] } else { -flows[line] },
            };
            Loss { arc: arcs[line], overloads: 0, worst: None, added: None, island: Some(island) }
        });
        screened.losses = meshed.chain(bridges).collect();
        screened.losses.sort_by_key(|loss| loss.arc);

        if let Some(most) = pairs {
            // The worst pair decides whether the dispatch is secure, so one is always found.
            let found = outages.worst_pairs(
                &screened.injections,
                ratings,
                most.max(1),
                &self.stop,
                &advance,
            )?;
            let pairs = found.pairs.into_iter().map(|pair| LossPair {
                arcs: pair.outages.map(|outage| arcs[outage.line]),
                worst: loading(pair.worst),
            });
            screened.pairs = Some((pairs.collect(), found.islanding));
        }
        Ok(())
    }
}
