//! A network as units and lines.
//!
//! An *edge* is an arc or a separate supply, numbered in that order. The flow of an edge that is no line is the sum of some
//! units: one for each *span* of the flow on which its cost and its efficiency are simple.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;
use std::sync::Mutex;

use portflow_cost::{FloatCost, float_cost};
use portflow_power::{Column, Limit, Line, Model};

use super::keys::Groups;
use super::throughput::Throughput;
use super::{Error, Physics};
use crate::{Amount, Arc, ArcId, Cost, Field, Interval, Network, NodeId, Scenario};

pub(super) const EVERYTHING: [f64; 2] = [f64::NEG_INFINITY, f64::INFINITY];

/// What a question needs of the layout.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Purpose<'a> {
    Flows,
    /// Ports and supplies get units by which they may miss their bounds.
    Relief,
    /// With costs that hold within the bounds of all these scenarios.
    Costs(&'a [Scenario]),
}

#[derive(Debug, Clone, Default)]
pub(super) struct Edge {
    pub(super) line: Option<u32>,
    /// One unit for each span. A line has them only to carry its cost.
    pub(super) pieces: Range<u32>,
    /// After the pieces come this many units of relief, which add to the flow and start at zero.
    pub(super) reliefs: u8,
    /// The unit that takes a fixed loss while the arc is in service.
    pub(super) fixed_loss: Option<u32>,
}

impl Edge {
    pub(super) fn pieces(&self) -> Range<usize> {
        self.pieces.start as usize..self.pieces.end as usize
    }

    /// The pieces and the reliefs.
    pub(super) fn units(&self) -> Range<usize> {
        self.pieces.start as usize..self.pieces.end as usize + usize::from(self.reliefs)
    }
}

pub(super) struct Layout<'a> {
    pub(super) physics: Physics<'a>,
    pub(super) edges: Vec<Edge>,
    /// The node of each separate supply.
    pub(super) supplied: Vec<NodeId>,
    /// For each unit that is a piece.
    pub(super) spans: Vec<[f64; 2]>,
    /// For each line, the flows that its limits on the angle allow.
    pub(super) by_angle: Vec<[f64; 2]>,
    /// The arc of each node capacity, with its limit, ascending.
    pub(super) capacities: Vec<(usize, usize)>,
    pub(super) groups: Groups,
    /// The arcs that have an efficiency.
    pub(super) lossy: Vec<usize>,
    /// The first of the units that come four to a store. They are fixed at zero unless the question is over time.
    pub(super) first_store_unit: usize,
    /// What the costs come to apart from the units'.
    pub(super) constant: f64,
    /// The smallest bound other than zero, which stands for the largest flow where all flows are less.
    pub(super) least_size: f64,
    pub(super) burns: Mutex<BTreeSet<ArcId>>,
}

pub(super) fn floats(bounds: &Interval) -> [f64; 2] {
    [bounds.lower().to_f64(), bounds.upper().to_f64()]
}

/// The edges that a scenario gives other bounds, with those bounds.
pub(super) fn ranges<'s>(
    scenario: &'s Scenario,
    network: &Network,
) -> impl Iterator<Item = (usize, &'s Interval)> {
    let arcs = network.arc_count();
    let supplies = scenario
        .supplies
        .iter()
        .map(move |(position, range)| (arcs.saturating_add(*position), range));
    scenario.arcs.iter().map(|(arc, bounds)| (arc.index(), bounds)).chain(supplies)
}

/// For each edge that some scenario changes, bounds that hold all that it is given, and its own.
fn widest(scenarios: &[Scenario], network: &Network) -> BTreeMap<usize, Interval> {
    let own = std::cell::LazyCell::new(|| {
        Vec::from_iter(network.arcs().map(Arc::bounds).chain(network.supply_terms().map(|it| it.1)))
    });
    let mut widest = BTreeMap::new();
    for (edge, range) in
        scenarios.iter().flat_map(|it| ranges(it, network)).filter(|it| it.0 < own.len())
    {
        let known: &mut Interval = widest.entry(edge).or_insert_with(|| own[edge].clone());
        let (lower, upper) = (known.lower().min(range.lower()), known.upper().max(range.upper()));
        *known = Interval::new(lower.clone(), upper.clone()).expect("it only widens");
    }
    widest
}

