//! Whether one sampled state is short, under physics.

use std::sync::OnceLock;

use portflow_power::Column;
use portflow_risk::{Judge, Offer, Short, Table};

use super::Stepper;
use crate::physics::run::{Best, Run};
use crate::physics::serve::Firm;
use crate::physics::{Error, Halt, Physics};
use crate::time::Aim;
use crate::{Scenario, Series};

/// A shortfall below this share of the largest flow is rounding.
const NEGLIGIBLE: f64 = 1e-8;

/// Makes judges for one network and series.
pub(crate) struct Judges<'a> {
    stepper: Stepper<'a>,
    table: &'a Table,
    /// Why a judge failed.
    fault: &'a OnceLock<Error>,
}

impl Physics<'_> {
    /// Lends `work` the judges of a series. It fails if any of them did.
    pub(crate) fn judging<T>(
        &self,
        series: &Series,
        table: &Table,
        work: impl Fn(&Judges<'_>) -> T,
    ) -> Result<T, Error> {
        let fault = OnceLock::new();
        let found = self.stepping(series, Aim::Serve, |stepper| {
            let mut judges = Judges { stepper, table, fault: &fault };
            // Every judge then starts with the grid factorised.
            _ = judges.is_short(0, &[]);
            work(&judges)
        })?;
        fault.into_inner().map_or(Ok(found), Err)
    }
}

impl Judges<'_> {
    pub(crate) fn another(&self) -> Box<dyn Judge + '_> {
        Box::new(Judges { stepper: self.stepper.clone(), ..*self })
    }

    /// Asks about a step with some edges out. It gives none if the bounds that must hold fail by themselves.
    fn ask<T>(
        &mut self,
        step: usize,
        out: &[u32],
        ask: impl FnOnce(&mut Run<'_>, &[Firm]) -> Result<T, Halt>,
    ) -> Result<Option<T>, portflow_risk::Halt> {
        let found = self.stepper.at(step, |run| {
            // A line cannot come back without a new factorisation, so it is lost in a copy.
            let has_line = out.iter().any(|&edge| run.layout.edges[edge as usize].line.is_some());
            let mut copy = has_line.then(|| run.clone());
            let run = copy.as_mut().unwrap_or(run);
            out.iter().try_for_each(|&edge| run.set(edge as usize, [0.0; 2]))?;
            let firms = run.relieve(&Scenario::default())?;
            ask(run, &firms)
        });
        match found {
            Ok(found) => Ok(Some(found)),
            Err(Halt::Infeasible(_)) => Ok(None),
            Err(Halt::Failed(error)) => {
                _ = self.fault.set(error);
                Err(portflow_risk::Halt)
            }
        }
    }
}

fn is_short(best: &Best) -> bool {
    best.amount() > NEGLIGIBLE * best.proof.size
}

impl Judge for Judges<'_> {
    fn judge(
        &mut self,
        step: usize,
        out: &[u32],
        offers: &mut [Offer],
    ) -> Result<Option<Short>, portflow_risk::Halt> {
        let found = self.ask(step, out, |run, firms| {
            run.offer(offers, |_| [0.0; 2]);
            let best = run.try_solve()?;
            let short = is_short(&best).then(|| run.diagnose(firms, &best));
            let values = match short {
                Some(_) if offers.is_empty() => run.clone().share(firms, &best)?,
                _ if offers.is_empty() => None,
                _ => run.use_stores(firms, &best, offers)?,
            };
            let values = values.as_ref().unwrap_or(&best.point.values);
            let missing = |firm: &Firm| (run.node_of(firm.edge), values[firm.relief].abs());
            let nodes = firms.iter().filter(|firm| firm.is_demand).map(missing);
            let nodes = nodes.filter(|it| it.1 > 0.01 * NEGLIGIBLE * best.proof.size);
            Ok(short.map(|short| Short { nodes: nodes.collect(), ..short }))
        })?;
        let Some(mut short) = found else { return Ok(Some(self.table.blocked(step))) };
        let network = self.stepper.physics.network;
        for lost in self.table.lost_demands(step, out) {
            let none = || Short { worth: vec![0.0; network.node_count()], ..Short::default() };
            short.get_or_insert_with(none).nodes.push(lost);
        }
        Ok(short)
    }

    fn is_short(&mut self, step: usize, out: &[u32]) -> Result<bool, portflow_risk::Halt> {
        Ok(self.table.lost_demands(step, out).next().is_some()
            || self.ask(step, out, |run, _| Ok(is_short(&run.try_solve()?)))? != Some(false))
    }
}

