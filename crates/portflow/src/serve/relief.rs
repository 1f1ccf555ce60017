//! A network in which demands and forced production may fall short.
//!
//! There are three terminals: forced production, the outside, and demand. The network's arcs and separate supplies come
//! first and meet the outside; then the firm part of each is an edge from the first terminal or to the last.

use portflow_contingency::{Circuit, Edges, Totals};
use portflow_graph::{ArcId, Network, NodeId};
use portflow_number::scaled::Scale;
use portflow_number::{Amount, Direction, Interval};
use portflow_typing::{Outcome, PortLabel};

use super::terms::{Firm, Need, Terms};
use super::{Scenario, Shortfall};
use crate::outages::tables_of;
use crate::types::infeasible;
use crate::{Error, Solved, Witness, port_labels};

/// A port or a supply.
pub(super) struct Site {
    /// The edge of its free part.
    pub(super) edge: usize,
    pub(super) node: NodeId,
    /// `None` for a supply.
    pub(super) direction: Option<Direction>,
    range: Interval,
    /// For each [`Need`] that it has in some scenario.
    firm_edges: [Option<usize>; 2],
}

impl Site {
    pub(super) fn firm_edge(&self, firm: &Firm) -> usize {
        self.firm_edges[firm.need as usize].expect("every scenario was surveyed")
    }

    /// What a firm amount adds to the port's or the supply's own.
    pub(super) fn signed<T: std::ops::Neg<Output = T>>(&self, firm: &Firm, amount: T) -> T {
        if self.direction.is_none() && firm.need == Need::Demand { -amount } else { amount }
    }
}

pub(super) struct Relief<'a> {
    pub(super) network: &'a Network,
    labels: Vec<PortLabel>,
    /// The ports, then the supplies.
    pub(super) sites: Vec<Site>,
    pub(super) circuit: Circuit,
    pub(super) scale: Scale,
}

/// The numbers of one scenario.
pub(super) struct State {
    /// For each edge.
    pub(super) bounds: Vec<Interval>,
    /// For each site.
    pub(super) firms: Vec<Option<Firm>>,
    /// The total of each [`Need`].
    asked: [Amount; 2],
}

impl<'a> Relief<'a> {
    pub(super) fn new(network: &'a Network, scenarios: &[Scenario]) -> Result<Self, Error> {
        let inner = network.node_count() as u32;
        let point = |end: Option<NodeId>| end.map_or(inner + 1, |node| node.index() as u32);
        let mut ends: Vec<_> =
            network.arcs().map(|arc| [point(arc.from()), point(arc.to())]).collect();
        let site = |edge, node, direction, range| Site {
            edge,
            node,
            direction,
            range,
            firm_edges: [None; 2],
        };
        let ports = network.ports().map(|port| (port, port.arc()));
        let mut sites: Vec<Site> = ports
            .map(|(port, arc)| {
                site(arc.id().index(), port.node(), Some(port.direction()), arc.bounds().clone())
            })
            .collect();
        for (node, supply) in network.separate_supplies() {
            sites.push(site(ends.len(), node, None, supply.range().clone()));
            ends.push([inner + 1, point(Some(node))]);
        }
        let supplies = sites[network.ports().len()..].iter().map(|site| &site.range);
        let ranges = network.arcs().map(|arc| arc.bounds()).chain(supplies);
        let amounts = ranges.flat_map(|range| [range.lower(), range.upper()]);
        let scale = Scale::of(amounts.chain(scenarios.iter().flat_map(Scenario::amounts)))?;

        let circuit = Circuit::new(inner as usize, 3, Vec::new());
        let mut relief = Self { network, labels: port_labels(network), sites, circuit, scale };
        for scenario in scenarios {
            let Outcome::Feasible(terms) = relief.terms(scenario)? else { continue };
            for (site, terms) in relief.sites.iter_mut().zip(terms) {
                let Some(Firm { need, .. }) = terms.firm else { continue };
                site.firm_edges[need as usize].get_or_insert_with(|| {
                    let node = point(Some(site.node));
                    ends.push(if need == Need::Demand { [node, inner + 2] } else { [inner, node] });
                    ends.len() - 1
                });
            }
        }
        Ok(Self {
            circuit: Circuit::new(inner as usize, 3, ends).with_tables(tables_of(network)),
            ..relief
        })
    }

    /// The position of the site whose free part is this edge.
    fn site_of(&self, edge: usize) -> Option<usize> {
        self.sites.binary_search_by_key(&edge, |site| site.edge).ok()
    }