/// A layout being made.
struct Draft<'a> {
    layout: Layout<'a>,
    model: Model,
    throughput: Throughput,
}

impl<'a> Layout<'a> {
    /// The layout, its model with every edge still unbounded, and the edges' bounds.
    pub(super) fn new(
        physics: Physics<'a>,
        purpose: Purpose<'_>,
    ) -> Result<(Self, Model, Vec<[f64; 2]>), Error> {
        let network = physics.network;
        let supplies: Vec<_> = network.supply_terms().collect();
        let ranges = network.arcs().map(Arc::bounds).chain(supplies.iter().map(|it| it.1));
        let mut bounds: Vec<[f64; 2]> = ranges.clone().map(floats).collect();
        for port in network.ports().map(crate::Port::arc) {
            let fault = |fault| Error::Field { place: format!("the port {port}"), fault };
            let stated = &mut bounds[port.id().index()];
            *stated = super::angles::of_port(port, *stated).map_err(fault)?;
        }
        let sizes = bounds.as_flattened().iter().filter(|it| it.is_normal()).map(|it| it.abs());
        let (edges, spans, by_angle, capacities, lossy, constant, burns) = Default::default();
        let layout = Self {
            supplied: supplies.iter().map(|it| it.0).collect(),
            least_size: sizes.reduce(f64::min).unwrap_or(1.0),
            groups: Groups::new(network, physics.keys)?,
            first_store_unit: 0,
            physics,
            edges,
            spans,
            by_angle,
            capacities,
            lossy,
            constant,
            burns,
        };
        let model = Model::new(network.declared_nodes().len());
        let mut draft = Draft { layout, model, throughput: Throughput::new(network) };
        let widest = match purpose {
            Purpose::Costs(scenarios) => Some(widest(scenarios, network)),
            _ => None,
        };

        for (index, range) in ranges.enumerate() {
            let supply = index.checked_sub(network.arc_count()).map(|at| supplies[at]);
            let arc = network.arc(ArcId::new(index));
            let is_past_floats =
                |(float, exact): (f64, &Amount)| float.abs() > 1e100 && exact.is_finite();
            if bounds[index].into_iter().zip([range.lower(), range.upper()]).any(is_past_floats) {
                return Err(Error::BadlyScaled(draft.layout.describe(index)));
            }
            let priced = |cost: Option<&Cost>| match (cost, &widest) {
                (Some(cost), Some(widest)) => float_cost(cost, widest.get(&index).unwrap_or(range))
                    .map(Some)
                    .map_err(|fault| fault(draft.layout.describe(index))),
                _ => Ok(None),
            };
            let reliefs = u8::from(purpose == Purpose::Relief);
            let edge = match supply {
                Some((node, _, cost)) => draft.add_supply(node, priced(cost)?, reliefs),
                None if arc.is_auxiliary() || draft.layout.groups.members.contains_key(&index) => {
                    Edge::default()
                }
                None => {
                    let cost = priced(widest.as_ref().and_then(|_| arc.cost()).as_ref())?;
                    let added = draft.add_arc(arc, cost, 2 * reliefs);
                    added.map_err(|fault| Error::Field {
                        place: draft.layout.describe(index),
                        fault,
                    })?
                }
            };
            draft.layout.edges.push(edge);
        }
        draft.add_stores();
        let Draft { mut layout, mut model, throughput } = draft;
        layout.capacities = throughput.finish(network, &mut model);
        Ok((layout, model, bounds))
    }

