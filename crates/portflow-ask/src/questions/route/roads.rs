//! Traffic in equilibrium, or at the system optimum.

use std::any::Any;
use std::io::{self, Write};
use std::sync::Arc;

use portflow::{Amount, Delivery, Equilibrium, Field, Network, Objective, RoadUse, RouteChoice};

use super::losses::Studied;
use super::result::{RoadsResult, amount};
use super::text::{self, float};
use super::{Aim, Route, warn_of_gap};
use crate::questions::prelude::*;
use crate::text::{arc_along, percent};

impl Route {
    pub(super) fn roads(&self, asker: &Asker, part: &Part) -> Asked<Answer> {
        let (network, solver) = (part.links()?, &asker.solver);
        let is_centroid = |&node: &_| {
            network
                .attribute(node, "node_type")
                .is_some_and(|it| it.eq_ignore_ascii_case("centroid"))
        };
        let query = self
            .query(asker, part, Objective::default())?
            .zones(network.declared_nodes().filter(is_centroid));
        for (field, weight) in
            [(Field::Toll, &self.toll_weight), (Field::Length, &self.length_weight)]
        {
            let is_stated =
                network.arcs().any(|arc| arc.field(field).is_some_and(|it| !it.is_zero()));
            match weight {
                Some(weight) if !weight.is_zero() && !network.has_field(field) => {
                    asker.warn(format_args!(
                        "no arc has a `{field}`, so its weight changes nothing"
                    ));
                }
                None if is_stated && field == Field::Toll => {
                    asker.note(asker.spelt("tolls do not count; [toll_weight] says how much time a unit of toll is worth"));
                }
                _ => {}
            }
        }
        if network
            .declared_nodes()
            .any(|node| network.node_capacity(node).is_some_and(Amount::is_positive))
        {
            asker.warn("in an equilibrium a node's capacity is no limit and causes no delay");
        }
        let weight = |weight: &Option<Amount>| weight.as_ref().map_or(0.0, Amount::to_f64);
        let choice = if self.objective == Aim::System {
            RouteChoice::planned()
        } else {
            RouteChoice::selfish()
        };
        let choice = choice
            .toll_weight(weight(&self.toll_weight))
            .length_weight(weight(&self.length_weight));
        let outcome = match self.losses(network)? {
            Some(losses) => solver
                .equilibrium_losses(network, &query, &choice, &losses)?
                .map(Studied::WithLosses),
            None => solver.equilibrium(network, &query, &choice)?.map(Studied::Intact),
        };
        let studied = self.routed(asker, network, outcome)?;
        warn_of_gap(asker, studied.intact().is_within_gap());
        let is_yes = self.verdict(asker, &studied, true)?;
        let found = Assigned {
            network: network.clone(),
            aim: self.objective,
            studied,
            is_value_only: self.value_only,
        };
        Ok(Answer::new(found).about(network).yes_if(is_yes))
    }
}

struct Assigned {
    network: Arc<Network>,
    aim: Aim,
    studied: Studied<Equilibrium>,
    is_value_only: bool,
}

impl Assigned {
    fn summary(&self, page: &mut Page<'_>) -> io::Result<()> {
        let traffic = self.studied.intact();
        let (total, value, bound) = (traffic.total_time(), traffic.value(), traffic.bound());
        let open = if traffic.is_within_gap() { "" } else { " (the gap is open)" };
        if self.aim == Aim::System {
            writeln!(
                page,
                "total time: {}; no routes have less than {}{open}",
                float(total),
                float(bound)
            )?;
        } else {
            writeln!(page, "total time: {}, in equilibrium", float(total))?;
            writeln!(
                page,
                "Beckmann's sum: {}; no routes have less than {}{open}",
                float(value),
                float(bound)
            )?;
        }
        let trips: f64 = traffic.demands().map(|(demand, _)| demand.amount().to_f64()).sum();
        let mean = if trips > 0.0 { total / trips } else { 0.0 };
        writeln!(
            page,
            "{}, taking {} on average",
            text::totals(traffic.demands().map(|it| it.0)),
            float(mean)
        )
    }

    fn details(&self, page: &mut Page<'_>) -> io::Result<()> {
        let (network, traffic) = (&*self.network, self.studied.intact());
        text::share_screen(page);
        let ways = traffic
            .arcs()
            .flat_map(|(arc, [with, against])| [(arc, true, with), (arc, false, against)]);
        let mut used: Vec<_> = ways.filter(|(_, _, way)| way.load() > 0.0).collect();
        used.sort_by(|a, b| b.2.share().total_cmp(&a.2.share()));
        let line = |&(arc, is_forwards, way): &(_, bool, &RoadUse)| {
            let (arc, time) = (network.arc(arc), way.time().unwrap_or_default());
            let direction = if arc.name().is_some() && !is_forwards { " backwards" } else { "" };
            format!(
                "{}{direction} : {} of capacity, a load of {}, taking {} against {} when empty",
                arc_along(network, arc, is_forwards),
                percent(&amount(way.share())),
                float(way.load()),
                float(time),
                float(time - way.delay()),
            )
        };
        page.section("fullest arcs", used.iter().map(line))?;

        let mut pairs: Vec<_> = traffic.demands().collect();
        pairs.sort_by(|a, b| b.1.total_cmp(&a.1));
        let line = |&(demand, time): &(&Delivery, f64)| {
            format!("{} : {}", text::ends(network, demand), float(time))
        };
        page.section("longest trips", pairs.iter().map(line))
    }
}

impl Found for Assigned {
    fn text(&self, page: &mut Page<'_>) -> io::Result<()> {
        let losses = self.studied.losses();
        losses.iter().try_for_each(|it| it.write_verdict(page, "some demand has no path"))?;
        self.summary(page)?;
        match losses {
            Some(losses) => losses.write_rows(page, &self.network, "time added"),
            None if self.is_value_only => Ok(()),
            None => self.details(page),
        }
    }

    fn result(&self) -> impl Forms {
        let Self { network, aim, studied, is_value_only } = self;
        RoadsResult {
            network,
            aim: *aim,
            traffic: studied.intact(),
            losses: studied.losses(),
            is_value_only: *is_value_only,
        }
    }

    fn inner(&self) -> &dyn Any {
        self.studied.intact()
    }
}
