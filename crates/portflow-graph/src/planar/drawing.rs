//! The embedding that the nodes' positions give, with a sweep that finds any crossing.

use std::cmp::Ordering;
use std::collections::BTreeSet;

use robust::{Coord, orient2d};

use super::groups::Groups;
use super::simple::SimpleGraph;
use super::{DrawingError, Embedding, NONE};
use crate::{Network, NodeId};

/// Compared by `x` and then by `y`, so that even a vertical arc has a left end.
type Point = [f64; 2];

impl Embedding {
    /// Reads the embedding, outer faces included, from the nodes' positions, with each arc a straight line. Parallel
    /// arcs share a line. The geometry is exact, and the time is `O(m log m)`.
    ///
    /// # Errors
    /// If a node has no usable position, or nodes and arcs touch anywhere but at the arcs' own ends.
    pub fn from_positions(network: &Network) -> Result<Self, DrawingError> {
        let points = network.nodes().map(|node| point(network, node));
        let points = points.collect::<Result<Vec<_>, _>>()?;
        let graph = SimpleGraph::new(network);
        let darts = Groups::new(points.len(), graph.edges.as_flattened().iter().copied().zip(0..));
        let mut drawing = Drawing { network, graph, points, darts };
        drawing.sort_darts();
        let order = drawing.nodes_from_left()?;
        let mut crossed = BTreeSet::new();
        order.iter().try_for_each(|&node| drawing.sweep_past(node, &mut crossed))?;

        let rotation = drawing.graph.rotation(drawing.darts.items.iter().copied());
        // The outer face of a component lies clockwise of the lowest edge at its leftmost node.
        let components = network.components();
        let mut leftmost = vec![NONE; components.count()];
        order.iter().rev().for_each(|&node| leftmost[components.of(NodeId(node))] = node);
        let outer: Vec<u32> =
            leftmost.into_iter().filter_map(|node| rotation.around(node).next()).collect();
        Ok(Self::traced(rotation, outer))
    }
}

fn point(network: &Network, node: NodeId) -> Result<Point, DrawingError> {
    let name = || network.node_name(node).into_owned();
    let point = network.position(node).ok_or_else(|| DrawingError::NoPosition { node: name() })?;
    // Beyond this range the products in `orient2d` overflow or underflow.
    if point.iter().any(|&value| value != 0.0 && !(1e-100..=1e100).contains(&value.abs())) {
        return Err(DrawingError::OutOfRange { node: name() });
    }
    Ok(point)
}

/// `Less` if `point` lies to the left of the line from `from` to `to`, and `Equal` if it lies on it.
fn side(from: Point, to: Point, point: Point) -> Ordering {
    let [from, to, point] = [from, to, point].map(|[x, y]| Coord { x, y });
    0.0.partial_cmp(&orient2d(from, to, point)).expect("the coordinates are in range")
}

/// An edge that the sweep line meets, or a node as a probe. The order is upwards along that line; it is consistent as
/// long as nothing crosses to the left of it.
#[derive(Clone, Copy)]
struct Segment {
    left: Point,
    right: Point,
    edge: u32,
}

impl Segment {
    fn crosses(&self, other: &Self) -> bool {
        let separates = |line: &Self, ends: &Self| {
            let [a, b] = [ends.left, ends.right].map(|end| side(line.left, line.right, end));
            a.is_ne() && a == b.reverse()
        };
        separates(self, other) && separates(other, self)
    }
}

impl Ord for Segment {
    fn cmp(&self, other: &Self) -> Ordering {
        if self.edge == other.edge {
            Ordering::Equal
        } else if self.left == other.left {
            side(self.left, self.right, other.right)
        } else if self.left < other.left {
            side(self.left, self.right, other.left)
        } else {
            side(other.left, other.right, self.left).reverse()
        }
    }
}