impl Run<'_> {
    fn node_of(&self, edge: usize) -> u32 {
        let network = self.layout.network();
        let node = match edge.checked_sub(network.arc_count()) {
            Some(position) => Some(self.layout.supplied[position]),
            None => network.arc(crate::ArcId::new(edge)).port().map(|port| port.node()),
        };
        node.expect("a firm part is a port or a supply").index() as u32
    }

    /// Lets the stores do what they offer, at the prices of a charge and of a discharge that `prices` gives each.
    fn offer(&mut self, offers: &[Offer], prices: impl Fn(usize) -> [f64; 2]) {
        for (position, offer) in offers.iter().enumerate() {
            let (units, [charge, discharge]) = (self.layout.store(position), prices(position));
            self.dispatch.set_unit(units.charge, Column::new(-offer.take, 0.0).costing(charge));
            self.dispatch
                .set_unit(units.discharge, Column::new(0.0, offer.give).costing(discharge));
        }
    }

    /// The worth of each node, and the arcs that hold the flow back.
    fn diagnose(&self, firms: &[Firm], best: &Best) -> Short {
        let network = self.layout.network();
        let worth =
            network.nodes().map(|node| best.duals.nodes[network.declared_node(node).index()]);
        let is_demand = |edge| firms.iter().any(|firm| firm.edge == edge && firm.is_demand);
        let limits = self.limits(&best.duals, &best.proof);
        let arcs = limits.iter().filter_map(|limit| Some(limit.arc()?.index()));
        Short {
            worth: worth.collect(),
            limits: arcs.filter(|&arc| !is_demand(arc)).map(|arc| arc as u32).collect(),
            ..Short::default()
        }
    }

    /// The values of the units once the shortfall is shared in proportion to demand, among the demands that can bear it at no
    /// loss. There are none if the lines do not allow that.
    fn share(mut self, firms: &[Firm], best: &Best) -> Result<Option<Vec<f64>>, Halt> {
        let is_alike = |it: &&Firm| it.is_demand && best.proof.unit_margins[it.relief].abs() < 1e-7;
        let alike: Vec<&Firm> = firms.iter().filter(is_alike).collect();
        if alike.len() < 2 {
            return Ok(None);
        }
        let missing: f64 = alike.iter().map(|firm| best.point.values[firm.relief].abs()).sum();
        let share = missing / alike.iter().map(|firm| firm.asked).sum::<f64>();
        for firm in alike {
            let most = -firm.sign * firm.asked * (share * (1.0 + 1e-9)).min(1.0);
            self.change(firm.relief, |it| it.within(most.min(0.0), most.max(0.0)));
        }
        Ok(match crate::physics::outcome(self.try_solve())? {
            crate::Outcome::Feasible(even) if best.proof.admits(even.proof.value) => {
                Some(even.point.values)
            }
            _ => None,
        })
    }

    /// With no more unserved than in `best`, discharges the least and then charges the most. It gives the values of the units.
    fn use_stores(
        &mut self,
        firms: &[Firm],
        best: &Best,
        offers: &mut [Offer],
    ) -> Result<Option<Vec<f64>>, Halt> {
        let layout = self.layout;
        let used = |values: &[f64], position: usize| {
            let units = layout.store(position);
            values[units.charge] + values[units.discharge]
        };
        let is_idle =
            |(at, it): (usize, &Offer)| it.take == 0.0 && used(&best.point.values, at) == 0.0;
        let mut values = None;
        if !offers.iter().enumerate().all(is_idle) {
            // A store's rank, from 0 to 1, is the share of the others that could last longer.
            let longer =
                |at: usize| offers.iter().filter(|it| it.endurance > offers[at].endurance).count();
            let rank = |at: usize| longer(at) as f64 / offers.len() as f64;
            self.offer(offers, |at| [0.01 * (1.0 + rank(at)), 1.0 + rank(at)]);
            for firm in firms.iter().filter(|firm| firm.is_demand) {
                let most = best.point.values[firm.relief];
                self.change(firm.relief, |it| {
                    it.within(most.min(0.0), most.max(0.0)).costing(4.0 * it.cost)
                });
            }
            let least = crate::physics::outcome(self.try_solve())?.into_result().ok();
            values = least.map(|least| least.point.values);
        }
        for (position, offer) in offers.iter_mut().enumerate() {
            offer.used = used(values.as_ref().unwrap_or(&best.point.values), position);
        }
        Ok(values)
    }
}
