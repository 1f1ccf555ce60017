//! First bases, and readying an old one for a changed problem.

use super::incidence::Incidence;
use super::tree::{NONE, Tree};
use super::{End, Guess, Meter, Simplex};
use crate::Integer;

impl<F: Integer, C: Integer> Simplex<F, C> {
    /// What each node must send into the tree, given the arcs outside it.
    fn excesses(&self) -> Vec<F> {
        let mut excesses: Vec<F> = self.supplies.iter().cloned().chain([F::ZERO]).collect();
        let mut carry = |arc: usize, amount: F| {
            let link = &self.links[arc];
            excesses[link.tail as usize] = excesses[link.tail as usize].plus(&amount);
            excesses[link.head as usize] = excesses[link.head as usize].minus(&amount);
        };
        for (arc, _) in self.turned.iter().enumerate().filter(|&(_, &turned)| turned) {
            carry(arc, self.capacities[arc].clone());
        }
        excesses
    }

    /// Works out the flow in the tree from the supplies, whatever the bounds say. With `trims`, an arc that would keep
    /// the tree from being strongly feasible leaves it at a bound, and its subtree hangs from the root.
    fn fill_tree(&mut self, trims: bool) {
        let mut excesses = self.excesses();
        let root = self.tree.root();
        let mut trimmed = Vec::new();
        let mut at = self.tree.previous[root as usize];
        while at != root {
            let (index, arc) = (at as usize, self.tree.places[at as usize].arc);
            let excess = excesses[index].clone();
            let (mut up, mut down, mut sent) = (excess.negated(), excess.clone(), excess.clone());
            if arc != NONE {
                let capacity = &self.capacities[arc as usize];
                let side = if self.links[arc as usize].tail == at { &mut up } else { &mut down };
                *side = side.plus(capacity);
                if trims && (up <= F::ZERO || down < F::ZERO) {
                    let left = if up <= F::ZERO { up.negated() } else { down.clone() };
                    self.release(at, up <= F::ZERO);
                    sent = sent.minus(&left);
                    trimmed.push((at, left));
                }
            }
            let node = &mut self.tree.nodes[index];
            (node.up, node.down) = (up, down);
            excesses[node.parent as usize] = excesses[node.parent as usize].plus(&sent);
            at = self.tree.previous[index];
        }
        if trimmed.is_empty() {
            return;
        }
        for (node, left) in trimmed {
            let index = node as usize;
            self.tree.places[index].arc = NONE;
            let node = &mut self.tree.nodes[index];
            (node.parent, node.up, node.down) = (root, left.negated(), left);
        }
        self.tree.rethread();
    }

    /// Sets the prices below each real root from that root's own.
    fn price_tree(&mut self) {
        let root = self.tree.root();
        let mut at = self.tree.next[root as usize];
        while at != root {
            let arc = self.tree.places[at as usize].arc;
            if arc != NONE {
                let link = &self.links[arc as usize];
                let above = &self.tree.prices[self.tree.node(at).parent as usize];
                self.tree.prices[at as usize] =
                    if link.tail == at { above.minus(&link.cost) } else { above.plus(&link.cost) };
            }
            at = self.tree.next[at as usize];
        }
    }

    /// Makes any basis fit for the primal method. What cannot be routed goes by artificial arcs, which cost more than any
    /// path. If there is none of that, each real root may keep its price.
    pub(crate) fn ready_primal(&mut self) {
        self.tree.level(&C::ZERO);
        self.fill_tree(true);
        let (root, is_balanced) = (self.tree.root(), self.is_balanced());
        let (infinity, roof) = (Self::infinity(&self.flow_roof), &self.cost_roof);
        let nodes = self.tree.nodes.iter_mut().zip(&mut self.tree.prices);
        for (node, price) in nodes.filter(|(node, _)| node.parent == root) {
            let is_short = node.down < F::ZERO;
            *(if is_short { &mut node.down } else { &mut node.up }) = infinity.clone();
            *price = match is_balanced {
                true => price.greatest(&roof.halved().negated()).least(&roof.halved()),
                false => roof.when(is_short),
            };
        }
        self.price_tree();
    }

    /// Makes a basis under whose prices no link pays fit for the dual method.
    pub(crate) fn ready_dual(&mut self) {
        self.fill_tree(false);
    }

