//! The marks of answers under physics, which have limits in place of cuts.

use portflow::physics::{Conflict, Limit, Optimum, Service, rounded};
use portflow::{Amount, ArcId};
use portflow_ask::text::{brief, percent};

use super::flow::{UNBOUNDED, caption};
use super::{Account, Lanes, Marks, Pricing, Proof, Reason, Served};
use crate::declared::Declared;
use crate::text::printable;

/// The arcs among some limits, each with its weight.
fn weights(limits: &[Limit]) -> Vec<(ArcId, Amount)> {
    limits.iter().filter_map(|limit| Some((limit.arc()?, rounded(limit.weight(), 0.0)))).collect()
}

fn largest(floats: &[f64]) -> f64 {
    floats.iter().fold(0.0, |most, it| it.abs().max(most))
}

impl Marks {
    /// Flows in floats, with each arc's loading.
    pub(crate) fn of_floats(network: Declared<'_>, flows: &[f64]) -> Self {
        let size = largest(flows);
        let lanes =
            network.arcs().zip(flows).map(|(arc, &flow)| Lanes::of_float(arc, flow)).collect();
        Self {
            flows: flows.iter().map(|&flow| rounded(flow, size)).collect(),
            lanes,
            ..Self::default()
        }
    }

    fn of_optimum(network: Declared<'_>, best: &Optimum, opening: &str, verb: &str) -> Self {
        let limits = weights(best.limits());
        let arcs = Vec::from_iter(limits.iter().map(|&(arc, _)| arc));
        let cause = |(arc, weight): &(ArcId, Amount)| {
            (network.place(*arc), format!("a unit more {verb} {}", brief(weight)))
        };
        Self {
            proof: Proof::new(network, Reason::Limits, [], &arcs, |_| true),
            account: Account::listing(opening, limits.iter().map(cause)),
            limits,
            ..Self::of_floats(network, best.state().arcs())
        }
    }

    fn endless(network: Declared<'_>, best: &Optimum, caption: String) -> Self {
        let proof = Proof::new(network, Reason::Unbounded, [], best.endless(), |_| false);
        let marks = Self { caption, proof, ..Self::default() };
        Self { account: marks.bounds_along(network, UNBOUNDED, best.endless()), ..marks }
    }

    pub(crate) fn of_physical_flow(
        network: Declared<'_>,
        best: &Optimum,
        subject: Option<String>,
    ) -> Self {
        let caption = caption(subject.as_deref(), &rounded(best.value(), best.state().size()));
        if best.value().is_infinite() {
            return Self::endless(network, best, caption);
        }
        Self { caption, ..Self::of_optimum(network, best, "The limit is set by", "brings") }
    }

    pub(crate) fn of_conflict(network: Declared<'_>, conflict: &Conflict) -> Self {
        let arcs = Vec::from_iter(conflict.limits().iter().filter_map(Limit::arc));
        let side = conflict.nodes().iter().map(|&node| network.index(node));
        let marks = Self {
            caption: format!("No feasible flow: {}", printable(&conflict.to_string())),
            proof: Proof::new(network, Reason::Witness, side, &arcs, |_| true),
            ..Self::default()
        };
        Self {
            account: marks.bounds_along(network, "The bounds that conflict are those of", &arcs),
            ..marks
        }
    }

    pub(crate) fn of_physical_service(network: Declared<'_>, service: &Service) -> (Self, Served) {
        let mut marks =
            Self::of_optimum(network, service.optimum(), "More is held back by", "serves");
        let served = Served::new(service.shortfall(), service.short(), marks.limits.is_empty());
        marks.account = std::mem::take(&mut marks.account).or_else(served.without_causes());
        (marks.short_of(service.shortfall(), service.short(), service.stranded()), served)
    }

    pub(crate) fn of_dispatch(
        network: Declared<'_>,
        best: &Optimum,
        is_maximum: bool,
    ) -> (Self, Option<Pricing>) {
        if best.value().is_infinite() {
            return (Self::endless(network, best, super::prices::ENDLESS.into()), None);
        }
        let mut congested = weights(best.limits());
        congested.retain(|&(arc, _)| {
            let bounds = network.whole.arc(arc).bounds();
            bounds.lower() < bounds.upper()
        });
        let size = largest(best.prices());
        let prices = best.prices().iter().map(|&price| rounded(price, size));
        let pricing = Pricing { cost: rounded(best.value(), 0.0), is_maximum };
        let marks = Self::of_floats(network, best.state().arcs());
        (marks.priced(network, pricing.caption(None), prices, congested), Some(pricing))
    }

    /// The same flow, coloured by loading in place of price.
    pub(crate) fn as_loadings(&self, network: Declared<'_>) -> Self {
        let fullest = self.fullest(network);
        let Some((_, peak)) = fullest.first() else { return self.clone() };
        Self {
            caption: format!("Loadings of the cheapest flow: the peak is {}", percent(peak)),
            account: Account::of_fullest(&fullest),
            flows: self.flows.clone(),
            lanes: self.lanes.clone(),
            proof: self.proof.clone(),
            ..Self::default()
        }
    }
}
