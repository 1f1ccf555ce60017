//! Building a network from Python's values.

use std::collections::HashSet;
use std::fmt::Write;
use std::mem;

use portflow::{Amount, ArcId, Cost, Direction, Interval, NetworkBuilder, NodeId, Supply};
use pyo3::prelude::*;

use crate::errors::{Failure, Result};
use crate::network::{Network, find_node};
use crate::numbers::{Cells, Column, Number};

/// How many arcs are added between two looks for Ctrl-C.
const SIGNAL_ARCS: usize = 1 << 16;

/// A network in the making. Nodes are given by name, except at the ends of arcs.
#[pyclass(module = "portflow._core")]
pub(crate) struct Builder {
    draft: NetworkBuilder,
    /// Whether any number so far was a float.
    #[pyo3(get)]
    has_floats: bool,
}

/// Columns with a value for each arc. Without `lower`, arcs are one-way, or else carry `upper` both ways.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
struct Arcs<'py> {
    tails: Column<'py>,
    heads: Column<'py>,
    upper: Column<'py>,
    lower: Option<Column<'py>>,
    two_way: bool,
    cost: Option<Column<'py>>,
    names: Option<Vec<Option<String>>>,
}

#[derive(FromPyObject)]
enum Price {
    Points {
        #[pyo3(item)]
        points: Vec<[Number; 2]>,
    },
    Quadratic {
        #[pyo3(item)]
        quadratic: Number,
        #[pyo3(item, default)]
        linear: Option<Number>,
        #[pyo3(item, default)]
        constant: Option<Number>,
    },
    TwoWay(Number, Number),
    Plain(Number),
}

impl Builder {
    #[inline]
    fn amount(&mut self, number: Number) -> Amount {
        self.has_floats |= number.is_float;
        number.amount
    }

    fn interval(&mut self, (lower, upper): (Number, Number)) -> Result<Interval> {
        Ok(Interval::new(self.amount(lower), self.amount(upper))?)
    }

    fn find(&self, node: &str) -> Result<NodeId> {
        find_node(self.draft.draft(), node)
    }

    fn price(&mut self, price: &Bound<'_, PyAny>, plain: fn(Amount) -> Cost) -> Result<Cost> {
        let forms =
            "a number, a pair, {'points': [...]} or {'quadratic': a, 'linear': b, 'constant': c}";
        Ok(
            match price
                .extract()
                .map_err(|_| Failure::input(format!("{price} is no cost: give {forms}")))?
            {
                Price::Plain(price) => plain(self.amount(price)),
                Price::TwoWay(with, against) => {
                    Cost::two_way(self.amount(with), self.amount(against))
                }
                Price::Points { points } => {
                    Cost::points(points.into_iter().map(|point| point.map(|it| self.amount(it))))
                }
                Price::Quadratic { quadratic, linear, constant } => {
                    let [a, b, c] = [Some(quadratic), linear, constant]
                        .map(|it| it.map_or(Amount::ZERO, |it| self.amount(it)));
                    Cost::quadratic(a, b, c)
                }
            },
        )
    }

    /// The one node for a port: its only member, or a new hub.
    fn gather(&mut self, name: &str, direction: Direction, members: &[NodeId]) -> NodeId {
        if let [only] = members {
            return *only;
        }
        let mut hub = format!("{name} (group)");
        while self.draft.draft().find_node(&hub).is_some() {
            hub.push('\'');
        }
        let hub = self.draft.node(hub);
        self.draft.mark_hub(hub);
        for &member in members {
            let [from, to] =
                if direction == Direction::Out { [member, hub] } else { [hub, member] };
            let arc = self.draft.arc(from, to, open_bounds(direction));
            self.draft.mark_added(arc);
        }
        hub
    }
}

fn open_bounds(direction: Direction) -> Interval {
    if direction == Direction::Both { Interval::UNBOUNDED } else { Interval::NON_NEGATIVE }
}

#[pymethods]
impl Builder {
    #[new]
    #[pyo3(signature = (network = None))]
    fn new(network: Option<&Network>) -> Self {
        let draft = network.map(|network| network.graph.as_ref().clone().into_builder());
        Self { draft: draft.unwrap_or_default(), has_floats: false }
    }