    /// Cuts the tree of the last solve wherever an arc is at a bound. The prices stay optimal, and the dual method has small
    /// trees to work on again. A root keeps its price, so one that has strayed far is not made a root.
    pub(crate) fn loosen(&mut self) {
        let root = self.tree.root();
        let highest = self.tree.prices[root as usize].plus(&self.cost_roof.halved());
        let lowest = highest.minus(&self.cost_roof);
        for index in 0..root as usize {
            let (node, price) = (&self.tree.nodes[index], &self.tree.prices[index]);
            let is_full_upwards = node.up == F::ZERO;
            if (is_full_upwards || node.down == F::ZERO) && (&lowest..&highest).contains(&price) {
                self.release(index as u32, is_full_upwards);
                (self.tree.nodes[index].parent, self.tree.places[index].arc) = (root, NONE);
            }
        }
        self.tree.rethread();
    }

    /// Prices the tree anew and fills every link that pays, unless one of them has no bound.
    pub(crate) fn fill_paying_links(&mut self) -> bool {
        self.price_tree();
        for arc in 0..self.links.len() {
            if self.links[arc].reduced(&self.tree.prices) < C::ZERO {
                if self.is_infinite(&self.capacities[arc]) {
                    return false;
                }
                self.turn(arc as u32);
            }
        }
        true
    }

    /// Forgets the basis: every arc is empty, and every node a tree of its own.
    pub(crate) fn reset(&mut self) {
        (self.tree, self.incidence) = (Tree::star(self.supplies.len()), None);
        for arc in 0..self.links.len() {
            if self.turned[arc] {
                self.turn(arc as u32);
            }
        }
    }

    /// Makes a basis of a feasible flow, at prices near its own. Arcs strictly between their bounds form the trees, and
    /// each one that closes a cycle is pivoted in.
    pub(crate) fn adopt(
        &mut self,
        Guess { flows, prices: hints }: Guess<F, C>,
        meter: &mut Meter<'_>,
    ) -> Result<(), End> {
        let count = self.supplies.len();
        self.reset();
        self.tree.prices[..count].clone_from_slice(&hints);
        let mut free = Vec::new();
        for (arc, flow) in flows.iter().enumerate() {
            let is_full = *flow == self.capacities[arc];
            if is_full {
                self.turn(arc as u32);
            }
            free.extend((!is_full && *flow != F::ZERO).then_some(arc as u32));
        }
        let links: Vec<_> = free.iter().map(|&arc| self.links[arc as usize].clone()).collect();
        let incidence = Incidence::new(count, &links);
        let (mut is_reached, mut is_used) = (vec![false; count], vec![false; free.len()]);
        let mut queue = Vec::new();
        for root in 0..count {
            if std::mem::replace(&mut is_reached[root], true) {
                continue;
            }
            self.tree.nodes[root].up = Self::infinity(&self.flow_roof);
            queue.push(root as u32);
            while let Some(node) = queue.pop() {
                for (entering, entry) in [false, true].into_iter().flat_map(|entering| {
                    incidence.at(node, entering).iter().map(move |entry| (entering, entry))
                }) {
                    if std::mem::replace(&mut is_reached[entry.other as usize], true) {
                        continue;
                    }
                    let arc = free[entry.arc as usize];
                    let flow = flows[arc as usize].clone();
                    let room = self.capacities[arc as usize].minus(&flow);
                    self.tree.plant(entry.other, node, arc);
                    let child = &mut self.tree.nodes[entry.other as usize];
                    (child.up, child.down) = if entering { (room, flow) } else { (flow, room) };
                    is_used[entry.arc as usize] = true;
                    queue.push(entry.other);
                }
            }
        }
        self.tree.recount();
        self.price_tree();
        for (arc, _) in free.into_iter().zip(is_used).filter(|&(_, is_used)| !is_used) {
            let mut held = flows[arc as usize].clone();
            if self.links[arc as usize].reduced(&self.tree.prices) >= C::ZERO {
                self.turn(arc);
                held = self.capacities[arc as usize].minus(&held);
            }
            self.pivot(arc, held, meter)?;
        }
        Ok(())
    }
}