    /// Each site's terms in a scenario. The witness is of a value outside its port's own bounds.
    fn terms(&self, scenario: &Scenario) -> Solved<Vec<Terms>> {
        let mut ranges: Vec<&Interval> = self.sites.iter().map(|site| &site.range).collect();
        for (arc, bounds) in &scenario.arcs {
            if arc.index() >= self.network.arc_count() {
                return Err(Error::UnknownId);
            } else if !self.network.arc(*arc).can_take(bounds) {
                return Err(Error::AuxiliaryArc);
            } else if let Some(site) = self.site_of(arc.index()) {
                ranges[site] = bounds;
            }
        }
        for (position, range) in &scenario.supplies {
            *ranges[self.labels.len()..].get_mut(*position).ok_or(Error::UnknownId)? = range;
        }
        let sites = self.sites.iter().zip(&ranges);
        let mut terms: Vec<Terms> =
            sites.map(|(site, range)| Terms::of_range(site.direction, range)).collect();
        let values = scenario.assignment.resolve(&self.labels)?;
        for (site, (port, value)) in self.network.ports().zip(values).enumerate() {
            let Some(value) = value else { continue };
            let Some(pinned) = Terms::of_value(port.direction(), ranges[site], &value) else {
                let mut changed = self.network.clone();
                changed.set_bounds(port.arc().id(), ranges[site].clone());
                let port = changed.ports().nth(site).expect("the ports are the same");
                return Ok(Outcome::Infeasible(Witness::of_port(port, &value)));
            };
            terms[site] = pinned;
        }
        Ok(Outcome::Feasible(terms))
    }

    pub(super) fn state(&self, scenario: &Scenario) -> Solved<State> {
        Ok(self.terms(scenario)?.map(|terms| {
            let mut bounds = Vec::with_capacity(self.circuit.ends().len());
            bounds.extend(self.network.arcs().map(|arc| arc.bounds().clone()));
            bounds.resize(self.circuit.ends().len(), Interval::ZERO);
            scenario.arcs.iter().for_each(|(arc, range)| bounds[arc.index()] = range.clone());
            let mut state = State { bounds, firms: Vec::new(), asked: Default::default() };
            for (site, Terms { free, firm }) in self.sites.iter().zip(terms) {
                state.bounds[site.edge] = free;
                if let Some(firm) = &firm {
                    state.bounds[site.firm_edge(firm)] = firm.bounds();
                    state.asked[firm.need as usize] += &firm.asked;
                }
                state.firms.push(firm);
            }
            state
        }))
    }

    /// Each site that has a firm part.
    pub(super) fn firms<'s>(
        &'s self,
        state: &'s State,
    ) -> impl Iterator<Item = (&'s Site, &'s Firm)> + Clone {
        self.sites.iter().zip(&state.firms).filter_map(|(site, firm)| Some((site, firm.as_ref()?)))
    }

    /// Adds the firm parts to some lost arcs and supplies.
    pub(super) fn with_firm_edges(&self, lost: &Edges) -> Edges {
        let sites = lost.iter().filter_map(|&edge| self.site_of(edge));
        let firm = sites.flat_map(|site| self.sites[site].firm_edges).flatten();
        lost.iter().copied().chain(firm).collect()
    }

    /// Production that is among the `lost` edges is gone, and so is not stranded. Demand that is among them is unserved.
    pub(super) fn shortfall(
        &self,
        state: &State,
        [produced, served]: &Totals,
        lost: &[usize],
    ) -> Shortfall {
        let firms = lost.iter().filter_map(|&edge| state.firms[self.site_of(edge)?].as_ref());
        let gone = firms.filter(|firm| firm.need == Need::Production);
        let [demand, forced] = &state.asked;
        let stranded = gone.fold(forced - produced, |stranded, firm| stranded - &firm.asked);
        Shortfall { demand: demand.clone(), unserved: demand - served, stranded }
    }

    /// The outcome for a state whose other bounds are known to fail by themselves.
    pub(super) fn infeasible<T>(&self, state: &State) -> Solved<T> {
        let mut bounds = state.bounds.clone();
        for (site, firm) in self.firms(state) {
            bounds[site.edge] = &bounds[site.edge] + &site.signed(firm, firm.bounds());
        }
        let mut relaxed = self.network.clone();
        for (arc, bounds) in bounds[..self.network.arc_count()].iter().enumerate() {
            relaxed.set_bounds(ArcId::new(arc), bounds.clone());
        }
        for sites in self.sites[self.labels.len()..].chunk_by(|one, next| one.node == next.node) {
            let sum = sites.iter().map(|site| bounds[site.edge].clone()).sum();
            relaxed.set_supply(sites[0].node, Some(sum));
        }
        infeasible(&relaxed)
    }
}
