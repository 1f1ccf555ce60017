//! Seeded grids as plain numbers, from which both a network and the oracles are made.

use fastrand::Rng;
use portflow::physics::{Keys, Security};
use portflow::{Amount, ArcId, Cost, Direction, Field, Interval, Network, NodeId, Supply};

#[derive(Clone)]
pub(super) struct Line {
    pub(super) ends: [usize; 2],
    pub(super) reactance: f64,
    pub(super) shift: f64,
    /// `[0, 0]` switches it out.
    pub(super) bounds: [f64; 2],
    pub(super) angle: f64,
    pub(super) circuits: f64,
    pub(super) is_monitored: bool,
    pub(super) may_fail: bool,
}

pub(super) struct Unit {
    pub(super) node: usize,
    pub(super) bounds: [f64; 2],
    pub(super) price: f64,
    pub(super) set_point: f64,
}

/// Its arcs are the lines, and then the ports. All its nodes are connected.
pub(super) struct Grid {
    pub(super) nodes: usize,
    pub(super) reference: usize,
    pub(super) lines: Vec<Line>,
    pub(super) units: Vec<Unit>,
    /// The nodes of each two-way port, with their keys.
    pub(super) ports: Vec<Vec<(usize, f64)>>,
    pub(super) port_size: f64,
    pub(super) emergency: f64,
}

pub(super) fn amount(float: f64) -> Amount {
    float.to_string().parse().unwrap()
}

fn interval([lower, upper]: [f64; 2]) -> Interval {
    Interval::new(amount(lower), amount(upper)).unwrap()
}

fn pick(rng: &mut Rng, floats: &[f64]) -> f64 {
    floats[rng.usize(..floats.len())]
}

/// Only a line of the spanning tree may have no reactance, so that those make no loop.
fn line(rng: &mut Rng, ends: [usize; 2], is_in_tree: bool) -> Line {
    let reactance = match rng.u8(..24) {
        0 if is_in_tree => 0.0,
        1 => -0.0131,
        _ => f64::from(rng.u8(5..60)) / 100.0,
    };
    let upper = pick(rng, &[6.0, 9.0, 12.0, 15.0, 20.0, 30.0, f64::INFINITY]);
    let is_out = !is_in_tree && rng.u8(..12) == 0;
    let mut is_rare = || reactance != 0.0 && rng.u8(..8) == 0;
    Line {
        ends,
        reactance,
        shift: if is_rare() { 0.3 } else { 0.0 },
        bounds: if is_out { [0.0; 2] } else { [-upper - if is_rare() { 3.0 } else { 0.0 }, upper] },
        angle: if is_rare() { 2.5 } else { f64::INFINITY },
        circuits: if is_rare() { 3.0 } else { 1.0 },
        is_monitored: rng.u8(..10) > 0,
        may_fail: rng.u8(..10) > 0,
    }
}

impl Grid {
    pub(super) fn new(seed: u64, most_nodes: usize) -> Self {
        let rng = &mut Rng::with_seed(seed);
        let (nodes, mut lines, mut units) = (rng.usize(3..=most_nodes), Vec::new(), Vec::new());
        for node in 1..nodes {
            let mut ends = [node, rng.usize(..node)];
            rng.shuffle(&mut ends);
            lines.push(line(rng, ends, true));
        }
        for _ in 0..rng.usize(1..=nodes) {
            let ends = [rng.usize(..nodes), rng.usize(..nodes)];
            lines.extend((ends[0] != ends[1]).then(|| line(rng, ends, false)));
        }
        for node in 0..nodes {
            let (size, price) = (f64::from(rng.u8(1..9)), f64::from(rng.u8(1..20)));
            units.push(match node % 2 {
                0 => Unit { node, bounds: [0.0, 4.0 * size], price, set_point: 1.5 * size },
                _ => Unit { node, bounds: [-size; 2], price: 0.0, set_point: -size },
            });
        }
        let mut free: Vec<usize> = (0..nodes).collect();
        rng.shuffle(&mut free);
        let mut ports: Vec<_> = free.iter().take(4).map(|&node| vec![(node, 1.0)]).collect();
        free.iter().skip(4).for_each(|&node| ports[0].push((node, pick(rng, &[0.0, 0.5, 3.0]))));
        let (port_size, emergency) = (pick(rng, &[14.0, 60.0]), pick(rng, &[1.0, 1.0, 1.25, 0.9]));
        Self { nodes, reference: rng.usize(..nodes), lines, units, ports, port_size, emergency }
    }

