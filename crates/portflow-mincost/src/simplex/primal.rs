//! The primal method: the flow stays within its bounds, and each pivot sends it round a cycle that pays.
//!
//! Every node can always send a little more to the root. That rules out cycling (Cunningham's strongly feasible trees).

use super::pricing::Pricing;
use super::tree::{Hook, NONE};
use super::{End, Meter, Simplex};
use crate::Integer;

impl<F: Integer, C: Integer> Simplex<F, C> {
    pub(crate) fn primal(&mut self, meter: &mut Meter<'_>) -> End {
        let mut pricing = Pricing::new(self.links.len());
        while let Some(arc) = pricing.choose(&self.links, &self.tree.prices, meter) {
            if let Err(end) = meter.check().and_then(|()| self.pivot(arc, F::ZERO, meter)) {
                return end;
            }
        }
        if self.is_balanced() { End::Optimal } else { End::Infeasible }
    }

    /// Whether no artificial arc carries flow.
    pub(crate) fn is_balanced(&self) -> bool {
        let root = self.tree.root();
        self.tree.nodes.iter().all(|node| node.parent != root || node.down == F::ZERO)
    }

    /// Sends all that fits round the cycle that `arc` closes, in which it already carries `held`.
    #[inline]
    pub(super) fn pivot(&mut self, arc: u32, held: F, meter: &mut Meter<'_>) -> Result<(), End> {
        let link = &self.links[arc as usize];
        let (tail, head, reduced) = (link.tail, link.head, link.reduced(&self.tree.prices));
        let room = self.capacities[arc as usize].minus(&held);

        // The cycle runs down from the join to the tail, and up from the head. The last of the tightest arcs leaves.
        let (mut falling, mut rising) =
            ((room.clone(), NONE), (Self::infinity(&self.flow_roof), NONE));
        let (mut first, mut second, mut steps) = (tail, head, 0);
        while first != second {
            let (one, other) = (self.tree.node(first), self.tree.node(second));
            if one.size < other.size {
                if one.down < falling.0 {
                    falling = (one.down.clone(), first);
                }
                first = one.parent;
            } else {
                if other.up <= rising.0 {
                    rising = (other.up.clone(), second);
                }
                second = other.parent;
            }
            steps += 1;
        }
        let join = first;
        let is_above_head = rising.0 <= falling.0;
        let (amount, top) = if is_above_head { rising } else { falling };
        if self.is_infinite(&amount) {
            return Err(End::Unbounded(self.cycle(arc, join)));
        }
        if amount != F::ZERO {
            self.tree.send_round([head, tail], &amount, |_, _| {});
        }
        meter.work += 4 * steps;
        if top == NONE {
            self.turn(arc);
            return Ok(());
        }

        self.release(top, is_above_head);
        let (ahead, behind) = (room.minus(&amount), held.plus(&amount));
        let (hook, rise) = match is_above_head {
            true => (Hook { child: head, parent: tail, arc, up: behind, down: ahead }, reduced),
            false => (
                Hook { child: tail, parent: head, arc, up: ahead, down: behind },
                reduced.negated(),
            ),
        };
        let raised = u64::from(self.tree.raise(top, &rise));
        meter.work += 2 * raised;
        self.tree.level(&self.cost_roof);
        self.tree.rehang(top, hook, join);
        Ok(())
    }

    /// The arcs of the cycle that `arc` closes, in the order of flow.
    #[cold]
    fn cycle(&self, arc: u32, join: u32) -> Vec<u32> {
        let link = &self.links[arc as usize];
        let path =
            |from| self.tree.path(from, join).map(|node| self.tree.places[node as usize].arc);
        let mut cycle: Vec<u32> = path(link.tail).collect();
        cycle.reverse();
        cycle.push(arc);
        cycle.extend(path(link.head));
        cycle
    }
}
