//! How often and by how much demand goes short, as a caller reads it.

use portflow_graph::{ArcId, Element, Network, NodeId};
use portflow_risk::{Assessment, Ending, Figure};

use crate::time::element_of;

/// An expected value with its 95% interval. The three numbers are equal where it is a sum over all states.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Estimate(portflow_risk::Estimate);

impl Estimate {
    /// The expected value.
    pub fn mean(&self) -> f64 {
        self.0.mean
    }

    /// The lower end of the interval.
    pub fn low(&self) -> f64 {
        self.0.low
    }

    /// The upper end of the interval.
    pub fn high(&self) -> f64 {
        self.0.high
    }
}

/// Expected hours and energy over the whole series.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Exposure {
    hours: Estimate,
    energy: Estimate,
}

impl Exposure {
    /// The hours that are short.
    pub fn hours(&self) -> Estimate {
        self.hours
    }

    /// The energy that is not served.
    pub fn energy(&self) -> Estimate {
        self.energy
    }
}

/// How often, and by how much, demand goes short over a series. Each list has the most energy first, and leaves out
/// what was never found short or to blame.
#[derive(Debug, Clone, PartialEq)]
pub struct Risk {
    whole: Exposure,
    /// Days, events, daily peaks, and hours with no flow.
    others: [Estimate; 4],
    nodes: Vec<(NodeId, Exposure)>,
    areas: Vec<(String, Exposure)>,
    arcs: Vec<(ArcId, Exposure)>,
    supplies: Vec<(usize, Exposure)>,
    is_enumerated: bool,
    samples: u64,
    ending: Ending,
}

fn ranked<T>(all: impl Iterator<Item = (T, Exposure)>) -> Vec<(T, Exposure)> {
    let mut rows: Vec<_> = all.filter(|(_, exposure)| exposure.hours.mean() > 0.0).collect();
    rows.sort_by(|one, other| other.1.energy.mean().total_cmp(&one.1.energy.mean()));
    rows
}

impl Risk {
    pub(super) fn new(network: &Network, areas: Vec<String>, found: &Assessment) -> Self {
        let get = |figure| Estimate(found.get(figure));
        let pair = |figure: fn(usize, bool) -> Figure, at| Exposure {
            hours: get(figure(at, false)),
            energy: get(figure(at, true)),
        };
        let items = 0..network.arc_count() + network.supply_terms().count();
        let blamed =
            ranked(items.map(|item| (element_of(network, item), pair(Figure::Blame, item))));
        let (mut arcs, mut supplies) = (Vec::new(), Vec::new());
        for (element, exposure) in blamed {
            match element {
                Element::Arc(arc) => arcs.push((arc, exposure)),
                Element::Supply(position) => supplies.push((position, exposure)),
                _ => {}
            }
        }
        Self {
            whole: Exposure { hours: get(Figure::Hours), energy: get(Figure::Energy) },
            others: [Figure::Days, Figure::Events, Figure::Peaks, Figure::Blocked].map(get),
            nodes: ranked(
                network.declared_nodes().map(|node| (node, pair(Figure::Node, node.index()))),
            ),
            areas: ranked(
                areas.into_iter().enumerate().map(|(at, name)| (name, pair(Figure::Area, at))),
            ),
            arcs,
            supplies,
            is_enumerated: found.is_enumerated,
            samples: found.samples,
            ending: found.ending,
        }
    }

    /// The hours in which any demand goes short: the loss of load hours, LOLH.
    pub fn shortfall_hours(&self) -> Estimate {
        self.whole.hours
    }

    /// The energy that is not served: the expected unserved energy, EUE.
    pub fn unserved_energy(&self) -> Estimate {
        self.whole.energy
    }

    /// The days with any step short. Days are runs of 24 hours from the start of the series.
    pub fn shortfall_days(&self) -> Estimate {
        self.others[0]
    }

    /// The runs of short steps.
    pub fn shortfall_events(&self) -> Estimate {
        self.others[1]
    }

    /// The days that are short at the step of their greatest demand: the classical loss of load expectation, LOLE.
    pub fn shortfall_peak_days(&self) -> Estimate {
        self.others[2]
    }

    /// The hours in which the bounds that must hold fail by themselves. All their demand counts as unserved.
    pub fn infeasible_hours(&self) -> Estimate {
        self.others[3]
    }

    /// What each node goes short. Where flows obey only their bounds, a shortfall is shared in proportion to demand, as far
    /// as the arcs allow.
    pub fn nodes(&self) -> &[(NodeId, Exposure)] {
        &self.nodes
    }

    /// What each [area](crate::RiskQuery::group_by) goes short.
    pub fn areas(&self) -> &[(String, Exposure)] {
        &self.areas
    }

    /// The arcs and ports on the cut of a shortfall. One that is full is blamed for all that is short behind it, and one that
    /// is out for as much of that as it could have carried.
    pub fn arcs(&self) -> &[(ArcId, Exposure)] {
        &self.arcs
    }

    /// The supplies that were out behind the cut of a shortfall, each blamed for as much of it as it could have made up. They
    /// are given by their positions in [`separate_supplies`](Network::separate_supplies).
    pub fn supplies(&self) -> &[(usize, Exposure)] {
        &self.supplies
    }

    /// Whether hours and energy are sums over all states. Days and events are still sampled where outages last.
    pub fn is_enumerated(&self) -> bool {
        self.is_enumerated
    }

    /// How many samples were drawn: single steps, or with stores whole series.
    pub fn samples(&self) -> u64 {
        self.samples
    }

    /// Whether the precision was reached. Otherwise the time limit passed, or many samples showed no shortfall at all.
    pub fn is_precise(&self) -> bool {
        self.ending == Ending::Precise
    }
}
