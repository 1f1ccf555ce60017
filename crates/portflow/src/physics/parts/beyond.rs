//! Whether one part does anything at its ports that another cannot.
//!
//! What a part does is a *point*: the value at each port, and the angle beyond each port that is a line, less that at the first
//! such port of its island. The islands are those of the second part, since only its laws can rule a point out.

use std::collections::BTreeMap;

use portflow_power::{Column, Limit};

use super::equivalent::{Keep, rebuild};
use super::sums::{Linear, Sum};
use crate::physics::layout::Purpose;
use crate::physics::run::{Best, Run};
use crate::physics::{Error, Halt, Physics, Solved, rounded};
use crate::{Amount, Assignment, Direction, Field, Interval, Network, Port, port_labels};

/// A point that is nearer than this share of the largest flow counts as carried.
pub(super) const TOLERANCE: f64 = 3e-7;

/// Something that one part does at its ports, and another cannot.
#[derive(Debug, Clone, PartialEq)]
pub struct Excess {
    values: Assignment,
    angles: Assignment,
}

impl Excess {
    /// The value at each port.
    pub fn values(&self) -> &Assignment {
        &self.values
    }

    /// The angle at the far end of each port that is a line. It is empty if the other part cannot carry the values at any angles.
    pub fn angles(&self) -> &Assignment {
        &self.angles
    }
}

/// Why the search ends before it has proved that there is no excess.
pub(super) enum End {
    /// With the largest flow behind it.
    Found(Vec<f64>, f64),
    Halted(Halt),
}

impl From<Halt> for End {
    fn from(halt: Halt) -> Self {
        Self::Halted(halt)
    }
}

/// The two parts, each with the coordinates of its points.
pub(super) struct Pair<'o, 'n> {
    pub(super) old: Linear<'o>,
    pub(super) new: Linear<'n>,
    pub(super) coordinates: [Vec<Sum>; 2],
    /// The new part, with a limit for each coordinate that it pays to miss.
    nearest: Run<'n>,
    targets: Vec<usize>,
}

impl Physics<'_> {
    /// Something that this network does at its ports and `other` cannot, if there is anything. If there is none, `other` can
    /// replace it in any assembly. Ports match by name, and where they are lines, their angles count too.
    ///
    /// It is quick where the flows of `other` follow from its ports' values, or where its supplies can do what those here do.
    /// Otherwise the time may grow exponentially with the ports, so give the solver a deadline.
    ///
    /// # Errors
    /// If the ports differ, [`Error::Undecided`] if neither a proof nor an excess is found, and as for [every question](Physics).
    /// The conflict is that of either network.
    pub fn excess_over(&self, other: &Network) -> Solved<Option<Excess>> {
        self.refuse_rules()?;
        portflow_typing::matching(&port_labels(self.network), &port_labels(other))?;
        let mut plain = Vec::new();
        for network in [self.network, other] {
            let feasible =
                Physics { network, ..*self }.ask(Purpose::Flows, |mut it| it.verified())?;
            if let crate::Outcome::Infeasible(conflict) = feasible {
                return Ok(crate::Outcome::Infeasible(conflict));
            }
            plain.push(rebuild(network, Keep { names: true, costs: false }, |_| false));
        }
        let [old, new] = [&plain[0], &plain[1]].map(|network| Physics { network, ..*self });
        old.ask(Purpose::Flows, |old| {
            let found = new.ask(Purpose::Flows, |new| excess(old, new))?.into_result();
            Ok(found.map_err(|conflict| Halt::Infeasible(Box::new(conflict)))?.into_found())
        })
    }
}

fn is_line(port: Port<'_>) -> bool {
    port.arc().field(Field::Reactance).is_some() && *port.arc().bounds() != Interval::ZERO
}

impl<'a> Linear<'a> {
    fn port(&self, name: &str) -> Port<'a> {
        self.run.layout.network().ports().find(|it| it.name() == name).expect("the ports match")
    }

    fn node(&self, port: Port<'_>) -> usize {
        self.run.layout.network().declared_node(port.node()).index()
    }

    fn value(&self, port: Port<'_>) -> Sum {
        self.of_units(self.run.layout.edges[port.arc().id().index()].pieces().map(|it| (it, 1.0)))
    }

    /// The angle at the dangling end of a port that is a line.
    fn far_angle(&self, port: Port<'_>) -> Sum {
        let number = |field| port.arc().field(field).map_or(0.0, Amount::to_f64);
        let sign = if port.direction() == Direction::Out { -1.0 } else { 1.0 };
        let mut angle = self.angle(self.node(port));
        angle.add(sign * number(Field::Reactance), &self.value(port));
        angle.constant += sign * number(Field::Shift);
        angle
    }
}

/// The reactance by which angles are divided, to be of the size of flows.
fn usual_reactance(networks: [&Network; 2]) -> f64 {
    let reactances = networks.into_iter().flat_map(Network::arcs);
    let reactances = reactances.filter_map(|arc| Some(arc.field(Field::Reactance)?.to_f64().abs()));
    let mut sizes: Vec<f64> = reactances.filter(|size| size.is_normal()).collect();
    sizes.sort_unstable_by(f64::total_cmp);
    sizes.get(sizes.len() / 2).copied().unwrap_or(1.0)
}