    pub(super) fn network(&self) -> &'a Network {
        self.physics.network
    }

    pub(super) fn describe(&self, edge: usize) -> String {
        let network = self.network();
        match edge.checked_sub(network.arc_count()) {
            None => match network.arc(ArcId::new(edge)) {
                arc if arc.port().is_some() => format!("the port {arc}"),
                arc => format!("the arc {arc} (#{edge})"),
            },
            Some(position) => {
                let node = network.node_name(self.supplied[position]);
                match network.separate_supplies().nth(position).as_ref().and_then(|it| it.1.name())
                {
                    Some(name) => format!("the supply {name} at {node}"),
                    None => format!("the supply at {node}"),
                }
            }
        }
    }
}

impl Draft<'_> {
    /// Adds a unit for each span of a cost. With `is_split`, zero ends a span too. `feeds` says what a unit feeds that lies above
    /// zero, or below.
    fn add_pieces<F: IntoIterator<Item = (usize, f64)>>(
        &mut self,
        cost: Option<FloatCost>,
        is_split: bool,
        feeds: impl Fn(bool) -> F,
    ) -> Range<u32> {
        let first = self.model.units().len();
        self.layout.spans.resize(first, EVERYTHING);
        let (slopes, square) = match &cost {
            Some(cost) => (&cost.slopes[..], cost.square),
            None => (&[(0.0, f64::INFINITY)][..], 0.0),
        };
        self.layout.constant += cost.as_ref().map_or(0.0, |cost| cost.at_zero);
        let mut start = f64::NEG_INFINITY;
        for &(slope, end) in slopes {
            let middle = (is_split && start < 0.0 && 0.0 < end).then_some(0.0);
            for end in middle.into_iter().chain([end]) {
                self.model.add_unit(
                    Column::new(0.0, 0.0).costing(slope).squared(square),
                    feeds(end > 0.0),
                );
                self.layout.spans.push([std::mem::replace(&mut start, end), end]);
            }
        }
        first as u32..self.model.units().len() as u32
    }

    fn add_reliefs(&mut self, count: u8, feeds: &[(usize, f64)]) {
        (0..count)
            .for_each(|_| _ = self.model.add_unit(Column::new(0.0, 0.0), feeds.iter().copied()));
    }

    fn add_supply(&mut self, node: NodeId, cost: Option<FloatCost>, reliefs: u8) -> Edge {
        let pieces = self.add_pieces(cost, false, |_| [(node.index(), 1.0)]);
        self.add_reliefs(reliefs, &[(node.index(), 1.0)]);
        let edge = Edge { pieces, reliefs, ..Edge::default() };
        self.throughput.add_supply(node.index(), edge.units());
        edge
    }

    /// A store's charge and discharge count among its node's supplies. Its level and its spill feed nothing.
    fn add_stores(&mut self) {
        self.layout.first_store_unit = self.model.units().len();
        for (node, _) in self.layout.network().stores() {
            let first = self.model.units().len();
            for feeds_node in [true, true, false, false] {
                self.model
                    .add_unit(Column::new(0.0, 0.0), feeds_node.then_some((node.index(), 1.0)));
            }
            self.throughput.add_supply(node.index(), first..first + 2);
        }
    }

    fn add_arc(
        &mut self,
        arc: Arc<'_>,
        cost: Option<FloatCost>,
        reliefs: u8,
    ) -> Result<Edge, &'static str> {
        let network = self.layout.network();
        let number = |field| arc.field(field).map(Amount::to_f64);
        let efficiency = number(Field::Efficiency).unwrap_or(1.0);
        let fixed_loss = number(Field::FixedLoss).filter(|&loss| loss != 0.0);
        let is_plain = efficiency == 1.0 && fixed_loss.is_none() && arc.further_ends().is_empty();
        let ends = [arc.from(), arc.to()].map(|end| Some(network.declared_node(end?).index()));
        let [Some(from), Some(to)] = ends else {
            is_plain
                .then_some(())
                .ok_or("has an efficiency, which only an arc between two nodes can have: if it is a cut arc, split the network under physics")?;
            let (node, sign) =
                ends[1].map_or_else(|| (ends[0].unwrap_or_default(), -1.0), |to| (to, 1.0));
            let feeds: Vec<(usize, f64)> = match self.layout.groups.ports.get(&arc.id().index()) {
                Some((_, members)) => {
                    members.iter().map(|&(node, share)| (node, sign * share)).collect()
                }
                None => vec![(node, sign)],
            };
            let pieces = self.add_pieces(cost, false, |_| feeds.iter().copied());
            self.add_reliefs(reliefs, &feeds);
            let edge = Edge { pieces, reliefs, ..Edge::default() };
            for (node, share) in feeds {
                self.throughput.add_inflow(node, None, edge.units().map(|unit| (unit, share)));
            }
            return Ok(edge);
        };
        if let Some(reactance) = number(Field::Reactance) {
            is_plain
                .then_some(())
                .ok_or("has both a reactance and an efficiency, but a line loses nothing")?;
            return self.add_line(arc, Line::new(from, to, reactance), cost);
        }
        if number(Field::Shift).is_some_and(|shift| shift != 0.0) {
            return Err("has a shift but no reactance: give it one, which may be 0");
        }
        if !(1e-100..1e100).contains(&efficiency) || fixed_loss.is_some_and(f64::is_infinite) {
            return Err("needs an efficiency that is finite and above 0, and a finite loss");
        }
        if efficiency > 1.0
            && arc.bounds().lower().is_negative()
            && arc.bounds().upper().is_positive()
        {
            return Err(
                "is two-way with an efficiency above 1, so it would make something from nothing",
            );
        }

        let further = arc.further_ends().iter().map(|(node, share)| (node.index(), share.to_f64()));
        let feeds = |is_forward| {
            let shares = if is_forward { [-1.0, efficiency] } else { [-efficiency, 1.0] };
            [from, to].into_iter().zip(shares).chain(further.clone())
        };
        let is_limited = feeds(true).any(|(node, _)| self.throughput.limits(node));
        let pieces = self.add_pieces(cost, efficiency != 1.0 || is_limited, feeds);
        let mut edge = Edge { pieces, ..Edge::default() };
        self.layout.lossy.extend((efficiency != 1.0).then(|| arc.id().index()));
        for unit in edge.pieces().filter(|_| is_limited) {
            let is_forward = self.layout.spans[unit][1] > 0.0;
            self.throughput.add_one_way(unit, is_forward, feeds(is_forward).collect());
        }
        let taking = |loss: f64| self.model.add_unit(Column::new(0.0, 0.0), [(to, -loss)]) as u32;
        edge.fixed_loss = fixed_loss.map(taking);
        Ok(edge)
    }

    fn add_line(
        &mut self,
        arc: Arc<'_>,
        line: Line,
        cost: Option<FloatCost>,
    ) -> Result<Edge, &'static str> {
        let line = line.shifted(arc.field(Field::Shift).map_or(0.0, Amount::to_f64));
        self.layout.by_angle.push(super::angles::of_line(arc)?);
        let index = self.model.add_line(line, f64::NEG_INFINITY, f64::INFINITY);
        self.throughput.add_inflow(line.to, Some((index, 1.0)), []);
        self.throughput.add_inflow(line.from, Some((index, -1.0)), []);
        let mut edge = Edge { line: Some(index as u32), ..Edge::default() };
        if let Some(cost) = cost {
            if cost.square == 0.0 && cost.slopes.iter().all(|piece| piece.0 == 0.0) {
                self.layout.constant += cost.at_zero;
                return Ok(edge);
            }
            edge.pieces = self.add_pieces(Some(cost), false, |_| []);
            let pieces = edge.pieces().map(|unit| (unit, -1.0));
            self.model.add_limit(Limit::new(0.0, 0.0).on_lines([(index, 1.0)]).on_units(pieces));
        }
        Ok(edge)
    }
}
