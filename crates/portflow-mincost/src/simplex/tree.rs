//! The spanning tree of a basis: its shape, the room on its arcs, and the prices that it sets.
//!
//! One more node, the root, holds the real trees together by artificial arcs. The nodes are also linked in preorder, so
//! that a subtree is one stretch of that list.

use crate::Integer;

/// No node, or an artificial arc.
pub(crate) const NONE: u32 = u32::MAX;

/// What a walk round a cycle reads of a node and of the arc to its parent.
#[derive(Debug, Clone)]
pub(crate) struct Node<F> {
    pub(crate) parent: u32,
    /// The nodes in its subtree, with itself.
    pub(crate) size: u32,
    /// How much more the arc can carry to the parent.
    pub(crate) up: F,
    /// How much more it can carry from the parent.
    pub(crate) down: F,
}

/// A node's arc to its parent, and its place in preorder.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Place {
    pub(crate) arc: u32,
    /// The last node of its subtree.
    pub(crate) last: u32,
}

#[derive(Debug, Clone)]
pub(crate) struct Tree<F, C> {
    pub(crate) nodes: Vec<Node<F>>,
    pub(crate) places: Vec<Place>,
    pub(crate) next: Vec<u32>,
    pub(crate) previous: Vec<u32>,
    pub(crate) prices: Vec<C>,
}

/// The arc by which a subtree is to hang, with its room as [`Node`] has it.
pub(crate) struct Hook<F> {
    pub(crate) child: u32,
    pub(crate) parent: u32,
    pub(crate) arc: u32,
    pub(crate) up: F,
    pub(crate) down: F,
}

impl<F: Integer, C: Integer> Tree<F, C> {
    /// Every node hangs from the root.
    pub(crate) fn star(count: usize) -> Self {
        let root = count as u32;
        let node = Node { parent: root, size: 1, up: F::ZERO, down: F::ZERO };
        let mut tree = Self {
            nodes: vec![node; count + 1],
            places: (0..=root).map(|last| Place { arc: NONE, last }).collect(),
            next: (1..=root).chain([0]).collect(),
            previous: [root].into_iter().chain(0..root).collect(),
            prices: vec![C::ZERO; count + 1],
        };
        tree.nodes[count].parent = NONE;
        tree.nodes[count].size = root + 1;
        tree.places[count].last = tree.previous[count];
        tree
    }

    #[inline(always)]
    pub(crate) fn root(&self) -> u32 {
        self.nodes.len() as u32 - 1
    }

    #[inline(always)]
    pub(crate) fn node(&self, node: u32) -> &Node<F> {
        &self.nodes[node as usize]
    }

    #[inline(always)]
    fn link(&mut self, first: u32, second: u32) {
        self.next[first as usize] = second;
        self.previous[second as usize] = first;
    }

    /// Moves a node that is a leaf under the root to below `parent`. Sizes and ends are stale until [`Self::recount`].
    pub(crate) fn plant(&mut self, node: u32, parent: u32, arc: u32) {
        self.link(self.previous[node as usize], self.next[node as usize]);
        self.link(node, self.next[parent as usize]);
        self.link(parent, node);
        self.nodes[node as usize].parent = parent;
        self.places[node as usize].arc = arc;
    }

    /// Restores the preorder after some nodes were given the root as their parent.
    pub(crate) fn rethread(&mut self) {
        let root = self.root();
        let mut at = self.next[root as usize];
        let mut order = Vec::with_capacity(root as usize);
        while at != root {
            order.push(at);
            at = self.next[at as usize];
        }
        self.link(root, root);
        for node in order {
            let parent = self.node(node).parent;
            self.link(node, self.next[parent as usize]);
            self.link(parent, node);
        }
        self.recount();
    }

    /// Works out sizes and ends from parents and the preorder.
    pub(crate) fn recount(&mut self) {
        for (index, (node, place)) in self.nodes.iter_mut().zip(&mut self.places).enumerate() {
            (node.size, place.last) = (1, index as u32);
        }
        let mut node = self.previous[self.root() as usize];
        while node != self.root() {
            let (parent, size) = (self.node(node).parent as usize, self.node(node).size);
            if self.nodes[parent].size == 1 {
                self.places[parent].last = self.places[node as usize].last;
            }
            self.nodes[parent].size += size;
            node = self.previous[node as usize];
        }
    }

    /// The nodes from `from` up to its ancestor `to`, without that.
    #[inline]
    pub(crate) fn path(&self, from: u32, to: u32) -> impl Iterator<Item = u32> {
        let mut at = from;
        std::iter::from_fn(move || {
            let node = at;
            (node != to).then(|| {
                at = self.node(node).parent;
                node
            })
        })
    }

