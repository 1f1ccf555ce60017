//! What to build at least cost.

mod obstacle;
mod result;

use std::any::Any;
use std::io::{self, Write};

use std::sync::Arc;

use portflow::{
    Amount, BuildQuery, Element, Expansion, Field, Interval, Network, RouteQuery, Series, Widening,
    has_demand,
};

use super::prelude::*;
use super::route::{Demands, ONE_COMMODITY};
use crate::request::Steps;
use crate::text::{counted, exact_arc_name, in_full, node_name, number};

options! {
    /// The cheapest widening that meets the demands, with a proven bound. It is infeasible if no widening can.
    pub struct Build {
        /// Demands that each have an origin and a destination, in place of the network's own.
        demands: Option<Demands>,
        /// Multiplies those demands.
        scale: Option<Amount>,
        /// Lets an arc's two directions share it among those demands.
        shared: bool,
        /// The steps of time, in each of which every demand must be served.
        steps: Steps,
        /// With 1, the demands must also be met after any one arc's loss.
        survive: Option<usize>,
        /// Arcs that are never lost, each by its name, its ends or `#INDEX`, or a list as `@FILE`.
        reliable: Vec<String>,
        /// Obeys reactances, efficiencies and stores.
        physics: bool,
        /// Adds the cost of running.
        operating: bool,
        /// The share by which the bound may differ from the cost.
        gap: Option<Amount>,
        /// Reads all that the files say, because the widened network is to be written.
        write: bool,
    }
}

const FIELDS: &[Field] = &[
    Field::BuildCost,
    Field::BuildLimit,
    Field::BuildGain,
    Field::BuildBackGain,
    Field::BuildFrom,
    Field::BuildEnergy,
    Field::Reliable,
];

impl Question for Build {
    fn needs(&self) -> Needs {
        let costs = match (self.operating, self.write) {
            (true, _) => Costs::Required,
            (_, true) => Costs::IfReadable,
            _ => Costs::Ignored,
        };
        let needs = match self.demands {
            Some(_) => Needs { saved: ONE_COMMODITY, ..Needs::new(Purpose::Links, costs) },
            None => Needs::new(Purpose::Supplies, costs),
        };
        self.steps.needs(Needs { attributes: self.write, ..needs })
    }

    fn scope(&self) -> Scope {
        let holds = self.steps.ties(self.physics && self.steps.are_given(), true);
        Scope {
            physics: self.physics,
            obeys: FIELDS,
            holds,
            ..Scope::of(Subject::Building).serving(true)
        }
    }

    fn forms(&self, asker: &Asker) -> Asked<&'static [Form]> {
        let has_steps = self.steps.are_given();
        refuse(asker.spelt(match (self.survive, &self.demands) {
            (None, _) if !self.reliable.is_empty() => {
                "[reliable] exempts an arc from being lost, so it needs [survive 1]"
            }
            (Some(2..), _) => "a widening is sought for one loss at a time, so [survive] must be 1",
            (_, Some(_)) if has_steps => {
                "[demands] is one matrix of traffic, and cannot go with [series] or [snapshots]"
            }
            (_, Some(_)) if self.physics => {
                "routes are chosen freely, so [demands] cannot go with [physics]"
            }
            (_, None) if self.shared || self.scale.is_some() => {
                "[shared] and [scale] are about traffic, so they need [demands FILE]"
            }
            _ => return Ok(Form::MAP),
        }))
    }

    fn exempted(&self) -> &[String] {
        &self.reliable
    }

    fn answer(&self, asker: &Asker, parts: &[Part]) -> Asked<Answer> {
        let part = Part::only(parts)?;
        let network = &as_edited(
            if self.demands.is_some() { part.links()? } else { part.graph()? },
            &part.facts.edited,
        );
        let series = self.steps.are_given().then(|| self.steps.read(part, asker)).transpose()?;
        let query = match &self.demands {
            Some(demands) => {
                let traffic = RouteQuery::default()
                    .demands(demands.among(network, asker)?)
                    .zones(part.facts.zones.iter().copied());
                BuildQuery::routing(
                    self.scale.iter().cloned().fold(traffic.shared(self.shared), RouteQuery::scale),
                )
            }
            None => {
                if !has_demand(network) && series.is_none() {
                    asker.expect_nothing("there is no demand to build for: give the nodes some, use [supplies], or give [demands FILE]")?;
                }
                series.clone().map_or_else(BuildQuery::serving, BuildQuery::over)
            }
        };
        if !network.has_field(Field::BuildCost) {
            asker.warn("nothing has a `build_cost`, so nothing can be widened");
        }
        if self.physics && network.arcs().any(is_unbuilt_line) {
            asker.note("a line that starts with no capacity ties its angles even if none is built; a plan without that line may be cheaper");
        }
        let query = query
            .surviving(self.survive == Some(1))
            .operating(self.operating)
            .physics(self.physics);
        let query = self.gap.iter().cloned().fold(query, BuildQuery::gap);
        let plan = asker.solver.build(network, &query)?.into_result();
        let plan =
            plan.map_err(|proof| obstacle::refuted(asker, network, series.as_ref(), &proof))?;
        if !plan.is_within_gap() {
            asker.warn("the gap is still open: a cheaper widening may exist, as far as the bound");
        }
        if plan
            .operation()
            .is_some_and(|it| !it.burning_arcs().is_empty() || !it.burning_stores().is_empty())
        {
            asker.warn("a lossy arc or store runs both ways at once to burn a surplus, so the cost is only a bound");
        }
        let varying = series
            .iter()
            .filter(|_| self.write)
            .flat_map(Series::varying_bounds)
            .collect::<Vec<_>>();
        if plan.widenings().iter().any(|it| varying.binary_search(&it.element()).is_ok()) {
            asker.warn("the series sets the bounds of something that was widened, and only the network is written");
        }
        let widened = Part::new(part.name.clone(), plan.network().clone());
        let built = Built { network: network.clone(), plan, goal: self.goal(series.as_ref()) };
        let answer = Answer::new(built).about(network).giving(widened);
        Ok(if series.is_some() { self.steps.finish(part, answer) } else { answer })
    }
}

