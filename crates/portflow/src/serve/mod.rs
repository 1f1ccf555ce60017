//! Who goes short, when not every demand can be served.

mod answer;
mod growth;
mod outages;
mod relief;
mod scenario;
mod terms;

use portflow_graph::{ArcId, Network};
use portflow_number::{Amount, Direction};
use portflow_typing::Outcome;
use rayon::prelude::*;
use tracing::debug_span;

pub use answer::{Growth, Service, Shortfall, Unmet};
#[cfg(feature = "physics")]
pub(crate) use outages::severity;
pub use scenario::Scenario;

use crate::outages::feasible;
use crate::{Batch, Cut, Error, Solved, Solver};
use relief::Relief;
use terms::{Need, Terms};

/// Whether a network has a demand: a supply range wholly below zero, or an `out` port with a positive lower bound.
pub fn has_demand(network: &Network) -> bool {
    let is_demand = |direction: Option<Direction>, range: &_| {
        Terms::of_range(direction, range).firm.is_some_and(|firm| firm.need == Need::Demand)
    };
    network.ports().any(|port| is_demand(Some(port.direction()), port.arc().bounds()))
        || network.separate_supplies().any(|(_, supply)| is_demand(None, supply.range()))
}

impl Solver {
    /// The least demand that must go unserved and the least forced production that must be stranded, with one flow that
    /// attains both.
    ///
    /// A [demand](has_demand) may fall short as far as zero. So may forced production: a supply range wholly above zero, or
    /// an `in` port with a positive lower bound. The outcome is infeasible only if the other bounds fail by themselves.
    ///
    /// ```
    /// use portflow::{Network, Scenario, Solver};
    ///
    /// let mut builder = Network::builder();
    /// builder.supply("plant", 0..=100);
    /// builder.supply("town", -40..=-40);
    /// builder.arc("plant", "town", -25..=25);
    /// let service = Solver::new().serve(&builder.build()?, &Scenario::default())?.into_result()?;
    /// assert_eq!(service.shortfall().unserved(), &15.into());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// If the scenario names an unknown port, arc or supply, or the numbers are past a limit.
    pub fn serve(&self, network: &Network, scenario: &Scenario) -> Solved<Service> {
        let _span = debug_span!("serve").entered();
        let relief = Relief::new(network, std::slice::from_ref(scenario))?;
        let state = feasible!(relief.state(scenario)?);
        let mut optimum = relief.circuit.optimum(&relief.scale, &self.settings);
        let Some(totals) = optimum.solve(&state.bounds)? else { return relief.infeasible(&state) };

        let (mut flows, starved) = (optimum.flows(), optimum.starved());
        let (mut unmet, mut demand_behind_cut) = ([Vec::new(), Vec::new()], Amount::ZERO);
        for (site, firm) in relief.firms(&state) {
            let met = flows[site.firm_edge(firm)].clone();
            if met != firm.asked {
                unmet[firm.need as usize].push(Unmet {
                    node: network.declared_node(site.node),
                    port: site.direction.map(|_| ArcId::new(site.edge)),
                    supply: site.edge.checked_sub(network.arc_count()),
                    asked: firm.asked.clone(),
                    missing: &firm.asked - &met,
                });
            }
            if firm.need == Need::Demand && starved[site.node.index()] {
                demand_behind_cut += &firm.asked;
            }
            flows[site.edge] += site.signed(firm, met);
        }
        let nodes = relief.sites[network.ports().len()..].iter().map(|site| site.node);
        let supplies = nodes.zip(flows.split_off(network.arc_count())).collect();
        let [short, stranded] = unmet;
        Ok(Outcome::Feasible(Service {
            shortfall: relief.shortfall(&state, &totals, &[]),
            cut: Cut::round(network, relief.circuit.ends(), &starved),
            arcs: flows,
            short,
            stranded,
            supplies,
            demand_behind_cut,
        }))
    }

    /// The totals of [`serve`](Self::serve) in each scenario, or a witness where the other bounds fail. Each solve
    /// starts from the last, so neighbouring scenarios should be alike.
    ///
    /// # Errors
    /// If a scenario names an unknown port, arc or supply, or the numbers are past a limit.
    pub fn serve_batch(&self, network: &Network, scenarios: &[Scenario]) -> Batch<Shortfall> {
        /// A run of this many pays for its first solve, which starts from nothing.
        const RUN: usize = 32;

        let _span = debug_span!("serve", scenarios = scenarios.len()).entered();
        let relief = Relief::new(network, scenarios)?;
        self.settings.expect(scenarios.len() as u64);
        let run = |scenarios: &[Scenario]| {
            let mut optimum = relief.circuit.optimum(&relief.scale, &self.settings);
            let row = |scenario| {
                self.settings.advance(1);
                let state = feasible!(relief.state(scenario)?);
                let Some(totals) = optimum.solve(&state.bounds)? else {
                    return relief.infeasible(&state);
                };
                Ok(Outcome::Feasible(relief.shortfall(&state, &totals, &[])))
            };
            scenarios.iter().map(row).collect::<Result<Vec<_>, Error>>()
        };
        let length = scenarios.len().div_ceil(rayon::current_num_threads()).max(RUN);
        let runs: Vec<_> = scenarios.par_chunks(length).map(run).collect::<Result<_, _>>()?;
        Ok(runs.into_iter().flatten().collect())
    }
}
