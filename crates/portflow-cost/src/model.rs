//! A network as edges with convex costs.
//!
//! The edges are the arcs, and then each separate supply as an edge from the ground. The ground is also where ports dangle.

use std::borrow::Cow;

use portflow_graph::{Arc, ArcId, Network, NodeId, Supply};
use portflow_number::{Amount, Cost, CostShape, Direction, Interval};

use crate::convex::Convex;
use crate::quadratic::Quadratic;
use crate::stated::{self, Reading};
use crate::{CostCycle, CostError};

/// An edge, and whether flow runs against it.
pub(crate) type Step = (usize, bool);

/// An edge that is more than an arc between two nodes at one price.
#[derive(Debug, Clone)]
pub(crate) struct Term {
    pub(crate) edge: usize,
    pub(crate) ends: [usize; 2],
    pub(crate) convex: Convex,
}

#[derive(Debug, Clone)]
pub(crate) struct Model<'a> {
    pub(crate) network: &'a Network,
    /// Ascending by edge. Plain arcs, which are nearly all of a large network, are read from it instead.
    pub(crate) terms: Vec<Term>,
    pub(crate) quadratics: Vec<Quadratic>,
    /// The node of each supply.
    pub(crate) supplied: Vec<NodeId>,
    /// The edges whose cost is taken at its convex hull.
    hulls: Vec<usize>,
}

/// The ends and the price of an arc that needs no [`Term`].
#[inline(always)]
pub(crate) fn plain(arc: Arc<'_>) -> Option<([usize; 2], &Amount)> {
    let (ends, price) = ([arc.from()?.index(), arc.to()?.index()], arc.price()?);
    let is_convex = !price.is_negative() || !is_two_way(arc.bounds());
    (is_convex && price.is_finite()).then_some((ends, price))
}

pub(crate) fn is_two_way(bounds: &Interval) -> bool {
    bounds.lower().is_negative() && bounds.upper().is_positive()
}

pub(crate) fn cost_of(arc: Arc<'_>) -> Cost {
    arc.cost().unwrap_or_else(|| Cost::per_unit(0))
}

impl<'a> Model<'a> {
    pub(crate) fn new(network: &'a Network) -> Result<Self, CostError> {
        Self::without(network, &[])
    }

    /// The same, but the arcs `held`, ascending, carry nothing and cost nothing.
    pub(crate) fn without(network: &'a Network, held: &[ArcId]) -> Result<Self, CostError> {
        let (quadratics, supplied, hulls) = Default::default();
        let terms = Vec::with_capacity(network.supplies().len() + network.ports().len());
        let mut model = Self { network, terms, quadratics, supplied, hulls };
        let ground = model.ground();
        for arc in network.arcs().filter(|&arc| plain(arc).is_none()) {
            let ends = [arc.from(), arc.to()].map(|end| end.map_or(ground, NodeId::index));
            match held.binary_search(&arc.id()) {
                Ok(_) => model.add(arc.id().index(), ends, None, &Interval::ZERO)?,
                Err(_) => model.add(arc.id().index(), ends, arc.cost().as_ref(), arc.bounds())?,
            }
        }
        for (node, range, cost) in network.supply_terms() {
            let edge = model.edge_count();
            model.supplied.push(node);
            model.add(edge, [ground, node.index()], cost, range)?;
        }
        Ok(model)
    }

    fn add(
        &mut self,
        edge: usize,
        ends: [usize; 2],
        cost: Option<&Cost>,
        bounds: &Interval,
    ) -> Result<(), CostError> {
        let reading = match cost {
            None if bounds.lower() == bounds.upper() => {
                Ok(Reading::Exact(Convex::point(bounds.lower().clone(), Amount::ZERO)))
            }
            None => stated::read(&Cost::per_unit(0), bounds),
            Some(cost) => stated::read(cost, bounds),
        };
        let convex = match reading.map_err(|fault| fault(self.describe(edge)))? {
            Reading::Exact(convex) => convex,
            Reading::Hull(convex) => {
                self.hulls.push(edge);
                convex
            }
            Reading::Quadratic(terms) => {
                let quadratic = Quadratic::new(self.terms.len(), terms, bounds);
                let convex = quadratic.tangents();
                self.quadratics.push(quadratic);
                convex
            }
        };
        self.terms.push(Term { edge, ends, convex });
        Ok(())
    }