    /// The links of a network alone, for a flow from `sources` to `sinks`. Arcs keep their positions.
    #[staticmethod]
    fn of_links(network: &Network, sources: Vec<String>, sinks: Vec<String>) -> Result<Self> {
        let mut graph = network.links().as_ref().clone();
        let find = |names: &[String]| {
            names.iter().map(|name| find_node(&graph, name)).collect::<Result<HashSet<_>>>()
        };
        let (sources, sinks) = (find(&sources)?, find(&sinks)?);
        let zones: HashSet<_> = network.facts.zones.iter().copied().collect();
        let is_open = |from, to| {
            let [from, to] = [from, to].map(|end| graph.declared_node(end));
            let may_leave = !zones.contains(&from) || sources.contains(&from);
            may_leave && (!zones.contains(&to) || sinks.contains(&to))
        };
        let change = |arc: portflow::Arc<'_>| {
            let Some((from, to)) = arc.from().zip(arc.to()).filter(|_| !arc.is_added()) else {
                return Some((arc.id(), Interval::ZERO));
            };
            (!zones.is_empty() && !is_open(from, to)).then(|| (arc.id(), Interval::ZERO))
        };
        let changes: Vec<_> = graph.declared_arcs().filter_map(change).collect();
        let supplied: Vec<_> = graph.supplies().map(|(node, _)| node).collect();
        changes.into_iter().for_each(|(arc, bounds)| graph.set_bounds(arc, bounds));
        supplied.into_iter().for_each(|node| graph.set_supply(node, None));
        Ok(Self { draft: graph.into_builder(), has_floats: false })
    }

    fn named_nodes(&mut self, names: Vec<String>) {
        for name in names {
            self.draft.node(name);
        }
    }

    /// Adds the nodes `0` to `count - 1`.
    fn counted_nodes(&mut self, count: usize) -> Result<()> {
        let most = portflow::Network::MAX_SIZE;
        if count > most {
            return Err(Failure::limit(format!(
                "a network can have {most} nodes, and this would have {count}"
            )));
        }
        let mut name = String::new();
        for node in 0..count {
            name.clear();
            write!(name, "{node}").expect("a string takes any text");
            self.draft.node(&name);
        }
        Ok(())
    }

    fn arcs(&mut self, py: Python<'_>, arcs: Arcs<'_>) -> PyResult<()> {
        let [tails, heads, upper] = [arcs.tails.cells()?, arcs.heads.cells()?, arcs.upper.cells()?];
        let [lower, cost] =
            [&arcs.lower, &arcs.cost].map(|column| column.as_ref().map(Column::cells).transpose());
        let (lower, cost) = (lower?, cost?);
        let (count, nodes) = (tails.len().unwrap_or(0), self.draft.draft().node_count());
        let lengths =
            [&heads, &upper].into_iter().chain(&lower).chain(&cost).filter_map(Cells::len);
        if let Some(other) =
            lengths.chain(arcs.names.as_ref().map(Vec::len)).find(|&length| length != count)
        {
            return Err(Failure::input(format!(
                "there are {count} tails, but another column has {other} values"
            ))
            .into());
        }
        let ends = |at| {
            Ok::<_, Failure>([tails.index(at, nodes)?, heads.index(at, nodes)?].map(NodeId::new))
        };
        for at in 0..count {
            if at % SIGNAL_ARCS == 0 {
                py.check_signals()?;
            }
            let mut add = || -> Result<()> {
                let ([from, to], upper) = (ends(at)?, self.amount(upper.number(at)?));
                let lower = match &lower {
                    // As in a file, a two-way edge stays so with a lower bound of 0.
                    Some(lower) => match self.amount(lower.number(at)?) {
                        lower if arcs.two_way && lower.is_zero() => -&upper,
                        lower => lower,
                    },
                    None if arcs.two_way => -&upper,
                    None => Amount::ZERO,
                };
                let bounds = Interval::new(lower, upper)?;
                let arc = match arcs.names.as_ref().and_then(|names| names[at].as_deref()) {
                    Some(name) => self.draft.named_arc(name, from, to, bounds),
                    None => self.draft.arc(from, to, bounds),
                };
                if let Some(cost) = &cost {
                    let price = self.amount(cost.number(at)?);
                    self.draft.cost(arc, Cost::per_unit(price));
                }
                Ok(())
            };
            if let Err(failure) = add() {
                let (error, draft) = (PyErr::from(failure), self.draft.draft());
                let names = ends(at).map(|ends| ends.map(|node| draft.node_name(node)));
                let names =
                    names.map(|[from, to]| format!(" ({from} -> {to})")).unwrap_or_default();
                return Err(PyErr::from_type(
                    error.get_type(py),
                    format!("arc {at}{names}: {}", error.value(py)),
                ));
            }
        }
        Ok(())
    }

    /// Without bounds it is unbounded, and counts as added to ask a question.
    #[pyo3(signature = (name, direction, members, bounds = None))]
    fn port(
        &mut self,
        name: &str,
        direction: &str,
        members: Vec<String>,
        bounds: Option<(Number, Number)>,
    ) -> Result<()> {
        let known = [Direction::In, Direction::Out, Direction::Both]
            .into_iter()
            .find(|it| it.to_string() == direction);
        let direction =
            known.ok_or_else(|| Failure::input("a port's direction is 'in', 'out' or 'both'"))?;
        if members.is_empty() {
            return Err(Failure::input(format!("the port `{name}` has no node")));
        }
        let members = members.iter().map(|member| self.find(member)).collect::<Result<Vec<_>>>()?;
        let (node, bounds) = (
            self.gather(name, direction, &members),
            bounds.map(|it| self.interval(it)).transpose()?,
        );
        let port = self.draft.port(
            name,
            direction,
            node,
            bounds.clone().unwrap_or(open_bounds(direction)),
        );
        if bounds.is_none() {
            self.draft.mark_added(port);
        }
        Ok(())
    }

    #[pyo3(signature = (node, bounds, cost = None, name = None))]
    fn supply(
        &mut self,
        node: &str,
        bounds: (Number, Number),
        cost: Option<Bound<'_, PyAny>>,
        name: Option<&str>,
    ) -> Result<()> {
        let (node, range) = (self.find(node)?, self.interval(bounds)?);
        let cost = cost.map(|cost| self.price(&cost, Cost::linear)).transpose()?;
        if cost.is_none() && name.is_none() {
            self.draft.supply(node, range);
        } else {
            let supply = cost.into_iter().fold(Supply::new(range), Supply::costing);
            self.draft.separate_supply(node, name.into_iter().fold(supply, Supply::named));
        }
        Ok(())
    }

    /// One exact supply for each node.
    fn supplies(&mut self, amounts: Column<'_>) -> Result<()> {
        let (amounts, nodes) = (amounts.cells()?, self.draft.draft().node_count());
        if amounts.len() != Some(nodes) {
            return Err(Failure::input(format!("give a supply for each of the {nodes} nodes")));
        }
        for node in 0..nodes {
            let amount = self.amount(amounts.number(node)?);
            if !amount.is_zero() {
                self.draft.supply(NodeId::new(node), Interval::new(amount.clone(), amount)?);
            }
        }
        Ok(())
    }

    /// A cost that `is_reversed` is of the flow against the arc.
    #[pyo3(signature = (arc, cost, is_reversed = false))]
    fn cost(&mut self, arc: usize, cost: Bound<'_, PyAny>, is_reversed: bool) -> Result<()> {
        let cost = self.price(&cost, Cost::per_unit)?;
        self.draft.cost(ArcId::new(arc), if is_reversed { cost.reversed() } else { cost });
        Ok(())
    }

    fn node_capacity(&mut self, node: &str, capacity: Number) -> Result<()> {
        let (node, capacity) = (self.find(node)?, self.amount(capacity));
        self.draft.node_capacity(node, capacity);
        Ok(())
    }

    fn position(&mut self, node: &str, position: [f64; 2]) -> Result<()> {
        self.draft.position(self.find(node)?, position);
        Ok(())
    }

    fn attribute(&mut self, node: &str, key: &str, value: &str) -> Result<()> {
        self.draft.attribute(self.find(node)?, key, value);
        Ok(())
    }

    /// Finishes the network, and leaves the builder empty. What was read beside `like` is kept.
    #[pyo3(signature = (like = None))]
    fn build(&mut self, like: Option<&Network>) -> Result<Network> {
        let graph = mem::take(&mut self.draft).build()?;
        Ok(match like {
            Some(like) => like.with_graph(graph),
            None => graph.into(),
        })
    }
}
