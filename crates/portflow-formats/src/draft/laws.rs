//! The laws of a power system's branches. They are settled last, since they depend on the table of buses.

use portflow_graph::{ArcId, DisjointSets, NodeId};
use portflow_number::Amount;

use super::Draft;
use super::assets::{Asset, Site};
use super::quantities::{Quantity, derived};
use crate::words::quoted;

pub(crate) enum Law {
    /// Angles are in degrees. What is not in ohms is on a base of 1 MVA.
    Impedance { r: f64, x: f64, is_in_ohms: bool, shift: f64, angle_limit: f64, circuits: f64 },
    /// A bus that receives a share of the flow.
    FurtherBus(String, Amount),
}

impl Draft<'_> {
    pub(super) fn finish_laws(&mut self) {
        for (arc, law) in std::mem::take(&mut self.assets.laws) {
            match law {
                Law::FurtherBus(_, share) if share.is_zero() => {}
                Law::FurtherBus(bus, share) => {
                    let bus = self.named_node(&bus);
                    self.builder.further_end(arc, bus, share);
                }
                Law::Impedance { r, x, is_in_ohms, shift, angle_limit, circuits } => {
                    let Some(bus) = self.network().arc(arc).from() else { continue };
                    let is_direct = self.network().attribute(bus, "carrier") == Some("DC");
                    let voltage = if is_in_ohms { self.voltage(bus) } else { 1.0 };
                    self.make_line(arc, if is_direct { r } else { x } / voltage / voltage);
                    let limit = Some(angle_limit.to_radians()).filter(|_| !is_direct);
                    let values = [
                        (Quantity::Shift, Some(shift.to_radians()).filter(|&it| it != 0.0)),
                        (Quantity::AngleMin, limit.map(|it| -it)),
                        (Quantity::AngleMax, limit),
                        (Quantity::Circuits, Some(circuits).filter(|&it| it != 1.0)),
                    ];
                    for (quantity, value) in values {
                        self.quantify(arc, quantity, value.and_then(derived));
                    }
                }
            }
        }
    }

    /// A bus's `v_nom`, which is 1 unless it is given.
    fn voltage(&self, bus: NodeId) -> f64 {
        let text = self.network().attribute(bus, "v_nom");
        text.map_or(1.0, |text| text.replace(',', ".").parse().unwrap_or(f64::NAN))
    }

    fn make_line(&mut self, id: ArcId, reactance: f64) {
        let arc = self.network().arc(id);
        let is_closed = arc.bounds().lower().is_zero() && arc.bounds().upper().is_zero();
        match derived(reactance) {
            // A column of that name, or the one that was asked for, outranks the figures.
            _ if arc.field(Quantity::Reactance).is_some() => {}
            None if !is_closed => {
                let name = quoted(arc.name().unwrap_or("")).to_string();
                let cause = format!(
                    "the reactance of {name} is not finite: check its `s_nom`, its `num_parallel` and its bus's `v_nom`"
                );
                self.spoil(Quantity::Reactance, cause);
            }
            value => self.quantify(id, Quantity::Reactance, value),
        }
    }

    /// Marks the bus that PyPSA takes as each island's slack: that of its first slack generator, or else of its first.
    pub(super) fn mark_references(&mut self, list: &[Asset]) {
        let network = self.network();
        if !network.has_field(Quantity::Reactance) || list.iter().all(|it| it.slack_rank.is_none())
        {
            return;
        }
        let mut islands = DisjointSets::new(network.node_count());
        for line in network.arcs().filter(|arc| arc.field(Quantity::Reactance).is_some()) {
            if let Some((from, to)) = line.from().zip(line.to()) {
                islands.union(from.index() as u32, to.index() as u32);
            }
        }
        let mut has_slack = vec![false; network.node_count()];
        for rank in 0..2 {
            for asset in list.iter().filter(|asset| asset.slack_rank == Some(rank)) {
                let Site::Bus(bus) = asset.site else { continue };
                let island = islands.find(bus.index() as u32) as usize;
                if !std::mem::replace(&mut has_slack[island], true) {
                    self.builder.node_field(bus, Quantity::Reference, 1);
                }
            }
        }
    }
}