impl PartialOrd for Segment {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Segment {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Segment {}

struct Drawing<'a> {
    network: &'a Network,
    graph: SimpleGraph<'a>,
    points: Vec<Point>,
    darts: Groups,
}

impl Drawing<'_> {
    /// Orders each node's darts counter-clockwise, those that lead right first.
    fn sort_darts(&mut self) {
        let far =
            |dart: u32| self.points[self.graph.edges.as_flattened()[dart as usize ^ 1] as usize];
        for (range, &centre) in self.darts.starts.windows(2).zip(&self.points) {
            let darts = &mut self.darts.items[range[0] as usize..range[1] as usize];
            darts.sort_unstable_by(|&a, &b| {
                let half = |dart| far(dart).partial_cmp(&centre);
                half(b).cmp(&half(a)).then_with(|| side(centre, far(a), far(b)))
            });
        }
    }

    fn nodes_from_left(&self) -> Result<Vec<u32>, DrawingError> {
        let mut order: Vec<(Point, u32)> = self.points.iter().copied().zip(0..).collect();
        order.sort_by(|a, b| a.0.partial_cmp(&b.0).expect("positions are finite"));
        match order.windows(2).find(|pair| pair[0].0 == pair[1].0) {
            Some(pair) => Err(DrawingError::SamePosition {
                nodes: [pair[0].1, pair[1].1].map(|node| self.node_name(node)),
            }),
            None => Ok(order.into_iter().map(|(_, node)| node).collect()),
        }
    }

    /// Moves the sweep line past a node. Only segments that become neighbours there can give the first crossing.
    fn sweep_past(&self, node: u32, crossed: &mut BTreeSet<Segment>) -> Result<(), DrawingError> {
        let (here, darts) = (self.points[node as usize], self.darts.of(node));
        let starting = darts.iter().take_while(|&&dart| self.segment(dart / 2).left == here);
        let (starting, ending) = darts.split_at(starting.count());
        for dart in ending {
            crossed.remove(&self.segment(dart / 2));
        }
        let probe = Segment { left: here, right: here, edge: NONE };
        let above = crossed.range(probe..).next().copied();
        if let Some(through) = above.filter(|above| *above == probe) {
            return Err(self.node_on_edge(node, through.edge));
        }
        let mut below = crossed.range(..probe).next_back().copied();
        for segment in starting.iter().map(|dart| self.segment(dart / 2)) {
            below.map_or(Ok(()), |below| self.check_apart(below, segment))?;
            below = Some(segment);
        }
        below.zip(above).map_or(Ok(()), |(below, above)| self.check_apart(below, above))?;
        crossed.extend(starting.iter().map(|dart| self.segment(dart / 2)));
        Ok(())
    }

    fn check_apart(&self, first: Segment, second: Segment) -> Result<(), DrawingError> {
        if first.left == second.left && first == second {
            let [short, long] =
                if first.right < second.right { [first, second] } else { [second, first] };
            let [a, b] = self.graph.edges[short.edge as usize];
            let end = if self.points[a as usize] == short.right { a } else { b };
            return Err(self.node_on_edge(end, long.edge));
        }
        if first.crosses(&second) {
            let arcs = [first, second].map(|segment| self.arc_name(segment.edge));
            return Err(DrawingError::Crossing { arcs });
        }
        Ok(())
    }

    fn segment(&self, edge: u32) -> Segment {
        let [a, b] = self.graph.edges[edge as usize].map(|node| self.points[node as usize]);
        let (left, right) = if a < b { (a, b) } else { (b, a) };
        Segment { left, right, edge }
    }

    fn node_on_edge(&self, node: u32, edge: u32) -> DrawingError {
        DrawingError::NodeOnArc { node: self.node_name(node), arc: self.arc_name(edge) }
    }

    fn node_name(&self, node: u32) -> String {
        self.network.node_name(NodeId(node)).into_owned()
    }

    fn arc_name(&self, edge: u32) -> String {
        self.network.arc(self.graph.arc(edge)).to_string()
    }
}
