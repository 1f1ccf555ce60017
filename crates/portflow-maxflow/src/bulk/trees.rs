//! The rooted trees of the pseudoflow method, and the queue of their roots.

pub(super) const NONE: u32 = u32::MAX;

#[derive(Clone, Copy)]
pub(super) struct Node {
    pub(super) parent: u32,
    /// The half-edge to the parent.
    pub(super) up: u32,
    pub(super) first_child: u32,
    /// The next child of the same parent; for a root, the next in its queue.
    pub(super) next: u32,
    /// The child before; for the first, the last.
    previous: u32,
    /// How many of the node's half-edges are known to be of no use at its label.
    pub(super) tried: u32,
}

pub(super) struct Trees {
    pub(super) nodes: Vec<Node>,
    /// For each label, the first and the last root that waits.
    queues: Vec<[u32; 2]>,
    /// No root waits with this label or a higher one.
    waiting_below: usize,
    waiting: usize,
}

impl Trees {
    /// Each node by itself.
    pub(super) fn new(nodes: usize) -> Self {
        let alone =
            Node { parent: NONE, up: 0, first_child: NONE, next: NONE, previous: NONE, tried: 0 };
        Self { nodes: vec![alone; nodes], queues: Vec::new(), waiting_below: 0, waiting: 0 }
    }

    /// Makes `node` the root of its tree, and hangs that from `parent` by the half-edge `up`.
    #[inline(always)]
    pub(super) fn hang(&mut self, mut node: u32, mut parent: u32, mut up: u32) {
        while node != NONE {
            let old = self.nodes[node as usize];
            if old.parent != NONE {
                self.cut(node);
            }
            let next = std::mem::replace(&mut self.nodes[parent as usize].first_child, node);
            let sibling = self.nodes.get_mut(next as usize);
            let last = sibling.map_or(node, |next| std::mem::replace(&mut next.previous, node));
            let own = &mut self.nodes[node as usize];
            (own.parent, own.up, own.next, own.previous) = (parent, up, next, last);
            (parent, up, node) = (node, old.up ^ 1, old.parent);
        }
    }

    /// Parts `node` from its parent.
    #[inline(always)]
    pub(super) fn cut(&mut self, node: u32) {
        let Node { parent, next, previous, .. } = self.nodes[node as usize];
        let first = self.nodes[parent as usize].first_child;
        if first == node {
            self.nodes[parent as usize].first_child = next;
        } else {
            self.nodes[previous as usize].next = next;
        }
        self.nodes[if next == NONE { first } else { next } as usize].previous = previous;
        self.nodes[node as usize].parent = NONE;
    }

    /// Makes `child` the first of its parent's, and puts those before it last.
    #[cold]
    pub(super) fn rotate_to(&mut self, child: u32) {
        let Node { parent, previous, .. } = self.nodes[child as usize];
        let first = std::mem::replace(&mut self.nodes[parent as usize].first_child, child);
        let last = self.nodes[first as usize].previous;
        self.nodes[last as usize].next = first;
        self.nodes[previous as usize].next = NONE;
    }

    /// `first` and the children after it.
    #[inline(always)]
    pub(super) fn siblings(&self, mut first: u32) -> impl Iterator<Item = u32> {
        std::iter::from_fn(move || {
            let next = self.nodes.get(first as usize)?.next;
            Some(std::mem::replace(&mut first, next))
        })
    }

    #[inline(always)]
    pub(super) fn enqueue(&mut self, root: u32, label: u32) {
        let label = label as usize;
        if label >= self.queues.len() {
            self.queues.resize(label + 1, [NONE; 2]);
        }
        self.nodes[root as usize].next = NONE;
        let [first, last] = &mut self.queues[label];
        *(if *first == NONE { first } else { &mut self.nodes[*last as usize].next }) = root;
        *last = root;
        self.waiting_below = self.waiting_below.max(label + 1);
        self.waiting += 1;
    }

    /// The root that has waited longest among those with the highest label.
    #[inline(always)]
    pub(super) fn dequeue(&mut self) -> Option<u32> {
        self.waiting = self.waiting.checked_sub(1)?;
        loop {
            let [first, _] = &mut self.queues[self.waiting_below - 1];
            if let Some(root) = self.nodes.get(*first as usize) {
                if self.waiting == 0 {
                    self.waiting_below = 0;
                }
                return Some(std::mem::replace(first, root.next));
            }
            self.waiting_below -= 1;
        }
    }
}