    pub(crate) fn ground(&self) -> usize {
        self.network.node_count()
    }

    /// With the ground, and the node where the inputs may be gathered.
    pub(crate) fn node_count(&self) -> usize {
        self.ground() + 2
    }

    pub(crate) fn edge_count(&self) -> usize {
        self.network.arc_count() + self.supplied.len()
    }

    /// The way of the flow's value, from the ground to the gathered inputs.
    pub(crate) fn inflow(&self) -> [usize; 2] {
        [self.ground(), self.ground() + 1]
    }

    /// Makes the `in` ports start at a node of their own, so that their sum can be fixed.
    pub(crate) fn gather_inputs(&mut self) {
        let [_, source] = self.inflow();
        for port in self.network.ports().filter(|port| port.direction() == Direction::In) {
            let position = self.terms.partition_point(|term| term.edge < port.arc().id().index());
            self.terms[position].ends[0] = source;
        }
    }

    /// The ends and the cost of any edge.
    pub(crate) fn edge(&self, edge: usize) -> ([usize; 2], Cow<'_, Convex>) {
        if let Ok(position) = self.terms.binary_search_by_key(&edge, |term| term.edge) {
            return (self.terms[position].ends, Cow::Borrowed(&self.terms[position].convex));
        }
        let arc = self.network.arc(ArcId::new(edge));
        match (plain(arc), stated::read(&cost_of(arc), arc.bounds())) {
            (Some((ends, _)), Ok(Reading::Exact(convex))) => (ends, Cow::Owned(convex)),
            _ => unreachable!("an arc without a term is plain"),
        }
    }

    pub(crate) fn refuse_quadratics(&self) -> Result<(), CostError> {
        let first = self.quadratics.first().map(|quadratic| self.terms[quadratic.term].edge);
        first.map_or(Ok(()), |edge| Err(CostError::Quadratic(self.describe(edge))))
    }

    pub(crate) fn cycle(&self, steps: &[Step]) -> CostCycle {
        let arcs = self.network.arc_count();
        let edges = || steps.iter().map(|&(edge, _)| edge);
        CostCycle {
            arcs: edges().filter(|&edge| edge < arcs).map(ArcId::new).collect(),
            supplies: edges()
                .filter_map(|edge| Some(self.supplied[edge.checked_sub(arcs)?]))
                .collect(),
        }
    }

    /// An edge, as a message names it.
    pub(crate) fn describe(&self, edge: usize) -> String {
        let network = self.network;
        let Some(position) = edge.checked_sub(network.arc_count()) else {
            let arc = network.arc(ArcId::new(edge));
            return match arc.port() {
                Some(_) => format!("the port {arc}"),
                None => format!("the arc {arc} (#{edge})"),
            };
        };
        let node = self.supplied[position];
        let first = self.supplied.partition_point(|&other| other < node);
        let supply = network.supplies_at(node).nth(position - first);
        match supply.as_ref().and_then(Supply::name) {
            Some(name) => format!("the supply {name} at {}", network.node_name(node)),
            None => format!("the supply at {}", network.node_name(node)),
        }
    }
}

/// A sentence for each piecewise cost that misses convexity only by rounding. Questions take those at their convex hull.
pub fn cost_warnings(network: &Network) -> Vec<String> {
    let has_points =
        |cost: Option<&Cost>| cost.is_some_and(|cost| matches!(cost.shape(), CostShape::Points(_)));
    let mut bent = network.arcs().filter(|arc| arc.price().is_none());
    if !bent.any(|arc| has_points(arc.cost().as_ref()))
        && !network.supply_terms().any(|(_, _, cost)| has_points(cost))
    {
        return Vec::new();
    }
    let Ok(model) = Model::new(network) else { return Vec::new() };
    let warn = |&edge: &usize| {
        let place = model.describe(edge);
        format!("the cost of {place} misses convexity by rounding, and is taken at its convex hull")
    };
    model.hulls.iter().map(warn).collect()
}
