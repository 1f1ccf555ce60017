//! Typings to test on.

use fastrand::Rng;
use portflow_graph::{Network, NodeId};
use portflow_testkit::awkward_of_size;
use portflow_typing::{Contract, Direction, Interval, PortLabel, PortSet, Typing};

/// One node, with each arc's ends as ports. The halves of a loop get names of their own.
fn node_typing(network: &Network, node: NodeId) -> Option<Typing> {
    let mut ports = Vec::new();
    let mut loops = Vec::new();
    for arc in network.arcs() {
        let name =
            arc.port().map_or(format!("#{}", arc.id().index()), |port| port.name().to_owned());
        if arc.from() == Some(node) {
            ports.push((PortLabel::new(&name, Direction::Out), arc.bounds().clone()));
        }
        if arc.to() == Some(node) {
            let direction = arc.port().map_or(Direction::In, |port| port.direction());
            let own = if arc.from() == Some(node) { format!("{name}+") } else { name.clone() };
            loops.extend((own != name).then(|| (own.clone(), name)));
            ports.push((PortLabel::new(own, direction), arc.bounds().clone()));
        }
    }
    let supply = network.supply(node).unwrap_or(&Interval::ZERO);
    let typing = Typing::one_node(ports, supply).unwrap().into_result().ok()?;
    loops.iter().try_fold(typing, |typing, (a, b)| typing.bind(a, b).unwrap().into_result().ok())
}

pub(crate) fn assembled(network: &Network, seed: u64) -> Option<Typing> {
    let mut nodes: Vec<NodeId> = network.nodes().collect();
    Rng::with_seed(seed).shuffle(&mut nodes);
    nodes.into_iter().try_fold(Typing::default(), |whole, node| {
        whole.merge(&node_typing(network, node)?).unwrap().into_result().ok()
    })
}

/// The typing of a small awkward network with `ports` ports, if it is feasible.
pub(crate) fn awkward_typing(seed: u64, ports: usize) -> Option<Typing> {
    let nodes = 1 + seed as usize % 5;
    assembled(&awkward_of_size(seed, nodes, (seed as usize / 5) % (2 * nodes), ports), seed)
}

pub(crate) fn range(lower: i32, upper: i32) -> Interval {
    Interval::try_from(lower..=upper).unwrap()
}

pub(crate) fn set_of(mask: usize) -> PortSet {
    (0..usize::BITS as usize).filter(|bit| mask >> bit & 1 == 1).collect()
}

pub(crate) fn paper_ports() -> Vec<PortLabel> {
    let directions = [Direction::In, Direction::In, Direction::Out, Direction::Out];
    (1..).zip(directions).map(|(index, way)| PortLabel::new(format!("a{index}"), way)).collect()
}

/// A table of the paper, from the upper ends of its 14 types in the paper's order.
pub(crate) fn paper_types(uppers: [i32; 14]) -> Vec<(PortSet, Interval)> {
    let mut sets: Vec<PortSet> = (1..16).map(set_of).collect();
    sets.sort();
    let ranges = (0..14).map(|index| range(-uppers[13 - index], uppers[index]));
    sets.into_iter().zip(ranges.chain([Interval::ZERO])).collect()
}

pub(crate) const T3_A1_CAPPED: [i32; 14] = [10, 25, 0, 0, 30, 10, 10, 23, 10, 0, 25, 15, 0, 0];
pub(crate) const T1: [i32; 14] = [15, 25, 0, 0, 30, 10, 15, 25, 10, 0, 25, 15, 0, 0];
pub(crate) const T2: [i32; 14] = [15, 25, 0, 0, 30, 12, 15, 23, 10, 0, 25, 15, 0, 0];
pub(crate) const T3: [i32; 14] = [15, 25, 0, 0, 30, 10, 15, 23, 10, 0, 25, 15, 0, 0];
pub(crate) const T3_A4_CAPPED: [i32; 14] = [15, 20, 0, 0, 25, 10, 15, 10, 10, 0, 10, 15, 0, 0];
pub(crate) const T3_BOTH_CAPPED: [i32; 14] = [10, 20, 0, 0, 25, 10, 10, 10, 10, 0, 10, 15, 0, 0];

pub(crate) fn paper_typing(uppers: [i32; 14]) -> Typing {
    Typing::from_types(paper_ports(), paper_types(uppers)).unwrap()
}

/// A few loose types on `ports`, in any order. Some contracts allow nothing.
pub(crate) fn random_contract(rng: &mut Rng, ports: &[PortLabel], types: usize) -> Contract {
    let mut ports = ports.to_vec();
    rng.shuffle(&mut ports);
    let masks = rng.choose_multiple(1..1_usize << ports.len(), types);
    let types = masks.into_iter().map(|mask| {
        let lower = rng.i32(-14..4);
        let range = range(lower, lower + rng.i32(0..30));
        let range = match rng.u8(..8) {
            0 => Interval::try_from(lower..).unwrap(),
            1 => -Interval::try_from(lower..).unwrap(),
            _ => range,
        };
        (set_of(mask), range)
    });
    Contract::new(ports, types).unwrap()
}

/// `count` pipes side by side, from `in0` to `out0` and so on.
pub(crate) fn pipes(count: usize, capacity: impl Fn(usize) -> i32) -> Typing {
    (0..count).fold(Typing::default(), |whole, pipe| {
        let ends = [Direction::In, Direction::Out]
            .map(|way| (PortLabel::new(format!("{way}{pipe}"), way), range(0, capacity(pipe))));
        let pipe = Typing::one_node(ends, &Interval::ZERO).unwrap().into_result().unwrap();
        whole.parallel(&pipe).unwrap()
    })
}
