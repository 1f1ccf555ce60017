//! The nodes, arcs and ports, as the page draws them.

use serde::Serialize;

use crate::Report;
use crate::declared::{NodeKind, ways};
use crate::drawing::Course;
use crate::geometry::Point;
use crate::layout::Placement;
use crate::text::printable;

#[derive(Serialize)]
pub(super) struct Parts {
    nodes: Vec<Node>,
    arcs: Vec<Arc>,
    ports: Vec<Port>,
    spacing: f32,
    placement: Placement,
}

#[derive(Serialize)]
struct Node {
    name: String,
    /// Only where the name is a label.
    #[serde(skip_serializing_if = "Option::is_none")]
    id: Option<String>,
    /// A group's hub is not drawn.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    hidden: bool,
    at: Point,
    opening: Point,
    kind: NodeKind,
    #[serde(skip_serializing_if = "Option::is_none")]
    supply: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    capacity: Option<String>,
}

#[derive(Serialize)]
struct Arc {
    #[serde(skip_serializing_if = "Option::is_none")]
    name: Option<String>,
    #[serde(flatten)]
    course: Course,
    bounds: String,
    /// 1 or -1 if flow can only go along the arc or against it, and 0 if it can do both.
    way: i8,
}

#[derive(Serialize)]
struct Port {
    name: String,
    direction: String,
    arc: usize,
    component: usize,
}

impl Parts {
    pub(super) fn new(Report { network, drawing, .. }: &Report<'_>) -> Self {
        let nodes = network.nodes().map(|node| Node {
            name: network.name(node),
            id: network.label(node).map(|_| printable(&network.whole.node_name(node))),
            hidden: !drawing.shows(node.index()),
            at: drawing.points[node.index()],
            opening: drawing.openings[node.index()],
            kind: network.kind(node),
            supply: network.whole.supply(node).map(ToString::to_string),
            capacity: network.whole.node_capacity(node).map(ToString::to_string),
        });
        let arcs = network.arcs().zip(&drawing.courses).map(|(arc, &course)| {
            let [backwards, forwards] = ways(arc.bounds()).map(i8::from);
            let (name, bounds) = (arc.name().map(printable), arc.bounds().to_string());
            Arc { name, course, bounds, way: forwards - backwards }
        });
        let components = network.whole.components();
        let ports = network.whole.ports().map(|port| Port {
            name: printable(port.name()),
            direction: port.direction().to_string(),
            arc: port.arc().id().index(),
            component: components.of(port.node()),
        });
        Self {
            nodes: nodes.collect(),
            arcs: arcs.collect(),
            ports: ports.collect(),
            spacing: drawing.spacing as f32,
            placement: drawing.placement,
        }
    }
}