    /// Sends `amount` through the tree from one node to another, shows each node whose arc it passes, and gives the
    /// highest node on the way.
    #[inline]
    pub(crate) fn send_round(
        &mut self,
        [mut from, mut to]: [u32; 2],
        amount: &F,
        mut seen: impl FnMut(u32, &Node<F>),
    ) -> u32 {
        let nodes = &mut self.nodes[..];
        while from != to {
            let rises = nodes[from as usize].size < nodes[to as usize].size;
            let (at, amount) = if rises { (from, amount.clone()) } else { (to, amount.negated()) };
            let node = &mut nodes[at as usize];
            node.up = node.up.minus(&amount);
            node.down = node.down.plus(&amount);
            seen(at, node);
            (from, to) = if rises { (node.parent, to) } else { (from, node.parent) };
        }
        from
    }

    /// Visits `count` nodes from `first` to `last` in preorder. It works from both ends, so that two loads are in flight.
    #[inline(always)]
    pub(crate) fn stretch(
        [next, previous]: [&[u32]; 2],
        [mut first, mut last]: [u32; 2],
        count: u32,
        mut visit: impl FnMut(u32),
    ) {
        for _ in 0..count / 2 {
            visit(first);
            visit(last);
            (first, last) = (next[first as usize], previous[last as usize]);
        }
        if count % 2 == 1 {
            visit(first);
        }
    }

    /// Raises the prices in a subtree against all others, and gives how many it touched.
    #[inline]
    pub(crate) fn raise(&mut self, top: u32, rise: &C) -> u32 {
        let (size, last) = (self.node(top).size, self.places[top as usize].last);
        let others = self.nodes.len() as u32 - size;
        let (ends, count, rise) = match size <= others {
            true => ([top, last], size, rise.clone()),
            false => {
                ([self.next[last as usize], self.previous[top as usize]], others, rise.negated())
            }
        };
        let prices = &mut self.prices[..];
        Self::stretch([&self.next, &self.previous], ends, count, |node| {
            prices[node as usize] = prices[node as usize].plus(&rise);
        });
        count
    }

    /// Brings the root's price back to zero, if it has drifted past `limit`.
    #[inline]
    pub(crate) fn level(&mut self, limit: &C) {
        let drift = &self.prices[self.root() as usize];
        if drift > limit || drift < &limit.negated() {
            let drift = drift.clone();
            self.prices.iter_mut().for_each(|price| *price = price.minus(&drift));
        }
    }

    /// Cuts the subtree of `top` loose and hangs it by `hook`, whose child is in it. The ends of the hook meet at `join`.
    pub(crate) fn rehang(&mut self, top: u32, hook: Hook<F>, join: u32) {
        let (size, old_parent) = (self.node(top).size, self.node(top).parent);
        let (before, last) = (self.previous[top as usize], self.places[top as usize].last);
        self.link(before, self.next[last as usize]);
        self.replace_last(old_parent, last, before);
        for (mut at, change) in [(old_parent, size.wrapping_neg()), (hook.parent, size)] {
            while at != join {
                let node = &mut self.nodes[at as usize];
                node.size = node.size.wrapping_add(change);
                at = node.parent;
            }
        }

        let (child, parent) = (hook.child, hook.parent);
        let end = self.turn_over(top, hook, size);
        let mut at = top;
        while at != parent {
            self.places[at as usize].last = end;
            at = self.node(at).parent;
        }
        self.link(end, self.next[parent as usize]);
        self.link(parent, child);
        self.replace_last(parent, parent, end);
    }

    /// Gives `at` and those of its ancestors that end at `old` the end `new`.
    #[inline]
    fn replace_last(&mut self, mut at: u32, old: u32, new: u32) {
        while at != NONE && self.places[at as usize].last == old {
            self.places[at as usize].last = new;
            at = self.node(at).parent;
        }
    }

    /// Reverses the path from the hook's child up to `top`, and gives the last node of the new preorder. Each node on the
    /// path follows the one below, with what it had before and after that one's subtree.
    #[inline]
    fn turn_over(&mut self, top: u32, hook: Hook<F>, size: u32) -> u32 {
        let mut at = hook.child;
        let mut last = self.places[at as usize].last;
        let (mut end, mut before, mut after) =
            (last, self.previous[at as usize], self.next[last as usize]);
        let mut node = Node { parent: hook.parent, size, up: hook.up, down: hook.down };
        let mut arc = hook.arc;
        loop {
            let old = std::mem::replace(&mut self.nodes[at as usize], node);
            arc = std::mem::replace(&mut self.places[at as usize].arc, arc);
            if at == top {
                return end;
            }
            node = Node { parent: at, size: size - old.size, up: old.down, down: old.up };
            at = old.parent;
            let (next_before, next_last) =
                (self.previous[at as usize], self.places[at as usize].last);
            self.link(end, at);
            end = before;
            if next_last != last {
                self.link(end, after);
                (end, last, after) = (next_last, next_last, self.next[next_last as usize]);
            }
            before = next_before;
        }
    }
}
