//! Who goes short: first the least demand unserved, and then the least production stranded.

use portflow_power::{Column, Limit as Row};
use tracing::debug_span;

use super::layout::Purpose;
use super::run::{Best, Run};
use super::{Conflict, Halt, Limit, Optimum, Physics, Solved, rounded};
use crate::{Amount, ArcId, Direction, Outcome, Scenario, Shortfall, Unmet};

/// A flow that leaves the least demand unserved, and among those the least production stranded.
#[derive(Debug, Clone, PartialEq)]
pub struct Service {
    shortfall: Shortfall,
    short: Vec<Unmet>,
    stranded: Vec<Unmet>,
    optimum: Optimum,
}

impl Service {
    /// The totals, [rounded].
    pub fn shortfall(&self) -> &Shortfall {
        &self.shortfall
    }

    /// The demands that go short in this flow.
    pub fn short(&self) -> &[Unmet] {
        &self.short
    }

    /// The forced producers that fall short in this flow.
    pub fn stranded(&self) -> &[Unmet] {
        &self.stranded
    }

    /// The flow, with the demand unserved as its value, and the limits to blame for that.
    pub fn optimum(&self) -> &Optimum {
        &self.optimum
    }
}

/// A demand or a forced producer: the part of an edge's flow that may fall short, as far as zero.
#[derive(Debug, Clone, Copy)]
pub(super) struct Firm {
    pub(super) edge: usize,
    pub(super) is_demand: bool,
    /// The sign of the edge's flow.
    pub(super) sign: f64,
    pub(super) asked: f64,
    /// The upper bound of a port that was given a value. Otherwise it is infinite.
    pub(super) limit: f64,
    /// The unit by which it falls short.
    pub(super) relief: usize,
}

/// The two solves of a service.
pub(super) struct Served {
    pub(super) best: Best,
    pub(super) unserved: f64,
    pub(super) stranded: f64,
}

impl Served {
    pub(super) fn shortfall(&self, firms: &[Firm]) -> Shortfall {
        let demand = firms.iter().filter(|it| it.is_demand).map(|it| it.asked).sum();
        let [unserved, stranded] =
            [self.unserved, self.stranded].map(|it| rounded(it, self.best.proof.size));
        Shortfall { demand: rounded(demand, 1e-3 * demand), unserved, stranded }
    }
}

impl Physics<'_> {
    /// The least demand that must go unserved, and then the least forced production that must be stranded. Demands and scenarios
    /// are as for [`Solver::serve`](crate::Solver::serve).
    ///
    /// # Errors
    /// If the scenario names something unknown, and as for [every question](Physics).
    pub fn serve(&self, scenario: &Scenario) -> Solved<Service> {
        let _span = debug_span!("serve").entered();
        self.ask_securely(Purpose::Relief, |mut run| {
            let firms = run.relieve(scenario)?;
            let served = run.serve(&firms)?;
            let (network, best) = (self.network, &served.best);
            let unmet = |firm: &Firm| {
                let missing = rounded(best.point.values[firm.relief].abs(), best.proof.size);
                let supply = firm.edge.checked_sub(network.arc_count());
                let port = supply.is_none().then(|| ArcId::new(firm.edge));
                let node = port
                    .and_then(|arc| network.arc(arc).port())
                    .map(|port| network.declared_node(port.node()));
                let node = node.or_else(|| Some(run.layout.supplied[supply?]))?;
                let asked = rounded(firm.asked, 0.0);
                (missing > Amount::ZERO).then_some(Unmet { node, port, supply, asked, missing })
            };
            let list = |is_demand: bool, total: f64| -> Vec<Unmet> {
                firms
                    .iter()
                    .filter(|it| it.is_demand == is_demand && total > 0.0)
                    .filter_map(unmet)
                    .collect()
            };
            let mut optimum = Optimum { value: served.unserved, ..run.optimum(best) };
            let is_asked = |limit: &Limit| {
                let edge = limit.edge(network);
                let firm = firms.binary_search_by_key(&edge, |it| it.edge).map(|at| firms[at]);
                firm.is_ok_and(|firm| {
                    limit.bound.abs() == firm.asked
                        && (firm.is_demand || limit.is_upper != (firm.sign > 0.0))
                })
            };
            optimum.limits.retain(|limit| served.unserved > 0.0 && !is_asked(limit));
            let (short, stranded) = (list(true, served.unserved), list(false, served.stranded));
            Ok(Service { shortfall: served.shortfall(&firms), short, stranded, optimum })
        })
    }

    /// The totals of [`serve`](Self::serve) in each scenario. Each solve starts from the last.
    ///
    /// # Errors
    /// As for [`serve`](Self::serve).
    pub fn serve_batch(&self, scenarios: &[Scenario]) -> Solved<Vec<Outcome<Shortfall, Conflict>>> {
        self.ask_securely(Purpose::Relief, |run| {
            let row = |run: &mut Run<'_>, scenario: &Scenario| {
                let firms = run.relieve(scenario)?;
                Ok(run.serve(&firms)?.shortfall(&firms))
            };
            Ok(run.each(scenarios, row)?)
        })
    }
}