/// An arc that was closed stays closed, and one that was set is widened from there.
fn as_edited(network: &Arc<Network>, edited: &[Element]) -> Arc<Network> {
    let mut network = network.clone();
    for element in edited {
        let &Element::Arc(arc) = element else { continue };
        let changed = Arc::make_mut(&mut network);
        changed.set_field(arc, Field::BuildFrom, None);
        if *changed.arc(arc).bounds() == Interval::ZERO {
            changed.set_field(arc, Field::BuildCost, None);
        }
    }
    network
}

fn is_unbuilt_line(arc: portflow::Arc<'_>) -> bool {
    let is_empty =
        arc.field(Field::BuildFrom).map_or(*arc.bounds() == Interval::ZERO, Amount::is_zero);
    is_empty && arc.field(Field::Reactance).is_some() && arc.field(Field::BuildCost).is_some()
}

impl Build {
    /// What the widened network does.
    fn goal(&self, series: Option<&Series>) -> String {
        let does =
            if self.demands.is_some() { "the demands fit" } else { "every demand is served" };
        let steps = series.map(|it| format!(" in each of {}", counted(it.steps(), "step")));
        let losses = if self.survive == Some(1) { ", also after any one arc's loss" } else { "" };
        format!("{does}{}{losses}", steps.unwrap_or_default())
    }
}

struct Built {
    network: Arc<Network>,
    plan: Expansion,
    goal: String,
}

/// An arc or a supply, as a person knows it.
fn element_name(
    network: &Network,
    supplies: &[(portflow::NodeId, portflow::Supply)],
    element: Element,
) -> String {
    match element {
        Element::Arc(arc) => exact_arc_name(network, network.arc(arc)),
        Element::Supply(position) => {
            let (node, supply) = &supplies[position];
            format!("{} at {}", supply.name().unwrap_or("the supply"), node_name(network, *node))
        }
        _ => element.label(network),
    }
}

impl Found for Built {
    fn text(&self, page: &mut Page<'_>) -> io::Result<()> {
        let (plan, cost) = (&self.plan, self.plan.cost());
        // Enough digits to tell a cost from its bound.
        let money = |amount: &Amount| match portflow::physics::rounded(amount.to_f64(), 0.0) {
            short if short == *amount || (plan.is_exact() && cost == *plan.bound()) => {
                in_full(amount)
            }
            short => format!("~{}", in_full(&short)),
        };
        match (cost == *plan.bound(), plan.is_within_gap()) {
            (true, _) => writeln!(page, "cost: {}, the least possible", money(&cost)),
            (_, true) => writeln!(
                page,
                "cost: {}; no widening costs less than {}",
                money(&cost),
                money(plan.bound())
            ),
            _ => writeln!(
                page,
                "cost: {}; no widening costs less than {} (the gap is open)",
                money(&cost),
                money(plan.bound())
            ),
        }?;
        if let Some(running) = plan.operating_cost() {
            writeln!(
                page,
                "{} for building, and {} for running",
                money(&(&cost - running)),
                money(running)
            )?;
        }
        match plan.widenings().len() {
            0 => writeln!(page, "with nothing built, {}", self.goal),
            count => writeln!(page, "with {}, {}", counted(count, "widening"), self.goal),
        }?;
        let (mut dearest, supplies): (Vec<_>, Vec<_>) =
            (plan.widenings().iter().collect(), self.network.separate_supplies().collect());
        dearest.sort_by(|a, b| b.cost().cmp(a.cost()));
        let line = |it: &Widening| {
            format!(
                "{} : {} more, for {}",
                element_name(&self.network, &supplies, it.element()),
                number(it.amount()),
                number(it.cost())
            )
        };
        page.section("what to build, dearest first", dearest.into_iter().map(line))
    }

    fn result(&self) -> impl Forms {
        result::BuildResult::new(&self.network, &self.plan)
    }

    fn inner(&self) -> &dyn Any {
        &self.plan
    }
}
