//! A maximum flow that is repaired as capacities change.

use portflow_graph::Adjacency;
use portflow_maxflow::Residual;
use portflow_number::scaled::Weight;

use crate::Core;

/// A flow from one set of terminals to the others. Between calls to [`settle`](Self::settle) it need not be conserved.
#[derive(Debug, Clone)]
pub struct KeptFlow<W> {
    residual: Residual<W>,
    inner: u32,
    ceiling: W,
    /// The bits of the terminals that send.
    pub sources: usize,
    outflows: Vec<W>,
    /// What inner nodes hold beyond their balance. A node may be listed many times.
    unmet: Vec<(u32, W)>,
}

impl<W: Weight> KeptFlow<W> {
    pub fn new(core: &Core<'_, W>, graph: &Adjacency, sources: usize) -> Self {
        let closed = [W::ZERO, W::ZERO];
        let residual = Residual::new(
            graph,
            vec![closed.clone(); core.ends.len()],
            core.terminals,
            &core.ceiling,
        );
        let mut flow = Self {
            residual: residual.expect("nothing is forced yet"),
            inner: core.inner() as u32,
            ceiling: core.ceiling.clone(),
            sources,
            outflows: vec![W::ZERO; core.terminals],
            unmet: Vec::new(),
        };
        for (edge, (&ends, capacities)) in core.ends.iter().zip(&core.capacities).enumerate() {
            flow.change(edge, ends, &closed, capacities);
        }
        flow
    }

    pub fn residual(&self) -> &Residual<W> {
        &self.residual
    }

    /// The flow on an edge that has these capacities at present.
    pub fn on(&self, edge: usize, capacities: &[W; 2]) -> W {
        capacities[0].minus(&self.residual.room()[edge][0])
    }

    /// Gives an edge new capacities, and moves its flow just enough to fit them.
    pub fn change(&mut self, edge: usize, [from, to]: [u32; 2], old: &[W; 2], new: &[W; 2]) {
        let before = self.on(edge, old);
        let after = before.greatest(&new[1].negated()).least(&new[0]);
        self.residual.set_room(edge, [new[0].minus(&after), new[1].plus(&after)]);
        if after == before {
            return;
        }
        for (node, sent) in [(from, after.minus(&before)), (to, before.minus(&after))] {
            match node.checked_sub(self.inner) {
                Some(terminal) => {
                    self.outflows[terminal as usize] = self.outflows[terminal as usize].plus(&sent)
                }
                None => self.unmet.push((node, sent.negated())),
            }
        }
    }

    /// Restores conservation and maximality, and gives the value, or `None` if there is no feasible flow.
    ///
    /// A known upper bound saves the search that would prove it.
    pub fn settle(&mut self, at_most: Option<&W>) -> Option<W> {
        self.unmet.sort_unstable_by_key(|&(node, _)| node);
        self.unmet.dedup_by(|(node, more), (kept, held)| {
            (node == kept).then(|| *held = held.plus(more)).is_some()
        });
        self.route(|_, _| W::ZERO);
        // The terminals first take whatever is left over, then give whatever is still missing.
        for pick in [W::greatest, W::least] {
            let due =
                self.unmet.iter().fold(W::ZERO, |sum, (_, held)| sum.plus(&pick(held, &W::ZERO)));
            if due != W::ZERO {
                self.route(|_, _| due.negated());
            }
        }
        if !self.unmet.is_empty() {
            return None;
        }
        if at_most.is_none_or(|most| self.value() < *most) {
            let (sources, ceiling) = (self.sources, self.ceiling.clone());
            self.route(|terminal, sent| match sources >> terminal & 1 {
                1 => ceiling.minus(sent).greatest(&W::ZERO),
                _ => ceiling.negated().minus(sent).least(&W::ZERO),
            });
        }
        Some(self.value())
    }

    fn value(&self) -> W {
        let sent = self
            .outflows
            .iter()
            .enumerate()
            .filter(|(terminal, _)| self.sources >> terminal & 1 == 1);
        sent.fold(W::ZERO, |sum, (_, sent)| sum.plus(sent))
    }

    /// Routes the unmet balances together with an offer from each terminal, given what it sends already.
    fn route(&mut self, offer: impl Fn(usize, &W) -> W) {
        let unmet = self.unmet.len();
        let offers = self.outflows.iter().enumerate().map(|(terminal, sent)| offer(terminal, sent));
        self.unmet.extend((self.inner..).zip(offers));
        self.residual.route(&mut self.unmet);
        for (terminal, (sent, (_, left))) in
            self.outflows.iter_mut().zip(self.unmet.drain(unmet..)).enumerate()
        {
            *sent = sent.plus(&offer(terminal, sent).minus(&left));
        }
        self.unmet.retain(|(_, held)| *held != W::ZERO);
    }
}