impl Best {
    /// The value of an objective that sums flows and is never negative. It is 0 where the duals prove no more than rounding.
    pub(super) fn amount(&self) -> f64 {
        if self.proof.bound <= 1e-10 * self.proof.size { 0.0 } else { self.proof.value }
    }
}

impl Run<'_> {
    /// Sets up a scenario in which each unit of demand unserved costs 1, and gives its firm parts, ascending.
    pub(super) fn relieve(&mut self, scenario: &Scenario) -> Result<Vec<Firm>, Halt> {
        self.set_ranges(scenario)?;
        let (network, given) = (self.layout.network(), self.given(&scenario.assignment)?);
        let ports = network.ports().map(|port| (port.arc().id().index(), Some(port.direction())));
        let mut firms = Vec::new();
        for (edge, direction) in
            ports.chain((network.arc_count()..self.bounds.len()).map(|edge| (edge, None)))
        {
            let (relief, mut limit) = (self.layout.edges[edge].pieces().end, f64::INFINITY);
            self.change(relief, |_| Column::new(0.0, 0.0));
            if let Ok(at) = given.binary_search_by_key(&edge, |it| it.0) {
                let (value, upper) = (given[at].1, self.bounds[edge][1]);
                if direction == Some(Direction::Both) || value < 0.0 || upper < 0.0 {
                    self.pin_edge(edge, value)?;
                    continue;
                }
                self.set(edge, [value; 2])?;
                limit = upper;
            }
            let (is_demand, sign, asked) = match (direction, self.bounds[edge]) {
                (Some(Direction::Out), [lower, _]) if lower > 0.0 => (true, 1.0, lower),
                (Some(Direction::In) | None, [lower, _]) if lower > 0.0 => (false, 1.0, lower),
                (None, [_, upper]) if upper < 0.0 => (true, -1.0, -upper),
                _ => continue,
            };
            let column = match sign > 0.0 {
                true => Column::new(-asked, asked.min(limit) - asked),
                false => Column::new(0.0, asked),
            };
            self.change(relief, |_| {
                if is_demand { column.costing(-sign) } else { column.last_resort() }
            });
            firms.push(Firm { edge, is_demand, sign, asked, limit, relief });
        }
        Ok(firms)
    }

    /// Solves a [relieved](Self::relieve) run. The duals are those of the demand unserved.
    pub(super) fn serve(&mut self, firms: &[Firm]) -> Result<Served, Halt> {
        let mut best = self.try_solve()?;
        let unserved = best.amount();
        let reliefs = |is_demand: bool| firms.iter().filter(move |it| it.is_demand == is_demand);
        let mut stranded: f64 = reliefs(false).map(|it| best.point.values[it.relief].abs()).sum();
        if stranded > 1e-10 * best.proof.size {
            let mut second = self.clone();
            reliefs(true).for_each(|firm| second.change(firm.relief, |it| it.costing(0.0)));
            reliefs(false).for_each(|firm| {
                second.change(firm.relief, |_| {
                    self.dispatch.model().units()[firm.relief].costing(-firm.sign)
                })
            });
            let most = best.proof.value.max(0.0) + 1e-12 * best.proof.size;
            let terms = reliefs(true).map(|firm| (firm.relief, -firm.sign));
            second.dispatch.add_limit(Row::new(f64::NEG_INFINITY, most).on_units(terms));
            let least = second.try_solve()?;
            stranded = least.amount();
            (best.point, best.burns) = (least.point, least.burns);
        } else {
            stranded = 0.0;
        }
        self.record(&best);
        Ok(Served { best, unserved, stranded })
    }
}
