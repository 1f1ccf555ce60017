//! Two ports that are bound to each other, as one arc again.

use portflow_number::{Direction, Interval};

use super::{Arc, Field, NetworkBuilder, NodeId, Port};

/// Whether a port has no cost and no law of its own, like the receiving end of an arc that was cut in two.
fn is_bare(arc: Arc<'_>) -> bool {
    let says_nothing = |(field, value): (Field, &portflow_number::Amount)| {
        field == Field::Reliable || (field == Field::Reactance && value.is_zero())
    };
    arc.cost().is_none() && arc.further_ends().is_empty() && arc.fields().all(says_nothing)
}

impl NetworkBuilder {
    /// Adds the arc that two ports of other networks are together, between these two nodes. It undoes
    /// [`copy_sending_end`](Self::copy_sending_end) and [`copy_receiving_end`](Self::copy_receiving_end). If both ports have
    /// costs or fields, or their bounds share no value, they become two arcs that meet at a hub.
    #[doc(hidden)]
    pub fn copy_bound_ports(&mut self, mut ends: [(Port<'_>, NodeId); 2]) {
        let sends = |(port, _): &(Port<'_>, NodeId)| {
            let (arc, way) = (port.arc(), port.direction());
            let node = arc.network.node_name(arc.network.declared_node(port.node()));
            let is_named_first =
                port.name().strip_prefix(&*node).is_some_and(|it| it.starts_with('-'));
            (way == Direction::Out, way != Direction::In, !is_bare(arc), is_named_first)
        };
        if sends(&ends[1]) > sends(&ends[0]) {
            ends.reverse();
        }
        let [(sender, from), (receiver, to)] = ends;
        let (name, arcs) = (sender.name(), [sender.arc(), receiver.arc()]);
        // The value of any port but an output is what enters, which for the sender is minus the arc's flow.
        let is_reversed = [sender.direction() != Direction::Out, false];
        let sent = if is_reversed[0] { -arcs[0].bounds() } else { arcs[0].bounds().clone() };
        let taken = arcs[1].bounds();
        let shared = Interval::new(
            sent.lower().max(taken.lower()).clone(),
            sent.upper().min(taken.upper()).clone(),
        );
        let [has_reactance, ties_angles] = arcs.map(|arc| arc.field(Field::Reactance).is_some());
        let speaker = usize::from(!is_bare(arcs[1]));
        if let Ok(bounds) = shared
            && is_bare(arcs[1 - speaker])
            && has_reactance == ties_angles
        {
            let copy = self.named_arc(name, from, to, bounds);
            self.copy_laws(arcs[speaker], copy, is_reversed[speaker]);
            arcs.into_iter().rev().for_each(|arc| self.copy_marks(arc, copy));
            return;
        }
        let hub = self.new_hub(&format!("{name} (joint)"));
        for (side, (ends, bounds)) in
            [([from, hub], sent), ([hub, to], taken.clone())].into_iter().enumerate()
        {
            let copy = self.named_arc(name, ends[0], ends[1], bounds);
            self.copy_laws(arcs[side], copy, is_reversed[side]);
            self.copy_marks(arcs[side], copy);
        }
    }
}