fn excess(old: Run<'_>, new: Run<'_>) -> Result<Option<Excess>, Halt> {
    let networks = [old.layout.network(), new.layout.network()];
    let (mut old, new, radian) = (Linear::new(old)?, Linear::new(new)?, usual_reactance(networks));
    let names: Vec<&str> = networks[0].ports().map(Port::name).collect();

    // Each tie is a port and the first of its island. The angles of each old island can all turn together, by a free unit.
    let (mut firsts, mut ties, mut turns) = (BTreeMap::new(), Vec::new(), BTreeMap::new());
    let mut turn_of = BTreeMap::new();
    for (position, &name) in names.iter().enumerate().filter(|it| is_line(new.port(it.1))) {
        let first = *firsts.entry(new.grid.island(new.node(new.port(name)))).or_insert(name);
        ties.extend((first != name).then_some([name, first]));
        let port = old.port(name);
        let island = is_line(port).then(|| old.grid.island(old.node(port))).ok_or(position);
        let free = Column::new(f64::NEG_INFINITY, f64::INFINITY);
        let turn = *turns.entry(island).or_insert_with(|| old.run.dispatch.add_unit(free, []));
        turn_of.insert(name, turn);
    }
    let old_angle = |name: &str| {
        let mut angle = old.of_units([(turn_of[name], radian)]);
        Some(old.port(name))
            .filter(|&it| is_line(it))
            .inspect(|&it| angle.add(1.0, &old.far_angle(it)));
        angle
    };
    let coordinates = |side: &Linear<'_>, angle: &dyn Fn(&str) -> Sum| {
        let differences = ties.iter().map(|[port, first]| {
            let mut difference = side.of_units([]);
            difference.add(radian.recip(), &angle(port));
            difference.add(-radian.recip(), &angle(first));
            difference
        });
        names.iter().map(|name| side.value(side.port(name))).chain(differences).collect()
    };
    let coordinates =
        [coordinates(&old, &old_angle), coordinates(&new, &|name| new.far_angle(new.port(name)))];

    let mut pair = Pair::new(old, new, coordinates);
    let (point, size) = match pair.search() {
        Ok(()) => return Ok(None),
        Err(End::Halted(halt)) => return Err(halt),
        Err(End::Found(point, size)) => (point, size),
    };
    let (values, differences) = point.split_at(names.len());
    let mut angles = Vec::new();
    if pair.distance(values)?.0 <= TOLERANCE * size {
        let largest = differences.iter().fold(size, |most, it| it.abs().max(most)) * radian;
        angles.extend(firsts.into_values().map(|name| (name, Amount::ZERO)));
        let others = ties.iter().zip(differences);
        angles.extend(others.map(|(tie, it)| (tie[0], rounded(it * radian, largest))));
    }
    let values = names.iter().zip(values).map(|(&name, &value)| (name, rounded(value, size)));
    Ok(Some(Excess { values: values.collect(), angles: angles.into_iter().collect() }))
}

impl<'o, 'n> Pair<'o, 'n> {
    fn new(old: Linear<'o>, new: Linear<'n>, coordinates: [Vec<Sum>; 2]) -> Self {
        let mut nearest = new.run.clone();
        let target = |sum: &Sum| {
            let miss = Column::new(0.0, f64::INFINITY).costing(1.0);
            let misses = [1.0, -1.0].map(|sign| (nearest.dispatch.add_unit(miss, []), sign));
            nearest.dispatch.add_limit(Limit::new(0.0, 0.0).on_units(sum.terms()).on_units(misses))
        };
        let targets = coordinates[1].iter().map(target).collect();
        Self { old, new, coordinates, nearest, targets }
    }

    fn search(&mut self) -> Result<(), End> {
        if self.targets.is_empty() {
            return Ok(());
        }
        self.judge(&self.old.first.clone())?;
        if self.is_mimicked()? || self.is_covered()? {
            return Ok(());
        }
        Err(Halt::from(Error::Undecided).into())
    }

    /// How far the new part stays from a point, in all, and how fast that grows with each coordinate. Coordinates that the point
    /// lacks are free.
    pub(super) fn distance(&mut self, point: &[f64]) -> Result<(f64, Vec<f64>), Halt> {
        for (at, (&limit, sum)) in self.targets.iter().zip(&self.coordinates[1]).enumerate() {
            let target = point.get(at).map(|value| [value - sum.constant; 2]);
            let [lower, upper] = target.unwrap_or(crate::physics::layout::EVERYTHING);
            self.nearest.dispatch.set_limit(limit, lower, upper);
        }
        let best = self.nearest.verified()?;
        Ok((best.proof.bound, self.targets.iter().map(|&it| best.duals.limits[it]).collect()))
    }

    /// The point of a flow of the old part. The search ends if the new part cannot reach it, or some point along its ray.
    pub(super) fn judge(&mut self, best: &Best) -> Result<Vec<f64>, End> {
        let point_at = |pair: &Self, values: &[f64]| -> Vec<f64> {
            pair.coordinates[0].iter().map(|sum| sum.at(values)).collect()
        };
        let (start, size) = (&best.point.values, best.proof.size);
        let mut flows = vec![(start.clone(), size)];
        if let Some(ray) = &best.ray {
            let length = ray.values.iter().fold(0.0, |most, it| it.abs().max(most));
            let finite = self.new.run.bounds.as_flattened().iter().filter(|it| it.is_finite());
            let reach: f64 = size + finite.map(|it| it.abs()).sum::<f64>();
            for reach in [2.0 * reach, 1e3 * reach] {
                let far = start.iter().zip(&ray.values).map(|(at, by)| at + reach * by / length);
                flows.push((far.collect(), reach));
            }
        }
        for (values, size) in flows {
            let point = point_at(self, &values);
            if self.distance(&point)?.0 > TOLERANCE * size {
                return Err(End::Found(point, size));
            }
        }
        Ok(point_at(self, start))
    }
}