    pub(super) fn without_ports(self) -> Self {
        Self { ports: Vec::new(), ..self }
    }

    /// With each supply held at its set point.
    pub(super) fn held(mut self) -> Self {
        self.units.iter_mut().for_each(|unit| unit.bounds = [unit.set_point; 2]);
        self
    }

    pub(super) fn network(&self) -> Network {
        let mut builder = Network::builder();
        let nodes: Vec<NodeId> =
            (0..self.nodes).map(|node| builder.node(node.to_string())).collect();
        builder.node_field(nodes[self.reference], Field::Reference, 1);
        for line in &self.lines {
            let arc = builder.arc(nodes[line.ends[0]], nodes[line.ends[1]], interval(line.bounds));
            let fields = [
                (Field::Reactance, line.reactance),
                (Field::Shift, line.shift),
                (Field::AngleMin, -line.angle),
                (Field::AngleMax, line.angle),
                (Field::Circuits, line.circuits),
                (Field::Reliable, f64::from(u8::from(!line.may_fail))),
            ];
            fields.into_iter().for_each(|(field, value)| builder.field(arc, field, amount(value)));
        }
        let hub =
            self.ports.first().filter(|members| members.len() > 1).map(|_| builder.node("hub"));
        for (at, members) in self.ports.iter().enumerate() {
            let node = hub.filter(|_| at == 0).unwrap_or(nodes[members[0].0]);
            builder.port(
                &format!("p{at}"),
                Direction::Both,
                node,
                interval([-self.port_size, self.port_size]),
            );
        }
        if let Some(hub) = hub {
            builder.mark_hub(hub);
            for &(node, _) in &self.ports[0] {
                let arc =
                    builder.arc(hub, nodes[node], interval([f64::NEG_INFINITY, f64::INFINITY]));
                builder.mark_added(arc);
            }
        }
        for unit in &self.units {
            let supply =
                Supply::new(interval(unit.bounds)).costing(Cost::linear(amount(unit.price)));
            builder.separate_supply(
                nodes[unit.node],
                supply.with_field(Field::SetPoint, amount(unit.set_point)),
            );
        }
        builder.build().unwrap()
    }

    pub(super) fn security(&self) -> Security {
        let monitored = (0..self.lines.len()).filter(|&line| self.lines[line].is_monitored);
        Security::default().emergency(self.emergency).monitor(monitored.map(ArcId::new))
    }

    pub(super) fn keys(&self) -> Keys {
        self.ports.iter().flatten().map(|&(node, key)| (NodeId::new(node), key)).collect()
    }

    /// The lines in service that may be lost.
    pub(super) fn losses(&self) -> Vec<usize> {
        let may_fail =
            |&line: &usize| self.lines[line].may_fail && self.lines[line].bounds != [0.0; 2];
        (0..self.lines.len()).filter(may_fail).collect()
    }

    /// The lines after some have each lost a circuit, with the ratings that then hold.
    pub(super) fn after(&self, lost: &[usize]) -> Vec<Line> {
        let mut lines = self.lines.clone();
        for line in lines.iter_mut().filter(|line| line.bounds != [0.0; 2]) {
            let factor = if line.is_monitored { self.emergency } else { f64::INFINITY };
            (line.bounds, line.angle) = (line.bounds.map(|bound| factor * bound), f64::INFINITY);
        }
        for &line in lost {
            let (line, left) = (&mut lines[line], 1.0 - 1.0 / self.lines[line].circuits);
            line.bounds = line.bounds.map(|bound| if left == 0.0 { 0.0 } else { left * bound });
            line.reactance /= left;
        }
        lines
    }
}
