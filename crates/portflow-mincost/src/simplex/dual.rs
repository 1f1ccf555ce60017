//! The dual method: the prices stay optimal, and each pivot relieves a tree arc that is past a bound.
//!
//! Artificial arcs have no room either way. Started from single nodes, it works on small trees for most of its run, and
//! touches only the nodes near the flow.

use super::cut::Cut;
use super::incidence::Incidence;
use super::overloads::Overloads;
use super::tree::{Hook, Node};
use super::{End, Meter, Simplex};
use crate::Integer;

/// A side is grown by at most this many times its size. Past that, smaller sides elsewhere are better value.
const GROWTH: u32 = 3;

/// A pivot that walks this many arcs of the tree is a sign of long arms.
const LONG_WALK: u64 = 256;

/// When the method pauses, so that another may be tried.
#[derive(Clone, Copy)]
pub(crate) struct Pause {
    /// Once long walks have passed this many arcs.
    pub(crate) walked: u64,
    /// Once the meter shows this much work.
    pub(crate) work: u64,
}

impl Pause {
    pub(crate) const NEVER: Self = Self { walked: u64::MAX, work: u64::MAX };
}

/// One side of the arc above `top`.
#[derive(Clone, Copy)]
struct Side {
    top: u32,
    is_subtree: bool,
}

struct Run<'a, 'b, C> {
    cut: Cut<C>,
    overloads: Overloads,
    meter: &'a mut Meter<'b>,
    /// The arcs that long walks have passed.
    walked: u64,
}

impl<C: Integer> Run<'_, '_, C> {
    fn has_reached(&self, pause: Pause) -> bool {
        self.walked > pause.walked || self.meter.work > pause.work
    }

    /// The room on a node's arc in the direction in which the side, below it or above, has too much to send.
    #[inline(always)]
    fn room<'n, F>(&self, node: &'n Node<F>, is_subtree: bool) -> &'n F {
        if self.cut.is_short == is_subtree { &node.down } else { &node.up }
    }
}

impl<F: Integer, C: Integer> Simplex<F, C> {
    /// Needs prices under which no link pays.
    pub(crate) fn dual(&mut self, meter: &mut Meter<'_>) -> End {
        self.dual_until(Pause::NEVER, meter).expect("it never pauses")
    }

    /// The same, but it gives `None` if it pauses. Another call goes on from there.
    pub(crate) fn dual_until(&mut self, pause: Pause, meter: &mut Meter<'_>) -> Option<End> {
        let count = self.tree.nodes.len();
        let mut run = Run {
            cut: Cut::new(count),
            overloads: Overloads::new(&self.tree.nodes),
            meter,
            walked: 0,
        };
        while let Some(top) = run.overloads.take(&self.tree.nodes) {
            let node = self.tree.node(top);
            let is_subtree = 2 * node.size as usize <= count;
            run.cut.is_short = (node.down < F::ZERO) == is_subtree;
            let mut next = Ok(Some(Side { top, is_subtree }));
            while let Ok(Some(side)) = next
                && !run.has_reached(pause)
            {
                next = run.meter.check().and_then(|()| self.relieve(side, &mut run));
            }
            run.cut.close(&mut self.tree.prices);
            self.tree.level(&self.cost_roof);
            if let Err(end) = next {
                return Some(end);
            } else if run.has_reached(pause) {
                return None;
            }
        }
        Some(End::Optimal)
    }

    fn size_of(&self, side: Side) -> u32 {
        let size = self.tree.node(side.top).size;
        if side.is_subtree { size } else { self.tree.nodes.len() as u32 - size }
    }

    /// Moves the overload of an arc to the cheapest links across its cut, and fills those that are too small for it. Gives
    /// a larger side to go on with, if one is worth it.
    fn relieve(&mut self, side: Side, run: &mut Run<'_, '_, C>) -> Result<Option<Side>, End> {
        let Side { top, is_subtree } = side;
        let is_outwards = run.cut.is_short != is_subtree;
        let mut overload = run.room(self.tree.node(top), is_subtree).negated();
        self.release(top, is_outwards);
        let (last, size) = (self.tree.places[top as usize].last, self.size_of(side));
        let outside = [self.tree.next[last as usize], self.tree.previous[top as usize]];
        let incidence =
            self.incidence.get_or_insert_with(|| Incidence::new(self.supplies.len(), &self.links));
        let scanned = run.cut.grow(
            &mut self.tree,
            incidence,
            if is_subtree { [top, last] } else { outside },
            size,
        );
        run.meter.work += scanned;
        loop {
            let arc = run.cut.take_cheapest(&self.links).ok_or(End::Infeasible)?;
            let (tail, head) = (self.links[arc as usize].tail, self.links[arc as usize].head);
            let capacity = self.capacities[arc as usize].clone();
            if capacity == F::ZERO {
                self.turn(arc);
                continue;
            }
            let amount = capacity.least(&overload);
            let mut steps = 0;
            let join = self.tree.send_round([head, tail], &amount, |index, node| {
                steps += 1;
                run.overloads.note(index, node);
            });
            run.meter.work += 4 * steps;
            run.walked += if steps >= LONG_WALK { steps } else { 0 };
            overload = overload.minus(&amount);
            if overload != F::ZERO {
                self.turn(arc);
                continue;
            }

            let ahead = capacity.minus(&amount);
            let hook = match is_outwards {
                true => Hook { child: tail, parent: head, arc, up: ahead, down: amount },
                false => Hook { child: head, parent: tail, arc, up: amount, down: ahead },
            };
            let (child, parent, old_parent) = (hook.child, hook.parent, self.tree.node(top).parent);
            self.tree.rehang(top, hook, join);
            self.tree.path(top, child).for_each(|at| run.overloads.note(at, self.tree.node(at)));

            return Ok(self.wider(side, [child, parent, old_parent, join], run));
        }
    }

    /// The nearest overload beyond the arc that has just entered, if it is cheap to go on to.
    fn wider(
        &self,
        side: Side,
        [child, parent, old_parent, join]: [u32; 4],
        run: &Run<'_, '_, C>,
    ) -> Option<Side> {
        let held = run.cut.len();
        let is_near = |side: &Side| self.size_of(*side) - held <= GROWTH.saturating_mul(held);
        let is_over = |side: &Side| *run.room(self.tree.node(side.top), side.is_subtree) < F::ZERO;
        let sides = |from, to, is_subtree| {
            self.tree.path(from, to).map(move |top| Side { top, is_subtree })
        };
        let next = match side.is_subtree {
            true => sides(parent, self.tree.root(), true)
                .take_while(is_near)
                .find(is_over)
                .or_else(|| {
                    let may_be_near = (self.tree.root()
                        - self.tree.node(join).size.min(self.tree.root()))
                        / (GROWTH + 1)
                        <= held;
                    may_be_near.then(|| sides(old_parent, join, false).filter(is_over).last())?
                }),
            false => sides(side.top, child, false).filter(is_over).last(),
        };
        next.filter(is_near).filter(|&next| {
            run.cut.is_narrow()
                || run.overloads.is_urgent(self.tree.node(next.top), self.size_of(next) - held)
        })
    }
}
